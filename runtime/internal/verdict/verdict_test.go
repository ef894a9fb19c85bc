package verdict

import (
	"testing"

	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	poly "github.com/quadgen/quadgen/runtime/internal/polynomial"
	"github.com/quadgen/quadgen/runtime/internal/qp"
)

var term = poly.T

// at measures a problem at its start, and finds Newton's step there.
func at(s poly.Spec, dual ...float64) (*iterate.Iterate[float64], *qp.Solver[float64]) {
	p, it, sub := poly.New(s), new(iterate.Iterate[float64]), new(qp.Solver[float64])
	memory := p.Memory()
	it.Init(&p.Problem, 1e-9, memory)
	sub.Init(it, p.Plan, memory)
	copy(it.Dual, dual)
	it.Evaluate()
	it.Measure()
	it.Rescale()
	HoldPressed(it, sub)
	sub.Newton(it)
	return it, sub
}

func free(cost poly.Sum, start ...float64) poly.Spec { return poly.Spec{Start: start, Cost: cost} }

func TestNearAsksForAShortStepAndNotASmallResidual(t *testing.T) {
	// 1e12·(x₀ - x₁)² + (x₀ - 1)², whose residuals along the valley are 1e-12 of its terms.
	valley := poly.Sum{term(1e12+1, 0, 0), term(-2e12, 0, 1), term(1e12, 1, 1), term(-2, 0)}
	for name, c := range map[string]struct {
		spec poly.Spec
		near bool
	}{
		"at the minimum":                   {free(valley, 1, 1), true},
		"along the valley":                 {free(valley, 1.5, 1.5), false},
		"a short step that gains it all":   {free(poly.Sum{term(1e24, 0, 0), term(-2e12, 0), term(1)}, 0), false},
		"within the tolerance":             {free(poly.Sum{term(1, 0, 0), term(-2, 0)}, 1+1e-10), true},
		"outside it, beside a huge offset": {free(poly.Sum{term(1, 0, 0), term(-2, 0), term(1e15)}, 1+1e-8), false},
	} {
		if it, sub := at(c.spec); Near(it, sub.Step, sub.Side) != c.near {
			t.Errorf("%s: near is not %v, with the step %v", name, c.near, sub.Step)
		}
	}
}

func TestCurvatureIsSeenBesideAStiffTerm(t *testing.T) {
	for weak, want := range map[float64]Curvature{1: Up, 0: Flat, -1: Down} {
		it, sub := at(free(poly.Sum{term(1e12+weak, 0, 0), term(-2e12, 0, 1), term(1e12, 1, 1)}, 0, 0))
		if got := Curves(it, sub); got != want {
			t.Errorf("with a weak term of %v: curvature %v, want %v", weak, got, want)
		}
	}
}

func TestExamine(t *testing.T) {
	corner := free(poly.Sum{term(1, 0, 1)}, 0, 0)
	corner.Bounds = map[int]poly.Limits{0: poly.AtLeast(0), 1: poly.AtLeast(0)}
	for name, c := range map[string]struct {
		spec poly.Spec
		want Finding
	}{
		"saddle":                {free(poly.Sum{term(1, 0, 1)}, 0, 0), Lower},
		"saddle behind bounds":  {corner, NothingLower},
		"inflection":            {free(poly.Sum{term(1, 0, 0, 0), term(1, 1, 1)}, 0, 0), Lower},
		"flat minimum":          {free(poly.Sum{term(1, 0, 0, 0, 0), term(1, 1, 1)}, 0, 0), NothingLower},
		"maximum 1e-11 in size": {free(poly.Sum{term(1e44, 0, 0, 0, 0), term(-2e22, 0, 0), term(1)}, 0), Lower},
	} {
		it, sub := at(c.spec)
		before := it.Cost
		if got := Examine(it, sub, Curves(it, sub)); got != c.want || (got == Lower) != (it.Cost < before) {
			t.Errorf("%s: finding %v at the cost %v, want %v", name, got, it.Cost, c.want)
		}
	}
}

func TestASumOfSquaresNeedsProbesOnlyAboveZero(t *testing.T) {
	for target, want := range map[float64]Finding{0: NothingLower, 1: Lower} {
		it, sub := at(poly.Spec{Start: []float64{0}, Squares: []poly.Row{{Sum: poly.Sum{term(1, 0, 0, 0)}, Limits: poly.Exactly(target)}}})
		it.OnlySquares = true
		if got := Examine(it, sub, Flat); got != want {
			t.Errorf("(x³ - %v)² at 0: finding %v, want %v", target, got, want)
		}
	}
}

func TestARayMustBeFreeAndKeepFalling(t *testing.T) {
	blocked := free(poly.Sum{term(-1, 0)}, 1)
	blocked.Bounds = map[int]poly.Limits{0: poly.AtMost(1e30)}
	for name, c := range map[string]struct {
		spec poly.Spec
		ray  bool
	}{
		"line":               {free(poly.Sum{term(-1, 0)}, 1), true},
		"cubic":              {free(poly.Sum{term(-1, 0, 0, 0)}, 1), true},
		"far bound":          {blocked, false},
		"faint convexity":    {free(poly.Sum{term(-1, 0), term(1e-30, 0, 0)}, 1), false},
		"far quartic upturn": {free(poly.Sum{term(-1, 0, 0), term(1e-40, 0, 0, 0, 0)}, 1), false},
	} {
		if it, sub := at(c.spec); IsRay(it, []float64{1}, sub.Side, make([]float64, 1)) != c.ray {
			t.Errorf("%s: ray is not %v", name, c.ray)
		}
	}
}

func TestCertify(t *testing.T) {
	circle := func(start ...float64) poly.Spec {
		return poly.Spec{Start: start, Cost: poly.Sum{term(2, 0)},
			Rows: []poly.Row{{Sum: poly.Sum{term(1, 0, 0), term(1, 1, 1)}, Limits: poly.Exactly(1)}}}
	}
	for name, c := range map[string]struct {
		spec poly.Spec
		dual []float64
		want model.Certificate
	}{
		"bottom of a circle": {circle(-1, 0), []float64{0, 0, 1}, model.Global},
		"its top":            {circle(1, 0), []float64{0, 0, -1}, model.NotMinimum},
		"its side":           {circle(0, 1), nil, model.Inconclusive},
		"one of two wells":   {free(poly.Sum{term(1, 0, 0, 0, 0), term(-2, 0, 0)}, 1), nil, model.Local},
		"inflection":         {free(poly.Sum{term(1, 0, 0, 0)}, 0), nil, model.Inconclusive},
	} {
		if got := Certify(at(c.spec, c.dual...)); got != c.want {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestASingularRootIsNotATinyContradiction(t *testing.T) {
	root, _ := at(poly.Spec{Start: []float64{1}, Rows: []poly.Row{{Sum: poly.Sum{term(1, 0, 0)}}}})
	root.Point[0] = 1e-7
	root.Evaluate()
	if root.Measure(); root.Feasible() || !AtSingularRoot(root) {
		t.Errorf("x² = 0 at 1e-7: infeasibility %v", root.Infeasibility)
	}
	tiny := poly.Spec{Start: []float64{1}, Rows: []poly.Row{{Sum: poly.Sum{term(1e-12, 0, 0)}, Limits: poly.Exactly(1.00001e-12)}}}
	if it, _ := at(tiny); AtSingularRoot(it) {
		t.Error("a regular row passes for being small")
	}
}

func TestDependentRowsDoNotHideASaddle(t *testing.T) {
	for i := range 200 {
		scatter := func(j int) float64 { return num.Scatter[float64](i, j) }
		// Two rows leave one direction free, along which the cost curves down. A third is their combination.
		spec := free(poly.Sum{term(-1, 0, 0), term(-1, 1, 1), term(-1, 2, 2)}, 0, 0, 0)
		spec.Rows = make([]poly.Row, 3)
		for j := range 3 {
			for row, slope := range []float64{scatter(j), scatter(3 + j), scatter(6)*scatter(j) + scatter(7)*scatter(3+j)} {
				spec.Rows[row].Sum = append(spec.Rows[row].Sum, term(slope, j))
			}
		}
		if got := Curves(at(spec)); got != Down {
			t.Errorf("problem %d: curvature %v", i, got)
		}
	}
}
