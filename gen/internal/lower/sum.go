package lower

import (
	"cmp"
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// Sum is an expression taken apart: Known + Σ Linear·unknown + Σ Weight·Value.
type Sum struct {
	Known  *expr.Node
	Linear []expr.Partial // in the order of the unknowns
	Terms  []Term         // in the order of the source
}

// Term is a part of a sum that is not linear. Its Weight depends on no unknown. A Value of degree 2 is a product.
type Term struct{ Weight, Value *expr.Node }

// spreads reports whether n is a sum of known multiples of its operands.
func spreads(n *expr.Node) bool {
	switch n.Op {
	case expr.Neg, expr.Add, expr.Sub:
		return true
	case expr.Mul:
		return !Varies(n.A) || !Varies(n.B)
	case expr.Div:
		return !Varies(n.B)
	}
	return false
}

// Split takes f apart, as far as sums, known factors and known choices allow.
func (a *analysis) Split(f *expr.Node) Sum {
	g := a.g
	if !Varies(f) {
		return Sum{Known: f}
	}
	order := ByAge(a.Reach(Varies, spreads, f))
	a.visited += splitVisits * len(order)
	sum, weights := Sum{Known: g.Const(0)}, make(map[*expr.Node]*expr.Node, len(order))
	pass := func(n, weight *expr.Node) {
		switch {
		case !Varies(n):
			sum.Known = g.Add(sum.Known, g.Mul(weight, n))
		case weights[n] == nil:
			weights[n] = weight
		default:
			weights[n] = g.Add(weights[n], weight)
		}
	}
	pass(f, g.Const(1))
	for _, n := range slices.Backward(order) {
		if spreads(n) {
			a.spread(n, weights[n], pass)
		}
	}
	for _, n := range order {
		if weight := weights[n]; !spreads(n) && !weight.IsConst(0) {
			a.addPart(&sum, weight, n)
		}
	}
	sum.Linear = a.mergeLinear(sum.Linear)
	return sum
}

// spread passes the weight of a sum or multiple on to its operands.
func (a *analysis) spread(n, weight *expr.Node, pass func(n, weight *expr.Node)) {
	switch g := a.g; {
	case n.Op == expr.Neg:
		pass(n.A, g.Neg(weight))
	case n.Op == expr.Add:
		pass(n.A, weight)
		pass(n.B, weight)
	case n.Op == expr.Sub:
		pass(n.A, weight)
		pass(n.B, g.Neg(weight))
	case n.Op == expr.Div:
		pass(n.A, g.Div(weight, n.B))
	case Varies(n.A):
		pass(n.A, g.Mul(weight, n.B))
	default:
		pass(n.B, g.Mul(weight, n.A))
	}
}

// addPart adds weight·n, where n is neither a sum nor a multiple.
func (a *analysis) addPart(sum *Sum, weight, n *expr.Node) {
	g := a.g
	switch {
	case n.Op == expr.Var:
		sum.Linear = append(sum.Linear, expr.Partial{Index: n.Index, Value: weight})
	case n.Op == expr.Select && !Varies(n.A) && (!Varies(n.B) || !Varies(n.C) || a.Degree(n) == 1) && !a.Spent():
		inner := a.splitChoice(n)
		a.visited += splitVisits * (len(inner.Linear) + len(inner.Terms))
		sum.Known = g.Add(sum.Known, g.Mul(weight, inner.Known))
		for _, d := range inner.Linear {
			sum.Linear = append(sum.Linear, expr.Partial{Index: d.Index, Value: g.Mul(weight, d.Value)})
		}
		for _, t := range inner.Terms {
			sum.Terms = append(sum.Terms, Term{g.Mul(weight, t.Weight), t.Value})
		}
	default:
		sum.Terms = append(sum.Terms, Term{weight, n})
	}
}

// splitChoice takes a choice apart whose condition is known. Each part is 0 where its branch is not taken, even if it is
// undefined there.
func (a *analysis) splitChoice(n *expr.Node) Sum {
	if sum, ok := a.choices[n]; ok {
		return sum
	}
	g, zero := a.g, a.g.Const(0)
	yes, no := a.Split(n.B), a.Split(n.C)
	sum := Sum{Known: g.Select(n.A, yes.Known, no.Known)}
	for side, branch := range []Sum{yes, no} {
		only := func(v *expr.Node) *expr.Node {
			if side == 0 {
				return g.Select(n.A, v, zero)
			}
			return g.Select(n.A, zero, v)
		}
		for _, d := range branch.Linear {
			sum.Linear = append(sum.Linear, expr.Partial{Index: d.Index, Value: only(d.Value)})
		}
		for _, t := range branch.Terms {
			if t.Weight.Op != expr.Const || math.IsNaN(t.Weight.Value) || math.IsInf(t.Weight.Value, 0) {
				t.Weight = only(t.Weight)
			}
			if v := t.Value; v.Op == expr.Mul && (v.A == v.B || a.Degree(v) == 2) {
				t.Value = g.Mul(only(v.A), only(v.B))
			} else {
				t.Value = only(v)
			}
			sum.Terms = append(sum.Terms, t)
		}
	}
	sum.Linear = a.mergeLinear(sum.Linear)
	a.choices[n] = sum
	return sum
}

// mergeLinear sorts the slopes, and adds those of one unknown.
func (a *analysis) mergeLinear(slopes []expr.Partial) []expr.Partial {
	slices.SortStableFunc(slopes, func(a, b expr.Partial) int { return cmp.Compare(a.Index, b.Index) })
	merged := slopes[:0]
	for _, d := range slopes {
		if last := len(merged) - 1; last >= 0 && merged[last].Index == d.Index {
			merged[last].Value = a.g.Add(merged[last].Value, d.Value)
		} else {
			merged = append(merged, d)
		}
	}
	return slices.DeleteFunc(merged, func(d expr.Partial) bool { return d.Value.IsConst(0) })
}

// separate gives the summands of f that depend on the point, as they are written, and the rest.
func (a *analysis) separate(f *expr.Node) (varying, known *expr.Node) {
	g, zero := a.g, a.g.Const(0)
	isSum := func(n *expr.Node) bool { return n.Op == expr.Add || n.Op == expr.Sub || n.Op == expr.Neg }
	sums := map[*expr.Node][2]*expr.Node{}
	parts := func(n *expr.Node) [2]*expr.Node {
		switch {
		case !Varies(n):
			return [2]*expr.Node{zero, cmp.Or(n, zero)}
		case isSum(n):
			return sums[n]
		}
		return [2]*expr.Node{n, zero}
	}
	order := ByAge(a.Reach(func(n *expr.Node) bool { return Varies(n) && isSum(n) }, nil, f))
	a.visited += splitVisits * len(order)
	for _, n := range order {
		left, right := parts(n.A), parts(n.B)
		sums[n] = [2]*expr.Node{g.Apply(n.Op, left[0], right[0], nil), g.Apply(n.Op, left[1], right[1], nil)}
	}
	return parts(f)[0], parts(f)[1]
}

// homogeneous takes the offset out of an affine f. It leaves any other f as it is, without slopes.
func (a *analysis) homogeneous(f *expr.Node) (value, offset *expr.Node, slopes []expr.Partial) {
	g := a.g
	if a.Degree(f) > 1 {
		return f, g.Const(0), nil
	}
	sum := a.Split(f)
	if sum.Known.IsConst(0) && len(sum.Linear) > 0 {
		return f, sum.Known, sum.Linear
	}
	value = g.Const(0)
	for _, d := range sum.Linear {
		value = g.Add(value, g.Mul(d.Value, g.Var(d.Index)))
	}
	return value, sum.Known, sum.Linear
}

// Parts lists the summands that depend on the point. Those of one unknown are in its order, which gives them strides.
func (a *analysis) Parts(sum Sum) []*expr.Node {
	var parts []*expr.Node
	for _, d := range sum.Linear {
		parts = append(parts, a.g.Mul(d.Value, a.g.Var(d.Index)))
	}
	var simple, others []expr.Partial
	for _, t := range sum.Terms {
		part := expr.Partial{Value: a.g.Mul(t.Weight, t.Value)}
		if unknowns := a.Unknowns(t.Value); len(unknowns) == 1 {
			part.Index = unknowns[0]
			simple = append(simple, part)
		} else {
			others = append(others, part)
		}
	}
	slices.SortStableFunc(simple, func(a, b expr.Partial) int { return cmp.Compare(a.Index, b.Index) })
	for _, part := range slices.Concat(simple, others) {
		parts = append(parts, part.Value)
	}
	return parts
}
