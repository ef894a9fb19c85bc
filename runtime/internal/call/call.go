// Package call makes one call of a solver: it picks the start, keeps to the budget, asks for a second opinion where a warm
// start may have misled, and remembers the answer. It also answers questions about that answer.
package call

import (
	"github.com/quadgen/quadgen/runtime/internal/kkt"
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/pieces"
	"github.com/quadgen/quadgen/runtime/internal/quadric"
	"github.com/quadgen/quadgen/runtime/internal/sqp"
	"github.com/quadgen/quadgen/runtime/internal/verdict"
)

// Options limits one call to Solve. Zero means the spec's value.
type Options[F num.Float] struct {
	Tolerance     F   // relative to the size of each unknown, and of each row's terms
	MaxIterations int // the most steps that one call may take
}

// Call is a view of one solver's memory for the length of one call.
type Call[F num.Float] struct {
	model.Problem[F]
	Plan    *kkt.Plan      // may be nil if there are Factors
	Stepper sqp.Stepper[F] // may be nil
	State   *State[F]
	Options Options[F]            // both positive
	Trace   func(sqp.Progress[F]) // if not nil, called at the start and after every step

	// StopFeasible ends a call as Feasible once the 2-norm of the unscaled violations is within the tolerance.
	StopFeasible bool

	LastPoint []F // n: the last solved point
	LastDual  []F // n+m: its multipliers
	Anchor    []F // n: the last solved point that was cold, global, free of limits, or had a second opinion

	// Conflict (n+m, or nil) holds, after Infeasible, the multipliers of the least violation, and 0 for the slots that take
	// no part in it. A slot whose own limits cross has 1.
	Conflict []F

	Scratch []F // kept between calls

	Kinks        *pieces.Table // may be nil
	Untrusted    bool          // a weight has changed its sign, so the Choices among them must be held
	KinksScratch []F           // kept between calls
}

// LeastVectors is the number of vectors, each with an entry for every slot, that Scratch needs besides the factors and the
// work for one quadric.
const LeastVectors = sqp.Vectors + 2

// run is a call under way.
type run[F num.Float] struct {
	method         sqp.Method[F]
	kept, keptDual []F // the first answer, while a second is sought
	quadricWork    []F
}

func (c *Call[F]) begin(r *run[F]) {
	memory, m := num.Arena[F](c.Scratch), &r.method
	r.kept, r.keptDual = memory.Take(len(c.Point)), memory.Take(len(c.Point))
	if c.OneQuadric {
		r.quadricWork = memory.Take(quadric.WorkSize(c.Unknowns))
	}
	m.Init(&c.Problem, c.Plan, c.Options.Tolerance, &memory)
	m.Iterations, m.Stepper, m.Trace = &c.State.Iterations, c.Stepper, c.Trace
	m.Conflict, m.StopFeasible, m.Course = c.Conflict, c.StopFeasible, c.State.course
	if c.holdsPieces() { // a quick path knows nothing of them
		m.Stepper = nil
	}
}

// Solve makes one call with the method auto. The answer is in Point and Dual.
func (c *Call[F]) Solve() model.Status {
	c.Load()
	return c.Resume()
}

// warmPatience is the number of iterations after which a warm start leaves the rest of the budget to a cold one.
const warmPatience = 60

// Resume finishes a call that was begun with Load, and has perhaps taken some steps since.
func (c *Call[F]) Resume() model.Status {
	var r run[F]
	c.begin(&r)
	state, budget, start := c.State, c.Options.MaxIterations, c.start()
	r.method.GaussNewton = state.Shifted && budget == 1 && !r.method.Iterate.ModelIsExact()
	if c.OneQuadric && c.placeQuadric(&r) {
		state.Doubtful, r.method.Stepper = false, nil
		return c.finish(&r, r.method.Run(budget, sqp.Warm), true)
	}
	if !state.warm {
		state.Doubtful = false
		return c.finish(&r, c.minimize(&r, budget, start), true)
	}
	status := model.Solved
	if !state.Reached {
		status = c.minimize(&r, min(budget, max(budget/2, warmPatience)), start)
	}
	// A shifted start is a prediction of this very answer, and a jump to another minimum is not what a controller wants.
	questioned := status != model.Solved || !state.Shifted && (state.Doubtful || c.changedRegime(&r))
	state.Doubtful = status == model.Solved && questioned && !c.isGlobal(&r)
	proved := status == model.Infeasible && c.LinearRows && !c.Untrusted || status == model.Feasible
	if (status != model.Solved && !proved || state.Doubtful) && state.Iterations < budget {
		status = c.secondOpinion(&r, status)
	}
	return c.finish(&r, status, questioned || state.Shifted || !c.atLimit())
}

// start says what the run starts from, and notes whether that goes back to the last answer.
func (c *Call[F]) start() sqp.Start {
	state := c.State
	switch {
	case state.Origin == FromLatest && state.Shifted: // the last run's course was that of another problem
		return sqp.Shifted
	case state.Origin == FromLatest:
		return sqp.Resumed
	}
	switch state.warm = state.Origin == FromLast && state.HasLast; {
	case !state.warm || state.Iterations > 0:
		return sqp.Cold
	case state.Shifted:
		return sqp.Shifted
	}
	return sqp.Warm
}

// finish ends the call. Only a trusted solution moves the anchor.
func (c *Call[F]) finish(r *run[F], status model.Status, trusted bool) model.Status {
	if trusted && (status == model.Solved || status == model.Feasible) {
		copy(c.Anchor, c.Point)
	}
	c.State.course = r.method.Course
	return c.Store(status)
}

// placeQuadric moves to the global minimum of a problem with one quadric, if the theory gives one.
func (c *Call[F]) placeQuadric(r *run[F]) bool {
	copy(r.kept, c.Point)
	copy(r.keptDual, c.Dual)
	last := r.kept[:c.Unknowns]
	if c.State.warm {
		last = c.LastPoint
	}
	if quadric.Minimize(&c.Problem, r.quadricWork, last) {
		return true
	}
	copy(c.Point, r.kept)
	copy(c.Dual, r.keptDual)
	return false
}

// isGlobal reports whether the solution is provably the global one.
func (c *Call[F]) isGlobal(r *run[F]) bool {
	it := &r.method.Iterate
	if c.holdsPieces() {
		return false
	}
	if !it.Quadratic || it.IsConvex() {
		return it.IsConvex()
	}
	if !r.method.Measured {
		it.Evaluate()
		it.Measure()
		it.Rescale()
	}
	return verdict.IsGlobal(it, &r.method.Sub)
}
