package kinks

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime"
)

// rewriter builds the smooth problem from the unknowns up, as the survey has decided.
type rewriter struct {
	*survey
	table     *Table
	rewritten map[*expr.Node]*expr.Node
	hidden    []hiddenRow
	rounding  *expr.Node
	assumed   []*expr.Node // by the choices
}

// hiddenRow is unknown >= value, or unknown = value. It is finished last, when its conditions have been rewritten too.
type hiddenRow struct {
	unknown, value *expr.Node
	live           *expr.Node // as written: where it does not hold, value may be undefined
	equality       bool
	idle           bool // it is implied while the weights are trusted
}

func (r *rewriter) rewrite() {
	p := r.problem
	for _, n := range r.order {
		if _, needed := r.positions[n]; needed {
			r.rewritten[n] = r.lift(n, r.rebuild(n))
		}
	}
	p.Cost = r.smooth(p.Cost)
	for i := range p.Rows {
		row := &p.Rows[i]
		row.Lower, row.Body, row.Upper = r.smooth(row.Lower), r.smooth(row.Body), r.smooth(row.Upper)
	}
	first := len(p.Start) + len(p.Rows) - 1
	r.table.Kinks = *r.table.Renumbered(func(hiddenRow int) int { return first + hiddenRow })
	r.trustWeights()
	r.addHiddenRows()
}

// smooth is the rewritten form of a node that has been rebuilt, or that holds no unknown.
func (r *rewriter) smooth(n *expr.Node) *expr.Node {
	if !varies(n) {
		return n
	}
	return r.rewritten[n]
}

func (r *rewriter) rebuild(n *expr.Node) *expr.Node {
	g := r.g
	if n.A == nil {
		return n
	}
	switch r.treatments[n] {
	case unkinked:
		if r.of[n.A].signs&negative != 0 {
			return g.Neg(r.smooth(n.A))
		}
		return r.smooth(n.A)
	case slack:
		return r.slack(n)
	case robust:
		return r.huber(n)
	case compared:
		return r.comparison(n)
	case tipped:
		return r.norm(n)
	case cusped: // the slope at the knot itself is 0
		base, none := r.smooth(n.A), g.Const(0)
		return g.Select(g.Equal(base, none), g.Apply(n.Op, none, n.B, nil), g.Apply(n.Op, base, n.B, nil))
	}
	a, b, c := r.smooth(n.A), r.smooth(n.B), r.smooth(n.C)
	if a == n.A && b == n.B && c == n.C {
		return n
	}
	return g.Apply(n.Op, a, b, c)
}

// idleValue stands in for an expression in a branch that is not taken. It keeps clear of 0, the commonest knot.
const idleValue = 1

// liveness is the condition under which the node n is defined for sure.
func (r *rewriter) liveness(n *expr.Node) *expr.Node {
	if !r.of[n].partial {
		return r.g.Bool(true)
	}
	return r.positions[n].live
}

// hide adds an unknown that starts at a value of the problem as written, which belongs to the node n. That value may be
// undefined at a start that the solver will move inside its bounds, or into the domain.
func (r *rewriter) hide(n, start *expr.Node) *expr.Node {
	p := r.problem
	if r.of[n].partial {
		start = r.g.Select(r.g.All(r.liveness(n), r.g.Finite(start)), start, r.g.Const(idleValue))
	}
	p.Start = append(p.Start, start)
	return r.g.Var(len(p.Start) - 1)
}

// addRow adds a row that belongs to the node n, and returns its number among the hidden ones, from 1.
func (r *rewriter) addRow(n *expr.Node, row hiddenRow) int {
	if row.live = r.liveness(n); row.value.Op == expr.Const {
		row.live = r.g.Bool(true)
	}
	r.hidden = append(r.hidden, row)
	return len(r.hidden)
}

// lift gives an unknown for a node that is the argument of kinks, and lists its knots.
func (r *rewriter) lift(n, value *expr.Node) *expr.Node {
	a := r.arguments[n]
	if a == nil {
		return value
	}
	row := 0
	if value.Op != expr.Var {
		z := r.hide(n, n)
		value, row = z, r.addRow(n, hiddenRow{unknown: z, value: value, equality: true})
	}
	if slices.Sort(a.knots); len(a.knots) > 0 {
		r.table.Switches = append(r.table.Switches,
			runtime.Switch{Unknown: value.Index, Knots: slices.Compact(a.knots), Jumps: a.jumps, Cusp: a.cusp && !a.jumps, Row: row})
	}
	return value
}

// comparison rewrites a minimum, maximum or condition of two expressions in terms of an unknown for their difference.
func (r *rewriter) comparison(n *expr.Node) *expr.Node {
	g, first, second := r.g, n.A, n.B
	if !n.IsCondition() && !varies(first) { // a known limit may be huge, and must not be added and taken off again
		first, second = second, first
	}
	z := r.hide(n, g.Sub(second, first))
	row := r.addRow(n, hiddenRow{unknown: z, value: g.Sub(r.smooth(second), r.smooth(first)), equality: true})
	r.table.Switches = append(r.table.Switches,
		runtime.Switch{Unknown: z.Index, Knots: []float64{0}, Jumps: n.IsCondition(), Row: row})
	kink := g.Apply(n.Op, g.Const(0), z, nil)
	if n.IsCondition() {
		return kink
	}
	return g.Add(r.smooth(first), kink)
}

// norm is sqrt(|v|² + e²) - e, where the runtime raises e from 0 to find out which tips to hold. At a tip its slope is 0.
func (r *rewriter) norm(n *expr.Node) *expr.Node {
	g, p := r.g, r.problem
	if r.rounding == nil {
		r.table.Rounding, r.rounding = len(p.Start), g.Var(len(p.Start))
		p.Start = append(p.Start, g.Const(0))
		r.addRow(n, hiddenRow{unknown: r.rounding, value: g.Const(0), equality: true})
	}
	var tip runtime.Tip
	for _, c := range components(n) {
		tip = append(tip, runtime.Component{Unknown: r.smooth(c.node).Index, Center: c.center, Scale: c.scale})
	}
	r.table.Tips = append(r.table.Tips, tip)
	square := g.Add(r.smooth(n.A), g.Mul(r.rounding, r.rounding))
	return g.Select(g.Equal(square, g.Const(0)), g.Const(0), g.Sub(g.Call(expr.Sqrt, square), r.rounding))
}

func (r *rewriter) addHiddenRows() {
	g, p := r.g, r.problem
	var conditions []*expr.Node
	for _, h := range r.hidden {
		conditions = append(conditions, h.live)
	}
	for _, n := range expr.Varying(conditions...) {
		if n.Op == expr.And || n.Op == expr.Or || n.Op == expr.Not {
			r.rewritten[n] = g.Apply(n.Op, r.smooth(n.A), r.smooth(n.B), nil)
		}
	}
	for _, h := range r.hidden {
		row := spec.Row{Body: h.unknown, Lower: g.Select(r.smooth(h.live), h.value, g.Const(idleValue)), Pos: p.CostPos}
		switch {
		case h.equality:
			row.Upper = row.Lower
		case h.idle:
			row.Body, row.Lower = g.Sub(row.Body, row.Lower), r.unlessTrusted()
		}
		p.Rows = append(p.Rows, row)
	}
}
