package method

import (
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/method/unrolled"
	"github.com/quadgen/quadgen/runtime"
)

// writeKernels writes what the runtime calls, and reports whether that is within the budget.
func writeKernels(w *unrolled.Writer) bool {
	hessian := w.Hessian(w.Functions, w.One)
	w.Frame.Shape(frame.Pattern{Unknowns: w.N, Rows: w.M, Jacobian: places(w.Jacobian), Hessian: places(hessian),
		Quadratic: w.Quadratic(), OneQuadric: w.OneQuadric(), InCost: w.InCost})
	writeEvaluate(w)
	return writeFactors(w, hessian)
}

func places(entries []lower.Entry) (pattern []frame.Entry) {
	for _, e := range entries {
		pattern = append(pattern, frame.Entry{Row: e.Row, Column: e.Column})
	}
	return pattern
}

func writeEvaluate(w *unrolled.Writer) {
	fr := w.Frame
	f := fr.Method("Evaluate", "gives the cost at w.point, and stores the rows and all derivatives. It implements runtime.Kernels.")
	weight := f.Param("weight", code.Float)
	f.Returns(code.Float)
	at := w.At(w.Unknowns(fr.Point), w.Rows(fr.Dual))
	f.Comment("Rows.")
	for i, value := range at.Values {
		f.Set(fr.Entry(fr.Point, w.N+i), value, w.Slots[w.N+i].Name)
	}
	f.Comment("Gradient of the cost.")
	for j, value := range at.Gradient {
		f.Set(fr.Entry(fr.Gradient, j), value, "by "+w.Slots[j].Name)
	}
	f.Comment("Jacobian, %d×%d with %d nonzeros.", w.M, w.N, len(at.Jacobian))
	for i, e := range at.Jacobian {
		f.Set(fr.Entry(fr.Slopes, i), e.Value, w.Slots[w.N+e.Row].Name+" by "+w.Slots[e.Column].Name)
	}
	f.Comment("Hessian of the Lagrangian.")
	for i, e := range w.Hessian(at, weight) {
		f.Set(fr.Entry(fr.Curvature, i), e.Value, "by "+w.Slots[e.Row].Name+" and "+w.Slots[e.Column].Name)
	}
	f.Comment("Nearness to singularities, the size of terms that are flat at their minimum, and the pace of angles.")
	closeness, flatness := fr.Keep("closeness", fr.TypeOf(fr.Pace), ""), fr.Keep("flatness", fr.TypeOf(fr.Pace), "")
	fr.Show("Closeness", closeness)
	fr.Show("Flatness", flatness)
	for i, values := range [][]code.Value{at.Closeness, at.Flatness, at.Pace} {
		for j, value := range values {
			if !value.IsConst(0) {
				f.Set(fr.Entry([]code.Value{closeness, flatness, fr.Pace}[i], j), value, "")
			}
		}
	}
	f.Comment("Cost.")
	f.Return(at.Objective)
}

// writeFactors writes Kernels.Factor and Kernels.Solve.
func writeFactors(w *unrolled.Writer, hessian []lower.Entry) bool {
	fr, g := w.Frame, w.G
	stored := func(array code.Value, entries []lower.Entry) (places []lower.Entry) {
		for i, e := range entries {
			places = append(places, lower.Entry{Row: e.Row, Column: e.Column, Value: fr.Entry(array, i)})
		}
		return places
	}
	a := w.Matrix(stored(fr.Curvature, hessian), stored(fr.Slopes, w.Jacobian))
	var indexes []int
	for k, slot := range w.Slots {
		if k >= w.N || !slot.Fixed() {
			indexes = append(indexes, k)
		}
	}
	ordering, ok := linalg.MinimumDegree(a, indexes, len(w.Slots), lower.MaxOperations/2)
	if late, ok := linalg.MinimumDegree(a, indexes, w.N, 3*ordering.Work+200); ok {
		ordering = late
	}
	signed := func(k int, v code.Value) code.Value { return g.Select(g.Bool(k < w.N), v, g.Neg(v)) }
	for k := range w.Slots {
		a.Set(k, k, g.Add(a.At(g, k, k), signed(k, fr.Entry(fr.Shift, k))))
	}
	real := fr.ByPrecision(runtime.RealPivot[float64](), float64(runtime.RealPivot[float32]()))
	factors := linalg.Factor(g, a, ordering.Order, func(k int, pivot code.Value) code.Value {
		least := fr.Entry(fr.Least, k)
		tiny := g.Less(g.Abs(pivot), least)
		if k < w.N {
			tiny = g.All(g.AtMost(pivot, w.Scale(real, least)), g.Less(g.Neg(least), pivot))
		}
		return g.Div(w.One, g.Select(tiny, signed(k, least), pivot))
	})
	count := 0
	for _, c := range factors {
		count += len(c.Below) + 1
	}
	kept := fr.Entries(fr.Keep("factor", code.Array(code.Float, count), "the reciprocals of D, and the nonzeros of L"))
	f := fr.Method("Factor", "is LDL' of [H J'; J 0] with shifted diagonal. It implements runtime.Kernels.")
	f.Returns(code.Int)
	negative := f.Var("negative", code.Int)
	for at, c := range factors {
		unrolled.WriteColumn(f, c)
		f.If(g.Less(c.Inverse, w.Zero), func() { f.Set(negative, g.Add(negative, w.One), "") })
		f.Set(kept[0], c.Inverse, "")
		factors[at].Inverse, kept = kept[0], kept[1:]
		for i, l := range c.Below {
			f.Set(kept[0], l.Value, "")
			c.Below[i].Value, kept = kept[0], kept[1:]
		}
	}
	f.Return(negative)
	f = fr.Method("Solve", "replaces w.step by the solution of the factored system. It implements runtime.Kernels.")
	unrolled.Store(f, fr.Entries(fr.Step), w.Solve(f, factors, fr.Entries(fr.Step), "d"))
	return ok
}
