package qp

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// PivotFloor is the share of its natural size that a pivot gets in place of zero, in plain precision. The error of
// replacing it and the rounding error of dividing by it balance near the square root of epsilon.
func PivotFloor[F num.Float]() F { return num.ByPrecision[F](3e-8, 3e-4) }

// fineFloor is the same in doubled precision. It is far enough above rounding that the noise of a residual moves an
// unknown only a little along a flat direction.
func fineFloor[F num.Float]() F { return num.ByPrecision[F](1e-12, 1e-5) }

// SetPrecision chooses the precision of the next factors, and the pivots that replace zeros in them.
func (s *Solver[F]) SetPrecision(it *iterate.Iterate[F], doubled bool) {
	floor, softShare := PivotFloor[F](), F(1)
	if s.Doubled = doubled; doubled { // the soft rows' curvature is then summed without rounding
		floor, softShare = fineFloor[F](), fineFloor[F]()
	}
	for k := range it.Least {
		it.Least[k] = floor * it.NaturalPivot(k, softShare)
	}
}

// Factor factors the system of the working set, with the curvature of Damping and margin times Least more. It returns
// the number of directions of negative curvature that keep the working set, which is negative if rounding hides it.
func (s *Solver[F]) Factor(it *iterate.Iterate[F], margin F) int {
	const relaxations, relaxGrowth = 4, 64 // dependent rows have pivots that are all rounding error: outweigh it
	absent := num.Inf[F]()
	for j, side := range s.Side[:it.N] {
		if it.Shift[j] = absent; side == 0 {
			it.Shift[j] = s.added(it, j) + margin*it.Least[j]
		}
	}
	relax := F(0)
	for attempt := 0; ; attempt++ {
		for k := it.N; k < len(s.Side); k++ {
			if it.Shift[k] = absent; s.Side[k] != 0 {
				it.Shift[k] = it.Softness[k]
			}
			if k < it.FirstSoft {
				it.Shift[k] += relax * it.Least[k]
			}
		}
		extra := s.FactorShifted(it)
		if s.Sound = s.Sound && attempt == 0; extra >= 0 || attempt == relaxations {
			return extra
		}
		relax = max(1, relax) * relaxGrowth
	}
}

// FactorShifted is Factor with the Shift as it stands.
func (s *Solver[F]) FactorShifted(it *iterate.Iterate[F]) int {
	var negative int
	negative, s.Sound = s.system.Factor(s.Doubled)
	for k := it.N; k < len(it.Shift); k++ {
		if num.Finite(it.Shift[k]) && it.Softness[k] >= 0 {
			negative--
		}
	}
	return negative
}

// SolveFactored replaces the iterate's Step by the solution of the factored system for that right side.
func (s *Solver[F]) SolveFactored() { s.system.Solve() }

// added is the curvature that damping gives unknown j.
func (s *Solver[F]) added(it *iterate.Iterate[F], j int) F {
	if s.Damping == 0 {
		return 0
	}
	return s.Damping / it.Unit[j] / it.Unit[j]
}

// SolveWorkingSet sets Step and Target for the factored working set. It solves for changes of the multipliers, so that
// the errors of the factorisation vanish with the step, and those of dependent rows stay as they are.
func (s *Solver[F]) SolveWorkingSet(it *iterate.Iterate[F]) {
	n, dual, moved := it.N, it.Dual, s.centered
	if clear(s.Step); s.centered {
		copy(s.Step, s.interior.step[:n])
		dual = s.interior.dual
	}
	for j, side := range s.Side[:n] {
		if side != 0 {
			s.Step[j] = it.Limit(j, side) - it.Point[j]
			moved = moved || s.Step[j] != 0
		}
	}
	for k := n; k < len(s.Side); k++ {
		s.Target[k] = dual[k] * num.Abs(s.Side[k])
		moved = moved || s.Target[k] != dual[k]
	}
	if moved {
		it.Extend(s.Step)
		s.descent(it, it.Step, s.Step, s.Target)
	} else {
		for j, r := range it.Residual[:n] {
			it.Step[j] = -r
		}
	}
	s.gaps(it)
	s.correct(it)
}

// descent sets out[:n] to minus the gradient of the model's Lagrangian at step, with the rows' multipliers in dual.
func (s *Solver[F]) descent(it *iterate.Iterate[F], out, step, dual []F) {
	for j, slope := range it.Gradient {
		out[j] = -it.CostWeight*slope - s.added(it, j)*step[j]
	}
	it.SubtractCurved(out, step)
	it.SubtractPulls(out, dual)
}

// gaps sets the rows of the right side to what Step leaves open in the working set.
func (s *Solver[F]) gaps(it *iterate.Iterate[F]) {
	for k := it.N; k < len(s.Side); k++ {
		if it.Step[k] = 0; s.Side[k] != 0 {
			it.Step[k] = it.Limit(k, s.Side[k]) - it.Point[k] - s.Step[k] + it.Softness[k]*s.Target[k]
		}
	}
}

// correct solves for the right side, adds the solution to Step and Target, and works out the rest of them.
func (s *Solver[F]) correct(it *iterate.Iterate[F]) {
	n, pinned := it.N, false
	s.system.Solve()
	for j, change := range it.Step[:n] {
		s.Step[j] += change
		pinned = pinned || s.Side[j] != 0
	}
	for k := n; k < len(s.Side); k++ {
		s.Target[k] += it.Step[k]
	}
	it.Extend(s.Step)
	if pinned {
		s.descent(it, s.Target, s.Step, s.Target)
	}
	for j, side := range s.Side[:n] {
		if side == 0 {
			s.Target[j] = 0
		}
	}
}

// Refine takes the error of replaced and cancelled pivots out of the solution, and reports whether it could.
func (s *Solver[F]) Refine(it *iterate.Iterate[F]) bool {
	const rounds, progress = 4, 0.05 // slower than this, more precision is the quicker way
	before := num.Inf[F]()
	for round := 0; ; round++ {
		s.descent(it, it.Step, s.Step, s.Target)
		s.gaps(it)
		err := s.unexplained(it)
		if err <= 1 || round == rounds || !(err < progress*before) {
			return err <= 1
		}
		before = err
		s.correct(it)
	}
}

// unexplained is the largest entry of the right side, over the rounding error of working it out.
func (s *Solver[F]) unexplained(it *iterate.Iterate[F]) (worst F) {
	length := it.Length(s.Step)
	for k, side := range s.Side {
		if (k < it.N) != (side == 0) {
			continue
		}
		terms := it.Terms[k] + it.Size[k] + length*it.Unit[k] + num.Abs(it.Limit(k, side))
		if k < it.N {
			terms = it.Terms[k] + num.Abs(s.Step[k])*it.NaturalPivot(k, 0)
		}
		if err := num.Abs(it.Step[k]); !(err <= worst*terms) {
			worst = err / terms
		}
	}
	return worst / num.Rounding[F]()
}

// SetRoundingFloors asks for doubled precision, and makes the Least of each unknown the rounding error of its curvature.
func (s *Solver[F]) SetRoundingFloors(it *iterate.Iterate[F]) {
	s.SetPrecision(it, true)
	for j := range it.N {
		it.Least[j] = num.Rounding[F]() / 2 * it.NaturalPivot(j, num.Rounding[F]())
	}
}

// Newton sets Step and Target for the working set as it stands, whatever the curvature and the other limits.
func (s *Solver[F]) Newton(it *iterate.Iterate[F]) {
	s.Damping, s.centered = 0, false
	for _, doubled := range [...]bool{false, true} {
		s.SetPrecision(it, doubled)
		s.Factor(it, 0)
		if s.SolveWorkingSet(it); s.Sound || s.Refine(it) {
			return
		}
	}
}
