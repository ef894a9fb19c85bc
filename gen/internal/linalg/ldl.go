// Package linalg is sparse linear algebra over expressions. Each algorithm is written once, as ordinary loops; running it
// is the unrolling, and structural zeros vanish by themselves.
package linalg

import (
	"maps"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// Symmetric is a sparse symmetric matrix: a map from column to value for each row.
type Symmetric []map[int]*expr.Node

// NewSymmetric is the n×n zero matrix.
func NewSymmetric(n int) Symmetric {
	a := make(Symmetric, n)
	for i := range a {
		a[i] = map[int]*expr.Node{}
	}
	return a
}

// Set sets the entries (i, j) and (j, i).
func (a Symmetric) Set(i, j int, value *expr.Node) {
	if !value.IsConst(0) || a[i][j] != nil {
		a[i][j], a[j][i] = value, value
	}
}

// At is the entry (i, j).
func (a Symmetric) At(g *expr.Graph, i, j int) *expr.Node {
	if v := a[i][j]; v != nil {
		return v
	}
	return g.Const(0)
}

// Factors is LDL', the Cholesky factorisation without square roots: one Column for each pivot, in their order.
type Factors []Column

// Column is one column of L, with its entry of D.
type Column struct {
	Index   int        // the row and column of the matrix that it eliminates
	Pivot   *expr.Node // the entry of D
	Inverse *expr.Node // its reciprocal
	Below   []Element  // the nonzeros of L under the unit diagonal
}

// Element is a nonzero of a Column.
type Element struct {
	Row   int
	Value *expr.Node
}

// Factor eliminates the rows and columns of a in the given order; any others are left out. The function invert gives the
// reciprocal of each pivot, and may guard it. The matrix is used up.
func Factor(g *expr.Graph, a Symmetric, order []int, invert func(k int, pivot *expr.Node) *expr.Node) Factors {
	return FactorWith(g, a, order, invert, func(int, *expr.Node) {})
}

// FactorWith is Factor, and tells subtracted of each term that it takes from the diagonal entry k.
func FactorWith(g *expr.Graph, a Symmetric, order []int, invert func(k int, pivot *expr.Node) *expr.Node,
	subtracted func(k int, term *expr.Node)) Factors {
	waiting := make([]bool, len(a))
	for _, k := range order {
		waiting[k] = true
	}
	factors := make(Factors, 0, len(order))
	for _, k := range order {
		waiting[k] = false
		c := Column{Index: k, Pivot: a.At(g, k, k)}
		c.Inverse = invert(k, c.Pivot)
		for _, i := range slices.Sorted(maps.Keys(a[k])) {
			if waiting[i] && !a[k][i].IsConst(0) {
				c.Below = append(c.Below, Element{i, g.Mul(a[k][i], c.Inverse)})
			}
		}
		for at, l := range c.Below {
			subtracted(l.Row, g.Mul(l.Value, a[k][l.Row]))
			for _, u := range c.Below[:at+1] {
				a.Set(l.Row, u.Row, g.Sub(a.At(g, l.Row, u.Row), g.Mul(l.Value, a[k][u.Row])))
			}
		}
		factors = append(factors, c)
	}
	return factors
}

// Forward is L⁻¹b.
func (f Factors) Forward(g *expr.Graph, b []*expr.Node) []*expr.Node {
	v := slices.Clone(b)
	for _, c := range f {
		if v[c.Index].IsConst(0) {
			continue
		}
		for _, l := range c.Below {
			v[l.Row] = g.Sub(v[l.Row], g.Mul(l.Value, v[c.Index]))
		}
	}
	return v
}

// Scale is D⁻¹v, with 0 in the entries that were left out.
func (f Factors) Scale(g *expr.Graph, v []*expr.Node) []*expr.Node {
	scaled := slices.Repeat([]*expr.Node{g.Const(0)}, len(v))
	for _, c := range f {
		scaled[c.Index] = g.Mul(c.Inverse, v[c.Index])
	}
	return scaled
}

// Backward is L'⁻¹v. Each sum ends with the entry that was found last, so that the rest of it need not wait.
func (f Factors) Backward(g *expr.Graph, v []*expr.Node) []*expr.Node {
	x, found := slices.Clone(v), make([]int, len(v))
	for at, c := range slices.Backward(f) {
		for _, l := range slices.SortedFunc(slices.Values(c.Below), func(a, b Element) int { return found[a.Row] - found[b.Row] }) {
			x[c.Index] = g.Sub(x[c.Index], g.Mul(l.Value, x[l.Row]))
		}
		found[c.Index] = len(f) - at
	}
	return x
}

// Solve is the solution x of LDL'x = b.
func (f Factors) Solve(g *expr.Graph, b []*expr.Node) []*expr.Node {
	return f.Backward(g, f.Scale(g, f.Forward(g, b)))
}

// Dot is a'b.
func Dot(g *expr.Graph, a, b []*expr.Node) *expr.Node {
	var terms []*expr.Node
	for i := range a {
		terms = append(terms, g.Mul(a[i], b[i]))
	}
	return Total(g, terms)
}

// Total adds the terms in pairs, so that the additions need not wait for each other.
func Total(g *expr.Graph, terms []*expr.Node) *expr.Node {
	terms = slices.DeleteFunc(slices.Clone(terms), func(t *expr.Node) bool { return t.IsConst(0) })
	if len(terms) <= 3 {
		return g.Sum(terms...)
	}
	return g.Add(Total(g, terms[:len(terms)/2]), Total(g, terms[len(terms)/2:]))
}
