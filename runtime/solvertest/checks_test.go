package solvertest

import (
	"fmt"
	goruntime "runtime"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/runtime"
)

// nearest finds the point of a circle around 0 that is nearest to (A, 0), in closed form, with one fault or none.
type nearest struct {
	fault       string
	options     runtime.Options[float64]
	vars        point
	multipliers struct{ Circle float64 }
	iterations  int
}

type (
	target struct{ A, Radius float64 }
	point  struct{ X [2]float64 }
)

const nearestListing = `
	declare(p.A, p.Radius)
	declare(x.X[2])
	start(1)
	start(1)
	minimize(square(x.X[0] - p.A) + square(x.X[1]))
	equal(square(x.X[0]) + square(x.X[1]), square(p.Radius))`

// off is 1, unless the solver has this fault.
func (s *nearest) off(fault string, factor float64) float64 {
	if s.fault == fault {
		return factor
	}
	return 1
}

func (s *nearest) Solve(p *target) runtime.Status {
	switch {
	case p.A+p.Radius != p.A+p.Radius && s.fault != "takes NaN":
		return runtime.InvalidInput
	case s.fault == "gives up":
		return runtime.Stalled
	case s.fault == "stays put" && s.iterations > 0:
		return runtime.Solved
	}
	x := p.Radius * s.off("inexact", 1+1e-7) * s.off("maximum", -1)
	s.vars, s.multipliers.Circle, s.iterations = point{[2]float64{x}}, (p.A/x-1)*s.off("multiplier", 1.01), 1
	return runtime.Solved
}

func (s *nearest) StartAt(v point) { s.vars, s.iterations = v, 0 }
func (s *nearest) Shift()          {}

func (s *nearest) Cost(p *target) float64 {
	x := s.vars.X
	return ((x[0]-p.A)*(x[0]-p.A) + x[1]*x[1]) * s.off("cost", 1+1e-9)
}

func (s *nearest) Violation(p *target) float64 {
	gap := s.vars.X[0]*s.vars.X[0] + s.vars.X[1]*s.vars.X[1] - p.Radius*p.Radius
	return max(gap, -gap)
}

func (s *nearest) Certify(*target) runtime.Certificate { return runtime.Global }

func (s *nearest) Sensitivity(_, dp *target) (point, bool) {
	return point{[2]float64{dp.Radius * s.off("sensitivity", 1.05)}}, true
}

// recorder keeps the complaints of a check.
type recorder struct {
	testing.TB
	complaints string
}

func (r *recorder) Logf(string, ...any)               {}
func (r *recorder) Errorf(format string, args ...any) { r.complaints += fmt.Sprintf(format, args...) }
func (r *recorder) Fatalf(format string, args ...any) { r.Errorf(format, args...); goruntime.Goexit() }

func TestChecksFindEachFault(t *testing.T) {
	direct := func(s *Suite, t testing.TB) {
		s.Direct(t, Way(func(s *nearest, _ *target) bool { return s.fault != "falls back" }))
	}
	for _, c := range []struct {
		check            func(*Suite, testing.TB)
		fault, complaint string
	}{
		{(*Suite).Verdicts, "inexact", "constraint 0 fails"},
		{(*Suite).Verdicts, "maximum", "curves least"},
		{(*Suite).Verdicts, "multiplier", "the multipliers leave"},
		{(*Suite).Verdicts, "stays put", "warm"},
		{(*Suite).Verdicts, "cost", "the cost is given as"},
		{(*Suite).Verdicts, "takes NaN", "want invalid-input"},
		{(*Suite).Answers, "maximum", "certified as global"},
		{(*Suite).Answers, "gives up", "most comparisons fail"},
		{(*Suite).Sensitivity, "sensitivity", "most comparisons fail"},
		{direct, "falls back", "it gives up"},
	} {
		run := func(fault string) string {
			suite := &Suite{Listing: nearestListing, Tolerance: 1e-9, New: func() *Solver {
				s := &nearest{fault: fault}
				return Bind(s, &s.options, &s.vars, &s.multipliers, &s.iterations, target{5, 2})
			}}
			r, done := &recorder{TB: t}, make(chan bool)
			go func() {
				defer close(done)
				c.check(suite, r)
			}()
			<-done
			return r.complaints
		}
		if got := run(""); got != "" {
			t.Errorf("a right solver fails: %s", got)
		}
		if got := run(c.fault); !strings.Contains(got, c.complaint) {
			t.Errorf("%s: the check says %q, want %q", c.fault, got, c.complaint)
		}
	}
}

var kept *int

func TestNoAllocations(t *testing.T) {
	r := &recorder{TB: t}
	if NoAllocations(r, func() { kept = new(int) }); r.complaints != "1 allocations, want none" {
		t.Errorf("got %q", r.complaints)
	}
}
