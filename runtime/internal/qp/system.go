package qp

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/kkt"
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
	it.NaturalPivots(it.Least, floor, softShare)
}

// Factor factors the system of the working set, with the curvature of Damping and margin times Least more. It returns
// the number of directions of negative curvature that keep the working set, which is negative if rounding hides it.
func (s *Solver[F]) Factor(it *iterate.Iterate[F], margin F) int {
	const relaxations, relaxGrowth = 4, 64 // dependent rows have pivots that are all rounding error: outweigh it
	s.shiftUnknowns(it, margin)
	relax := s.Relax
	for attempt := 0; ; attempt++ {
		extra := s.factor(s.shiftRows(it, relax))
		if s.Sound = s.Sound && attempt == 0; extra >= 0 || attempt == relaxations {
			return extra
		}
		relax = max(1, relax) * relaxGrowth
	}
}

func (s *Solver[F]) shiftUnknowns(it *iterate.Iterate[F], margin F) {
	sides, absent := s.Side[:it.N], num.Inf[F]()
	shift, least := it.Shift[:len(sides)], it.Least[:len(sides)]
	for j, side := range sides {
		if shift[j] = margin * least[j]; side != 0 {
			shift[j] = absent
		}
	}
	s.damp(it, shift)
}

// damp adds to each unknown's entry of diagonal the curvature that Damping gives it.
func (s *Solver[F]) damp(it *iterate.Iterate[F], diagonal []F) {
	if s.Damping != 0 {
		for j, unit := range it.Unit[:it.N] {
			diagonal[j] += s.Damping / unit / unit
		}
	}
}

// shiftRows returns the number of negative eigenvalues that the rows account for. Hard ones yield by relax times Least.
func (s *Solver[F]) shiftRows(it *iterate.Iterate[F], relax F) (negative int) {
	sides, absent := s.Side[it.N:], num.Inf[F]()
	shift, softness := it.Shift[it.N:][:len(sides)], it.Softness[it.N:][:len(sides)]
	for i, side := range sides {
		if shift[i] = softness[i]; side == 0 {
			shift[i] = absent
		} else if softness[i] >= 0 && softness[i] < absent {
			negative++
		}
	}
	for k := it.N; relax != 0 && k < it.FirstSoft; k++ {
		it.Shift[k] += relax * it.Least[k]
	}
	return negative
}

// FactorShifted is Factor with the Shift as it stands.
func (s *Solver[F]) FactorShifted(it *iterate.Iterate[F]) int {
	shift, rows := it.Shift[it.N:], 0
	for i, softness := range it.Softness[it.N:][:len(shift)] {
		if num.Finite(shift[i]) && softness >= 0 {
			rows++
		}
	}
	return s.factor(rows)
}

// factor returns the number of negative eigenvalues beyond those expected.
func (s *Solver[F]) factor(expected int) int {
	var negative int
	negative, s.Sound = s.system.Factor(s.Doubled)
	return negative - expected
}

// SolveFactored replaces the iterate's Step by the solution of the factored system for that right side.
func (s *Solver[F]) SolveFactored() { s.system.Solve() }

// SolveWorkingSet sets Step and Target for the factored working set. It solves for changes of the multipliers, so that
// the errors of the factorisation vanish with the step, and those of dependent rows stay as they are.
func (s *Solver[F]) SolveWorkingSet(it *iterate.Iterate[F]) {
	step, dual := []F(nil), it.Dual
	if s.centered {
		step, dual = s.interior.step, s.interior.dual
	}
	if changed := s.startFrom(it, step, dual); changed || s.centered {
		it.Extend(s.Step)
		s.descent(it, it.Step, s.Step, s.Target)
	} else {
		side := it.Step[:it.N]
		for j, r := range it.Residual[:len(side)] {
			side[j] = -r
		}
	}
	s.gaps(it)
	s.correct(it)
}

// startFrom sets Step and Target to what the working set leaves of a step, which may be nil, and of its multipliers. It
// reports whether the working set has changed either.
func (s *Solver[F]) startFrom(it *iterate.Iterate[F], step, dual []F) (changed bool) {
	clear(s.Step)
	copy(s.Step[:it.N], step)
	for j, side := range s.Side[:it.N] {
		if side != 0 {
			s.Step[j] = it.Limit(j, side) - it.Point[j]
			changed = changed || s.Step[j] != 0
		}
	}
	sides := s.Side[it.N:]
	target := s.Target[it.N:][:len(sides)]
	copy(target, dual[it.N:])
	for i, side := range sides {
		if side == 0 && target[i] != 0 {
			target[i], changed = 0, true
		}
	}
	return changed
}

// descent sets out[:n] to minus the gradient of the model's Lagrangian at step, with the rows' multipliers in dual.
func (s *Solver[F]) descent(it *iterate.Iterate[F], out, step, dual []F) {
	weight, unknowns := it.CostWeight, out[:len(it.Gradient)]
	for j, slope := range it.Gradient {
		unknowns[j] = -weight * slope
	}
	for j := 0; s.Damping != 0 && j < it.N; j++ {
		out[j] -= s.Damping / it.Unit[j] / it.Unit[j] * step[j]
	}
	it.SubtractCurved(out, step)
	it.SubtractPulls(out, dual)
}

// gaps sets the rows of the right side to what Step leaves open in the working set.
func (s *Solver[F]) gaps(it *iterate.Iterate[F]) {
	n, sides := it.N, s.Side
	slots := len(sides)
	lower, upper, point, softness := it.Lower[:slots], it.Upper[:slots], it.Point[:slots], it.Softness[:slots]
	step, target, gap := s.Step[:slots], s.Target[:slots], it.Step[:slots]
	for k := n; k < slots; k++ {
		limit := upper[k]
		if sides[k] == 0 {
			gap[k] = 0
			continue
		} else if sides[k] < 0 {
			limit = lower[k]
		}
		gap[k] = limit - point[k] - step[k] + softness[k]*target[k]
	}
}

// correct solves for the right side, adds the solution to Step and Target, and works out the rest of them.
func (s *Solver[F]) correct(it *iterate.Iterate[F]) {
	s.system.Solve()
	n := it.N
	num.Add(s.Step[:n], it.Step)
	num.Add(s.Target[n:], it.Step[n:])
	s.extend(it)
	s.pullBounds(it)
}

// extend sets the rows of Step. With sound factors, the hard ones of the working set are known to reach their limits.
func (s *Solver[F]) extend(it *iterate.Iterate[F]) {
	if s.plan == nil || !s.Sound || s.Doubled {
		it.Extend(s.Step)
		return
	}
	sides, hard := s.Side, it.FirstSoft
	step, point := s.Step[:len(sides)], it.Point[:len(sides)]
	for k := it.N; k < len(sides); k++ {
		if sides[k] != 0 && k < hard {
			step[k] = it.Limit(k, sides[k]) - point[k]
		} else {
			step[k] = kkt.Product(&s.plan.Slopes, k, it.Slopes, step)
		}
	}
}

// pullBounds sets the unknowns of Target: a bound of the working set takes up what is left of the Lagrangian's gradient.
func (s *Solver[F]) pullBounds(it *iterate.Iterate[F]) {
	sides := s.Side[:it.N]
	target := s.Target[:len(sides)]
	if s.plan == nil && !num.AllZero(sides) {
		s.descent(it, target, s.Step, s.Target)
	}
	for j, side := range sides {
		if side == 0 {
			target[j] = 0
		} else if s.plan != nil {
			own := it.CostWeight*it.Gradient[j] + s.Damping/it.Unit[j]/it.Unit[j]*s.Step[j]
			curved := kkt.Product(&s.plan.Curvature, j, it.Curvature, s.Step)
			target[j] = -own - curved - kkt.Product(&s.plan.Slopes, j, it.Slopes, s.Target)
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
	note := func(err, terms F) {
		if !(err <= worst*terms) {
			worst = err / terms
		}
	}
	for j, side := range s.Side[:it.N] {
		if err := num.Abs(it.Step[j]); side == 0 && !(err <= worst*it.Terms[j]) {
			note(err, it.Terms[j]+num.Abs(s.Step[j])*it.NaturalPivot(j, 0))
		}
	}
	length := it.Length(s.Step)
	for k := it.N; k < len(s.Side); k++ {
		// Dependent rows pass their rounding errors on, so one whose own terms vanish is known only as well as its size allows.
		if err, side := num.Abs(it.Step[k]), s.Side[k]; side != 0 && !(err <= worst*it.Size[k]) {
			note(err, it.Terms[k]+it.Size[k]+length*it.Unit[k]+num.Abs(it.Limit(k, side)))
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
	s.Damping, s.Relax, s.centered = 0, 0, false
	for _, doubled := range [...]bool{false, true} {
		s.SetPrecision(it, doubled)
		s.Factor(it, 0)
		if s.SolveWorkingSet(it); s.Sound || s.Refine(it) {
			return
		}
	}
}
