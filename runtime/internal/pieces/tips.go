package pieces

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

const (
	firstRounding = 0.1  // of the norms' size: wide enough for a line search to find
	roundingStep  = 0.02 // from one rounding to the next: the answer of one is then a good start for the next

	// A rounded norm whose tip is a minimum has a length of a few roundings, and more as its multipliers near the surface of
	// their cone. So the length up to which a tip is held shrinks more slowly than the rounding, up to so many roundings.
	lastReach = 100
)

// solveTips solves with the tips held that the start is on. If others get in the way, or those do not hold, it rounds all
// off, ever less, and tries holding those that the answer stays close to.
func (s *Search[F]) solveTips() model.Status {
	s.freeTips()
	if len(s.table.Tips) == 0 {
		return s.settle()
	}
	if wasRounded := *s.rounding != 0 && s.Point[s.table.Rounding] != 0; !wasRounded {
		s.Clip()
		s.pinTips(0)
		if status := s.settle(); s.isFinal(status, rising) {
			return status
		}
		if status, final := s.guessTips(); final {
			return status
		}
	}
	if *s.rounding == 0 {
		*s.tipScale = s.longestTip()
		*s.rounding = firstRounding * *s.tipScale
	}
	for {
		if status, final := s.roundAndPin(); final {
			return status
		}
		s.startNearer()
	}
}

// guessTips also holds the tips at which the last step turned. That is often right, and much quicker than rounding.
func (s *Search[F]) guessTips() (_ model.Status, final bool) {
	from, _ := s.Base()
	guessed := false
	s.save(s.rounded)
	for _, tip := range s.table.Tips {
		if *s.cuts >= patience && turnsAt(tip, from, s.core.Sub.Step) {
			guessed = s.pin(tip) || guessed
		}
	}
	if !guessed {
		return model.Stalled, false
	}
	*s.cuts = 0
	status := s.settle()
	if final = s.isFinal(status, rising); !final {
		s.load(s.rounded)
	}
	return status, final
}

// roundAndPin solves with the present rounding, and then with the tips held that are within its reach.
func (s *Search[F]) roundAndPin() (_ model.Status, final bool) {
	rounding, share := *s.rounding, *s.rounding / *s.tipScale
	before := *s.core.Iterations
	rounded := s.solveRounded(rounding)
	if !s.isAnswer(rounded) && rounded != model.Stalled {
		return rounded, true
	}
	if s.core.Singular { // something else has no derivative at the tip, so it cannot be held
		if status := s.solveRounded(0); s.core.Singular {
			return status, true
		}
		return model.Stalled, true
	}
	s.save(s.rounded)
	s.freeTips()
	s.Point[s.table.Rounding], *s.cuts, *s.rounding = 0, 0, rounding*roundingStep
	s.pinTips(rounding * min(1/num.Sqrt(share), lastReach))
	status, enough, last := s.settle(), level, share <= s.Tolerance
	if last && status == rounded {
		enough = falling // the rounded answer is itself within the tolerance, unless rounding has levelled a ridge
	}
	if s.isFinal(status, enough) {
		return status, true
	}
	return model.Stalled, last || rounded == model.Stalled && *s.core.Iterations == before // the tips are not what stops it
}

func (s *Search[F]) solveRounded(rounding F) model.Status {
	j := s.table.Rounding
	s.freeTips()
	s.pinned.lower[j], s.pinned.upper[j], s.Point[j], *s.cuts = rounding, rounding, rounding, 0
	return s.settle()
}

// isRough reports whether the tips are rounded by more than the tolerance.
func (s *Search[F]) isRough() bool {
	return len(s.table.Tips) > 0 && s.pinned.lower[s.table.Rounding] > s.Tolerance**s.tipScale
}

// startNearer goes back to the rounded answer, with the tips that were held as much nearer as the next rounding is less.
func (s *Search[F]) startNearer() {
	s.load(s.rounded)
	for _, tip := range s.table.Tips {
		if s.isPinned(tip) {
			for _, c := range tip {
				s.Point[c.Unknown] = F(c.Center) + roundingStep*(s.rounded.point[c.Unknown]-F(c.Center))
			}
		}
	}
}

// isFinal reports whether a status stands: no free tip is near, and the ways out of the held ones are no worse than enough.
func (s *Search[F]) isFinal(status model.Status, enough outlook) bool {
	if !s.isAnswer(status) {
		return status != model.Stalled
	}
	held := false
	for _, tip := range s.table.Tips {
		if s.isPinned(tip) {
			held = true
		} else if s.isNear(tip) {
			return s.core.Singular // which has been probed from all sides, and could not be held
		}
	}
	return !held || s.lookOutOfTips() <= enough
}

// isNear reports whether a tip is so near that Newton's step, which is no longer than the way to it, shows nothing.
func (s *Search[F]) isNear(tip Tip) bool {
	const nearTip = 4 // in tolerances
	for _, c := range tip {
		x, j := s.Point[c.Unknown], c.Unknown
		if num.Abs(x-F(c.Center)) > nearTip*s.Tolerance*max(num.Abs(x), s.Floor(j)) {
			return false
		}
		if !s.mayPin(c) {
			return false
		}
	}
	return true
}

func (s *Search[F]) freeTips() {
	copy(s.pinned.lower, s.given.lower)
	copy(s.pinned.upper, s.given.upper)
	copy(s.Lower, s.given.lower)
	copy(s.Upper, s.given.upper)
}

// pinTips holds the tips that are within reach.
func (s *Search[F]) pinTips(reach F) {
	for _, tip := range s.table.Tips {
		if length(tip, s.Point) <= reach {
			s.pin(tip)
		}
	}
}

// pin holds a tip, and reports whether the limits allow that.
func (s *Search[F]) pin(tip Tip) bool {
	for _, c := range tip {
		if !s.mayPin(c) {
			return false
		}
	}
	for _, c := range tip {
		j, center := c.Unknown, F(c.Center)
		s.Point[j], s.pinned.lower[j], s.pinned.upper[j] = center, center, center
	}
	return true
}

func (s *Search[F]) mayPin(c Component) bool { return s.allows(c.Unknown, F(c.Center)) }

func (s *Search[F]) isPinned(tip Tip) bool {
	for _, c := range tip {
		if s.pinned.lower[c.Unknown] != F(c.Center) || s.pinned.upper[c.Unknown] != F(c.Center) {
			return false
		}
	}
	return true
}

func length[F num.Float](tip Tip, x []F) (sum F) {
	for _, c := range tip {
		v := F(c.Scale) * (x[c.Unknown] - F(c.Center))
		sum += v * v
	}
	return num.Sqrt(sum)
}

// longestTip is the length of the longest norm, or what the start suggests for it.
func (s *Search[F]) longestTip() (size F) {
	for _, tip := range s.table.Tips {
		size = max(size, length(tip, s.Point))
		for _, c := range tip {
			size = max(size, F(c.Scale)*s.Floor(c.Unknown))
		}
	}
	return size
}

// turnsAt reports whether a step reverses the vector in a norm.
func turnsAt[F num.Float](tip Tip, from, step []F) bool {
	var product F
	for _, c := range tip {
		v := from[c.Unknown] - F(c.Center)
		product += F(c.Scale) * F(c.Scale) * v * (v + step[c.Unknown])
	}
	return product < 0
}
