package kinks

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// member is scale·core + rest: one argument of a maximum.
type member struct {
	scale      float64
	core, rest *expr.Node
}

func (m member) value(g *expr.Graph, core *expr.Node) *expr.Node {
	return g.Add(g.Mul(g.Const(m.scale), core), m.rest)
}

// members writes sense·n as the largest of a list, with nested maxima opened: max(0, |x| - 5) has three members. A maximum
// that is used elsewhere too stays closed, unless it is n itself and own is set. Without own, a rest may hold unknowns.
func (f facts) members(n *expr.Node, sense float64, own bool) (members []member) {
	pending := []member{{sense, n, f.g.Const(0)}}
	for len(pending) > 0 {
		m := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		var parts []member
		if own && m.core == n {
			parts = f.open(m)
		} else if inner, ok := f.unwrap(m, !own); ok && (inner.core.Op == expr.Abs || f.of[inner.core].users == 1) {
			parts = f.open(inner)
		}
		if parts == nil {
			members = append(members, m)
		}
		slices.Reverse(parts)
		pending = append(pending, parts...)
	}
	return members
}

// unwrap moves the signs, constant factors and smooth terms around a kink into the scale and the rest.
func (f facts) unwrap(m member, restMayVary bool) (_ member, ok bool) {
	g := f.g
	smooth := func(n *expr.Node) bool { return !varies(n) || restMayVary && !f.of[n].kinked && f.of[n].size < few }
	for n := m.core; f.of[n].kinked; n = m.core {
		isSum, second := n.Op == expr.Add || n.Op == expr.Sub, m.scale
		if n.Op == expr.Sub {
			second = -second
		}
		switch {
		case n.Op == expr.Abs, n.Op == expr.Max, n.Op == expr.Min:
			return m, true
		case f.of[n].users > 2: // a long shared sum would be walked for each user; an equality's limit counts twice
			return m, false
		case n.Op == expr.Neg:
			m = member{-m.scale, n.A, m.rest}
		case n.Op == expr.Mul && n.A.Op == expr.Const:
			m = member{float64(m.scale * n.A.Value), n.B, m.rest}
		case isSum && smooth(n.B):
			m = member{m.scale, n.A, g.Add(m.rest, g.Mul(g.Const(second), n.B))}
		case isSum && smooth(n.A):
			m = member{second, n.B, g.Add(m.rest, g.Mul(g.Const(m.scale), n.A))}
		default:
			return m, false
		}
	}
	return m, false
}

// open gives the two members of a kink that is a maximum at its scale, or nil.
func (f facts) open(m member) []member {
	n := m.core
	switch {
	case n.Op == expr.Abs && m.scale > 0:
		return []member{{m.scale, n.A, m.rest}, {-m.scale, n.A, m.rest}}
	case n.Op == expr.Max && m.scale > 0, n.Op == expr.Min && m.scale < 0:
		return []member{{m.scale, n.A, m.rest}, {m.scale, n.B, m.rest}}
	}
	return nil
}
