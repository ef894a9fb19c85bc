package unrolled

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

// Point is what a function knows about one point. Nothing is worked out unless it is used.
type Point struct {
	*Writer
	lower.Functions
	F    *code.Func
	X, Y []code.Value

	H        []lower.Entry // the Lagrangian's Hessian
	Residual []code.Value  // its gradient, without the multipliers of bounds

	Size   []code.Value // for each unknown max(|x|, floor), and for each row Σ|J|·size
	Weight []code.Value // for each unknown: its size times that of its residual's terms, in units of the cost
	Total  code.Value   // of the weights
}

// Sizes writes the size of each unknown at x.
func (w *Writer) Sizes(f *code.Func, x []code.Value) []code.Value {
	sizes := make([]code.Value, w.N)
	for j := range sizes {
		sizes[j] = f.Label(w.Larger(w.G.Abs(x[j]), w.Floor(j)), "size%d", j)
	}
	return sizes
}

// Evaluate writes the rows, the gradient and the Jacobian at x. The Hessian is that for the multipliers y.
func (w *Writer) Evaluate(f *code.Func, x, y []code.Value) *Point {
	p := &Point{Writer: w, F: f, Functions: w.At(x, y), X: x, Y: y}
	f.Comment("Rows g, gradient df and Jacobian j.")
	LetAll(f, p.Values, "g%d")
	LetAll(f, p.Gradient, "df%d")
	for _, e := range p.Jacobian {
		f.Let(e.Value, "j%d_%d", e.Row, e.Column)
	}
	f.Label(p.Objective, "cost")
	p.H = w.Hessian(p.Functions, w.One)
	return p
}

// GradientWith is the Lagrangian's gradient for the multipliers y. Equalities come first, since their part is shared.
func (p *Point) GradientWith(y []code.Value) []code.Value {
	gradient := slices.Clone(p.Gradient)
	for _, fixed := range []bool{true, false} {
		for _, e := range p.Jacobian {
			if p.Slots[p.N+e.Row].Fixed() == fixed {
				gradient[e.Column] = p.G.Add(gradient[e.Column], p.G.Mul(y[e.Row], e.Value))
			}
		}
	}
	return gradient
}

// Measure sets the residuals and the scales, given the unknowns' sizes.
func (p *Point) Measure(sizes []code.Value) {
	g, f := p.G, p.F
	for _, e := range p.H {
		f.Label(e.Value, "h%d_%d", e.Row, e.Column)
	}
	p.Residual, p.Size = p.GradientWith(p.Y), slices.Concat(sizes, p.Zeros(p.M))
	for _, e := range p.Jacobian {
		p.Size[p.N+e.Row] = g.Add(p.Size[p.N+e.Row], g.Mul(g.Abs(e.Value), sizes[e.Column]))
	}
	for i, size := range p.Size[p.N:] {
		f.Label(size, "rowSize%d", i)
	}
	p.Weight = p.ownTerms(sizes)
	for j, terms := range p.Weight {
		f.Label(p.Residual[j], "r%d", j)
		p.Weight[j] = g.Mul(terms, sizes[j])
	}
	p.Total = f.Label(linalg.Total(g, p.Weight), "costScale")
	p.borrowWeights()
	for j, weight := range p.Weight {
		f.Label(weight, "weight%d", j)
	}
}

// Work writes what Measure has set, so that branches need not each work it out.
func (p *Point) Work() {
	f := p.F
	f.Comment("Hessian h of the Lagrangian.")
	for _, e := range p.H {
		f.Let(e.Value, "")
	}
	f.Comment("The weight of each unknown is its size times that of the terms of its gradient.")
	for _, v := range slices.Concat(p.Size[:p.N], p.Weight) {
		f.Let(v, "")
	}
}

// ownTerms is |∇f| + |H|·sizes. On the diagonal the cost and the rows count apart, since they may cancel.
func (p *Point) ownTerms(sizes []code.Value) []code.Value {
	g, terms, diagonal := p.G, p.Magnitudes(p.Gradient), p.Zeros(p.N)
	for _, e := range slices.Concat(p.CostHessian, p.RowHessian) {
		if e.Row == e.Column {
			diagonal[e.Row] = g.Add(diagonal[e.Row], g.Abs(e.Value))
		}
	}
	for j := range terms {
		terms[j] = g.Add(terms[j], g.Mul(diagonal[j], sizes[j]))
	}
	for _, e := range p.H {
		if e.Row != e.Column {
			terms[e.Row] = g.Add(terms[e.Row], g.Mul(g.Abs(e.Value), sizes[e.Column]))
			terms[e.Column] = g.Add(terms[e.Column], g.Mul(g.Abs(e.Value), sizes[e.Row]))
		}
	}
	return terms
}

// Terms is the sum of the magnitudes in each residual, for unknowns of these sizes.
func (p *Point) Terms(sizes []code.Value) []code.Value {
	terms := p.ownTerms(sizes)
	for _, e := range p.Jacobian {
		terms[e.Column] = p.G.Add(terms[e.Column], p.G.Abs(p.G.Mul(p.Y[e.Row], e.Value)))
	}
	return terms
}

// borrowWeights adds, for an unknown that the cost does not mention, the least weight of those that it does.
func (p *Point) borrowWeights() {
	g, least := p.G, p.Infinity
	inCost := func(j int) bool { return !p.Derived.Gradient[j].IsConst(0) }
	for j, weight := range p.Weight {
		if inCost(j) {
			least = g.Select(g.All(g.Less(weight, least), g.Less(p.Zero, weight)), weight, least)
		}
	}
	least = p.F.Label(g.Select(g.Equal(least, p.Infinity), p.One, least), "leastWeight")
	for j, weight := range p.Weight {
		if !inCost(j) {
			p.Weight[j] = g.Add(weight, least)
		}
	}
}

// Defined is the condition that nothing at this point is NaN or infinite.
func (p *Point) Defined() code.Value {
	parts := slices.Concat([]code.Value{p.Objective, p.Total}, p.Values, p.Residual)
	return p.F.Label(p.G.Finite(linalg.Total(p.G, parts)), "defined")
}

// Gaps lists the distances of the rows from their limits, if all are equalities.
func (p *Point) Gaps() []code.Value {
	gaps := make([]code.Value, p.M)
	for i, value := range p.Values {
		gaps[i] = p.G.Sub(p.Slots[p.N+i].Upper, value)
	}
	return gaps
}
