package reference

import (
	"math"

	"github.com/quadgen/quadgen/runtime"
)

// model is a Problem in the runtime's form: a cost to minimise, and slots between constant limits.
type model struct {
	sweeper
	solved       *Problem  // in the form that the method gets
	start        []float64 // with the hidden unknowns
	shape        runtime.Pattern
	cost         int // its node
	sense        float64
	constraints  int    // how many the Problem has
	rows         []side // one for each slot after the unknowns
	slotOf       []int  // for each constraint, one that it limits
	lower, upper []float64
	lowerOwners  []owner // for each unknown
	upperOwners  []owner
	hessian      triangle
	squares      []square // the last rows

	sides  []side
	roots  []int
	shares []float64 // for each node, its factor as a term of the cost
	sole   []int
}

// side is a constraint, or one half of it, as limits on the varying part of a node.
type side struct {
	node, constraint int
	lower, upper     float64
}

// owner is the constraint k·x + const from which an unknown has a limit. Where there is none, k is 0.
type owner struct {
	constraint int
	k          float64
}

// build records the problem and finds its structure. Under auto, a constraint that is linear in one unknown becomes
// limits of that unknown, and the squares in the cost become rows. It reports whether the problem is valid input.
func (m *model) build(p *Problem, auto bool) bool {
	p, cost, constraints := m.recordSmooth(p, auto)
	m.solved, m.start = p, p.whole(p.Start)
	m.sense, m.constraints = p.sense(), len(constraints)
	m.cost = m.place(cost.Scale(m.sense))
	m.sides, m.roots, m.squares, m.shares = m.sides[:0], m.roots[:0], m.squares[:0], m.shares[:0]
	for i, c := range constraints {
		m.addConstraint(i, c)
	}
	n := len(m.start)
	if m.invalid || !allFinite(m.start) || len(p.Start) == 0 || n > math.MaxUint16 {
		return false
	}
	if auto && !m.isOneQuadric() {
		m.splitSquares(math.MaxUint16 - len(m.sides))
	}
	m.roots = append(m.roots, m.cost)
	for _, s := range m.squares {
		m.roots = append(m.roots, s.node)
	}
	m.plan(m.roots)
	if m.assignSlots(auto); len(m.rows) > math.MaxUint16 {
		return false
	}
	m.findShape(auto)
	return true
}

// addConstraint moves constant terms into the limits, and limits that are not constant into the body.
func (m *model) addConstraint(i int, c Constraint) {
	inf := math.Inf(1)
	switch {
	case c.lower.isConstant() && c.upper.isConstant():
		lower, upper := -inf, inf
		if c.hasLower {
			lower = m.limit(c.lower)
		}
		if c.hasUpper {
			upper = m.limit(c.upper)
		}
		m.addSide(i, c.body, lower, upper)
	case c.lower == c.upper:
		m.addSide(i, c.body.Sub(c.upper), 0, 0)
	default:
		if c.hasLower {
			m.addSide(i, c.body.Sub(c.lower), 0, inf)
		}
		if c.hasUpper {
			m.addSide(i, c.body.Sub(c.upper), -inf, 0)
		}
	}
}

// limit is the value of a constant limit.
func (m *model) limit(a Number) float64 {
	m.invalid = m.invalid || !isFinite(a.value)
	return a.value
}

func (m *model) addSide(constraint int, body Number, lower, upper float64) {
	node := m.place(body)
	offset := m.limit(Const(m.nodes[node].offset))
	m.sides = append(m.sides, side{node, constraint, lower - offset, upper - offset})
	m.roots = append(m.roots, node)
}

func (m *model) assignSlots(bounds bool) {
	n := len(m.x)
	m.rows, m.lower, m.upper = m.rows[:0], m.lower[:0], m.upper[:0]
	m.lowerOwners, m.upperOwners = zeroed(m.lowerOwners, n), zeroed(m.upperOwners, n)
	for range n {
		m.lower, m.upper = append(m.lower, math.Inf(-1)), append(m.upper, math.Inf(1))
	}
	m.slotOf = zeroed(m.slotOf, m.constraints)
	for _, s := range m.sides {
		if !bounds || !m.addBound(s) {
			m.slotOf[s.constraint] = len(m.lower)
			m.rows, m.lower, m.upper = append(m.rows, s), append(m.lower, s.lower), append(m.upper, s.upper)
		}
	}
	for _, s := range m.squares {
		target := -m.nodes[s.node].offset
		m.rows, m.lower, m.upper = append(m.rows, side{node: s.node}), append(m.lower, target), append(m.upper, target)
	}
}

// addBound narrows the limits of an unknown, if the side is k times that unknown.
func (m *model) addBound(s side) bool {
	g := m.gradient(s.node)
	if m.nodes[s.node].degree != 1 || len(g.columns) != 1 {
		return false
	}
	j, k := g.columns[0], g.values[0]
	lower, upper := s.lower/k, s.upper/k
	if k == 0 || isFinite(lower) != isFinite(s.lower) || isFinite(upper) != isFinite(s.upper) {
		return false
	}
	if k < 0 {
		lower, upper = upper, lower
	}
	if m.slotOf[s.constraint] = j; lower > m.lower[j] {
		m.lower[j], m.lowerOwners[j] = lower, owner{s.constraint, k}
	}
	if upper < m.upper[j] {
		m.upper[j], m.upperOwners[j] = upper, owner{s.constraint, k}
	}
	return true
}

func (m *model) findShape(auto bool) {
	shape := &m.shape
	shape.Unknowns, shape.Rows, shape.Squares = len(m.x), len(m.rows), len(m.squares)
	shape.Jacobian, shape.Quadratic, shape.LinearRows = shape.Jacobian[:0], m.nodes[m.cost].degree < beyondQuadratic, true
	for i, row := range m.rows {
		if degree := m.nodes[row.node].degree; i < shape.Rows-shape.Squares {
			shape.Quadratic, shape.LinearRows = shape.Quadratic && degree < beyondQuadratic, shape.LinearRows && degree <= 1
		} else {
			shape.Quadratic = shape.Quadratic && degree == 1
		}
		for _, j := range m.gradient(row.node).columns {
			shape.Jacobian = append(shape.Jacobian, runtime.Entry{Row: uint16(i), Column: uint16(j)})
		}
	}
	shape.OneQuadric = shape.Squares == 0 && m.isOneQuadric()
	shape.Convex = auto && shape.Quadratic && shape.LinearRows && m.restIsConvex()

	m.findPattern(&m.hessian)
	shape.Hessian = shape.Hessian[:0]
	for i := range m.x {
		for _, j := range m.hessian.row(i).columns {
			shape.Hessian = append(shape.Hessian, runtime.Entry{Row: uint16(i), Column: uint16(j)})
		}
	}
}

// isOneQuadric reports whether a quadratic cost has one quadratic equality, and no other limit.
func (m *model) isOneQuadric() bool {
	return m.nodes[m.cost].degree < beyondQuadratic && len(m.sides) == 1 &&
		m.nodes[m.sides[0].node].degree == 2 && m.hasOnlyEqualities()
}

func (m *model) hasOnlyEqualities() bool {
	for _, s := range m.sides {
		if s.lower != s.upper {
			return false
		}
	}
	return true
}

// multipliers turns the multipliers of the slots into those of the constraints, for the cost as written.
func (m *model) multipliers(out, dual []float64) []float64 {
	out = zeroed(out, m.constraints)
	n := len(m.lowerOwners) // the tape may hold the problem as written by now, which has fewer unknowns
	for j, y := range dual[:n] {
		o := m.lowerOwners[j]
		if y > 0 {
			o = m.upperOwners[j]
		}
		if o.k != 0 {
			out[o.constraint] += m.sense * y / o.k
		}
	}
	for i, row := range m.rows[:len(m.rows)-len(m.squares)] {
		out[row.constraint] += m.sense * dual[n+i]
	}
	return out
}
