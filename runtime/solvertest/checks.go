package solvertest

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/reference"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/judge"
)

// Verdicts has the judge examine calls from the spec's start, after a slight change of the params, from a random start, and
// from the shifted answer to other params. It also checks Cost and Violation, and that a NaN is refused.
func (s *Suite) Verdicts(t testing.TB) {
	t.Helper()
	const slight, far = 1e-4, 0.5
	trials, count := newTrials(t, s), tally{statuses: map[runtime.Status]int{}}
	running := trials[0].solver(trials[0].near(trials[0].start(), far))
	for _, c := range trials {
		solver := c.solver(nil)
		count.examine(t, c, solver, "cold")
		if len(c.params) > 0 {
			count.examine(t, c.at(c.paramsNear(slight, false), c.name), solver, "warm")
			c.checkRefusal(t, solver)
		}
		if count.work > totalWork {
			break
		}
		if !c.large() {
			count.examine(t, c, c.solver(c.near(c.start(), far)), "from a random start")
			running.shift()
			count.examine(t, c, running, "after other params")
		}
	}
	t.Logf("calls by status: %v; the judge could not decide %d", count.statuses, count.undecided)
}

// A tally counts the calls that have been examined.
type tally struct {
	statuses  map[runtime.Status]int
	undecided int
	work      int // the judge's operations, and for each iteration the steps of the listing
}

func (count *tally) examine(t testing.TB, c *trial, s *Solver, how string) {
	t.Helper()
	v := c.solve(s)
	count.statuses[v.Status]++
	_, _, iterations := s.outcome()
	count.work += iterations*len(c.instance.Steps) - c.instance.Work
	defer func() { count.work += c.instance.Work }()
	if iterations > budget {
		t.Fatalf("%s, %s: %d iterations, with a budget of %d", c.name, how, iterations, budget)
	}
	err := c.examine(v)
	if errors.Is(err, judge.ErrUndecided) {
		count.undecided++
	} else if err == nil && v.Status != runtime.InvalidInput {
		cost, violation := s.measures()
		err = c.judge.Measures(v.Vars, cost, violation)
	}
	if refuted(err) {
		t.Fatalf("%s, %s: %v", c.name, how, err)
	}
}

// checkRefusal makes a param NaN.
func (c *trial) checkRefusal(t testing.TB, s *Solver) {
	t.Helper()
	params, i := slices.Clone(c.params), c.random.IntN(len(c.params))
	params[i] = math.NaN()
	before, _, _ := s.outcome()
	status := s.solve(params)
	if after, _, _ := s.outcome(); status != runtime.InvalidInput || !slices.Equal(before, after) {
		t.Fatalf("with a NaN for param %d: %v at %s, want %v at %s", i, status, show(after), runtime.InvalidInput, show(before))
	}
}

// Answers compares with the minima that the reference finds and certifies. The solver may find another, or none; but if it
// then starts at the reference's answer, it must as a rule do as well as that. A Global certificate must never be beaten.
func (s *Suite) Answers(t testing.TB) {
	t.Helper()
	var vote vote
	trials := newTrials(t, s)
	if trials[0].nonlinearSteps() > mostNonlinear {
		t.Skip("the reference would take too long on a problem of this size")
	}
	const mostWork = totalWork / 30 // the reference's iterations times the listing's steps; past that, it starts from the answer
	work := 0
	for _, c := range trials {
		solver, r := c.solver(nil), c.reference(nil)
		got := c.solve(solver)
		if (c.large() || work > mostWork) && answered(got.Status) {
			r.StartAt(got.Vars)
		}
		want := c.referenceAnswer(r)
		if work += r.Iterations * len(c.instance.Steps); want == nil {
			continue
		}
		agrees := c.asGood(got, want)
		if !agrees && got.Status == runtime.Solved && solver.certify() == runtime.Global {
			t.Errorf("%s: certified as global, but %v", c.name, c.judge.Unbeaten(got.Vars, want))
		}
		if !agrees {
			got = c.solve(c.solver(want))
			agrees = c.asGood(got, want)
		}
		if answered(got.Status) || c.mustFind(want) {
			vote.add(c, agrees, "%v at %s, want %s", got.Status, show(got.Vars), show(want))
		}
	}
	vote.close(t, len(trials))
}

// referenceAnswer is nil if the reference has none.
func (c *trial) referenceAnswer(r *reference.Solver) []float64 {
	problem := c.Reference()
	switch r.Solve(problem) {
	case runtime.Feasible:
		return r.Vars
	case runtime.Solved:
		if certificate := r.Certify(problem); certificate == runtime.Local || certificate == runtime.Global {
			return r.Vars
		}
	}
	return nil
}

// asGood reports whether a call has an answer that is the wanted one, or else no worse.
func (c *trial) asGood(got Verdict, want []float64) bool {
	return answered(got.Status) &&
		(c.suite.StopFeasible || c.distance(got.Vars, want, want) <= got.Tolerance || !refuted(c.judge.Unbeaten(got.Vars, want)))
}

// mustFind reports whether it is a fault to find no answer, starting at this one. Newton's method has no safeguards, and the
// reference has digits that float32 lacks.
func (c *trial) mustFind(x []float64) bool {
	return c.suite.Method != reference.Newton && c.suite.tolerance() >= c.rounding() &&
		(!c.like.single || c.judge.Conditioned(x, nil, c.conditioned()))
}

func refuted(err error) bool { return err != nil && !errors.Is(err, judge.ErrUndecided) }

// Sensitivity compares the derivative of each regular solution, along a random direction, with the judge's. That also puts
// the solver's second derivatives to the test, whose faults would otherwise only cost iterations.
func (s *Suite) Sensitivity(t testing.TB) {
	t.Helper()
	const step = 0x1p-26 // of the judge's difference quotient, which balances its error against that of the params
	const agreement = 0.01
	var vote vote
	trials := newTrials(t, s)
	for _, c := range trials {
		solver := c.solver(nil)
		v := c.solve(solver)
		if v.Status != runtime.Solved || len(c.params) == 0 {
			continue
		}
		along, moved := make([]float64, len(c.params)), slices.Clone(c.params)
		for i, p := range c.params {
			if !math.IsInf(p, 0) {
				along[i] = p * c.noise(1)
				moved[i] += step * along[i]
			}
		}
		want, err := c.judge.Motion(v.Vars, v.Multipliers, c.With(moved).instance, agreement/10)
		if err != nil {
			continue
		}
		for j := range want {
			want[j] /= step
		}
		got, ok := solver.sensitivity(along)
		allowed := agreement*c.distance(want, make([]float64, len(want)), v.Vars) + math.Sqrt(c.rounding())
		vote.add(c, ok && c.distance(got, want, v.Vars) <= allowed,
			"along %s: %s (%t), want %s", show(along), show(got), ok, show(want))
	}
	vote.close(t, len(trials))
}

// Steps compares the first steps of one of the paper's methods with the reference's, from random starts.
func (s *Suite) Steps(t testing.TB) {
	t.Helper()
	const steps = 3                   // the estimate of α first acts in the second step
	const leeway, telling = 100, 0.01 // times the effect of noise; past the second, the steps are chaotic
	var vote vote
	trials := newTrials(t, s)
	for _, c := range trials {
		take := func(from []float64) []float64 {
			r := c.reference(from)
			r.Options.MaxIterations = steps
			if status := r.Solve(c.Reference()); status != runtime.IterationLimit && !answered(status) || r.Iterations == 0 {
				return nil
			}
			return r.Vars
		}
		from := c.near(c.start(), 0.1)
		want, disturbed := take(from), take(c.near(from, c.rounding()))
		if want == nil || disturbed == nil {
			continue
		}
		solver := c.solver(from)
		solver.limit(s.tolerance(), steps)
		got, allowed := c.solve(solver), leeway*max(c.distance(disturbed, want, want), c.rounding(), s.tolerance())
		if got.Status != runtime.Stalled && got.Status != runtime.InvalidInput && allowed < telling {
			vote.add(c, c.distance(got.Vars, want, want) <= allowed, "from %s to %s, want %s", show(from), show(got.Vars), show(want))
		}
	}
	vote.close(t, len(trials))
}

// Direct checks that a direct way to the minimum succeeds where that is global and well conditioned.
func (s *Suite) Direct(t testing.TB, way func(*Solver) bool) {
	t.Helper()
	var vote vote
	trials := newTrials(t, s)
	for _, c := range trials {
		solver := c.solver(nil)
		v := c.solve(solver)
		if v.Status == runtime.Solved && solver.certify() == runtime.Global && s.tolerance() >= c.rounding() &&
			c.judge.Conditioned(v.Vars, v.Multipliers, c.conditioned()) {
			solver.startAt(c.start())
			vote.add(c, way(solver), "it gives up, and the runtime finds %s", show(v.Vars))
		}
	}
	vote.close(t, len(trials))
}
