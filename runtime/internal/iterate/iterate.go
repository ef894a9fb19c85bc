// Package iterate holds the current point of a run: it evaluates the problem there, and measures what it finds. It
// chooses no step and gives no verdict.
package iterate

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// Vectors is the number of vectors, each with an entry for every slot, that an Iterate takes from its arena.
const Vectors = 9

// Iterate is a problem at its Point and Dual, under one of two objectives: its own cost, or the violation of its rows.
// Both have the form
//
//	CostWeight·f(x) + Σ excess²/(2·Softness)
//
// over the slots from FirstSoft on, where excess is how far a row lies past its limits. The slots before are hard.
type Iterate[F num.Float] struct {
	model.Problem[F]
	N         int // the number of unknowns
	Limited   int // the number of slots that are not squares
	Tolerance F

	CostWeight F
	FirstSoft  int
	Softness   []F // how far a row yields to a multiplier of 1: 0 if it is hard, +Inf if it takes no part

	Cost  F    // of the objective
	Exact bool // Curvature holds that of the rows too

	// Set by Measure.
	Residual      []F // for an unknown: the Lagrangian's gradient, without the multipliers of bounds
	Terms         []F // the sum of the magnitudes in an unknown's residual, or in a row, which sets its rounding error
	Size          []F // against which a slot's value is judged
	Energy        F   // Σ Terms·|x|: the same for the cost
	Infeasibility F   // the largest violation of a row, over its size

	// Set by Rescale.
	Unit      []F // a natural change of a slot's value
	Force     []F // a natural size of a slot's multiplier
	stiffness []F // for an unknown: the curvature that the soft rows give it. For a row: its pivot, roughly
	CostScale F   // how much the objective changes when every unknown changes by its unit

	base, baseDual []F // see Mark
}

// Init views the problem, under its own cost.
func (it *Iterate[F]) Init(p *model.Problem[F], tolerance F, memory *num.Arena[F]) {
	slots := len(p.Point)
	it.Problem, it.N, it.Limited, it.Tolerance = *p, p.Unknowns, slots-p.Squares, tolerance
	it.Softness, it.Residual, it.Terms = memory.Take(slots), memory.Take(slots), memory.Take(slots)
	it.Size, it.Unit, it.Force = memory.Take(slots), memory.Take(slots), memory.Take(slots)
	it.stiffness, it.base, it.baseDual = memory.Take(slots), memory.Take(slots), memory.Take(slots)
	it.AimAtCost()
}

// AimAtCost makes the problem's own cost the objective.
func (it *Iterate[F]) AimAtCost() {
	it.CostWeight, it.FirstSoft = 1, it.Limited
	clear(it.Softness[:it.Limited])
	for i, weight := range it.Weight[:it.Squares] {
		if it.Softness[it.Limited+i] = 1 / (2 * weight); !num.Finite(it.Softness[it.Limited+i]) {
			it.Softness[it.Limited+i] = num.Inf[F]()
		}
	}
}

// AimAtRows makes half the squared violation the objective, with each row's measured against its scale.
func (it *Iterate[F]) AimAtRows(scale []F) {
	it.CostWeight, it.FirstSoft = 0, it.N
	for k := it.N; k < len(it.Point); k++ {
		if it.Softness[k] = num.Inf[F](); k < it.Limited {
			it.Softness[k] = scale[k] * scale[k]
		}
	}
}

// Restoring reports whether the objective is the violation.
func (it *Iterate[F]) Restoring() bool { return it.CostWeight == 0 }

// Costless reports whether the objective has no slope and no squares here, as in a system of equations.
func (it *Iterate[F]) Costless() bool {
	return it.FirstSoft == len(it.Point) && num.AllZero(it.Gradient)
}

// HasConstantCost reports whether the problem's own cost has neither squares, nor slope, nor curvature here.
func (it *Iterate[F]) HasConstantCost() bool {
	copy(it.Step, it.Dual)
	clear(it.Dual)
	it.Kernels.Evaluate(1)
	constant := it.Squares == 0 && num.AllZero(it.Gradient) && num.AllZero(it.Curvature)
	copy(it.Dual, it.Step)
	it.Evaluate()
	return constant
}

// ModelIsExact reports whether the problem is a quadratic program under its present objective.
func (it *Iterate[F]) ModelIsExact() bool { return it.LinearRows && (it.Quadratic || it.Restoring()) }

// IsConvex reports whether the problem is known to be convex under its present objective.
func (it *Iterate[F]) IsConvex() bool {
	return it.Convex || it.LinearRows && (it.Restoring() || len(it.Hessian) == 0 && it.Squares == 0)
}

// Evaluate works out the objective with all derivatives, and reports whether they are defined.
func (it *Iterate[F]) Evaluate() bool {
	it.Exact = true
	return it.addSoftRows(it.Kernels.Evaluate(it.CostWeight)) && it.derivativesAreFinite()
}

// Linearize is Evaluate without the curvature of the rows, as the method of Gauss and Newton has it.
func (it *Iterate[F]) Linearize() bool {
	var cost F
	if it.Extras != nil && !it.Restoring() {
		cost = it.Extras.Linearize()
	} else {
		copy(it.Step, it.Dual)
		clear(it.Dual)
		cost = it.Kernels.Evaluate(it.CostWeight)
		copy(it.Dual, it.Step)
	}
	it.Exact = false
	return it.addSoftRows(cost) && it.derivativesAreFinite()
}

// Values works out the objective and the rows alone, and may spoil the derivatives.
func (it *Iterate[F]) Values() bool {
	if it.Extras == nil {
		return it.addSoftRows(it.Kernels.Evaluate(it.CostWeight))
	}
	return it.addSoftRows(it.Extras.Values())
}

func (it *Iterate[F]) addSoftRows(f F) bool {
	var sum F
	for k := it.FirstSoft; k < len(it.Point); k++ {
		if num.Finite(it.Softness[k]) {
			e := it.Excess(k, it.Point[k])
			sum += e / it.Softness[k] * e
		}
	}
	it.Cost = it.CostWeight*f + sum/2
	return num.Finite(it.Cost) && num.AllFinite(it.Point)
}

func (it *Iterate[F]) derivativesAreFinite() bool {
	return num.AllFinite(it.Gradient) && num.AllFinite(it.Slopes) && num.AllFinite(it.Curvature)
}

// Pull is the multiplier that soft row k has by its value.
func (it *Iterate[F]) Pull(k int) F { return it.Excess(k, it.Point[k]) / it.Softness[k] }

// TrustSoftRows gives the soft rows the multipliers of their values. On the way they keep those of the last step's
// model, so that a fit starts as Gauss and Newton's method, and ends as Newton's.
func (it *Iterate[F]) TrustSoftRows() {
	for k := it.FirstSoft; k < len(it.Point); k++ {
		it.Dual[k] = it.Pull(k)
	}
}

// Mark remembers the point and its multipliers as the base, which trial points are measured from.
func (it *Iterate[F]) Mark() {
	copy(it.base, it.Point)
	copy(it.baseDual, it.Dual)
}

// Base gives the slots' values and multipliers at the latest Mark.
func (it *Iterate[F]) Base() (point, dual []F) { return it.base, it.baseDual }

// Return goes back to the base, and evaluates it.
func (it *Iterate[F]) Return() {
	copy(it.Point, it.base)
	copy(it.Dual, it.baseDual)
	it.Evaluate()
}

// Place puts the unknowns at base + share·step, within their bounds. What is left of a cancellation becomes 0.
func (it *Iterate[F]) Place(share F, step []F) {
	for j, from := range it.base[:it.N] {
		x := from + share*step[j]
		if num.Abs(x) <= num.Rounding[F]()*num.Abs(from) {
			x = 0
		}
		it.Point[j] = it.Clipped(j, x)
	}
}
