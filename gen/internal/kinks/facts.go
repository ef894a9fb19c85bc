package kinks

import (
	"math"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// signs is the set of signs that a value can have.
type signs uint8

const (
	negative signs = 1 << iota
	zero
	positive
	anySign = negative | zero | positive
)

func signOf(v float64) signs {
	switch {
	case v < 0:
		return negative
	case v == 0:
		return zero
	case v > 0:
		return positive
	}
	return anySign
}

func (s signs) negated() signs { return s&zero | s&negative<<2 | s&positive>>2 }

func (s signs) magnitude() signs { return (s | s.negated()) &^ negative }

func (s signs) times(t signs) signs {
	product := (s | t) & zero
	if s&t&^zero != 0 {
		product |= positive
	}
	if s&t.negated()&^zero != 0 {
		product |= negative
	}
	return product
}

func (s signs) plus(t signs) signs {
	if (s|t)&^zero == negative|positive {
		return anySign
	}
	return (s|t)&^zero | s&t&zero
}

// larger gives the signs of the larger of two values: those of either that the other need not exceed.
func (s signs) larger(t signs) signs {
	least := max(s&-s, t&-t)
	return (s | t) &^ (least - 1)
}

// fact is what the form of a node shows.
type fact struct {
	signs   signs
	affine  bool  // in the unknowns
	kinked  bool  // it holds a kink
	partial bool  // it may be undefined
	size    uint8 // of its operations on unknowns, counted up to few
	users   int
}

// few is the size up to which an expression may be repeated in any number of rows.
const few = 16

// facts holds them for all nodes of a problem's cost and rows.
type facts struct {
	g     *expr.Graph
	order []*expr.Node
	of    map[*expr.Node]*fact
}

func gatherFacts(p *spec.Problem) facts {
	roots, bounded := functions(p), boundedSigns(p)
	f := facts{g: p.Graph, order: expr.Order(roots...)}
	all := make([]fact, len(f.order))
	f.of = make(map[*expr.Node]*fact, len(all))
	for i, n := range f.order {
		own := &all[i]
		*own = fact{signs: f.signs(n), affine: f.affine(n), kinked: isKink(n), partial: mayBeUndefined(n)}
		if n.Op == expr.Var {
			own.signs = bounded[n.Index]
		}
		for _, operand := range n.Operands() {
			below := f.of[operand]
			below.users++
			own.kinked, own.partial = own.kinked || below.kinked, own.partial || below.partial
			own.size += below.size
		}
		if varies(n) {
			own.size = min(own.size+1, few)
		}
		f.of[n] = own
	}
	for _, root := range roots {
		if root != nil {
			f.of[root].users++
		}
	}
	return f
}

// boundedSigns gives the signs that constant bounds leave to each unknown.
func boundedSigns(p *spec.Problem) []signs {
	bounded := make([]signs, len(p.Start))
	for j := range bounded {
		bounded[j] = anySign
	}
	note := func(small, large *expr.Node) {
		switch {
		case small == nil || large == nil:
		case small.Op == expr.Const && large.Op == expr.Var:
			bounded[large.Index] &= anySign.larger(signOf(small.Value))
		case small.Op == expr.Var && large.Op == expr.Const:
			bounded[small.Index] &= anySign.larger(signOf(-large.Value)).negated()
		}
	}
	for _, r := range p.Rows {
		note(r.Lower, r.Body)
		note(r.Body, r.Upper)
	}
	return bounded
}

func (f facts) signs(n *expr.Node) signs {
	if n.Op == expr.Const {
		return signOf(n.Value)
	} else if n.A == nil {
		return anySign
	}
	a, b := f.of[n.A].signs, anySign
	if n.B != nil {
		b = f.of[n.B].signs
	}
	switch n.Op {
	case expr.Neg:
		return a.negated()
	case expr.Add:
		return a.plus(b)
	case expr.Sub:
		return a.plus(b.negated())
	case expr.Mul, expr.Div:
		if n.A == n.B {
			return a.magnitude()
		}
		return a.times(b)
	case expr.Abs, expr.Sqrt:
		return a.magnitude()
	case expr.Max:
		return a.larger(b)
	case expr.Min:
		return a.negated().larger(b.negated()).negated()
	case expr.Exp, expr.Cosh:
		return positive
	case expr.Atan, expr.Sinh, expr.Tanh, expr.Log1p, expr.Sign:
		return a
	case expr.Select:
		return b | f.of[n.C].signs
	case expr.Pow:
		if a&negative == 0 {
			return a | positive
		}
	}
	return anySign
}

func (f facts) affine(n *expr.Node) bool {
	switch {
	case !varies(n), n.Op == expr.Var:
		return true
	case n.Op == expr.Neg:
		return f.of[n.A].affine
	case n.Op == expr.Add, n.Op == expr.Sub, n.Op == expr.Mul && !varies(n.A):
		return f.of[n.A].affine && f.of[n.B].affine
	}
	return false
}

func mayBeUndefined(n *expr.Node) bool {
	switch n.Op {
	case expr.Const:
		return !(math.Abs(n.Value) <= math.MaxFloat64)
	case expr.Div, expr.Pow, expr.Log, expr.Log1p, expr.Sqrt, expr.Asin, expr.Acos, expr.Atan2, expr.Exp:
		return true
	}
	return false
}
