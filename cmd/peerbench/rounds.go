package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/quadgen/quadgen/cmd/peerbench/driver"
)

// timeAll runs the rounds. The first tries every setting, and the others repeat those that may turn out best.
func (b *bench) timeAll() {
	for round := 0; round < rounds && b.ctx.Err() == nil; round++ {
		fmt.Fprintf(b.messages, "Timing, round %d of %d…\n", round+1, rounds)
		for _, w := range b.workloads {
			for _, s := range b.solvers {
				if round == 0 && w.isFor(s.name) {
					w.tries = append(w.tries, b.trySettings(w, s)...)
				}
			}
			if round > 0 {
				w.tries = slices.DeleteFunc(w.tries, func(r *result) bool { return !b.repeat(w, r) })
			}
		}
	}
}

// trySettings leaves out a setting that takes far longer than another, and gives up no less often. One that crashes is
// a fault only if all do, since a peer may have been built without some of its parts.
func (b *bench) trySettings(w *workload, s solver) (tries []*result) {
	const farLonger = 1.5 // beyond the noise of one round
	settings := []string{""}
	if s.isPeer() {
		settings = s.settings
	}
	var crashes error
	for _, setting := range settings {
		r, err := b.measure(w, s, b.time/rounds, setting)
		if crashes = errors.Join(crashes, err); err == nil {
			r.setting, tries = setting, append(tries, r)
		}
	}
	if len(tries) == 0 {
		b.fault(crashes)
	}
	return slices.DeleteFunc(slices.Clone(tries), func(r *result) bool {
		seconds, failures := r.effort()
		return slices.ContainsFunc(tries, func(other *result) bool {
			otherSeconds, otherFailures := other.effort()
			return seconds > farLonger*otherSeconds && failures >= otherFailures
		})
	})
}

// effort is what is known of a try before it is judged.
func (r *result) effort() (seconds float64, failures int) {
	for _, a := range r.timed() {
		if seconds += a.gross; a.outcome == driver.GaveUp {
			failures++
		}
	}
	return seconds, failures
}

// repeat runs another round of a try, and tells whether it still stands. A crash is reported.
func (b *bench) repeat(w *workload, r *result) bool {
	if r.spent > patience+b.time {
		return true
	}
	again, err := b.measure(w, r.solver, b.time/rounds, r.setting)
	if err != nil {
		b.fault(err)
		return false
	}
	r.merge(again)
	return true
}

// chooseResults takes, for each solver, the try with the most right answers, and of those the fastest.
func (w *workload) chooseResults() {
	for _, r := range w.tries {
		r.settle()
		best := w.results[r.solver.name]
		if more := len(r.times()) - len(best.times()); best == nil || more > 0 || more == 0 && mean(r.times()) < mean(best.times()) {
			w.results[r.solver.name] = r
		}
	}
}
