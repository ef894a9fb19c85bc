package reference

import (
	"math"
	"testing"

	"github.com/quadgen/quadgen/runtime"
)

func TestDerivativesOfChoices(t *testing.T) {
	grid, values := []float64{-1, 0, 0.5, 2}, []float64{3, -2, 7}
	for name, f := range map[string]func(a, b Number) Number{
		"min": Number.Min, "max": Number.Max,
		"log1p":   func(a, b Number) Number { return a.Mul(b).Log1p() },
		"sign":    func(a, b Number) Number { return a.Sub(b).Sign().Mul(b) },
		"untaken": func(a, b Number) Number { return If(a.Less(Const(0)), a.Neg().Sqrt().Mul(b), a.Mul(b)) },
		"NaN":     func(a, b Number) Number { return If(a.Equal(b), a.Scale(math.NaN()), a.Div(b)) },
		"table":   func(a, b Number) Number { return a.Piece(grid).Entry(values).Mul(a).Mul(b) },
	} {
		checkByDifferences(t, name, func(x []Number) Number { return f(x[0].Mul(x[1]), x[1].Exp()) }, []float64{0.7, 0.6})
	}
	if least := Const(math.NaN()).Min(Const(1)).value; !math.IsNaN(least) {
		t.Errorf("the least of NaN and 1 is %v", least)
	}
}

func TestInfiniteLimits(t *testing.T) {
	inf := Const(math.Inf(1))
	for i, c := range []struct {
		limit func(x Number) Constraint
		want  runtime.Status
		x     float64
	}{
		{func(x Number) Constraint { return AtMost(x, inf) }, runtime.Solved, 2},
		{func(x Number) Constraint { return AtLeast(inf, x.Square()) }, runtime.Solved, 2},
		{func(x Number) Constraint { return Between(inf.Neg(), x, Const(1)) }, runtime.Solved, 1},
		{func(x Number) Constraint { return AtLeast(x, inf) }, runtime.Infeasible, 0},
		{func(x Number) Constraint { return Equal(x, inf) }, runtime.InvalidInput, 0},
		{func(x Number) Constraint { return AtMost(x, inf.Sub(inf)) }, runtime.InvalidInput, 0},
	} {
		var s Solver
		status := s.Solve(&Problem{
			Start:       []float64{0},
			Cost:        func(x []Number) Number { return x[0].Sub(Const(2)).Square() },
			Constraints: func(x []Number) []Constraint { return []Constraint{c.limit(x[0])} },
		})
		if status != c.want || status == runtime.Solved && math.Abs(s.Vars[0]-c.x) > 1e-9 {
			t.Errorf("case %d: got %v at %v, want %v at %v", i, status, s.Vars, c.want, c.x)
		}
	}
}
