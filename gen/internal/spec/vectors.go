package spec

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// sum is of all entries, or over a for, where it adds vectors and matrices entry by entry.
func (c *checker) sum(e *call) value {
	if e.loops == nil {
		return c.total(e.Pos, c.evaluate(e.arguments[0]))
	}
	return c.sumOverLoops(e, func(term value) value { return term })
}

func (c *checker) sumsq(e *call) value {
	return c.sumOverLoops(e, func(term value) value { return c.dot(e.Pos, term, term) })
}

func (c *checker) sumOverLoops(e *call, of func(term value) value) value {
	total := scalarValue(c.graph.Const(0))
	c.repeat(e.loops, func() {
		if term := of(c.evaluate(e.arguments[0])); !c.failed {
			total = c.pairwise(e.Pos, "+", expr.Add, total, term)
		}
	})
	return total
}

func (c *checker) total(pos Pos, v value) value {
	one := c.graph.Const(1)
	return scalarValue(c.sumOfProducts(pos, v.size(), func(k int) (x, y *expr.Node) { return one, v.entries[k] }))
}

// reduce joins all entries of the values by op, from left to right.
func (c *checker) reduce(pos Pos, op expr.Op, values ...value) value {
	var result *expr.Node
	for _, v := range values {
		for _, n := range v.entries {
			switch {
			case !c.spend(pos, 1):
				return value{}
			case result == nil:
				result = n
			default:
				result = c.apply(pos, op, result, n)
			}
		}
	}
	if result == nil {
		return c.fail(pos, "the range is empty, so there is nothing to take the least or greatest of")
	}
	return scalarValue(result)
}

func (c *checker) prod(e *call, factors []value) value {
	return c.reduce(e.Pos, expr.Mul, slices.Insert(factors, 0, scalarValue(c.graph.Const(1)))...)
}

// extreme is min or max: of several arguments entry by entry, and else over all entries.
func (c *checker) extreme(e *call, values []value) value {
	op := expr.Min
	if e.function == "max" {
		op = expr.Max
	}
	if len(e.arguments) == 1 {
		return c.reduce(e.Pos, op, values...)
	}
	result := values[0]
	for _, v := range values[1:] {
		result = c.pairwise(e.Pos, e.function, op, result, v)
	}
	return result
}

func (c *checker) dot(pos Pos, a, b value) value {
	return scalarValue(c.sumOfProducts(pos, a.size(), func(k int) (x, y *expr.Node) {
		return a.entries[k], b.entries[k]
	}))
}

func (c *checker) innerProduct(e *call, v []value) value {
	switch a, b := v[0], v[1]; {
	case !a.flat() || !b.flat():
		return c.fail(e.Pos, "dot of a matrix is ambiguous; write A*B for the matrix product, or sum(A.*B)")
	case a.size() != b.size():
		return c.fail(e.Pos, "dot takes two vectors of one length, but has %s and %s", a.shape, b.shape)
	}
	return c.dot(e.Pos, v[0], v[1])
}

func (c *checker) cross(e *call, v []value) value {
	a, b := v[0], v[1]
	if a.size() != 3 || b.size() != 3 {
		return c.fail(e.Pos, "cross takes two vectors of 3, but has %s and %s", a.shape, b.shape)
	}
	return c.build(e.Pos, vectorShape(3), func(i int) *expr.Node {
		j, k := (i+1)%3, (i+2)%3
		plus, minus := c.graph.Mul(a.entries[j], b.entries[k]), c.graph.Mul(a.entries[k], b.entries[j])
		return c.apply(e.Pos, expr.Sub, plus, minus)
	})
}

func (c *checker) norm(e *call) value {
	v, order := c.evaluate(e.arguments[0]), 2.0
	if len(e.arguments) == 2 {
		order = c.constant(e.arguments[1], "the order of a norm")
	}
	switch {
	case c.failed:
		return value{}
	case !v.flat():
		return c.fail(e.Pos, "norm of a matrix is ambiguous; write sqrt(sumsq(A)) for the Frobenius norm")
	case order == 1:
		return c.total(e.Pos, c.each(e.Pos, expr.Abs, v))
	case math.IsInf(order, 1), order == 2 && v.single():
		return c.reduce(e.Pos, expr.Max, c.each(e.Pos, expr.Abs, v))
	case order != 2:
		return c.fail(e.arguments[1].position(), "the order of a norm is 1, 2 or inf; for another, write sum(abs(x).^p)^(1/p)")
	}
	norm := c.each(e.Pos, expr.Sqrt, c.dot(e.Pos, v, v))
	if !c.failed && norm.entries[0].Op == expr.Sqrt {
		c.norms[norm.entries[0]] = true
	}
	return norm
}

func (c *checker) linspace(e *call) value {
	from, to := c.scalar(e.arguments[0], "an end of linspace"), c.scalar(e.arguments[1], "an end of linspace")
	s := c.dimensions(e.arguments[2:])
	if s.rows < 2 {
		return c.fail(e.arguments[2].position(), "linspace needs at least 2 points, since it has both ends")
	}
	return c.build(e.Pos, s, func(i int) *expr.Node {
		if i == s.rows-1 {
			return to
		}
		stretch := c.apply(e.Pos, expr.Mul, c.apply(e.Pos, expr.Sub, to, from), c.graph.Const(float64(i)))
		return c.apply(e.Pos, expr.Add, from, c.apply(e.Pos, expr.Div, stretch, c.graph.Const(float64(s.rows-1))))
	})
}

// diag turns a vector into a diagonal matrix, and a matrix into its diagonal.
func (c *checker) diag(pos Pos, v value) value {
	if !v.flat() || v.kind == matrix && v.single() {
		return c.build(pos, vectorShape(min(v.rows, v.columns)), func(i int) *expr.Node { return v.at(i, i) })
	}
	return c.diagonal(pos, shape{matrix, v.size(), v.size()}, v)
}

func (c *checker) diagonal(pos Pos, s shape, v value) value {
	zero := c.graph.Const(0)
	return c.build(pos, s, func(i int) *expr.Node {
		if row := i / s.columns; row == i%s.columns {
			return v.spread(row)
		}
		return zero
	})
}

// filled is eye, zeros or ones.
func (c *checker) filled(e *call) value {
	s, fill := c.dimensions(e.arguments), scalarValue(c.graph.Const(1))
	switch e.function {
	case "eye":
		if s.kind == vector {
			s = shape{matrix, s.rows, s.rows}
		}
		return c.diagonal(e.Pos, s, fill)
	case "zeros":
		fill = scalarValue(c.graph.Const(0))
	}
	return c.build(e.Pos, s, fill.spread)
}
