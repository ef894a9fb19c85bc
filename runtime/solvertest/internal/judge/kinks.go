package judge

import (
	"slices"

	"github.com/quadgen/quadgen/runtime/solvertest/internal/formula"
)

// A kink is a step whose derivative jumps or ends where all its conditions have a gap of 0.
type kink struct {
	step       int
	conditions []condition
	blunt      bool // its own derivatives mean nothing so near to there
}

// kinks lists the kinks that are within reach, among the steps that the roots depend on, or among all if they are nil.
func (s *site) kinks(roots []int) (found []kink) {
	reached := s.Reached(roots)
	for k, step := range s.Steps {
		if step.Degree != formula.Other || roots != nil && !reached[k] {
			continue
		}
		if candidate := s.kinkOf(k); candidate.conditions != nil && s.allNear(candidate.conditions) {
			found = append(found, candidate)
		}
	}
	return found
}

func (s *site) allNear(conditions []condition) bool {
	return !slices.ContainsFunc(conditions, func(c condition) bool { return !s.near(c) })
}

// kinkOf is the nearest kink of a step. It has no conditions if the step is smooth.
func (s *site) kinkOf(k int) kink {
	where := func(value, limit int) []condition { return []condition{{value, limit, 0, formula.None}} }
	step := s.Steps[k]
	if step.Op == formula.Sqrt {
		if tip, ok := s.tip(step.A); ok {
			return kink{k, tip, true}
		}
	}
	switch step.Op {
	case formula.Abs, formula.Sign, formula.Min, formula.Max, formula.Less, formula.AtMost, formula.Equal:
		return kink{k, where(step.A, step.B), false}
	case formula.Piece:
		grid, piece := s.Steps[step.C].List, int(s.Values[k].Float())
		below, above := where(step.A, grid[piece]), where(step.A, grid[piece+1])
		if below[0].violation(s.Point) < above[0].violation(s.Point) {
			return kink{k, below, false}
		}
		return kink{k, above, false}
	case formula.Sqrt, formula.Pow:
		if s.Singular(k) {
			return kink{k, where(step.A, 0), true}
		}
	}
	return kink{}
}

// tip gives the conditions that make a weighted sum of squares 0, if step k is such a sum.
func (s *site) tip(k int) (conditions []condition, ok bool) {
	const mostVisits = 1 << 12 // shared terms could be visited exponentially often
	pending := []int{k}
	for visits := 0; len(pending) > 0; visits++ {
		step := s.Steps[pending[0]]
		pending = pending[1:]
		switch {
		case step.Degree == formula.Known:
		case visits > mostVisits:
			return nil, false
		case step.Op == formula.Mul && step.A == step.B:
			conditions = append(conditions, condition{step.A, 0, 0, formula.None})
		case step.Op == formula.Add, step.Op == formula.Mul && min(s.Steps[step.A].Degree, s.Steps[step.B].Degree) == formula.Known:
			pending = append(pending, step.A, step.B)
		default:
			return nil, false
		}
	}
	return conditions, s.Values[k].Size() <= s.judge.reach()*s.gradients[k].Weigh(s.size)+s.judge.rounding*s.errors[k]
}
