package reference

import (
	"math"
	"testing"

	"github.com/quadgen/quadgen/runtime"
)

func TestMinimaAtAndBesideSingularities(t *testing.T) {
	radius := func(x []Number) Number { return x[0].Square().Add(x[1].Square()).Sqrt() }
	for name, c := range map[string]struct {
		start []float64
		cost  func(x []Number) Number
		least float64 // NaN where no point may be called solved
	}{
		"origin of polar coordinates": {[]float64{1, 2}, func(x []Number) Number {
			return x[0].Square().Add(x[1].Square()).Mul(Const(1).Add(radius(x)))
		}, 0},
		"far below the unknown's size": {[]float64{1}, func(x []Number) Number { return x[0].Log().Add(Const(40)).Square() }, 0},
		"where a slope would seem to have no end": {[]float64{1}, func(x []Number) Number {
			return x[0].Scale(1e-18).Sub(x[0].Log())
		}, 1 - math.Log(1e18)},
		"fit that runs off toward a straight line": {[]float64{1, 1}, func(x []Number) (sum Number) {
			for i, y := range []float64{1.1, 1.9, 3.2, 4.1, 5.3} {
				at := Const(float64(i + 1))
				sum = sum.Add(x[0].Mul(at).Div(x[1].Add(at)).Sub(Const(y)).Square())
			}
			return sum
		}, math.NaN()},
	} {
		var s Solver
		p := &Problem{Start: c.start, Cost: c.cost}
		status := s.Solve(p)
		if (status == runtime.Solved) == math.IsNaN(c.least) || math.Abs(s.Cost(p)-c.least) > 1e-9 {
			t.Errorf("%s: %v at %v, with the cost %v", name, status, s.Vars, s.Cost(p))
		}
	}
}
