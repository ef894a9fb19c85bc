package kernels

import (
	"fmt"
	"slices"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/chain"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/repeat"
	"github.com/quadgen/quadgen/gen/internal/roll"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// What a summand belongs to, where that is not a row.
const (
	toCost       = -1
	toSteadyCost = -2 // a term of degree 2 at most, whose curvature does not depend on the point
)

// summand is a row, or a term of a long row or of the cost.
type summand struct {
	value *expr.Node
	row   int
}

// longSum is the least number of terms for which a row is taken apart.
const longSum = 32

// rowSummands takes apart the rows that are long sums, such as a budget over the horizon. A row that has more of
// its like than it has terms is a stage, and stays whole.
func rowSummands(m *lower.Model, rows []int) (summands []summand) {
	alike := map[int]int{}
	for _, i := range rows {
		alike[len(m.Support[i])]++
	}
	for _, i := range rows {
		parts := []*expr.Node{m.Values[i]}
		if terms := len(m.Support[i]); !m.Linear(i) || terms >= max(longSum, 2*alike[terms]) {
			sum := m.Split(m.Values[i])
			if len(sum.Linear) >= longSum || len(sum.Terms) >= max(longSum, alike[len(m.Support[i])]) {
				parts = append(m.Parts(sum), sum.Known)
			}
		}
		for at, part := range parts {
			if at == 0 || !part.IsConst(0) {
				summands = append(summands, summand{part, i})
			}
		}
	}
	return summands
}

func costSummands(m *lower.Model) (summands []summand) {
	for _, part := range m.Parts(m.Rest) {
		if m.Degree(part) <= 2 {
			summands = append(summands, summand{part, toSteadyCost})
		} else {
			summands = append(summands, summand{part, toCost})
		}
	}
	return summands
}

// block is summands that repeat together, such as the rows of a stage, or else all those that do not repeat.
type block struct {
	*repeat.Group
	model    *lower.Model
	outputs  []output
	unknowns []*expr.Node // the leaves of the template that are
}

// output is all that a block adds to one row, or to the cost.
type output struct {
	value  *expr.Node
	rows   []int      // in each round
	weight *expr.Node // a leaf that stands for its factor in the Lagrangian
}

const (
	// smallWork is the size of a problem, in operations, below which nothing is rolled into a loop.
	smallWork = 300
	// leastSaving is the work that a loop must save, since it shares none with the rest of its kernel.
	leastSaving = 16
)

// findBlocks finds the repetition among the summands.
func findBlocks(m *lower.Model, summands []summand) []*block {
	rowKinds, unknownKinds := arraysOf(m.Multipliers, len(m.Rows)), arraysOf(m.Vars, m.N)
	items, values := make([]repeat.Item, len(summands)), make([]*expr.Node, len(summands))
	for i, s := range summands {
		items[i], values[i] = repeat.Item{Value: s.value, Kind: s.row}, s.value
		if s.row >= m.M-m.Squares {
			items[i].Kind = len(m.Multipliers) + 1
		} else if s.row >= 0 {
			constraint, _ := m.Slots[m.N+s.row].Origin()
			items[i].Kind = rowKinds[constraint]
		}
	}
	options := repeat.Options{Known: expr.PerCall, Saving: leastSaving, Family: func(leaf *expr.Node) int {
		if leaf.Op == expr.Var {
			return unknownKinds[leaf.Index]
		}
		return leaf.ID
	}}
	if len(m.Reach(lower.Varies, nil, values...)) < smallWork {
		options.Saving = lower.MaxOperations
	}
	var blocks []*block
	for _, group := range repeat.Find(m.Graph, items, options) {
		blocks = append(blocks, newBlock(m, group, summands))
	}
	return blocks
}

// arraysOf numbers each of count entries by its field, from 1, where that is an array. The others are all alike, and have 0.
func arraysOf(fields []spec.Field, count int) []int {
	kinds := make([]int, count)
	for i, f := range fields {
		for entry := range f.Size() {
			if f.Size() > maxVector {
				kinds[f.Offset+entry] = 1 + i
			}
		}
	}
	return kinds
}

// maxVector is the most entries of a field that may be one stage, in a spec that declares each stage by itself.
const maxVector = 8

func newBlock(m *lower.Model, group *repeat.Group, summands []summand) *block {
	b, at := &block{Group: group, model: m}, map[string]int{}
	for o, value := range group.Outputs {
		rows := make([]int, len(group.Blocks))
		for round, items := range group.Blocks {
			rows[round] = summands[items[o]].row
		}
		key := fmt.Sprint(rows)
		if i, ok := at[key]; ok {
			b.outputs[i].value = m.Graph.Add(b.outputs[i].value, value)
			continue
		}
		at[key] = len(b.outputs)
		b.outputs = append(b.outputs, output{value, rows, m.Graph.Input("weight", len(b.outputs))})
	}
	b.unknowns = slices.DeleteFunc(expr.Varying(group.Outputs...), func(n *expr.Node) bool { return !b.isUnknown(n) })
	slices.SortStableFunc(b.unknowns, func(x, y *expr.Node) int { return b.At(x, 0).Index - b.At(y, 0).Index })
	return b
}

func (b *block) isUnknown(leaf *expr.Node) bool { return b.At(leaf, 0).Op == expr.Var }

func (b *block) rounds() int { return len(b.Blocks) }

// each lists a node for each round, as a leaf of the template.
func (b *block) each(node func(round int) *expr.Node) *expr.Node {
	nodes := make([]*expr.Node, b.rounds())
	for round := range nodes {
		nodes[round] = node(round)
	}
	return b.Column(nodes)
}

func (b *block) values() (values []*expr.Node) {
	for _, o := range b.outputs {
		values = append(values, o.value)
	}
	return values
}

// maxProducts bounds the time spent on derivatives that are past the budget. Many products are by 1, and cost nothing.
const maxProducts = 4 * lower.MaxOperations

// differentiate gives the Jacobian of the outputs and then of the extra ones, and the Hessian of those that curved accepts.
func (b *block) differentiate(extra []*expr.Node, curved func(row int) bool) (chain.Derivatives, bool) {
	weights := make([]*expr.Node, len(b.outputs))
	for i, o := range b.outputs {
		if curved(o.rows[0]) {
			weights[i] = o.weight
		}
	}
	whole := chain.Block{Outputs: append(b.values(), extra...), Weights: weights, Unknown: b.isUnknown}
	return chain.Differentiate(b.model.Graph, whole, maxProducts)
}

// moving tells which of the nodes beneath the roots depend on the point.
func (b *block) moving(roots []*expr.Node) map[*expr.Node]bool {
	moves := map[*expr.Node]bool{}
	for _, n := range expr.Varying(roots...) {
		moves[n] = moves[n.A] || moves[n.B] || moves[n.C] || n.A == nil && lower.Varies(b.At(n, 0))
	}
	return moves
}

// rowName is the name of a row, or of the cost.
func rowName(m *lower.Model, row int) string {
	if row < 0 {
		return "cost"
	}
	return m.Slots[m.N+row].Name
}

func (b *block) unknownName(leaf *expr.Node, round int) string {
	return b.model.Slots[b.At(leaf, round).Index].Name
}

// subject is the name of what the block works out first, without its indexes.
func (b *block) subject() string {
	name, _, _ := strings.Cut(rowName(b.model, b.outputs[0].rows[0]), "[")
	return name
}

// origin says where in the spec the block's first output is written.
func (b *block) origin() string {
	m, row := b.model, b.outputs[0].rows[0]
	switch {
	case row < 0:
		return "the cost"
	case row >= m.M-m.Squares:
		return "the cost's squared residuals"
	}
	constraint, _ := m.Slots[m.N+row].Origin()
	return fmt.Sprintf("%s (line %d)", b.subject(), m.Rows[constraint].Pos.Line)
}

// multiplier is the local for the factor of an output in the Lagrangian.
func (b *block) multiplier(o output, value *expr.Node) roll.Local {
	return roll.Local{Leaf: o.weight, Value: value, Prefix: "y_",
		Subject: func(round int) string { return rowName(b.model, o.rows[round]) }}
}

// locals names the unknowns.
func (b *block) locals() (locals []roll.Local) {
	for _, x := range b.unknowns {
		locals = append(locals, roll.Local{Leaf: x, Value: x, Subject: func(round int) string { return b.unknownName(x, round) }})
	}
	return locals
}
