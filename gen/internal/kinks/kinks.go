// Package kinks rewrites a problem so that a smooth method can reach minima on the kinks of abs, min, max, norms, tables
// and conditions.
//
// Where the problem only gains by a maximum being smaller, the maximum becomes rows, and perhaps a hidden unknown above
// its arguments. Every other kink stays, but gets an unknown for its argument: the runtime holds a piece by narrowing the
// limits of that unknown.
package kinks

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime"
)

// Table is what the runtime must know beside the smooth problem.
type Table struct {
	// Kinks numbers row i of the problem as slot n+i, after the n unknowns.
	runtime.Kinks
	// Trusted is the condition on the params under which the Choices need no holding: no weight has changed its sign.
	Trusted *expr.Node
}

// Smooth gives the problem with hidden unknowns and rows for its kinks, in p's own graph. It gives p itself if that has no
// kink, or names one of the paper's methods, which take no inequalities.
func Smooth(p *spec.Problem) (*spec.Problem, *Table) {
	table := &Table{Trusted: p.Graph.Bool(true)}
	if !Has(p) {
		return p, table
	}
	smooth := *p
	smooth.Written, smooth.Start = p, slices.Clone(p.Start)
	shortenNorms(&smooth)
	splitRows(&smooth, facts.openRow)
	splitRows(&smooth, facts.squareBall)
	r := rewriter{survey: newSurvey(&smooth), table: table, rewritten: map[*expr.Node]*expr.Node{}}
	r.rewrite()
	return &smooth, table
}

// Has reports whether Smooth may have work to do. It only reads p.
func Has(p *spec.Problem) bool {
	return p.Options.Method == spec.Auto && slices.ContainsFunc(expr.Varying(functions(p)...), isKink)
}

// functions lists the cost and the sides of the rows.
func functions(p *spec.Problem) []*expr.Node {
	roots := []*expr.Node{p.Cost}
	for _, r := range p.Rows {
		roots = append(roots, r.Lower, r.Body, r.Upper)
	}
	return roots
}

// isKink reports whether n may lack a slope somewhere.
func isKink(n *expr.Node) bool {
	switch n.Op {
	case expr.Abs, expr.Min, expr.Max, expr.Sign, expr.Less, expr.AtMost, expr.Equal:
		return varies(n)
	case expr.Sqrt:
		return varies(n) && components(n) != nil
	case expr.Piece:
		return varies(n) && !n.A.Array.Smooth
	}
	return false
}

// isCusp reports whether n is a power of a magnitude that may be below 1.
func isCusp(n *expr.Node) bool {
	root := n.Op == expr.Sqrt || n.Op == expr.Pow && !varies(n.B) && (n.B.Op != expr.Const || 0 < n.B.Value && n.B.Value < 1)
	return root && n.A.Op == expr.Abs
}

func varies(n *expr.Node) bool { return n != nil && n.Stage == expr.PerUpdate }
