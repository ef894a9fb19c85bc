package sqp

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/qp"
	"github.com/quadgen/quadgen/runtime/internal/verdict"
)

// conclude decides a point that Newton's step shows to be near a stationary one. That step is taken too, so that an
// answer follows even the least change of the problem.
func (m *Method[F]) conclude() model.Status {
	it, sub := &m.Iterate, &m.Sub
	plain := sub.Damping == 0
	steady := plain && (it.ModelIsExact() || m.convergesQuadratically())
	it.Mark()
	for j, d := range sub.Step[:it.N] {
		if num.Abs(d) > num.Rounding[F]()*num.Abs(it.Point[j]) {
			it.Point[j] = it.Clipped(j, it.Point[j]+d)
		}
	}
	if copy(it.Dual[:it.N], sub.Target); !it.Costless() {
		copy(it.Dual, sub.Target)
	}
	if plain && it.IsConvex() {
		return m.minimum()
	}
	curvature := verdict.Up
	if sound := plain && sub.Sound; verdict.HoldPressed(it, sub) || !sound {
		curvature = verdict.Curves(it, sub)
	}
	if curvature == verdict.Up && steady || curvature == verdict.Flat && plain && it.ModelIsExact() {
		return m.minimum()
	}
	if !it.Evaluate() {
		it.Return()
	}
	it.Measure()
	return m.examine(curvature, true)
}

// convergesQuadratically reports whether the steps show a regular solution. After a leap they show nothing of the unknowns
// that it has brought to rest, and in doubled precision it takes two of them.
func (m *Method[F]) convergesQuadratically() bool {
	last := &m.Course.history
	return !m.Course.leapt && (!m.Sub.Doubled || last.ratio > 0) && last.contracts(m.Iterate.RelativeLength(m.Sub.Step))
}

// stagnate decides a feasible point from which the step has found nothing better. It is as near a minimum as rounding
// allows if rounding explains the residuals, or Newton's own step is slight and fails too.
func (m *Method[F]) stagnate() model.Status {
	it, sub := &m.Iterate, &m.Sub
	if m.GaussNewton {
		return model.IterationLimit
	}
	found := it.Exact && sub.Damping == 0
	if !found {
		it.TrustSoftRows()
		m.takeUp(false)
		found = sub.Solve(it, 0, num.Inf[F](), false) == qp.Found || sub.Solve(it, m.slightDamping(), num.Inf[F](), false) == qp.Found
		if found && verdict.Near(it, sub.Step, sub.Side) {
			return m.conclude()
		}
		if found && m.search() {
			*m.Iterations++
			return proceed
		}
	}
	settled := it.Costless() || verdict.AtRounding(it) || it.Stationarity() <= num.Rounding[F]() || found && verdict.Noisy(it, sub.Step)
	// Beside an overflow every residual looks small, and so does that of a row whose unknowns are far below their sizes.
	settled = settled && num.Finite(it.CostScale+it.Energy) && (!it.LinearRows || verdict.RowsMatch(it))
	for j, r := range it.Residual[:it.N] {
		if it.Dual[j] = 0; it.Point[j] == it.Limit(j, -r) || found && sub.Side[j]*r < 0 {
			it.Dual[j] = -r
		}
	}
	if settled && it.IsConvex() {
		return m.minimum()
	}
	verdict.HoldPressed(it, sub)
	return m.examine(verdict.Curves(it, sub), settled)
}

// examine looks around the point, and goes on from a lower one if there is any.
func (m *Method[F]) examine(curvature verdict.Curvature, stationary bool) model.Status {
	it, cost := &m.Iterate, m.Iterate.Cost
	if stationary && (curvature != verdict.Down && m.hasComeBack() || m.isGlobal()) {
		return m.minimum()
	}
	finding := verdict.Examine(it, &m.Sub, curvature)
	switch {
	case finding != verdict.Lower && curvature != verdict.Up && m.Course.spread.isRunningOff():
		return model.Stalled // the objective has gone flat on its way to an asymptote
	case finding == verdict.NothingLower && stationary:
		return m.minimum()
	case finding != verdict.Lower && !m.forgetMultipliers():
		return model.Stalled
	case *m.Iterations >= m.budget:
		return model.IterationLimit
	case finding == verdict.Lower && stationary && !it.Restoring():
		m.left = cost
	}
	*m.Iterations++
	m.startAfresh()
	return proceed
}

// isGlobal reports whether a stationary point of quadratics needs no probes, since its Lagrangian is convex.
func (m *Method[F]) isGlobal() bool {
	it := &m.Iterate
	if !it.Quadratic || it.Restoring() {
		return false
	}
	global := verdict.IsGlobal(it, &m.Sub)
	verdict.HoldPressed(it, &m.Sub)
	return global
}

// hasComeBack reports whether the run is again at the stationary point that a probe left. The cost only rises to meet the
// rows, so the probe was lower by missing them, as one can within the tolerance where they form a cusp.
func (m *Method[F]) hasComeBack() bool {
	const spread = 8 // in tolerances
	it := &m.Iterate
	return !it.Restoring() && !it.LinearRows && num.Abs(it.Cost-m.left) <= spread*it.Tolerance*num.Abs(it.Cost)
}

// startAfresh goes on after a move that the earlier steps say nothing about.
func (m *Method[F]) startAfresh() {
	m.Course.history, m.Course.region = history[F]{}, newRegion[F]()
	m.takeUp(false)
}

// forgetMultipliers is the last resort. Where rows are dependent or flat, many multipliers fit, and those inherited from
// earlier points can show a curvature that is not there. It reports whether it has not been tried before.
func (m *Method[F]) forgetMultipliers() bool {
	rows := m.Iterate.Dual[m.Iterate.N:]
	if m.Course.forgot || num.AllZero(rows) {
		return false
	}
	m.Course.forgot = true
	clear(rows)
	return true
}

// minimum is the verdict at a minimum of the present objective. One of the violation proves the problem infeasible here,
// unless rounding explains what is left. With linear rows its multipliers are Farkas's combination.
func (m *Method[F]) minimum() model.Status {
	it := &m.Iterate
	switch {
	case !it.Restoring() && !m.StopFeasible, m.solvesEquations():
		return model.Solved
	case !it.Restoring(), m.wasFeasible, verdict.RowsAtRounding(it), it.Infeasibility <= it.Tolerance, verdict.AtSingularRoot(it):
		return model.Stalled
	}
	m.noteConflict()
	return model.Infeasible
}

// solvesEquations reports whether restoration is at a singular root of a problem whose cost is constant.
func (m *Method[F]) solvesEquations() bool {
	it := &m.Iterate
	return it.Restoring() && !m.StopFeasible && num.AllZero(it.Gradient) && verdict.AtSingularRoot(it) && it.HasConstantCost()
}

// sidestep leaves a saddle that the run creeps toward, and reports whether it has. From a symmetric start no step would
// ever leave the plane of symmetry.
func (m *Method[F]) sidestep() bool {
	const creeping = 1e-3 // in units
	it, sub := &m.Iterate, &m.Sub
	if m.GaussNewton || !m.Course.region.bent || it.Length(sub.Step) > creeping || !it.Restoring() && it.Infeasibility > creeping {
		return false
	}
	promise := num.Abs(it.Gain(sub.Step))
	copy(m.spare, it.Dual)
	copy(it.Dual, sub.Target)
	it.Evaluate()
	it.Measure()
	verdict.HoldPressed(it, sub)
	if verdict.Curves(it, sub) == verdict.Down && verdict.FollowBend(it, sub, promise) == verdict.Lower {
		m.Course.history = history[F]{}
		m.takeUp(false)
		return true
	}
	copy(it.Dual, m.spare)
	it.Evaluate()
	it.Measure()
	m.findStep()
	return false
}
