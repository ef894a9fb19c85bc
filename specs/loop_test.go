package specs_test

import (
	"math"
	"sync"
	"testing"

	"github.com/quadgen/quadgen/generated/eesm"
	drifting "github.com/quadgen/quadgen/generated/eesm_drifting"
	"github.com/quadgen/quadgen/generated/eesmdrive"
	"github.com/quadgen/quadgen/runtime"
)

// inputs jump about, so that the active limits change.
var inputs = []float64{0.05, 0.95, 0.3, 0.65, 0.1, 0.8, 0.5}

func eachLoop(t *testing.T, test func(*testing.T, loop)) {
	for name, l := range loops() {
		t.Run(name, func(t *testing.T) { test(t, l) })
	}
}

func mustSolve(t *testing.T, l loop, input float64) outcome {
	t.Helper()
	o := l.solve(input, 0)
	if o.status != runtime.Solved {
		t.Fatalf("at %g: %+v", input, o)
	}
	return o
}

func TestTheFieldCurrentKeepsItsSign(t *testing.T) {
	torques := []float64{10, -10, 0, 75, -10, 0, 0, -75, 1e-9, -1e-9, 0, 40}
	for i := range 201 { // and smoothly through zero, and back
		torques = append(torques, math.Abs(float64(i-100))/10-5)
	}
	var constant eesm.Solver
	var warming drifting.Solver
	var limited eesmdrive.Solver
	p, q := drifting.DefaultParams(), eesmdrive.DefaultParams()
	for i, torque := range torques {
		// The paper's currents at 10 Nm, which grow with the square root of the torque.
		k := math.Sqrt(math.Abs(torque) / 10)
		want := values{-10.046 * k, math.Copysign(47.604*k, torque), 1.844 * k}
		check := func(name string, status runtime.Status, got values) {
			if status != runtime.Solved || !got.near(want, 1e-3) || got[2] < 0 && torque != 0 {
				t.Fatalf("%s, call %d at %g Nm: %v, got %v, want %v", name, i, torque, status, got, want)
			}
		}
		p.Torque, q.Torque = torque, torque
		status := constant.Solve(&eesm.Params{Torque: torque})
		check("eesm", status, values{constant.Vars.Id, constant.Vars.Iq, constant.Vars.Ie})
		status = warming.Solve(&p)
		check("eesm_drifting", status, values{warming.Vars.Id, warming.Vars.Iq, warming.Vars.Ie})
		status = limited.Solve(&q)
		if torque == 0 || math.Abs(torque) > 1e-6 { // below that, its two minima cost the same to within the tolerance
			check("eesmdrive", status, values{limited.Vars.Id, limited.Vars.Iq, limited.Vars.Ie})
		} else if status != runtime.Solved || limited.Vars.Ie < 0 || math.Hypot(limited.Vars.Id, limited.Vars.Iq) > 0.01 {
			t.Fatalf("eesmdrive, call %d at %g Nm: %v at %+v, want next to no current", i, torque, status, limited.Vars)
		}
	}
}

// The drive has a second, worse minimum without field current. Near zero torque the two cost all but the same.
func TestASlowReversalDoesNotStrandTheDrive(t *testing.T) {
	for _, step := range []float64{1e-11, 1e-9, 1e-7, 1e-5, 1e-3} {
		var s eesmdrive.Solver
		p := eesmdrive.DefaultParams()
		for p.Torque = 10.5 * step; p.Torque > -10; p.Torque -= max(step, -0.01*p.Torque) {
			s.Solve(&p)
		}
		p.Torque = -10
		status := s.Solve(&p)
		got := values{s.Vars.Id, s.Vars.Iq, s.Vars.Ie}
		if status != runtime.Solved || !got.near(values{-10.046, -47.604, 1.844}, 1e-3) {
			t.Errorf("through zero in steps of %g Nm: %v, %v", step, status, got)
		}
	}
}

func TestABadParameterSpoilsNothing(t *testing.T) {
	eachLoop(t, func(t *testing.T, l loop) {
		undisturbed, last := l.copied(), outcome{}
		for _, input := range inputs {
			for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
				if got := l.solve(bad, 0); got.status != runtime.InvalidInput || got.values != last.values {
					t.Fatalf("at %g: %+v after %+v", bad, got, last)
				}
			}
			last = mustSolve(t, l, input)
			if want := mustSolve(t, undisturbed, input); !last.values.near(want.values, 1e-7) || last.iterations > want.iterations+1 {
				t.Fatalf("at %g: got %+v, want %+v", input, last, want)
			}
		}
	})
}

func TestOneIterationACallGetsThere(t *testing.T) {
	const patience = 100
	eachLoop(t, func(t *testing.T, l loop) {
		unhurried := l.copied()
		for _, input := range inputs {
			got := outcome{status: runtime.IterationLimit}
			for calls := 0; got.status == runtime.IterationLimit && calls < patience; calls++ {
				if got = l.solve(input, 1); got.iterations > 1 {
					t.Fatalf("at %g: %d iterations", input, got.iterations)
				}
			}
			if want := mustSolve(t, unhurried, input); got.status != runtime.Solved || !got.values.near(want.values, 1e-5) {
				t.Fatalf("at %g: got %+v, want %+v", input, got, want)
			}
		}
	})
}

func TestACopyGoesOnByItself(t *testing.T) {
	for name, original := range loops() {
		twin := loops()[name] // makes the same calls as the copy, and is never copied
		for _, input := range inputs {
			original.solve(input, 2) // often cut short, so that the copy must carry a run that is under way
			twin.solve(input, 2)
			duplicate := original.copied()
			original.solve(1-input, 0)
			if got, want := duplicate.solve(input, 0), twin.solve(input, 0); got != want || got.status != runtime.Solved {
				t.Fatalf("%s at %g: got %+v, want %+v", name, input, got, want)
			}
			original = duplicate
		}
	}
}

// Under the race detector this also shows that solvers share no memory.
func TestSolversInParallel(t *testing.T) {
	var running sync.WaitGroup
	for name, alone := range loops() {
		var want []outcome
		for _, input := range inputs {
			want = append(want, mustSolve(t, alone, input))
		}
		for range 3 {
			running.Add(1)
			go func() {
				defer running.Done()
				l := loops()[name]
				for i, input := range inputs {
					if got := l.solve(input, 0); got != want[i] {
						t.Errorf("%s at %g: got %+v, want %+v", name, input, got, want[i])
					}
				}
			}()
		}
	}
	running.Wait()
}
