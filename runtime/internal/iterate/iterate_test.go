package iterate

import (
	"math"
	"testing"

	poly "github.com/quadgen/quadgen/runtime/internal/polynomial"
)

var term = poly.T

func measured(s poly.Spec, dual ...float64) *Iterate[float64] {
	p, it := poly.New(s), new(Iterate[float64])
	it.Init(&p.Problem, 1e-9, p.Memory())
	copy(it.Dual, dual)
	it.Evaluate()
	it.Measure()
	it.Rescale()
	return it
}

// bowl minimises x₀² + x₁² + (x₀ - 5)² with x₀·x₁ >= 8, from (2, 3). The cost, the row and x₁ come in the given units.
func bowl(cost, row, unit float64) poly.Spec {
	return poly.Spec{Start: []float64{2, 3 * unit}, Cost: poly.Sum{term(cost, 0, 0), term(cost/unit/unit, 1, 1)},
		Rows:    []poly.Row{{Sum: poly.Sum{term(row/unit, 0, 1)}, Limits: poly.AtLeast(8 * row)}},
		Squares: []poly.Row{{Sum: poly.Sum{term(math.Sqrt(cost), 0)}, Limits: poly.Exactly(5 * math.Sqrt(cost))}}}
}

func TestMeasure(t *testing.T) {
	it := measured(bowl(1, 1, 1), 0, 0, -1, -6)
	if it.Cost != 22 || !poly.Near(it.Residual, 0, 4-3-6, 6-2) {
		t.Errorf("cost %v, residual %v", it.Cost, it.Residual[:2])
	}
	if want := 2.0 / (6 + 3*2 + 2*3); it.Infeasibility != want || it.Feasible() {
		t.Errorf("infeasibility %v, want %v", it.Infeasibility, want)
	}
	clear(it.Residual)
	if it.Balance(); !poly.Near(it.Residual, 0, -5, 4) || it.Feasible() {
		t.Errorf("Balance gives the residual %v, and feasible: %v", it.Residual[:2], it.Feasible())
	}
}

func TestTheViolationAsObjectiveLeavesOutCostAndSquares(t *testing.T) {
	it := measured(bowl(1, 1, 1))
	it.AimAtRows([]float64{0, 0, 4, 1})
	if !it.Evaluate() || it.Cost != 0.5*0.5/2 || it.Pull(2) != -2.0/16 || it.Pull(3) != 0 {
		t.Errorf("objective %v, pulls %v and %v", it.Cost, it.Pull(2), it.Pull(3))
	}
}

func TestScalesFollowTheUnitsOfTheProblem(t *testing.T) {
	const cost, row, unit = 1e8, 1e-7, 1e5
	plain, scaled := measured(bowl(1, 1, 1)), measured(bowl(cost, row, unit))
	got := []float64{scaled.CostScale / cost, scaled.Unit[1] / unit, scaled.Unit[2] / row, scaled.Force[2] * row / cost}
	if want := []float64{plain.CostScale, plain.Unit[1], plain.Unit[2], plain.Force[2]}; !poly.Near(got, 1e-12, want...) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAStartNextToZeroDoesNotSetTheUnit(t *testing.T) {
	for _, start := range []float64{1e-16, 1e-30, 1e-300} {
		it := measured(poly.Spec{Start: []float64{1, start}, Rows: []poly.Row{{Sum: poly.Sum{term(1, 0), term(1, 1)}}}})
		if it.Unit[1] < 0.1 {
			t.Errorf("from %g the unit is %g", start, it.Unit[1])
		}
	}
}

func TestLimitsCrossOnlyByMoreThanRounding(t *testing.T) {
	it := measured(poly.Spec{Start: []float64{0, 0}, Bounds: map[int]poly.Limits{0: {Lower: 7e-18, Upper: 0}}})
	conflict := []float64{5, 5}
	if it.LimitsCross(conflict) || !it.IsEquality(0) {
		t.Errorf("limits %v and %v", it.Lower, it.Upper)
	}
	if it.Lower[1], it.Upper[1] = 1e-9, 0; !it.LimitsCross(conflict) || !poly.Near(conflict, 0, 0, 1) {
		t.Errorf("conflict %v", conflict)
	}
}

func TestEnterDomainLeavesAnOverflow(t *testing.T) {
	it := measured(poly.Spec{Start: []float64{1e80}, Cost: poly.Sum{term(1, 0, 0, 0, 0)}})
	if it.Evaluate() || !it.EnterDomain() || math.IsInf(it.Cost, 0) {
		t.Errorf("at %v the cost is %v", it.Point, it.Cost)
	}
}
