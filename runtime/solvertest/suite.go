package solvertest

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/reference"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/formula"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/judge"
)

// A Suite describes a generated solver to the checks, which are its methods.
type Suite struct {
	Listing string // the problem as written
	New     func() *Solver

	// The spec's options.
	Tolerance     float64
	Method        reference.Method
	Alpha         float64
	EstimateAlpha bool
	StopFeasible  bool

	once    sync.Once
	problem *Problem // at the defaults
	err     error
}

const (
	budget           = 200  // iterations of a call, whatever the spec allows
	loosestTolerance = 1e-5 // that can tell right from wrong

	mostTrials    = 8
	totalSteps    = 16_000    // of the listing, times the trials: a larger problem gets fewer, which keeps a test to seconds
	totalWork     = 3_000_000 // after which no further verdicts are examined: about a second
	mostNonlinear = 60_000    // steps for the reference, which then takes about a second an iteration
	paramShare    = 0.25      // by which the trials' params differ from the defaults
)

// A trial is the problem at one set of params.
type trial struct {
	*Problem
	suite  *Suite
	like   *Solver // a solver, for its precision and its defaults
	name   string
	params []float64
	judge  *judge.Judge
	random *rand.Rand
}

// newTrials gives the problem at the defaults, and at seeded random params around them. It is no method, since Go would then
// compile the reference's generic code again in each package that names a Suite.
func newTrials(t testing.TB, s *Suite) (trials []*trial) {
	t.Helper()
	like := s.New()
	if s.once.Do(func() { s.problem, s.err = NewProblem(s.Listing, like.defaults) }); s.err != nil {
		t.Fatal(s.err)
	}
	count := min(mostTrials, totalSteps/len(s.problem.instance.Steps))
	for k := 0; k == 0 || k < count && len(like.defaults) > 0; k++ {
		c := &trial{Problem: s.problem, suite: s, like: like, params: like.defaults, random: rand.New(rand.NewPCG(1, uint64(k)))}
		if k > 0 {
			c.params = c.paramsNear(paramShare, k%2 == 1)
		}
		trials = append(trials, c.at(c.params, fmt.Sprint("trial ", k)))
	}
	return trials
}

// at is the trial at other params.
func (c *trial) at(params []float64, name string) *trial {
	other := *c
	other.Problem, other.params, other.name = c.With(params), params, name+", params "+show(params)
	other.judge = judge.New(other.instance, c.suite.tolerance(), c.like.single)
	return &other
}

// large reports whether the problem can afford only the calls that a user would make.
func (c *trial) large() bool { return len(c.instance.Steps) > totalSteps/2 }

// nonlinearSteps counts those that are neither linear nor quadratic.
func (c *trial) nonlinearSteps() (count int) {
	for _, s := range c.instance.Steps {
		if s.Degree == formula.Other {
			count++
		}
	}
	return count
}

// tolerance is the spec's, unless that is too loose to test.
func (s *Suite) tolerance() float64 {
	if s.StopFeasible {
		return s.Tolerance
	}
	return min(s.Tolerance, loosestTolerance)
}

// rounding is a share that is far above the solver's rounding.
func (c *trial) rounding() float64 {
	if c.like.single {
		return 1e-5
	}
	return 1e-13
}

// conditioned is the least share of their terms that the numbers of an easy problem keep.
func (c *trial) conditioned() float64 {
	if c.like.single {
		return 1e-2
	}
	return 1e-4
}

// noise is a random number of up to this magnitude.
func (c *trial) noise(most float64) float64 { return most * (2*c.random.Float64() - 1) }

// paramsNear changes each param by up to a share of itself, and if zeros is set, each 0 by up to that much.
func (c *trial) paramsNear(share float64, zeros bool) []float64 {
	params := slices.Clone(c.params)
	for i, p := range params {
		if p != 0 {
			params[i] *= 1 + c.noise(share)
		} else if zeros {
			params[i] = c.noise(share)
		}
	}
	return c.like.rounded(params)
}

// near is a random point within a share of each unknown's size from x.
func (c *trial) near(x []float64, share float64) []float64 {
	x = slices.Clone(x)
	for j := range x {
		x[j] += c.judge.Size(j, x[j]) * c.noise(share)
	}
	return c.like.rounded(x)
}

// distance is the largest difference of an entry, as a share of the size of that unknown at x.
func (c *trial) distance(a, b, x []float64) (largest float64) {
	for j := range x {
		largest = max(largest, math.Abs(a[j]-b[j])/c.judge.Size(j, x[j]))
	}
	return largest
}

// solver is a new one that starts from x, or from the spec's start if x is nil.
func (c *trial) solver(x []float64) *Solver {
	s := c.suite.New()
	if s.limit(c.suite.tolerance(), budget); x != nil {
		s.startAt(x)
	}
	return s
}

// reference is the like for the reference.
func (c *trial) reference(x []float64) *reference.Solver {
	s := c.suite
	r := &reference.Solver{Method: s.Method, Alpha: s.Alpha, EstimateAlpha: s.EstimateAlpha, StopFeasible: s.StopFeasible}
	if r.Options.Tolerance, r.Options.MaxIterations = s.tolerance(), budget; x != nil {
		r.StartAt(x)
	}
	return r
}

// solve makes a call.
func (c *trial) solve(s *Solver) Verdict {
	v := Verdict{Status: s.solve(c.params), Tolerance: c.suite.tolerance(), Single: s.single, Method: c.suite.Method}
	v.Vars, v.Multipliers, _ = s.outcome()
	return v
}

func answered(status runtime.Status) bool {
	return status == runtime.Solved || status == runtime.Feasible
}

// A vote judges what may go wrong now and then, but not as a rule.
type vote struct {
	count  int
	faults []string
}

func (v *vote) add(c *trial, ok bool, format string, args ...any) {
	if v.count++; !ok {
		v.faults = append(v.faults, c.name+": "+fmt.Sprintf(format, args...))
	}
}

// close fails if most comparisons did. Where few of the trials allowed one, those few are freaks, and prove nothing.
func (v *vote) close(t testing.TB, trials int) {
	t.Helper()
	t.Logf("%d of %d comparisons agree", v.count-len(v.faults), v.count)
	if 2*len(v.faults) > v.count && 4*len(v.faults) > trials {
		t.Errorf("most comparisons fail; the first is in %s", v.faults[0])
	}
}

// NoAllocations fails if the calls allocate.
func NoAllocations(t testing.TB, calls func()) {
	t.Helper()
	const runs = 2 // the mean is rounded down, so one stray allocation by Go's own runtime does not count
	if count := testing.AllocsPerRun(runs, calls); count != 0 {
		t.Errorf("%v allocations, want none", count)
	}
}

// Swing gives a closed path of params, along which each swings by 2% around its default, or by 0.02 around 0.
func Swing[P any](defaults P) []P {
	const period, swing = 64, 0.02
	path := make([]P, period)
	for k := range path {
		params := flatten(&defaults)
		for i, v := range params {
			if !math.IsInf(v, 0) {
				params[i] += cmp.Or(v, 1) * swing * math.Sin(2*math.Pi*float64(k)/period+float64(i))
			}
		}
		fill(&path[k], params)
	}
	return path
}
