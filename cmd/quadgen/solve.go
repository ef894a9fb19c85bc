package main

import (
	"bufio"
	"fmt"
	"io"

	"github.com/quadgen/quadgen/cmd/internal/cli"
	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/runtime"
)

const solveHelp = `usage: quadgen solve [-set NAME=VALUE]... [-json] [-trace] SPEC

Solves the spec from its start with the reference solver, and prints the result.
The exit status is 0 for solved or feasible, and 1 for any other status.

Examples:
  quadgen solve motor.quad
  quadgen solve motor.quad -set torque=25 -set 'speed=3000*2*pi/60'
  quadgen solve -set 'target=[0.5, 1.2]' -set 'weight[0]=10' -json arm.quad
  quadgen solve -trace motor.quad`

func runSolve(args []string, streams cli.Streams) int {
	command := cli.New("quadgen solve", solveHelp, streams)
	var sets cli.List
	command.Flags.Var(&sets, "set", "give a param a value, as `NAME=VALUE`; VALUE is a constant expression")
	asJSON := command.Flags.Bool("json", false, "print the result as one JSON object")
	trace := command.Flags.Bool("trace", false, "print a row for each iteration; with -json, to standard error")
	return command.Run(args, func(files []string) error {
		spec, params, err := loadWithParams(files, sets)
		if err != nil {
			return err
		}
		write, traceTo := (*result).writeText, streams.Out
		if *asJSON {
			write, traceTo = (*result).writeJSON, streams.Err
		}
		if !*trace {
			traceTo = nil
		}
		r := solve(spec, params, traceTo)
		out := bufio.NewWriter(streams.Out)
		write(r, out)
		if err := out.Flush(); err != nil {
			return err
		}
		return r.advise(streams.Err)
	})
}

// result is the outcome of one solve.
type result struct {
	spec                      *gen.Spec
	status                    runtime.Status
	certificate               runtime.Certificate
	iterations                int
	cost, violation           float64
	params, vars, multipliers []float64
	conflict                  []culprit
}

// solve runs the reference, and prints its progress to trace unless that is nil.
func solve(spec *gen.Spec, params []float64, trace io.Writer) *result {
	problem, solver := spec.Problem(params), spec.Solver()
	if trace != nil {
		fmt.Fprintln(trace, "iteration               cost  infeasibility  stationarity       step  correction")
		solver.Trace = func(p runtime.Progress[float64]) { printProgress(trace, p) }
		defer fmt.Fprintln(trace)
	}
	r := &result{spec: spec, params: params, status: solver.Solve(problem)}
	r.iterations, r.vars, r.multipliers = solver.Iterations, solver.Vars, solver.Multipliers
	r.cost, r.violation = solver.Cost(problem), solver.Violation(problem)
	if r.status == runtime.Infeasible {
		r.conflict = culprits(spec, solver.Conflict())
	}
	if r.status != runtime.InvalidInput {
		r.certificate = solver.Certify(problem)
	}
	return r
}

func printProgress(w io.Writer, p runtime.Progress[float64]) {
	note := ""
	if p.Restoring {
		note = "  restoring"
	}
	fmt.Fprintf(w, "%9d  %17.10g  %13.2e  %12.2e  %9.3g  %10.3g%s\n",
		p.Iteration, unsignedZero(p.Cost), p.Infeasibility, p.Stationarity, p.StepLength, p.Correction, note)
}
