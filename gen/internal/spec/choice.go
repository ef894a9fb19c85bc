package spec

import (
	"cmp"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// ifElse is if(a < b, x, y). Where the condition is constant, the other branch is not even evaluated.
func (c *checker) ifElse(e *call) value {
	condition := c.condition(e.arguments[0])
	switch {
	case condition.IsConst(1):
		return c.evaluate(e.arguments[1])
	case condition.IsConst(0):
		return c.evaluate(e.arguments[2])
	}
	yes, no := c.evaluateWhere(condition, e.arguments[1]), c.evaluateWhere(c.graph.Not(condition), e.arguments[2])
	return c.build(e.Pos, c.common(e.Pos, "if", yes.shape, no.shape), func(i int) *expr.Node {
		return c.graph.Select(condition, yes.spread(i), no.spread(i))
	})
}

func (c *checker) condition(e syntax) *expr.Node {
	g := c.graph
	test, ok := e.(*comparison)
	if !ok {
		c.fail(e.position(), "the first argument of if is a comparison, as in if(a < b, x, y) or if(on != 0, x, y)")
		return g.Bool(false)
	}
	a, b := c.scalar(test.left, "each side of a condition"), c.scalar(test.right, "each side of a condition")
	switch test.operator {
	case "<":
		return g.Less(a, b)
	case "<=":
		return g.AtMost(a, b)
	case ">":
		return g.Less(b, a)
	case ">=":
		return g.AtMost(b, a)
	case "=":
		return g.Equal(a, b)
	}
	return g.Not(g.Equal(a, b))
}

// evaluateWhere evaluates a branch that counts only where the condition holds.
func (c *checker) evaluateWhere(condition *expr.Node, e syntax) value {
	outer := c.branch
	c.branch = c.graph.All(cmp.Or(outer, condition), condition)
	defer func() { c.branch = outer }()
	return c.evaluate(e)
}

func (c *checker) clamp(e *call, v []value) value {
	limits := c.common(e.Pos, e.function, v[1].shape, v[2].shape)
	for i := range limits.size() {
		if low, high := v[1].spread(i), v[2].spread(i); low.Op == expr.Const && high.Op == expr.Const && low.Value > high.Value {
			return c.fail(e.Pos, "the limits of clamp(x, lo, hi) cross: %v is above %v", low.Value, high.Value)
		}
	}
	return c.pairwise(e.Pos, e.function, expr.Min, c.pairwise(e.Pos, e.function, expr.Max, v[0], v[1]), v[2])
}

func (c *checker) huber(e *call, v []value) value {
	return c.build(e.Pos, c.common(e.Pos, e.function, v[0].shape, v[1].shape), func(i int) *expr.Node {
		if d := v[1].spread(i); d.Op == expr.Const && d.Value < 0 {
			c.fail(e.arguments[1].position(), "the d of huber(x, d) is a width, and cannot be %v", d.Value)
		}
		return c.checked(e.Pos, c.graph.Huber(v[0].spread(i), v[1].spread(i)))
	})
}
