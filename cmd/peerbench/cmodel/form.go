package cmodel

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// form is a problem as the peers take it: a cost to minimise, bounds on the unknowns, and rows with constant limits.
type form struct {
	*expr.Graph
	cost                *expr.Node
	start, lower, upper []*expr.Node // for each unknown
	rows                []row
}

type row struct {
	body         *expr.Node
	lower, upper float64
	origin       origin
}

// origin is the spec's row that a row comes from, and its place among the one or two that do.
type origin struct{ row, part int }

func arrange(p *spec.Problem) *form {
	g := p.Graph
	f := &form{Graph: g, cost: p.Cost, start: p.Start}
	if p.Maximize {
		f.cost = g.Neg(p.Cost)
	}
	f.lower = slices.Repeat([]*expr.Node{g.Const(math.Inf(-1))}, len(p.Start))
	f.upper = slices.Repeat([]*expr.Node{g.Const(math.Inf(1))}, len(p.Start))
	for i, r := range p.Rows {
		for part, row := range f.split(r) {
			if row.lower == row.upper || !f.bound(row) {
				row.origin = origin{i, part}
				f.rows = append(f.rows, row)
			}
		}
	}
	return f
}

// split moves a limit that is not constant into its row. A range of such limits becomes two rows.
func (f *form) split(r spec.Row) (rows []row) {
	constant := func(n *expr.Node) bool { return n != nil && n.Op == expr.Const }
	switch {
	case constant(r.Lower) && constant(r.Upper):
		return []row{{body: r.Body, lower: r.Lower.Value, upper: r.Upper.Value}}
	case r.Lower != nil && r.Lower == r.Upper:
		return []row{{body: f.Sub(r.Body, r.Lower)}}
	}
	if constant(r.Lower) {
		rows = append(rows, row{body: r.Body, lower: r.Lower.Value, upper: math.Inf(1)})
	} else if r.Lower != nil {
		rows = append(rows, row{body: f.Sub(r.Body, r.Lower), upper: math.Inf(1)})
	}
	if constant(r.Upper) {
		rows = append(rows, row{body: r.Body, lower: math.Inf(-1), upper: r.Upper.Value})
	} else if r.Upper != nil {
		rows = append(rows, row{body: f.Sub(r.Body, r.Upper), lower: math.Inf(-1)})
	}
	return rows
}

// bound turns a row that is a constant multiple of one unknown, plus an offset, into bounds of that unknown.
func (f *form) bound(r row) bool {
	if degree(r.body, expr.Var) != 1 {
		return false
	}
	slopes := f.Gradient(r.body)
	if len(slopes) != 1 || slopes[0].Value.Op != expr.Const {
		return false
	}
	j, slope := slopes[0].Index, slopes[0].Value
	offset := f.replaceUnknowns(r.body, func(int) *expr.Node { return f.Const(0) })
	lower, upper := r.lower, r.upper
	if slope.Value < 0 {
		lower, upper = upper, lower
	}
	if !math.IsInf(lower, 0) {
		f.lower[j] = f.Max(f.lower[j], f.Div(f.Sub(f.Const(lower), offset), slope))
	}
	if !math.IsInf(upper, 0) {
		f.upper[j] = f.Min(f.upper[j], f.Div(f.Sub(f.Const(upper), offset), slope))
	}
	return true
}

func (f *form) replaceUnknowns(n *expr.Node, with func(j int) *expr.Node) *expr.Node {
	return f.Substitute([]*expr.Node{n}, func(leaf *expr.Node) *expr.Node {
		if leaf.Op == expr.Var {
			return with(leaf.Index)
		}
		return leaf
	})[0]
}

func (f *form) constantBounds() bool {
	return !slices.ContainsFunc(slices.Concat(f.lower, f.upper), func(n *expr.Node) bool { return n.Op != expr.Const })
}

// quadraticIn tells whether the cost is at most quadratic, and the rows linear, in the leaves of some kinds.
func (f *form) quadraticIn(kinds ...expr.Op) bool {
	return degree(f.cost, kinds...) <= 2 && !slices.ContainsFunc(f.rows, func(r row) bool { return degree(r.body, kinds...) > 1 })
}

// degree is that of a polynomial in the leaves of some kinds. All beyond a quadratic counts as 3.
func degree(root *expr.Node, kinds ...expr.Op) int {
	const beyond = 3
	of := map[*expr.Node]int{}
	for _, n := range expr.Order(root) {
		a, b := of[n.A], of[n.B]
		switch {
		case slices.Contains(kinds, n.Op):
			of[n] = 1
		case n.Op == expr.Add || n.Op == expr.Sub || n.Op == expr.Neg || n.Op == expr.Div && b == 0:
			of[n] = max(a, b)
		case n.Op == expr.Mul:
			of[n] = min(a+b, beyond)
		case a+b+of[n.C] > 0, n.Op == expr.Array && n.Array.Numbers() == nil && slices.Contains(kinds, expr.Param):
			of[n] = beyond
		}
	}
	return of[root]
}
