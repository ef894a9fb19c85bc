package spec

import (
	"fmt"
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// evaluate expands a resolved expression into scalars. After a fault it gives the zero value.
func (c *checker) evaluate(e syntax) value {
	if !c.spend(e.position(), 1) {
		return value{}
	}
	switch e := e.(type) {
	case *number:
		return scalarValue(c.checked(e.Pos, c.graph.Const(e.value)))
	case *name:
		return c.valueOf(e)
	case *negation:
		return c.each(e.Pos, expr.Neg, c.evaluate(e.operand))
	case *chain:
		return c.chain(e)
	case *suffixed:
		return c.suffixed(e)
	case *literal:
		return c.literal(e)
	case *call:
		return c.call(e)
	}
	return c.fail(e.position(), "a comparison can only be the first argument of if(a < b, x, y)")
}

func (c *checker) valueOf(n *name) value {
	switch {
	case n.symbol.local:
		return c.bound[n.symbol]
	case c.outside != nil:
		return c.outside(n)
	}
	return n.symbol.value
}

func (c *checker) chain(e *chain) value {
	v := c.evaluate(e.first)
	if operator := e.links[0].operator; operator == "^" || operator == ".^" {
		return c.binary(e.links[0], v, c.exponent(e.links))
	}
	for _, l := range e.links {
		v = c.binary(l, v, c.evaluate(l.operand))
	}
	return v
}

// exponent works out, from the right, all that follows the base in a chain of powers.
func (c *checker) exponent(links []link) (v value) {
	for i, l := range slices.Backward(links) {
		if operand := c.evaluate(l.operand); i == len(links)-1 {
			v = operand
		} else {
			v = c.binary(links[i+1], operand, v)
		}
		if l.negated {
			v = c.each(l.Pos, expr.Neg, v)
		}
	}
	return v
}

// scalar is the value of an expression that must have one entry, or 0 after a fault.
func (c *checker) scalar(e syntax, what string) *expr.Node {
	v := c.evaluate(e)
	if !v.single() {
		c.fail(e.position(), "%s must be a scalar, but this is %s", what, v.shape)
		return c.graph.Const(0)
	}
	return v.entries[0]
}

// constant is the value of a constant scalar, or 0 after a fault.
func (c *checker) constant(e syntax, what string) float64 {
	n := c.scalar(e, what)
	if n.Op != expr.Const {
		c.requireStage(e, scalarValue(n), expr.Constant, what+" must be a constant")
	}
	if c.failed {
		return 0
	}
	return n.Value
}

// wholeSlack is the rounding that a whole number may carry, relative to its size, so that 0.3/0.1 counts as 3.
const wholeSlack = 1e-14

// whole is the value of a constant whole number, or 0 after a fault.
func (c *checker) whole(e syntax, what string) int64 {
	x := c.constant(e, what)
	switch rounded := math.Round(x); {
	case math.Abs(x) > maxWhole:
		c.fail(e.position(), "%g is too large for %s: the limit is 2^53", x, what)
	case !(math.Abs(x-rounded) <= wholeSlack*math.Abs(x)):
		c.fail(e.position(), "%s must be a whole number, but this is %v", what, x)
	default:
		return int64(rounded)
	}
	return 0
}

// dimensions is the shape that the sizes give.
func (c *checker) dimensions(sizes []syntax) shape {
	var dims []int
	for i, e := range sizes {
		switch n := c.whole(e, "a dimension"); {
		case i == 2:
			c.fail(e.position(), "a value has at most two dimensions")
		case n < 1:
			c.fail(e.position(), "a dimension must be at least 1, but this is %d", n)
		case n > maxEntries || i == 1 && n*int64(shapeOf(dims).size()) > maxEntries:
			c.fail(e.position(), "this is too large: the limit is %d entries, and %d for unknowns",
				maxEntries, maxUnknowns)
		default:
			dims = append(dims, int(n))
		}
	}
	return shapeOf(dims)
}

// repeat calls body for every value of the loops' indexes, the last running fastest.
func (c *checker) repeat(loops []loop, body func()) {
	if len(loops) == 0 {
		body()
		return
	}
	l := loops[0]
	from, to := c.whole(l.from, "the start of a range"), c.whole(l.to, "the end of a range")
	if !c.spend(l.index.Pos, max(0, float64(to-from+1))) {
		return
	}
	for k := from; k <= to; k++ {
		c.bound[l.index.symbol] = scalarValue(c.graph.Const(float64(k)))
		if c.repeat(loops[1:], body); c.failed {
			if !c.stopped {
				c.faults[len(c.faults)-1].message += fmt.Sprintf(" (at %s = %d)", l.index.text, k)
			}
			return
		}
	}
}
