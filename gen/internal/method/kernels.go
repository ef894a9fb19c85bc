package method

import (
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/method/unrolled"
)

// writeKernels writes what the runtime calls.
func writeKernels(w *unrolled.Writer) {
	hessian := w.Hessian(w.Functions, w.One)
	w.Frame.Shape(frame.Pattern{Unknowns: w.N, Rows: w.M, Jacobian: places(w.Jacobian), Hessian: places(hessian),
		Quadratic: w.Quadratic(), OneQuadric: w.OneQuadric(), LinearRows: w.LinearRows(), Convex: w.Convex})
	writeEvaluate(w)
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
	f.Comment("The pace of angles.")
	for j, value := range at.Pace {
		if !value.IsConst(0) {
			f.Set(fr.Entry(fr.Pace, j), value, "")
		}
	}
	f.Comment("Cost.")
	f.Return(at.Objective)
}
