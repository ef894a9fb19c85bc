package sqp

import (
	"slices"
	"testing"

	"github.com/quadgen/quadgen/runtime/internal/model"
	poly "github.com/quadgen/quadgen/runtime/internal/polynomial"
)

var term = poly.T

func methodFor(s poly.Spec) (*Method[float64], *poly.Problem) {
	p := poly.New(s)
	m := &Method[float64]{Iterations: new(int), Conflict: make([]float64, len(p.Point))}
	m.Init(&p.Problem, p.Plan, 1e-9, p.Memory())
	return m, p
}

var disc = poly.Sum{term(1, 0, 0), term(1, 1, 1)}

func rosenbrock() poly.Spec {
	return poly.Spec{Start: []float64{-1.2, 1}, Squares: []poly.Row{
		{Sum: poly.Sum{term(10, 1), term(-10, 0, 0)}}, {Sum: poly.Sum{term(1, 0)}, Limits: poly.Exactly(1)}}}
}

// onCircle seeks the point of the unit circle that lies farthest toward (3, 4).
func onCircle(start ...float64) poly.Spec {
	return poly.Spec{Start: start, Cost: poly.Sum{term(-3, 0), term(-4, 1)}, Rows: []poly.Row{{Sum: disc, Limits: poly.Exactly(1)}}}
}

func TestRun(t *testing.T) {
	var fit poly.Spec // a line through points at Unix times
	for i, y := range []float64{1, 3, 5, 7} {
		fit.Squares = append(fit.Squares, poly.Row{Sum: poly.Sum{term(1.7e9+float64(i), 0), term(1, 1)}, Limits: poly.Exactly(y)})
	}
	fit.Start = []float64{0, 0}
	for name, c := range map[string]struct {
		spec   poly.Spec
		status model.Status
		point  []float64
	}{
		"curved valley":     {rosenbrock(), model.Solved, []float64{1, 1}},
		"from a flat row":   {onCircle(0, 0), model.Solved, []float64{0.6, 0.8}},
		"from the maximum":  {onCircle(-0.6, -0.8), model.Solved, []float64{0.6, 0.8}},
		"fit with offsets":  {fit, model.Solved, []float64{2, 1 - 3.4e9}},
		"cubic without end": {poly.Spec{Start: []float64{1}, Cost: poly.Sum{term(1, 0, 0, 0)}}, model.Unbounded, nil},
		"past an inflection": {poly.Spec{Start: []float64{1, 1}, Cost: poly.Sum{term(1, 0, 0, 0, 0, 0), term(1, 1, 1)},
			Bounds: map[int]poly.Limits{0: poly.AtLeast(-1)}}, model.Solved, []float64{-1, 0}},
		"from next to a saddle": {poly.Spec{Start: []float64{1e-300, 1e-30}, Bounds: map[int]poly.Limits{0: poly.AtLeast(0)},
			Squares: []poly.Row{{Sum: poly.Sum{term(1, 0, 1)}, Limits: poly.Exactly(4)}, {Sum: poly.Sum{term(1, 0), term(-1, 1)}}}},
			model.Solved, []float64{2, 2}},
		"nearly parallel rows": {poly.Spec{Start: []float64{0, 0}, Rows: []poly.Row{
			{Sum: poly.Sum{term(1, 0), term(1, 1)}, Limits: poly.Exactly(2)},
			{Sum: poly.Sum{term(1, 0), term(1+0x1p-26, 1)}, Limits: poly.Exactly(2 + 0x1p-26)}}}, model.Solved, []float64{1, 1}},
		"a gap beside an offset": {poly.Spec{Start: []float64{1.7e9, 1.7e9}, Cost: poly.Sum{term(1, 0)},
			Bounds: map[int]poly.Limits{0: poly.AtLeast(1.7e9), 1: poly.AtMost(1.7e9 + 0.4)},
			Rows:   []poly.Row{{Sum: poly.Sum{term(1, 1), term(-1, 0)}, Limits: poly.AtLeast(0.5)}}}, model.Infeasible, nil},
	} {
		m, p := methodFor(c.spec)
		if status := m.Run(200, Cold); status != c.status || !poly.Near(p.Point, 1e-7, c.point...) {
			t.Errorf("%s: %v at %v, want %v at %v", name, status, p.Point[:p.Unknowns], c.status, c.point)
		}
	}
}

func TestConflictNamesOnlyWhatContradicts(t *testing.T) {
	m, _ := methodFor(poly.Spec{Start: []float64{3, 1, 0}, Bounds: map[int]poly.Limits{0: poly.AtLeast(2), 2: poly.AtLeast(0)},
		Rows: []poly.Row{{Sum: disc, Limits: poly.AtMost(1)}, {Sum: poly.Sum{term(1, 0), term(1, 2)}, Limits: poly.Exactly(9)}}})
	status, y := m.Run(200, Cold), m.Conflict
	if status != model.Infeasible || !(y[0] < 0 && y[3] > 0) || y[1] != 0 || y[2] != 0 || y[4] != 0 {
		t.Errorf("%v, with the conflict %v", status, y)
	}
}

func TestManySmallBudgetsGetAsFarAsALargeOne(t *testing.T) {
	m, p := methodFor(rosenbrock())
	status := m.Run(2, Cold)
	for calls := 1; status == model.IterationLimit && calls < 30; calls++ {
		if *m.Iterations > 2 {
			t.Fatalf("call %d took %d iterations", calls, *m.Iterations)
		}
		*m.Iterations = 0
		status = m.Run(2, Resumed)
	}
	if status != model.Solved || !poly.Near(p.Point, 1e-9, 1, 1) {
		t.Errorf("%v at %v", status, p.Point)
	}
}

func TestCruisingEndsWhereTheSafeguardsDo(t *testing.T) {
	for _, square := range []float64{1 + 1e-12, 1 + 1e-8, 1.01, 4, 1e6} { // of the next radius
		var answers [][]float64
		for _, start := range []Start{Cold, Warm, Shifted} {
			m, p := methodFor(onCircle(1, 0))
			m.Run(200, Cold)
			p.Lower[2], p.Upper[2], *m.Iterations = square, square, 0
			if status := m.Run(200, start); status != model.Solved {
				t.Errorf("start %d toward %v: %v", start, square, status)
			}
			answers = append(answers, slices.Clone(p.Point[:2]))
		}
		if !poly.Near(answers[1], 1e-14, answers[0]...) || !poly.Near(answers[2], 1e-14, answers[0]...) {
			t.Errorf("toward %v the answers differ: %v", square, answers)
		}
	}
}

func TestAWarmStartLeavesAMinimumThatHasTurnedIntoAMaximum(t *testing.T) {
	spec := poly.Spec{Start: []float64{0.5}, Cost: poly.Sum{term(1, 0, 0, 0, 0), term(2, 0, 0)}}
	m, p := methodFor(spec)
	m.Run(200, Cold)
	spec.Cost[1].Coefficient = -2
	if status := m.Run(200, Shifted); status != model.Solved || !poly.Near([]float64{p.Point[0] * p.Point[0]}, 1e-9, 1) {
		t.Errorf("%v at %v", status, p.Point)
	}
}

func TestAWarmStartInTheRangeOfUnderflowIsSolvedAtOnce(t *testing.T) {
	m, p := methodFor(poly.Spec{Start: []float64{1, 1}, Cost: disc, Rows: []poly.Row{{Sum: poly.Sum{term(1, 0, 1)}}}})
	p.Point[0], p.Point[1], p.Dual[2] = 7e-155, 7e-155, 1
	if status := m.Run(200, Warm); status != model.Solved || p.Point[0] != 0 || p.Evaluations > 10 {
		t.Errorf("%v at %v, after %d evaluations", status, p.Point, p.Evaluations)
	}
}

func TestARealTimeIterationEvaluatesOnce(t *testing.T) {
	m, p := methodFor(onCircle(1, 0))
	m.Run(200, Cold)
	p.Lower[2], p.Upper[2], p.Evaluations, *m.Iterations = 1.21, 1.21, 0, 0
	if status := m.Run(1, Shifted); status != model.IterationLimit || p.Evaluations != 1 || !poly.Near(p.Point, 1e-2, 0.66, 0.88) {
		t.Errorf("%v at %v, after %d evaluations", status, p.Point, p.Evaluations)
	}
}

func TestHistoryLeapsToTheEndOfAGeometricSeries(t *testing.T) {
	var h history[float64]
	h.record(9, 1, 0)
	h.record(6, 1, 0)
	if got := h.stretch(4); !poly.Near([]float64{got}, 1e-12, 3) || h.contracts(1e-9) {
		t.Errorf("stretch %v, contracts %v", got, h.contracts(1e-9))
	}
	if h.record(0.1, 1, 0); h.stretch(1e-3) != 1 || !h.contracts(1e-3) {
		t.Error("quadratic convergence is not recognised")
	}
}

func TestAFunnelOnlyNarrowsAndKeepsItsPoint(t *testing.T) {
	f := funnel[float64]{width: 4}
	if f.narrow(1); f.admits(2.6) || !f.admits(2.5) {
		t.Errorf("width %v", f.width)
	}
	for range 100 {
		f.narrow(0)
	}
	if !f.admits(1e-12) {
		t.Errorf("a width of %v leaves no room for rounding", f.width)
	}
}
