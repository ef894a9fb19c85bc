package main

import (
	"fmt"
	"slices"
)

// programs lists the workloads that the solvers of quadratic programs are for.
func (b *bench) programs() []*workload {
	return slices.DeleteFunc(slices.Clone(b.workloads), func(w *workload) bool { return !w.isFor(osqp) })
}

// comparison has a row for each solver on each workload.
func (b *bench) comparison(workloads []*workload) table {
	t := table{{"Workload", "Solver", "Right", "Mean", "Median", "Worst", "Generated is faster: mean", "worst", "Best setting"}}
	if b.verbose {
		t.add("Iterations")
	}
	for _, w := range workloads {
		for _, s := range b.solvers {
			r := w.results[s.name]
			if r == nil {
				continue
			}
			right := r.times()
			t = append(t, []string{w.name, s.title, outOf(len(right), len(r.timed()))})
			t.add(duration(mean(right)), duration(median(right)), duration(greatest(right)))
			if s.name == generated {
				t.add("", "", "")
			} else {
				t.add(times(b.speedup(w, s.name)), times(b.worstSpeedup(w, s.name)), r.setting)
			}
			if b.verbose {
				t.add(meanIterations(r))
			}
		}
	}
	return t
}

func (b *bench) builds() table {
	t := table{{"Workload", "Lines of code", "of tables", "Generate and compile", "Peak memory", "Solver, bytes", "An iteration"}}
	for _, w := range b.workloads {
		if r := w.results[generated]; w.cost != nil && r != nil {
			t = append(t, []string{w.name, fmt.Sprint(w.cost.lines), fmt.Sprint(w.cost.tableLines), duration(w.cost.seconds)})
			t.add(digits(w.cost.bytes/(1<<20), " MiB"), fmt.Sprintf("%.0f", r.Bytes), duration(r.iterationTime()))
		}
	}
	return t
}

// losses lists where a peer's mean or worst call is the shorter one, or where it gets more calls right.
func (b *bench) losses() table {
	t := table{{"Workload", "Peer", "Generated is faster: mean", "worst", "Right: generated", "peer"}}
	for _, w := range b.workloads {
		for _, s := range b.peers() {
			own, other := w.results[generated], w.results[s.name]
			if own == nil || other == nil {
				continue
			}
			mean, worst := b.speedup(w, s.name), b.worstSpeedup(w, s.name)
			if right, otherRight := len(own.times()), len(other.times()); mean < 1 || worst < 1 || right < otherRight {
				t = append(t, []string{w.name, s.title, times(mean), times(worst), fmt.Sprint(right), fmt.Sprint(otherRight)})
			}
		}
	}
	return t
}
