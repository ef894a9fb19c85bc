// Package paper writes the two methods of Nguyen, Lazar and Butler: their interpolated iteration, and the Lagrange-Newton
// method that they compare it with. Both take equalities only, and have no safeguards.
package paper

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/method/unrolled"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// Write writes the loop of the spec's method. It takes a tolerance and a budget, and returns a Status.
func Write(w *unrolled.Writer) (f *code.Func, err error) {
	if err := checkCost(w.Derived); err != nil {
		return nil, err
	}
	isNewton := w.Options.Method == spec.Newton
	switch {
	case (isNewton || !w.Options.StopFeasible) && !w.Plan(lower.MaxOperations/2):
	case isNewton:
		f = newton(w)
	default:
		f = interpolated(w)
	}
	if f == nil {
		return nil, lower.TooLarge(w.Problem)
	}
	return f, nil
}

func begin(w *unrolled.Writer, doc string) *code.Func {
	f := w.Frame.Method("iterate", doc)
	f.Take(w.Tolerance)
	f.Take(w.Frame.Budget)
	f.Returns(frame.Status)
	f.Let(w.G.Mul(w.Tolerance, w.Tolerance), "toleranceSquared") // ahead of the loop, if that needs it
	return f
}

// stop writes the ends of a method, which goes on only where the condition regular holds. The point is kept only if it is
// finite. Multipliers that no step needs are late: they are worked out on the way out.
func stop(p *unrolled.Point, regular code.Value, late bool, newtonStep func() []code.Value) {
	g, f, fr := p.G, p.F, p.Frame
	end := func(condition code.Value, status string) { f.If(condition, func() { f.Return(fr.Ending(status)) }) }
	f.Comment("Keep this point if it is finite.")
	end(g.Not(defined(p, late)), "Stalled")
	unrolled.Store(f, p.Unknowns(fr.Point), p.X)
	if !late {
		unrolled.Store(f, p.Rows(fr.Dual), p.Y)
	}
	feasible := g.Bool(false)
	if p.Options.StopFeasible {
		feasible = f.Label(g.AtMost(linalg.Dot(g, p.Gaps(), p.Gaps()), g.Mul(p.Tolerance, p.Tolerance)), "feasible")
	} else {
		f.If(p.Balanced(p.Tolerance), func() {
			p.IfNear(newtonStep(), func(x, y []code.Value) {
				unrolled.Store(f, p.Unknowns(fr.Point), x)
				unrolled.Store(f, p.Rows(fr.Dual), y)
				f.Return(fr.Ending("Solved"))
			})
		})
	}
	f.If(g.Any(feasible, p.Spent(), g.Not(regular)), func() {
		if late {
			end(g.Not(g.Finite(linalg.Total(g, p.Y))), "Stalled")
			unrolled.Store(f, p.Rows(fr.Dual), p.Y)
		}
		end(feasible, "Feasible")
		end(g.All(g.Not(regular), g.Not(p.Spent())), "Stalled")
		f.Return(fr.Ending("IterationLimit"))
	})
}

// defined is the condition that all is finite that the stop rule reads, and that is kept.
func defined(p *unrolled.Point, late bool) code.Value {
	if !p.Options.StopFeasible {
		return p.Defined()
	}
	covered := map[code.Value]bool{} // an unknown in a polynomial is finite if that is
	for _, n := range expr.Order(p.Values...) {
		covered[n] = p.RowDegree <= 2
	}
	values := append(slices.DeleteFunc(slices.Clone(p.X), func(x code.Value) bool { return covered[x] }), p.Values...)
	if !late {
		values = append(values, p.Y...)
	}
	return p.G.Finite(linalg.Total(p.G, values))
}
