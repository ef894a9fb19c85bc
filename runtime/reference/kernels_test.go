package reference

import (
	"math"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/runtime"
)

// evaluated is the runtime's view of a problem, at its start.
func evaluated(t *testing.T, p *Problem) *runtime.Call[float64] {
	t.Helper()
	var s Solver
	if !s.prepare(p) {
		t.Fatal("the problem is not valid")
	}
	view := &s.kernels.problem
	view.Load()
	view.Kernels.Evaluate(1)
	return view
}

func TestLowering(t *testing.T) {
	inf := math.Inf(1)
	view := evaluated(t, &Problem{
		Start: []float64{1, 2, 3},
		Cost:  func(x []Number) Number { return x[0].Square() },
		Constraints: func(x []Number) []Constraint {
			return []Constraint{
				Equal(Sum(x[0].Square(), Const(-1), x[1].Square()).Scale(2), Const(0)),
				AtMost(Const(1).Sub(x[0].Scale(2)), Const(5)),
				Between(Const(-3), x[0], Const(4)),
				Equal(Const(7), x[2]),
				Between(x[0], x[1], x[2].Add(Const(1))),
				AtLeast(Const(1), Const(0)),
			}
		},
	})
	near(t, "lower", view.Lower, []float64{-2, -inf, 7, 2, 0, -inf, -1}, 0)
	near(t, "upper", view.Upper, []float64{4, inf, 7, 2, inf, 1, inf}, 0)
	near(t, "point", view.Point, []float64{1, 2, 3, 10, 1, -1, 0}, 0)
	near(t, "Jacobian", view.Slopes, []float64{4, 8, -1, 1, 1, -1}, 0)
	shape := view.Pattern
	if !shape.Quadratic || shape.OneQuadric ||
		!slices.Equal(shape.Hessian, []runtime.Entry{{}, {Row: 1, Column: 1}}) {
		t.Errorf("got the shape %+v", shape)
	}
	if !evaluated(t, machine(10)).Pattern.OneQuadric {
		t.Error("the machine has one quadric")
	}
}
