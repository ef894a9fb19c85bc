package call

import (
	"testing"

	"github.com/quadgen/quadgen/runtime/internal/model"
	poly "github.com/quadgen/quadgen/runtime/internal/polynomial"
)

var term = poly.T

func callFor(s poly.Spec) *Call[float64] {
	p := poly.New(s)
	return &Call[float64]{Problem: p.Problem, Plan: p.Plan, State: new(State[float64]), Options: Options[float64]{1e-9, 200},
		LastPoint: make([]float64, p.Unknowns), Anchor: make([]float64, p.Unknowns), LastDual: make([]float64, len(p.Point)),
		Scratch: *p.Memory()}
}

// nearest seeks the point of a disc that is nearest to (3, 4). The square of its radius is Upper[2].
func nearest() *Call[float64] {
	return callFor(poly.Spec{Start: []float64{0, 0}, Cost: poly.Sum{term(1, 0, 0), term(-6, 0), term(1, 1, 1), term(-8, 1)},
		Rows: []poly.Row{{Sum: poly.Sum{term(1, 0, 0), term(1, 1, 1)}, Limits: poly.AtMost(1)}}})
}

func TestAFailedCallLeavesTheLastAnswerToStartFrom(t *testing.T) {
	c := nearest()
	c.Solve()
	if c.Upper[2] = -1; c.Solve() != model.Infeasible {
		t.Fatal("a disc of negative size is not infeasible")
	}
	c.Upper[2] = 1
	if status := c.Solve(); status != model.Solved || c.State.Iterations != 0 || !poly.Near(c.Point, 1e-12, 0.6, 0.8) {
		t.Errorf("%v at %v, after %d iterations", status, c.Point, c.State.Iterations)
	}
}

func TestOnlyAnUnshiftedStartGetsASecondOpinion(t *testing.T) {
	for shifted, side := range map[bool]float64{false: 1, true: -1} {
		// Two wells, of which the right one is deeper. A bound first forces the answer to the left.
		c := callFor(poly.Spec{Start: []float64{2}, Cost: poly.Sum{term(1, 0, 0, 0, 0), term(-2, 0, 0), term(-0.1, 0)},
			Bounds: map[int]poly.Limits{0: poly.AtMost(-1.5)}})
		c.Solve()
		c.Upper[0], c.State.Shifted = 5, shifted
		if status := c.Solve(); status != model.Solved || !poly.Near(c.Point, 0.02, side) {
			t.Errorf("shifted %v: %v at %v", shifted, status, c.Point)
		}
	}
}

func TestQuestionsLeaveTheAnswerAlone(t *testing.T) {
	c := nearest()
	c.Solve()
	x, y := c.Point[0], c.Dual[2]
	rates := make([]float64, 3)
	if !c.Sensitivity(rates, make([]float64, 3), []float64{0, 0, 1}) || !poly.Near(rates, 1e-12, 0.3, 0.4) {
		t.Errorf("rates %v", rates)
	}
	if got := c.Certify(); got != model.Global || c.Point[0] != x || c.Dual[2] != y {
		t.Errorf("%v, then at %v with %v", got, c.Point, c.Dual)
	}
}

func TestNoSensitivityWhereALimitIsOnlyTouched(t *testing.T) {
	c := nearest()
	c.Upper[2] = 25
	if c.Solve(); c.Sensitivity(make([]float64, 3), make([]float64, 3), []float64{0, 0, 1}) {
		t.Error("a derivative is claimed at a corner of the solution's path")
	}
}

func TestSolveAllocatesNothing(t *testing.T) {
	c := nearest()
	if n := testing.AllocsPerRun(3, func() { c.Upper[2] = -c.Upper[2]; c.Solve() }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
