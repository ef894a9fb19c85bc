package reference

import (
	"math"

	"github.com/quadgen/quadgen/runtime"
)

// Method is a way to solve.
type Method uint8

// The methods. Interpolated and Newton take equalities only, and Interpolated a positive definite quadratic cost.
const (
	Auto         Method = iota // the safeguarded method
	Interpolated               // the iteration of Nguyen, Lazar and Butler
	Newton                     // Lagrange-Newton, with no safeguards
)

// The options of a zero Solver, which are those of a spec that sets none.
const (
	defaultTolerance     = 1e-9
	defaultMaxIterations = 200
)

// Solver solves problems. The zero Solver is ready. Each call starts from the last solved point, or goes on from where
// the iterations ran out; a problem with another number of unknowns or constraints starts afresh. A Solver reuses its
// memory, so it serves one goroutine at a time, and must not be copied once it has been used.
type Solver struct {
	Options       runtime.Options[float64] // zero means a tolerance of 1e-9, and 200 iterations
	Method        Method
	Alpha         float64 // for Interpolated, in [0, 1)
	EstimateAlpha bool    // for Interpolated: estimate α while running, in place of Alpha
	StopFeasible  bool    // stop once the 2-norm of the residuals is within the tolerance

	// Trace, if not nil, is called at the start and after every step. It gets the cost as written, also under Maximize.
	Trace func(runtime.Progress[float64])

	// The outcome, only to be read. The next call overwrites the slices.
	Vars        []float64
	Multipliers []float64 // one for each Constraint, with ∇cost + Σ λ·∇(left - right) = 0
	Iterations  int

	state        runtime.State[float64]
	infeasible   bool // the latest call said so
	zeros        []runtime.Zero
	given        []float64 // by StartAt
	point        []float64 // Vars and the hidden unknowns, unless StartAt has set it
	dual         []float64 // the multipliers of the slots at Vars
	kernels      kernels
	newton       newton
	interpolated interpolated
}

// Solve solves the problem. It returns InvalidInput, and leaves Vars as it was, for a start, constant or limit that is
// NaN or infinite, for a problem without unknowns, and for one that the method cannot take.
func (s *Solver) Solve(p *Problem) runtime.Status {
	status := runtime.InvalidInput
	if s.prepare(p) {
		status = s.run()
	}
	if s.infeasible = status == runtime.Infeasible; status == runtime.InvalidInput {
		s.state.Origin, s.Iterations = runtime.FromLast, 0
		return status
	}
	view := &s.kernels.problem
	runtime.SetZeros(s.zeros, view.Point, view.Dual)
	copy(s.Vars, view.Point)
	copy(s.dual, view.Dual)
	s.point = append(s.point[:0], view.Point[:view.Unknowns]...)
	s.Multipliers = s.kernels.visible(s.kernels.multipliers(s.Multipliers, s.dual))
	s.Iterations = s.state.Iterations
	return status
}

func (s *Solver) run() runtime.Status {
	k, view := &s.kernels, &s.kernels.problem
	if s.state.Origin == runtime.FromGiven {
		if len(s.given) != len(s.Vars) || !allFinite(s.given) {
			return runtime.InvalidInput
		}
		copy(view.Point, k.solved.whole(s.given))
	}
	if s.Method == Auto {
		view.StopFeasible = s.StopFeasible
		return view.Solve()
	}
	view.Load()
	switch {
	case !k.hasOnlyEqualities():
	case s.Method == Newton:
		return view.Store(iterate(view, &s.newton, s.StopFeasible))
	case s.Method == Interpolated && k.nodes[k.cost].degree == 2:
		if s.interpolated.begin(view, s.Alpha, s.EstimateAlpha) {
			return view.Store(iterate(view, &s.interpolated, s.StopFeasible))
		}
	}
	return runtime.InvalidInput
}

// Reset makes the next call start from the problem's Start.
func (s *Solver) Reset() {
	s.state = runtime.State[float64]{}
	clear(s.kernels.problem.Scratch)
}

// StartAt makes the next call start from x, with zero multipliers. A finite x becomes Vars.
func (s *Solver) StartAt(x []float64) {
	s.state.Origin, s.given = runtime.FromGiven, append(s.given[:0], x...)
	if allFinite(x) {
		s.Vars, s.point = append(s.Vars[:0], x...), s.point[:0]
		clear(s.Multipliers)
		clear(s.dual)
	}
}

// Cost is the cost at Vars, as written. It is NaN if Vars is not of the problem's size.
func (s *Solver) Cost(p *Problem) float64 {
	if len(s.Vars) != len(p.Start) {
		return math.NaN()
	}
	t := &s.kernels.tape
	cost, _ := p.record(t)
	t.run(s.answer(p))
	return t.value(cost)
}

// Violation is the most by which a constraint fails at Vars, in its own units. It is NaN if Vars is not of the
// problem's size.
func (s *Solver) Violation(p *Problem) float64 {
	if len(s.Vars) != len(p.Start) {
		return math.NaN()
	}
	t := &s.kernels.tape
	_, constraints := p.record(t)
	t.run(s.answer(p))
	worst := 0.0
	for _, c := range constraints {
		if c.hasLower {
			worst = max(worst, t.value(c.lower)-t.value(c.body))
		}
		if c.hasUpper {
			worst = max(worst, t.value(c.body)-t.value(c.upper))
		}
	}
	return worst
}

// Certify says what can be shown about Vars, with the multipliers of the latest call.
func (s *Solver) Certify(p *Problem) runtime.Certificate {
	if len(s.Vars) != len(p.Start) || !s.prepare(p) {
		return runtime.Inconclusive
	}
	view := &s.kernels.problem
	copy(view.Point, s.answer(s.kernels.solved))
	copy(view.Dual, s.dual)
	return view.Certify()
}
