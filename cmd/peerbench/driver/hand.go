package driver

import "math"

// Hand is the paper's iteration on the paper's machine, written by hand: the yardstick for method = interpolated. Its
// one param is the torque, and it knows only cold calls.
func Hand(_ Job, params [][]float64) (Solver, error) {
	var x [3]float64
	var steps int
	return Solver{
		Unknowns: len(x),
		Cold: func(times int) {
			for range times {
				steps = interpolate(params[0][0], &x)
			}
		},
		Answer: func(out []float64) (Outcome, int) {
			copy(out, x[:])
			if steps == mostSteps {
				return GaveUp, steps
			}
			return Answered, steps
		},
	}, nil
}

// The paper's settings, and its matrix C = [0 a 0; a 0 b; 0 b 0].
const (
	alpha     = 0.3
	tolerance = 1e-7
	mostSteps = 200

	a = 8 * (0.1488e-3 - 0.2264e-3) / (2 * 0.00775)
	b = 3 * 8 * 9.069e-3 / 4 * 3.409476169965118 // the last factor is sqrt(2/(3·Rs·Re))
)

// interpolate takes the step x ← αx + J'(JJ')⁻¹((1 − α)Jx − F), with F = x'Cx − torque and J = 2Cx, until |F| is small.
//
//go:noinline
func interpolate(torque float64, x *[3]float64) (steps int) {
	x0, x1, x2 := -1.0, 1.0, 1.0
	for ; steps < mostSteps; steps++ {
		j0, j1, j2 := 2*a*x1, 2*a*x0+2*b*x2, 2*b*x1
		form := j1 * x1 // x'Cx, which is half of Jx
		if math.Abs(form-torque) <= tolerance {
			break
		}
		t := ((1-2*alpha)*form + torque) / (j0*j0 + j1*j1 + j2*j2)
		x0, x1, x2 = alpha*x0+t*j0, alpha*x1+t*j1, alpha*x2+t*j2
	}
	*x = [3]float64{x0, x1, x2}
	return steps
}
