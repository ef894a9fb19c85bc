package sparse

import (
	"testing"

	"github.com/quadgen/quadgen/runtime/solvertest/internal/precise"
)

func TestHilbertMatrixOfConditionNumber1e28(t *testing.T) {
	const n = 20
	m, right := NewMatrix(n), make([]precise.Real, n)
	for i := range n {
		for j := range n {
			entry := precise.Of(-1).Div(precise.Of(float64(i + j + 1)))
			right[i] = right[i].Add(entry.Scale(float64(j)))
			if j <= i {
				m.Add(i, j, entry, precise.One)
			}
		}
	}
	f, ok := m.Factor(n * n * n)
	if !ok || f.Negative != n {
		t.Fatalf("factored: %t, with %d negative eigenvalues", ok, f.Negative)
	}
	for j, x := range f.Solve(right) {
		if miss := x.Sub(precise.Of(float64(j))).Size(); !(miss < 1e-40) {
			t.Errorf("entry %d is off by %g", j, miss)
		}
	}
}

func TestAnArrowDoesNotFillIn(t *testing.T) {
	const n = 500
	arrow := func() *Matrix {
		m := NewMatrix(n)
		for i := 1; i < n; i++ {
			m.Add(i, i, precise.One, precise.One)
			m.Add(0, i, precise.One, precise.One)
		}
		return m
	}
	if f, ok := arrow().Factor(3 * n); !ok || f.Negative != 1 {
		t.Errorf("factored: %t, with %d negative eigenvalues and the work %d", ok, f.Negative, f.Work)
	}
	if _, ok := arrow().Factor(n); ok {
		t.Error("the limit on work is ignored")
	}
	if _, ok := NewMatrix(1).Factor(n); ok {
		t.Error("a zero pivot is taken")
	}
}

func TestVectors(t *testing.T) {
	v, w := Vector{{0, precise.Of(1)}, {2, precise.Of(2)}}, Vector{{1, precise.Of(1)}, {2, precise.Of(3)}}
	if got := v.Plus(w.Scaled(precise.Of(-2))).Weigh([]float64{1, 10, 100}); got != 421 {
		t.Errorf("v - 2w weighs %g, want 421", got)
	}
}
