package kinks

import (
	"math"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/runtime"
)

// slack rewrites a maximum that the problem presses down as an unknown above its members.
func (r *rewriter) slack(n *expr.Node) *expr.Node {
	g, at := r.g, r.positions[n]
	if n.Op == expr.Abs && r.of[n.A].affine && len(r.lists[n]) == 2 { // |z| = 2·max(0, z) - z trades a row for a bound
		z := r.smooth(n.A)
		t := r.above(n, g.Max(n.A, g.Const(0)), hiddenRow{value: g.Const(0)}, hiddenRow{value: z})
		if x := componentOf(z, 1); x.node.Op == expr.Var && x.center == 0 {
			r.table.Zeros = append(r.table.Zeros, runtime.Zero{Unknown: x.node.Index, Slack: t.Index, Row: len(r.hidden)})
		}
		return g.Sub(g.Mul(g.Const(2), t), z)
	}
	rows, floor := []hiddenRow{{}}, g.Const(math.Inf(-1))
	for _, m := range r.lists[n] {
		if value := m.value(g, r.smooth(m.core)); varies(value) {
			rows = append(rows, hiddenRow{value: value})
		} else {
			floor = g.Max(floor, value)
		}
	}
	// A square is least at 0 without being told, and a limit that is touched but not pressed slows the method down.
	rows[0] = hiddenRow{value: floor, idle: at.squared && floor.IsConst(0)}
	if floor.IsConst(math.Inf(-1)) {
		rows = rows[1:]
	}
	sense := g.Const(senseOf(n))
	return g.Mul(sense, r.above(n, g.Mul(sense, n), rows...))
}

// huber keeps a quadratic program one: it is the least of (z - p + q)²/2 + d·(p + q) over p, q >= 0. Anywhere else it stays
// as it is, since its slope is continuous.
func (r *rewriter) huber(n *expr.Node) *expr.Node {
	g, at := r.g, r.positions[n]
	x, d, _ := g.AsHuber(n)
	if at.loose || at.down || varies(d) || !r.of[x].affine {
		return g.Huber(r.smooth(x), r.smooth(d))
	}
	z, none := r.smooth(x), g.Const(0)
	p := r.above(n, g.Max(g.Sub(x, d), none), hiddenRow{value: none}, hiddenRow{value: g.Sub(z, d), idle: true})
	q := r.above(n, g.Max(g.Sub(g.Neg(x), d), none), hiddenRow{value: none}, hiddenRow{value: g.Sub(g.Neg(z), d), idle: true})
	if r.of[d].signs&negative != 0 { // a negative width has no such form
		d = g.Select(g.Less(d, none), g.Const(math.NaN()), d)
	}
	inner := g.Sub(z, g.Sub(p, q))
	return g.Add(g.Mul(g.Const(0.5), g.Mul(inner, inner)), g.Mul(d, g.Add(p, q)))
}

// above adds, for the node n, an unknown that is at least each row's value. Where that rests on the sign of a param, the rows
// are a choice. Otherwise idle rows are left out.
func (r *rewriter) above(n, start *expr.Node, rows ...hiddenRow) *expr.Node {
	at, t := r.positions[n], r.hide(n, start)
	certain := at.assumed.IsConst(1)
	var choice runtime.Choice
	for _, row := range rows {
		if row.unknown = t; !certain || !row.idle {
			choice = append(choice, r.addRow(n, row))
		}
	}
	if !certain {
		r.table.Choices, r.assumed = append(r.table.Choices, choice), append(r.assumed, at.assumed)
	}
	if !certain || at.loose && !at.squared {
		r.table.Slacks = append(r.table.Slacks, t.Index)
	}
	return t
}

// trustWeights joins what the choices assume, each condition once.
func (r *rewriter) trustWeights() {
	seen := map[*expr.Node]bool{}
	for _, assumed := range r.assumed {
		if !seen[assumed] {
			seen[assumed], r.table.Trusted = true, r.g.All(r.table.Trusted, assumed)
		}
	}
}

// unlessTrusted is the lower limit 0 of an idle row, which it has only when the choices are held.
func (r *rewriter) unlessTrusted() *expr.Node {
	return r.g.Select(r.table.Trusted, r.g.Const(math.Inf(-1)), r.g.Const(0))
}
