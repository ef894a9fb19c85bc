package chain

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// linearize builds the graph of a block: a vertex for each node that moves with the unknowns, then one for each output.
func linearize(g *expr.Graph, b Block) *graph {
	l := linearizer{graph: &graph{arithmetic: arithmetic{g}}, number: map[*expr.Node]int{}}
	for _, n := range expr.Varying(b.Outputs...) {
		l.vertices = append(l.vertices, vertex{node: n})
		v := len(l.vertices) - 1
		if l.addSlopes(v); len(l.vertices[v].in) > 0 || n.A == nil && b.Unknown(n) {
			l.number[n] = v
		} else {
			l.vertices = l.vertices[:v]
		}
	}
	l.outputs = len(l.vertices)
	adjoints := make([]guarded, l.outputs)
	for i, output := range b.Outputs {
		l.vertices = append(l.vertices, vertex{})
		if v, moves := l.number[output]; moves {
			l.link(v, l.outputs+i, guarded{value: g.Const(1)})
			if i < len(b.Weights) && b.Weights[i] != nil && !b.Weights[i].IsConst(0) {
				l.gather(&adjoints[v], guarded{value: b.Weights[i]})
			}
		}
	}
	for v := range slices.Backward(adjoints) {
		if adjoints[v].value != nil {
			l.addCouplings(v, adjoints[v])
			for _, in := range l.vertices[v].in {
				l.gather(&adjoints[in.to], l.times(adjoints[v], in.value))
			}
		}
	}
	return l.graph
}

type linearizer struct {
	*graph
	number map[*expr.Node]int // the vertex of each node that has one
}

func (l *linearizer) gather(sum *guarded, term guarded) {
	if sum.value != nil {
		term = l.plus(*sum, term)
	}
	*sum = term
}

func (l *linearizer) addSlopes(v int) {
	n := l.vertices[v].node
	for i, operand := range n.Operands() {
		if from, moves := l.number[operand]; moves && !n.IsCondition() {
			if slope := l.slope(n, i); !slope.value.IsConst(0) {
				l.link(from, v, slope)
			}
		}
	}
}

// slope is the derivative of n by its operand number i.
func (l *linearizer) slope(n *expr.Node, i int) guarded {
	g, one := l.g, l.g.Const(1)
	branch := func(condition *expr.Node, first bool) guarded {
		if !first {
			condition = g.Not(condition)
		}
		return guarded{condition, one}
	}
	switch {
	case n.Op == expr.Select:
		return branch(n.A, i == 1)
	case n.Op == expr.Min:
		return branch(g.AtMost(n.A, n.B), i == 0)
	case n.Op == expr.Max:
		return branch(g.AtMost(n.B, n.A), i == 0)
	case n.Op == expr.Neg, n.Op == expr.Sub && i == 1:
		return guarded{value: g.Neg(one)}
	case n.Op == expr.Add, n.Op == expr.Sub:
		return guarded{value: one}
	case n.Op == expr.Mul:
		return guarded{value: n.Operands()[1-i]}
	case n.Op == expr.Piece, n.Op == expr.Entry:
		return guarded{value: g.Const(0)}
	}
	return guarded{value: l.partial(n, i)}
}

// partial differentiates the function of n by the given operands in turn.
func (l *linearizer) partial(n *expr.Node, by ...int) *expr.Node {
	g := l.g
	if n.Op == expr.Div && len(by) == 2 && by[0] == 1 && by[1] == 1 { // in fewer steps than the rules would take
		return g.Mul(g.Mul(g.Const(-2), g.Div(g.Const(1), n.B)), l.partial(n, 1))
	}
	var symbols [2]*expr.Node
	for i, operand := range n.Operands() {
		if symbols[i] = operand; operand.Op != expr.Const {
			symbols[i] = g.Input("operand", i)
		}
	}
	f := []*expr.Node{g.Apply(n.Op, symbols[0], symbols[1], nil)}
	for _, i := range by {
		f = g.Along(f, func(leaf *expr.Node) *expr.Node { return g.Bool(leaf == symbols[i]) })
	}
	return g.Substitute(f, func(leaf *expr.Node) *expr.Node {
		if leaf.Op == expr.Input {
			return n.Operands()[leaf.Index]
		}
		return leaf
	})[0]
}

// addCouplings adds the second derivatives of a vertex by its operands, times its adjoint.
func (l *linearizer) addCouplings(v int, adjoint guarded) {
	n := l.vertices[v].node
	switch n.Op {
	case expr.Neg, expr.Add, expr.Sub, expr.Min, expr.Max, expr.Select, expr.Abs:
		return
	}
	for i, first := range n.Operands() {
		for j, second := range n.Operands()[:i+1] {
			p, movesFirst := l.number[first]
			q, movesSecond := l.number[second]
			switch {
			case !movesFirst || !movesSecond, n.Op == expr.Mul && i == j:
			case n.Op == expr.Mul:
				l.couplePair(p, q, adjoint)
			case i == j:
				l.couple(p, p, l.scale(adjoint, l.partial(n, i, i)))
			default:
				l.couplePair(p, q, l.scale(adjoint, l.partial(n, j, i)))
			}
		}
	}
}
