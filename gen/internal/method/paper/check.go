package paper

import (
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// Check refuses a problem that its method cannot take. It extends the problem's graph.
func Check(p *spec.Problem) error {
	if p.Options.Method != spec.Interpolated {
		return nil
	}
	model, err := lower.New(p)
	if err != nil {
		return nil // too large to generate, but the reference may still solve it
	}
	derived, err := model.Derive()
	if err != nil {
		return nil
	}
	return checkCost(derived)
}

func checkCost(m *lower.Derived) error {
	if m.Options.Method != spec.Interpolated {
		return nil
	}
	const need = "method interpolated needs a positive definite quadratic cost, but this one %s; use option method = auto"
	if m.CostDegree != 2 {
		return m.Errorf(m.CostPos, need, "is not quadratic")
	}
	diagonal := 0
	for _, e := range m.CostHessian {
		if e.Row == e.Column && (e.Value.Op != expr.Const || e.Value.Value > 0) {
			diagonal++
		}
	}
	if known, _, definite := lower.Definiteness(m.N, m.CostHessian); diagonal < m.N || known && !definite {
		return m.Errorf(m.CostPos, need, "is flat or curves the wrong way in some direction")
	}
	return nil
}
