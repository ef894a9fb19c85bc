package verdict

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/qp"
)

// walk compares points along the solver's Step with the point that it starts from. It keeps to the held rows, and to the
// floor of a curved valley, with the solver's latest factors.
type walk[F num.Float] struct {
	cost, violation F
	noise           F // of the cost at the start
	bendNoise       F // what it grows by with the square of the distance
}

// rung is the ratio of one distance to the next.
const rung = 4

func newWalk[F num.Float](it *iterate.Iterate[F], sub *qp.Solver[F]) walk[F] {
	it.Mark()
	rounding := num.Rounding[F]()
	_, terms := it.CurvatureAlong(sub.Step, sub.Side)
	return walk[F]{
		cost: it.Cost, violation: max(it.Infeasibility, it.Tolerance),
		noise:     2*it.CostNoise() + min(rounding*it.Energy, it.Tolerance*num.Abs(it.Cost)),
		bendNoise: rounding * (terms + rounding*it.CostScale),
	}
}

// end goes back to the start.
func (w *walk[F]) end(it *iterate.Iterate[F]) { it.Return() }

// inward tries distances from this one down.
func (w *walk[F]) inward(it *iterate.Iterate[F], sub *qp.Solver[F], farthest F) bool {
	nearest := num.ByPrecision[F](1e-5, 1e-3) * farthest // a cube of less is lost in rounding
	for distance := farthest / 2; distance > nearest; distance /= rung {
		if w.bothWays(it, sub, distance) {
			return true
		}
	}
	return false
}

// outward tries distances from a unit up to reach, and those just short of a unit, which shrink an unknown toward zero.
func (w *walk[F]) outward(it *iterate.Iterate[F], sub *qp.Solver[F], reach F) bool {
	for distance := F(rung); distance <= reach; distance *= rung {
		if w.bothWays(it, sub, 1-1/distance) || w.bothWays(it, sub, distance/2) {
			return true
		}
	}
	return false
}

func (w *walk[F]) bothWays(it *iterate.Iterate[F], sub *qp.Solver[F], distance F) bool {
	return w.try(it, sub, distance) || w.try(it, sub, -distance)
}

// try reports whether there is a lower point at this distance, and if so leaves the iterate there.
func (w *walk[F]) try(it *iterate.Iterate[F], sub *qp.Solver[F], distance F) bool {
	const corrections, progress = 6, 0.5
	it.Place(distance, sub.Step)
	distance = num.Abs(distance)
	longest, rise := distance, num.Inf[F]()
	for round := 0; it.Linearize(); round++ {
		change, lower := w.compare(it, sub, distance)
		if lower {
			return true
		}
		// Corrections shrink by half at least, so those to come cannot undo a rise that the last has hardly touched.
		if round == corrections || it.ModelIsExact() || change > 0 && num.Abs(change-rise) < change/margin {
			break
		}
		rise = change
		length := w.correct(it, sub, longest)
		if !(length > num.Rounding[F]() && length <= longest) {
			break
		}
		for j, d := range it.Step[:it.N] {
			it.Point[j] = it.Clipped(j, it.Point[j]+d)
		}
		longest = progress * length
	}
	return false
}

// compare gives the change of the Lagrangian, which is the cost once the held rows are met. It reports whether the point is
// lower, with an allowance for what they still miss.
func (w *walk[F]) compare(it *iterate.Iterate[F], sub *qp.Solver[F], distance F) (change F, lower bool) {
	base, _ := it.Base()
	change, stray := it.Cost-w.cost, F(0)
	for k := it.N; k < it.FirstSoft; k++ {
		gap := it.Point[k] - base[k]
		if change += it.Dual[k] * gap; sub.Side[k] == 0 {
			if num.Abs(it.Excess(k, it.Point[k])) > w.violation*it.Size[k] {
				return 0, false
			}
		} else if gap != 0 {
			stray = num.Max(stray, num.Abs(gap)/it.Unit[k])
		}
	}
	noise := w.noise*(1+distance) + w.bendNoise*distance*distance
	if stray > distance*distance/margin+num.Rounding[F]() { // more than the curvature of a regular row explains
		return change, false
	}
	return change, change < -noise-margin*stray*distance*(it.CostScale+it.Energy)
}

// correct leaves in the iterate's Step the way back to the held rows and down the walls of the valley, and returns its
// length. Where that is longer than allowed, it only goes back to the rows.
func (w *walk[F]) correct(it *iterate.Iterate[F], sub *qp.Solver[F], longest F) (length F) {
	base, _ := it.Base()
	for _, weight := range [...]F{1, 0} {
		pulls := sub.Target
		for k := it.N; k < len(pulls); k++ {
			pulls[k], it.Step[k] = weight*it.Dual[k], base[k]-it.Point[k]
			if k >= it.FirstSoft {
				pulls[k], it.Step[k] = weight*it.Pull(k), 0
			}
		}
		for j, slope := range it.Gradient {
			it.Step[j] = -weight * it.CostWeight * slope
		}
		it.SubtractPulls(it.Step, pulls)
		sub.SolveFactored()
		if weight != 0 {
			removeComponent(it, it.Step, sub.Step)
		}
		if length = it.Length(it.Step); length <= longest {
			break
		}
	}
	return length
}

// removeComponent takes from v its part along the direction, in units.
func removeComponent[F num.Float](it *iterate.Iterate[F], v, direction []F) {
	var along, square F
	for j, unit := range it.Unit[:it.N] {
		d := direction[j] / unit
		along, square = along+d*(v[j]/unit), square+d*d
	}
	for j := range it.N {
		v[j] -= along / square * direction[j]
	}
}
