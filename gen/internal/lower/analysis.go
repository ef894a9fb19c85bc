package lower

import (
	"cmp"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// NotPolynomial is the degree of anything that is not a polynomial of degree 2 or less.
const NotPolynomial = 3

// analysis answers questions about single expressions of a large graph, each in time that follows the expression alone.
type analysis struct {
	g       *expr.Graph
	notes   []note // by the ID of a node
	walks   int32
	visited int // nodes, over all walks
	limit   int // on the size of the graph
	choices map[*expr.Node]Sum
}

type note struct {
	walk   int32 // the latest that came by
	degree int8  // 0 until it is known
}

func newAnalysis(g *expr.Graph) *analysis {
	return &analysis{g: g, limit: g.Size() + maxNewNodes, choices: map[*expr.Node]Sum{}}
}

// Spent reports whether the work on this model has passed its budget. Answers may then be incomplete, and the problem
// must be refused with TooLarge.
func (a *analysis) Spent() bool { return a.visited > maxVisits || a.g.Size() > a.limit }

// Reach lists the roots and what lies beneath them, each node once and in no particular order. It takes only the nodes
// that keep accepts, and looks beneath those that open accepts. A nil open accepts all.
func (a *analysis) Reach(keep, open func(*expr.Node) bool, roots ...*expr.Node) []*expr.Node {
	a.grow()
	a.walks++
	var found []*expr.Node
	visit := func(n *expr.Node) {
		if n != nil && a.notes[n.ID].walk != a.walks && keep(n) {
			a.notes[n.ID].walk = a.walks
			found = append(found, n)
		}
	}
	for _, root := range roots {
		visit(root)
	}
	for i := 0; i < len(found); i++ {
		if n := found[i]; open == nil || open(n) {
			visit(n.A)
			visit(n.B)
			visit(n.C)
		}
	}
	a.visited += len(found)
	return found
}

func (a *analysis) grow() {
	if missing := a.g.Size() + 1 - len(a.notes); missing > 0 {
		a.notes = append(a.notes, make([]note, missing)...)
	}
}

// ByAge sorts nodes so that operands come before their users.
func ByAge(nodes []*expr.Node) []*expr.Node {
	slices.SortFunc(nodes, func(a, b *expr.Node) int { return cmp.Compare(a.ID, b.ID) })
	return nodes
}

// Varies reports whether n depends on the point.
func Varies(n *expr.Node) bool { return n != nil && n.Stage == expr.PerUpdate }

// Unknowns lists those on which n depends, in order.
func (a *analysis) Unknowns(n *expr.Node) []int {
	var unknowns []int
	for _, leaf := range a.Reach(Varies, nil, n) {
		if leaf.Op == expr.Var {
			unknowns = append(unknowns, leaf.Index)
		}
	}
	slices.Sort(unknowns)
	return unknowns
}

// ReadsParams reports whether n depends on a parameter.
func (a *analysis) ReadsParams(n *expr.Node) bool {
	return slices.ContainsFunc(a.Reach(func(*expr.Node) bool { return true }, Varies, n), func(n *expr.Node) bool {
		return n.Stage == expr.PerCall || n.Op == expr.Array && n.Array.Numbers() == nil
	})
}

// Degree is that of f as a polynomial in the unknowns, up to NotPolynomial.
func (a *analysis) Degree(f *expr.Node) int {
	a.grow()
	unknown := func(n *expr.Node) bool { return Varies(n) && a.notes[n.ID].degree == 0 }
	if unknown(f) {
		for _, n := range ByAge(a.Reach(unknown, nil, f)) {
			a.notes[n.ID].degree = a.degreeFromOperands(n)
		}
	}
	return int(a.notes[f.ID].degree)
}

func (a *analysis) degreeFromOperands(n *expr.Node) int8 {
	var of [3]int8
	for i, operand := range [...]*expr.Node{n.A, n.B, n.C} {
		if operand != nil {
			of[i] = a.notes[operand.ID].degree
		}
	}
	switch {
	case n.Op == expr.Var:
		return 1
	case n.Op == expr.Mul:
		return min(of[0]+of[1], NotPolynomial)
	case spreads(n):
		return max(of[0], of[1])
	case n.Op == expr.Select && of[0] == 0 && (min(of[1], of[2]) == 0 || max(of[1], of[2]) == 1):
		return max(of[1], of[2])
	}
	return NotPolynomial
}
