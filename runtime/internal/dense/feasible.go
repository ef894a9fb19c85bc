package dense

import "github.com/quadgen/quadgen/runtime/internal/num"

// largestTerms bounds the terms of a row to which its tolerance is relative, as in the rule for a solution.
const largestTerms = 500

// unit is the size of the point as a whole, up to 1. Times an unknown's floor, it is the least size of that unknown.
// It looks no further once that is enough.
func (c *call[F]) unit(enough F) (largest F) {
	if c.atZero {
		return 1
	}
	for _, v := range c.x[:c.Unknowns] {
		if v = num.Abs(v); v > largest {
			if largest = v; v >= enough {
				break
			}
		}
	}
	return min(largest, 1)
}

// sizeOf is the size of unknown j, to which its tolerance is relative.
func (c *call[F]) sizeOf(j int, unit F) F {
	if c.Start != nil && c.Start[j] != 0 {
		unit *= min(num.Abs(c.Start[j]), 1)
	}
	if size := num.Abs(c.x[j]); size > unit {
		return size
	}
	return unit
}

// feasible reports whether every slot is within the tolerance of its limits, and then moves the unknowns into theirs.
// Unless the point has been corrected, the search has found all slots that it has not listed to be strictly within.
func (c *call[F]) feasible(corrected bool) bool {
	for i, k := range c.held.limits {
		slot, limit := c.limits[k], c.held.goals[i]
		if c.held.forces[i]*c.held.sides[i] < 0 || c.Lower[slot] > c.Upper[slot] || !c.meets(slot, limit) {
			return false
		}
	}
	for g, key := range c.keys.limits {
		if slot := c.limits[key]; c.y[slot]*c.keys.sides[g] < 0 || c.Lower[slot] > c.Upper[slot] {
			return false
		}
	}
	for _, slot := range c.kept {
		if !c.meets(slot, c.Lower[slot]) {
			return false
		}
	}
	suspects := c.pool
	if corrected || c.waived {
		suspects = c.counting[:len(c.limits)]
	}
	for _, k := range suspects {
		slot := c.limits[k]
		if v := c.x[slot]; v > c.Upper[slot] && !c.meets(slot, c.Upper[slot]) || v < c.Lower[slot] && !c.meets(slot, c.Lower[slot]) {
			return false
		}
	}
	return true
}

// meets reports whether a slot's value is within the tolerance of a limit. An unknown is then put on it.
func (c *call[F]) meets(slot int32, limit F) bool {
	v := c.x[slot]
	miss, terms := num.Abs(v-limit), num.Abs(v)
	if int(slot) < c.Unknowns {
		c.x[slot] = limit
	}
	if miss <= c.Tolerance*min(terms, largestTerms) {
		return true
	}
	unit := c.unit(1)
	if int(slot) < c.Unknowns {
		return miss <= c.Tolerance*min(c.sizeOf(int(slot), unit), largestTerms)+num.Rounding[F]()*terms
	}
	sizes := terms
	for e, to := c.row(slot); e < to; e++ {
		sizes += num.Abs(c.Slopes[e]) * c.sizeOf(int(c.Jacobian[e].Column), unit)
	}
	if sizes == 0 && c.terms(slot, c.scale) == 0 { // a row without terms counts as 1
		sizes = 1
	}
	return miss <= c.Tolerance*min(sizes, largestTerms)+num.Rounding[F]()*(terms+c.terms(slot, c.x))
}
