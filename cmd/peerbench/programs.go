package main

import (
	"math"
	"slices"
)

// programs lists the linear and quadratic programs. Limits are active in most of their ticks.
func programs() []*workload {
	active, large := []string{generated, daqp, osqp}, []string{generated, osqp, ipopt}
	longer, kicked := [2]string{"N = 10", "N = 30"}, path{calls: 100, scenario: masses}
	return []*workload{
		{name: "qp/masses10", file: "specs/masses.quad", path: kicked, horizon: 10, only: active},
		{name: "qp/masses30", file: "specs/masses.quad", edit: longer, path: kicked, horizon: 30, only: active},
		{name: "qp/copter", file: own + "copter.quad", path: path{calls: 100, scenario: copter}, horizon: 10, only: active},
		{name: "qp/barrier", file: own + "barrier.quad", path: path{calls: 100, scenario: barrier}, only: active},
		{name: "qp/thrust", file: own + "thrust.quad", path: path{calls: 100, scenario: thrust}, only: active},
		{name: "qp/body", file: own + "body.quad", path: path{calls: 40, scenario: body}, only: active},
		{name: "qp/battery", file: own + "battery.quad", path: path{calls: 24, scenario: battery}, horizon: 96, only: large},
		{name: "qp/portfolio", file: own + "portfolio.quad", path: path{calls: 20, scenario: portfolio}, only: large},
	}
}

// masses kicks every mass in every tick.
func masses(t *tick) {
	if x0 := t.param("x0"); t.number > 0 {
		copy(x0, t.answer("x"))
		for i := 6; i < 12; i++ {
			x0[i] += t.between(-0.5, 0.5)
		}
	}
}

// copter flies through gusts, and gets a new set point every ten ticks.
func copter(t *tick) {
	x0 := t.param("x0")
	if t.number > 0 {
		copy(x0, t.answer("x"))
	}
	t.disturb(x0[6:], 0.05)
	for i := 3; i < 6 && t.number%10 == 0; i++ {
		x0[i] += t.between(-3, 3)
	}
}

// barrier wishes for a command that is mostly unsafe, among limits that turn slowly.
func barrier(t *tick) {
	copy(t.param("wish"), t.drifting(1, 3, 0, 4, 0.12))
	copy(t.param("A"), t.drifting(2, 30, 1, 0.5, 0.04))
	for i, v := range t.drifting(3, 10, 0.5, 0.7, 0.06) {
		t.param("b")[i] = 0.3 + v*v/2
	}
}

// thrust asks for a wrench that is mostly out of reach, from thrusters that turn slowly.
func thrust(t *tick) {
	copy(t.param("B"), t.drifting(1, 48, 1, 0.5, 0.03))
	copy(t.param("w"), t.drifting(2, 6, 0, 5, 0.08))
}

// body changes every matrix in every tick. The limits pass close to a point that meets them all.
func body(t *tick) {
	const n = 30
	root := slices.Collect(slices.Chunk(t.drifting(1, n*n, 1, 0.3, 0.06), n))
	for i := range n * n {
		t.param("H")[i] = dot(root[i/n], root[i%n]) / n
	}
	for i := range n {
		t.param("H")[i*n+i] += 0.1
	}
	copy(t.param("f"), t.drifting(2, n, 1, 1, 0.1))
	copy(t.param("A"), t.drifting(3, 12*n, 1, 0.3, 0.06))
	copy(t.param("C"), t.drifting(4, 40*n, 1, 0.3, 0.06))
	inside := t.drifting(5, n, 0.3, 0.2, 0.06)
	for i := range 12 {
		t.param("b")[i] = dot(t.param("A")[i*n:][:n], inside)
	}
	for i, margin := range t.drifting(6, 40, 1, 0.3, 0.06) {
		t.param("d")[i] = dot(t.param("C")[i*n:][:n], inside) + 2 + math.Abs(margin)
	}
}

// battery has a tariff of three levels that moves through the horizon, and a forecast whose noise is new in every tick.
func battery(t *tick) {
	t.feed("q0", "q", 1)
	for k := range t.param("price") {
		level := 1.0
		if quarter := (k + t.number) % 96; quarter < 12 {
			level = 3
		} else if quarter < 40 {
			level = 5
		}
		t.param("price")[k] = math.Abs(level + 0.5*t.NormFloat64()) // at a negative price, wear would pay without end
	}
}

// portfolio trades on expected gains that take a random walk.
func portfolio(t *tick) {
	t.feed("last", "w", 0)
	for i, gain := range t.param("gain") {
		if t.number == 0 {
			gain = t.NormFloat64()
		}
		t.param("gain")[i] = 0.95*gain + 0.3*t.NormFloat64()
	}
}
