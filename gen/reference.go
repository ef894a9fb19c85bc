package gen

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/reference"
)

// Solver is a new reference solver with the spec's options. It works in float64 whatever the spec's precision, but
// keeps the spec's tolerance.
func (s *Spec) Solver() *reference.Solver {
	o := s.problem.Options
	methods := [...]reference.Method{
		spec.Auto: reference.Auto, spec.Interpolated: reference.Interpolated, spec.Newton: reference.Newton,
	}
	return &reference.Solver{
		Options:       runtime.Options[float64]{Tolerance: o.Tolerance, MaxIterations: o.MaxIterations},
		Method:        methods[o.Method],
		Alpha:         o.Alpha,
		EstimateAlpha: o.EstimateAlpha,
		StopFeasible:  o.StopFeasible,
	}
}

// Problem is the spec at a copy of the given params, which are laid out as by Defaults. It has one constraint for each
// entry of Multipliers. Several goroutines may call Problem, and use what it returns, at the same time.
func (s *Spec) Problem(params []float64) *reference.Problem {
	params = slices.Clone(params)
	return s.smooth().attach(s.programs().problem(s.problem, s.start(params), params), params)
}

// problem is p, which the programs were compiled from, at the given params.
func (c *programs) problem(p *spec.Problem, start, params []float64) *reference.Problem {
	return &reference.Problem{
		Start:    start,
		Maximize: p.Maximize,
		Hidden:   hidden(p, &c.hiddenStart, params),
		Cost:     func(x []reference.Number) reference.Number { return c.cost.run(params, x)[0] },
		Constraints: func(x []reference.Number) []reference.Constraint {
			return constraints(p.Rows, c.rows.run(params, x))
		},
	}
}

// start is that of the declared unknowns. It is NaN if a param is NaN, or infinite and no limit, since that is invalid input
// even where the param is unused or cancels out.
func (s *Spec) start(params []float64) []float64 {
	unknowns, _ := s.problem.Visible()
	for i, v := range params {
		if math.IsNaN(v) || math.IsInf(v, 0) && !s.MayBeInfinite(i) {
			return slices.Repeat([]float64{math.NaN()}, unknowns)
		}
	}
	var g expr.Graph // not the spec's own, which other goroutines read
	return g.Evaluate(s.problem.Start[:unknowns], func(leaf *expr.Node) float64 { return params[leaf.Index] })
}

// MayBeInfinite reports whether the param at this place is used only as a limit, so that ±Inf is valid input for it.
func (s *Spec) MayBeInfinite(place int) bool { return s.problem.Unlimited[place] }

// hidden describes the unknowns and rows of p that its user does not see.
func hidden(p *spec.Problem, start *program, params []float64) reference.Hidden {
	unknowns, rows := p.Visible()
	h := reference.Hidden{Constraints: len(p.Rows) - rows}
	if unknowns < len(p.Start) {
		h.Start = func(x []float64) []float64 { return values(start.run(params, constants(x))) }
	}
	return h
}

// constraints takes the lower limit, body and upper limit of each row from sides.
func constraints(rows []spec.Row, sides []reference.Number) []reference.Constraint {
	out := make([]reference.Constraint, len(rows))
	for i, row := range rows {
		switch lower, body, upper := sides[3*i], sides[3*i+1], sides[3*i+2]; {
		case row.Lower == nil && row.Upper == nil: // it always holds
		case row.Lower == nil:
			out[i] = reference.AtMost(body, upper)
		case row.Upper == nil:
			out[i] = reference.AtLeast(body, lower)
		case row.Lower == row.Upper:
			out[i] = reference.Equal(body, upper)
		default:
			out[i] = reference.Between(lower, body, upper)
		}
	}
	return out
}
