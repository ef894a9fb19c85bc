package regression

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/solvertest"
)

// check holds the outcomes of a problem's calls to its script.
func (p *problem) check(t *testing.T, outcomes []outcome) {
	t.Helper()
	if len(outcomes) != len(p.calls) {
		t.Fatalf("%d outcomes for %d calls", len(outcomes), len(p.calls))
	}
	for i, got := range outcomes {
		if err := p.checkHonest(p.calls[i], got); err != nil {
			t.Errorf("call %d%s: %v", i+1, p.calls[i].remark, err)
		} else if err := p.checkExpected(p.calls[i], got); err != nil && p.mayFail {
			t.Logf("call %d may fail, and does: %v", i+1, err)
		} else if err != nil {
			t.Errorf("call %d%s: %v", i+1, p.calls[i].remark, err)
		}
	}
}

// checkHonest tests what every call promises, whether or not it succeeds.
func (p *problem) checkHonest(c call, got outcome) error {
	if size := largest(got.Vars); math.IsNaN(size) || math.IsInf(size, 0) {
		return fmt.Errorf("the vars are %v", got.Vars)
	}
	if got.Allocations > 0 {
		return fmt.Errorf("it allocates %d times", got.Allocations)
	}
	solver := p.spec.Solver()
	return p.written.With(c.Params).Check(solvertest.Verdict{Status: got.Status, Vars: got.Vars, Multipliers: got.Multipliers,
		Tolerance: solver.Options.Tolerance, Single: p.single, Method: solver.Method})
}

// checkExpected tests what the script asks of a call.
func (p *problem) checkExpected(c call, got outcome) error {
	switch {
	case !slices.Contains(c.statuses, got.Status.String()):
		return fmt.Errorf("%s in %d steps, want %s", got.Status, got.Iterations, strings.Join(c.statuses, " or "))
	case c.cost != nil && !p.close([]float64{got.Cost}, c.cost, 1):
		return fmt.Errorf("cost %.10g, want %.10g", got.Cost, c.cost[0])
	case c.costAtMost != nil && !p.close([]float64{max(got.Cost, c.costAtMost[0])}, c.costAtMost, 1):
		return fmt.Errorf("cost %.10g, want at most %.10g", got.Cost, c.costAtMost[0])
	case c.vars != nil && !p.close(got.Vars, c.vars, 0):
		return fmt.Errorf("vars %.10g, want %.10g", got.Vars, c.vars)
	case c.multipliers != nil && !p.close(got.Multipliers, c.multipliers, 0):
		return fmt.Errorf("multipliers %.10g, want %.10g", got.Multipliers, c.multipliers)
	case c.sensitivity != nil && !p.close(got.Sensitivity, c.sensitivity, 0):
		return fmt.Errorf("sensitivity %.10g, want %.10g", got.Sensitivity, c.sensitivity)
	case c.iterations != nil && (got.Iterations < int(c.iterations[0]) || got.Iterations > int(c.iterations[1])):
		return fmt.Errorf("%d iterations, want %g to %g", got.Iterations, c.iterations[0], c.iterations[1])
	case c.certificates != nil && !slices.Contains(c.certificates, got.Certificate):
		return fmt.Errorf("certificate %s, want %s", got.Certificate, strings.Join(c.certificates, " or "))
	}
	for j, want := range c.planted {
		if !(math.Abs(got.Vars[j]-want) <= c.within[j]) {
			return fmt.Errorf("unknown %d is %.15g, want %.15g ± %.2g", j, got.Vars[j], want, c.within[j])
		}
	}
	return nil
}

// close compares relative to the largest wanted entry, which counts as no smaller than least. NaN is close to nothing.
func (p *problem) close(got, want []float64, least float64) bool {
	allowed := p.tolerance * max(largest(want), least)
	return slices.EqualFunc(got, want, func(g, w float64) bool { return math.Abs(g-w) <= allowed })
}

// largest is the largest magnitude, or NaN if there is one.
func largest(values []float64) (size float64) {
	for _, v := range values {
		size = max(size, math.Abs(v))
	}
	return size
}

// The judge must refuse each way in which an answer can be wrong.
func TestJudge(t *testing.T) {
	p, err := parseProblem("judge.quad", `
var x = 1, y = 1
minimize x + y
subject to
  x^2 + y^2 <= 2
#> want solved; cost -2; vars -1 -1; multipliers 0.5; iterations 1 9; certificate global`)
	if err != nil {
		t.Fatal(err)
	}
	moveTo := func(x, y, multiplier float64) func(*outcome) {
		return func(o *outcome) { o.Vars, o.Multipliers, o.Cost = []float64{x, y}, []float64{multiplier}, x+y }
	}
	for complaint, damage := range map[string]func(*outcome){
		"<nil>":              func(*outcome) {},
		"the vars are":       moveTo(math.NaN(), -1, 0.5),
		"constraint 0 fails": moveTo(-2, -2, 0.25),
		"want -2":            func(o *outcome) { o.Cost = -3 },
		"allocates":          func(o *outcome) { o.Allocations = 1 },
		"want solved":        func(o *outcome) { o.Status = runtime.Stalled },
		"want 1 to 9":        func(o *outcome) { o.Iterations = 10 },
		"want global":        func(o *outcome) { o.Certificate = "local" },
	} {
		got := outcome{Status: runtime.Solved, Certificate: "global", Iterations: 5}
		moveTo(-1, -1, 0.5)(&got)
		damage(&got)
		err := p.checkHonest(p.calls[0], got)
		if err == nil {
			err = p.checkExpected(p.calls[0], got)
		}
		if !strings.Contains(fmt.Sprint(err), complaint) {
			t.Errorf("the judge says %v, want %s", err, complaint)
		}
	}
}
