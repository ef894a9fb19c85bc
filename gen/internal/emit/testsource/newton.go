//go:build ignore

package testsource

import (
	"math"
	"testing"
)

// TestGeneratedNewtonStep checks the short loop, which has derivatives and factors of its own. Were they wrong, the
// safeguards might still find the answer, only later. So from beside a regular answer, its first step must be the kernels'.
func TestGeneratedNewtonStep(t *testing.T) {
	const attempts, leeway = 3, 10
	away, pivotFloor := solverTestPick(1e-5, 2e-3), solverTestPick(3e-8, 3e-4)
	var vote solverTestVote
	for _, c := range solverTestTrials() {
		solved := solverTestNew(nil)
		solved.Options.Tolerance = solverTestFloat(min(solverTestTolerance, away*away*leeway))
		if found := c.solve(t, solved); !found && !solverTestNewton {
			continue
		} else if solverTestNewton { // newton takes the same step anywhere, and at an answer some entries do not matter
			dual := solved.work.dual
			solved = solverTestNew(c.start)
			for k := range dual {
				if found {
					solved.work.dual[k] = dual[k] / 3
				}
			}
		}
		answer, z := solverTestFlatten(&solved.Vars), c.measure(solved)
		if z.touchesIdleLimit(leeway*away) || z.shunsBound(len(answer)) {
			continue
		}
		for range attempts {
			from := c.near(answer, away)
			for j := range from {
				if z.active(j) {
					from[j] = answer[j]
				}
			}
			s := solverTestNew(from)
			for k, y := range solved.work.dual {
				s.work.dual[k] = y * solverTestFloat(1+solverTestNoise{c.random, away}.share())
			}
			// The step is in doubt by as much as it depends on small pivots, and under auto by as much as it misses.
			want, regular := c.newtonStep(s, pivotFloor)
			high, _ := c.newtonStep(s, 30*pivotFloor)
			low, _ := c.newtonStep(s, pivotFloor/3)
			doubt := max(c.distance(high, want), c.distance(low, want))
			if !solverTestNewton && !regular {
				continue
			} else if !solverTestNewton {
				doubt += c.distance(want, answer)
			}
			length, w := c.distance(want, from), &c.measure(s).w
			allowed := leeway * (doubt + away*length + solverTestPick(1e-15, 2e-7))
			if allowed < length/3 && solverTestLoop(w, solverTestFloat(away*away/8)) {
				got := make([]float64, len(from))
				for j := range got {
					got[j] = float64(w.point[j])
				}
				vote.add(c.distance(got, want) <= allowed, "%s: the step from %v leads to %v, want %v", c.name, from, got, want)
			}
		}
	}
	vote.close(t, attempts*solverTestCount)
}

func (z *solverTestSizes) active(k int) bool { return z.w.dual[k] != 0 || z.w.lower[k] == z.w.upper[k] }

// touchesIdleLimit reports whether a limit without a multiplier is within this share of its slot's size.
func (z *solverTestSizes) touchesIdleLimit(share float64) bool {
	for k, value := range z.w.point {
		if !z.active(k) && float64(min(value-z.w.lower[k], z.w.upper[k]-value)) <= share*z.slot[k] {
			return true
		}
	}
	return false
}

// shunsBound reports whether one of the n unknowns is pressed toward a bound but not on it, as under a square root.
func (z *solverTestSizes) shunsBound(n int) bool {
	for j, x := range z.w.point[:n] {
		if z.active(j) && x != z.w.lower[j] && x != z.w.upper[j] {
			return true
		}
	}
	return false
}

// newtonStep is the point to which the kernels lead from the solver's, if the active limits stay. It is regular if the
// cost curves up along the active rows, and their pivots are well above the floor, where the loop would give up.
func (c *solverTestTrial) newtonStep(s *Solver, pivotFloor float64) (next []float64, regular bool) {
	z, x := c.measure(s), solverTestFlatten(&s.Vars)
	w, n, rows := &z.w, len(x), 0
	right, weight := make([]float64, len(w.point)), make([]float64, len(w.point))
	solverTestMatrix(w, func(i, j int, value float64) {
		if j >= n {
			right[i] -= value * float64(w.dual[j])
			weight[j] += z.weight[i]
		}
	})
	for k, size := range z.slot {
		w.shift[k], w.step[k], w.least[k] = solverTestFloat(math.Inf(1)), 0, 1
		switch {
		case k < n && !z.active(k):
			w.shift[k], w.step[k] = 0, solverTestFloat(right[k])-w.gradient[k]
			w.least[k] = solverTestFloat(pivotFloor * z.weight[k] / (size * size))
		case k >= n && z.active(k):
			w.shift[k], w.step[k], rows = 0, w.upper[k]-w.point[k], rows+1
			w.least[k] = solverTestFloat(pivotFloor * size * size / weight[k])
			if w.dual[k] < 0 {
				w.step[k] = w.lower[k] - w.point[k]
			}
		}
	}
	regular = w.Factor() == rows
	w.Solve()
	for j := range x {
		x[j] += float64(w.step[j])
	}
	return x, regular
}
