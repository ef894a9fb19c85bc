//go:build ignore

package testsource

import (
	"math"
)

// solverTestSizes is a copy of a solver's workspace, evaluated at its Vars, with the sizes that errors are judged against.
type solverTestSizes struct {
	w      solverWorkspace
	slot   []float64 // of each unknown, and then of each row's terms
	weight []float64 // for each unknown, how much the Lagrangian's terms change over its size
	cost   float64   // the same for all unknowns together
}

func (c *solverTestTrial) measure(s *Solver) *solverTestSizes {
	x := solverTestFlatten(&s.Vars)
	z := &solverTestSizes{w: s.work, slot: make([]float64, len(s.work.point)), weight: make([]float64, len(x))}
	w := &z.w
	copied := *s
	copied.Certify(c.given)
	w.point, z.w = copied.work.point, copied.work
	w.dual = s.work.dual
	w.setLimits(c.given)
	for j := range x {
		w.point[j] = solverTestFloat(x[j])
	}
	w.Evaluate(1)
	for j := range x {
		z.slot[j] = c.size(j, x[j])
		z.weight[j] = math.Abs(float64(w.gradient[j])) * z.slot[j]
	}
	solverTestMatrix(w, func(i, j int, value float64) {
		if i >= len(x) {
			z.slot[i] += math.Abs(value) * z.slot[j]
		} else if j < len(x) {
			z.weight[i] += math.Abs(value) * z.slot[i] * z.slot[j]
		}
	})
	least := math.Inf(1)
	for _, weight := range z.weight {
		if weight > solverTestPick(1e-250, 1e-30) {
			least = min(least, weight)
		}
	}
	if math.IsInf(least, 1) { // a flat cost has no scale
		least = 1
	}
	for j := range x {
		z.cost += max(z.weight[j], least)
		if z.weight[j] < least {
			z.weight[j] = least
		}
	}
	return z
}

// solverTestMatrix visits the entries of [H J'; J 0].
func solverTestMatrix(w *solverWorkspace, visit func(i, j int, value float64)) {
	both := func(i, j int, value solverTestFloat) {
		if visit(i, j, float64(value)); i != j {
			visit(j, i, float64(value))
		}
	}
	for k, value := range w.hessian {
		both(int(solverPattern.Hessian[k].Row), int(solverPattern.Hessian[k].Column), value)
	}
	for k, value := range w.jacobian {
		both(solverPattern.Unknowns+int(solverPattern.Jacobian[k].Row), int(solverPattern.Jacobian[k].Column), value)
	}
}
