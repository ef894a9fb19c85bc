package lower

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/runtime"
)

// findSingularities sets Closeness.
func (m *Derived) findSingularities(b *budget) {
	g := m.Graph
	m.Closeness = m.zeros()
	seen := map[*expr.Node]bool{nil: true}
	for _, n := range expr.Order(append([]*expr.Node{m.Objective}, m.Values...)...) {
		a := m.vanishing(n)
		if seen[a] || a.Stage < expr.PerUpdate || b.exceeded() {
			continue
		}
		seen[a] = true
		nearness := g.Abs(g.Div(g.Const(1), a))
		for _, d := range g.Gradient(a) {
			m.Closeness[d.Index] = g.Add(m.Closeness[d.Index], g.Mul(g.Abs(d.Value), nearness))
		}
	}
}

// vanishing is the expression at whose zero n is singular, or nil.
func (m *Derived) vanishing(n *expr.Node) *expr.Node {
	g := m.Graph
	if n.Stage < expr.PerUpdate {
		return nil
	}
	switch n.Op {
	case expr.Log, expr.Sqrt:
		return n.A
	case expr.Pow:
		if !naturalPower(n) {
			return n.A
		}
	case expr.Div:
		return n.B
	case expr.Tan:
		return g.Call(expr.Cos, n.A)
	case expr.Asin, expr.Acos:
		return g.Sub(g.Const(1), g.Mul(n.A, n.A))
	case expr.Atan2:
		return g.Add(g.Mul(n.A, n.A), g.Mul(n.B, n.B))
	}
	return nil
}

// findFlatTerms sets Flatness.
func (m *Derived) findFlatTerms(b *budget) {
	g, order := m.Graph, expr.Order(m.Objective)
	m.Flatness = m.zeros()
	if m.CostDegree <= 2 {
		return
	}
	factors := g.Adjoints(order)
	for _, n := range order {
		k := factors[n]
		if k == nil || k.Stage == expr.PerUpdate || !naturalPower(n) || b.exceeded() {
			continue
		}
		slopes, reach := g.Gradient(n.A), g.Const(0)
		for _, d := range slopes {
			reach = g.Add(reach, g.Mul(g.Abs(d.Value), m.Floor(d.Index)))
		}
		slope := g.Mul(n.B, g.Pow(g.Mul(g.Const(runtime.FlatReach), reach), g.Const(n.B.Value-1)))
		for _, d := range slopes {
			m.Flatness[d.Index] = g.Add(m.Flatness[d.Index], g.Mul(g.Mul(g.Abs(k), slope), g.Abs(d.Value)))
		}
	}
}

// findPace sets Pace.
func (m *Derived) findPace(b *budget) {
	g := m.Graph
	m.Pace = m.zeros()
	seen := map[*expr.Node]bool{}
	for _, n := range expr.Order(append([]*expr.Node{m.Objective}, m.Values...)...) {
		if n.Op != expr.Sin && n.Op != expr.Cos || n.Stage < expr.PerUpdate || seen[n.A] || b.exceeded() {
			continue
		}
		seen[n.A] = true
		for _, d := range g.Gradient(n.A) {
			if pace := &m.Pace[d.Index]; (*pace).IsConst(0) {
				*pace = g.Abs(d.Value)
			} else {
				*pace = g.Max(*pace, g.Abs(d.Value))
			}
		}
	}
}

// markRidges makes the gradient NaN on a kink of abs that bends the Lagrangian down. The slope 0 that abs has there
// would pass the top of a ridge off as a minimum.
func (m *Derived) markRidges(*budget) {
	g, lagrangian := m.Graph, m.Objective
	if m.Quadratic() {
		return
	}
	for i, value := range m.Values {
		lagrangian = g.Add(lagrangian, g.Mul(m.Dual(i), value))
	}
	order, zero, onRidge := expr.Order(lagrangian), g.Const(0), g.Bool(false)
	isKink := func(n *expr.Node) bool { return n.Op == expr.Abs && n.Stage == expr.PerUpdate }
	if !slices.ContainsFunc(order, isKink) {
		return
	}
	weights := g.Adjoints(order)
	for _, n := range order {
		if isKink(n) && weights[n] != nil {
			onRidge = g.Any(onRidge, g.All(g.Equal(n.A, zero), g.Less(weights[n], zero)))
		}
	}
	m.Gradient[0] = g.Select(onRidge, g.Const(math.NaN()), m.Gradient[0])
}
