package expr

// A branch that is not taken may be undefined, and 0 times NaN is NaN. So a derivative is never multiplied by a condition:
// it carries the condition along, and is chosen by it at the end.

// guarded is a value that counts only where a condition holds. Elsewhere it stands for 0, whatever it comes to.
type guarded struct{ when, value *Node }

// branches gives the condition under which n is its operand yes, or nil if n does not choose between operands.
func (g *Graph) branches(n *Node) (condition, yes *Node) {
	switch n.Op {
	case Select:
		return n.A, n.B
	case Min:
		return g.AtMost(n.A, n.B), n.A
	case Max:
		return g.AtMost(n.B, n.A), n.A
	}
	return nil, nil
}

// gather adds terms. A final sum is not multiplied again, so it need not say where all of its terms are 0.
func (g *Graph) gather(terms []guarded, final bool) guarded {
	groups := g.groups(terms)
	if len(groups) == 1 {
		return groups[0]
	}
	if shared, condition := g.complementary(groups[0].when, groups[1].when); len(groups) == 2 && shared != nil {
		return guarded{shared, g.Select(condition, groups[0].value, groups[1].value)}
	}
	sum := guarded{g.Bool(final), g.Const(0)}
	for _, group := range groups {
		sum = guarded{g.Any(sum.when, group.when), g.Add(sum.value, g.Select(group.when, group.value, g.Const(0)))}
	}
	return sum
}

// groups adds the terms that have the same condition.
func (g *Graph) groups(terms []guarded) (groups []guarded) {
	if len(terms) == 1 {
		return terms
	}
	places := map[*Node]int{}
	for _, term := range terms {
		if i, found := places[term.when]; found {
			groups[i].value = g.Add(groups[i].value, term.value)
		} else {
			places[term.when], groups = len(groups), append(groups, term)
		}
	}
	return groups
}

// complementary finds out whether a is "shared and condition", and b "shared and not condition". If not, both are nil.
func (g *Graph) complementary(a, b *Node) (shared, condition *Node) {
	shared = g.Bool(true)
	if a.Op == And && b.Op == And && a.A == b.A {
		shared, a, b = a.A, a.B, b.B
	}
	if a.Op == Not && a.A == b || b.Op == Not && b.A == a {
		return shared, a
	}
	return nil, nil
}

// Chain is an adjoint times a slope, where the slope may be undefined in a branch that the adjoint does not reach.
func (g *Graph) Chain(adjoint, slope *Node) *Node {
	if adjoint.Op == Select && adjoint.C.IsConst(0) {
		return g.Select(adjoint.A, g.Mul(adjoint.B, slope), adjoint.C)
	}
	return g.Mul(adjoint, slope)
}

// Huber is x²/2 up to d in magnitude, and then d·(|x| - d/2).
func (g *Graph) Huber(x, d *Node) *Node {
	x, _ = g.unsigned(x)
	size, half := g.Abs(x), g.Const(0.5)
	return g.Select(g.AtMost(size, d), g.Mul(half, g.Mul(x, x)), g.Mul(d, g.Sub(size, g.Mul(half, d))))
}

// AsHuber reports whether n is Huber(x, d), whose slope is continuous though it holds a Select and an Abs.
func (g *Graph) AsHuber(n *Node) (x, d *Node, ok bool) {
	if n.Op != Select || n.A.Op != AtMost {
		return nil, nil, false
	}
	size, d := n.A.A, n.A.B
	if size.Op == Abs && g.Huber(size.A, d) == n {
		return size.A, d, true
	}
	return size, d, g.Huber(size, d) == n
}
