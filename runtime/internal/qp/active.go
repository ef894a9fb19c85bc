package qp

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// swapAll changes every wrong slot of the working set at once, for as long as their number falls. That is quick where it
// works, as it mostly does for bounds on the inputs of a controller, but it can cycle.
func (s *Solver[F]) swapAll(it *iterate.Iterate[F]) Outcome {
	const setbacks = 4
	fewest, patience := len(s.Side)+1, setbacks
	if len(it.Hessian) == 0 && it.FirstSoft == len(s.Side) && s.Damping == 0 && !s.centered && s.isCrowded(it) {
		patience = -1 // without curvature, a set that has one limit too few says nothing about the others
	}
	for {
		if extra := s.Factor(it, 0); extra > 0 {
			return NotConvex
		} else if extra < 0 {
			return Unsettled
		}
		s.SolveWorkingSet(it)
		wrong, finite := s.swapRefined(it)
		if !finite {
			return Unsettled
		}
		if wrong == 0 && s.meetsWorkingSet(it) {
			return Found
		}
		if wrong >= fewest {
			patience--
		}
		if fewest = min(fewest, wrong); wrong == 0 || patience < 0 || it.Length(s.Step) > flatLength[F]() {
			return Unsettled
		}
	}
}

// flatLength is the length, in units, from which a step is too near one along a flat direction to tell of the limits.
func flatLength[F num.Float]() F {
	const farBelow = 1000
	return 1 / PivotFloor[F]() / farBelow
}

// swapRefined is swap, for a solution that may need refining first. Among many limits, that can wait while some are
// wrong by far more than replaced pivots could explain.
func (s *Solver[F]) swapRefined(it *iterate.Iterate[F]) (wrong int, finite bool) {
	if !s.Sound && s.isCrowded(it) {
		blur := num.Sqrt(PivotFloor[F]()) / num.Rounding[F]()
		if wrong, finite = s.swap(it, blur*max(1, it.Length(s.Step))); wrong > 0 || !finite {
			return wrong, finite
		}
	}
	if !s.Sound {
		s.Refine(it)
	}
	return s.swap(it, it.Length(s.Step))
}

// swap changes the slots of the working set that the step shows to be wrong, and counts them. The step has the rounding error of
// one of this length.
func (s *Solver[F]) swap(it *iterate.Iterate[F], length F) (wrong int, finite bool) {
	if !num.AllFinite(s.Step) || !num.AllFinite(s.Target) {
		return 0, false
	}
	sides := s.Side
	slots := len(sides)
	lower, upper, point, step, target := it.Lower[:slots], it.Upper[:slots], it.Point[:slots], s.Step[:slots], s.Target[:slots]
	for k, side := range sides {
		if side == 0 {
			if value := point[k] + step[k]; lower[k] <= value && value <= upper[k] {
				continue
			}
		} else if lower[k] == upper[k] || side*target[k] >= 0 {
			continue
		}
		if e := s.violation(it, k, length); e != 0 || side != 0 && s.pullsWrongWay(it, k, length) {
			sides[k] = num.Sign(e)
			wrong++
		}
	}
	return wrong, true
}

// solveFactored is SolveWorkingSet, refined unless the factors are sound. It reports whether the result is finite.
func (s *Solver[F]) solveFactored(it *iterate.Iterate[F]) bool {
	if s.SolveWorkingSet(it); !s.Sound {
		s.Refine(it)
	}
	return num.AllFinite(s.Step) && num.AllFinite(s.Target)
}

// raiseDual is a dual active-set method in the manner of Goldfarb and Idnani: the multipliers keep their signs, and the
// model's dual rises with each pass, so no working set comes twice. Every pass is one factorisation. A set that is
// nearlyRight gets few, since more would only chase rounding errors among degenerate limits.
func (s *Solver[F]) raiseDual(it *iterate.Iterate[F], nearlyRight bool) Outcome {
	const (
		eagerPasses   = 8 // these add all violated limits at once; later ones add only the worst
		passesPerSlot = 2
		extraPasses   = 16
	)
	clear(s.allowed)
	passes := extraPasses + passesPerSlot*min(len(s.Side), 4*it.N)
	if nearlyRight {
		passes = min(passes, maxPathSteps)
	}
	for pass := range passes {
		if extra := s.Factor(it, 0); extra > 0 {
			return NotConvex
		} else if extra < 0 || !s.solveFactored(it) {
			return Unsettled
		}
		switch {
		case s.dropBlocking(it):
		case !s.meetsWorkingSet(it):
			return Inconsistent
		case !s.addViolated(it, pass < eagerPasses):
			return Found
		}
	}
	return Unsettled
}

// pullsWrongWay reports whether the multiplier of slot k has the wrong sign for its side. One that is rounding error
// becomes 0 instead, or a limit that is touched but not pressed would enter and leave for ever.
func (s *Solver[F]) pullsWrongWay(it *iterate.Iterate[F], k int, length F) bool {
	if s.Side[k]*s.Target[k] >= 0 || it.IsEquality(k) {
		return false
	}
	terms := (1 + length) * it.Force[k]
	if k < it.N {
		terms = it.Terms[k] + length*it.Force[k]
	}
	if num.Abs(s.Target[k]) <= num.Rounding[F]()*terms {
		s.Target[k] = 0
		return false
	}
	return true
}

// violation is how far the step takes the free slot k past a limit, or 0 if that does not matter.
func (s *Solver[F]) violation(it *iterate.Iterate[F], k int, length F) F {
	const negligible = 1.0 / 16 // of the tolerance
	if s.Side[k] != 0 {
		return 0
	}
	e := it.Excess(k, it.Point[k]+s.Step[k])
	if e == 0 || !num.Finite(it.Softness[k]) {
		return 0
	}
	terms, size := it.Terms[k], it.Size[k]
	if k < it.N { // bounds hold exactly
		terms, size = num.Abs(it.Point[k]), 0
	} else if it.Unit[k] == 0 {
		terms = size
	}
	if num.Abs(e) <= negligible*it.Tolerance*min(terms, size)+num.Rounding[F]()*(terms+length*it.Unit[k]) {
		return 0
	}
	return e
}

// dropBlocking moves allowed toward Target as far as the signs permit, and frees the slots that block the way.
func (s *Solver[F]) dropBlocking(it *iterate.Iterate[F]) bool {
	const unblocked = 2 // any share above 1
	length := it.Length(s.Step)
	blocksAt := func(k int) F {
		if !s.pullsWrongWay(it, k, length) {
			return unblocked
		}
		return max(0, s.allowed[k]/(s.allowed[k]-s.Target[k]))
	}
	share := F(unblocked)
	for k := range s.Side {
		share = min(share, blocksAt(k))
	}
	if share == unblocked {
		copy(s.allowed, s.Target)
		return false
	}
	for k := range s.Side {
		if blocksAt(k) <= share {
			s.Side[k], s.allowed[k] = 0, 0
		} else {
			s.allowed[k] += share * (s.Target[k] - s.allowed[k])
		}
	}
	return true
}

// meetsWorkingSet reports whether the step takes the hard rows of the working set to their limits. It misses where they
// are dependent and disagree.
func (s *Solver[F]) meetsWorkingSet(it *iterate.Iterate[F]) bool {
	if s.Sound {
		return true
	}
	miss := num.ByPrecision[F](1e-3, 1e-1) // of the step: far above what replaced pivots cause
	length := min(1, it.Length(s.Step))
	for k := it.N; k < it.FirstSoft; k++ {
		if side := s.Side[k]; side != 0 {
			gap := it.Limit(k, side) - it.Point[k]
			if num.Abs(gap-s.Step[k]) > miss*max(num.Abs(gap), length*it.Unit[k])+it.Tolerance*it.Size[k] {
				return false
			}
		}
	}
	return true
}

// addViolated adds the free slots that the step takes past a limit to the working set: all of them if eager and they
// could all be independent, else the worst and the soft ones.
func (s *Solver[F]) addViolated(it *iterate.Iterate[F], eager bool) bool {
	count, worst, most, length := 0, 0, F(-1), it.Length(s.Step)
	for k := range s.Side {
		if e := num.Abs(s.violation(it, k, length)); e != 0 {
			if count++; e/it.Unit[k] > most {
				worst, most = k, e/it.Unit[k]
			}
		}
	}
	all := it.Restoring() || eager && count <= it.N
	for k := range s.Side {
		if e := s.violation(it, k, length); e != 0 && (all || k == worst) {
			s.Side[k] = num.Sign(e)
		}
	}
	return count > 0
}
