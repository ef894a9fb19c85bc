// Package kernels writes the arithmetic that the runtime calls: the values and derivatives of the cost and the rows. What
// repeats is found first, so that a stage or a data point is differentiated once and written once, in a loop.
package kernels

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/chain"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/repeat"
)

// Kernels is a differentiated model.
type Kernels struct {
	// The nonzeros, in the order in which they are stored. An entry has a Value only if that does not depend on the point;
	// in the Hessian it is the one at a weight of 1.
	Jacobian, Hessian []lower.Entry

	model    *lower.Model
	blocks   []*derived
	longRows []int // linear rows that are worked out from their slopes
	pace     pace

	// What is known of each entry before the blocks add to it.
	gradient, slopes, curvature []*expr.Node
	jacobianAt, hessianAt       map[[2]int32]int
}

// derived is a block with its derivatives.
type derived struct {
	*block
	angles       []*expr.Node
	whole, plain chain.Derivatives      // with and without the curvature of the rows; the angles follow the outputs
	steady       map[[2]*expr.Node]bool // by an output's weight and an unknown: that slope does not depend on the point
}

// maxShortRow is the most unknowns of a linear row that is written out, in a problem that is not small.
const maxShortRow = 6

// New differentiates a model. It fails if that takes more than the budget.
func New(m *lower.Model) (*Kernels, error) {
	k := &Kernels{model: m}
	nonzeros := 0
	for _, support := range m.Support {
		nonzeros += len(support)
	}
	if nonzeros > lower.MaxEntries {
		return nil, lower.TooLarge(m.Problem)
	}
	var rows []int
	for i := range m.M {
		if m.Linear(i) && len(m.Support[i]) > maxShortRow && 2*nonzeros > smallWork {
			k.longRows = append(k.longRows, i)
		} else {
			rows = append(rows, i)
		}
	}
	k.pace = findPace(m)
	entries := nonzeros
	for _, b := range findBlocks(m, append(rowSummands(m, rows), costSummands(m)...)) {
		d, ok := k.derive(b)
		if entries += b.rounds() * len(d.whole.Hessian); !ok || entries > lower.MaxEntries || m.Spent() {
			return nil, lower.TooLarge(m.Problem)
		}
		k.blocks = append(k.blocks, d)
	}
	k.findJacobian()
	if k.findHessian(); m.Spent() || k.Operations().Written > lower.MaxOperations {
		return nil, lower.TooLarge(m.Problem)
	}
	return k, nil
}

func (k *Kernels) derive(b *block) (d *derived, ok bool) {
	d = &derived{block: b, angles: k.pace.changingAngles(b), steady: map[[2]*expr.Node]bool{}}
	d.whole, ok = b.differentiate(d.angles, func(row int) bool { return row != toSteadyCost })
	if d.plain = d.whole; ok && b.rounds() > 1 && len(d.whole.Hessian) > 0 {
		d.plain, ok = b.differentiate(d.angles, func(row int) bool { return row == toCost })
	}
	return d, ok
}

// steadySlopes notes the slopes of a block that do not depend on the point, and gives them to add for every round.
func (d *derived) steadySlopes(add func(row, unknown int, value *expr.Node)) {
	var values, by []*expr.Node
	var outputs []output
	moves := d.moving(d.whole.Values())
	for i, o := range d.outputs {
		for _, s := range d.whole.Jacobian[i] {
			if !moves[s.Value] {
				d.steady[[2]*expr.Node{o.weight, s.By}] = true
				values, by, outputs = append(values, s.Value), append(by, s.By), append(outputs, o)
			}
		}
	}
	rebuild := repeat.Rebuilder(d.model.Graph, values)
	for round := range d.rounds() {
		for i, value := range rebuild(func(leaf *expr.Node) *expr.Node { return d.At(leaf, round) }) {
			add(outputs[i].rows[round], d.At(by[i], round).Index, value)
		}
	}
}

func place(row, column int) [2]int32 { return [2]int32{int32(row), int32(column)} }

// findJacobian numbers the Jacobian's entries, and finds what is known of them and of the gradient.
func (k *Kernels) findJacobian() {
	m, g := k.model, k.model.Graph
	k.jacobianAt, k.gradient = map[[2]int32]int{}, slices.Repeat([]*expr.Node{g.Const(0)}, m.N)
	for i, support := range m.Support {
		for _, j := range support {
			k.jacobianAt[place(i, j)] = len(k.Jacobian)
			k.Jacobian, k.slopes = append(k.Jacobian, lower.Entry{Row: i, Column: j}), append(k.slopes, g.Const(0))
		}
	}
	add := func(row, unknown int, value *expr.Node) {
		sum := &k.gradient[unknown]
		if row >= 0 {
			sum = &k.slopes[k.jacobianAt[place(row, unknown)]]
		}
		*sum = g.Add(*sum, value)
	}
	for _, i := range k.longRows {
		for _, s := range m.Slopes[i] {
			add(i, s.Index, s.Value)
		}
	}
	for _, d := range k.blocks {
		d.steadySlopes(add)
	}
	for at, value := range k.slopes {
		k.Jacobian[at].Value = value
	}
	for _, d := range k.blocks {
		for _, f := range k.slopeFlows(d, d.whole, false) {
			for _, at := range f.places {
				k.Jacobian[at].Value = nil
			}
		}
	}
}

// findHessian numbers the Hessian's entries: first those that depend on the point, round by round, so that they have strides.
func (k *Kernels) findHessian() {
	m, g := k.model, k.model.Graph
	k.hessianAt = map[[2]int32]int{}
	number := func(at [2]int32) int {
		if _, ok := k.hessianAt[at]; !ok {
			k.hessianAt[at] = len(k.Hessian)
			k.Hessian = append(k.Hessian, lower.Entry{Row: int(at[0]), Column: int(at[1])})
			k.curvature = append(k.curvature, g.Const(0))
		}
		return k.hessianAt[at]
	}
	for _, d := range k.blocks {
		for _, c := range d.whole.Hessian {
			if !repeat.IsColumn(c.By) && !repeat.IsColumn(c.And) {
				number(d.pair(c, 0))
			}
		}
		for round := range d.rounds() {
			for _, c := range d.whole.Hessian {
				number(d.pair(c, round))
			}
		}
	}
	moving := len(k.Hessian)
	steady := slices.DeleteFunc(slices.Clone(m.Rest.Terms), func(t lower.Term) bool { return m.Degree(t.Value) > 2 })
	for _, e := range m.Curvature(steady) {
		at := number(place(e.Row, e.Column))
		if k.curvature[at] = e.Value; at >= moving {
			k.Hessian[at].Value = e.Value
		}
	}
}

// pair is the place of a second derivative in the lower triangle.
func (b *block) pair(c chain.Curvature, round int) [2]int32 {
	i, j := b.At(c.By, round).Index, b.At(c.And, round).Index
	return place(max(i, j), min(i, j))
}

// Pattern is the structure that the runtime is told.
func (k *Kernels) Pattern() frame.Pattern {
	m := k.model
	entries := func(list []lower.Entry) (places []frame.Entry) {
		for _, e := range list {
			places = append(places, frame.Entry{Row: e.Row, Column: e.Column})
		}
		return places
	}
	var inequality []bool
	for _, slot := range m.Slots[m.N:] {
		inequality = append(inequality, !slot.Fixed())
	}
	return frame.Pattern{Inequality: inequality, Unknowns: m.N, Rows: m.M, Squares: m.Squares,
		Jacobian: entries(k.Jacobian), Hessian: entries(k.Hessian),
		Quadratic: m.Quadratic(), LinearRows: m.LinearRows(), Convex: m.Convex, OneQuadric: m.OneQuadric(), OnlySquares: m.OnlySquares()}
}

// Operations counts the arithmetic of Evaluate.
type Operations struct {
	Written, Run int
	Unrolled     int    // those outside of any loop
	Loops        []Loop // the nonlinear ones
}

// Loop is a block that repeats.
type Loop struct {
	Subject      string // where the spec writes it
	Rounds, Work int    // how often it runs, and its operations each time
}

// Operations counts the arithmetic of Evaluate.
func (k *Kernels) Operations() (ops Operations) {
	for _, i := range k.longRows {
		ops.Run += 2 * len(k.model.Support[i])
	}
	for _, d := range k.blocks {
		work := chain.Work(append(d.whole.Values(), d.values()...)...)
		ops.Written, ops.Run = ops.Written+work, ops.Run+work*d.rounds()
		if d.rounds() == 1 {
			ops.Unrolled += work
		} else if len(d.whole.Hessian) > 0 {
			ops.Loops = append(ops.Loops, Loop{d.origin(), d.rounds(), work})
		}
	}
	return ops
}
