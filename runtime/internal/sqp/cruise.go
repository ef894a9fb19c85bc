package sqp

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/qp"
	"github.com/quadgen/quadgen/runtime/internal/verdict"
)

// scales says how well the iterate's units, which stay in memory between calls, still suit the problem. The zero scales
// do not.
type scales[F num.Float] struct {
	cost, energy F // the iterate's CostScale and Energy when they were taken
	drift        F // how far the point has moved since, in units
}

// areFresh reports whether a shifted start may go on with the units of the calls before.
func (s *scales[F]) areFresh() bool {
	const farthest = 4
	return s.cost > 0 && s.drift < farthest
}

// suit reports whether the units can serve a verdict at a point of this energy. They cannot after a weight has soared.
func (s *scales[F]) suit(energy F) bool {
	const growth = 1024
	return energy <= growth*(s.cost+s.energy)
}

// mayCruise reports whether nothing needs to watch each step of the run.
func (m *Method[F]) mayCruise() bool { return m.Stepper == nil && !m.Wary && !m.StopFeasible }

// reuseScales is takeUp without Measure and Rescale, and reports whether it could.
func (m *Method[F]) reuseScales() bool {
	it := &m.Iterate
	if !m.mayCruise() || !m.Course.scales.areFresh() || !(it.Unit[0] > 0) {
		return false
	}
	it.CostScale = m.Course.scales.cost
	m.Sub.GuessFromDual(it)
	return m.evaluateBriefly()
}

func (m *Method[F]) evaluateBriefly() bool {
	defined := m.evaluate()
	if defined {
		m.Iterate.Balance()
	}
	return defined
}

// cruise takes whole steps from a warm start for as long as they shrink as they do near a regular solution. Such steps need
// neither a line search nor new units, which would take most of the time. The verdict is the same as ever. On any doubt it
// measures the point, and goes on with the safeguards.
func (m *Method[F]) cruise() model.Status {
	const (
		longestFirst = 1  // in units
		promising    = 16 // in tolerances: the sizes are old, so a step this long may yet be within the tolerance
	)
	it, sub, course := &m.Iterate, &m.Sub, &m.Course
	for first := true; ; first = false {
		if m.Trace != nil {
			it.Measure()
			m.trace()
		}
		outcome := sub.Solve(it, 0, m.radius(), false)
		if outcome != qp.Found || !sub.Sound {
			return m.stopCruising(outcome == qp.Found)
		}
		length := it.RelativeLength(sub.Step)
		if length <= promising*it.Tolerance && it.Exact {
			if it.Measure(); course.scales.suit(it.Energy) && verdict.Near(it, sub.Step, sub.Side) {
				return m.conclude()
			}
		}
		converges := length < slow*course.history.length
		if first {
			moves := it.Length(sub.Step)
			converges, course.scales.drift = moves <= longestFirst && m.turn() <= firstStride, course.scales.drift+moves
		}
		if !converges || *m.Iterations >= m.budget {
			return m.stopCruising(true)
		}
		it.Mark()
		m.moveTo(1)
		copy(sub.Guess, sub.Side)
		course.history.record(length, 1, 0)
		if *m.Iterations++; m.endsUnseen() {
			return model.IterationLimit
		}
		if !m.evaluateBriefly() {
			it.Return()
			course.history = history[F]{}
			return m.stopCruising(false)
		}
	}
}

// stopCruising takes the next step with the safeguards, from the step that has been found if there is one.
func (m *Method[F]) stopCruising(found bool) model.Status {
	m.measure()
	if found {
		return m.follow(m.damp(qp.Found, m.radius()))
	}
	return m.follow(m.findStep())
}
