package reference

import (
	"slices"

	"github.com/quadgen/quadgen/runtime"
)

// Hidden describes unknowns and constraints that a problem needs but its user does not see, such as the stages of an
// implicit step. The problem's functions get the hidden unknowns after the others. They never show in a Solver's outcome.
type Hidden struct {
	Start       func(x []float64) []float64 // the values of the hidden unknowns that go with x; nil if there are none
	Constraints int                         // how many of the constraints, the last ones, are hidden
	Owners      []int                       // for the first of those: the constraint that shares its multiplier, or -1

	// Kinks lists the problem's kinks, with constraint i as slot n+i after all n unknowns. If it is nil, a Solver finds them.
	Kinks     *runtime.Kinks
	Untrusted bool // the Choices among them must be held
}

// whole is x followed by the hidden unknowns that go with it.
func (p *Problem) whole(x []float64) []float64 {
	if p.Hidden.Start == nil {
		return x
	}
	return slices.Concat(x, p.Hidden.Start(x))
}

// recordSmooth records the form of the problem that the method is to solve, and returns that form.
func (m *model) recordSmooth(p *Problem, auto bool) (smooth *Problem, cost Number, constraints []Constraint) {
	if auto && p.Smooth != nil {
		p = p.Smooth
	}
	cost, constraints = p.record(&m.tape)
	if !auto || p.Hidden.Kinks != nil || !slices.ContainsFunc(m.nodes, isKink) {
		return p, cost, constraints
	}
	p = lift(p, &m.tape, cost, constraints)
	cost, constraints = p.record(&m.tape)
	return p, cost, constraints
}

// kinks gives the problem's kinks by the model's slots.
func (m *model) kinks() *runtime.Kinks {
	if m.solved.Hidden.Kinks == nil {
		return &runtime.Kinks{}
	}
	return m.solved.Hidden.Kinks.Renumbered(func(k int) int { return m.slotOf[k-len(m.x)] })
}

// visible adds the numbers of the hidden constraints to those of their owners, and drops them.
func (m *model) visible(numbers []float64) []float64 {
	first := m.constraints - m.solved.Hidden.Constraints
	for i, owner := range m.solved.Hidden.Owners {
		if owner >= 0 {
			numbers[owner] += numbers[first+i]
		}
	}
	return numbers[:first]
}

// answer is Vars followed by at least the hidden unknowns of the problem as written.
func (s *Solver) answer(p *Problem) []float64 {
	if x := p.whole(s.Vars); len(s.point) < len(x) {
		return x
	}
	return s.point
}
