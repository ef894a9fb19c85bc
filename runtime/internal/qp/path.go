package qp

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

const (
	// maxPathSteps bounds the steps of the interior-point method. It seldom needs a third as many.
	maxPathSteps = 60
	// telling is the share of the first products and residuals from which their rates can tell the working set.
	telling = 1e-4
)

// converged is the share of the first products and residuals at which the interior-point method has done all it can.
func converged[F num.Float]() F { return num.ByPrecision[F](1e-11, 1e-5) }

// isCrowded reports whether the interior-point method is at hand, and worth its while.
func (s *Solver[F]) isCrowded(it *iterate.Iterate[F]) bool {
	const many = 24 // fewer inequalities take no more factorisations if they are changed one at a time
	count := 0
	for k := 0; k < len(it.Lower) && count < many; k++ {
		if lower, upper := it.Lower[k], it.Upper[k]; lower != upper && (num.Finite(lower) || num.Finite(upper)) {
			count++
		}
	}
	return s.interior.ready() && count >= many
}

// cross follows the interior-point method until the working set is plain to see, and then solves on that. It returns
// Unsettled, with the method's guess in Side, if that is still wrong when the method has converged.
func (s *Solver[F]) cross(it *iterate.Iterate[F]) Outcome {
	const further = 1e-3 // the progress to be made before a wrong guess is followed by another
	p, due := &s.interior, F(telling)
	p.begin(it, s, false)
	for range maxPathSteps {
		if p.linearize(it, s); s.FactorShifted(it) > 0 {
			return NotConvex
		}
		primal, dual, ok := p.predictAndCorrect(it, s, 0)
		if !ok {
			break
		}
		if p.advance(it, primal, dual); p.remaining() <= converged[F]() || p.isStuck() {
			break
		}
		if p.remaining() <= due && p.isPlain() {
			if s.solveGuess(it) {
				return Found
			}
			due = further * p.remaining()
		}
	}
	if p.left > num.Sqrt(converged[F]()) {
		return Inconsistent
	}
	if s.solveGuess(it) {
		return Found
	}
	p.guess(it, s.Side)
	return Unsettled
}

// solveGuess reports whether the interior-point method's guess leads to the working set.
func (s *Solver[F]) solveGuess(it *iterate.Iterate[F]) bool {
	s.interior.guess(it, s.Side)
	s.centered = true
	return s.swapAll(it) == Found
}

// NeedsApproach reports whether the first step from the measured point would need the interior-point method.
func (s *Solver[F]) NeedsApproach(it *iterate.Iterate[F]) bool {
	if !s.isCrowded(it) {
		return false
	}
	s.Damping, s.centered = 0, false
	s.SetPrecision(it, false)
	if copy(s.Side, s.Guess); s.swapAll(it) != Found {
		return true
	}
	copy(s.Guess, s.Side)
	return false
}

// Approach takes a nonlinear problem from a cold start to near a minimum, in about the work of one subproblem: it runs
// the interior-point method, and linearises anew after each step. No step turns an angle by more than stride. It has no
// other safeguard and gives no verdict, and if it reports false, the Point and Dual that it leaves mean nothing.
func (s *Solver[F]) Approach(it *iterate.Iterate[F], stride F) bool {
	const (
		near    = 1e-2 // in units: after a step as short as this, Newton's method can finish
		caution = 0.1  // the products stay above this share of what the residuals are worth
	)
	p, radius, damping := &s.interior, F(1), F(0)
	p.begin(it, s, true)
	for range maxPathSteps {
		if p.moveInto(it); !it.Evaluate() || !s.factorConvex(it, &damping) {
			return false
		}
		primal, dual, ok := p.predictAndCorrect(it, s, caution)
		if !ok {
			return false
		}
		length := it.Length(it.Step)
		if primal*length > radius {
			primal, radius = radius/length, 2*radius
		}
		for j, pace := range it.Pace {
			if turn := pace * num.Abs(it.Step[j]); primal*turn > stride {
				primal = stride / turn
			}
		}
		if p.advance(it, primal, dual); p.isStuck() {
			return false
		}
		if remaining := p.remaining(); length < near && (remaining <= converged[F]() || remaining <= telling && p.isPlain()) {
			s.holdGuess(it)
			return true
		}
	}
	return false
}

// factorConvex factors the interior-point method's matrix, with as much Damping as makes it convex. It keeps the latest
// that was needed in last, and tries less than that first, as Wächter and Biegler do.
func (s *Solver[F]) factorConvex(it *iterate.Iterate[F], last *F) bool {
	const (
		growth, decay = 8, 4
		least         = 1e-2 // of the mean product
		most          = 1e6  // of the cost's scale
	)
	p := &s.interior
	for s.Damping = 0; s.Damping < most*it.CostScale; *last = s.Damping {
		if p.linearize(it, s); s.FactorShifted(it) <= 0 {
			return true
		}
		if s.Damping *= growth; s.Damping == 0 {
			s.Damping = max(*last/decay, least*p.product, num.Epsilon[F]()*num.Epsilon[F]()*it.CostScale)
		}
	}
	return false
}

// holdGuess leaves the interior: the limits that look active keep their multipliers, and such bounds are met.
func (s *Solver[F]) holdGuess(it *iterate.Iterate[F]) {
	s.interior.moveInto(it)
	s.interior.guess(it, s.Side)
	for k, side := range s.Side {
		if side == 0 {
			it.Dual[k] = 0
		} else if k < it.N {
			it.Point[k] = it.Limit(k, side)
		}
	}
}
