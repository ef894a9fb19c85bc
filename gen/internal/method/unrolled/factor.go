package unrolled

import (
	"fmt"
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

// PivotFloor is the share of its natural size that the pivot of an unknown is given if it has none of its own. It is about the
// root of epsilon, which balances the error of replacing it against that of dividing by it.
func (w *Writer) PivotFloor() float64 { return w.Frame.ByPrecision(0x1p-25, 0x1p-12) }

// rowPivotShare is the share of its terms below which the pivot of a row may be rounding error. It is far below PivotFloor,
// since a replaced pivot makes those terms large.
func (w *Writer) rowPivotShare() float64 { return w.Frame.ByPrecision(0x1p-36, 0x1p-16) }

// Guard is what a factorisation does about a pivot that has not the usual sign, positive for an unknown and negative for a
// row, or that is small. Each function may be nil.
type Guard struct {
	Faint     float64                       // the pivot of an unknown is replaced if it is below this share of its replacement
	Replaced  func(j int, pivot code.Value) // it has been replaced by this one
	Dependent func()                        // the pivot of a row is lost in rounding; by default it is replaced
	Reversed  func(k int)                   // a pivot has the other sign
}

// Factor writes LDL' of [H J'; J 0], in which the slots take part for which the condition present holds, or all if it is nil.
func (p *Point) Factor(h []lower.Entry, present []code.Value, guard Guard) linalg.Factors {
	g, f := p.G, p.F
	if present == nil {
		present = slices.Repeat([]code.Value{g.Bool(true)}, len(p.Slots))
	}
	matrix := p.Matrix(h, p.Jacobian)
	summed, guarded := make([]code.Value, len(p.Slots)), make([]bool, len(p.Slots))
	for k := range summed {
		summed[k] = g.Abs(matrix.At(g, k, k))
	}
	factors := linalg.FactorWith(g, matrix, p.order, func(k int, d code.Value) code.Value {
		if guarded[k] = !p.isClear(k, d, summed[k]); guarded[k] {
			return p.Frame.Variable(fmt.Sprint("inv", k), code.Float)
		}
		return g.Select(present[k], g.Div(p.One, d), p.Zero)
	}, func(k int, term code.Value) { summed[k] = g.Add(summed[k], g.Abs(term)) })

	f.Comment("Factor [H J'; J 0] = LDL', %d×%d.", len(factors), len(factors))
	for at, c := range factors {
		k := c.Index
		if k >= p.N {
			factors[at].Present = present[k]
		}
		switch {
		case !guarded[k]:
			f.Let(c.Inverse, "inv%d", k)
		case present[k].IsConst(1):
			f.Define(c.Inverse, p.guardedInverse(c, summed[k], guard), "")
		default:
			f.Define(c.Inverse, p.Zero, "")
			f.If(present[k], func() { f.Set(c.Inverse, p.guardedInverse(c, summed[k], guard), "") })
		}
		for _, l := range c.Below {
			f.Let(l.Value, "l%d_%d", l.Row, k)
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
func (p *Point) guardedInverse(c linalg.Column, summed code.Value, guard Guard) code.Value {
	g, f, k := p.G, p.F, c.Index
	d := f.Declare(fmt.Sprint("d", k), c.Pivot, p.Slots[k].Name)
	var scaled, least code.Value
	var small func()
	if k < p.N {
		square, natural := g.Mul(p.Size[k], p.Size[k]), p.Scale(p.PivotFloor(), p.Weight[k])
		scaled, least = g.Mul(d, square), p.Scale(guard.Faint, natural)
		small = func() {
			f.Set(d, g.Div(natural, square), "too small to divide by")
			if f.Commit(); guard.Replaced != nil {
				guard.Replaced(k, d)
			}
		}
	} else if scaled, least, small = g.Neg(d), p.Scale(p.rowPivotShare(), summed), guard.Dependent; small == nil {
		small = func() { f.Set(d, g.Select(g.Less(p.Zero, summed), p.Scale(-p.PivotFloor(), summed), g.Neg(p.One)), "") }
	}
	switch unusual := g.AtMost(scaled, least); {
	case c.Pivot.IsConst(0):
		small()
	case guard.Reversed == nil:
		f.If(g.AtMost(g.Abs(scaled), least), small)
	default:
		f.If(unusual, func() { f.IfElse(g.Less(scaled, g.Neg(least)), func() { guard.Reversed(k) }, small) })
	}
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

// NewtonStep writes the step of a problem whose only limits are equalities on rows. It replaces only pivots that are next
// to nothing, so that the step is Newton's also where the problem is ill-conditioned.
func (p *Point) NewtonStep() []code.Value {
	p.Work()
	factors := p.Factor(p.H, nil, Guard{Faint: p.Frame.ByPrecision(0x1p-16, 0x1p-6)})
	p.F.Comment("Newton's step: dx for the unknowns and dy for the multipliers.")
	var right []code.Value
	for _, r := range p.Residual {
		right = append(right, p.G.Neg(r))
	}
	return p.Solve(p.F, factors, append(right, p.Gaps()...), "d")
}
