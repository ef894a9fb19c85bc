package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	goruntime "runtime"
	"slices"
	"syscall"

	"github.com/quadgen/quadgen/cmd/internal/cli"
	"github.com/quadgen/quadgen/cmd/internal/table"
)

const sweepHelp = `usage: quadgen sweep [-vary NAME=FROM:TO:COUNT]... [-params FILE.csv] [-set NAME=VALUE]... ` +
	`[-plot FILE.svg] SPEC

Solves the spec at every point of a grid, or every row of a table of params, and prints a CSV row for each:
the varied params, status, cost and the vars. The last -vary changes fastest, and each point starts from the
answer before it. A point that fails has its status and empty cells. The exit status is 1 if all points fail.

Examples:
  quadgen sweep -vary torque=-100:100:201 motor.quad > table.csv
  quadgen sweep -vary speed=0:4000:41 -vary torque=0:200:51 -set rs=0.01 -plot map.svg motor.quad > table.csv
  quadgen sweep -vary 'target[0]=-pi:pi:50' arm.quad
  quadgen sweep -params measured.csv motor.quad`

// sweepFlags are the flags of quadgen sweep.
type sweepFlags struct {
	varies, sets cli.List
	params, plot string
	table        table.Flags
}

func runSweep(args []string, streams cli.Streams) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	return sweepWith(ctx, goruntime.GOMAXPROCS(0), args, streams)
}

func sweepWith(ctx context.Context, threads int, args []string, streams cli.Streams) int {
	command := cli.New("quadgen sweep", sweepHelp, streams)
	var flags sweepFlags
	command.Flags.Var(&flags.varies, "vary", "vary a param as `NAME=FROM:TO:COUNT`, with both ends included")
	command.Flags.Var(&flags.sets, "set", "give a param a value, as `NAME=VALUE`; VALUE is a constant expression")
	command.Flags.StringVar(&flags.params, "params", "",
		"read a point from each row of `FILE`, whose header names params; - is standard input")
	command.PlotFlag(&flags.plot, "draw curves for one varied param, or heat maps for two, in this SVG `FILE`")
	flags.table.Register(command.Flags)
	return command.Run(args, func(files []string) error {
		g, err := newGrid(files, flags, streams)
		if err != nil {
			return err
		}
		if flags.plot == "" {
			return g.print(ctx, threads, streams, func(sweepRow) {})
		}
		picture, err := newSweepPlot(g, streams.Err)
		if err != nil {
			return err
		}
		if err = g.print(ctx, threads, streams, picture.add); err != nil && err != errNoneSolved {
			return err
		}
		return errors.Join(err, cli.WriteFile(flags.plot, picture.figure(filepath.Base(files[0])).SVG()))
	})
}

var errNoneSolved = errors.New("no point was solved; 'quadgen solve' with -set for one of them says what to try")

// print writes the table, and shows each row to observe. It writes only whole rows.
func (g *grid) print(ctx context.Context, threads int, streams cli.Streams, observe func(sweepRow)) error {
	if err := g.printHeader(streams.Out); err != nil {
		return err
	}
	p := newProgress(streams, "quadgen sweep", "points", g.size)
	err := g.solve(ctx, threads, func(c *chunk) error {
		for _, row := range c.rows {
			p.count(row.status)
			observe(row)
		}
		return p.write(c.text)
	})
	p.finish()
	switch {
	case errors.Is(err, context.Canceled):
		return fmt.Errorf("interrupted after %d of %d rows", p.done, g.size)
	case err == nil && p.failed() == g.size:
		return errNoneSolved
	}
	return err
}

func (g *grid) printHeader(w io.Writer) error {
	var varied []string
	for _, v := range g.varied {
		varied = append(varied, v.name)
	}
	own := []string{"status", "cost"}
	return writeHeader(w, slices.Concat(apartFrom(own, varied), own, apartFrom(own, flatNames(g.spec.Vars()...))))
}
