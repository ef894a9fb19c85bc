package iterate

import "github.com/quadgen/quadgen/runtime/internal/num"

// IsEquality reports whether the limits of slot k meet.
func (it *Iterate[F]) IsEquality(k int) bool { return it.Lower[k] == it.Upper[k] }

// Limit is that of slot k on the side given by a sign.
func (it *Iterate[F]) Limit(k int, side F) F {
	if side < 0 {
		return it.Lower[k]
	}
	return it.Upper[k]
}

// Excess is how far value lies above the upper limit of slot k, or, negative, below its lower one.
func (it *Iterate[F]) Excess(k int, value F) F { return value - it.Clipped(k, value) }

// Clipped is value, moved inside the limits of slot k.
func (it *Iterate[F]) Clipped(k int, value F) F {
	if value > it.Upper[k] {
		return it.Upper[k]
	} else if value < it.Lower[k] {
		return it.Lower[k]
	}
	return value
}

// Clip moves the unknowns inside their bounds. One whose square would soon underflow becomes 0: call after call toward a
// solution at zero ends there.
func (it *Iterate[F]) Clip() {
	for j, x := range it.Point[:it.N] {
		if num.Abs(x) < num.ByPrecision[F](1e-100, 1e-17) {
			x = 0
		}
		it.Point[j] = it.Clipped(j, x)
	}
}

// Touched gives the side on which slot k is at a limit to the tolerance, or 0.
func (it *Iterate[F]) Touched(k int) F {
	for _, side := range [...]F{1, -1} {
		if num.Abs(it.Point[k]-it.Limit(k, side)) <= it.Tolerance*it.Size[k] {
			return side
		}
	}
	return 0
}

// LimitsCross reports whether some slot has no room between its limits. It marks those slots in conflict, unless that is
// nil. Limits that cross only by rounding are made to meet.
func (it *Iterate[F]) LimitsCross(conflict []F) (cross bool) {
	for k, lower := range it.Lower {
		if !(lower > it.Upper[k]) && num.Finite(it.Clipped(k, 0)) {
			continue
		}
		scale := num.Abs(lower)
		if k < it.N {
			scale = max(scale, it.Floor(k)*num.Epsilon[F]()/num.Rounding[F]())
		}
		if num.Finite(lower) && lower-it.Upper[k] <= num.Rounding[F]()*scale {
			it.Lower[k] = it.Upper[k]
			continue
		}
		if !cross {
			clear(conflict)
		}
		if cross = true; conflict != nil {
			conflict[k] = 1
		}
	}
	return cross
}

// EnterDomain looks around an undefined start, such as 0 under log or a large argument of exp, for a point where all is
// defined. If it finds none, it leaves the point as it was.
func (it *Iterate[F]) EnterDomain() bool {
	const (
		nearest, growth = 1.0 / 64, 4 // distances, relative to the typical size of each unknown
		distances       = 10
		directions      = 6 // all up, all down, then scattered
	)
	clear(it.Dual)
	it.Mark()
	distance, shrunk := F(nearest), F(1)
	for round := range distances * directions {
		for j, x := range it.base[:it.N] {
			move := num.Scatter[F](round, j)
			if way := round % directions; way < 2 {
				move = num.Abs(move) * F(1-2*way)
			}
			it.Point[j] = x + it.inward(j, x, move*distance*max(num.Abs(x), it.Typical(j)), distance)
		}
		if it.Evaluate() {
			return true
		}
		if round%directions < directions-1 {
			continue
		}
		distance, shrunk = distance*growth, shrunk/(growth*growth)
		if it.shrink(shrunk) { // an overflow ends on the way to zero
			it.keepShrinking(shrunk)
			return true
		}
	}
	copy(it.Point, it.base)
	return false
}

// shrink puts the unknowns at this share of the base, and reports whether the problem is defined there.
func (it *Iterate[F]) shrink(share F) bool {
	for j, x := range it.base[:it.N] {
		it.Point[j] = it.Clipped(j, share*x)
	}
	return it.Evaluate()
}

// keepShrinking goes on while the objective falls by orders of magnitude, for which Newton's method takes a step each.
func (it *Iterate[F]) keepShrinking(share F) {
	const ratio = 16
	for cost := it.Cost; cost > 1 && it.shrink(share/ratio) && it.Cost < cost/ratio; cost = it.Cost {
		share /= ratio
	}
	it.shrink(share)
}

// inward is a move of unknown j from x. One that would pass a bound goes the other way instead, and stays off the bounds.
func (it *Iterate[F]) inward(j int, x, move, distance F) F {
	if it.Excess(j, x+move) == 0 {
		return move
	}
	move = (it.Limit(j, -move) - x) / 2
	return num.Sign(move) * min(num.Abs(move), distance*it.Typical(j))
}
