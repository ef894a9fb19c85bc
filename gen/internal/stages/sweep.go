package stages

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// sweep is one of the two routines of a solve, while it is being written.
type sweep struct {
	machine
	routine
	values []*expr.Node // of the cells of the vector, and of the carried ones of the next
}

func (e *elimination) newSweep() *sweep {
	s := &sweep{machine: e.machine}
	for cell := range e.cells() + e.onward {
		s.values = append(s.values, e.vector(cell))
	}
	return s
}

func (s *sweep) value(cell int) *expr.Node { return s.values[cell] }

// spread takes times·v from the values.
func (s *sweep) spread(times *expr.Node, v []element) {
	for _, el := range v {
		s.values[el.cell] = s.Sub(s.values[el.cell], s.Mul(el.value, times))
	}
}

// settle gives a cell its last value.
func (s *sweep) settle(cell int, value *expr.Node, name, remark string) {
	s.values[cell] = s.let(value, "%s%d", name, cell)
	s.set(s.vector(cell), value, remark)
}

// backward takes a right side through the step, and passes the rest on.
func (e *elimination) backward() routine {
	s := e.newSweep()
	for c := range e.passed {
		if next := e.alias(c); next != c {
			s.values[next] = e.Add(s.values[next], s.values[c])
		}
	}
	reduce := func(columns []column) {
		for _, c := range columns {
			s.settle(c.cell, s.values[c.cell], "b", "")
			s.spread(s.values[c.cell], c.below)
		}
	}
	reduce(e.early)
	e.reduceStates(s)
	reduce(e.late)
	for cell := e.cells(); cell < len(s.values); cell++ {
		s.set(e.vector(cell), s.values[cell], "")
	}
	return s.routine
}

// reduceStates finds the states' constant part c = E⁻¹b, and moves what is left of their right side on to z.
func (e *elimination) reduceStates(s *sweep) {
	d, constant := &e.dynamics, map[int]*expr.Node{}
	for _, p := range d.pivots {
		s.settle(p.state, s.values[p.state], "b", "")
		s.spread(s.values[p.row], p.lower)
	}
	for _, p := range slices.Backward(d.pivots) {
		rest := e.Sub(s.values[p.row], e.dot(p.upper, func(x int) *expr.Node { return constant[x] }))
		constant[p.state] = e.Mul(rest, p.inverse)
		s.settle(p.row, constant[p.state], "c", "")
	}
	// The right side of the states comes from the step before, so it is added last, and the rest need not wait for it.
	arriving := slices.Clone(s.values)
	for _, x := range e.states {
		s.values[x] = e.Const(0)
	}
	for _, x := range e.states {
		s.spread(constant[x], d.curvature[x])
	}
	for _, x := range e.states {
		s.spread(e.Neg(s.let(e.Add(s.values[x], arriving[x]), "r%d", x)), d.response[x])
	}
}

// forward finds the unknowns of the step and the multipliers of its dynamics, given the carried unknowns of the next.
func (e *elimination) forward() routine {
	s := e.newSweep()
	restore := func(columns []column) {
		for _, c := range slices.Backward(columns) {
			s.settle(c.cell, e.Sub(e.Mul(c.inverse, s.values[c.cell]), e.dot(lastFirst(c.below), s.value)), "x", e.names[c.cell])
		}
	}
	restore(e.late)
	e.restoreStates(s)
	restore(e.early)
	for c := range e.carried {
		if next := e.alias(c); next != c {
			s.set(e.vector(c), s.values[next], "")
		} else if !slices.Contains(e.states, c) && !slices.Contains(e.inputs, c) {
			s.set(e.vector(c), e.Const(0), "fixed")
		}
	}
	return s.routine
}

// lastFirst turns a vector round, so that a sum over it ends with the inputs, which are found last.
func lastFirst(v []element) []element {
	v = slices.Clone(v)
	slices.Reverse(v)
	return v
}

// restoreStates sets x = c + Z·z, and the multipliers to E'⁻¹ times what the Hessian leaves of the states' right side.
func (e *elimination) restoreStates(s *sweep) {
	d := &e.dynamics
	rest := slices.Clone(s.values)
	for i, x := range e.states {
		s.settle(x, e.Add(s.values[e.unknowns+i], e.dot(lastFirst(d.response[x]), s.value)), "x", e.names[x])
	}
	for _, p := range d.pivots {
		rest[p.row] = s.let(e.Mul(e.Sub(rest[p.state], e.dot(d.curvature[p.state], s.value)), p.inverse), "t%d", p.row)
		for _, u := range p.upper {
			rest[u.cell] = e.Sub(rest[u.cell], e.Mul(u.value, rest[p.row]))
		}
	}
	for _, p := range slices.Backward(d.pivots) {
		s.settle(p.row, e.Sub(rest[p.row], e.dot(p.lower, s.value)), "y", "")
	}
}
