package main

import (
	"math"
)

// loops lists nonlinear control and estimation: converged, as real-time iterations, and at two horizons.
func loops() []*workload {
	general, staged, alone := []string{generated, ipopt}, []string{generated, acados, ipopt}, []string{generated}
	realTime, small := []string{generated, acados}, []string{generated, nlopt}
	const cart, rotor = "specs/cartpole.quad", "specs/quadrotor.quad"
	swingUp, brief := path{calls: 100, scenario: cartpole, shared: new(shared)}, path{calls: 20, scenario: cartpole}
	flight := path{calls: 75, scenario: quadrotor, shared: new(shared)}
	all := []*workload{
		{name: "control/cartpole", file: cart, path: swingUp, horizon: 40, only: staged},
		{name: "control/quadrotor", file: rotor, path: flight, horizon: 20, only: staged},
		{name: "control/bicycle", slack: own + "bicycle_slack.quad", path: path{calls: 100, scenario: bicycle}, horizon: 20},
		{name: "control/reactor", slack: own + "reactor_slack.quad", path: path{calls: 60, scenario: reactor}, horizon: 20},
		{name: "control/estimator", path: path{calls: 30, scenario: estimator}, horizon: 20},
		{name: "control/racecar", path: path{calls: 12, scenario: racecar, cold: true}},
		{name: "control/camera", path: path{calls: 12, scenario: camera, cold: true}},
		{name: "control/landing", slack: own + "landing_rounded.quad", path: path{calls: 12, scenario: landing, cold: true}},
		{name: "control/fluxmap", file: "specs/fluxmap.quad", path: path{calls: 120, scenario: fluxmap}, only: small},
		{name: "rti/cartpole", file: cart, path: swingUp, horizon: 40, iterations: 1, only: realTime},
		{name: "rti/quadrotor", file: rotor, path: flight, horizon: 20, iterations: 1, only: realTime},
		{name: "horizon/cartpole40", file: cart, path: brief, horizon: 40, only: alone},
		{name: "horizon/cartpole400", file: cart, edit: [2]string{"N = 40", "N = 400"}, path: brief, horizon: 400, only: alone},
	}
	for _, w := range all {
		if w.file == "" {
			w.file, w.only = own+w.problem()+".quad", general
		}
	}
	return all
}

// cartpole swings up from hanging, and then balances. The rates are disturbed in every tick.
func cartpole(t *tick) {
	t.feed("x0", "X", 1)
	t.disturb(t.param("x0")[2:], 0.02)
}

// quadrotor gets a new way point every 25 ticks. Its velocity and rates are disturbed in every tick.
func quadrotor(t *tick) {
	t.feed("x0", "X", 1)
	t.disturb(t.param("x0")[7:], 0.02)
	for i := 0; i < 3 && t.number%25 == 0; i++ {
		t.param("goal")[i] = t.between(-1, 1)
	}
}

// bicycle passes both obstacles.
func bicycle(t *tick) {
	t.feed("x0", "X", 1)
	t.disturb(t.param("x0"), 0.01)
	t.param("time")[0] = 0.2 * float64(t.number)
}

// reactor is upset half way.
func reactor(t *tick) {
	t.feed("x0", "X", 1)
	t.feed("last", "U", 0)
	if x0 := t.param("x0"); t.number == 30 {
		x0[0], x0[1], x0[2] = x0[0]+0.5, x0[1]+0.3, x0[2]+8
	}
}

// estimator watches a cart-pole that is shaken while it hangs, through noisy sensors.
func estimator(t *tick) {
	const samples, period, substeps = 21, 0.05, 100
	t.feed("prior", "X", 1)
	noise := t.drifting(1, 4*(samples+t.number), 0.05, 0, 0)
	x := [4]float64{0, math.Pi, 0, 0}
	for k := range samples + t.number {
		force := 8 * math.Sin(0.2*float64(k))
		if at := k - t.number; at >= 0 {
			for i := range x {
				t.param("Y")[i*samples+at] = x[i] + noise[4*k+i]
			}
			if at < samples-1 {
				t.param("F")[at] = force
			}
		}
		for range substeps {
			x = cartStep(x, force, period/substeps)
		}
	}
}

// cartStep is a step of Euler's method on the estimator's plant.
func cartStep(x [4]float64, force, h float64) [4]float64 {
	s, c := math.Sincos(x[1])
	d, a := 1.1-0.1*c*c, force-0.08*s*x[3]*x[3]
	return [4]float64{x[0] + h*x[2], x[1] + h*x[3], x[2] + h*(a+0.981*c*s)/d, x[3] + h*(a*c+10.791*s)/(0.8*d)}
}

func racecar(t *tick) { t.param("bend")[0] = 0.52 - 0.02*float64(t.number) }

// camera is shown a new scene in every tick, from a pose some degrees and decimetres off its start.
func camera(t *tick) {
	const most, focalLength = 100, 500
	points, seen, used := t.param("P"), t.param("seen"), 60+t.IntN(41)
	clear(points)
	clear(seen)
	t.param("used")[0] = float64(used)
	pose := t.drifting(t.Uint64(), 6, 1, 0, 0)
	for k := range used {
		p := [3]float64{t.between(-2, 2), t.between(-2, 2), t.between(4, 8)}
		points[k], points[most+k], points[2*most+k] = p[0], p[1], p[2]
		for axis := range 3 {
			s, c := math.Sincos(0.03 * pose[axis])
			i, j := (axis+1)%3, (axis+2)%3
			p[i], p[j] = c*p[i]-s*p[j], s*p[i]+c*p[j]
		}
		for i := range 2 {
			if seen[i*most+k] = focalLength*(p[i]+0.1*pose[3+i])/(p[2]+0.1*pose[5]) + t.NormFloat64(); k%5 == 0 {
				seen[i*most+k] += t.between(-80, 80)
			}
		}
	}
}

func landing(t *tick) {
	copy(t.param("r0"), []float64{t.between(2100, 2800), t.between(-100, 500), t.between(-600, 400)})
	copy(t.param("v0"), []float64{t.between(-15, 5), t.between(-45, -25), t.between(5, 16)})
	t.param("tf")[0] = t.between(50, 60)
}

// fluxmap scans the plane of torque and speed. About one demand in eight is out of reach.
func fluxmap(t *tick) {
	t.param("torque")[0] = 150 - 145*math.Cos(0.105*float64(t.number))
	t.param("speed")[0] = 900 + 800*math.Sin(0.065*float64(t.number))
}
