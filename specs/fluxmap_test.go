package specs_test

import (
	"math"
	"testing"

	"github.com/quadgen/quadgen/generated/fluxmap"
)

// lookUp interpolates one of the motor's tables, whose knots are 100 A apart.
func lookUp(table *[5][5]float64, id, iq float64) float64 {
	u, v := id/100+4, iq/100
	i, j := min(int(u), 3), min(int(v), 3)
	u, v = u-float64(i), v-float64(j)
	return (1-u)*((1-v)*table[i][j]+v*table[i][j+1]) + u*((1-v)*table[i+1][j]+v*table[i+1][j+1])
}

func torqueAndVoltage(p *fluxmap.Params, id, iq float64) (torque, voltage float64) {
	const polePairs, resistance = 4, 0.02
	d, q := lookUp(&p.Psid, id, iq), lookUp(&p.Psiq, id, iq)
	return 1.5 * polePairs * (d*iq - q*id), math.Hypot(resistance*id-p.Speed*q, resistance*iq+p.Speed*d)
}

// leastCurrent searches a grid for the least current that gives at least the torque. It is +Inf if there is none.
func leastCurrent(p *fluxmap.Params) float64 {
	const spacing = 4 // A
	least := math.Inf(1)
	for id := -400.0; id <= 0; id += spacing {
		for iq := 0.0; iq <= 400; iq += spacing {
			if torque, voltage := torqueAndVoltage(p, id, iq); torque >= p.Torque && voltage <= 200 {
				least = min(least, math.Hypot(id, iq))
			}
		}
	}
	return least
}

// A speed controller asks for torque, and for less when that is out of reach. The run ends deep in field weakening.
func TestTheFluxMapDriveRunsUpToSpeed(t *testing.T) {
	const wanted, gain, most, load, inertia, period = 2500, 0.5, 300, 20, 0.02, 0.002
	s, p, refusals := new(fluxmap.Solver), fluxmap.DefaultParams(), 0
	p.Speed = 0
	for tick, ceiling := 0, float64(most); tick < 300; tick++ {
		p.Torque = min(load+gain*(wanted-p.Speed), ceiling)
		status, least := s.Solve(&p), leastCurrent(&p)
		if status == fluxmap.Infeasible && math.IsInf(least, 1) {
			ceiling, refusals = 0.9*p.Torque, refusals+1
			continue
		}
		torque, voltage := torqueAndVoltage(&p, s.Vars.Id, s.Vars.Iq)
		if status != fluxmap.Solved || math.Abs(torque-p.Torque) > 1e-6 || voltage > 200+1e-6 ||
			math.Hypot(s.Vars.Id, s.Vars.Iq) > least+1e-6 {
			t.Fatalf("%g Nm at %g rad/s: %v at %+v, where a grid finds %g A", p.Torque, p.Speed, status, s.Vars, least)
		}
		p.Speed += period * (torque - load) / inertia
	}
	if refusals == 0 || math.Abs(p.Speed-wanted) > 1 {
		t.Errorf("%d demands were out of reach, and the speed ends at %g", refusals, p.Speed)
	}
}
