package verdict

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/qp"
)

// Stationary evaluates a point that may be anywhere, and reports whether Newton's step on the active set of its
// multipliers shows it to be stationary, to what the tolerance asks of the cost. It then has better multipliers.
func Stationary[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F]) bool {
	for j, x := range it.Point[:it.N] {
		if num.Abs(it.Excess(j, x)) > it.Tolerance*max(num.Abs(x), it.Floor(j)) {
			return false
		}
	}
	if it.Squares > 0 && it.Values() {
		it.TrustSoftRows()
	}
	sub.GuessFromDual(it)
	if !it.Evaluate() {
		return false
	}
	it.Measure()
	it.Rescale()
	for j, r := range it.Residual[:it.N] {
		if it.Point[j] == it.Limit(j, -r) && r != 0 {
			sub.Guess[j] = num.Sign(-r)
		}
	}
	copy(sub.Side, sub.Guess)
	sub.Newton(it)
	short := it.RelativeLength(sub.Step) <= num.Sqrt(it.Tolerance) && residualsAreSmall(it)
	slight := GainsLittle(it, sub.Step, sub.Side) || it.RelativeLength(sub.Step) <= it.Tolerance
	if !it.Feasible() || !(short && slight || AtRounding(it)) {
		return false
	}
	for k, y := range sub.Target {
		if k < it.N && !short {
			y = -it.Residual[k] * num.Abs(sub.Side[k])
		} else if !short {
			continue
		}
		if it.Dual[k] = y; y*sub.Side[k] < 0 && !it.IsEquality(k) {
			if it.Dual[k] = 0; num.Abs(y) > margin*it.Tolerance*it.Force[k] {
				return false
			}
		}
	}
	return it.Evaluate()
}

// Certify says what can be shown about the iterate's point. It may leave the iterate elsewhere.
func Certify[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F]) model.Certificate {
	switch {
	case !Stationary(it, sub):
		return model.Inconclusive
	case IsGlobal(it, sub):
		return model.Global
	}
	HoldPressed(it, sub)
	switch Curves(it, sub) {
	case Up:
		if it.ModelIsExact() || !probeWeakDirections(it, sub, num.ByPrecision[F](nearby/64, nearby)) {
			return model.Local
		}
	case Down:
		if isNoMinimum(it, sub) {
			return model.NotMinimum
		}
	}
	return model.Inconclusive
}

// IsGlobal reports whether the Lagrangian at an evaluated and rescaled point is a convex quadratic, on the plane of the
// linear equalities if all rows are linear. A stationary point then minimises it, and no feasible point has a cost below
// its Lagrangian. The rows' curvature is only as exact as their multipliers.
func IsGlobal[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F]) bool {
	if it.IsConvex() || !it.Quadratic {
		return it.IsConvex()
	}
	for k := range sub.Side {
		if sub.Side[k] = 0; it.IsEquality(k) && num.Finite(it.Softness[k]) && (k < it.N || k >= it.Limited || it.LinearRows) {
			sub.Side[k] = 1
		}
	}
	sub.Damping = 0
	if sub.SetPrecision(it, false); sub.Factor(it, 0) == 0 && sub.Sound {
		return true
	}
	doubt := sub.Target[:it.N]
	if clear(doubt); !it.LinearRows {
		it.Kernels.Evaluate(0)
		it.AddMagnitudes(doubt, it.Unit)
		it.Evaluate()
	}
	sub.SetRoundingFloors(it)
	for j, terms := range doubt {
		it.Least[j] += min(it.Tolerance, qp.PivotFloor[F]()) * terms / it.Unit[j]
	}
	return sub.Factor(it, margin) == 0
}

// isNoMinimum reports whether the curvature is negative in a direction that keeps every touched limit, and those are
// independent, so that a feasible path leaves in that direction. It spoils Curvature.
func isNoMinimum[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F]) bool {
	for k, side := range sub.Side[:it.Limited] {
		if side == 0 {
			sub.Side[k] = it.Touched(k)
		}
	}
	if Curves(it, sub) != Down || sub.Doubled && !it.LinearRows {
		return false
	}
	it.Kernels.Evaluate(0) // so that kernels which store constant entries only when the weight changes do so next time
	clear(it.Curvature)
	sub.SetPrecision(it, false)
	for k, side := range sub.Side {
		switch {
		case k < it.N && side == 0:
			it.Shift[k] = it.NaturalPivot(k, 1)
		case k >= it.N && k < it.Limited && side != 0:
			it.Shift[k] = -margin * it.Least[k] // turns the pivot of a dependent row positive
		default:
			it.Shift[k] = num.Inf[F]()
		}
	}
	return sub.FactorShifted(it) == 0
}
