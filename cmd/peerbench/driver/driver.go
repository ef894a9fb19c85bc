// Package driver times solvers that are written in Go. peerbench builds a program from it and the generated solvers,
// and runs that as PROGRAM SOLVER JOB RESULT [PROFILE]. c/harness.c does the same for the peers.
//
// Both files hold float64s in the machine's byte order. The first has a [Job] and the params of each call. The second
// has a [Summary] and, for each call, a [Record] and the unknowns.
package driver

import (
	"encoding/binary"
	"errors"
	"math"
	"os"
	"runtime"
	"runtime/pprof"
	"time"
	"unsafe"
)

const (
	shortestBatch = 20e-6 // s; reading the clock is a thousandth or two of it

	// A program's first calls are slow, so it times some batches however short its job. But a solver that has been
	// at it for a while is warm already.
	fewestBatches = 3
	warmAfter     = 0.25 // s
)

// Job says how to make the calls. The first is cold, and the others are warm. Shift and Reset are 0 or 1.
type Job struct {
	Seconds, Calls float64
	Shift, Reset   float64 // what to do before each call but the first
	Iterations     float64 // the budget of those calls; 0 to converge
	Allowance      float64 // the relative error that the judge allows in a converged answer
}

// Outcome is what a solver says of a call.
type Outcome float64

// The outcomes.
const (
	Infeasible Outcome = iota - 1
	GaveUp
	Answered
)

// Summary is what a result says about all calls. Times are in seconds, and each is the least that was seen.
type Summary struct {
	Together    float64 // of the only call, or of all warm calls with no clock read between them; +Inf if not taken
	Clock       float64 // of nothing, timed as a call is
	Allocations float64 // in all calls; Go only
	Bytes       float64 // the size of the solver's value; generated code only
}

// Record is what a result says about one call.
type Record struct {
	Time       float64 // with a reading of the clock
	Outcome    Outcome
	Iterations float64
}

// Solver is a solver that holds the params of its calls. The loops are its own, so a call costs no call through a
// function value.
type Solver struct {
	Unknowns, Bytes int
	Cold            func(times int)    // resets and makes the first call, so many times
	Warm            func(from, to int) // makes these calls, the last one left out
	Answer          func(x []float64) (outcome Outcome, iterations int)
}

// Maker makes a Solver from the params of each call.
type Maker func(job Job, params [][]float64) (Solver, error)

// Run does the job that the arguments name.
func Run(args []string, solvers map[string]Maker) error {
	if len(args) < 3 || solvers[args[0]] == nil {
		return errors.New("want the arguments SOLVER JOB RESULT [PROFILE]")
	}
	job, params, err := readJob(args[1])
	if err != nil {
		return err
	}
	solver, err := solvers[args[0]](job, params)
	if err != nil {
		return err
	}
	if len(args) > 3 && args[3] != "" {
		profile, err := os.Create(args[3])
		if err != nil {
			return err
		}
		defer profile.Close()
		if err := pprof.StartCPUProfile(profile); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	result, err := newTimer(solver, len(params)).measure(job.Seconds)
	if err != nil {
		return err
	}
	return os.WriteFile(args[2], result, 0o666)
}

func readJob(file string) (job Job, params [][]float64, err error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return job, nil, err
	}
	header, err := binary.Decode(data, binary.NativeEndian, &job)
	if err != nil {
		return job, nil, err
	}
	calls, values := int(job.Calls), make([]float64, (len(data)-header)/8)
	_, err = binary.Decode(data[header:], binary.NativeEndian, values)
	for k := range calls {
		params = append(params, values[k*len(values)/calls:(k+1)*len(values)/calls])
	}
	return job, params, err
}

// Floats views a generated struct, which holds only floats of type F and arrays of them, as a slice.
func Floats[F float32 | float64, T any](fields *T) []F {
	return unsafe.Slice((*F)(unsafe.Pointer(fields)), unsafe.Sizeof(*fields)/unsafe.Sizeof(F(0)))
}

// Convert copies floats of one precision to another.
func Convert[To, From float32 | float64](to []To, from []From) {
	for i, v := range from {
		to[i] = To(v)
	}
}

type timer struct {
	Solver
	start   time.Time
	records []Record
	answers [][]float64
}

func newTimer(s Solver, calls int) *timer {
	t := &timer{Solver: s, start: time.Now()}
	for range calls {
		t.records = append(t.records, Record{Time: math.Inf(1)})
		t.answers = append(t.answers, make([]float64, s.Unknowns))
	}
	return t
}

func (t *timer) now() time.Duration { return time.Since(t.start) }

func (t *timer) measure(seconds float64) ([]byte, error) {
	s := Summary{Together: math.Inf(1), Clock: math.Inf(1), Bytes: float64(t.Bytes)}
	for range 1000 {
		begin := t.now()
		s.Clock = min(s.Clock, (t.now() - begin).Seconds())
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	t.start = time.Now()
	t.oneByOne()
	runtime.ReadMemStats(&after)
	s.Allocations = float64(after.Mallocs - before.Mallocs)
	for batch := 0; t.now().Seconds() < seconds || batch < fewestBatches && t.now().Seconds() < warmAfter; batch++ {
		s.Together = min(s.Together, t.together(s.Together))
		if len(t.records) > 1 {
			t.oneByOne()
		}
	}

	result, err := binary.Append(nil, binary.NativeEndian, s)
	for k, r := range t.records {
		if err == nil {
			result, err = binary.Append(result, binary.NativeEndian,
				append([]float64{r.Time, float64(r.Outcome), r.Iterations}, t.answers[k]...))
		}
	}
	return result, err
}

// oneByOne makes every call, and keeps its answer and its least time.
func (t *timer) oneByOne() {
	for k := range t.records {
		begin := t.now()
		if k == 0 {
			t.Cold(1)
		} else {
			t.Warm(k, k+1)
		}
		seconds := (t.now() - begin).Seconds()
		outcome, iterations := t.Answer(t.answers[k])
		t.records[k] = Record{Time: min(t.records[k].Time, seconds), Outcome: outcome, Iterations: float64(iterations)}
	}
}

// together is the time of one cold call, or of all warm calls together.
func (t *timer) together(estimate float64) float64 {
	if len(t.records) == 1 {
		times := 1 + int(shortestBatch/max(estimate, 1e-9))
		begin := t.now()
		t.Cold(times)
		return (t.now() - begin).Seconds() / float64(times)
	}
	t.Cold(1)
	begin := t.now()
	t.Warm(1, len(t.records))
	return (t.now() - begin).Seconds()
}
