// Package polynomial makes problems of polynomials, so that each package of the runtime can be tested without the
// generator or the reference.
package polynomial

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/runtime/internal/kkt"
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// Term is a coefficient times the listed unknowns: {3, {0, 0, 1}} is 3·x₀²·x₁.
type Term struct {
	Coefficient float64
	Factors     []int
}

// T makes a Term.
func T(coefficient float64, factors ...int) Term { return Term{coefficient, factors} }

// Sum is a polynomial.
type Sum []Term

// Limits are those of a slot.
type Limits struct{ Lower, Upper float64 }

// Exactly makes the limits of an equality.
func Exactly(v float64) Limits { return Limits{v, v} }

// AtLeast makes a lower limit.
func AtLeast(v float64) Limits { return Limits{v, math.Inf(1)} }

// AtMost makes an upper limit.
func AtMost(v float64) Limits { return Limits{math.Inf(-1), v} }

// Row is a polynomial within limits.
type Row struct {
	Sum    Sum
	Limits Limits
}

// Spec describes a problem. Each of its Squares has the weight 1, and its upper limit as the target.
type Spec struct {
	Start         []float64
	Cost          Sum
	Bounds        map[int]Limits
	Rows, Squares []Row
}

// Problem is a Spec with the arrays of a solver, at its start.
type Problem struct {
	model.Problem[float64]
	Plan        *kkt.Plan
	Evaluations int

	sums []Sum // the cost, then the rows and squares
}

// New lays out a problem, with dense derivatives.
func New(s Spec) *Problem {
	n, rows := len(s.Start), slices.Concat(s.Rows, s.Squares)
	p := &Problem{sums: []Sum{s.Cost}}
	p.Pattern = pattern(s)
	p.Kernels, p.Plan, p.Start = p, kkt.NewPlan(&p.Pattern, nil), s.Start
	for _, v := range []*[]float64{&p.Lower, &p.Upper, &p.Point, &p.Dual, &p.Shift, &p.Least, &p.Step} {
		*v = make([]float64, n+len(rows))
	}
	p.Gradient, p.Slopes, p.Curvature = make([]float64, n), make([]float64, len(p.Jacobian)), make([]float64, len(p.Hessian))
	p.Weight = slices.Repeat([]float64{1}, len(s.Squares))
	for j := range n {
		p.Point[j], p.Lower[j], p.Upper[j] = s.Start[j], math.Inf(-1), math.Inf(1)
		if b, ok := s.Bounds[j]; ok {
			p.Lower[j], p.Upper[j] = b.Lower, b.Upper
		}
	}
	for i, row := range rows {
		p.sums, p.Lower[n+i], p.Upper[n+i] = append(p.sums, row.Sum), row.Limits.Lower, row.Limits.Upper
	}
	return p
}

func pattern(s Spec) model.Pattern {
	degree := func(rows ...Row) (most int) {
		for _, row := range rows {
			for _, t := range row.Sum {
				most = max(most, len(t.Factors))
			}
		}
		return most
	}
	p := model.Pattern{Unknowns: len(s.Start), Rows: len(s.Rows) + len(s.Squares), Squares: len(s.Squares),
		LinearRows: degree(s.Rows...) <= 1, Quadratic: max(degree(s.Rows...), degree(Row{Sum: s.Cost}), 2*degree(s.Squares...)) <= 2}
	for at := range p.Rows * p.Unknowns {
		p.Jacobian = append(p.Jacobian, model.Entry{Row: uint16(at / p.Unknowns), Column: uint16(at % p.Unknowns)})
	}
	for i := range p.Unknowns {
		for j := range i + 1 {
			p.Hessian = append(p.Hessian, model.Entry{Row: uint16(i), Column: uint16(j)})
		}
	}
	return p
}

// Memory is an arena with room for all that the runtime takes.
func (p *Problem) Memory() *num.Arena[float64] {
	const vectors = 48
	memory := make(num.Arena[float64], vectors*len(p.Point)+p.Plan.Size())
	return &memory
}

// Evaluate implements model.Kernels.
func (p *Problem) Evaluate(weight float64) float64 {
	p.Evaluations++
	n := p.Unknowns
	clear(p.Curvature)
	for i, sum := range p.sums[1:] {
		p.Point[n+i] = p.derive(sum, p.Slopes[i*n:][:n], p.Dual[n+i])
	}
	return p.derive(p.sums[0], p.Gradient, weight)
}

// derive gives the value and the gradient of a sum, and adds its weighted Hessian to Curvature.
func (p *Problem) derive(sum Sum, gradient []float64, weight float64) (value float64) {
	clear(gradient)
	for _, t := range sum {
		value += p.without(t, -1, -1)
		for a, i := range t.Factors {
			gradient[i] += p.without(t, a, -1)
			for b, j := range t.Factors {
				if b != a && j <= i {
					p.Curvature[i*(i+1)/2+j] += weight * p.without(t, a, b)
				}
			}
		}
	}
	return value
}

// without is the value of a term with the factors at places a and b left out.
func (p *Problem) without(t Term, a, b int) float64 {
	product := t.Coefficient
	for at, j := range t.Factors {
		if at != a && at != b {
			product *= p.Point[j]
		}
	}
	return product
}

// Near reports whether the first values are within the tolerance of those wanted, relative to each or to 1.
func Near(values []float64, tolerance float64, want ...float64) bool {
	for i, w := range want {
		if !(math.Abs(values[i]-w) <= tolerance*max(1, math.Abs(w))) {
			return false
		}
	}
	return true
}
