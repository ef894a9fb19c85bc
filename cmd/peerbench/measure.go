package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/quadgen/quadgen/cmd/peerbench/driver"
)

const (
	rounds   = 5               // over all workloads and solvers, so that a busy spell of the machine spoils only one
	patience = 2 * time.Second // a try that has spent this much sits out the remaining rounds
	deadline = 5 * time.Minute // beyond its time, for one round of a solver on a workload
)

// result is what one solver, at one setting, did on one workload. Times are the least of all rounds.
type result struct {
	driver.Summary
	solver  solver
	setting string
	answers []answer // one for each call
	spent   time.Duration
}

// answer is the outcome of one call.
type answer struct {
	x          []float64
	outcome    driver.Outcome
	right      bool
	iterations float64
	gross      float64 // seconds, with a reading of the clock
	seconds    float64 // set by settle
}

// measure runs one round of a solver on a workload. A peer takes its setting as a further argument, and the Go program
// the file for a profile, or nothing.
func (s workshop) measure(w *workload, with solver, length time.Duration, further string) (*result, error) {
	if err := s.writeJob(w, length); err != nil {
		return nil, err
	}
	program, name := goProgram, with.name+"/"+w.ID
	if with.isPeer() {
		program, name, s.env = with.name, w.ID[1:], with.env
	} else if with.name == hand {
		name = hand
	}
	ctx, cancel := context.WithTimeout(s.ctx, length+deadline)
	defer cancel()
	s.ctx = ctx
	begin := time.Now()
	if err := s.run(filepath.Join(s.dir, program), name, "job", "result", further); err != nil {
		return nil, fmt.Errorf("%s on %s: %w", with.title, w.name, err)
	}
	r := &result{solver: with, spent: time.Since(begin)}
	data, err := os.ReadFile(filepath.Join(s.dir, "result"))
	if err != nil {
		return nil, err
	}
	return r, r.decode(data, len(w.calls), len(w.calls[0].reference))
}

func (s workshop) writeJob(w *workload, length time.Duration) error {
	job := driver.Job{
		Seconds: length.Seconds(), Calls: float64(len(w.calls)),
		Shift: float64(min(w.horizon, 1)), Iterations: float64(w.iterations), Allowance: w.allowance(),
	}
	if w.path.cold {
		job.Reset = 1
	}
	data, err := binary.Append(nil, binary.NativeEndian, job)
	for k := 0; k < len(w.calls) && err == nil; k++ {
		data, err = binary.Append(data, binary.NativeEndian, w.calls[k].params)
	}
	return errors.Join(err, s.write("job", data))
}

// decode keeps the first unknowns of each answer, which are the spec's. A peer may have more.
func (r *result) decode(data []byte, calls, unknowns int) error {
	in := bytes.NewReader(data)
	err := binary.Read(in, binary.NativeEndian, &r.Summary)
	all := max(unknowns, (in.Len()/calls-binary.Size(driver.Record{}))/8)
	for k := 0; k < calls && err == nil; k++ {
		var record driver.Record
		x := make([]float64, all)
		err = errors.Join(binary.Read(in, binary.NativeEndian, &record), binary.Read(in, binary.NativeEndian, x))
		a := answer{x: x[:unknowns], outcome: record.Outcome, iterations: record.Iterations, gross: record.Time}
		r.answers = append(r.answers, a)
	}
	return err
}

// merge takes the better times from another round. Go's runtime may allocate by itself now and then, while a solver
// that allocates does so in every round.
func (r *result) merge(other *result) {
	r.Together, r.Clock = min(r.Together, other.Together), min(r.Clock, other.Clock)
	r.Allocations = min(r.Allocations, other.Allocations)
	r.spent += other.spent
	for k := range r.answers {
		r.answers[k].gross = min(r.answers[k].gross, other.answers[k].gross)
	}
}

// settle gives each call that counts its time. The clock is too slow for the shortest calls, so their own times only
// say how the time of all of them together is shared out.
func (r *result) settle() {
	const tick = 1e-9 // s; no call counts as shorter
	calls := r.timed()
	var gross, net float64
	for k, a := range calls {
		calls[k].seconds = max(a.gross-r.Clock, tick)
		gross, net = gross+a.gross, net+calls[k].seconds
	}
	for k := range calls {
		calls[k].seconds *= min(r.Together, gross) / net
	}
}

// timed lists the calls that count: the only one, or those after the cold call that opens a sequence. A solver that did
// not run has none.
func (r *result) timed() []answer {
	if r == nil {
		return nil
	}
	return r.answers[min(1, len(r.answers)-1):]
}

// times lists the times of the right answers, in rising order.
func (r *result) times() (seconds []float64) {
	for _, a := range r.timed() {
		if a.right {
			seconds = append(seconds, a.seconds)
		}
	}
	slices.Sort(seconds)
	return seconds
}

// allRight tells whether the solver ran and got every call right.
func (r *result) allRight() bool { return r != nil && len(r.times()) == len(r.timed()) }

// iterations is the mean over the calls.
func (r *result) iterations() (mean float64) {
	for _, a := range r.timed() {
		mean += a.iterations / float64(len(r.timed()))
	}
	return mean
}

// iterationTime is the mean time of a call over its mean iterations.
func (r *result) iterationTime() float64 { return mean(r.times()) / r.iterations() }

// slowdown is how many times as long one solver takes as another, over the calls that both got right. It is NaN if
// there are none.
func slowdown(slow, fast *result) float64 {
	if slow == nil || fast == nil {
		return math.NaN()
	}
	var above, below float64
	for k, a := range slow.timed() {
		if b := fast.timed()[k]; a.right && b.right {
			above, below = above+a.seconds, below+b.seconds
		}
	}
	return above / below
}
