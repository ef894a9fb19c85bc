package kernels

import (
	"cmp"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/chain"
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/repeat"
	"github.com/quadgen/quadgen/gen/internal/roll"
)

// rater writes how fast the Lagrangian's gradient and the rows change with the parameters, at a fixed point.
type rater struct {
	*frame.Frame
	model *lower.Model
	rates code.Value
	dp    []code.Value
}

// WriteRates writes the method that gives the runtime's Sensitivity its right side. It fails if that is past the budget.
func WriteRates(fr *frame.Frame, m *lower.Model, w *roll.Writer) (*code.Func, error) {
	f := fr.Method("rates", "finds how fast the Lagrangian's gradient, the rows and the limits change along dp, at a fixed point.")
	fr.TakeParams(f)
	dp, array := f.Param("dp", code.Pointer(frame.Params)), code.Pointer(fr.TypeOf(fr.Point))
	r := rater{Frame: fr, model: m, dp: fr.Members(dp, m.Params), rates: f.Param("rates", array)}
	r.limits(f, w, f.Param("lower", array), func(s lower.Slot) *expr.Node { return s.Lower })
	r.limits(f, w, f.Param("upper", array), func(s lower.Slot) *expr.Node { return s.Upper })

	var rows []int
	for i, value := range m.Values {
		if square := i - (m.M - m.Squares); m.ReadsParams(value) || square >= 0 && m.ReadsParams(m.Weights[square]) {
			rows = append(rows, i)
		}
	}
	summands := slices.DeleteFunc(costSummands(m), func(s summand) bool { return !m.ReadsParams(s.value) })
	for _, i := range rows {
		if i >= m.M-m.Squares { // its multiplier needs its whole value
			summands = append(summands, summand{m.Values[i], i})
		}
	}
	rows = slices.DeleteFunc(rows, func(i int) bool { return i >= m.M-m.Squares })
	for _, b := range findBlocks(m, append(rowSummands(m, rows), summands...)) {
		body, ok := r.body(b)
		if !ok || m.Spent() {
			return nil, lower.TooLarge(m.Problem)
		}
		w.Loop(f, body)
	}
	return f, nil
}

func (r rater) direction(leaf *expr.Node) *expr.Node {
	if leaf.Op == expr.Param {
		return r.dp[leaf.Index]
	}
	return nil
}

func (r rater) limits(f *code.Func, w *roll.Writer, array code.Value, side func(lower.Slot) *expr.Node) {
	var limits []*expr.Node
	for _, slot := range r.model.Slots {
		limits = append(limits, side(slot))
	}
	var stores []roll.Store
	for k, rate := range r.G.Along(limits, r.direction) {
		if !rate.IsConst(0) {
			stores = append(stores, roll.Store{Place: r.Entry(array, k), Value: rate, Remark: r.model.Slots[k].Name})
		}
	}
	w.Store(f, stores)
}

// body adds the rates of a block. The multiplier of a square moves with its weight, which thus needs no rate of its own.
func (r rater) body(b *block) (roll.Body, bool) {
	g, m := r.G, r.model
	body, lagrangian, moved := roll.Body{Group: b.Group, Locals: b.locals()}, r.Zero, map[*expr.Node]*expr.Node{}
	direction := func(leaf *expr.Node) *expr.Node {
		if !repeat.IsColumn(leaf) || b.isUnknown(leaf) {
			return cmp.Or(moved[leaf], r.direction(leaf))
		}
		nodes := make([]*expr.Node, b.rounds())
		for round := range nodes {
			nodes[round] = b.At(leaf, round)
		}
		return b.Column(g.Along(nodes, r.direction))
	}
	for _, o := range b.outputs {
		local := b.multiplier(o, r.One)
		if first := m.M - m.Squares; o.rows[0] >= first {
			weight := b.each(func(round int) *expr.Node { return m.Weights[o.rows[round]-first] })
			pull := r.Scale(2, g.Sub(o.value, b.each(func(round int) *expr.Node { return m.Slots[m.N+o.rows[round]].Lower })))
			local.Value, moved[o.weight] = g.Mul(weight, pull), g.Mul(g.Along([]*expr.Node{weight}, direction)[0], pull)
		} else if o.rows[0] >= 0 {
			local.Value = b.each(func(round int) *expr.Node { return r.Entry(r.Dual, m.N+o.rows[round]) })
		}
		body.Locals, lagrangian = append(body.Locals, local), g.Add(lagrangian, g.Mul(o.weight, o.value))
	}
	d, ok := chain.Differentiate(g, chain.Block{Outputs: []*expr.Node{lagrangian}, Unknown: b.isUnknown}, maxProducts)
	if !ok {
		return body, false
	}
	rates := g.Along(append(b.values(), d.Values()...), direction)
	add := func(rate *expr.Node, slot func(round int) int) {
		if !rate.IsConst(0) {
			body.Steps = append(body.Steps, roll.Step{Action: roll.Add, Value: rate,
				Place:  b.each(func(round int) *expr.Node { return r.Entry(r.rates, slot(round)) }),
				Remark: func(round int) string { return m.Slots[slot(round)].Name }})
		}
	}
	for i, o := range b.outputs {
		if o.rows[0] >= 0 {
			add(rates[i], func(round int) int { return m.N + o.rows[round] })
		}
	}
	for i, s := range d.Jacobian[0] {
		add(rates[len(b.outputs)+i], func(round int) int { return b.At(s.By, round).Index })
	}
	return body, true
}
