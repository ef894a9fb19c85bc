package main

import "slices"

// kinkPairs names workloads that are one problem, written with kinks and with slack variables.
var kinkPairs = []struct{ kinks, slack string }{
	{"forms/battery_kinks", "qp/battery"},
	{"forms/portfolio_kinks", "qp/portfolio"},
	{"control/bicycle", "forms/bicycle_slack"},
	{"control/reactor", "forms/reactor_slack"},
}

// withOtherForms adds the half of each pair that is not a workload in its own right.
func withOtherForms(all []*workload) []*workload {
	for _, pair := range kinkPairs {
		original := all[slices.IndexFunc(all, func(w *workload) bool { return w.name == pair.kinks || w.name == pair.slack })]
		other := &workload{name: pair.kinks, path: original.path, horizon: original.horizon, only: []string{generated}}
		if original.name == pair.kinks {
			other.name = pair.slack
		}
		other.file = own + other.problem() + ".quad"
		all = append(all, other)
	}
	return all
}

// kinks sets the generated solvers of the two forms side by side.
func (b *bench) kinks() table {
	t := table{{"With kinks", "Right", "Mean", "Worst", "With slack variables", "Right", "Mean", "Worst", "Kinks over slack"}}
	for _, pair := range kinkPairs {
		kinks, slack := b.named(pair.kinks), b.named(pair.slack)
		if kinks.results[generated] == nil || slack.results[generated] == nil {
			continue
		}
		t = append(t, nil)
		for _, w := range []*workload{kinks, slack} {
			r := w.results[generated]
			t.add(w.name, outOf(len(r.times()), len(r.timed())), duration(mean(r.times())), duration(greatest(r.times())))
		}
		t.add(times(slowdown(kinks.results[generated], slack.results[generated])))
	}
	return t
}
