package kkt

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/runtime/internal/model"
)

func TestProductsByIndexAreThoseOfTheMatrix(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	p := randomProblem[float64](r, randomPattern(r, 9, 7, 2, 0.3))
	n, v, want := p.Unknowns, p.Step, make([]float64, len(p.Step))
	for i, e := range p.Hessian {
		if want[e.Row] += p.Curvature[i] * v[e.Column]; e.Row != e.Column {
			want[e.Column] += p.Curvature[i] * v[e.Row]
		}
	}
	for i, e := range p.Jacobian {
		want[n+int(e.Row)] += p.Slopes[i] * v[e.Column]
		want[e.Column] += p.Slopes[i] * v[n+int(e.Row)]
	}
	plan := NewPlan(&p.Pattern, nil)
	for k := range want {
		got := Product(&plan.Slopes, k, p.Slopes, v)
		if k < n {
			got += Product(&plan.Curvature, k, p.Curvature, v)
		}
		if math.Abs(got-want[k]) > 1e-13 {
			t.Errorf("slot %d: %g, want %g", k, got, want[k])
		}
	}
}

// Each unknown is in all of a few long equalities, and has a slack in two rows, as its absolute value would.
func TestRowsOfASlackGoBeforeTheUnknownThatWouldFillThem(t *testing.T) {
	const n, long = 30, 6
	p := model.Pattern{Unknowns: 2 * n, Rows: 2*n + long}
	for j := range n {
		p.Hessian = append(p.Hessian, entry(j, j))
		p.Jacobian = append(p.Jacobian, entry(2*j, j), entry(2*j, n+j), entry(2*j+1, j), entry(2*j+1, n+j))
	}
	for i := range long * n {
		p.Jacobian = append(p.Jacobian, entry(2*n+i/n, i%n))
	}
	places := placesIn(Ordering(&p, append(slices.Repeat([]bool{true}, 2*n), make([]bool, long)...)))
	for row := range 2 * n {
		if at := places[2*n+row]; at < places[n+row/2] || at > places[row/2] {
			t.Errorf("row %d is at %d, its slack at %d and its unknown at %d", row, at, places[n+row/2], places[row/2])
		}
	}
}
