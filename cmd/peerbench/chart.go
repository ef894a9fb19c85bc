package main

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/cmd/internal/plot"
)

// headline is a built-in workload beside the peer that a user would pick for its kind of work.
type headline struct{ label, workload, peer string }

var headlines = []headline{
	{"Motor currents", "tracking/eesm", nlopt},
	{"Drive with limits", "drive/pmsm", nlopt},
	{"Linear MPC, quadcopter", "qp/copter", daqp},
	{"Dense QP, 30 unknowns", "qp/body", daqp},
	{"Nonlinear MPC, cart-pole", "control/cartpole", acados},
	{"Nonlinear MPC, quadrotor", "control/quadrotor", acados},
}

// match is the figures of a headline, in seconds.
type match struct {
	label, peer         string
	own, other          [2]float64 // mean, worst
	meanLead, worstLead float64
}

// matches lists the headlines that ran, or else the user's specs, each beside the peer that is fastest on it.
func (b *bench) matches() (all []match) {
	chosen := headlines
	if !b.builtIn {
		chosen = nil
		for _, w := range b.workloads {
			chosen = append(chosen, headline{w.name, w.name, b.fastestPeer(w)})
		}
	}
	for _, h := range chosen {
		w := b.named(h.workload)
		if w.results == nil {
			continue
		}
		m := match{label: h.label, peer: absent, own: b.meanAndWorst(w, generated), other: b.meanAndWorst(w, h.peer)}
		if i := slices.IndexFunc(b.solvers, func(s solver) bool { return s.name == h.peer }); i >= 0 {
			m.peer = b.solvers[i].title
		}
		m.meanLead, m.worstLead = b.speedup(w, h.peer), b.worstSpeedup(w, h.peer)
		all = append(all, m)
	}
	return all
}

func (b *bench) fastestPeer(w *workload) (name string) {
	best := math.Inf(1)
	for _, s := range b.peers() {
		if seconds := mean(w.results[s.name].times()); seconds < best {
			name, best = s.name, seconds
		}
	}
	return name
}

func (b *bench) meanAndWorst(w *workload, solver string) [2]float64 {
	var means, worsts []float64
	for _, r := range b.forms(w, solver) {
		means, worsts = append(means, mean(r.times())), append(worsts, greatest(r.times()))
	}
	return [2]float64{least(means), least(worsts)}
}

// headline is the chart as a table.
func (b *bench) headline() table {
	t := table{{"Time for a tick", "quadgen: mean", "worst", "Peer", "mean", "worst", "quadgen's speed: mean", "worst"}}
	for _, m := range b.matches() {
		t = append(t, []string{m.label, duration(m.own[0]), duration(m.own[1]), m.peer, duration(m.other[0]), duration(m.other[1])})
		t.add(times(m.meanLead), times(m.worstLead))
	}
	return t
}

func (b *bench) chart() []byte {
	bars := plot.Bars{
		Label: "time for a call, µs (logarithmic)", Log: true,
		Series: []string{"quadgen, mean", "peer, mean", "quadgen, worst", "peer, worst"},
	}
	for _, m := range b.matches() {
		group := plot.Group{Name: m.label}
		for i, lead := range []float64{m.meanLead, m.worstLead} {
			group.Bars = append(group.Bars,
				plot.Bar{Value: m.own[i] * 1e6, Text: duration(m.own[i])},
				plot.Bar{Value: m.other[i] * 1e6, Text: m.peer + " " + duration(m.other[i]) + " (" + times(lead) + ")"})
		}
		bars.Groups = append(bars.Groups, group)
	}
	return plot.Figure{Title: "Time to solve: shorter is faster", Panels: []plot.Panel{bars}}.SVG()
}
