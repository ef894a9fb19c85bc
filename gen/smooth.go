package gen

import (
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/kinks"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime/reference"
)

// smoothForm is a spec as the reference solves it: with hidden unknowns and rows for its kinks, if it has any.
type smoothForm struct {
	problem  *spec.Problem
	programs *programs // nil if the problem is the spec's own
	table    *kinks.Table
	owners   []int // for each hidden row
}

func smoothen(p *spec.Problem) *smoothForm {
	if !kinks.Has(p) {
		return &smoothForm{problem: p, table: &kinks.Table{}}
	}
	smooth, table := kinks.Smooth(p.Clone()) // other goroutines may be reading the spec's own graph
	form := &smoothForm{problem: smooth, programs: compile(smooth), table: table}
	_, visible := smooth.Visible()
	for _, row := range smooth.Rows[visible:] {
		form.owners = append(form.owners, row.Owner-1)
	}
	return form
}

// attach tells a problem of the spec at these params about its smooth form.
func (f *smoothForm) attach(p *reference.Problem, params []float64) *reference.Problem {
	if f.programs == nil {
		p.Hidden.Kinks = &f.table.Kinks
		return p
	}
	var g expr.Graph
	trusted := g.Evaluate([]*expr.Node{f.table.Trusted}, func(leaf *expr.Node) float64 { return params[leaf.Index] })
	p.Smooth = f.programs.problem(f.problem, p.Start, params)
	hidden := &p.Smooth.Hidden
	hidden.Owners, hidden.Kinks, hidden.Untrusted = f.owners, &f.table.Kinks, trusted[0] == 0
	return p
}
