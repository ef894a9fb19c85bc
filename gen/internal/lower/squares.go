package lower

import (
	"fmt"
	"math"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// gatherSquares makes a row of each term weight·r² of the cost whose r is more than a line in one unknown. The runtime
// then works with r itself, which does not square the condition number.
func (m *Model) gatherSquares() {
	m.Rest = m.Split(m.Objective)
	if m.Options.Method != spec.Auto || m.OneQuadric() {
		return
	}
	var squares, others []Term
	for _, t := range m.Rest.Terms {
		if weight, r := m.square(t); r != nil && (m.Degree(r) > 1 || len(m.Unknowns(r)) > 1) {
			squares = append(squares, Term{weight, r})
		} else {
			others = append(others, t)
		}
	}
	if len(m.Slots)+len(squares) > math.MaxUint16 { // the runtime numbers slots in 16 bits
		return
	}
	g := m.Graph
	m.Rest.Terms, m.Squares = others, len(squares)
	for i, t := range squares {
		varying, known := m.separate(t.Value)
		value, offset, slopes := m.homogeneous(varying)
		slot := &m.Slots[m.addRow(fmt.Sprintf("residual[%d]", i), value, slopes)]
		slot.Lower = g.Neg(g.Add(known, offset))
		slot.Upper = slot.Lower
		m.Weights = append(m.Weights, t.Weight)
	}
}

// square writes t as weight·r², however its factors are grouped. If it is no square, r is nil.
func (a *analysis) square(t Term) (weight, r *expr.Node) {
	g, product := a.g, t.Value
	switch {
	case product.Op != expr.Mul:
		return nil, nil
	case product.A == product.B:
		return t.Weight, product.A
	}
	weight = t.Weight
	factors := [...]*expr.Node{product.A, product.B}
	for i, f := range factors {
		if f.Op == expr.Mul && !Varies(f.A) {
			weight, factors[i] = g.Mul(weight, f.A), f.B
		}
	}
	if factors[0] != factors[1] {
		return nil, nil
	}
	return weight, factors[0]
}
