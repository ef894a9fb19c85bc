package sqp

import (
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/qp"
)

// region is how far the model is trusted. Added curvature keeps a step within it, as in the method of Levenberg and
// Marquardt, and makes a model convex that is not.
type region[F num.Float] struct {
	radius  F    // in units
	stride  F    // the most radians that a step may turn an angle
	damping F    // the first to try, relative to the cost's scale; 0 before any was needed
	bent    bool // the latest model was not convex
	curved  bool // the last step speaks against dropping the curvature of the rows
}

// firstStride, in radians, is about a quarter turn: beyond it a sine's slope has changed sign.
const firstStride = 1.5

func newRegion[F num.Float]() region[F] {
	const firstRadius = 10
	return region[F]{radius: firstRadius, stride: firstStride}
}

// adapt follows a line search that took this share of a step of this length, with this damping.
func (r *region[F]) adapt(share, length, damping F) {
	const (
		distrust     = 0.25 // a step cut to this share or less was too long
		growth       = 4
		decay, steep = 4, 64 // of the damping: after any full step, and after one that had room to spare
	)
	switch {
	case share == 1:
		if r.damping = damping / decay; length*growth < r.radius {
			r.damping = damping / steep
		}
		r.radius = max(r.radius, growth*length)
	case share <= distrust:
		r.radius, r.damping = 2*share*length, damping
	default:
		r.damping = damping
	}
}

// stepIsNewtons reports whether the latest step came from the exact model as it is. If that is not convex, it may have as
// much more curvature as a pivot gets in place of zero: along a flat direction, the multipliers' error can call for that.
func (m *Method[F]) stepIsNewtons() bool {
	return m.Iterate.Exact && (m.Sub.Damping == 0 || m.Course.region.bent && m.Sub.Damping <= m.slightDamping())
}

func (m *Method[F]) slightDamping() F { return qp.PivotFloor[F]() * m.Iterate.CostScale }

// findStep solves the subproblem with the least change to the model that gives a usable step: none, then without the
// curvature of the rows, then with added curvature. As that grows, the step turns into the paper's: a projected gradient
// step plus the shortest way to the rows.
func (m *Method[F]) findStep() bool {
	it, sub, r := &m.Iterate, &m.Sub, &m.Course.region
	radius, damping := m.radius(), F(0)
	if it.Restoring() && !it.ModelIsExact() && !m.Course.history.isSlowing() { // the violation is flat along the rows
		damping = m.firstDamping()
	}
	outcome := sub.Solve(it, damping, radius, false)
	if outcome == qp.NotConvex && m.guessPressedBounds() {
		outcome = sub.Solve(it, damping, radius, false)
	}
	if outcome == qp.NotConvex && !sub.Sound && r.damping > 0 && r.damping < m.steadying()*m.steadying() {
		outcome = sub.Solve(it, damping, radius, true)
	}
	if r.bent = outcome == qp.NotConvex; r.bent && it.Exact && !r.curved && (it.Squares > 0 || !it.LinearRows) {
		outcome = m.tryGaussNewton(damping, radius)
	}
	return m.damp(outcome, radius)
}

// guessPressedBounds adds to the first working set the bounds that the slope presses against, and reports whether there are
// any. The model need not be convex across them.
func (m *Method[F]) guessPressedBounds() (added bool) {
	it := &m.Iterate
	for j, r := range it.Residual[:it.N] {
		if m.Sub.Guess[j] == 0 && r != 0 && it.Point[j] == it.Limit(j, -r) {
			m.Sub.Guess[j], added = num.Sign(-r), true
		}
	}
	return added
}

// radius is that of the region. An exact model needs none.
func (m *Method[F]) radius() F {
	if m.Iterate.ModelIsExact() {
		return num.Inf[F]()
	}
	return m.Course.region.radius
}

// steadying is the damping, relative to the cost's scale, below which limits may only seem to exclude each other,
// through the rounding of tiny pivots.
func (m *Method[F]) steadying() F { return num.ByPrecision[F](1e-4, 1e-2) }

// suitsGaussNewton reports whether the step just taken speaks for dropping the curvature of the rows where it is negative.
// By the rule of Fletcher and Xu, a sum of squares that falls quickly has small residuals, which weigh that curvature.
func (m *Method[F]) suitsGaussNewton(from *origin[F], share F) bool {
	const quickly = 0.2
	return from.cost-m.Iterate.Cost >= quickly*num.Abs(from.cost) || !from.feasible && share >= 1
}

// tryGaussNewton drops the curvature of the rows, unless that leaves the model without any along its step.
func (m *Method[F]) tryGaussNewton(damping, radius F) qp.Outcome {
	it, sub := &m.Iterate, &m.Sub
	it.Linearize()
	outcome := sub.Solve(it, damping, radius, false)
	if outcome == qp.Found && it.Length(sub.Step)*num.Sqrt(qp.PivotFloor[F]()) < 1 {
		return outcome
	}
	it.Evaluate()
	return qp.NotConvex
}

// firstDamping is the last that worked, or else one with which the steepest slope gives a step of a few units.
func (m *Method[F]) firstDamping() F {
	const few, most = 16, 1e-2
	it := &m.Iterate
	if last := m.Course.region.damping; last > 0 {
		return last * it.CostScale
	}
	var slope F
	for j, unit := range it.Unit[:it.N] {
		slope = num.Max(slope, it.Unbalanced(j)*unit)
	}
	if it.Restoring() {
		slope = it.Cost
	}
	return min(max(slope/few, m.slightDamping()), most*it.CostScale)
}

// damp adds curvature until the subproblem has a solution that leads downhill and is within the radius, or is longer only
// because the rows are far away.
func (m *Method[F]) damp(outcome qp.Outcome, radius F) bool {
	const (
		growth   = 8  // as in Wächter and Biegler's inertia correction
		attempts = 32 // growth^attempts spans the range of useful dampings
		shrinks  = 0.7
	)
	it, sub := &m.Iterate, &m.Sub
	longer, longerDamping := num.Inf[F](), F(0)
	for range attempts {
		damping, length := sub.Damping, it.Length(sub.Step)
		next := growth * damping
		if damping == 0 {
			next = m.firstDamping()
		}
		switch {
		case outcome == qp.Inconsistent && damping >= m.steadying()*it.CostScale:
			return false
		case outcome == qp.Inconsistent:
			next = m.steadying() * it.CostScale
		case outcome != qp.Found || m.climbs():
		case length <= radius:
			return true
		case length > shrinks*longer:
			return sub.Solve(it, longerDamping, num.Inf[F](), false) == qp.Found
		default:
			longer, longerDamping, next = length, damping, m.dampingToShrink(length/radius)
			if !(next > damping) {
				return true
			}
		}
		outcome = sub.Solve(it, next, radius, false)
	}
	return false
}

// dampingToShrink is the damping that would cut the step by a little more than this factor, if the model curved in all
// directions as it does along the step.
func (m *Method[F]) dampingToShrink(factor F) F {
	const little = 1.5
	it, sub := &m.Iterate, &m.Sub
	square := m.squaredLength()
	curvature, _ := it.CurvatureAlong(sub.Step, sub.Side)
	return sub.Damping + max(curvature/square+sub.Damping, it.Gain(sub.Step)/square)*(little*factor-1)
}

func (m *Method[F]) squaredLength() (sum F) {
	for j, unit := range m.Iterate.Unit[:m.Iterate.N] {
		d := m.Sub.Step[j] / unit
		sum += d * d
	}
	return sum
}

// climbs reports whether the step leads uphill from a feasible point. A model that is convex only on its last working set
// can put its minimum beyond a rise.
func (m *Method[F]) climbs() bool {
	it, sub := &m.Iterate, &m.Sub
	if !it.Feasible() || it.Gain(sub.Step) >= 0 {
		return false
	}
	curvature, terms := it.CurvatureAlong(sub.Step, sub.Side)
	return curvature+sub.Damping*m.squaredLength() < -qp.PivotFloor[F]()*terms && it.RelativeLength(sub.Step) > num.Sqrt(it.Tolerance)
}
