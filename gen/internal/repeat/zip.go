package repeat

import (
	"encoding/binary"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// zipper walks the blocks of a group side by side. A node of the template is a tuple of nodes, one from each block.
type zipper struct {
	*finder
	group *Group
	built map[string]*expr.Node
	left  int // the work that the template may still take; below 0 once the blocks have proved unlike
}

// operand is a node, or its negative.
type operand struct {
	node  *expr.Node
	minus bool
}

// zip builds the template of a group. It fails if that would take twice the work of one block, which happens where the
// blocks have one shape as trees but share their nodes in different ways.
func (f *finder) zip(group *Group) bool {
	z := &zipper{finder: f, group: group, built: map[string]*expr.Node{}, left: 2 * group.Work}
	for output := range group.Blocks[0] {
		tuple := make([]operand, len(group.Blocks))
		for b, items := range group.Blocks {
			tuple[b].node = f.items[items[output]].Value
		}
		group.Outputs = append(group.Outputs, z.operand(tuple))
	}
	return z.left >= 0
}

// operand gives the template of offset + factor·core.
func (z *zipper) operand(tuple []operand) *expr.Node {
	g := z.g
	signed := func(n *expr.Node, absent float64, minus bool) *expr.Node {
		if n == nil {
			n = g.Const(absent)
		}
		if minus {
			return g.Neg(n)
		}
		return n
	}
	offsets, factors, cores := make([]*expr.Node, len(tuple)), make([]*expr.Node, len(tuple)), make([]*expr.Node, len(tuple))
	if z.isNumber(tuple[0].node) {
		for b, o := range tuple {
			cores[b] = signed(o.node, 0, o.minus)
		}
		return z.group.Column(cores)
	}
	for b, o := range tuple {
		w := z.unwrap(o.node, o.minus)
		offsets[b], factors[b], cores[b] = signed(w.offset, 0, w.minusOffset), signed(w.factor, 1, w.minusFactor), w.core
	}
	return g.Add(g.Mul(z.group.Column(factors), z.core(cores)), z.group.Column(offsets))
}

func (z *zipper) core(tuple []*expr.Node) *expr.Node {
	first := tuple[0]
	if slices.ContainsFunc(tuple, func(n *expr.Node) bool { return family(n.Op) != family(first.Op) }) {
		z.left = -1 // two shapes have one hash
	}
	if z.left < 0 {
		return first
	}
	if first.A == nil {
		return z.group.Column(tuple)
	}
	key := Key(tuple)
	if z.built[key] == nil {
		z.left -= int(z.nodes[z.number[first]].work)
		var templates [3]*expr.Node
		for i, operands := range z.operandsOf(tuple) {
			templates[i] = z.operand(operands)
		}
		if z.left < 0 {
			return first
		}
		z.built[key] = z.g.Apply(family(first.Op), templates[0], templates[1], templates[2])
	}
	return z.built[key]
}

// operandsOf gives the tuple of each operand.
func (z *zipper) operandsOf(tuple []*expr.Node) [][]operand {
	operands := make([][]operand, len(tuple[0].Operands()))
	for _, n := range tuple {
		own := [...]operand{{node: n.A}, {n.B, n.Op == expr.Sub}, {node: n.C}}
		if commutes(family(n.Op)) && z.finder.core(n.B).compare(z.finder.core(n.A)) < 0 {
			own[0], own[1] = own[1], own[0]
		}
		for i := range operands {
			operands[i] = append(operands[i], own[i])
		}
	}
	return operands
}

// Key is the same for equal lists of nodes of one graph, and for no others.
func Key(nodes []*expr.Node) string {
	key := make([]byte, 0, 4*len(nodes))
	for _, n := range nodes {
		key = binary.LittleEndian.AppendUint32(key, uint32(n.ID))
	}
	return string(key)
}
