// Command peerbench times generated solvers beside the reference, NLopt, DAQP, OSQP, acados and Ipopt.
// See docs/performance.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"strings"
	"time"

	"github.com/quadgen/quadgen/cmd/internal/cli"
)

const help = `Usage: peerbench [flags] [SPEC or FOLDER]...

Times generated solvers beside the reference, NLopt's SLSQP, DAQP, OSQP, acados and Ipopt, and judges every answer.
Without a spec it runs the built-in workloads, and holds them to the project's targets. Their groups are paper, tracking,
drive, loop, scaled, size, qp, control, rti, horizon, forms, equality, inequality, general and difficult. A spec of yours
is solved cold at its defaults, or along -swing and -feed. PEERBENCH_PREFIX lists folders under which peers are installed.

Examples, from cmd/peerbench:
  go run .
  go run . -run qp/copter
  go run . -v -run '^drive/' -solvers generated,nlopt
  go run . ../../specs/pmsmdrive.quad -swing torque=-100:100:2 -swing speed=0:900:1
  go run . ../../specs/pendulum.quad -calls 50 -feed 'angle0=angle[1]' -feed 'rate0=rate[1]'`

// options holds the flags.
type options struct {
	run, solvers, plot, profile string
	docs, swings, feeds         cli.List
	calls                       int
	time                        time.Duration
	verbose, keep               bool
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	status := run(ctx, os.Args[1:], cli.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr})
	stop()
	os.Exit(status)
}

func run(ctx context.Context, args []string, streams cli.Streams) int {
	var o options
	c := cli.New("peerbench", help, streams)
	c.Flags.StringVar(&o.run, "run", "", "time only the workloads whose GROUP/NAME matches this `regexp`")
	c.Flags.StringVar(&o.solvers, "solvers", strings.Join(solverNames(), ","), "time only the solvers in this `list`")
	c.Flags.DurationVar(&o.time, "time", 100*time.Millisecond, "how long to time each solver on each workload, at least")
	c.Flags.BoolVar(&o.verbose, "v", false, "list the published problems one by one, and add iterations")
	c.Flags.Var(&o.swings, "swing", "move a param along a sine wave, `PARAM=LOW:HIGH:CYCLES`; may be repeated")
	c.Flags.Var(&o.feeds, "feed", "give a param an entry of the last answer, `PARAM=VAR[i]`; may be repeated")
	c.Flags.IntVar(&o.calls, "calls", 200, "the number of warm calls under -swing and -feed")
	c.Flags.StringVar(&o.plot, "plot", "", "draw the chart into this SVG `file`")
	c.Flags.Var(&o.docs, "docs", "rewrite the marked tables of this Markdown `file`; may be repeated")
	c.Flags.StringVar(&o.profile, "profile", "", "write a CPU profile of each generated solver into this `folder`")
	c.Flags.BoolVar(&o.keep, "keep", false, "keep the folder with the generated Go and C, and print its path")
	return c.Run(args, func(files []string) error {
		err := o.benchmark(ctx, files, streams)
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		return err
	})
}

func (o *options) benchmark(ctx context.Context, files []string, streams cli.Streams) (err error) {
	b := &bench{options: o, workshop: workshop{ctx: ctx}, messages: streams.Err, builtIn: len(files) == 0}
	if b.solvers, b.missing, err = findSolvers(o.solvers); err != nil {
		return err
	}
	if len(b.solvers) == 0 {
		return errors.New(strings.Join(b.missing, "\n"))
	}
	if b.root, err = findCheckout(); err != nil {
		return err
	}
	if b.workloads, err = o.workloads(b.root, files); err != nil {
		return err
	}
	if _, err := b.rewriteDocs(); err != nil { // a page without markers is better found before the run than after it
		return err
	}
	if b.dir, err = os.MkdirTemp("", "peerbench"); err != nil {
		return err
	}
	if o.keep {
		fmt.Fprintln(streams.Err, "Keeping", b.dir)
	} else {
		defer os.RemoveAll(b.dir)
	}
	if err := b.perform(); err != nil {
		return err
	}
	b.print(streams.Out)
	if b.faults > 0 {
		return fmt.Errorf("%d of the specs or solvers could not be run", b.faults)
	}
	written, err := b.rewriteDocs()
	if err != nil {
		return err
	}
	if o.plot != "" {
		written = append(written, cli.File{Path: o.plot, Content: b.chart()})
	}
	return cli.WriteFiles(written)
}

// workloads lists those that the arguments ask for.
func (o *options) workloads(root string, files []string) (all []*workload, err error) {
	pattern, err := regexp.Compile(o.run)
	if err != nil {
		return nil, cli.Usagef("-run: %v", err)
	}
	if o.time <= 0 {
		return nil, cli.Usagef("-time must be more than 0")
	}
	const mostCalls = 100_000 // every answer is kept and judged
	var p path
	if len(o.swings)+len(o.feeds) > 0 {
		if len(files) == 0 || o.calls < 1 || o.calls > mostCalls {
			return nil, cli.Usagef("-swing and -feed need a spec, and -calls from 1 to %d", mostCalls)
		}
		p = path{calls: o.calls, swings: o.swings, feeds: o.feeds}
	}
	if len(files) == 0 {
		if all, err = builtIn(root); err != nil {
			return nil, err
		}
	}
	for _, file := range files {
		found, err := find(file, p)
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	if all = choose(all, pattern); len(all) == 0 {
		return nil, cli.Usagef("no workload's name matches %q", o.run)
	}
	return all, nil
}
