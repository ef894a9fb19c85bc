package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/quadgen/quadgen/cmd/internal/cli"
	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/runtime"
)

const simulateHelp = `usage: quadgen simulate [-ticks N] [-set NAME=VALUE]... -next NAME=EXPR... [-show EXPR]... [-plot FILE.svg] SPEC

Runs a closed loop with the reference solver. Each tick solves, gives every -next param the value of its expression, and
shifts the answer one stage. Expressions may use all of the spec's names and functions, and tick, which counts from 0.
It prints a CSV row a tick: tick, status, iterations, cost, the -next params as that solve had them, and what -show names.
After a solve that fails, the loop goes on with the point that it left.

Examples:
  quadgen simulate -next 'x0=X[:,1]' -show 'F[0]' -plot loop.svg cartpole.quad > loop.csv
  quadgen simulate -ticks 300 -next 'x0=rk4(cart, x0, 0.9*F[0], h) + if(tick == 150, [0, 0, 0, 2], 0)' cartpole.quad`

// simulateFlags are the flags of quadgen simulate.
type simulateFlags struct {
	ticks              int
	sets, nexts, shows cli.List
	plot               string
}

func runSimulate(args []string, streams cli.Streams) int {
	const defaultTicks = 100
	command := cli.New("quadgen simulate", simulateHelp, streams)
	var flags simulateFlags
	command.Flags.IntVar(&flags.ticks, "ticks", defaultTicks, "solve `N` times")
	command.Flags.Var(&flags.sets, "set", "give a param its first value, as `NAME=VALUE`; VALUE is a constant expression")
	command.Flags.Var(&flags.nexts, "next", "give a param its value for the next tick, as `NAME=EXPR`")
	command.Flags.Var(&flags.shows, "show", "add a column for each entry of `EXPR`")
	command.PlotFlag(&flags.plot, "draw the columns and the inputs against their limits, into `FILE.svg`")
	return command.Run(args, func(files []string) error {
		loop, err := flags.simulation(files)
		if err != nil {
			return err
		}
		p := newProgress(streams, "quadgen simulate", "ticks", int64(flags.ticks))
		p.logs = true
		ticks, err := runLoop(loop, p)
		if p.finish(); err != nil {
			return err
		}
		if flags.plot != "" {
			if err := cli.WriteFile(flags.plot, loopFigure(filepath.Base(files[0]), ticks, streams.Err).SVG()); err != nil {
				return err
			}
		}
		// A tick that runs out of iterations still moves on, as in a real-time iteration.
		if err = writeTicks(streams.Out, ticks); err == nil && p.failed()-p.failures[runtime.IterationLimit] == p.total {
			return errors.New("no tick was solved; 'quadgen solve' with the same -set says what to try")
		}
		return err
	})
}

func (flags simulateFlags) simulation(files []string) (*gen.Simulation, error) {
	if i := slices.IndexFunc(flags.nexts, func(next string) bool { return !strings.Contains(next, "=") }); i >= 0 {
		return nil, cli.Usagef("-next takes NAME=EXPR, not %q", flags.nexts[i])
	}
	switch {
	case len(flags.nexts) == 0:
		return nil, cli.Usagef("close the loop with -next, as in -next 'x0=X[:,1]'")
	case flags.ticks < 1:
		return nil, cli.Usagef("-ticks is a whole number from 1, not %d", flags.ticks)
	}
	spec, params, err := loadWithParams(files, flags.sets)
	if err != nil {
		return nil, err
	}
	loop, faults := spec.Simulation(params), []error{invalidParam(spec, params)}
	for _, next := range flags.nexts {
		name, expression, _ := strings.Cut(next, "=")
		faults = append(faults, loop.Next(name, expression, "-next "+strings.TrimSpace(name)))
	}
	for _, show := range flags.shows {
		faults = append(faults, loop.Show(show, "-show"))
	}
	if err := errors.Join(faults...); err != nil {
		return nil, cli.Plain(err)
	}
	return loop, nil
}

// maxSamples bounds the numbers of one run, at about a gigabyte. They are kept to the end, so that an expression which fails at
// a late tick leaves no half table.
const maxSamples = 20_000_000

func runLoop(loop *gen.Simulation, p *progress) (ticks []gen.Tick, err error) {
	for i := range p.total {
		tick, err := loop.Step()
		switch most := int64(maxSamples / (1 + len(tick.Samples))); {
		case err != nil && i > 0:
			return nil, cli.Plain(fmt.Errorf("%w\n%s: that is at tick %d; -ticks %[3]d shows the run up to there", err, p.command, i))
		case err != nil:
			return nil, cli.Plain(err)
		case p.total > most:
			return nil, fmt.Errorf("with %d numbers a tick, the limit is %d ticks", len(tick.Samples), most)
		}
		ticks = append(ticks, tick)
		p.count(tick.Status)
		p.refresh()
	}
	return ticks, nil
}

func writeTicks(w io.Writer, ticks []gen.Tick) error {
	own := []string{"tick", "status", "iterations", "cost"}
	var names []string
	for _, s := range ticks[0].Samples {
		if !s.Input {
			names = append(names, s.Name)
		}
	}
	out := bufio.NewWriter(w)
	if err := writeHeader(out, append(own, apartFrom(own, names)...)); err != nil {
		return err
	}
	var row []byte
	for i, tick := range ticks {
		row = append(strconv.AppendInt(row[:0], int64(i), 10), ',')
		row = appendCell(fmt.Appendf(row, "%v,%d,", tick.Status, tick.Iterations), tick.Cost)
		for _, s := range tick.Samples[:len(names)] {
			row = appendCell(append(row, ','), s.Value)
		}
		out.Write(append(row, '\n')) // Flush reports a failure
	}
	return out.Flush()
}
