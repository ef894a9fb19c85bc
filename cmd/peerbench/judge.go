package main

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/cmd/peerbench/driver"
	"github.com/quadgen/quadgen/runtime/reference"
)

// The judge allows a relative error of leastAllowance, or of margin times the spec's tolerance if that is more.
const (
	leastAllowance = 1e-6
	margin         = 100
)

// roughAllowance is for a call whose budget does not let it converge. It tells a controller that keeps up from one that
// has lost its way.
const roughAllowance = 0.05

func (w *workload) allowance() float64 {
	return max(leastAllowance, margin*w.spec.Solver().Options.Tolerance)
}

// allowanceFor is the relative error that a solver's answers may have.
func (w *workload) allowanceFor(s solver) float64 {
	switch {
	case w.iterations > 0:
		return roughAllowance
	case s.isPeer():
		return max(w.allowance(), margin*s.tolerance)
	}
	return w.allowance()
}

// judge marks the answers that are right: finished, feasible, and as cheap as the published minimum. Where none is
// published, the best of all answers that are feasible with a margin stands in for it; and where there is none either,
// it is right to say infeasible. The judge uses the reference's arithmetic,
// which neither generated code nor the peers' C shares.
func (w *workload) judge() {
	for k, c := range w.calls {
		problem := w.spec.Problem(c.params)
		var scores []score
		best := math.Inf(1)
		consider := func(x []float64) score {
			s := rate(problem, x)
			if s.violation <= w.allowance()/margin {
				best = min(best, s.cost)
			}
			return s
		}
		consider(c.reference)
		for _, r := range w.tries {
			scores = append(scores, consider(r.answers[k].x))
		}
		if !math.IsNaN(c.minimum) {
			best = sense(problem) * c.minimum
		}
		for i, r := range w.tries {
			a, s, allowance := &r.answers[k], scores[i], w.allowanceFor(r.solver)
			good := s.violation <= allowance && s.cost <= best+allowance*max(math.Abs(best), s.unit)
			a.right = a.outcome == driver.Answered && good || a.outcome == driver.Infeasible && math.IsInf(best, 1)
		}
	}
}

// score is what the judge finds at a point.
type score struct {
	cost      float64 // to be minimised
	unit      float64 // the size that a cost near 0 is measured against
	violation float64 // the worst, relative to the size of its row's terms; NaN where anything is undefined
}

func sense(p *reference.Problem) float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

// withHidden adds the stages of implicit steps to an answer, by solving their own equations there.
func withHidden(p *reference.Problem, x []float64) []float64 {
	if p.Hidden.Start == nil {
		return x
	}
	var given []reference.Number
	for _, v := range x {
		given = append(given, reference.Const(v))
	}
	var s reference.Solver
	s.Solve(&reference.Problem{Start: p.Hidden.Start(x), Constraints: func(hidden []reference.Number) []reference.Constraint {
		all := p.Constraints(slices.Concat(given, hidden))
		return all[len(all)-p.Hidden.Constraints:]
	}})
	return slices.Concat(x, s.Vars)
}

// rate sizes a function by how much it changes when each unknown moves by its own size. Since a slope may vanish at the
// answer, the slope about one such move away counts too, up to a size of 1.
func rate(p *reference.Problem, x []float64) score {
	if len(x) != len(p.Start) || slices.ContainsFunc(x, func(v float64) bool { return math.IsNaN(v - v) }) {
		return score{violation: math.NaN()}
	}
	x = withHidden(p, x)
	sizes, moved := make([]float64, len(x)), make([]float64, len(x))
	for j := range x {
		start := 1.0
		if j < len(p.Start) && p.Start[j] != 0 {
			start = p.Start[j]
		}
		sizes[j] = max(math.Abs(x[j]), min(math.Abs(start), 1))
		moved[j] = x[j] + sizes[j]*(0.5+math.Mod(float64(j)*math.Phi, 1)) // unevenly, or x - y would stay as it is
	}
	change := func(gradient []float64) (sum float64) {
		for j, slope := range gradient {
			if !math.IsNaN(slope - slope) {
				sum += math.Abs(slope) * sizes[j]
			}
		}
		return sum
	}
	here, away := p.Linearize(x, nil), p.Linearize(moved, nil)
	s := score{cost: sense(p) * here.Cost, unit: min(1, max(change(here.Gradient), change(away.Gradient)))}
	s.violation = s.cost - s.cost
	exceed := func(gap float64, slope, slopeAway []float64) {
		if !(gap <= 0) {
			s.violation = max(s.violation, gap/max(change(slope), min(1, change(slopeAway))))
		}
	}
	for i := range here.Lower {
		exceed(-here.Lower[i], here.LowerJacobian[i], away.LowerJacobian[i])
		exceed(here.Upper[i], here.UpperJacobian[i], away.UpperJacobian[i])
	}
	return s
}
