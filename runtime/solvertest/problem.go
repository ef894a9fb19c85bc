// Package solvertest holds the checks that generated tests call. They use a solver as a program does, and hold what it says
// to two yardsticks: a judge that works on the problem as written, in 256 bits, and shares no method with the solver; and
// the reference solver, which shares the method but neither derivatives nor generated code.
//
// A check must pass for any valid spec. So it fails a promise only where it has a witness against it. What is not promised,
// such as finding the same one of several minima, fails only if it goes wrong in most trials.
package solvertest

import (
	"errors"
	"fmt"
	"slices"

	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/reference"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/formula"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/judge"
)

// The methods that a Suite may name.
const (
	Interpolated = reference.Interpolated
	Newton       = reference.Newton
)

// A Problem is a listing at one set of params.
type Problem struct{ instance *formula.Instance }

// NewProblem reads a listing, as the generator writes it into each test.
func NewProblem(listing string, params []float64) (*Problem, error) {
	f, err := formula.Parse(listing)
	if err != nil {
		return nil, err
	}
	if len(params) != f.Params {
		return nil, fmt.Errorf("the listing has %d params, not %d", f.Params, len(params))
	}
	return &Problem{f.With(params)}, nil
}

// With is the same listing at other params.
func (p *Problem) With(params []float64) *Problem { return &Problem{p.instance.With(params)} }

// A Verdict is what a solver says after a call, and how it worked.
type Verdict struct {
	Status            runtime.Status
	Vars, Multipliers []float64

	Tolerance float64
	Single    bool             // it works in float32
	Method    reference.Method // under the paper's methods, Solved promises a stationary point only
}

// Check returns an error if the judge has a witness against the verdict.
func (p *Problem) Check(v Verdict) error {
	if err := p.examine(v); !errors.Is(err, judge.ErrUndecided) {
		return err
	}
	return nil
}

// examine is Check, but also tells where the judge could not decide.
func (p *Problem) examine(v Verdict) (err error) {
	if slices.ContainsFunc(v.Vars, func(x float64) bool { return x != x }) {
		return fmt.Errorf("%v, with a NaN in Vars", v.Status)
	}
	switch j := judge.New(p.instance, v.Tolerance, v.Single); {
	case v.Status == runtime.Solved && v.Method == reference.Auto:
		err = j.Minimum(v.Vars, v.Multipliers)
	case v.Status == runtime.Solved:
		err = j.Stationary(v.Vars, v.Multipliers)
	case v.Status == runtime.Feasible:
		err = j.Feasible(v.Vars)
	case v.Status == runtime.Infeasible:
		err = j.Infeasible(v.Vars)
	case v.Status == runtime.Unbounded:
		err = j.Unbounded()
	}
	if err != nil {
		return fmt.Errorf("%v at %s, but %w", v.Status, show(v.Vars), err)
	}
	return nil
}

// show is as much of a list as a message should hold.
func show(values []float64) string {
	const most = 12
	if len(values) > most {
		return fmt.Sprint(values[:most], "…")
	}
	return fmt.Sprint(values)
}
