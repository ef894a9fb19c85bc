package verdict

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// Growth is the largest ratio of an unknown to its typical size, or to 1 if that is more.
func Growth[F num.Float](it *iterate.Iterate[F]) (most F) {
	for j, x := range it.Point[:it.N] {
		if x, typical := num.Abs(x), num.Max(num.Abs(it.Start[j]), 1); x > most*typical {
			most = x / typical
		}
	}
	return most
}

// Endless is the growth that counts as infinite. It leaves room for squares, and for a start of 0 in units that are far off.
func Endless[F num.Float]() F { return num.ByPrecision[F](1e20, 1e9) }

// IsRay reports whether the cost falls without end along the step from a feasible, measured point. No limit may block the
// way. For a quadratic program it is then enough that the cost slopes down and does not curve up. Otherwise the ray is
// followed to the end of the numbers; a way that bends must have gone on for long already. It spoils ray.
func IsRay[F num.Float](it *iterate.Iterate[F], step, side, ray []F) bool {
	length := it.Length(step)
	for j, unit := range it.Unit[:it.N] { // what else the step does is slight beside the ray
		if ray[j] = step[j] / length; num.Abs(ray[j]) <= num.Sqrt(num.Epsilon[F]())*unit {
			ray[j] = 0
		}
	}
	it.Extend(ray)
	var slopeTerms F
	for j, slope := range it.Gradient {
		slopeTerms += num.Abs(slope * ray[j])
	}
	if !(it.Gain(ray) > num.Rounding[F]()*slopeTerms) || isBlocked(it, ray) {
		return false
	}
	curvature, terms := curvatureOfRay(it, ray, side)
	straight := curvature <= num.Rounding[F]()*terms
	if it.ModelIsExact() {
		return straight
	}
	if !straight { // no terms cancel in its curvature, so none can hide a rise
		terms = 0
	}
	return straight && Growth(it) > Endless[F]() || keepsFalling(it, ray, terms)
}

// curvatureOfRay leaves out the soft rows that the ray changes only by rounding.
func curvatureOfRay[F num.Float](it *iterate.Iterate[F], ray, side []F) (curvature, terms F) {
	for k := it.FirstSoft; k < len(ray); k++ {
		if num.Abs(ray[k]) <= it.Tolerance*it.Step[k] {
			ray[k] = 0
		}
	}
	return it.CurvatureAlong(ray, side)
}

// isBlocked reports whether the ray moves a slot toward a limit, by more than rounding. It leaves the magnitudes of the
// rows' changes in the iterate's Step.
func isBlocked[F num.Float](it *iterate.Iterate[F], ray []F) bool {
	terms := it.Step
	clear(terms)
	for i, e := range it.Jacobian {
		terms[it.N+int(e.Row)] += num.Abs(it.Slopes[i] * ray[e.Column])
	}
	for k, change := range ray[:it.Limited] {
		if num.Finite(it.Limit(k, change)) && num.Abs(change) > margin*num.Rounding[F]()*terms[k] {
			return true
		}
	}
	return false
}

// keepsFalling samples the ray at growing distances. The rows must hold, and the falls must not die away, as they do where
// the cost levels off. A rise counts once it exceeds the rounding of the curvature's terms.
func keepsFalling[F num.Float](it *iterate.Iterate[F], ray []F, curvatureTerms F) bool {
	const stride, dyingAway = 1e3, 0.5
	it.Mark()
	defer it.Return()
	cost, first := it.Cost, F(0)
	farthest := num.ByPrecision[F](1e25, 1e4)
	farthest *= farthest * farthest * farthest // its square is still a number
	for distance := F(1); distance < farthest; distance *= stride {
		it.Place(distance, ray)
		if !it.Values() {
			return it.Cost < 0 && !num.Finite(it.Cost) && it.WorstViolation() <= it.Tolerance*distance
		}
		fall, noise := cost-it.Cost, num.Rounding[F]()*curvatureTerms*distance*distance
		if it.WorstViolation() > it.Tolerance+num.Rounding[F]()*distance*margin || !(fall+noise > dyingAway*first) {
			return false
		}
		if cost = it.Cost; distance <= stride {
			first = fall
		}
	}
	return first > 0
}
