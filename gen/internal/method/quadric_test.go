package method_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/runtime"
)

const calls = 2000

// TestQuickWaysGiveTheAnswersOfTheReference runs each way to the minimum under one quadric through a seeded story.
func TestQuickWaysGiveTheAnswersOfTheReference(t *testing.T) {
	program, specs := build(t, structures)
	for i, s := range structures {
		t.Run(s.name, func(t *testing.T) {
			story := story{Rand: rand.New(rand.NewPCG(1, uint64(i))), structure: s, spec: specs[i]}
			requests := make([]request, calls)
			for call := range requests {
				requests[call] = story.next(call)
			}
			story.judge(t, requests, drive(t, program, s.name, requests))
		})
	}
}

// judge checks every call that did without the runtime, and that enough of them did.
func (s *story) judge(t *testing.T, requests []request, outcomes []outcome) {
	var last []float64 // the last solution
	var solved, quick float64
	for call, r := range requests {
		if r.Reset {
			last = nil
		}
		out, guide := outcomes[call], last
		if r.StartAt != nil {
			guide = r.StartAt
		}
		invalid := slices.ContainsFunc(r.Params, func(v float64) bool { return v*0 != 0 })
		if invalid && out.Status != runtime.InvalidInput.String() {
			t.Fatalf("call %d, %+v: status %s", call, r, out.Status)
		}
		if out.Status == runtime.Solved.String() {
			last, solved = out.Vars, solved+1
		}
		if !out.Quick {
			continue
		}
		quick++
		if err := s.check(r, guide, out); err != nil {
			t.Fatalf("call %d, %+v after %v: %v\n%+v", call, r, guide, err, out)
		}
	}
	t.Logf("%v of %v solved calls were quick", quick, solved)
	if solved < calls/2 || quick < s.quick*solved {
		t.Errorf("%v of %d calls were solved and %v of those quickly; want a share of %v", solved, calls, quick, s.quick)
	}
}

func (s *story) check(r request, guide []float64, out outcome) error {
	problem, solver := s.spec.Problem(r.Params), s.spec.Solver()
	if guide != nil {
		solver.StartAt(guide)
	}
	if status := solver.Solve(problem); status != runtime.Solved {
		return fmt.Errorf("the reference says %v", status)
	}
	at := problem.Linearize(out.Vars, []float64{0})
	within := map[bool]float64{false: 1e-7, true: 3e-3}[s.single]
	near := func(want []float64, sign float64) bool {
		var distance, length float64
		for j, x := range out.Vars {
			weight := math.Sqrt(math.Abs(at.Hessian[j][j])) // makes distances free of units
			distance, length = math.Hypot(distance, weight*(x-sign*want[j])), math.Hypot(length, weight*want[j])
		}
		return distance <= within*length
	}
	if !near(solver.Vars, 1) && !(s.single && near(solver.Vars, -1)) { // float32 has a wider tie
		return fmt.Errorf("the reference finds %v", solver.Vars)
	}
	if out.Alone != nil && !near(out.Alone, 1) {
		return fmt.Errorf("the runtime finds %v", out.Alone)
	}
	unique := slices.ContainsFunc(at.UpperJacobian[0], func(slope float64) bool { return slope != 0 })
	if got, want := out.Multipliers[0], solver.Multipliers[0]; unique && !(math.Abs(got-want) <= 100*within*math.Abs(want)) {
		return fmt.Errorf("the reference finds the multiplier %v", want)
	}
	return nil
}
