package regression

import (
	"cmp"
	"slices"
	"testing"
)

func TestReference(t *testing.T) {
	for _, p := range loadProblems(t) {
		t.Run(p.name, func(t *testing.T) {
			for i := range p.calls {
				p.calls[i].sensitivity = nil // only generated code has Sensitivity
			}
			p.check(t, p.runReference())
		})
	}
}

func (p *problem) runReference() (outcomes []outcome) {
	solver := p.spec.Solver()
	budget := solver.Options.MaxIterations
	for _, c := range p.calls {
		if c.Reset {
			solver.Reset()
		}
		solver.Options.MaxIterations = cmp.Or(c.Budget, budget)
		model := p.spec.Problem(c.Params)
		status := solver.Solve(model)
		outcomes = append(outcomes, outcome{
			Status:      status,
			Vars:        slices.Clone(solver.Vars),
			Multipliers: slices.Clone(solver.Multipliers),
			Iterations:  solver.Iterations,
			Cost:        solver.Cost(model),
			Certificate: solver.Certify(model).String(),
		})
	}
	return outcomes
}
