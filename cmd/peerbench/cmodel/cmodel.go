// Package cmodel prints a spec as C for the peers: its functions and their exact, sparse derivatives, with common
// subexpressions shared, repeated parts in loops, and all that depends only on the params computed once a call.
// c/harness.h says what it fills.
package cmodel

import (
	"fmt"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// Options says what the peers are told beyond the spec.
type Options struct {
	Name    string // of the struct model
	Horizon int    // the number of steps, or 0. An axis of about that length is taken for time
	Stages  bool   // the spec has the layout that c/harness.h describes for a struct stages
}

// Model is a printed spec.
type Model struct {
	Source    string // no text of the spec reaches it
	Quadratic bool   // it is a linear or quadratic program
}

// Print turns a spec into C.
func Print(file string, text []byte, o Options) (Model, error) {
	problem, err := spec.Parse(file, text)
	if err != nil {
		return Model{}, err
	}
	if slices.ContainsFunc(expr.Arrays(problem.Roots()...), func(a *expr.Node) bool { return a.Array.Of != nil }) {
		return Model{}, fmt.Errorf("%s: the peers cannot be given a spline through params", file)
	}
	f := arrange(problem)
	d := differentiate(f)
	p := newPrinter(o.Name, len(problem.Defaults))
	p.function("values", "const double *x", 1+len(f.rows), d.values)
	p.function("slopes", "const double *x", 1+len(f.rows)+len(f.start)+len(d.jacobian), d.slopes)
	p.function("curvatures", "const double *x, const double *y", len(d.hessian), d.curvatures)
	stages := "{0}"
	if o.Stages {
		stages = p.stages(problem, o.Horizon)
	}
	p.prepare(slices.Concat(f.start, f.lower, f.upper))

	var lower, upper []float64
	for _, r := range f.rows {
		lower, upper = append(lower, r.lower), append(upper, r.upper)
	}
	p.printf("static const struct model %s = {\n", o.Name)
	p.printf("\t.params = %d, .n = %d, .m = %d, .tolerance = %s, .constant_matrices = %t,\n", len(problem.Defaults),
		len(f.start), len(f.rows), number(problem.Options.Tolerance), f.quadraticIn(expr.Var, expr.Param) && f.constantBounds())
	p.printf("\t.lower = %s,\n\t.upper = %s,\n", doubles(lower), doubles(upper))
	p.printf("\t.jacobian = %s,\n\t.hessian = %s,\n", pattern(d.jacobian), pattern(d.hessian))
	p.printf("\t.later = %s,\n\t.stages = %s,\n", integers(f.later(problem, o.Horizon)), stages)
	p.printf("\t.prepare = %s_prepare, .values = %[1]s_values, .slopes = %[1]s_slopes,\n", o.Name)
	p.printf("\t.curvatures = %s_curvatures,\n};\n\n", o.Name)
	return Model{p.source(), f.quadraticIn(expr.Var)}, nil
}

// pattern is a struct pattern.
func pattern(matrix []entry) string {
	var rows, columns []int
	for _, e := range matrix {
		rows, columns = append(rows, e.row), append(columns, e.column)
	}
	return fmt.Sprintf("{%d, %s, %s}", len(matrix), integers(rows), integers(columns))
}
