package unrolled

import (
	"fmt"
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
)

// pivotFloor is the share of its natural size that the pivot of an unknown is given if it has none of its own. It is about the
// root of epsilon, which balances the error of replacing it against that of dividing by it.
func (w *Writer) pivotFloor() float64 { return w.Frame.ByPrecision(0x1p-25, 0x1p-12) }

// rowPivotShare is the share of its terms below which the pivot of a row may be rounding error. It is far below pivotFloor,
// since a replaced pivot makes those terms large.
func (w *Writer) rowPivotShare() float64 { return w.Frame.ByPrecision(0x1p-36, 0x1p-16) }

// factor writes LDL' of [H J'; J 0]. It replaces only pivots that are next to nothing, so that a step is Newton's also where the
// problem is ill-conditioned.
func (p *Point) factor() linalg.Factors {
	g, f, matrix := p.G, p.F, p.Matrix(p.H, p.Jacobian)
	summed, guarded := make([]code.Value, len(p.Slots)), make([]bool, len(p.Slots))
	for k := range summed {
		summed[k] = g.Abs(matrix.At(g, k, k))
	}
	factors := linalg.FactorWith(g, matrix, p.order, func(k int, d code.Value) code.Value {
		if guarded[k] = !p.isClear(k, d, summed[k]); guarded[k] {
			return p.Frame.Variable(fmt.Sprint("inv", k), code.Float)
		}
		return g.Div(p.One, d)
	}, func(k int, term code.Value) { summed[k] = g.Add(summed[k], g.Abs(term)) })

	f.Comment("Factor [H J'; J 0] = LDL', %d×%d.", len(factors), len(factors))
	for _, c := range factors {
		if guarded[c.Index] {
			f.Define(c.Inverse, p.guardedInverse(c, summed[c.Index]), "")
		} else {
			f.Let(c.Inverse, "inv%d", c.Index)
		}
		for _, l := range c.Below {
			f.Let(l.Value, "l%d_%d", l.Row, c.Index)
		}
	}
	return factors
}

// isClear reports whether a pivot is a constant of the usual sign that is not the remains of a cancellation.
func (p *Point) isClear(k int, pivot, summed code.Value) bool {
	const share = 1e-3 // far above rounding, in either precision
	if pivot.Op != expr.Const || summed.Op != expr.Const {
		return false
	}
	return (pivot.Value > 0) == (k < p.N) && math.Abs(pivot.Value) > share*summed.Value
}

// guardedInverse is the reciprocal of a column's pivot. One of the usual sign and size costs a single comparison.
func (p *Point) guardedInverse(c linalg.Column, summed code.Value) code.Value {
	g, f, k := p.G, p.F, c.Index
	d := f.Declare(fmt.Sprint("d", k), c.Pivot, p.Slots[k].Name)
	scaled, least := d, p.Scale(p.rowPivotShare(), summed)
	replacement := g.Select(g.Less(p.Zero, summed), p.Scale(-p.pivotFloor(), summed), g.Neg(p.One))
	if k < p.N {
		faint := p.Frame.ByPrecision(0x1p-16, 0x1p-6) // of its replacement: dividing by less would swamp the later entries
		square, natural := g.Mul(p.Size[k], p.Size[k]), p.Scale(p.pivotFloor(), p.Weight[k])
		scaled, least, replacement = g.Mul(d, square), p.Scale(faint, natural), g.Div(natural, square)
	}
	f.If(g.Any(g.Bool(c.Pivot.IsConst(0)), g.AtMost(g.Abs(scaled), least)), func() {
		f.Set(d, replacement, "too small to divide by")
		f.Commit()
	})
	return g.Div(p.One, d)
}

// WriteColumn works out one column of LDL' under its usual names.
func WriteColumn(f *code.Func, c linalg.Column) {
	f.Let(c.Pivot, "d%d", c.Index)
	f.Let(c.Inverse, "inv%d", c.Index)
	for _, l := range c.Below {
		f.Let(l.Value, "l%d_%d", l.Row, c.Index)
	}
}

// Solve solves with the factors. The result is named by the letter, followed by x for an unknown and y for a multiplier.
func (w *Writer) Solve(f *code.Func, factors linalg.Factors, right []code.Value, letter string) []code.Value {
	forward := factors.Forward(w.G, right)
	for _, c := range factors {
		if len(c.Below) > 0 {
			f.Let(forward[c.Index], "%sv%d", letter, c.Index)
		}
	}
	solution := factors.Backward(w.G, factors.Scale(w.G, forward))
	for _, c := range slices.Backward(factors) {
		if c.Index < w.N {
			f.Let(solution[c.Index], "%sx%d", letter, c.Index)
		} else {
			f.Let(solution[c.Index], "%sy%d", letter, c.Index-w.N)
		}
	}
	return solution
}

// NewtonStep writes the step of a problem whose only limits are equalities on rows.
func (p *Point) NewtonStep() []code.Value {
	p.Work()
	factors := p.factor()
	p.F.Comment("Newton's step: dx for the unknowns and dy for the multipliers.")
	var right []code.Value
	for _, r := range p.Residual {
		right = append(right, p.G.Neg(r))
	}
	return p.Solve(p.F, factors, append(right, p.Gaps()...), "d")
}
