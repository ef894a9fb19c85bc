// Package model is the form in which every part of the runtime sees a problem. It has n unknowns x and m rows g(x):
//
//	minimise f(x) + Σ weight·(g(x) - target)²   subject to   lower <= (x, g(x)) <= upper
//
// The sum is over the last rows, the squares. Their two limits are the target, which binds nothing.
//
// Unknowns and rows are numbered together as n+m slots, the unknowns first. Each slot has a value, two limits and a
// multiplier y, with ∇f + y[:n] + J'y[n:] = 0 at a solution. A multiplier is positive at an upper limit, negative at a
// lower one and zero in between, so the signs of y are the active set. That of a square is 2·weight·(g - target).
package model

import "github.com/quadgen/quadgen/runtime/internal/num"

// Entry is the place of a nonzero in a sparse matrix.
type Entry struct{ Row, Column uint16 }

// Pattern is the structure of a problem: what no parameter changes.
type Pattern struct {
	Unknowns, Rows int
	Squares        int     // how many of the rows, the last ones, are terms of the cost
	Jacobian       []Entry // sorted by row; rows count from 0
	Hessian        []Entry // the lower triangle, Row >= Column, in any order, each place once

	Quadratic  bool // the whole cost and the other rows are polynomials of degree 2 at most
	LinearRows bool // the rows that are not squares are linear
	Convex     bool // the rows are linear and the whole cost is convex, whatever the parameters
	OneQuadric bool // Quadratic, with one row, an equality of degree 2, no squares and no limits on unknowns

	OnlySquares bool // the whole cost is a sum of squares, and so never negative
}

// Kernels is the arithmetic of one problem. It works on the arrays behind the slices of a Problem.
type Kernels[F num.Float] interface {
	// Evaluate reads Point[:n] and Dual[n:], and returns f. It writes g to Point[n:], ∇f to Gradient, J to Slopes, and
	// weight·∇²f + Σ y·∇²g to Curvature. Where a function is undefined, it leaves a NaN.
	Evaluate(weight F) F
}

// Extras is the arithmetic that a problem may offer beyond its Kernels.
type Extras[F num.Float] interface {
	// Values is Evaluate without the derivatives, which it may leave alone or spoil.
	Values() F
	// Linearize is Evaluate(1) without the curvature of the rows: as if Dual were zero. It may also be Evaluate(1) itself.
	Linearize() F
	// Faded reports whether, at Point, a function of the unknowns such as exp or tanh has lost its slope to underflow.
	Faded() bool
}

// Factors is a factorisation that was written for one problem. It works on the arrays behind the slices of a Problem.
type Factors interface {
	// Factor factors [H + diag(Shift[:n]), J'; J, -diag(Shift[n:])] and returns the number of its negative eigenvalues.
	// A slot whose Shift is +Inf is left out, and not counted. A pivot that is zero to rounding is replaced by its
	// slot's Least, which is positive, or by -Least for a row.
	Factor() (negative int)
	// Solve replaces Step by the solution of the factored system for that right side, with 0 in the slots left out.
	// It needs nothing but the factors, which Evaluate leaves alone.
	Solve()
}

// Problem is a view of one solver's memory for the length of one call.
type Problem[F num.Float] struct {
	Pattern
	Kernels Kernels[F]
	Extras  Extras[F] // may be nil
	Factors Factors   // may be nil
	Sound   *bool     // if not nil, where Factors says that its latest pivots were neither replaced nor mostly cancelled

	Start        []F // n: the spec's start
	Lower, Upper []F // n+m: infinite where there is no limit, equal for an equality
	Weight       []F // one for each square, of either sign
	Point, Dual  []F // n+m: the values and multipliers of the slots

	Gradient          []F // n
	Slopes, Curvature []F // one for each Entry of Jacobian and of Hessian

	// Pace (n, or nil) is the largest |∂a/∂x| over the arguments a of sin and cos. A step of many turns can land
	// anywhere, and look good by chance. Evaluate writes those entries that depend on the point.
	Pace []F

	Shift, Least, Step []F // n+m: see Factors
}
