package verdict

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/qp"
)

// Finding is what a look around a point has shown.
type Finding uint8

// The findings.
const (
	NothingLower Finding = iota
	Lower                // the iterate has moved to a lower point
	Doubt                // nothing lower was found, but there may be: the cost curves down, or has lost its slope
)

// The distances, in units, within which probes look.
const (
	nearby  = 1.0 / 8 // where the curvature is positive, only an inflection can hide a way down
	distant = 1 << 12 // where it is flat, so can a plateau
)

// Examine looks for a lower point around an evaluated and measured one that is stationary, or from which no step helps.
// Derivatives at the point settle nothing where they are at noise, so it probes at finite distances.
func Examine[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F], curvature Curvature) Finding {
	finding, reach := NothingLower, F(nearby)
	if curvature != Up {
		reach = distant
	}
	if it.OnlySquares && !it.Restoring() && it.Cost <= it.CostNoise() { // no probe could show anything lower
		return unlessFaded(it, curvature, NothingLower)
	}
	if curvature == Down {
		if finding = FollowBend(it, sub, 0); finding == Lower {
			return Lower
		}
		HoldPressed(it, sub)
	}
	if probeSlope(it, sub) || probeWeakDirections(it, sub, reach) {
		return Lower
	}
	return unlessFaded(it, curvature, finding)
}

// unlessFaded is the finding, or Doubt if a flat cost may be the work of underflow.
func unlessFaded[F num.Float](it *iterate.Iterate[F], curvature Curvature, finding Finding) Finding {
	if curvature != Up && it.Extras != nil && it.Extras.Faded() {
		return Doubt
	}
	return finding
}

// FollowBend looks along negative curvature, after Curves has said Down. Touched limits are held once they bar the way.
// Curvature too slight to lead anywhere is put down to the error of the multipliers. A point counts as lower only by more
// than the given amount.
func FollowBend[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F], amount F) Finding {
	for range sub.Side {
		if !findBend(it, sub) {
			break
		}
		curvature, _ := it.CurvatureAlong(sub.Step, sub.Side)
		w := newWalk(it, sub)
		w.cost -= amount
		// A unit may be far off the mark. The distance at which the curvature alone would undo the objective is not.
		natural := 2 * num.Sqrt(-2*num.Abs(it.Cost)/curvature)
		if it.Restoring() && w.bothWays(it, sub, natural/2) || w.inward(it, sub, 1) || w.inward(it, sub, natural) {
			return Lower
		}
		w.end(it)
		if !holdBarring(it, sub) {
			if -curvature > num.Sqrt(it.Tolerance)*(it.CostScale+it.Energy) {
				return Doubt
			}
			break
		}
		if Curves(it, sub) != Down {
			break
		}
	}
	return NothingLower
}

// probeSlope looks down the steepest slope, which huge curvature near a singularity hides from Newton's step.
func probeSlope[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F]) bool {
	sub.Damping = margin * it.CostScale
	sub.SetPrecision(it, false)
	sub.Factor(it, 0)
	clear(it.Step)
	for j, r := range it.Residual[:it.N] {
		if num.Abs(r) > num.Rounding[F]()*it.Terms[j] {
			it.Step[j] = -r
		}
	}
	if !solveDirection(it, sub) {
		return false
	}
	w := newWalk(it, sub)
	if w.bendNoise = 0; w.inward(it, sub, nearby) {
		return true
	}
	w.end(it)
	return false
}

// probeWeakDirections looks along mixtures of the directions that curve least. What counts as least is tried at several
// levels, since a stiff term makes all others look weak.
func probeWeakDirections[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F], reach F) bool {
	const (
		levels, mixtures = 3, 2
		alike            = 1e-6 // where only one direction is weak, all mixtures come to this near it
	)
	share, fall := num.ByPrecision[F](1e-4, 1e-2), num.ByPrecision[F](1e-4, 1e-2)
	var tried F
	for level := range levels {
		sub.Damping = share * it.CostScale
		sub.SetPrecision(it, share < qp.PivotFloor[F]())
		if sub.Factor(it, 0) != 0 && level > 0 {
			break
		}
		for mixture := range mixtures {
			if !findWeakDirection(it, sub, level*mixtures+mixture) {
				continue
			}
			mark := fingerprint(it, sub.Step)
			if num.Abs(mark-tried) < alike*mark {
				continue
			}
			tried = mark
			w := newWalk(it, sub)
			if w.inward(it, sub, min(reach, 1)) || w.outward(it, sub, reach) {
				return true
			}
			w.end(it)
		}
		share *= fall
	}
	return false
}

// fingerprint is a number that differs from one line to another.
func fingerprint[F num.Float](it *iterate.Iterate[F], direction []F) (sum F) {
	for j, unit := range it.Unit[:it.N] {
		sum += num.Scatter[F](1, j) * direction[j] / unit
	}
	return num.Abs(sum)
}

// findWeakDirection pushes the unknowns at random, and lets the factors say where they yield. In even rounds it pushes
// away from the touched limits, since only there may the cost fall, as a product does from zero.
func findWeakDirection[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F], round int) bool {
	const sweeps = 2
	push := sub.Target
	for k, unit := range it.Unit {
		push[k] = 0
		if touched := it.Touched(k); round%2 == 0 && touched != 0 && sub.Side[k] == 0 && unit > 0 {
			push[k] = -touched * num.Abs(num.Scatter[F](round, k)) * F(margin) / unit
		} else if k < it.N && round == 0 {
			push[k] = num.Abs(num.Scatter[F](round, k)) / unit
		} else if k < it.N {
			push[k] = num.Scatter[F](round, k) / unit
		}
	}
	clear(it.Step)
	it.SubtractPulls(it.Step, push)
	for j := range it.N {
		it.Step[j] = sub.Damping * (push[j] - it.Step[j])
	}
	for sweep := 1; solveDirection(it, sub); sweep++ {
		if sweep == sweeps {
			return true
		}
		clear(it.Step)
		for j, unit := range it.Unit[:it.N] {
			it.Step[j] = sub.Damping * (sub.Step[j] / unit / unit)
		}
	}
	return false
}
