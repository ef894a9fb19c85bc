package chain

import "github.com/quadgen/quadgen/gen/internal/expr"

// guarded is a value that counts only when a condition holds, and stands for 0 elsewhere. A branch that is not taken may be
// undefined, so a derivative is never multiplied by 0 to leave it out. A nil condition always holds.
type guarded struct{ when, value *expr.Node }

// arithmetic works on guarded values.
type arithmetic struct{ g *expr.Graph }

func (a arithmetic) plain(x guarded) *expr.Node {
	if x.when == nil {
		return x.value
	}
	return a.g.Select(x.when, x.value, a.g.Const(0))
}

func (a arithmetic) scale(x guarded, by *expr.Node) guarded {
	return guarded{x.when, a.g.Mul(x.value, by)}
}

func (a arithmetic) times(x, y guarded) guarded {
	product := a.scale(x, y.value)
	switch {
	case implies(x.when, y.when):
	case implies(y.when, x.when):
		product.when = y.when
	case x.when.ID < y.when.ID:
		product.when = a.g.All(x.when, y.when)
	default:
		product.when = a.g.All(y.when, x.when)
	}
	return product
}

func (a arithmetic) plus(x, y guarded) guarded {
	g := a.g
	switch {
	case x.when == y.when:
		return guarded{x.when, g.Add(x.value, y.value)}
	case implies(x.when, y.when):
		return guarded{y.when, g.Add(a.plain(x), y.value)}
	case implies(y.when, x.when):
		return guarded{x.when, g.Add(x.value, a.plain(y))}
	case g.Not(x.when) == y.when:
		return guarded{nil, g.Select(x.when, x.value, y.value)}
	}
	return guarded{g.Any(x.when, y.when), g.Add(a.plain(x), a.plain(y))}
}

// implies reports whether the form of the condition p shows that q holds with it.
func implies(p, q *expr.Node) bool {
	return q == nil || p == q || p != nil && p.Op == expr.And && (p.A == q || p.B == q)
}
