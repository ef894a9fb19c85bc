package specs_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/generated/cartpole"
	"github.com/quadgen/quadgen/generated/masses"
	"github.com/quadgen/quadgen/generated/quadrotor"
	"github.com/quadgen/quadgen/runtime"
)

// The plants here are written from their physics, and share nothing with the specs.

// advance moves a plant's state through one period, in many short steps of Euler's method.
func advance(x []float64, period float64, rate func(x []float64) []float64) {
	const steps = 500
	for range steps {
		for i, r := range rate(x) {
			x[i] += period / steps * r
		}
	}
}

func largest(values []float64) float64 { return max(slices.Max(values), -slices.Min(values)) }

// eachBudget runs a loop whose ticks converge, and one that has a single iteration for each tick but the first.
func eachBudget(t *testing.T, test func(t *testing.T, budget int)) {
	t.Run("converged", func(t *testing.T) { test(t, 0) })
	t.Run("one iteration", func(t *testing.T) { test(t, 1) })
}

func checkTick(t *testing.T, tick, budget int, status runtime.Status, iterations int) {
	t.Helper()
	limited := budget > 0 && tick > 0
	if status != runtime.Solved && !(limited && status == runtime.IterationLimit) || limited && iterations > budget {
		t.Fatalf("tick %d: %v after %d iterations", tick, status, iterations)
	}
}

// cartRate solves Lagrange's two equations for the cart's and the pole's accelerations.
func cartRate(x []float64, force float64) []float64 {
	const cart, bob, gravity, length = 1, 0.1, 9.81, 0.8
	s, c := math.Sincos(x[1])
	acceleration := (force - bob*length*s*x[3]*x[3] + bob*gravity*s*c) / (cart + bob*s*s)
	return []float64{x[2], x[3], acceleration, (acceleration*c + gravity*s) / length}
}

func TestThePoleSwingsUpAndRecoversFromAKnock(t *testing.T) {
	eachBudget(t, func(t *testing.T, budget int) {
		s, p, strongest := new(cartpole.Solver), cartpole.DefaultParams(), 0.0
		for tick := range 300 {
			checkTick(t, tick, budget, s.Solve(&p), s.Iterations)
			strongest = max(strongest, math.Abs(s.Vars.F[0]))
			advance(p.X0[:], 0.02, func(x []float64) []float64 { return cartRate(x, s.Vars.F[0]) })
			if (tick == 150 || tick == 299) && !(largest(p.X0[:]) < 0.01) {
				t.Fatalf("tick %d leaves the state at %v", tick, p.X0)
			}
			if tick == 150 {
				p.X0[3] += 3
			}
			s.Options.MaxIterations = budget
			s.Shift()
		}
		if math.Abs(strongest-80) > 1e-6 {
			t.Errorf("the strongest force is %g, want the limit of 80", strongest)
		}
	})
}

func multiplyQuaternions(a, b []float64) []float64 {
	return []float64{
		a[0]*b[0] - a[1]*b[1] - a[2]*b[2] - a[3]*b[3], a[0]*b[1] + a[1]*b[0] + a[2]*b[3] - a[3]*b[2],
		a[0]*b[2] - a[1]*b[3] + a[2]*b[0] + a[3]*b[1], a[0]*b[3] + a[1]*b[2] - a[2]*b[1] + a[3]*b[0],
	}
}

// flightRate is that of a rigid body, whose thrust is turned by its quaternion.
func flightRate(x []float64, u [4]float64) []float64 {
	const gravity, arm, drag, tilting, yawing = 9.81, 0.15, 0.02, 0.01, 0.02
	q, w := x[3:7], x[10:]
	thrust := multiplyQuaternions(q, []float64{0, 0, 0, u[0] + u[1] + u[2] + u[3]})
	thrust = multiplyQuaternions(thrust, []float64{q[0], -q[1], -q[2], -q[3]})
	return slices.Concat(x[7:10], multiplyQuaternions(q, []float64{0, w[0] / 2, w[1] / 2, w[2] / 2}), []float64{
		thrust[1], thrust[2], thrust[3] - gravity,
		(arm*(u[1]-u[3]) + (tilting-yawing)*w[1]*w[2]) / tilting,
		(arm*(u[2]-u[0]) + (yawing-tilting)*w[0]*w[2]) / tilting,
		drag * (u[0] - u[1] + u[2] - u[3]) / yawing,
	})
}

func TestTheQuadrotorReachesItsGoals(t *testing.T) {
	eachBudget(t, func(t *testing.T, budget int) {
		s, p, tick := new(quadrotor.Solver), quadrotor.DefaultParams(), 0
		for _, p.Goal = range [][3]float64{{1, 0, 1}, {0, 1, 0.5}} {
			for range 60 {
				checkTick(t, tick, budget, s.Solve(&p), s.Iterations)
				u := [4]float64{s.Vars.U[0][0], s.Vars.U[1][0], s.Vars.U[2][0], s.Vars.U[3][0]}
				if slices.Min(u[:]) < -1e-6 || slices.Max(u[:]) > 5+1e-6 {
					t.Fatalf("tick %d has the thrusts %v", tick, u)
				}
				advance(p.X0[:], 0.05, func(x []float64) []float64 { return flightRate(x, u) })
				s.Options.MaxIterations, tick = budget, tick+1
				s.Shift()
			}
			miss := []float64{p.X0[0] - p.Goal[0], p.X0[1] - p.Goal[1], p.X0[2] - p.Goal[2]}
			if !(largest(miss) < 0.02 && largest(p.X0[7:10]) < 0.05) {
				t.Fatalf("for the goal %v, the flight ends at %v", p.Goal, p.X0)
			}
		}
	})
}

func massesRate(x []float64, u [3]float64) []float64 {
	rate := slices.Concat(x[6:], []float64{u[0], -u[0], u[1], u[2], -u[1], -u[2]})
	walled := slices.Concat([]float64{0}, x[:6], []float64{0})
	for i := range 6 {
		rate[6+i] += walled[i] - 2*walled[i+1] + walled[i+2]
	}
	return rate
}

func TestTheMassesComeToRestWithinTheirLimits(t *testing.T) {
	const kicks, modelError = 40, 0.01
	s, p, random := new(masses.Solver), masses.DefaultParams(), rand.New(rand.NewPCG(1, 1))
	saturated := 0
	for tick := range 250 {
		for i := 6; i < 12 && tick < kicks; i++ {
			p.X0[i] += 0.5 * (random.Float64() - 0.5)
		}
		checkTick(t, tick, 0, s.Solve(&p), s.Iterations)
		if largest(s.Vars.U[0][:]) > 0.5-1e-9 {
			saturated++
		}
		advance(p.X0[:], 0.5, func(x []float64) []float64 { return massesRate(x, s.Vars.U[0]) })
		if largest(s.Vars.U[0][:]) > 0.5+1e-9 || largest(p.X0[:6]) > 1+modelError {
			t.Fatalf("tick %d: the forces %v lead to %v", tick, s.Vars.U[0], p.X0)
		}
		s.Shift()
	}
	if saturated == 0 || !(largest(p.X0[:]) < 0.01) {
		t.Errorf("%d ticks at a limit, and the state ends at %v", saturated, p.X0)
	}
}

func TestAMassThatCannotBeStoppedIsAConflict(t *testing.T) {
	s, p := new(masses.Solver), masses.Params{X0: [12]float64{0: 1, 6: 1.5}}
	if status := s.Solve(&p); status != runtime.Infeasible || s.Conflict().Travel == (masses.Multipliers{}).Travel {
		t.Errorf("%v, with the conflict %v", status, s.Conflict())
	}
	p.X0[6] = 0
	checkTick(t, 1, 0, s.Solve(&p), s.Iterations)
}
