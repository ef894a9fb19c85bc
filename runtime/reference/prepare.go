package reference

import (
	"slices"

	"github.com/quadgen/quadgen/runtime"
)

// prepare records the problem and sets up the runtime's view of it. It reports whether the problem is valid input.
func (s *Solver) prepare(p *Problem) bool {
	k, view := &s.kernels, &s.kernels.problem
	valid := k.build(p, s.Method == Auto)
	s.fitOutcome(len(p.Start), k.constraints-k.solved.Hidden.Constraints)
	if !valid {
		return false
	}
	s.fitPlan()
	s.fitArrays()

	view.Kernels, view.Extras, view.State = k, k, &s.state
	view.Start, view.Lower, view.Upper = k.start, k.lower, k.upper
	kinks := k.kinks()
	if view.Kinks, view.Untrusted, s.zeros = nil, k.solved.Hidden.Untrusted, kinks.Zeros; !kinks.Empty() {
		view.Kinks = kinks
		view.KinksScratch = resized(view.KinksScratch, runtime.KinksScratchSize(&view.Pattern))
	}
	view.Options = s.Options
	if !(view.Options.Tolerance > 0) {
		view.Options.Tolerance = defaultTolerance
	}
	if view.Options.MaxIterations <= 0 {
		view.Options.MaxIterations = defaultMaxIterations
	}
	view.Trace = nil
	if s.Trace != nil {
		view.Trace = s.trace
	}
	return true
}

func (s *Solver) trace(progress runtime.Progress[float64]) {
	progress.Cost *= s.kernels.sense
	s.Trace(progress)
}

// fitOutcome starts afresh if the problem has changed its size. Only a point from StartAt outlives that.
func (s *Solver) fitOutcome(n, constraints int) {
	view, whole := &s.kernels.problem, len(s.kernels.start)
	if len(view.LastPoint) == whole && len(s.Vars) == n && len(s.Multipliers) == constraints {
		return
	}
	given := s.state.Origin == runtime.FromGiven
	s.Reset()
	if given {
		s.state.Origin = runtime.FromGiven
	}
	if !given || len(s.Vars) != n {
		s.Vars = zeroed(s.Vars, n)
	}
	s.Multipliers, s.point = zeroed(s.Multipliers, constraints), s.point[:0]
	view.LastPoint, view.Anchor, view.Point = zeroed(view.LastPoint, whole), zeroed(view.Anchor, whole), view.Point[:0]
}

// fitPlan plans the factorisation, unless the problem has the pattern of the last.
func (s *Solver) fitPlan() {
	shape, view := s.kernels.shape, &s.kernels.problem
	if view.Plan != nil && shape.Unknowns == view.Unknowns && shape.Rows == view.Rows && shape.Squares == view.Squares &&
		slices.Equal(shape.Jacobian, view.Jacobian) && slices.Equal(shape.Hessian, view.Hessian) {
		shape.Jacobian, shape.Hessian = view.Jacobian, view.Hessian
		view.Pattern = shape
		return
	}
	inequality := make([]bool, shape.Rows)
	for i, row := range s.kernels.rows {
		inequality[i] = row.lower != row.upper
	}
	shape.Jacobian, shape.Hessian = slices.Clone(shape.Jacobian), slices.Clone(shape.Hessian)
	view.Pattern, view.Plan = shape, runtime.NewPlan(&shape, runtime.PlanOrder(&shape, inequality))
}

// fitArrays sizes the runtime's arrays. Where a constraint has turned from a bound into a row or back, the slots have a
// new meaning: the points are kept, and the multipliers dropped.
func (s *Solver) fitArrays() {
	shape, view := &s.kernels.shape, &s.kernels.problem
	n, slots := shape.Unknowns, shape.Unknowns+shape.Rows
	if len(view.Point) != slots {
		for _, array := range []*[]float64{
			&view.Point, &view.Dual, &view.LastDual, &view.Shift, &view.Least, &view.Step, &view.Conflict, &s.dual,
		} {
			*array = zeroed(*array, slots)
		}
		view.Gradient, view.Pace = zeroed(view.Gradient, n), zeroed(view.Pace, n)
		copy(view.Point, s.answer(s.kernels.solved))
		view.Scratch = view.Scratch[:0]
		if s.state.Origin == runtime.FromLatest { // a run cannot go on without its scratch
			s.state.Origin, s.given = runtime.FromGiven, append(s.given[:0], s.Vars...)
		}
	}
	view.Slopes, view.Curvature = resized(view.Slopes, len(shape.Jacobian)), s.kernels.hessian.values
	view.Weight = view.Weight[:0]
	for _, square := range s.kernels.squares {
		view.Weight = append(view.Weight, square.weight)
	}
	if size := runtime.ScratchSize(shape, view.Plan); size > len(view.Scratch) {
		view.Scratch = append(view.Scratch, make([]float64, size-len(view.Scratch))...)
	}
}

// resized is the array as it is if it has that size, and else zeros.
func resized(array []float64, size int) []float64 {
	if len(array) == size {
		return array
	}
	return zeroed(array, size)
}
