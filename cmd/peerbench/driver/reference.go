package driver

import (
	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/reference"
)

// Outcome is what a status means under this job.
func (job Job) Outcome(status runtime.Status) Outcome {
	switch {
	case status == runtime.Solved, status == runtime.Feasible, status == runtime.IterationLimit && job.Iterations > 0:
		return Answered
	case status == runtime.Infeasible:
		return Infeasible
	}
	return GaveUp
}

// Reference is the reference solver on a spec.
func Reference(text string) Maker {
	return func(job Job, params [][]float64) (Solver, error) {
		spec, err := gen.Parse("spec.quad", []byte(text))
		if err != nil {
			return Solver{}, err
		}
		var problems []*reference.Problem
		for _, p := range params {
			problems = append(problems, spec.Problem(p))
		}
		s := spec.Solver()
		var status runtime.Status
		return Solver{
			Unknowns: len(problems[0].Start),
			Cold: func(times int) {
				for range times {
					s.Reset()
					status = s.Solve(problems[0])
				}
			},
			Warm: func(from, to int) {
				for _, p := range problems[from:to] {
					status = s.Solve(p)
				}
			},
			Answer: func(x []float64) (Outcome, int) {
				copy(x, s.Vars)
				return job.Outcome(status), s.Iterations
			},
		}, nil
	}
}
