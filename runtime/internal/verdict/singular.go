package verdict

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// AtSingularRoot reports whether the rows hold at a measured point as well as they can where their slopes vanish. Rounding
// lets a point come only within the square root of the tolerance there. Each violation must still be within the tolerance
// of what its row changes by when the unknowns move by their sizes.
func AtSingularRoot[F num.Float](it *iterate.Iterate[F]) bool {
	if it.LinearRows || !(it.Infeasibility <= num.Sqrt(it.Tolerance)) {
		return false
	}
	it.Mark()
	defer it.Return()
	base, _ := it.Base()
	for j, x := range base[:it.N] {
		it.Point[j] = x + it.Size[j]*num.Abs(num.Scatter[F](0, j))
	}
	holds := it.Values()
	for k := it.N; k < it.Limited; k++ {
		change := num.Abs(it.Point[k] - base[k])
		holds = holds && num.Abs(it.Excess(k, base[k])) <= it.Tolerance*max(it.Size[k], min(change, 1))
	}
	return holds
}

// LandsOnSingularMinimum reports whether Newton's step is within the tolerance, and ends at a minimum that has a value but
// no derivatives, as at the origin of polar coordinates. No further step could show that. Instead, nothing may be lower
// along the step or in a few other directions, at any distance. If so it leaves the iterate there.
func LandsOnSingularMinimum[F num.Float](it *iterate.Iterate[F], step, spare []F) bool {
	if it.Restoring() || !it.Feasible() || !(it.RelativeLength(step) <= it.Tolerance) {
		return false
	}
	it.Mark()
	before, landing := it.Cost, spare[:it.N]
	it.Place(1, step)
	copy(landing, it.Point)
	if !it.Evaluate() && it.Values() && it.Cost < before && it.WorstViolation() <= it.Tolerance && !isUndercut(it, landing, step) {
		copy(it.Point, landing)
		return it.Values()
	}
	it.Return()
	return false
}

// isUndercut reports whether any probe around the centre, feasible or not, is below the iterate's cost.
func isUndercut[F num.Float](it *iterate.Iterate[F], centre, step []F) bool {
	const directions = 8
	cost, length := it.Cost, it.RelativeLength(step)
	nearest := num.Epsilon[F]() * num.Epsilon[F]() * length
	for round := range 2 * directions {
		for distance := F(nearby) / rung; distance > nearest; distance /= rung * rung {
			for j, x := range centre {
				move := it.Size[j] * num.Scatter[F](round/2, j)
				if round < 2 {
					move = step[j] / length
				}
				it.Point[j] = it.Clipped(j, x+F(1-round%2*2)*distance*move)
			}
			if it.Values() && it.Cost < cost-num.Rounding[F]()*num.Abs(cost) {
				return true
			}
		}
	}
	return false
}
