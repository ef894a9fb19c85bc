// Package verdict decides what a point is: near a minimum, on a ray without end, or beside a lower point. It takes no
// step of the method. docs/methods.md states the rule.
package verdict

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// Near reports whether Newton's step, from unmodified factors on the working set side, shows the measured point to be
// within the tolerance of a stationary one. The step must be short and gain next to nothing. A residual that is large
// beside its own terms shows an unknown whose scale is far below its size, for which a short step says nothing.
func Near[F num.Float](it *iterate.Iterate[F], step, side []F) bool {
	if !it.Feasible() || !(it.RelativeLength(step) <= it.Tolerance) {
		return false
	}
	for j, d := range step[:it.N] {
		if side[j] != 0 && d != 0 { // bounds hold exactly
			return false
		}
	}
	return GainsLittle(it, step, side) && residualsAreSmall(it)
}

// GainsLittle reports whether the step changes the objective by less than the tolerance, or than rounding does.
func GainsLittle[F num.Float](it *iterate.Iterate[F], step, side []F) bool {
	gain, _ := it.CurvatureAlong(step, side)
	rounding := num.Rounding[F]()
	noise := it.Energy
	for k := it.FirstSoft; k < len(step); k++ {
		noise += num.Abs(it.Terms[k] / it.Softness[k] * it.Terms[k])
	}
	return num.Abs(gain) <= it.Tolerance*num.Abs(it.Cost)+rounding*rounding*noise
}

// residualsAreSmall reports whether every residual is small beside its own terms, or too small to matter beside the
// others'. The step that is still to be taken squares them, so the square root of the tolerance is enough.
func residualsAreSmall[F num.Float](it *iterate.Iterate[F]) bool {
	share, scale := num.Sqrt(it.Tolerance), F(0) // scale is that of the point as a whole, beside the floors
	for j, x := range it.Point[:it.N] {
		scale = num.Max(scale, num.Abs(x)/it.Size[j])
	}
	if scale == 0 {
		scale = 1
	}
	whole := it.Energy
	if it.FirstSoft < len(it.Point) {
		whole += softEnergy(it)
	}
	for j, terms := range it.Terms[:it.N] {
		if r := it.Unbalanced(j); !(r <= share*terms || r*scale*it.Size[j] <= it.Tolerance*whole) {
			return false
		}
	}
	return RowsMatch(it)
}

// RowsMatch reports whether every row is where its multiplier says, to the square root of the tolerance of its own terms.
func RowsMatch[F num.Float](it *iterate.Iterate[F]) bool {
	share := num.Sqrt(it.Tolerance)
	for k := it.N; k < len(it.Point); k++ {
		if !(it.Mismatch(k) <= share*it.Terms[k]+num.Rounding[F]()*it.Size[k] || it.Unit[k] == 0 && k < it.FirstSoft) {
			return false
		}
	}
	return true
}

// softEnergy is what the soft rows cost.
func softEnergy[F num.Float](it *iterate.Iterate[F]) (sum F) {
	for k := it.FirstSoft; k < len(it.Point); k++ {
		sum += num.Abs(it.Pull(k) * it.Excess(k, it.Point[k]))
	}
	return sum
}

// AtRounding reports whether rounding explains every residual of the measured point.
func AtRounding[F num.Float](it *iterate.Iterate[F]) bool {
	for j, terms := range it.Terms[:it.N] {
		if !(it.Unbalanced(j) <= num.Rounding[F]()*terms) {
			return false
		}
	}
	for k := it.N; k < len(it.Point); k++ {
		if !(it.Mismatch(k) <= num.Rounding[F]()*it.Terms[k] || it.Unit[k] == 0 && k < it.FirstSoft) {
			return false
		}
	}
	return num.Finite(it.Energy)
}

// RowsAtRounding reports whether rounding explains the violation of every row.
func RowsAtRounding[F num.Float](it *iterate.Iterate[F]) bool {
	for k := it.N; k < it.Limited; k++ {
		if num.Abs(it.Excess(k, it.Point[k])) > num.Rounding[F]()*it.Terms[k] {
			return false
		}
	}
	return true
}

// Noisy reports whether Newton's step is so slight that its failure to find a better point can be put down to noise in
// the problem's own arithmetic, such as a cancellation that no derivative shows.
func Noisy[F num.Float](it *iterate.Iterate[F], step []F) bool {
	scale := it.Tolerance * (num.Abs(it.Cost) + it.CostScale)
	if it.Restoring() { // a violation that the step would remove is no minimum
		scale = num.Sqrt(it.Tolerance) * it.Cost
	}
	return it.RelativeLength(step) <= num.Sqrt(it.Tolerance) && num.Abs(it.Gain(step)) <= scale
}
