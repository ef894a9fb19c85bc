package expr

import (
	"cmp"
	"maps"
	"math"
)

// The rules here keep signs outermost and put the earliest-known factor of a product first, so that -a*b and a*-b are
// one node, and work on constants and parameters gathers where it can be done once.

// unsigned splits n into a node without a leading minus, and whether it had one.
func (g *Graph) unsigned(n *Node) (*Node, bool) {
	switch {
	case n.Op == Neg:
		return n.A, true
	case n.Op == Const && n.Value < 0:
		return g.Const(-n.Value), true
	}
	return n, false
}

func (g *Graph) signed(n *Node, negative bool) *Node {
	if negative {
		return g.Neg(n)
	}
	return n
}

// Neg is -a.
func (g *Graph) Neg(a *Node) *Node {
	switch a.Op {
	case Const:
		return g.Const(-a.Value)
	case Neg:
		return a.A
	}
	return g.node(Neg, a, nil, nil)
}

// Sub is a - b.
func (g *Graph) Sub(a, b *Node) *Node { return g.Add(a, g.Neg(b)) }

// Add is a + b.
func (g *Graph) Add(a, b *Node) *Node {
	switch {
	case a.Op == Const && b.Op == Const:
		return g.Const(a.Value + b.Value)
	case a.IsConst(0):
		return b
	case b.IsConst(0):
		return a
	case a == b:
		return g.Mul(g.Const(2), a)
	}
	a, minusA := g.unsigned(a)
	b, minusB := g.unsigned(b)
	switch {
	case minusA == minusB:
		if b.Op != Const && (a.Op == Const || g.has(Add, b, a)) {
			a, b = b, a
		}
		return g.signed(g.node(Add, a, b, nil), minusA)
	case a == b:
		return g.Const(0)
	case minusA:
		a, b = b, a
	}
	if g.has(Sub, b, a) {
		return g.Neg(g.node(Sub, b, a, nil))
	}
	return g.node(Sub, a, b, nil)
}

// has reports whether op on a and b has been built.
func (g *Graph) has(op Op, a, b *Node) bool {
	if place := g.place(op, a, b, nil); place != nil {
		return *place != nil
	}
	return g.nodes[keyOf(op, a, b, nil)] != nil
}

// Sum adds the terms from left to right.
func (g *Graph) Sum(terms ...*Node) *Node {
	sum := g.Const(0)
	for _, term := range terms {
		sum = g.Add(sum, term)
	}
	return sum
}

// Mul is a * b.
func (g *Graph) Mul(a, b *Node) *Node {
	if a.Op == Const && b.Op == Const {
		return g.Const(a.Value * b.Value)
	}
	a, minusA := g.unsigned(a)
	b, minusB := g.unsigned(b)
	if b.Stage < a.Stage || b.Stage == a.Stage && b.ID < a.ID {
		a, b = b, a
	}
	return g.signed(g.product(a, b), minusA != minusB)
}

// product multiplies unsigned factors, of which a is known no later than b.
func (g *Graph) product(a, b *Node) *Node {
	switch {
	case a.IsConst(0):
		return a
	case a.IsConst(1):
		return b
	case a.Stage < b.Stage && b.Op == Mul && b.A.Stage < b.Stage:
		if factor := g.Mul(a, b.A); factor.IsConst(1) {
			return b.B
		} else if factor.Op != Const || moderate(factor.Value) {
			return g.node(Mul, factor, b.B, nil)
		}
	}
	return g.node(Mul, a, b, nil)
}

// moderateRange bounds the constants that regrouping may create: well inside the range of float32.
const moderateRange = 1e30

func moderate(v float64) bool { return math.Abs(v) > 1/moderateRange && math.Abs(v) < moderateRange }

// Div is a / b. Where b is known before a, it multiplies by the reciprocal, which is then worked out once.
func (g *Graph) Div(a, b *Node) *Node {
	switch {
	case a.Op == Const && b.Op == Const:
		return g.Const(a.Value / b.Value)
	case a.IsConst(0), b.IsConst(1):
		return a
	case a.Stage == PerUpdate && (b.Stage == PerCall || b.Op == Const && moderate(b.Value)):
		return g.Mul(g.Div(g.Const(1), b), a)
	}
	a, minusA := g.unsigned(a)
	b, minusB := g.unsigned(b)
	return g.signed(g.node(Div, a, b, nil), minusA != minusB)
}

// Pow is a^b.
func (g *Graph) Pow(a, b *Node) *Node {
	switch {
	case a.Op == Const && b.Op == Const:
		return g.Const(fold(Pow, a.Value, b.Value))
	case b.IsConst(0):
		return g.Const(1)
	case b.IsConst(1):
		return a
	case b.IsConst(2):
		return g.Mul(a, a)
	case b.IsConst(-1):
		return g.Div(g.Const(1), a)
	case b.IsConst(0.5):
		return g.Call(Sqrt, a)
	}
	return g.node(Pow, a, b, nil)
}

// PowByProducts is Pow, by repeated squaring and at most one square root where b is a small whole or half number.
func (g *Graph) PowByProducts(a, b *Node) *Node {
	const largest = 64 // beyond it, products lose more digits than math.Pow
	p := b.Value
	switch {
	case b.Op != Const || a.Op == Const || math.Abs(p) > largest || 2*p != math.Trunc(2*p) || p >= -1 && p <= 1 && p != -0.5:
		return g.Pow(a, b)
	case p != math.Trunc(p):
		return g.Mul(g.PowByProducts(a, g.Const(p-0.5)), g.Call(Sqrt, a))
	case p < 0:
		return g.PowByProducts(g.Div(g.Const(1), a), g.Const(-p))
	case math.Mod(p, 2) == 1:
		return g.Mul(g.PowByProducts(a, g.Const(p-1)), a)
	}
	half := g.PowByProducts(a, g.Const(p/2))
	return g.Mul(half, half)
}

// Atan2 is the angle of the point (x, y).
func (g *Graph) Atan2(y, x *Node) *Node {
	if y.Op == Const && x.Op == Const {
		return g.Const(fold(Atan2, y.Value, x.Value))
	}
	return g.node(Atan2, y, x, nil)
}

// Call applies a function of one argument, from Sin to Sign.
func (g *Graph) Call(op Op, a *Node) *Node {
	if a.Op == Const {
		return g.Const(fold(op, a.Value, 0))
	}
	if op == Abs {
		a, _ = g.unsigned(a)
		if nonNegative(a) {
			return a
		}
	}
	return g.node(op, a, nil, nil)
}

// nonNegative reports whether the form of n alone shows that it is not negative.
func nonNegative(n *Node) bool {
	if n.Op == Mul && n.A.Op == Const {
		n = n.B
	}
	return n.Op == Abs || n.Op == Sqrt || n.Op == Exp || n.Op == Mul && n.A == n.B
}

// Apply is op on the operands, simplified. Operands that op does not take are nil.
func (g *Graph) Apply(op Op, a, b, c *Node) *Node {
	switch op {
	case Neg:
		return g.Neg(a)
	case Add:
		return g.Add(a, b)
	case Sub:
		return g.Sub(a, b)
	case Mul:
		return g.Mul(a, b)
	case Div:
		return g.Div(a, b)
	case Pow:
		return g.Pow(a, b)
	case Atan2:
		return g.Atan2(a, b)
	case Min, Max:
		return g.extreme(op, a, b)
	case Less, AtMost, Equal:
		return g.compare(op, a, b)
	case Not:
		return g.Not(a)
	case And, Or:
		return g.connect(op, a, b)
	case Select:
		return g.Select(a, b, c)
	case Piece:
		return g.Piece(a, b)
	case Entry:
		return g.Entry(a, b)
	}
	return g.Call(op, a)
}

// Substitute rebuilds the roots with each leaf replaced by replace(leaf). With constants for all leaves, it evaluates.
// It goes into the values of arrays, and does not hand the arrays themselves to replace.
func (g *Graph) Substitute(roots []*Node, replace func(leaf *Node) *Node) []*Node {
	return g.Rewrite(roots, func(n, a, b, c *Node) *Node {
		if n.Op == Array {
			return g.rebuild(n, func(values []*Node) []*Node { return g.Substitute(values, replace) })
		}
		if a == nil {
			return replace(n)
		}
		return g.Apply(n.Op, a, b, c)
	})
}

// Evaluate gives the values of the roots, of any graph, where at gives that of each leaf but the constants. A nil root is 0.
func (g *Graph) Evaluate(roots []*Node, at func(leaf *Node) float64) []float64 {
	values := make([]float64, len(roots))
	for i, n := range g.Substitute(roots, func(leaf *Node) *Node {
		if leaf.Op == Const {
			return g.Const(leaf.Value)
		}
		return g.Const(at(leaf))
	}) {
		if n != nil {
			values[i] = n.Value
		}
	}
	return values
}

// Rewrite rebuilds the roots from the leaves up: rule gets each node with its rebuilt operands. Nil roots stay nil.
func (g *Graph) Rewrite(roots []*Node, rule func(n, a, b, c *Node) *Node) []*Node {
	order := Order(roots...)
	rebuilt := make(map[*Node]*Node, len(order))
	g.swept += len(order)
	for _, n := range order {
		rebuilt[n] = rule(n, rebuilt[n.A], rebuilt[n.B], rebuilt[n.C])
	}
	out := make([]*Node, len(roots))
	for i, root := range roots {
		out[i] = rebuilt[root]
	}
	return out
}

// Replace rebuilds the roots with other nodes in place of some that depend on the point. Nil roots stay nil.
func (g *Graph) Replace(roots []*Node, by map[*Node]*Node) []*Node {
	rebuilt := maps.Clone(by)
	image := func(n *Node) *Node { return cmp.Or(rebuilt[n], n) }
	for _, n := range Varying(roots...) {
		if rebuilt[n] == nil && (rebuilt[n.A] != nil || rebuilt[n.B] != nil || rebuilt[n.C] != nil) {
			rebuilt[n] = g.Apply(n.Op, image(n.A), image(n.B), image(n.C))
		}
	}
	out := make([]*Node, len(roots))
	for i, root := range roots {
		out[i] = image(root)
	}
	return out
}
