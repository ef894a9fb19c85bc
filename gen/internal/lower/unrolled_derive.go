package lower

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// differentiate finds the degrees, and the first and second derivatives.
func (m *Derived) differentiate(b *budget) {
	g := m.Graph
	m.Gradient = m.zeros()
	for _, d := range m.gradient(m.Objective, m.CostDegree, b) {
		m.Gradient[d.Index] = d.Value
	}
	pull := m.zeros() // J'y
	for i, value := range m.Values {
		if b.exceeded() {
			return
		}
		for _, d := range m.gradient(value, m.Degree(value), b) {
			m.Jacobian = append(m.Jacobian, Entry{i, d.Index, d.Value})
			if d.Value.Stage == expr.PerUpdate {
				pull[d.Index] = g.Add(pull[d.Index], g.Mul(m.Dual(i), d.Value))
			}
		}
	}
	needed := slices.Concat(m.Values, m.Gradient, values(m.Jacobian))
	b.require(needed...)
	m.CostHessian, m.RowHessian = m.lowerJacobian(m.Gradient, b), m.lowerJacobian(pull, b)
	b.require(slices.Concat(needed, values(m.CostHessian), values(m.RowHessian))...)
}

func values(entries []Entry) (nodes []*expr.Node) {
	for _, e := range entries {
		nodes = append(nodes, e.Value)
	}
	return nodes
}

func (m *Derived) zeros() []*expr.Node {
	zeros := make([]*expr.Node, m.N)
	for j := range zeros {
		zeros[j] = m.Graph.Const(0)
	}
	return zeros
}

// lowerJacobian is the lower triangle of the derivative of a gradient.
func (m *Derived) lowerJacobian(gradient []*expr.Node, b *budget) []Entry {
	var entries []Entry
	for i, f := range gradient {
		if b.exceeded() {
			return nil
		}
		for _, d := range m.Graph.Gradient(f) {
			if d.Index <= i {
				entries = append(entries, Entry{i, d.Index, d.Value})
			}
		}
	}
	return entries
}

// gradient differentiates f. The gradient of a quadratic is written out as b + Hx where that is less work.
func (m *Derived) gradient(f *expr.Node, degree int, b *budget) []expr.Partial {
	g := m.Graph
	partials := g.Gradient(f)
	if degree != 2 {
		return partials
	}
	swept := make([]*expr.Node, len(partials))
	for i, d := range partials {
		swept[i] = d.Value
	}
	expanded := m.atZero(swept...)
	for i, d := range swept {
		if b.exceeded() {
			return partials
		}
		sum := g.Const(0)
		for _, h := range g.Gradient(d) {
			sum = g.Add(sum, g.Mul(h.Value, g.Var(h.Index)))
		}
		expanded[i] = g.Add(sum, expanded[i])
	}
	if workPerUpdate(append(expanded, f)) <= workPerUpdate(append(swept, f)) {
		for i := range partials {
			partials[i].Value = expanded[i]
		}
	}
	return partials
}

func workPerUpdate(roots []*expr.Node) (work int) {
	for _, n := range expr.Varying(roots...) {
		if n.Op > expr.Neg {
			work++
		}
	}
	return work
}

// atZero gives the roots where every unknown is 0.
func (m *Derived) atZero(roots ...*expr.Node) []*expr.Node {
	return m.Graph.Substitute(roots, func(leaf *expr.Node) *expr.Node {
		if leaf.Op == expr.Var {
			return m.Graph.Const(0)
		}
		return leaf
	})
}

// markRidges makes the gradient NaN on a kink of abs that bends the Lagrangian down. The slope 0 that abs has there
// would pass the top of a ridge off as a minimum.
func (m *Derived) markRidges() {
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
