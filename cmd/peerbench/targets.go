package main

import (
	"fmt"
	"slices"
)

// targets holds the built-in workloads that ran to the project's targets.
func (b *bench) targets() table {
	t := &goals{bench: b, table: table{{"Work", "Measure", "Target", "Measured", "Verdict"}}}
	if !b.builtIn || !b.uses(generated) {
		return t.table
	}
	t.smallProblems()
	t.quadraticPrograms()
	t.control()
	for _, pair := range kinkPairs {
		kinks, slack := t.named(pair.kinks), t.named(pair.slack)
		ratio := slowdown(kinks.results[generated], slack.results[generated])
		t.atMost(kinks.name, "time over the slack form's", ratio, 1, kinks, slack)
	}
	var allocations float64
	for _, w := range b.workloads {
		if r := w.results[generated]; r != nil {
			allocations += r.Allocations
		}
	}
	t.row("every workload", "allocations in Solve", "0", fmt.Sprint(allocations), allocations == 0)
	return t.table
}

// goals is the table of targets as it is filled.
type goals struct {
	*bench
	table table
}

func (t *goals) smallProblems() {
	t.faster("paper/eesm_currents", nlopt, 300)
	t.faster("paper/eesm_drifting", nlopt, 100)
	t.faster("tracking/eesm", nlopt, 100)
	w := t.named("paper/eesm_interpolated")
	t.atMost(w.name, "time over the hand-written loop's", 1/t.speedup(w, hand), 1.25, w)
	if all := t.inGroups(standardGroups...); len(all) > 0 {
		ratios := t.speedups(all, nlopt)
		work := fmt.Sprintf("%d standard problems", len(measured(ratios)))
		t.atLeast(work, "speed over NLopt, geometric mean", geometricMean(ratios), 20)
		if worst := slices.Index(ratios, least(ratios)); worst >= 0 {
			work = all[worst].name
		}
		t.atLeast(work, "speed over NLopt, the worst of those", least(ratios), 1)
	}
	for _, w := range t.inGroups("drive") {
		t.faster(w.name, nlopt, 25)
	}
	t.faster("loop/pendulum40", ipopt, 30)
}

func (t *goals) quadraticPrograms() {
	linear := []*workload{t.named("qp/masses10"), t.named("qp/masses30"), t.named("qp/copter")}
	t.atLeast("qp/masses, copter", "speed over DAQP, geometric mean", geometricMean(t.speedups(linear, daqp)), 2, linear...)
	for _, w := range t.inGroups("qp") {
		if w.isFor(daqp) {
			t.faster(w.name, daqp, 1)
			t.atMost(w.name, "worst tick over DAQP's", 1/t.worstSpeedup(w, daqp), 1.5, w)
		} else {
			t.faster(w.name, osqp, 1)
		}
		t.built(w, 5000)
	}
	t.faster("qp/battery", ipopt, 50)
	t.faster("qp/portfolio", ipopt, 150)
}

func (t *goals) control() {
	cart, rotor, flux := t.named("control/cartpole"), t.named("control/quadrotor"), t.named("control/fluxmap")
	t.faster(cart.name, acados, 2)
	t.faster("rti/cartpole", acados, 2)
	t.faster(rotor.name, acados, 1)
	for _, w := range []*workload{cart, rotor} {
		t.atMost(w.name, "worst tick over acados's", 1/t.worstSpeedup(w, acados), 1, w)
	}
	if all := slices.DeleteFunc(t.inGroups("control"), func(w *workload) bool { return w == flux }); len(all) > 0 {
		work := fmt.Sprintf("%d of control", len(all))
		t.atLeast(work, "speed over Ipopt, geometric mean", geometricMean(t.speedups(all, ipopt)), 40, all...)
		for _, w := range all {
			t.faster(w.name, ipopt, 15)
		}
	}
	ticks := flux.results[generated].times()
	t.atMost(flux.name, "worst tick over the median", greatest(ticks)/median(ticks), 30, flux)
	t.built(cart, 4000)
	if long, short := t.named("horizon/cartpole400"), t.named("horizon/cartpole40"); long.cost != nil && short.cost != nil {
		ratio := long.results[generated].iterationTime() / short.results[generated].iterationTime()
		t.atMost(long.name, "lines over horizon 40's", float64(long.cost.lines)/float64(short.cost.lines), 1.2)
		t.atMost(long.name, "time for an iteration over horizon 40's", ratio, 12, long, short)
	}
}

func (t *goals) faster(name, peer string, target float64) {
	all, w := allSolvers(), t.named(name)
	title := all[slices.IndexFunc(all, func(s solver) bool { return s.name == peer })].title
	t.atLeast(name, "speed over "+title, t.speedup(w, peer), target, w)
}

func (t *goals) built(w *workload, lines int) {
	const seconds = 5
	if c := w.cost; c != nil {
		t.row(w.name, "lines of code", fmt.Sprint("≤ ", lines), fmt.Sprint(c.lines), c.lines <= lines)
		t.row(w.name, "time to generate and compile", fmt.Sprint("≤ ", seconds, " s"), duration(c.seconds), c.seconds <= seconds)
	}
}

func (t *goals) atLeast(work, measure string, ratio, target float64, of ...*workload) {
	t.row(work, measure, fmt.Sprintf("≥ %g×", target), times(ratio), ratio >= target, of...)
}

func (t *goals) atMost(work, measure string, ratio, target float64, of ...*workload) {
	t.row(work, measure, fmt.Sprintf("≤ %g×", target), times(ratio), ratio <= target, of...)
}

// row adds one if the workloads ran. Speed does not meet a target unless the generated solver got all their calls right.
func (t *goals) row(work, measure, target, figure string, met bool, of ...*workload) {
	verdict := "missed"
	switch {
	case slices.ContainsFunc(of, func(w *workload) bool { return w.results == nil }):
		return
	case slices.ContainsFunc(of, func(w *workload) bool { return !w.results[generated].allRight() }):
		verdict = "missed: not all right"
	case figure == absent:
		verdict = "not measured"
	case met:
		verdict = "met"
	}
	t.table = append(t.table, []string{work, measure, target, figure, verdict})
}
