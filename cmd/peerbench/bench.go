package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"
)

// sized are the groups whose time to generate and compile is measured.
var sized = []string{"qp", "control", "horizon"}

// bench is one run.
type bench struct {
	*options
	workshop
	messages  io.Writer
	builtIn   bool // the workloads are the built-in ones, to which the targets belong
	solvers   []solver
	missing   []string // a message for each peer that is not installed
	workloads []*workload

	faults int // how many specs or solvers were reported and left out
	code   map[string]float64
}

// perform builds, times and judges.
func (b *bench) perform() error {
	if err := b.build(); err != nil {
		return err
	}
	b.timeAll()
	fmt.Fprintln(b.messages, "Judging…")
	b.eachWorkload(func(_ int, w *workload) {
		w.judge()
		w.chooseResults()
	})
	return errors.Join(b.ctx.Err(), b.writeProfiles())
}

// eachWorkload does a job that is not timed on all cores, until the run is interrupted.
func (b *bench) eachWorkload(job func(number int, w *workload)) {
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	var running sync.WaitGroup
	for i, w := range b.workloads {
		if cores <- struct{}{}; b.ctx.Err() != nil {
			break
		}
		running.Add(1)
		go func() {
			defer running.Done()
			job(i, w)
			<-cores
		}()
	}
	running.Wait()
}

func (b *bench) fault(err error) {
	if b.ctx.Err() == nil {
		fmt.Fprintln(b.messages, strings.TrimSpace(err.Error()))
		b.faults++
	}
}

func (b *bench) uses(name string) bool {
	return slices.ContainsFunc(b.solvers, func(s solver) bool { return s.name == name })
}

// build makes the programs that are timed.
func (b *bench) build() (err error) {
	fmt.Fprintln(b.messages, "Building…")
	if err := b.open(); err != nil {
		return err
	}
	if err := b.prepare(); err != nil {
		return err
	}
	var faults map[string]error
	var peersErr error
	var peers sync.WaitGroup
	peers.Add(1)
	go func() {
		defer peers.Done()
		if len(b.peers()) > 0 {
			faults, peersErr = b.buildPeers(b.workloads, b.peers())
		}
	}()
	err = b.buildGo(b.workloads, b.uses(generated))
	if peers.Wait(); err != nil || peersErr != nil {
		return errors.Join(err, peersErr)
	}
	b.solvers = slices.DeleteFunc(b.solvers, func(s solver) bool {
		if faults[s.name] != nil {
			b.fault(faults[s.name])
		}
		return faults[s.name] != nil
	})
	b.code, err = b.codeSizes()
	return err
}

// prepare works out the calls and generates the solvers. It leaves out the specs that have a fault.
func (b *bench) prepare() error {
	faults := make([]error, len(b.workloads))
	b.eachWorkload(func(i int, w *workload) { faults[i] = w.load(i) })
	var sound []*workload
	for i, w := range b.workloads {
		if b.ctx.Err() != nil {
			return b.ctx.Err()
		}
		if faults[i] == nil && b.uses(generated) {
			faults[i] = b.writeSolver(w)
		}
		if faults[i] != nil {
			b.fault(faults[i])
		} else {
			sound = append(sound, w)
		}
	}
	if b.workloads = sound; len(sound) == 0 {
		return errors.New("there is no spec to time")
	}
	return nil
}

func (b *bench) writeSolver(w *workload) error {
	if b.builtIn && slices.Contains(sized, w.group()) {
		cost, err := b.timeBuild(w)
		w.cost = &cost
		return err
	}
	return b.generate(w)
}

// writeProfiles runs each generated solver once more, since profiling slows it.
func (b *bench) writeProfiles() error {
	const length = 2 * time.Second // 200 samples
	if b.profile == "" || !b.uses(generated) {
		return nil
	}
	folder, err := filepath.Abs(b.profile)
	if err := errors.Join(err, os.MkdirAll(b.profile, 0o777)); err != nil {
		return err
	}
	profiled := b.workshop
	profiled.env = []string{"GODEBUG=asyncpreemptoff=1"} // or a busy machine's samples fall on the scheduler's signal
	for _, w := range b.workloads {
		if w.results[generated] == nil {
			continue
		}
		file := filepath.Join(folder, strings.ReplaceAll(w.name, "/", "_")+".prof")
		if _, err := profiled.measure(w, solver{name: generated, title: generated}, max(length, b.time), file); err != nil {
			return err
		}
	}
	return nil
}
