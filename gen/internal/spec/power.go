package spec

import (
	"math"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// power is base^exponent. Where a param makes the base 0 whatever the unknowns are, as a blank sample does in
// (dose/half)^slope, the chain rule would multiply an infinite slope by 0. So that case is a branch of its own.
func (c *checker) power(base, exponent *expr.Node) *expr.Node {
	g := c.graph
	base, exponent = c.smoothPower(base, exponent)
	power := g.Pow(base, exponent)
	if p := exponent.Value; base.Stage < expr.PerUpdate || exponent.Op == expr.Const && (p <= 0 || p == 1 || p >= 2) {
		return power
	}
	when, fixed := c.fixedByParams(base, baseDepth)
	return g.Select(g.All(when, g.Equal(fixed, g.Const(0))), g.Pow(g.Const(0), exponent), power)
}

// baseDepth is how many operations deep a zero factor is looked for: twice that of t in (1 - exp(-k*t))^p.
const baseDepth = 8

// fixedByParams gives a condition on the params under which no unknown moves n, and the value that n then has.
func (c *checker) fixedByParams(n *expr.Node, depth int) (when, fixed *expr.Node) {
	g, zero := c.graph, c.graph.Const(0)
	c.steps++
	switch {
	case n == nil || n.Stage < expr.PerUpdate:
		return g.Bool(true), n
	case n.A == nil || n.Op >= expr.Less || depth == 0:
		return g.Bool(false), zero
	}
	whenA, a := c.fixedByParams(n.A, depth-1)
	whenB, b := c.fixedByParams(n.B, depth-1)
	both, vanishes := g.All(whenA, whenB), g.Bool(false)
	if n.Op == expr.Mul || n.Op == expr.Div {
		vanishes = g.All(whenA, g.Equal(a, zero))
	}
	if n.Op == expr.Mul {
		vanishes = g.Any(vanishes, g.All(whenB, g.Equal(b, zero)))
	}
	if both.IsConst(0) {
		return vanishes, zero
	}
	if fixed = g.Apply(n.Op, a, b, nil); !isFinite(fixed.Value) {
		return g.Bool(false), zero
	}
	return g.Any(both, vanishes), g.Select(vanishes, zero, fixed)
}

// smoothPower takes the kink out of an even power of abs or norm: as written, its derivatives would fail at zero.
func (c *checker) smoothPower(base, exponent *expr.Node) (_, _ *expr.Node) {
	switch {
	case base.Op != expr.Abs && !c.norms[base], exponent.Op != expr.Const, math.Mod(exponent.Value, 2) != 0:
		return base, exponent
	case base.Op == expr.Abs:
		return base.A, exponent
	}
	return base.A, c.graph.Const(exponent.Value / 2)
}
