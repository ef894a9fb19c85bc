// Package qp finds the step of an iteration: it minimises the quadratic model of the objective within the linearised
// limits. It tries the last working set first, since that is usually right or nearly so. Where many limits change, an
// interior-point method finds the new one in a number of factorisations that does not depend on them.
package qp

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/kkt"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// Outcome is how a subproblem ended.
type Outcome uint8

// The outcomes.
const (
	Found        Outcome = iota
	NotConvex            // it needs more curvature
	Inconsistent         // the linearised limits exclude each other
	Unsettled            // the working set kept changing
)

// Vectors is the number of vectors, each with an entry for every slot, that a Solver needs from its arena. With
// InteriorVectors more, it has the interior-point method too.
const Vectors, InteriorVectors = 5, 2 + 2*pairFields

// Solver solves the subproblems of one run.
type Solver[F num.Float] struct {
	Step   []F // the change of each slot, to first order
	Target []F // the multipliers that go with it
	Side   []F // the working set: -1 at the lower limit, 1 at the upper, 0 free
	Guess  []F // the working set to try first

	Damping F    // each unknown has Damping/Unit² more curvature than its own
	Relax   F    // each hard row yields by this multiple of its Least, until the next Solve
	Doubled bool // the factors are in doubled precision
	Sound   bool // their pivots were neither replaced nor mostly cancelled

	plan     *kkt.Plan // may be nil
	system   kkt.System[F]
	allowed  []F // multipliers with the right signs, on the way to Target
	interior interior[F]
	centered bool // solves start from the interior-point method's answer
}

// Init takes the solver's memory: its vectors, the factors of the plan, which may be nil, and what the interior-point
// method needs if that much is left.
func (s *Solver[F]) Init(it *iterate.Iterate[F], plan *kkt.Plan, memory *num.Arena[F]) {
	slots := len(it.Point)
	s.Step, s.Target, s.Side = memory.Take(slots), memory.Take(slots), memory.Take(slots)
	s.Guess, s.allowed = memory.Take(slots), memory.Take(slots)
	if s.plan = plan; plan == nil {
		s.system.Init(&it.Problem, nil, nil)
		return
	}
	s.system.Init(&it.Problem, plan, memory.Take(plan.Size()))
	if len(*memory) >= InteriorVectors*slots {
		s.interior.init(slots, memory)
	}
}

// GuessFromDual takes the working set to try first from the signs of the multipliers. One whose limit is absent, or
// whose row takes no part, becomes zero.
func (s *Solver[F]) GuessFromDual(it *iterate.Iterate[F]) {
	for k, y := range it.Dual {
		switch {
		case !num.Finite(it.Softness[k]):
			s.Guess[k], it.Dual[k] = 0, 0
		case it.IsEquality(k):
			s.Guess[k] = 1
		case !num.Finite(it.Limit(k, y)):
			s.Guess[k], it.Dual[k] = 0, 0
		default:
			s.Guess[k] = num.Sign(y)
		}
	}
}

// Solve sets Step, Target and Side for the model with this damping. It works in doubled precision if asked to, or where
// the plain factors prove too coarse. A step longer than reach, in units, is not worth that.
func (s *Solver[F]) Solve(it *iterate.Iterate[F], damping, reach F, doubled bool) Outcome {
	s.Damping, s.Relax, s.centered = damping, 0, false
	s.SetPrecision(it, doubled)
	outcome := s.settle(it)
	switch {
	case s.Sound && outcome != Unsettled, outcome == NotConvex:
		return outcome
	case outcome == Found && (it.Length(s.Step) > reach || s.Refine(it)), s.Doubled:
		return outcome
	}
	s.SetPrecision(it, true)
	if s.centered && outcome != Found {
		s.interior.guess(it, s.Side)
	} else if outcome != Found {
		copy(s.Side, s.Guess)
	}
	if outcome = s.raiseDual(it, outcome == Found || s.centered); outcome == Found {
		s.Refine(it)
	}
	return outcome
}

// settle looks for the working set, by the quickest means first.
func (s *Solver[F]) settle(it *iterate.Iterate[F]) Outcome {
	copy(s.Side, s.Guess)
	outcome := s.swapAll(it)
	if outcome != Unsettled {
		return outcome
	}
	if s.isCrowded(it) {
		switch outcome = s.cross(it); {
		case outcome == Found, outcome == NotConvex:
			return outcome
		case outcome == Unsettled:
			return s.raiseDual(it, true)
		case !it.Feasible():
			s.Sound = true // no more precision is called for: restoration has the last word
			return outcome
		}
		s.centered = false
	}
	copy(s.Side, s.Guess)
	return s.raiseDual(it, false)
}
