package verdict

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/qp"
)

// Curvature is how the Lagrangian curves in the directions that keep the working set.
type Curvature uint8

// The curvatures.
const (
	Up   Curvature = iota // in all of them, by more than rounding
	Flat                  // in some by no more than rounding, and in none down
	Down
)

// margin is the curvature, in units of Least, within which a direction counts as flat. It exceeds the change that
// replacing a pivot can make, which is 2.
const margin = 4

// HoldPressed makes the equalities and the limits with a real multiplier the working set. A limit that is only touched
// can hide a way down. It reports whether the working set has changed.
func HoldPressed[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F]) (changed bool) {
	for k, y := range it.Dual {
		var side F
		switch {
		case !num.Finite(it.Softness[k]):
		case it.IsEquality(k):
			side = 1
		case k >= it.FirstSoft:
			side = num.Sign(it.Excess(k, it.Point[k]))
		case num.Abs(y) > margin*it.Tolerance*it.Force[k]:
			side = num.Sign(y)
		}
		changed = changed || (side == 0) != (sub.Side[k] == 0)
		sub.Side[k] = side
	}
	return changed
}

// Curves classifies the curvature on the working set, in doubled precision where the plain one leaves a doubt.
func Curves[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F]) Curvature {
	sub.Damping, sub.Relax = 0, 0
	sub.SetPrecision(it, false)
	extra := sub.Factor(it, -margin)
	if !sub.Sound && it.Factors == nil {
		// The pivot of a dependent row is noise. If that is positive it cancels a negative curvature in the count.
		sub.Relax = 1
		extra = sub.Factor(it, -margin)
	}
	if extra == 0 {
		return Up
	}
	if sub.Relax == 0 && sub.Factor(it, margin) > 0 {
		return Down
	}
	sub.SetRoundingFloors(it)
	if sub.Factor(it, -margin) == 0 {
		return Up
	}
	if sub.Factor(it, margin) > 0 {
		return Down
	}
	return Flat
}

// findBend sets the solver's Step to a direction of negative curvature that keeps the working set, one unit long. It
// comes after Curves has said Down. It adds just enough curvature to make the model convex; inverse iteration then finds
// the direction that needed it.
func findBend[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F]) bool {
	const (
		bisections = 10 // of the exponent, to within 7% of the least damping that works
		sweeps     = 8
	)
	low, high := num.Rounding[F]()*num.Rounding[F](), F(margin*margin)
	for range bisections {
		middle := num.Sqrt(low) * num.Sqrt(high)
		if sub.Damping = middle * it.CostScale; sub.Factor(it, margin) == 0 {
			high = middle
		} else {
			low = middle
		}
	}
	sub.Damping = high * it.CostScale
	sub.Factor(it, margin)
	for j, unit := range it.Unit[:it.N] {
		sub.Step[j] = unit * num.Scatter[F](0, j)
	}
	for range sweeps {
		clear(it.Step)
		for j, d := range sub.Step[:it.N] {
			it.Step[j] = (sub.Damping/it.Unit[j]/it.Unit[j] + margin*it.Least[j]) * d
		}
		if !solveDirection(it, sub) {
			return false
		}
	}
	faceFreerWay(it, sub)
	curvature, _ := it.CurvatureAlong(sub.Step, sub.Side)
	return curvature < 0
}

// solveDirection solves for the right side, and makes the solution the solver's Step, one unit long.
func solveDirection[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F]) bool {
	sub.SolveFactored()
	length := it.Length(it.Step)
	for j, d := range it.Step[:it.N] {
		sub.Step[j] = d / length
	}
	it.Extend(sub.Step)
	return num.AllFinite(sub.Step)
}

// outwardRate is how fast the solver's Step takes slot k past a limit that it touches, in units; negative if away from it.
func outwardRate[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F], k int) F {
	if sub.Side[k] != 0 || k >= it.Limited || num.Abs(sub.Step[k]) <= qp.PivotFloor[F]()*it.Unit[k] {
		return 0
	}
	return it.Touched(k) * sub.Step[k] / it.Unit[k]
}

// faceFreerWay turns the solver's Step the way that the touched limits bar less.
func faceFreerWay[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F]) {
	var barred F
	for k := range sub.Side {
		barred += outwardRate(it, sub, k)
	}
	if barred > 0 {
		for k := range sub.Step {
			sub.Step[k] = -sub.Step[k]
		}
	}
}

// holdBarring adds to the working set the touched limits that bar the solver's Step. It reports whether there are any.
func holdBarring[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F]) (barred bool) {
	for k := range sub.Side {
		if outwardRate(it, sub, k) > 0 {
			sub.Side[k], barred = it.Touched(k), true
		}
	}
	return barred
}
