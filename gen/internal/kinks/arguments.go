package kinks

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// argument is a node that must be an unknown, so that limits can keep it on one side of a kink.
type argument struct {
	knots []float64
	jumps bool
	cusp  bool
}

func (s *survey) argument(n *expr.Node) *argument {
	if s.arguments[n] == nil {
		s.arguments[n] = &argument{}
	}
	return s.arguments[n]
}

// visitSwitch notes the knots of a kink that stays in the problem.
func (s *survey) visitSwitch(n *expr.Node) treatment {
	var a *argument
	switch {
	case n.Op == expr.Piece:
		grid := n.A.Array.Numbers()
		x, sign := n.B, 1.0
		if x.Op == expr.Neg {
			x, sign = x.A, -1
		}
		for _, knot := range grid[1 : len(grid)-1] {
			s.argument(x).knots = append(s.argument(x).knots, sign*knot)
		}
	case n.B == nil:
		a = s.addKnot(n.A, 0)
	case n.B.Op == expr.Const:
		a = s.addKnot(n.A, n.B.Value)
	case n.A.Op == expr.Const:
		a = s.addKnot(n.B, n.A.Value)
	default:
		return compared
	}
	if n.Op == expr.Sign || n.IsCondition() {
		a.jumps = true
	}
	return rebuilt
}

// addKnot notes a kink where n passes a value. It goes on down to what n is made of, as long as no rounding can put the two
// on different sides of their knots.
func (s *survey) addKnot(n *expr.Node, knot float64) *argument {
	for steps := 0; steps < few; steps++ {
		inner, center, isShifted := unshift(n)
		switch clipped := n.Op == expr.Min || n.Op == expr.Max; {
		case n.Op == expr.Neg:
			n, knot = n.A, -knot
		case knot == 0 && isShifted:
			n, knot = inner, center
		case knot == 0 && n.Op == expr.Mul && !varies(n.A):
			n = n.B
		case clipped && n.B.Op == expr.Const:
			n = n.A
		case clipped && n.A.Op == expr.Const:
			n = n.B
		}
	}
	a := s.argument(n)
	a.knots = append(a.knots, knot)
	return a
}

// unshift writes n as ±(inner - center), if it adds or subtracts a constant.
func unshift(n *expr.Node) (inner *expr.Node, center float64, ok bool) {
	switch {
	case n.Op == expr.Add && n.B.Op == expr.Const:
		return n.A, -n.B.Value, true
	case n.Op == expr.Sub && n.B.Op == expr.Const:
		return n.A, n.B.Value, true
	case n.Op == expr.Sub && n.A.Op == expr.Const:
		return n.B, n.A.Value, true
	}
	return n, 0, false
}

// visitNorm leaves a norm alone if its tip cannot be a minimum, and no kink inside it can hold a point there.
func (s *survey) visitNorm(n *expr.Node, at position) treatment {
	if (at.nonzero || !at.up && at.assumed.IsConst(1)) && !s.of[n.A].kinked {
		s.passDown(n, at)
		return rebuilt
	}
	for _, c := range components(n) {
		s.argument(c.node)
	}
	s.reach(n.A, at.bent(positive))
	return tipped
}

// shortenNorms writes a norm of one component, such as sqrt(x^2), as a magnitude, which needs no rounding.
func shortenNorms(p *spec.Problem) {
	g := p.Graph
	isShort := func(n *expr.Node) bool { return n.Op == expr.Sqrt && len(components(n)) == 1 }
	if !slices.ContainsFunc(expr.Varying(functions(p)...), isShort) {
		return
	}
	p.SetRoots(g.Rewrite(p.Roots(), func(n, a, b, c *expr.Node) *expr.Node {
		if a != n.A || b != n.B || c != n.C {
			n = g.Apply(n.Op, a, b, c)
		}
		if !isShort(n) {
			return n
		}
		only := components(n)[0]
		return g.Mul(g.Const(only.scale), g.Call(expr.Abs, g.Sub(only.node, g.Const(only.center))))
	}))
}

// component is scale·(node - center).
type component struct {
	node          *expr.Node
	center, scale float64
}

// maxComponents bounds the walk over a sum of squares, whose terms may be shared. A problem has no more rows.
const maxComponents = 1 << 16

// components lists what a square root is the norm of. It gives nil for any other root, and for a norm that is never zero.
func components(root *expr.Node) (list []component) {
	places := map[*expr.Node]int{}
	pending := []component{{node: root.A, scale: 1}} // the terms of the sum, with their factors
	for steps := 0; len(pending) > 0; steps++ {
		n, factor := pending[len(pending)-1].node, pending[len(pending)-1].scale
		pending = pending[:len(pending)-1]
		switch {
		case !varies(n) || steps > 2*maxComponents:
			return nil
		case n.Op == expr.Add:
			pending = append(pending, component{node: n.B, scale: factor}, component{node: n.A, scale: factor})
		case n.Op == expr.Mul && n.A.Op == expr.Const:
			pending = append(pending, component{node: n.B, scale: float64(factor * n.A.Value)})
		case n.Op == expr.Mul && n.A == n.B:
			c := componentOf(n.A, math.Sqrt(factor))
			if i, found := places[c.node]; !found {
				places[c.node], list = len(list), append(list, c)
			} else if twin := &list[i]; twin.center == c.center {
				twin.scale = math.Sqrt(float64(twin.scale*twin.scale) + float64(c.scale*c.scale))
			} else {
				return nil
			}
		default:
			return nil
		}
	}
	return list
}

func componentOf(n *expr.Node, scale float64) component {
	if n.Op == expr.Mul && n.A.Op == expr.Const {
		n, scale = n.B, float64(scale*n.A.Value)
	}
	inner, center, _ := unshift(n)
	return component{inner, center, scale}
}
