// Package lower brings a problem into the runtime's form: a cost and its squares, with limits on the unknowns x and on
// rows g(x). It finds the structure without differentiating, so that its time follows the size of the problem.
package lower

import (
	"math"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// Model is a problem in the runtime's form. Its N unknowns and M rows are numbered together as slots.
type Model struct {
	*spec.Problem
	N, M    int
	Squares int // how many of the rows, the last ones, are terms weight·(g - target)² of the cost
	Slots   []Slot

	Objective *expr.Node   // the whole cost, negated under maximize
	Rest      Sum          // the Objective without the Squares
	Weights   []*expr.Node // one for each square

	Values  []*expr.Node     // one for each row
	Support [][]int          // the unknowns of each row, in order
	Slopes  [][]expr.Partial // a linear row is the sum of these times their unknowns; nil for the others

	CostDegree int  // of the Objective, as a polynomial in the unknowns
	RowDegree  int  // the highest among the rows that are not squares
	Convex     bool // those rows are linear and the Objective is a convex quadratic, whatever the parameters

	*analysis
	homes []home // for each row of the spec
}

// Entry is a structural nonzero of a matrix.
type Entry struct {
	Row, Column int
	Value       *expr.Node
}

// Slot is an unknown or a row, with its limits. Both limits of a square are its target.
type Slot struct {
	Name         string     // in the spec's words
	Lower, Upper *expr.Node // infinite constants where absent; they depend on no unknown
	claims       []claim
}

// Fixed reports whether the slot's limits are equal whatever the parameters.
func (s Slot) Fixed() bool { return s.Lower == s.Upper }

// HasLower reports whether the slot has a lower limit.
func (s Slot) HasLower() bool { return !s.Lower.IsConst(math.Inf(-1)) }

// HasUpper reports whether the slot has an upper limit.
func (s Slot) HasUpper() bool { return !s.Upper.IsConst(math.Inf(1)) }

// Switches reports whether the slot can be active or inactive.
func (s Slot) Switches() bool { return !s.Fixed() && (s.HasLower() || s.HasUpper()) }

// New lowers a problem, whose graph it extends. It fails if that takes more than the budget.
func New(p *spec.Problem) (*Model, error) {
	m := &Model{Problem: p, N: len(p.Start), Objective: p.Cost, analysis: newAnalysis(p.Graph)}
	if p.Maximize {
		m.Objective = p.Graph.Neg(p.Cost)
	}
	m.CostDegree = m.Degree(m.Objective)
	for _, stage := range []func(){m.gatherSlots, m.gatherSquares, m.findConvexity} {
		if stage(); m.Spent() {
			return nil, TooLarge(p)
		}
	}
	return m, nil
}

// Linear reports whether row i is linear in the unknowns.
func (m *Model) Linear(i int) bool { return m.Degree(m.Values[i]) <= 1 }

// LinearRows reports whether the rows that are not squares are all linear.
func (m *Model) LinearRows() bool { return m.RowDegree <= 1 }

// Quadratic reports whether the cost and all other rows are polynomials of degree 2 at most.
func (m *Model) Quadratic() bool { return max(m.CostDegree, m.RowDegree) <= 2 }

// OneQuadric reports whether the only limit is one quadratic equality, under a quadratic cost.
func (m *Model) OneQuadric() bool {
	for _, s := range m.Slots[:m.N] {
		if s.HasLower() || s.HasUpper() {
			return false
		}
	}
	return m.Quadratic() && m.M == 1 && m.RowDegree == 2 && m.Slots[m.N].Fixed()
}

// Floor is the least size of unknown j: min(|start|, 1), or 1 for a start of 0.
func (m *Model) Floor(j int) *expr.Node {
	g, one := m.Graph, m.Graph.Const(1)
	return g.Select(g.Equal(m.Start[j], g.Const(0)), one, g.Min(g.Abs(m.Start[j]), one))
}

// Dual stands for the multiplier of row i.
func (m *Model) Dual(i int) *expr.Node { return m.Graph.Input("multiplier", i) }

// Place gives the roots at the unknowns x and the rows' multipliers y, ready to be written out: small powers are
// products, and a sign is a choice. With a nil x, the unknowns stay.
func (m *Model) Place(roots, x, y []*expr.Node) []*expr.Node {
	g, dual := m.Graph, m.Dual(0).Name
	return g.Rewrite(roots, func(n, a, b, c *expr.Node) *expr.Node {
		switch {
		case n.Op == expr.Var && x != nil:
			return x[n.Index]
		case n.Op == expr.Input && n.Name == dual:
			return y[n.Index]
		case a == nil:
			return n
		case n.Op == expr.Sign:
			zero := g.Const(0)
			return g.Select(g.Less(zero, a), g.Const(1), g.Select(g.Less(a, zero), g.Const(-1), zero))
		case n.Op == expr.Pow:
			return g.PowByProducts(a, b)
		}
		return g.Apply(n.Op, a, b, c)
	})
}
