// Quadgen turns a spec of a constrained optimisation problem into a Go solver, or solves it at once. Run it without
// arguments for a list of its commands.
package main

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/quadgen/quadgen/cmd/internal/cli"
)

type subcommand struct {
	name, summary string
	run           func(args []string, streams cli.Streams) int
}

var subcommands = []subcommand{
	{"generate", "write a Go solver, with its test and benchmark, for each spec", runGenerate},
	{"solve", "solve a spec now; needs no Go compiler", runSolve},
	{"sweep", "solve a spec over a grid or a table of params, and print a CSV table", runSweep},
	{"simulate", "run a spec in a closed loop, and print a CSV table or plot it", runSimulate},
	{"explain", "say what the generator finds in a spec, and warn of what will hurt", runExplain},
	{"version", "print the version", runVersion},
}

const overview = `
A spec is a text file such as circle.quad:

  param radius = 2
  var x = 1, y = 1
  minimize (x - 3)^2 + (y - 4)^2
  subject to
    x^2 + y^2 <= radius^2

Examples:
  quadgen solve -set radius=1 circle.quad
  quadgen generate -o circle circle.quad

Run 'quadgen COMMAND -h' for a command's flags and examples.
`

func main() {
	os.Exit(run(os.Args[1:], cli.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}))
}

func run(args []string, streams cli.Streams) int {
	if len(args) == 0 {
		printOverview(streams.Err)
		return cli.BadUsage
	}
	if slices.Contains([]string{"help", "-h", "-help", "--help"}, args[0]) {
		if len(args) == 1 {
			printOverview(streams.Out)
			return cli.Done
		}
		args = []string{args[1], "-h"}
	}
	for _, c := range subcommands {
		if c.name == args[0] {
			return c.run(args[1:], streams)
		}
	}
	fmt.Fprintf(streams.Err, "quadgen: there is no command %q\n", args[0])
	printOverview(streams.Err)
	return cli.BadUsage
}

func printOverview(w io.Writer) {
	fmt.Fprint(w, "usage: quadgen COMMAND [flags] SPEC\n\nCommands:\n")
	for _, c := range subcommands {
		fmt.Fprintf(w, "  %-9s %s\n", c.name, c.summary)
	}
	fmt.Fprint(w, overview)
}
