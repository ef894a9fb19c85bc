package paper

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/method/unrolled"
)

// newton writes the paper's baseline: Newton's method on the optimality conditions, with no safeguard.
func newton(w *unrolled.Writer) *code.Func {
	f := begin(w, "is the Lagrange-Newton method, from w.point and w.dual.")
	x, y := w.DeclareUnknowns(f, "x", w.Unknowns(w.Frame.Point)), w.DeclareMultipliers(f, "y", w.Rows(w.Frame.Dual))
	f.Loop(func() {
		p := w.Evaluate(f, x, y)
		p.Measure(w.Sizes(f, x))
		var step []code.Value
		if !w.Options.StopFeasible {
			step = p.NewtonStep()
		}
		stop(p, w.G.Bool(true), false, func() []code.Value { return step })
		if step == nil {
			step = p.NewtonStep()
		}
		f.Comment("Take the step.")
		for k, local := range slices.Concat(x, y) {
			f.Set(local, w.G.Add(local, step[k]), "")
		}
		w.CountStep(f)
	})
	return f
}
