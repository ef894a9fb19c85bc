package qp

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quadgen/quadgen/runtime/internal/iterate"
	poly "github.com/quadgen/quadgen/runtime/internal/polynomial"
)

var term = poly.T

func measured(s poly.Spec) (*iterate.Iterate[float64], *Solver[float64]) {
	p, it, sub := poly.New(s), new(iterate.Iterate[float64]), new(Solver[float64])
	memory := p.Memory()
	it.Init(&p.Problem, 1e-9, memory)
	sub.Init(it, p.Plan, memory)
	sub.GuessFromDual(it)
	it.Evaluate()
	it.Measure()
	it.Rescale()
	return it, sub
}

func solveAtStart(s poly.Spec, damping float64) (*Solver[float64], Outcome) {
	it, sub := measured(s)
	return sub, sub.Solve(it, damping, math.Inf(1), false)
}

// planted makes a program around a known solution. A third of its rows are pressed, up to one for each unknown; a third
// are only touched, which makes it degenerate.
func planted(random *rand.Rand, n, m int, curvature float64) (s poly.Spec, solution []float64) {
	s.Start = make([]float64, n)
	for j := range n {
		solution = append(solution, random.NormFloat64())
		s.Cost = append(s.Cost, term(curvature/2, j, j), term(-curvature*solution[j], j))
	}
	for i := range m {
		var row poly.Sum
		value, pull := 0.0, 0.5+random.Float64()
		for j, x := range solution {
			slope := random.NormFloat64()
			row, value = append(row, term(slope, j)), value+slope*x
			if i%3 == 0 && i/3 < n {
				s.Cost = append(s.Cost, term(-pull*slope, j))
			}
		}
		s.Rows = append(s.Rows, poly.Row{Sum: row, Limits: poly.AtMost(value + float64(i%3/2))})
	}
	return s, solution
}

func TestOneStepSolvesAPlantedProgram(t *testing.T) {
	for name, size := range map[string]struct {
		n, m      int
		curvature float64
	}{"few limits": {6, 9, 1}, "many limits": {20, 45, 1}, "linear": {10, 30, 0}, "small and linear": {3, 9, 0}} {
		for seed := range uint64(20) {
			spec, solution := planted(rand.New(rand.NewPCG(seed, 1)), size.n, size.m, size.curvature)
			if sub, outcome := solveAtStart(spec, 0); outcome != Found || !poly.Near(sub.Step, 1e-7, solution...) {
				t.Errorf("%s, seed %d: outcome %v with the step %v, want %v", name, seed, outcome, sub.Step[:size.n], solution)
			}
		}
	}
}

func TestLimitsThatExcludeEachOther(t *testing.T) {
	for _, m := range []int{3, 45} {
		spec, _ := planted(rand.New(rand.NewPCG(1, 1)), 20, m, 1)
		spec.Rows = append(spec.Rows, poly.Row{Sum: spec.Rows[0].Sum, Limits: poly.AtLeast(spec.Rows[0].Limits.Upper + 1)})
		if _, outcome := solveAtStart(spec, 0); outcome == Found || outcome == NotConvex {
			t.Errorf("among %d rows: outcome %v", m, outcome)
		}
	}
}

func TestOnlyCurvatureAlongTheRowsCounts(t *testing.T) {
	saddle := poly.Spec{Start: []float64{1, 1}, Cost: poly.Sum{term(1, 0, 0), term(-1, 1, 1)}}
	if _, outcome := solveAtStart(saddle, 0); outcome != NotConvex {
		t.Errorf("a saddle: outcome %v", outcome)
	}
	if sub, outcome := solveAtStart(saddle, 6); outcome != Found || !poly.Near(sub.Step, 1e-12, -0.25, 0.5) {
		t.Errorf("with damping: outcome %v, step %v", outcome, sub.Step)
	}
	saddle.Rows = []poly.Row{{Sum: poly.Sum{term(1, 1)}, Limits: poly.Exactly(3)}}
	sub, outcome := solveAtStart(saddle, 0)
	if outcome != Found || !poly.Near(sub.Step, 1e-12, -1, 2) || !poly.Near(sub.Target, 1e-12, 0, 0, 6) {
		t.Errorf("held by a row: outcome %v, step %v, multipliers %v", outcome, sub.Step, sub.Target)
	}
}

// discs asks for the lowest point along (3, 4) in each of many discs about the origin. Every other one has a floor too.
func discs(count int) (s poly.Spec, solution, multipliers []float64) {
	for i := range count {
		x, y, radius := 2*i, 2*i+1, float64(1+i%3)
		s.Start, s.Cost = append(s.Start, 0, 0), append(s.Cost, term(3, x), term(4, y))
		floor, at, pulls := -2*radius, []float64{-0.6 * radius, -0.8 * radius}, []float64{2.5 / radius, 0}
		if i%2 == 1 {
			floor, at, pulls = -0.6*radius, []float64{-0.8 * radius, -0.6 * radius}, []float64{1.875 / radius, -1.75}
		}
		s.Rows = append(s.Rows, poly.Row{Sum: poly.Sum{term(1, x, x), term(1, y, y)}, Limits: poly.AtMost(radius * radius)},
			poly.Row{Sum: poly.Sum{term(1, y)}, Limits: poly.AtLeast(floor)})
		solution, multipliers = append(solution, at...), append(multipliers, pulls...)
	}
	return s, solution, multipliers
}

func TestApproachEndsNearTheMinimumWithItsWorkingSet(t *testing.T) {
	spec, solution, multipliers := discs(15)
	it, sub := measured(spec)
	if !sub.NeedsApproach(it) || !sub.Approach(it, 1) {
		t.Fatal("no approach")
	}
	if !poly.Near(it.Point, 1e-2, solution...) || !poly.Near(it.Dual[it.N:], 1e-1, multipliers...) {
		t.Errorf("point %v, multipliers %v", it.Point[:it.N], it.Dual[it.N:])
	}
	for i, y := range multipliers {
		if got := it.Dual[it.N+i]; (got == 0) != (y == 0) {
			t.Errorf("row %d has the multiplier %g, want %g", i, got, y)
		}
	}
}

func TestApproachGivesUpWithoutAFeasiblePoint(t *testing.T) {
	spec, _, _ := discs(15)
	spec.Rows[1].Limits = poly.AtLeast(2)
	if it, sub := measured(spec); sub.Approach(it, 1) {
		t.Errorf("it ends at %v", it.Point[:2])
	}
}

func TestFewLimitsNeedNoApproach(t *testing.T) {
	spec, _, _ := discs(3)
	if it, sub := measured(spec); sub.NeedsApproach(it) {
		t.Error("six rows call for the interior-point method")
	}
}
