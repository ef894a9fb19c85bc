package method

import (
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

// system is the plan for factoring [H J'; J 0].
type system struct {
	order    []int // of the slots; an unknown that is always fixed is left out
	work     int
	rowsLate bool // every row comes after its unknowns, so that a tiny pivot of a row means that it is dependent
	convex   bool // the problem is a convex quadratic programme, whatever its parameters
}

// planSystem chooses the order of elimination, and reports whether one is within the budget. Rows wait for their
// unknowns, which gives exact pivots, unless that is far more work, as it is with many rows in few unknowns.
func (b *builder) planSystem() bool {
	const patience, smallWork = 3, 200
	b.Solver.Hessian = b.Solver.Derived.Hessian(b.Functions, b.one)
	pattern := b.matrix(b.Solver.Hessian, b.Jacobian)
	var indexes []int
	for k, slot := range b.Slots {
		if k >= b.N || !slot.Fixed() {
			indexes = append(indexes, k)
		}
	}
	free, ok := linalg.MinimumDegree(pattern, indexes, len(b.Slots), lower.MaxOperations/2)
	if !ok {
		return false
	}
	b.system = system{order: free.Order, work: free.Work}
	if late, ok := linalg.MinimumDegree(pattern, indexes, b.N, patience*free.Work+smallWork); ok {
		b.system = system{order: late.Order, work: late.Work, rowsLate: true}
	}
	if b.constantSystem() {
		_, b.system.convex, _ = lower.Definiteness(b.N, b.CostHessian)
	}
	return true
}

// matrix is [H J'; J 0].
func (b *builder) matrix(hessian, jacobian []lower.Entry) linalg.Symmetric {
	a := linalg.NewSymmetric(len(b.Slots))
	for _, e := range hessian {
		a.Set(e.Row, e.Column, e.Value)
	}
	for _, e := range jacobian {
		a.Set(b.N+e.Row, e.Column, e.Value)
	}
	return a
}

// writeColumn works out one column of LDL' under its usual names.
func writeColumn(f *code.Func, c linalg.Column) {
	f.Let(c.Pivot, "d%d", c.Index)
	f.Let(c.Inverse, "inv%d", c.Index)
	for _, l := range c.Below {
		f.Let(l.Value, "l%d_%d", l.Row, c.Index)
	}
}

// writeSolve solves with the factors, and labels the result.
func (b *builder) writeSolve(f *code.Func, factors linalg.Factors, right []*expr.Node) []*expr.Node {
	forward := factors.Forward(b.g, right)
	for _, c := range factors {
		if len(c.Below) > 0 {
			f.Let(forward[c.Index], "v%d", c.Index)
		}
	}
	solution := factors.Backward(b.g, factors.Scale(b.g, forward))
	for at := len(factors) - 1; at >= 0; at-- {
		if k := factors[at].Index; k < b.N {
			f.Let(solution[k], "dx%d", k)
		} else {
			f.Let(solution[k], "dy%d", k-b.N)
		}
	}
	return solution
}

// limit is the limit of slot k on the side given by a sign.
func (b *builder) limit(k int, side *expr.Node) *expr.Node {
	switch slot := b.Slots[k]; {
	case !slot.HasLower():
		return slot.Upper
	case !slot.HasUpper():
		return slot.Lower
	default:
		return b.g.Select(b.g.Less(side, b.zero), slot.Lower, slot.Upper)
	}
}

// clip is x, moved inside the bounds of unknown j.
func (b *builder) clip(j int, x *expr.Node) *expr.Node {
	g, slot := b.g, b.Slots[j]
	if slot.HasLower() {
		x = g.Select(g.Less(x, slot.Lower), slot.Lower, x)
	}
	return g.Select(g.Less(slot.Upper, x), slot.Upper, x)
}
