package expr

import (
	"cmp"
	"slices"
)

// Partial is one structurally nonzero derivative.
type Partial struct {
	Index int // of the unknown
	Value *Node
}

// Gradient lists the derivatives of f by the unknowns, in their order, without structural zeros.
// It takes one sweep from f back to the leaves, so its cost follows the size of f.
func (g *Graph) Gradient(f *Node) []Partial {
	order := Varying(f)
	if len(order) == 0 {
		return nil
	}
	adjoints := g.Adjoints(order)
	var gradient []Partial
	for _, n := range order {
		if d := adjoints[n]; n.Op == Var && d != nil && !d.IsConst(0) {
			gradient = append(gradient, Partial{n.Index, d})
		}
	}
	slices.SortFunc(gradient, func(a, b Partial) int { return cmp.Compare(a.Index, b.Index) })
	return gradient
}

// Adjoints gives the derivative of the last node of order by each earlier one that changes between updates. That by a
// node which only some branches use is Select(condition, value, 0).
func (g *Graph) Adjoints(order []*Node) map[*Node]*Node {
	terms := map[*Node][]guarded{order[len(order)-1]: {{g.Bool(true), g.Const(1)}}}
	adjoints := make(map[*Node]*Node, len(order))
	g.swept += len(order)
	for _, n := range slices.Backward(order) {
		own := terms[n]
		if own == nil {
			continue
		}
		delete(terms, n)
		slices.Reverse(own) // add them in the order of the source
		adjoint := g.gather(own, n.A == nil)
		adjoints[n] = g.Select(adjoint.when, adjoint.value, g.Const(0))
		if n.Op == Mul && n.A == n.B {
			terms[n.A] = append(terms[n.A], guarded{adjoint.when, g.Mul(g.Mul(g.Const(2), adjoint.value), n.A)})
			continue
		}
		for i, operand := range n.Operands() {
			if operand.Stage == PerUpdate {
				if term := g.handDown(adjoint, n, i); !term.value.IsConst(0) {
					terms[operand] = append(terms[operand], term)
				}
			}
		}
	}
	return adjoints
}

// handDown is the share of the adjoint of n that goes to its operand number i.
func (g *Graph) handDown(adjoint guarded, n *Node, i int) guarded {
	condition, yes := g.branches(n)
	switch {
	case condition == nil:
		return guarded{adjoint.when, g.Mul(adjoint.value, g.Slope(n, i))}
	case n.Op == Select && i == 0:
		return guarded{adjoint.when, g.Const(0)}
	case n.Operands()[i] != yes:
		condition = g.Not(condition)
	}
	return guarded{g.All(adjoint.when, condition), adjoint.value}
}

// Along gives the derivative of each root when each leaf moves at the rate direction(leaf). A nil rate is zero.
func (g *Graph) Along(roots []*Node, direction func(leaf *Node) *Node) []*Node {
	return g.Rewrite(roots, func(n, a, b, c *Node) *Node {
		switch {
		case n.Op == Array:
			return g.arrayRate(n, direction)
		case a == nil:
			return cmp.Or(direction(n), g.Const(0))
		case n.Op == Entry && a.Op == Array:
			return g.Entry(a, n.B)
		case n.Op == Select:
			return g.Select(n.A, b, c)
		case n.Op == Min || n.Op == Max:
			condition, _ := g.branches(n)
			return g.Select(condition, a, b)
		}
		rate := g.Const(0)
		for i, d := range []*Node{a, b} {
			if d != nil && !d.IsConst(0) {
				rate = g.Add(rate, g.Mul(g.Slope(n, i), d))
			}
		}
		return rate
	})
}

// Slope is the derivative of n by its operand number i. That by a branch is 1 or 0: do not multiply what may be undefined by it.
func (g *Graph) Slope(n *Node, i int) *Node {
	one, a, b := g.Const(1), n.A, n.B
	pick := func(first, second *Node) *Node { return [...]*Node{first, second}[i] }
	switch n.Op {
	case Select, Min, Max:
		share := g.handDown(guarded{one, one}, n, i)
		return g.Select(share.when, share.value, g.Const(0))
	case Neg:
		return g.Neg(one)
	case Add:
		return one
	case Sub:
		return pick(one, g.Neg(one))
	case Mul:
		return pick(b, a)
	case Div:
		return g.Mul(pick(one, g.Neg(n)), g.Div(one, b))
	case Pow:
		if i == 0 {
			return g.Mul(b, g.Pow(a, g.Sub(b, one)))
		}
		return g.Mul(n, g.Call(Log, g.Select(g.Equal(a, g.Const(0)), one, a))) // 0^b does not move with b
	case Atan2:
		return g.Mul(pick(b, g.Neg(a)), g.Div(one, g.Add(g.Mul(a, a), g.Mul(b, b))))
	}
	return g.functionSlope(n)
}

// functionSlope is the derivative of a function of one argument.
func (g *Graph) functionSlope(n *Node) *Node {
	one, a := g.Const(1), n.A
	switch n.Op {
	case Sin:
		return g.Call(Cos, a)
	case Cos:
		return g.Neg(g.Call(Sin, a))
	case Tan:
		return g.Add(one, g.Mul(n, n))
	case Asin, Acos:
		return g.signed(g.Div(one, g.Call(Sqrt, g.Sub(one, g.Mul(a, a)))), n.Op == Acos)
	case Atan:
		return g.Div(one, g.Add(one, g.Mul(a, a)))
	case Sinh:
		return g.Call(Cosh, a)
	case Cosh:
		return g.Call(Sinh, a)
	case Tanh:
		return g.Sub(one, g.Mul(n, n))
	case Exp:
		return n
	case Log:
		return g.Div(one, a)
	case Log1p:
		return g.Div(one, g.Add(one, a))
	case Sqrt:
		return g.Mul(g.Const(0.5), g.Div(one, n))
	case Abs:
		return g.Call(Sign, a)
	}
	return g.Const(0) // Sign, the conditions and the parts of a look-up are constant wherever they have a derivative
}
