package call

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/sqp"
)

// FarMove is the change of an unknown, relative to its size, beyond which a warm start may have changed valleys.
const FarMove = 0.5

// atLimit reports whether an inequality is active.
func (c *Call[F]) atLimit() bool {
	for k, y := range c.Dual {
		if y != 0 && c.Lower[k] != c.Upper[k] {
			return true
		}
	}
	return false
}

// changedRegime reports whether the answer has other active limits than the last one, or is far from it. One that a
// limit holds can become a poor minimum by small steps, so it is their sum since the anchor that counts.
func (c *Call[F]) changedRegime(r *run[F]) bool {
	it := &r.method.Iterate
	for k, y := range c.Dual {
		if num.Sign(y) != num.Sign(c.LastDual[k]) && !it.IsEquality(k) {
			return true
		}
	}
	from := c.LastPoint
	if c.atLimit() {
		from = c.Anchor
	}
	for j, last := range from {
		if num.Abs(c.Point[j]-last) > FarMove*max(num.Abs(c.Point[j]), it.Floor(j)) {
			return true
		}
	}
	return false
}

// secondOpinion solves again from the spec's start, since a warm start can lead into a worse minimum or a dead end,
// and keeps the better answer. Of two equally good ones it keeps the first, which is near the last.
func (c *Call[F]) secondOpinion(r *run[F], first model.Status) model.Status {
	const tie = 4 // in tolerances
	m, it, budget := &r.method, &r.method.Iterate, c.Options.MaxIterations
	ample := budget-c.State.Iterations >= warmPatience
	it.AimAtCost()
	it.Values()
	toBeat := it.Cost - tie*c.Options.Tolerance*(num.Abs(it.Cost)+it.CostScale)
	copy(r.kept, c.Point)
	copy(r.keptDual, c.Dual)

	copy(c.Point, c.Start)
	clear(c.Dual)
	second := model.Solved
	if m.GaussNewton = false; m.Stepper == nil || !m.Stepper.FullSteps(c.Options.Tolerance, budget) {
		m.Conflict = nil
		if first != model.Infeasible {
			m.Conflict = c.Conflict
		}
		second = c.minimize(r, budget, sqp.Cold)
	}
	cutShort := second == model.IterationLimit && !ample
	c.State.Doubtful = first == model.Solved && cutShort
	switch {
	case second == model.Feasible, second == model.Solved && (first != model.Solved || it.Values() && it.Cost < toBeat):
		return second
	case first == model.Stalled, first == model.IterationLimit, first != model.Solved && cutShort:
		c.State.warm = false
		return second
	}
	copy(c.Point, r.kept)
	copy(c.Dual, r.keptDual)
	return first
}
