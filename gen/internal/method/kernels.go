package method

import (
	"fmt"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

// evaluateKernel writes Kernels.Evaluate.
func (b *builder) evaluateKernel() *code.Func {
	f := &code.Func{Name: "Evaluate", Parameters: []code.Parameter{{Name: "weight", Type: b.Float}}, Result: b.Float,
		Doc: "gives the cost at w.point, and stores the rows and all derivatives. It implements runtime.Kernels."}
	point, dual := b.slots("w.point"), b.slots("w.dual")
	x := make([]*expr.Node, b.N)
	for j := range x {
		x[j] = b.declare(f, point[j], b.Slots[j].Name, "x%d", j)
	}
	at := b.At(x, dual[b.N:])
	f.Comment("Rows.")
	for i, value := range at.Values {
		f.Set(point[b.N+i], value, b.Slots[b.N+i].Name)
	}
	f.Comment("Gradient of the cost.")
	for j, value := range at.Gradient {
		f.Set(b.g.Input("w.gradient", j), value, "by "+b.Slots[j].Name)
	}
	f.Comment("Jacobian, %d×%d with %d nonzeros.", b.M, b.N, len(at.Jacobian))
	for i, e := range at.Jacobian {
		f.Set(b.g.Input("w.jacobian", i), e.Value, b.Slots[b.N+e.Row].Name+" by "+b.Slots[e.Column].Name)
	}
	f.Comment("Hessian of the Lagrangian, with %d nonzeros in its lower triangle.", len(b.Solver.Hessian))
	for i, e := range b.Solver.Derived.Hessian(at, b.text("weight")) {
		f.Set(b.g.Input("w.hessian", i), e.Value, "by "+b.Slots[e.Row].Name+" and "+b.Slots[e.Column].Name)
	}
	f.Comment("Nearness to singularities, the size of terms that are flat at their minimum, and the pace of angles.")
	storeNonzeros := func(array string, values []*expr.Node) {
		for j, value := range values {
			if !value.IsConst(0) {
				f.Set(b.g.Input(array, j), value, "")
			}
		}
	}
	storeNonzeros("w.closeness", at.Closeness)
	storeNonzeros("w.flatness", at.Flatness)
	storeNonzeros("w.pace", at.Pace)
	f.Comment("Cost.")
	f.Return(at.Objective)
	return f
}

// stored replaces the entries of a matrix by their places in an array, but for constants if they are to be folded.
func (b *builder) stored(array string, entries []lower.Entry, fold bool) []lower.Entry {
	places := make([]lower.Entry, len(entries))
	for i, e := range entries {
		if places[i] = e; !fold || e.Value.Op != expr.Const {
			places[i].Value = b.g.Input(array, i)
		}
	}
	return places
}

// factorKernels writes Kernels.Factor and Kernels.Solve.
func (b *builder) factorKernels() (factor, solve *code.Func) {
	g := b.g
	factor = &code.Func{Name: "Factor", Result: "int", Doc: fmt.Sprintf(
		"is the signed Cholesky factorisation LDL' of [H J'; J 0] with shifted diagonal, %d×%d. It counts the negative "+
			"pivots. An infinite shift makes a pivot's inverse 0, which leaves the slot out. It implements runtime.Kernels.",
		len(b.system.order), len(b.system.order))}
	a := b.matrix(b.stored("w.hessian", b.Solver.Hessian, false), b.stored("w.jacobian", b.Jacobian, true))
	shift, least := b.slots("w.shift"), b.slots("w.least")
	for k := range b.Slots {
		a.Set(k, k, g.Add(a.At(g, k, k), b.withSignOf(k, shift[k])))
	}
	factors := linalg.Factor(g, a, b.system.order, func(k int, pivot *expr.Node) *expr.Node {
		tiny := g.Less(g.Abs(pivot), least[k])
		if k < b.N {
			tiny = g.All(g.AtMost(pivot, b.scale(b.realPivot(), least[k])), g.Less(g.Neg(least[k]), pivot))
		}
		return g.Div(b.one, g.Select(tiny, b.withSignOf(k, least[k]), pivot))
	})
	factor.Do("w.negative = 0")
	for at, c := range factors {
		if len(factors) <= maxParagraphs {
			factor.Comment("Eliminate %s.", b.Slots[c.Index].Name)
		}
		writeColumn(factor, c)
		factor.If(g.Less(c.Inverse, b.zero), func() { factor.Do("w.negative++") })
		factors[at].Inverse = g.Input("w.inverse", c.Index)
		factor.Set(factors[at].Inverse, c.Inverse, "")
		for i, l := range c.Below {
			c.Below[i].Value = g.Input("w.factor", b.Factors)
			factor.Set(c.Below[i].Value, l.Value, "")
			b.Factors++
		}
	}
	factor.Jump("return w.negative")

	solve = &code.Func{Name: "Solve",
		Doc: "replaces w.step by the solution of the factored system. It implements runtime.Kernels."}
	step := b.slots("w.step")
	for k, value := range b.writeSolve(solve, factors, step) {
		solve.Set(step[k], value, b.Slots[k].Name)
	}
	return factor, solve
}

// maxParagraphs is the most pivots that get a paragraph each. Long functions are cut at paragraphs.
const maxParagraphs = 12

// withSignOf gives value the sign that the pivot of slot k usually has: negative for a row.
func (b *builder) withSignOf(k int, value *expr.Node) *expr.Node {
	if k >= b.N {
		return b.g.Neg(value)
	}
	return value
}
