package numeric

import (
	"math"
	"testing"
)

func near(t *testing.T, what string, got Matrix, want ...float64) {
	t.Helper()
	for i, w := range want {
		if !(math.Abs(got.Entries[i]-w) <= 1e-12*math.Abs(w)) {
			t.Fatalf("%s: got %v, want %v", what, got.Entries, want)
		}
	}
}

func square(entries ...float64) Matrix {
	n := int(math.Sqrt(float64(len(entries))))
	return New(n, n, entries)
}

func TestExp(t *testing.T) {
	near(t, "a rotation", Exp(square(0, -20, 20, 0)), math.Cos(20), -math.Sin(20), math.Sin(20), math.Cos(20))
	near(t, "a decay", Exp(square(-50)), math.Exp(-50))
	near(t, "a slow mode beside a fast one", Exp(square(-1e9, 0, 0, -1)), 0, 0, 0, math.Exp(-1))
	near(t, "a large input", Exp(square(-1, 1e12, 0, 0)), math.Exp(-1), -1e12*math.Expm1(-1), 0, 1)
}

func TestRiccatiMeetsItsEquation(t *testing.T) {
	a, b := square(1.2, 1, 0, 0, 1, 0.1, 0.3, 0, -0.5), New(3, 2, []float64{0, 0, 1, 0, 0.5, 1})
	q, r := square(1, 0, 0, 0, 0, 0, 0, 0, 2), square(0.1, 0.02, 0.02, 3)
	p, err := Riccati(a, b, q, r)
	if err != nil {
		t.Fatal(err)
	}
	gain := r.plus(1, b.transposed().times(p).times(b)).Factor().solve(b.transposed().times(p).times(a))
	closed := a.plus(-1, b.times(gain))
	near(t, "the cost to go", a.transposed().times(p).times(closed).plus(1, q), p.Entries...)
	for range 10 {
		closed = closed.times(closed)
	}
	if closed.Norm() > epsilon {
		t.Error("the closed loop is not stable")
	}
}

func TestRiccatiWithoutASolution(t *testing.T) {
	for _, c := range [][4]float64{{2, 0, 1, 1}, {1, 0, 1, 1}, {1, 1, 0, 1}, {1, 1, -1, 1}, {1, 1, 1, 0}} {
		if p, err := Riccati(square(c[0]), square(c[1]), square(c[2]), square(c[3])); err == nil {
			t.Errorf("%v: got %v", c, p.Entries)
		}
	}
}

func TestSingularIgnoresScale(t *testing.T) {
	if square(1e-30, 1e-30, 1, 2).Factor().Singular() || !square(1, 2, 3, 4, 5, 6, 7, 8, 9).Factor().Singular() {
		t.Error("a small row is not singular, and dependent rows are")
	}
}

func TestRoot(t *testing.T) {
	for _, constant := range []float64{2, -2} {
		x, found := Root([]float64{1}, func(x []float64) ([]float64, Matrix) {
			return []float64{x[0]*x[0] - constant}, square(2 * x[0])
		})
		if found != (constant > 0) || found && math.Abs(x[0]-math.Sqrt2) > 2*epsilon {
			t.Errorf("x² = %v: got %v, %v", constant, x, found)
		}
	}
}
