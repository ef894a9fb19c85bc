// Package kkt factors the matrix of a Newton step,
//
//	[ H + diag(Shift[:n])   J'               ]
//	[ J                     -diag(Shift[n:]) ]
//
// as LDL', in an order that its pattern fixes beforehand. A Plan holds that order and the pattern of L. A System runs
// through the plan's tables, in the working precision or in twice that, and allocates nothing.
//
// A fixed order cannot step around a bad pivot, so each is judged against the sum of the magnitudes that went into it.
// One that is zero to rounding is replaced, and the caller is told.
package kkt

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// Declined is what generated Factors return for a matrix that their method does not suit. The plan's tables then take it.
const Declined = -1

// System is the matrix of one problem, with its latest factors.
type System[F num.Float] struct {
	plan      *Plan
	generated model.Factors // may be nil
	sound     *bool         // may be nil

	slopes, curvature, shift, least, step []F

	// A number in doubled precision is the sum of its entries in high and low. The working precision uses high alone.
	high, low storage[F]
	latest    arithmetic
}

// storage holds the factors, by place in the order of elimination.
type storage[F num.Float] struct {
	values  []F // the columns of L, each with its entry of D in place of the diagonal 1
	inverse []F // the reciprocals of D, and 0 for a slot that is left out
	work    []F
}

// arithmetic says who made a set of factors.
type arithmetic uint8

const (
	byGenerated arithmetic = iota
	byTables
	byDoubledTables
)

// Init ties the system to the arrays of p, and to plan.Size() floats of memory. The plan may be nil if p has Factors
// that never decline.
func (s *System[F]) Init(p *model.Problem[F], plan *Plan, memory []F) {
	s.plan, s.generated, s.sound = plan, p.Factors, p.Sound
	s.slopes, s.curvature, s.shift, s.least, s.step = p.Slopes, p.Curvature, p.Shift, p.Least, p.Step
	if plan == nil {
		return
	}
	arena, entries, slots := num.Arena[F](memory), len(plan.rows), len(plan.order)
	s.high = storage[F]{arena.Take(entries), arena.Take(slots), arena.Take(slots)}
	s.low = storage[F]{arena.Take(entries), arena.Take(slots), arena.Take(slots)}
}

// Factor factors the matrix as model.Factors describes, and returns the number of its negative eigenvalues. The factors
// are sound if no pivot was replaced or mostly cancelled. Doubled precision needs a plan, and is ignored without one.
func (s *System[F]) Factor(doubled bool) (negative int, sound bool) {
	switch {
	case doubled && s.plan != nil:
		s.latest = byDoubledTables
		return s.factorDoubled()
	case s.generated != nil:
		if negative = s.generated.Factor(); negative != Declined {
			s.latest = byGenerated
			return negative, s.sound != nil && *s.sound
		}
	}
	s.latest = byTables
	return s.factorPlain()
}

// Solve replaces Step by the solution for that right side, with the latest factors and in their precision.
func (s *System[F]) Solve() {
	switch s.latest {
	case byGenerated:
		s.generated.Solve()
	case byTables:
		s.solvePlain()
	case byDoubledTables:
		s.solveDoubled()
	}
}

// assemble puts H and J where their entries of L will be.
func (s *System[F]) assemble() {
	values := s.high.values
	clear(values)
	clear(s.high.work)
	for e, at := range s.plan.hessianAt {
		values[at] = s.curvature[e]
	}
	for e, at := range s.plan.jacobianAt {
		values[at] += s.slopes[e]
	}
}

// leaveOut clears row and column j of the factors. Whatever they held, even a NaN, has reached no other entry.
func (f *storage[F]) leaveOut(p *Plan, j int) {
	clear(f.values[p.start[j]:p.start[j+1]])
	for _, u := range p.updates[p.firstUpdate[j]:p.firstUpdate[j+1]] {
		f.values[u.at] = 0
	}
	f.inverse[j] = 0
}
