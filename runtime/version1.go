package runtime

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/quadric"
)

// This file serves the packages that were generated for version 1 of the interface.

// Version1 is named by code generated for version 1 of this interface. It stays for as long as such code works.
const Version1 = true

// Kernels is the arithmetic of one problem. Its methods work on the arrays behind the slices of a Problem.
type Kernels[F Float] interface {
	// Evaluate reads Point[:n] and Dual[n:], and returns f. It writes g to Point[n:], ∇f to Gradient, Jacobian,
	// weight·∇²f + Σ y·∇²g to Hessian, and Closeness, Flatness and Pace. Where a function is undefined, it leaves a NaN.
	Evaluate(weight F) F

	// Factor factors the symmetric matrix [H + diag(Shift[:n]), J'; J, -diag(Shift[n:])] and returns the number of its
	// negative eigenvalues. A slot whose Shift is +Inf is left out, and not counted. A pivot smaller in magnitude than its
	// slot's Least, which is positive, is replaced: by -Least for a row, and by Least for an unknown, unless it is
	// above RealPivot·Least.
	Factor() (negative int)

	// Solve replaces Step by the solution of the factored system for that right side, with 0 in the slots left out.
	// It needs nothing but the factors, which Evaluate leaves alone.
	Solve()
}

// RealPivot is the share of Least above which a positive pivot is more than rounding error: the cost is then only
// ill-conditioned, and replacing the pivot would spoil the step.
func RealPivot[F Float]() F { return num.ByPrecision[F](0x1p-16, 0x1p-6) }

// Shape is the structure of a problem: what no parameter changes.
type Shape struct {
	Unknowns, Rows int
	Jacobian       []Entry // sorted by row; rows count from 0
	Hessian        []Entry // the lower triangle: Row >= Column
	InCost         []bool  // for each unknown, whether the cost depends on it
	Quadratic      bool    // the cost and all rows are polynomials of degree 2 at most
	OneQuadric     bool    // Quadratic, with one row, an equality of degree 2, and no limits on unknowns
}

// Problem is a view of one solver's memory for the length of one call.
type Problem[F Float] struct {
	Shape   *Shape
	Kernels Kernels[F]
	Stepper Stepper[F] // not called: its test for a solution is too weak
	State   *State[F]
	Options Options[F]        // both positive
	Trace   func(Progress[F]) // if not nil, called at the start and after every step

	// StopFeasible ends a call as Feasible once the 2-norm of the unscaled violations is within the tolerance.
	StopFeasible bool

	Start        []F // n: the spec's start
	Lower, Upper []F // n+m: infinite where there is no limit, equal for an equality
	Point, Dual  []F // n+m: the values and multipliers of the slots
	LastPoint    []F // n: the last solved point
	LastDual     []F // n+m: its multipliers
	Anchor       []F // n: the last solved point that was cold, global, free of limits, or had a second opinion

	Gradient          []F // n
	Jacobian, Hessian []F // one for each Entry of the Shape

	Closeness, Flatness []F // n: written by Evaluate, and not read

	// Pace (n) is the largest |∂a/∂x| over the arguments a of sin and cos. A step of many turns can land anywhere, and
	// look good by chance.
	Pace []F

	Shift, Least, Step []F // n+m: see Kernels

	Scratch []F // ScratchSize; kept between calls
}

// FlatReach is the share of an unknown's floor by which Flatness looks around a point.
const FlatReach = 0.05

// ScratchSize is the length of Scratch for a problem of this shape.
func (s *Shape) ScratchSize() int {
	const vectors = 20
	size := vectors * (s.Unknowns + s.Rows)
	if s.OneQuadric {
		size += quadric.WorkSize(s.Unknowns)
	}
	return size
}

// view shows the problem as a Call. The method then works on the problem's own factors, in their one precision.
func (p *Problem[F]) view(c *Call[F]) {
	s := p.Shape
	c.Problem = model.Problem[F]{
		Pattern: Pattern{Unknowns: s.Unknowns, Rows: s.Rows, Jacobian: s.Jacobian, Hessian: s.Hessian,
			Quadratic: s.Quadratic, LinearRows: s.Rows == 0, OneQuadric: s.OneQuadric},
		Kernels: p.Kernels, Factors: asInterface[model.Factors](p.Kernels),
		Start: p.Start, Lower: p.Lower, Upper: p.Upper, Point: p.Point, Dual: p.Dual,
		Gradient: p.Gradient, Slopes: p.Jacobian, Curvature: p.Hessian, Pace: p.Pace,
		Shift: p.Shift, Least: p.Least, Step: p.Step,
	}
	c.State, c.Options, c.Trace, c.StopFeasible = p.State, p.Options, p.Trace, p.StopFeasible
	c.LastPoint, c.LastDual, c.Anchor, c.Scratch = p.LastPoint, p.LastDual, p.Anchor, p.Scratch
}

// asInterface converts between interfaces. Written in place, the conversion would allocate a cache now and then.
//
//go:noinline
func asInterface[I any](v any) I {
	i, _ := v.(I)
	return i
}

// Solve makes one call with the method auto. The answer is in Point and Dual.
func (p *Problem[F]) Solve() Status {
	var c Call[F]
	p.view(&c)
	return c.Solve()
}

// Load begins a call: it puts the point and multipliers to start from into Point and Dual.
func (p *Problem[F]) Load() {
	var c Call[F]
	p.view(&c)
	c.Load()
}

// Resume finishes a call that was begun with Load, and has perhaps taken some steps since.
func (p *Problem[F]) Resume() Status {
	var c Call[F]
	p.view(&c)
	return c.Resume()
}

// Store ends a call: it notes where the next one starts, and returns the status.
func (p *Problem[F]) Store(status Status) Status {
	var c Call[F]
	p.view(&c)
	return c.Store(status)
}

// Measure evaluates the problem at Point and Dual, and gives the residuals there, each relative to its terms.
func (p *Problem[F]) Measure() Progress[F] {
	var c Call[F]
	p.view(&c)
	return c.Measure()
}

// Certify says what can be shown, to the tolerance, about Point with the multipliers Dual.
func (p *Problem[F]) Certify() Certificate {
	var c Call[F]
	p.view(&c)
	return c.Certify()
}

// Sensitivity is that of a Call.
func (p *Problem[F]) Sensitivity(rates, lower, upper []F) bool {
	var c Call[F]
	p.view(&c)
	return c.Sensitivity(rates, lower, upper)
}
