package call

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/qp"
	"github.com/quadgen/quadgen/runtime/internal/sqp"
	"github.com/quadgen/quadgen/runtime/internal/verdict"
)

// inquire begins a question about Point and Dual. The next call may go on from them, so restore puts them back.
func (c *Call[F]) inquire(r *run[F]) {
	c.begin(r)
	copy(r.kept, c.Point)
	copy(r.keptDual, c.Dual)
}

func (c *Call[F]) restore(r *run[F]) {
	copy(c.Point, r.kept)
	copy(c.Dual, r.keptDual)
}

// Certify says what can be shown, to the tolerance, about Point with the multipliers Dual.
func (c *Call[F]) Certify() model.Certificate {
	var r run[F]
	c.inquire(&r)
	defer c.restore(&r)
	strict := c.holdAnswer(&r, nil, nil)
	switch certificate := verdict.Certify(&r.method.Iterate, &r.method.Sub); {
	case certificate == model.NotMinimum, !c.holdsPieces():
		return certificate
	case certificate != model.Inconclusive && strict:
		return model.Local
	}
	return model.Inconclusive
}

// Measure evaluates the problem at Point and Dual, and gives the residuals there, each relative to its terms. They are
// infinite where the problem is undefined.
func (c *Call[F]) Measure() sqp.Progress[F] {
	var r run[F]
	c.begin(&r)
	it := &r.method.Iterate
	if !it.Evaluate() {
		return sqp.Progress[F]{Iteration: c.State.Iterations, Cost: it.Cost,
			Infeasibility: num.Inf[F](), Stationarity: num.Inf[F]()}
	}
	it.Measure()
	progress := sqp.Progress[F]{Iteration: c.State.Iterations, Cost: it.Cost,
		Infeasibility: it.Infeasibility, Stationarity: it.BackwardError()}
	for k, value := range it.Point[:it.Limited] {
		if k < it.N {
			progress.Infeasibility = max(progress.Infeasibility, num.Abs(it.Excess(k, value))/it.Size[k])
		} else if it.Dual[k] != 0 && !it.IsEquality(k) { // only a row at its limit may pull
			progress.Stationarity = max(progress.Stationarity, min(1, it.Mismatch(k)/it.Size[k]))
		}
	}
	return progress
}

// Sensitivity differentiates the solution in Point and Dual along a change of the parameters. It is given the rates at
// which that change moves the Lagrangian's gradient (rates[:n]), the rows (rates[n:]) and the limits, all at a fixed
// point, and leaves the rates of the unknowns in rates[:n]. It reports false where there is no derivative: away from a
// solution, where the solution is not isolated, and where a limit is about to become active or inactive.
func (c *Call[F]) Sensitivity(rates, lower, upper []F) bool {
	var r run[F]
	c.inquire(&r)
	defer c.restore(&r)
	it, sub := &r.method.Iterate, &r.method.Sub
	if !c.holdAnswer(&r, lower, upper) || !verdict.Stationary(it, sub) {
		return false
	}
	verdict.HoldPressed(it, sub)
	if isSingular(it, sub) {
		return false
	}
	goal := sub.Guess // the rate that keeps each slot on its limit
	for k := range goal {
		if goal[k] = upper[k]; it.Dual[k] < 0 || it.Dual[k] == 0 && it.Touched(k) < 0 {
			goal[k] = lower[k]
		}
		if it.IsEquality(k) && lower[k] != upper[k] { // limits that meet, and cross on one side
			return false
		}
		if k >= it.N {
			goal[k] -= rates[k]
		}
	}
	solveRates(it, sub, rates, goal)
	copy(rates, sub.Step)
	return num.AllFinite(sub.Step) && keepsLimits(it, sub, goal)
}

// isSingular reports whether the curvature is zero, to rounding, in a direction that keeps the working set. If not, it
// leaves the system factored.
func isSingular[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F]) bool {
	const margin = 4 // in units of Least
	if sub.SetPrecision(it, false); sub.Factor(it, -margin) != sub.Factor(it, margin) {
		if sub.SetRoundingFloors(it); sub.Factor(it, -margin) != sub.Factor(it, margin) {
			return true
		}
	}
	sub.Factor(it, 0)
	return false
}

// solveRates solves the differentiated optimality conditions into the solver's Step, and refines away the error of
// replaced pivots.
func solveRates[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F], rates, goal []F) {
	const refinements = 4
	n := it.N
	clear(sub.Target)
	for j, side := range sub.Side[:n] {
		if sub.Step[j] = 0; side != 0 {
			sub.Step[j] = goal[j]
		}
	}
	for range refinements {
		it.Extend(sub.Step)
		for k := range it.Step {
			if it.Step[k] = -rates[k]; k >= n && sub.Side[k] != 0 {
				it.Step[k] = goal[k] - sub.Step[k] + it.Softness[k]*sub.Target[k]
			}
		}
		it.SubtractCurved(it.Step, sub.Step)
		it.SubtractPulls(it.Step, sub.Target)
		sub.SolveFactored()
		for k, change := range it.Step {
			if k < n {
				sub.Step[k] += change
			} else {
				sub.Target[k] += change
			}
		}
	}
	it.Extend(sub.Step)
}

// keepsLimits reports whether the solver's Step stays on every limit that is touched, pressed or not.
func keepsLimits[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F], goal []F) bool {
	slack := num.Sqrt(qp.PivotFloor[F]()) * it.Length(sub.Step)
	for k, side := range sub.Side[:it.Limited] {
		if (side != 0 || it.Touched(k) != 0) && num.Abs(sub.Step[k]-goal[k]) > slack*it.Unit[k] {
			return false
		}
	}
	return true
}
