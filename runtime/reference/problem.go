// Package reference solves constrained optimisation problems that are given as Go functions, of any size, with no code
// generation:
//
//	minimise Cost(x) subject to Constraints(x)
//
// The functions are written with [Number], which records their arithmetic, so that derivatives are exact and nobody has
// to supply them. A [Solver] runs the same method as generated solvers do, and has the same statuses, warm starts and
// multipliers. It shares neither derivatives nor linear algebra with the generator, which makes it the yardstick of the
// generated tests. Unlike a generated solver, it allocates.
package reference

import "math"

// Problem is an optimisation problem. Its functions are called once for each call of a method that takes the Problem,
// so they may read parameters that change in between. They must not keep a Number that depends on x.
type Problem struct {
	Start       []float64                     // one for each unknown
	Cost        func(x []Number) Number       // nil is a cost of 0
	Maximize    bool                          // seek the greatest cost, not the least
	Constraints func(x []Number) []Constraint // may be nil
	Hidden      Hidden

	// Smooth, if not nil, is the same problem with further hidden unknowns and constraints for its kinks. Auto solves that.
	Smooth *Problem
}

// Constraint is a condition on the unknowns. Any of its sides may depend on them. The zero Constraint always holds.
// A constant side of an inequality may be infinite, which is no limit.
type Constraint struct {
	lower, body, upper Number
	hasLower, hasUpper bool
}

// Equal is the constraint left = right.
func Equal(left, right Number) Constraint {
	return Constraint{lower: right, body: left, upper: right, hasLower: true, hasUpper: true}
}

// AtMost is the constraint left <= right.
func AtMost(left, right Number) Constraint {
	return Between(Const(math.Inf(-1)), left, right)
}

// AtLeast is the constraint left >= right.
func AtLeast(left, right Number) Constraint {
	return Between(right, left, Const(math.Inf(1)))
}

// Between is the constraint lower <= middle <= upper. It has one multiplier, for middle minus the limit that it
// touches.
func Between(lower, middle, upper Number) Constraint {
	inf := math.Inf(1)
	c := Constraint{body: middle, hasLower: !lower.is(-inf) && !middle.is(inf), hasUpper: !upper.is(inf) && !middle.is(-inf)}
	switch {
	case c.hasLower && (lower.is(inf) || middle.is(-inf)), c.hasUpper && (upper.is(-inf) || middle.is(inf)):
		return Constraint{lower: Const(1), hasLower: true} // 1 <= 0: nothing meets it
	case middle.is(inf) || middle.is(-inf):
		return Constraint{}
	}
	if c.hasLower {
		c.lower = lower
	}
	if c.hasUpper {
		c.upper = upper
	}
	return c
}

// sense is the factor that turns the cost as written into one to minimise.
func (p *Problem) sense() float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

// record runs the problem's functions on an emptied tape.
func (p *Problem) record(t *tape) (cost Number, constraints []Constraint) {
	x := t.reset(len(p.whole(p.Start)))
	if p.Cost != nil {
		cost = p.Cost(x)
	}
	if p.Constraints != nil {
		constraints = p.Constraints(x)
	}
	return cost, constraints
}
