package kinks

import "github.com/quadgen/quadgen/gen/internal/expr"

// position says how a node bears on the problem, over all of its uses.
type position struct {
	up, down bool       // in some use the problem gains if the node is smaller; if it is larger
	assumed  *expr.Node // the condition on the params under which that is so
	live     *expr.Node // the condition under which it is used at all

	loose   bool // in some use it is more than a weighted term of the cost
	squared bool // every use squares it
	nonzero bool // every use keeps it away from zero, or has a ridge there
}

func (p position) joined(g *expr.Graph, q position) position {
	return position{
		up: p.up || q.up, down: p.down || q.down, assumed: g.All(p.assumed, q.assumed), live: g.Any(p.live, q.live),
		loose: p.loose || q.loose, squared: p.squared && q.squared, nonzero: p.nonzero && q.nonzero,
	}
}

// term is the position of a term of a sum in position p.
func (p position) term() position {
	p.squared, p.nonzero = false, false
	return p
}

func (p position) reversed() position {
	p.up, p.down = p.down, p.up
	return p
}

// bent is the position of the argument of a function whose slope has the given signs. A slope that can be zero counts as
// either: a hidden unknown would be free to stray there.
func (p position) bent(slope signs) position {
	p = p.term()
	p.loose = true
	switch slope {
	case positive:
		return p
	case negative:
		return p.reversed()
	}
	p.up, p.down = true, true
	return p
}

// mixed is the position of the argument of any function.
func (p position) mixed() position { return p.bent(anySign) }

func (p position) keptFromZero(kept bool) position {
	p.nonzero = kept
	return p
}

// passDown gives the operands of a smooth node their positions.
func (s *survey) passDown(n *expr.Node, p position) {
	switch a := s.of[n.A].signs; n.Op {
	case expr.Neg:
		s.reach(n.A, p.reversed())
	case expr.Add:
		s.reach(n.A, p.term())
		s.reach(n.B, p.term())
	case expr.Sub: // the square of a length less a radius has a ridge where the length is zero
		s.reach(n.A, p.term().keptFromZero(p.squared && !varies(n.B)))
		s.reach(n.B, p.term().reversed().keptFromZero(p.squared && !varies(n.A)))
	case expr.Mul:
		s.passProduct(n, p)
	case expr.Div:
		b := s.of[n.B].signs
		s.reach(n.A, p.bent(b))
		s.reach(n.B, p.bent(a.negated()|b&zero).keptFromZero(true))
	case expr.Pow:
		s.passPower(n, p)
	case expr.Exp, expr.Atan, expr.Sinh, expr.Tanh, expr.Log1p:
		s.reach(n.A, p.bent(positive))
	case expr.Sqrt, expr.Log:
		s.reach(n.A, p.bent(a).keptFromZero(n.Op == expr.Log))
	case expr.Select:
		s.passBranches(n, p)
	default:
		for _, operand := range n.Operands() {
			s.reach(operand, p.mixed())
		}
	}
}

func (s *survey) passProduct(n *expr.Node, p position) {
	a, b := s.of[n.A].signs, s.of[n.B].signs
	switch {
	case n.A == n.B:
		s.passSquare(n.A, p)
	case !varies(n.A):
		s.reach(n.B, s.weighted(p, n.A))
	default:
		s.reach(n.A, p.bent(b).keptFromZero(p.nonzero))
		s.reach(n.B, p.bent(a).keptFromZero(p.nonzero))
	}
}

// passSquare relies on a square being flat only where it is least. A known factor inside it may have any sign.
func (s *survey) passSquare(base *expr.Node, p position) {
	if base.Op == expr.Mul && !varies(base.A) {
		s.reach(base, position{assumed: p.assumed, live: p.live, squared: true, nonzero: true}) // which adds nothing
		base = base.B
	}
	below := p.bent(s.of[base].signs &^ zero).keptFromZero(p.nonzero)
	below.squared = true
	s.reach(base, below)
}

// weighted is the position under a known factor. One whose sign is not certain is taken to keep that of its default.
func (s *survey) weighted(p position, weight *expr.Node) position {
	g, sign := s.g, s.of[weight].signs&^zero
	if sign == negative|positive && p.up != p.down {
		sign = positive
		holds := g.AtMost(g.Const(0), weight)
		if s.defaults[weight] < 0 {
			sign, holds = negative, g.AtMost(weight, g.Const(0))
		}
		p.assumed = g.All(p.assumed, holds)
	}
	if sign == negative {
		return p.reversed()
	}
	return p
}

// passPower takes a power for monotone only where its curvature is finite.
func (s *survey) passPower(n *expr.Node, p position) {
	base, slope := s.of[n.A].signs, anySign
	switch power := n.B.Value; {
	case n.B.Op != expr.Const:
	case base == positive:
		slope = signOf(power)
	case base&negative == 0 && power > 2:
		slope = positive
	}
	s.reach(n.A, p.bent(slope).keptFromZero(n.B.Op == expr.Const && (n.B.Value < 0 || p.nonzero)))
	s.reach(n.B, p.mixed())
}

func (s *survey) passBranches(n *expr.Node, p position) {
	s.reach(n.A, p.mixed())
	yes := p.term()
	if yes.loose = true; varies(n.A) {
		yes = p.mixed()
	}
	no := yes
	yes.live, no.live = s.g.All(p.live, n.A), s.g.All(p.live, s.g.Not(n.A))
	s.reach(n.B, yes)
	s.reach(n.C, no)
}
