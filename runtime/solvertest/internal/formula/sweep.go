package formula

import (
	"github.com/quadgen/quadgen/runtime/solvertest/internal/precise"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/sparse"
)

// A Term is the value of a step times a weight.
type Term struct {
	Step   int
	Weight precise.Real
}

// Adjoints gives the derivative of a sum of terms by every step. Nothing flows through the steps that are blunt.
func (p *Point) Adjoints(sum []Term, blunt map[int]bool) []precise.Real {
	adjoints := make([]precise.Real, len(p.Steps))
	for _, t := range sum {
		adjoints[t.Step] = adjoints[t.Step].Add(t.Weight)
	}
	for k := len(p.Steps) - 1; k > 0; k-- {
		if s := &p.Steps[k]; s.Op >= Neg && !adjoints[k].IsZero() && !blunt[k] {
			for i, operand := range [2]int{s.A, s.B} {
				if p.Steps[operand].Op != Const {
					adjoints[operand] = adjoints[operand].Add(adjoints[k].Mul(p.Slopes(k)[i]))
					p.Work++
				}
			}
		}
	}
	return adjoints
}

// Gradient picks the derivatives by the unknowns from the adjoints.
func (p *Point) Gradient(adjoints []precise.Real) []precise.Real {
	gradient := make([]precise.Real, len(p.Unknowns))
	for j, k := range p.Unknowns {
		gradient[j] = adjoints[k]
	}
	return gradient
}

// GradientTerms adds up the magnitudes of the terms of each derivative of a sum by an unknown.
func (p *Point) GradientTerms(sum []Term) []float64 {
	magnitudes := make([]float64, len(p.Steps))
	for _, t := range sum {
		magnitudes[t.Step] += t.Weight.Size()
	}
	for k := len(p.Steps) - 1; k > 0; k-- {
		for i, operand := range [2]int{p.Steps[k].A, p.Steps[k].B} {
			if slope := p.Slopes(k)[i].Size(); slope > 0 && magnitudes[k] > 0 {
				magnitudes[operand] += slope * magnitudes[k]
			}
		}
	}
	terms := make([]float64, len(p.Unknowns))
	for j, k := range p.Unknowns {
		terms[j] = magnitudes[k]
	}
	return terms
}

// Gradients gives the gradient of each side of a row, and of each operand of a step that is not affine. It gives up, with nil,
// once the Work passes the limit.
func (p *Point) Gradients(limit int) []sparse.Vector {
	var roots []int
	for _, r := range p.Rows {
		roots = append(roots, r.Lower, r.Body, r.Upper)
	}
	uses := make([]int, len(p.Steps))
	for _, s := range p.Steps {
		uses[s.A]++
		uses[s.B]++
		if s.Degree > Linear && !p.isAffine(s) {
			roots = append(roots, s.A, s.B)
		}
	}
	for _, k := range roots {
		uses[max(k, 0)]++
	}
	gradients := make([]sparse.Vector, len(p.Steps))
	for k, needed := range p.Reached(roots) {
		switch s := &p.Steps[k]; {
		case s.Op == Unknown:
			gradients[k] = sparse.Vector{{Index: s.Index, Value: precise.One}}
		case needed && s.Degree > Known:
			gradients[k] = p.chain(k, gradients[s.A], gradients[s.B])
			if uses[s.A] == 1 { // or a long sum would keep each of its partial sums
				gradients[s.A] = nil
			}
		}
		if p.Work > limit {
			return nil
		}
	}
	return gradients
}

func (p *Point) chain(k int, a, b sparse.Vector) sparse.Vector {
	const copiesPerOperation = 32
	slopes := p.Slopes(k)
	if p.Work += len(b) + len(a)/copiesPerOperation; slopes[0] != precise.One {
		p.Work += len(a)
	}
	return a.Scaled(slopes[0]).Plus(b.Scaled(slopes[1]))
}

// Hessian gives the second derivatives of the sum that has these adjoints. It gives up, with nil, once the Work passes the limit.
func (p *Point) Hessian(adjoints []precise.Real, gradients []sparse.Vector, blunt map[int]bool, limit int) *sparse.Matrix {
	hessian := sparse.NewMatrix(len(p.Unknowns))
	for k, s := range p.Steps {
		if s.Degree <= Linear || s.Op >= Abs || p.isAffine(s) || adjoints[k].IsZero() || blunt[k] {
			continue
		}
		aa, ab, bb := p.secondDerivatives(k)
		a, b := gradients[s.A], gradients[s.B]
		if s.A == s.B {
			aa, b = aa.Add(ab.Scale(2)).Add(bb), nil
		}
		if p.Work += (len(a) + len(b)) * (len(a) + len(b) + 1) / 2; p.Work > limit {
			return nil
		}
		weighed := func(second precise.Real) precise.Real { return adjoints[k].Mul(finiteOrZero(second)) }
		addSquare(hessian, a, weighed(aa))
		addSquare(hessian, b, weighed(bb))
		for _, u := range b.Scaled(weighed(ab)) {
			for _, v := range a {
				if hessian.Add(u.Index, v.Index, u.Value, v.Value); u.Index == v.Index {
					hessian.Add(u.Index, v.Index, u.Value, v.Value)
				}
			}
		}
	}
	return hessian
}

// addSquare adds weight·vv'.
func addSquare(m *sparse.Matrix, v sparse.Vector, weight precise.Real) {
	for i, u := range v.Scaled(weight) {
		for _, e := range v[:i+1] {
			m.Add(u.Index, e.Index, u.Value, e.Value)
		}
	}
}

// Errors bounds, to first order, the change of every step if each operand and each result changes by its own size. Times
// the unit of rounding, that is what rounding can do to it.
func (p *Point) Errors() []float64 {
	errors := make([]float64, len(p.Steps))
	for k, s := range p.Steps {
		if p.Values[k].Finite() {
			errors[k] = p.Values[k].Size()
		}
		for i, operand := range [2]int{s.A, s.B} {
			if slope := p.Slopes(k)[i].Size(); slope > 0 && errors[operand] > 0 {
				errors[k] += slope * errors[operand]
			}
		}
	}
	p.Work += len(p.Steps)
	return errors
}

// Shares gives, for the result and the two operands of each step, the change of the sum that has these adjoints if that
// number changes by its own size.
func (p *Point) Shares(adjoints []precise.Real) []precise.Real {
	shares := make([]precise.Real, 0, 3*len(p.Steps))
	for k, s := range p.Steps {
		share := func(change precise.Real) precise.Real { return finiteOrZero(adjoints[k].Mul(change)) }
		slopes := p.Slopes(k)
		shares = append(shares, share(p.Values[k]), share(slopes[0].Mul(p.Values[s.A])), share(slopes[1].Mul(p.Values[s.B])))
	}
	p.Work += len(shares)
	return shares
}
