package kkt

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/runtime/internal/model"
)

// grid is the pattern of a Laplacian on a square.
func grid(side int) model.Pattern {
	p := model.Pattern{Unknowns: side * side}
	for k := range p.Unknowns {
		if k%side > 0 {
			p.Hessian = append(p.Hessian, entry(k, k-1))
		}
		if k >= side {
			p.Hessian = append(p.Hessian, entry(k, k-side))
		}
	}
	return p
}

// oneFullRow has a row, or a square, that holds every unknown.
func oneFullRow(n, squares int) model.Pattern {
	p := model.Pattern{Unknowns: n, Rows: 1, Squares: squares}
	for k := range n {
		p.Jacobian = append(p.Jacobian, entry(0, k))
	}
	return p
}

func TestLargePatternsStaySparse(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		name        string
		pattern     model.Pattern
		workPerSlot int
	}{
		{"horizon", horizon(3999, 4, 1, false), 60},
		{"free final time", horizon(3999, 4, 1, true), 80},
		{"short free final time", horizon(100, 2, 1, true), 40},
		{"fit", randomPattern(r, 5, 50000, 50000, 1), 25},
		{"many rows", randomPattern(r, 5, 50000, 0, 1), 25},
		{"budget", oneFullRow(20000, 0), 3},
		{"penalised budget", oneFullRow(20000, 1), 3},
		{"grid", grid(140), 1200}, // a band takes 10,000
	} {
		plan := NewPlan(&c.pattern, nil)
		slots := c.pattern.Unknowns + c.pattern.Rows
		if sorted := slices.Compact(slices.Sorted(slices.Values(plan.Order()))); len(sorted) != slots {
			t.Errorf("%s: the order has %d of %d slots", c.name, len(sorted), slots)
		}
		if plan.Work() > c.workPerSlot*slots {
			t.Errorf("%s: %d multiplications a slot, want at most %d", c.name, plan.Work()/slots, c.workPerSlot)
		}
		if size, work := Measure(&c.pattern, plan.Order(), math.MaxInt64); int(size) != plan.Size() || int(work) != plan.Work() {
			t.Errorf("%s: measured %d and %d, but the plan has %d and %d", c.name, size, work, plan.Size(), plan.Work())
		}
	}
}

func TestHeldRowsAndSquaresGiveSoundPivots(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for name, pattern := range map[string]model.Pattern{
		"horizon": horizon(30, 4, 2, false), "free final time": horizon(100, 2, 1, true), "dense": randomPattern(r, 120, 80, 0, 1),
	} {
		p := randomProblem[float64](r, pattern)
		clear(p.Shift)
		for k := range p.Unknowns {
			p.Shift[k] = 100
		}
		if negative, sound := systemFor(p, nil).Factor(false); negative != p.Rows || !sound {
			t.Errorf("%s: %d negative pivots for %d rows, sound %v", name, negative, p.Rows, sound)
		}
	}
	fit := randomProblem[float64](r, randomPattern(r, 6, 400, 398, 1))
	clear(fit.Curvature)
	clear(fit.Shift[:8])
	if negative, sound := systemFor(fit, nil).Factor(false); negative != fit.Rows || !sound {
		t.Errorf("fit: %d negative pivots for %d rows, sound %v", negative, fit.Rows, sound)
	}
}

func TestEqualitiesWaitAmongManyInequalities(t *testing.T) {
	const n, equalities = 6, 2
	p := randomPattern(rand.New(rand.NewPCG(3, 3)), n, 2000, 0, 1)
	inequality := slices.Repeat([]bool{true}, p.Rows)
	clear(inequality[:equalities])
	order := Ordering(&p, inequality)
	if last := slices.Sorted(slices.Values(order[len(order)-equalities:])); !slices.Equal(last, []int32{n, n + 1}) {
		t.Errorf("the order ends with the slots %v", last)
	}
}

func TestEmptyPattern(t *testing.T) {
	if plan := NewPlan(&model.Pattern{}, nil); plan.Size() != 0 {
		t.Errorf("size %d", plan.Size())
	}
}
