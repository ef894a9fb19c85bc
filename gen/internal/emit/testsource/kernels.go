//go:build ignore

package testsource

import (
	"math"
	"slices"
	"testing"
)

// solverTestSizes is a copy of a solver's workspace, evaluated at its Vars, with the sizes that errors are judged against.
type solverTestSizes struct {
	w      solverWorkspace
	slot   []float64 // of each unknown, and then of each row's terms
	weight []float64 // for each unknown, how much the Lagrangian's terms change over its size
	cost   float64   // the same for all unknowns together
}

func (c *solverTestTrial) measure(s *Solver) *solverTestSizes {
	const singularReach = 16 // an unknown is no larger than so many times its distance to a singularity
	x := solverTestFlatten(&s.Vars)
	z := &solverTestSizes{w: s.work, slot: make([]float64, len(s.work.point)), weight: make([]float64, len(x))}
	w := &z.w
	w.prepare(c.given)
	w.setLimits(c.given)
	for j := range x {
		w.point[j] = solverTestFloat(x[j])
	}
	w.Evaluate(1)
	for j := range x {
		z.slot[j] = min(c.size(j, x[j]), singularReach/float64(w.closeness[j]))
		z.weight[j] = (math.Abs(float64(w.gradient[j])) + float64(w.flatness[j])) * z.slot[j]
	}
	solverTestMatrix(w, func(i, j int, value float64) {
		if i >= len(x) {
			z.slot[i] += math.Abs(value) * z.slot[j]
		} else if j < len(x) {
			z.weight[i] += math.Abs(value) * z.slot[i] * z.slot[j]
		}
	})
	least := math.Inf(1)
	for j, weight := range z.weight {
		if solverPattern.InCost[j] && weight > solverTestPick(1e-250, 1e-30) {
			least = min(least, weight)
		}
	}
	if math.IsInf(least, 1) { // a flat cost has no scale
		least = 1
	}
	for j := range x {
		z.cost += max(z.weight[j], least)
		if !solverPattern.InCost[j] || z.weight[j] < least {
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

// TestGeneratedFactors gives Factor and Solve systems with a known solution and a known number of negative eigenvalues.
// The diagonal outweighs the rest, so rounding cannot grow. In every other trial some slots are left out.
func TestGeneratedFactors(t *testing.T) {
	for k, c := range solverTestTrials() {
		w, n := &c.measure(solverTestNew(c.near(c.start, 0.5))).w, len(c.start)
		noise, unit := solverTestNoise{c.random, 1}, slices.Repeat([]float64{1}, len(w.point))
		for i := range w.hessian {
			w.hessian[i] = solverTestFloat(noise.share())
		}
		clear(unit[n:])
		solverTestMatrix(w, func(i, j int, value float64) {
			if i >= n {
				unit[i] = max(unit[i], math.Abs(value))
			}
		})
		if slices.ContainsFunc(unit, func(u float64) bool { return !solverTestInRange(u) }) {
			continue
		}
		want, right, rest, negative := make([]float64, len(unit)), make([]float64, len(unit)), make([]float64, len(unit)), 0
		for i := range unit {
			if unit[i] == 0 {
				unit[i] = 1
			}
			if fixed := i < n && w.lower[i] == w.upper[i]; !fixed && (k%2 == 0 || c.random.IntN(4) > 0) {
				want[i] = (2 + noise.share()) / unit[i]
			}
		}
		solverTestMatrix(w, func(i, j int, value float64) {
			right[i] += value * want[j]
			rest[i] += math.Abs(value) * unit[i] / unit[j]
		})
		for i := range unit {
			diagonal := math.Copysign(unit[i]*unit[i]+2*rest[i], noise.share())
			w.shift[i], w.least[i] = solverTestFloat(diagonal), solverTestFloat(unit[i]*unit[i]/2)
			w.step[i] = solverTestFloat(right[i] + diagonal*want[i])
			if want[i] == 0 {
				w.shift[i] = solverTestFloat(math.Inf(1))
				continue
			}
			if i >= n {
				w.shift[i] = -w.shift[i]
			}
			if diagonal < 0 {
				negative++
			}
		}
		if got := w.Factor(); got != negative {
			t.Fatalf("%s: Factor counts %d negative eigenvalues, want %d", c.name, got, negative)
		}
		w.Solve()
		for i, got := range w.step {
			if !(math.Abs(float64(got)-want[i])*unit[i] <= solverTestRounding) {
				t.Fatalf("%s: Factor and Solve give %g in slot %d, want %g", c.name, got, i, want[i])
			}
		}
	}
}
