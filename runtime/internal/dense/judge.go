package dense

import "github.com/quadgen/quadgen/runtime/internal/num"

const (
	// corrections bounds the Newton steps after the search. With intact pivots, each gains about half of the digits.
	corrections = 5
	// stagnation is the factor by which the gain of Newton's step must fall in a correction. If it does not, only rounding is left.
	stagnation = 16
)

// judge reports whether x is the solution to the tolerance, by the residuals of the problem as it was written. The
// multipliers end up in y.
//
// The cost is strictly convex, so a point that is feasible, with multipliers of the right signs, is the solution but for
// Newton's step. With constant matrices a bound on that step will mostly do. Else it is worked out, and taken if it matters.
func (c *call[F]) judge() bool {
	last := num.Inf[F]()
	for round := range corrections {
		varying := c.residuals()
		cost := num.Abs(c.Offset + varying)
		if !num.Finite(cost) {
			return false
		}
		c.measureMisses()
		norm := c.residualNorm()
		plain := round > 0 || norm < c.Tolerance*num.Abs(varying) || c.noHiddenScale(cost)
		if plain && c.beforehand != nil && (c.provenNear(cost, norm*c.beforehand.gainNorm) || c.provenNear(cost, c.weighResidual())) {
			return c.feasible(round > 0)
		}
		gain := c.newtonStep()
		near := plain && gain <= c.Tolerance*cost && c.stepWithin(c.Tolerance)
		stagnant := gain*stagnation >= last
		if near || stagnant && c.stepWithin(num.Sqrt(c.Tolerance)) {
			return c.feasible(round > 0)
		}
		if (stagnant || num.Finite(last) && gain <= num.Epsilon[F]()*last) && c.isZero() {
			return c.feasible(true)
		}
		if last = gain; c.takeStep() {
			last = num.Inf[F]()
		}
	}
	return false
}

// isZero is for a point that corrections no longer improve, or only shrink. It reports whether that is zero to the tolerance,
// as is the step. It then has no size of its own, and is judged by the floors alone; what rounding has left of it is cleared.
func (c *call[F]) isZero() bool {
	if c.unit(1) > c.Tolerance {
		return false
	}
	c.atZero = true
	if c.atZero = c.stepWithin(c.Tolerance); !c.atZero {
		return false
	}
	for i, j := range c.free {
		if num.Abs(c.values[i]) <= num.Rounding[F]()*c.sizeOf(int(j), 1) {
			c.values[i] = 0
		}
	}
	for i, size := range c.held.sizes[:len(c.held.limits)] {
		if move := num.Abs(c.held.forces[i]) * size; move <= num.Rounding[F]()*c.Tolerance {
			c.held.forces[i] = 0
		}
	}
	c.rebuild()
	c.residuals()
	return true
}

// residuals sets y and the residual of the core's equations at x, and returns the cost less its Offset.
func (c *call[F]) residuals() (cost F) {
	clear(c.y)
	cost = c.slope(c.Linear, c.Lower)
	c.pressLimits(c.held.limits, c.Linear)
	c.balance(c.Lower)
	return cost
}

// pressLimits puts the multipliers of the working set and the keys into y, and adds their limits to the gradient.
func (c *call[F]) pressLimits(limits []int32, linear []F) {
	if len(c.slacks) > 0 {
		for _, g := range c.counting[:len(c.slacks)] {
			c.loadKey(c.keys.forces, g, linear)
		}
		c.balanceKeys(c.keys.forces, limits, c.held.forces, linear)
		for g, key := range c.keys.limits {
			c.y[c.limits[key]] = c.keys.forces[g]
		}
	}
	for i, k := range limits {
		slot, force := c.limits[k], c.held.forces[i]
		if c.y[slot] = force; int(slot) < c.Unknowns {
			c.gradient[slot] += force
		}
	}
	c.press(c.inequalities)
}

// measureMisses sets the rates of the working set to how far its members are above their limits.
func (c *call[F]) measureMisses() {
	s := &c.held
	for i, k := range s.limits {
		s.rates[i] = c.x[c.limits[k]] - s.goals[i]
	}
}

// residualNorm bounds the 2-norm of the residual, and also each entry times the size of its unknown.
func (c *call[F]) residualNorm() F {
	var sum F
	values := c.values[:len(c.residual)]
	for i, r := range c.residual {
		sum += r * r * (1 + values[i]*values[i])
	}
	return num.Sqrt(sum + leastSize)
}

// weighResidual bounds the length, in the metric of the cost, of the step that cancels the residual.
func (c *call[F]) weighResidual() (length F) {
	for i, gain := range c.beforehand.gain[:len(c.residual)] {
		length += num.Abs(c.residual[i]) * gain
	}
	return length
}

// noHiddenScale reports whether each residual is small beside its own terms, or too small to matter. One that is not may
// belong to an unknown that is far smaller than its size.
func (c *call[F]) noHiddenScale(cost F) bool {
	share, trifle := num.Sqrt(c.Tolerance), num.Rounding[F]()*num.Sqrt(cost)
	residuals, values, scales := c.residual[:len(c.free)], c.values[:len(c.free)], c.scale
	for i, j := range c.free {
		r, scale := residuals[i], scales[j]
		if move := r * scale * scale; move*move <= c.Tolerance*values[i]*values[i] {
			continue
		}
		if r = num.Abs(r); r*scale > trifle && r > share*(num.Abs(c.Linear[j])+num.Abs(c.y[j])) {
			return false
		}
	}
	return true
}

// provenNear reports whether the bounds from beforehand show Newton's step to be within the tolerance. It is given a
// bound on the length of the residual's part of that.
func (c *call[F]) provenNear(cost, length F) bool {
	b, s, free := c.beforehand, &c.held, len(c.free)
	var square F
	misses := s.tried[:len(s.limits)]
	for i, k := range s.limits {
		if misses[i] = s.rates[i]; len(c.kept) > 0 {
			misses[i] -= c.along(c.residual[free:], b.responses[free:], k)
		}
	}
	if !num.AllZero(misses) {
		square = s.border(misses)
	}
	if length += num.Sqrt(square); !(length*length <= c.Tolerance*cost) {
		return false
	}
	if least := length * b.farthest / c.Tolerance; c.Start == nil && least <= c.unit(least) {
		return true
	}
	unit := c.unit(1)
	for j, reach := range b.reach {
		if !(length*reach <= c.Tolerance*c.sizeOf(j, unit)) {
			return false
		}
	}
	return true
}

// newtonStep finds the step of the core, and in the rates that of the multipliers, which cancel the residual and the
// members' misses. It returns how much the cost can change by that.
func (c *call[F]) newtonStep() (gain F) {
	s := &c.held
	c.descend(c.step)
	changes, misses := s.rates[:len(s.limits)], s.tried[:len(s.limits)]
	for i, k := range s.limits {
		misses[i] = changes[i]
		changes[i] += c.along(c.step, c.lines, k)
	}
	s.solve(changes)
	c.system.divide(c.step)
	pressing, amounts := c.withKeys(s.limits, changes, c.zeros)
	subtractLines(c.step, c.lines, c.core, pressing, amounts)
	c.unfold(c.step, c.residual)
	free := len(c.free)
	return num.Abs(dot(c.residual[:free], c.step)) + num.Abs(dot(c.residual[free:], c.step[free:])) + num.Abs(dot(misses, changes))
}

// along is the product of v with the line of limit k in a table, less that of its key.
func (c *call[F]) along(v, table []F, k int32) F {
	product := dot(v, table[int(k)*c.core:])
	if key, times := c.partner(k); times != 0 {
		product -= times * dot(v, table[int(key)*c.core:])
	}
	return product
}

// stepWithin reports whether the step moves no unknown by more than a share of its size.
func (c *call[F]) stepWithin(share F) bool {
	moves, unit := c.gradient, c.unit(1)
	c.scatter(moves, c.step)
	if c.substitute(moves, c.zeros); len(c.slacks) > 0 {
		c.evaluate(c.inequalities, moves)
		c.placeSlacks(moves, c.zeros, c.zeros)
	}
	for j, move := range moves[:c.Unknowns] {
		if !(num.Abs(move) <= share*c.sizeOf(j, unit)) {
			return false
		}
	}
	return true
}

// takeStep takes Newton's step. It releases the members whose multipliers change sign, and reports whether there were any.
func (c *call[F]) takeStep() (released bool) {
	c.advance()
	released = c.releaseWrong()
	c.rebuild()
	return released
}

// rebuild sets x from the core's values.
func (c *call[F]) rebuild() {
	c.snap()
	c.scatter(c.x, c.values)
	c.complete()
}

// advance adds Newton's step to the core's values and the multipliers.
func (c *call[F]) advance() {
	for i, step := range c.step {
		c.values[i] += step
	}
	for i := range c.held.limits {
		c.held.forces[i] += c.held.rates[i]
	}
}
