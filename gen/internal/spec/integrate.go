package spec

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// step is one step of length h of x' = f(x, held...).
type step struct {
	Pos
	f    *function
	x    value
	held []value
	h    *expr.Node
}

// integrator is a function of (f, x, …, h).
func integrator(method func(c *checker, s step) value) *builtin {
	return &builtin{least: 1, most: many, steps: true, expand: func(c *checker, e *call) value {
		f, last := e.defined, len(e.arguments)-1
		if len(f.arguments) == 0 || last != len(f.arguments)+1 {
			return c.fail(e.Pos, "%s takes a function of the state, its arguments and then the step h: "+
				"for %s that makes %d arguments, but it has %d", e.function, f, len(f.arguments)+2, last+1)
		}
		arguments := c.values(nil, e.arguments[1:last])
		if h := c.scalar(e.arguments[last], "the length of a step"); !c.failed {
			return method(c, step{e.Pos, f, arguments[0], arguments[1:], h})
		}
		return value{}
	}}
}

// rate is f at the state x.
func (c *checker) rate(s step, x value) value {
	rate := c.invoke(s.Pos, s.f, slices.Concat([]value{x}, s.held))
	if !rate.matches(x.shape) {
		return c.fail(s.Pos, "%s must give a rate for each entry of the state, which is %s, but it gives %s",
			s.f, x.shape, rate.shape)
	}
	return rate
}

// advance is x + share·h·rate.
func (c *checker) advance(s step, share float64, rate value) value {
	length := c.apply(s.Pos, expr.Mul, c.graph.Const(share), s.h)
	return c.build(s.Pos, s.x.shape, func(i int) *expr.Node {
		return c.apply(s.Pos, expr.Add, s.x.entries[i], c.apply(s.Pos, expr.Mul, length, rate.entries[i]))
	})
}

// blend is a + weight·b.
func (c *checker) blend(pos Pos, a value, weight float64, b value) value {
	return c.build(pos, a.shape, func(i int) *expr.Node {
		return c.apply(pos, expr.Add, a.entries[i], c.apply(pos, expr.Mul, c.graph.Const(weight), b.entries[i]))
	})
}

func (c *checker) euler(s step) value { return c.advance(s, 1, c.rate(s, s.x)) }

// rk4 is the classical Runge-Kutta method.
func (c *checker) rk4(s step) value {
	k1 := c.rate(s, s.x)
	k2 := c.rate(s, c.advance(s, 0.5, k1))
	k3 := c.rate(s, c.advance(s, 0.5, k2))
	k4 := c.rate(s, c.advance(s, 1, k3))
	return c.advance(s, 1.0/6, c.blend(s.Pos, c.blend(s.Pos, k1, 1, k4), 2, c.blend(s.Pos, k2, 1, k3)))
}

// radauStages gives the right sides of Radau IIA with two stages, at the stages' states z, which stand at h/3 and at h.
// Its coefficients are 5/12, -1/12 and 3/4, 1/4.
func (c *checker) radauStages(s step, z []*expr.Node) []*expr.Node {
	n := s.x.size()
	early, late := c.rate(s, value{s.x.shape, z[:n]}), c.rate(s, value{s.x.shape, z[n:]})
	first, second := c.advance(s, -1.0/12, c.blend(s.Pos, late, -5, early)), c.advance(s, 0.25, c.blend(s.Pos, late, 3, early))
	return slices.Concat(first.entries, second.entries)
}
