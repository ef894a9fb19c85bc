package precise

import (
	"math"
	"testing"
)

var samples = []float64{0, 1e-300, -3e-20, 0.3, -0.75, 1, -1, 2.5, -7, 40, 123456.789, math.Inf(1), math.Inf(-1), math.NaN()}

func sin(a Real) Real { s, _ := a.SinCos(); return s }
func cos(a Real) Real { _, c := a.SinCos(); return c }

func agrees(got Real, want float64) bool {
	v := got.Float()
	return v == want || math.IsNaN(v) && math.IsNaN(want) || math.Abs(v-want) <= 1e-10*math.Abs(want)
}

func TestFunctionsAgreeWithFloat64(t *testing.T) {
	for name, f := range map[string]struct {
		precise func(Real) Real
		plain   func(float64) float64
	}{
		"exp": {Real.Exp, math.Exp}, "log": {Real.Log, math.Log}, "log1p": {Real.Log1p, math.Log1p},
		"sqrt": {Real.Sqrt, math.Sqrt}, "sin": {sin, math.Sin}, "cos": {cos, math.Cos}, "abs": {Real.Abs, math.Abs},
		"sinh": {Real.Sinh, math.Sinh}, "cosh": {Real.Cosh, math.Cosh}, "tanh": {Real.Tanh, math.Tanh},
	} {
		for _, a := range samples {
			if got := f.precise(Of(a)); !agrees(got, f.plain(a)) {
				t.Errorf("%s(%g) = %g, want %g", name, a, got.Float(), f.plain(a))
			}
		}
	}
}

func TestOperationsAgreeWithFloat64(t *testing.T) {
	for _, a := range samples {
		for _, b := range samples {
			x, y := Of(a), Of(b)
			var sum Sum
			var spare Spare
			sum.Add(x, One, &spare)
			sum.Add(y, Of(2), &spare)
			got := []Real{x.Add(y), x.Sub(y), x.Mul(y), x.Div(y), x.Pow(y), x.Atan2(y), sum.Value()}
			for i, want := range []float64{a + b, a - b, a * b, a / b, math.Pow(a, b), math.Atan2(a, b), a + 2*b} {
				if !agrees(got[i], want) {
					t.Errorf("operation %d of %g and %g gives %g, want %g", i, a, b, got[i].Float(), want)
				}
			}
			if x.Less(y) != (a < b) || x.Equal(y) != (a == b) {
				t.Errorf("%g and %g compare wrongly", a, b)
			}
		}
	}
}

func TestIdentitiesHoldToSeventyDigits(t *testing.T) {
	for _, v := range []float64{1e-30, 0.001, 0.7, 1.5} {
		x := Of(v).Div(Of(0.99))
		s, c := x.SinCos()
		for name, same := range map[string]Real{
			"log of exp":     x.Exp().Add(Of(-1)).Log1p().Add(One).Sub(One),
			"exp of log":     x.Log().Exp(),
			"angle":          s.Atan2(c),
			"a turn further": sin(x.Add(pi.Scale(2))).Atan2(c),
			"power":          x.Pow(Of(0.25)).Pow(Of(4)),
			"hyperbolic":     x.Tanh().Mul(x.Cosh()).Div(x.Sinh()).Mul(x),
		} {
			if miss := same.Sub(x).Size(); !(miss < 1e-70) {
				t.Errorf("%s misses %g by %g", name, v, miss)
			}
		}
	}
	if miss := max(sin(pi).Size(), ln2.Exp().Sub(Of(2)).Size()); !(miss < 1e-70) {
		t.Errorf("the constants are off by %g", miss)
	}
}
