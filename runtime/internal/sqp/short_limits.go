package sqp

import "github.com/quadgen/quadgen/runtime/internal/num"

// Limit is a slot that may be active or not, as the short loop's latest step has left it.
type Limit[F num.Float] struct {
	Side   int // -1 at the lower limit, 1 at the upper, 0 free
	Pull   F   // its multiplier after the step
	Excess F   // if it is free: how far the step takes it past a limit, in units, negative below

	allowed F // a multiplier with the right sign, on the way to Pull
}

// exchange changes the working set, and reports whether it has. It is a dual method: the multipliers keep their signs, so
// that no set comes twice. The count is that of the exchanges before, for the same model.
func exchange[F num.Float](limits []Limit[F], freedom, count int, dependent bool) bool {
	const unblocked = 2 // any share above 1
	share := F(unblocked)
	for i := range limits {
		l := &limits[i]
		if count == 0 {
			l.allowed = 0
		}
		if l.pullsWrongWay() {
			share = min(share, l.blocksAt())
		}
	}
	if share == unblocked {
		return !dependent && addViolated(limits, freedom)
	}
	for i := range limits {
		if l := &limits[i]; l.pullsWrongWay() && !(l.blocksAt() > share) {
			l.Side, l.allowed = 0, 0
		} else {
			l.allowed += share * (l.Pull - l.allowed)
		}
	}
	return true
}

func (l *Limit[F]) pullsWrongWay() bool { return l.Side > 0 && l.Pull < 0 || l.Side < 0 && l.Pull > 0 }

// blocksAt is the share of the way to Pull at which the multiplier changes its sign.
func (l *Limit[F]) blocksAt() F { return num.Max(0, l.allowed/(l.allowed-l.Pull)) }

// addViolated makes active the limits that the step passes by more than rounding: all of them if that many have the freedom
// to be independent, and else the worst. It reports whether there are any.
func addViolated[F num.Float](limits []Limit[F], freedom int) bool {
	worst, most := -1, F(0)
	for i := range limits {
		l := &limits[i]
		if l.allowed = l.Pull; l.Side != 0 {
			freedom--
		} else if l.isPassed() {
			if freedom--; num.Abs(l.Excess) > most {
				worst, most = i, num.Abs(l.Excess)
			}
		}
	}
	if worst < 0 {
		return false
	}
	if freedom < 0 {
		limits = limits[worst:][:1]
	}
	for i := range limits {
		if l := &limits[i]; l.Side == 0 && l.isPassed() {
			l.Side = int(num.Sign(l.Excess))
		}
	}
	return true
}

func (l *Limit[F]) isPassed() bool {
	return l.Excess > num.Rounding[F]() || l.Excess < -num.Rounding[F]()
}

// release empties the working set, and reports whether it held any of the limits.
func release[F num.Float](limits []Limit[F]) (held bool) {
	for i := range limits {
		held, limits[i].Side = held || limits[i].Side != 0, 0
	}
	return held
}
