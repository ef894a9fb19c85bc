package dense

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// refute is for a violated limit k that depends on the working set, at the rates that it holds, where no member can give
// way. The limits then contradict each other. It gives Infeasible if the rows as written bear that out, with the
// multipliers of the proof in y and the latest point in x; else 0.
func (c *call[F]) refute(k int32, side F) model.Status {
	s := &c.held
	c.locate()
	for _, slot := range c.free {
		c.x[slot] = max(c.Lower[slot], min(c.x[slot], c.Upper[slot]))
	}
	c.complete()

	size := len(s.limits)
	for i, rate := range s.rates[:size] {
		s.forces[i] = -side * rate
	}
	pressing, amounts := c.withKeys(s.with(k, side), s.forces, c.zeros)
	clear(c.values)
	subtractLines(c.values, c.lines, c.core, pressing, amounts)
	c.unfold(c.values, nil)
	c.combine()
	clear(s.rates)
	c.newtonStep()
	c.advance()
	c.dropTrifles()
	c.combine()
	if !num.AllFinite(c.x[:c.Unknowns]) || !c.contradicts() {
		return 0
	}
	for j, v := range c.x[:c.Unknowns] {
		c.x[j] = max(c.Lower[j], min(v, c.Upper[j]))
	}
	return model.Infeasible
}

// combine sums the limits of the working set, the one after it and the equalities, each times its multiplier, and leaves
// the sum's slopes by the free unknowns in the residual.
func (c *call[F]) combine() {
	s := &c.held
	clear(c.y)
	clear(c.gradient)
	c.pressLimits(s.limits[:len(s.limits)+1], c.zeros)
	for i, slot := range c.kept {
		c.y[slot], c.residual[len(c.free)+i] = c.values[len(c.free)+i], 0
	}
	c.press(c.equalities)
	c.reduce()
}

// dropTrifles clears the multipliers that are only rounding error, so that their limits are not blamed.
func (c *call[F]) dropTrifles() {
	s := &c.held
	var largest F
	for i, k := range s.limits[:len(s.limits)+1] {
		largest = max(largest, num.Abs(s.forces[i])*num.Sqrt(c.magnitude(k)))
	}
	trifle := num.Rounding[F]() * largest
	for i := range s.limits {
		if s.forces[i]*s.sides[i]*num.Sqrt(s.sizes[i]) <= trifle {
			s.forces[i] = 0
		}
	}
	for i, slot := range c.kept {
		if y := &c.values[len(c.free)+i]; num.Abs(*y)*c.spread(slot) <= trifle {
			*y = 0
		}
	}
}

// contradicts reports whether y is a Farkas vector: the slopes of Σ y·slot cancel to rounding, so that the sum is zero
// at every point, while the limits hold it below zero by more than their tolerances. An unknown's own bound may take up
// what is left of its slope.
func (c *call[F]) contradicts() bool {
	terms := c.gradient[:c.Unknowns]
	for j := range terms {
		terms[j] = num.Abs(c.y[j])
	}
	var gap, doubt F
	for k := c.Unknowns; k < len(c.y); k++ {
		if y := c.y[k]; y != 0 {
			from, to := c.row(int32(k))
			addMagnitudes(terms, c.jacobian.columns[from:to], c.Slopes[from:], y)
		}
	}
	for i, j := range c.free {
		if !(num.Abs(c.residual[i]) <= num.Rounding[F]()*terms[j]) {
			c.y[j] -= c.residual[i]
		}
	}
	for k, y := range c.y {
		if k < c.Unknowns {
			doubt += terms[k] * (c.Tolerance*min(1+num.Abs(c.x[k]), largestTerms) + 2*num.Rounding[F]()*num.Abs(c.x[k]))
		}
		limit := c.Lower[k]
		if y > 0 {
			limit = c.Upper[k]
		}
		if y != 0 {
			gap -= y * limit
			doubt += num.Abs(y) * (c.Tolerance + num.Rounding[F]()*num.Abs(limit))
		}
	}
	return gap > doubt
}
