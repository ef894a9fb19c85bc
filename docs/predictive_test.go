package docs_test

import (
	"fmt"
	"math"

	"github.com/quadgen/quadgen/generated/cartpole"
)

type controller struct {
	solver cartpole.Solver
	plan   [40]float64 // the forces of the last usable answer
	age    int         // how many ticks ago that was
}

func (c *controller) tick(measured [4]float64) (force float64) {
	c.solver.Shift()
	switch c.solver.Solve(&cartpole.Params{X0: measured}) {
	case cartpole.Solved, cartpole.IterationLimit:
		c.plan, c.age = c.solver.Vars.F, 0
	default:
		c.age++
	}
	if c.age >= len(c.plan) {
		return 0 // the plan has run out: raise a fault
	}
	return c.plan[c.age]
}

// move is the plant: it takes the cart-pole through one tick, in short steps of Euler's method.
func move(x [4]float64, force float64) [4]float64 {
	const steps, h = 100, 0.02 / 100
	for range steps {
		s, c := math.Sincos(x[1])
		a := (force - 0.08*s*x[3]*x[3] + 0.981*s*c) / (1 + 0.1*s*s)
		x = [4]float64{x[0] + h*x[2], x[1] + h*x[3], x[2] + h*a, x[3] + h*(a*c+9.81*s)/0.8}
	}
	return x
}

func Example_predictiveControl() {
	var s cartpole.Solver
	p := cartpole.DefaultParams()
	for range 100 {
		if s.Solve(&p) != cartpole.Solved {
			break
		}
		p.X0 = move(p.X0, s.Vars.F[0]) // apply the first force, and measure
		s.Shift()
	}
	fmt.Println("upright:", math.Abs(p.X0[1]) < 0.01)
	// Output: upright: true
}

// The sensors fail for five ticks of the swing-up.
func Example_fallback() {
	state := cartpole.DefaultParams().X0
	var c controller
	c.solver.Solve(&cartpole.Params{X0: state}) // converge once, before the loop starts
	c.solver.Options.MaxIterations = 1
	oldest := 0
	for tick := range 100 {
		measured := state
		if 20 <= tick && tick < 25 {
			measured[1] = math.NaN()
		}
		state = move(state, c.tick(measured))
		oldest = max(oldest, c.age)
	}
	fmt.Println("oldest plan:", oldest, "upright:", math.Abs(state[1]) < 0.01)
	// Output: oldest plan: 5 upright: true
}
