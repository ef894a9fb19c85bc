package unrolled

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/linalg"
)

// This file writes the parts of the rule for a solution, which docs/methods.md states.

// rowCap times the tolerance is the most by which a row may fail, however large its terms, unless that is their rounding.
const rowCap = 500

// RowWithin is the condition that an error of row i is within the tolerance.
func (p *Point) RowWithin(i int, err, tolerance code.Value) code.Value {
	g := p.G
	terms := p.F.Label(g.Add(p.Size[p.N+i], g.Abs(p.Values[i])), "rowTerms%d", i)
	return g.All(g.AtMost(err, g.Mul(tolerance, terms)),
		g.Any(g.AtMost(err, p.Scale(rowCap, p.Tolerance)), g.AtMost(err, p.Scale(p.Frame.Rounding(), terms))))
}

// Balanced is the condition that each residual is within a share of its terms, in a problem whose only limits are equalities
// on rows. That alone does not bound the distance from a solution.
func (p *Point) Balanced(share code.Value) code.Value {
	g, all := p.G, p.G.Bool(true)
	for i, gap := range p.Gaps() {
		all = g.All(all, p.RowWithin(i, g.Abs(gap), share))
	}
	for j, terms := range p.Terms(p.Size[:p.N]) {
		own := g.AtMost(g.Abs(p.Residual[j]), g.Mul(share, terms))
		if p.Derived.Gradient[j].IsConst(0) { // it may have no terms but those of multipliers that vanish
			own = g.Any(own, g.AtMost(g.Mul(g.Abs(p.Residual[j]), p.Size[j]), g.Mul(share, p.Weight[j])))
		}
		all = g.All(all, own)
	}
	return all
}

// Reach is the tolerance for a step, as a share of each unknown's Size. Where all unknowns are below their floors, it shrinks
// with the largest of them.
func (p *Point) Reach(tolerance code.Value) code.Value {
	g, tiny, largest := p.G, p.G.Bool(true), p.Zero
	for j, x := range p.X {
		tiny, largest = g.All(tiny, g.Less(g.Abs(x), p.Floor(j))), g.Max(largest, g.Div(g.Abs(x), p.Floor(j)))
	}
	return p.F.Label(g.Select(tiny, g.Mul(largest, tolerance), tolerance), "reach")
}

// Within is the condition that no unknown's step is more than a share of its size.
func (p *Point) Within(step []code.Value, share code.Value) code.Value {
	g, all := p.G, p.G.Bool(true)
	for j, d := range step[:p.N] {
		if !d.IsConst(0) {
			all = g.All(all, g.AtMost(g.Abs(d), g.Mul(share, p.Size[j])))
		}
	}
	return all
}

// Settled is the condition that the step for these residuals gains nothing that the cost could show, or that what it corrects
// is the rounding of their terms. That exposes an unknown whose scale is far below its floor.
func (p *Point) Settled(residual, step []code.Value, terms []code.Value) code.Value {
	g, rounding, gains := p.G, p.Frame.Rounding(), make([]code.Value, p.N)
	for j, r := range residual {
		gains[j] = g.Abs(g.Mul(r, step[j]))
	}
	visible := p.Scale(rounding, g.Abs(p.Objective))
	noise := p.F.Label(g.Add(visible, p.Scale(rounding*rounding, linalg.Dot(g, terms, p.Magnitudes(p.X)))), "noise")
	each := g.Bool(true)
	for j, gain := range gains {
		each = g.All(each, g.Any(g.AtMost(gain, noise), g.AtMost(g.Abs(residual[j]), p.Scale(rounding, terms[j]))))
	}
	settled := p.F.Declare("settled", p.Frame.Convert(code.Bool, g.AtMost(linalg.Total(g, gains), visible)), "")
	p.F.If(g.Not(settled), func() { p.F.Set(settled, each, "") })
	return settled
}

// TrueTerms is Terms for the unknowns as they are, without floors: the scale of each residual's rounding.
func (p *Point) TrueTerms() []code.Value {
	terms := p.Terms(p.Magnitudes(p.X))
	for j := range terms {
		p.F.Label(terms[j], "terms%d", j)
	}
	return terms
}

// IfNear runs what accept adds if Newton's step is short enough for a solution, or only rounding, in a problem whose only
// limits are equalities on rows. accept gets the unknowns and multipliers after that step.
func (p *Point) IfNear(step []code.Value, accept func(x, y []code.Value)) {
	g, rounding, terms := p.G, p.Frame.Rounding(), p.TrueTerms()
	p.F.Comment("This is a solution if that step is within the tolerance, and gains nothing.")
	p.F.If(g.All(p.Settled(p.Residual, step, terms), p.Within(step, p.Reach(p.Tolerance))), func() {
		next := slices.Concat(p.X, p.Y)
		for k := range next {
			next[k] = g.Add(next[k], step[k])
		}
		accept(next[:p.N], next[p.N:])
	})
	p.F.Comment("So it is if the residuals are only rounding.")
	exact := g.Bool(true)
	for i, gap := range p.Gaps() {
		exact = g.All(exact, p.RowWithin(i, g.Abs(gap), g.Const(rounding)))
	}
	for j, r := range p.Residual {
		exact = g.All(exact, g.AtMost(g.Abs(r), p.Scale(rounding, terms[j])))
	}
	p.F.If(exact, func() { accept(p.X, p.Y) })
}
