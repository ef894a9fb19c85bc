package lower

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// leastLifted is the fewest unknowns in a linear form that gets an unknown of its own. A function of a shorter one has at
// most two thousand second derivatives, which can be written out.
const leastLifted = 64

// Lift gives a problem, in p's graph, in which no function such as exp has a long linear form for its argument. Each such form
// is a hidden unknown, tied to it by a linear row, so that the Hessian of exp(A*x) is diagonal and not dense. The unknowns
// and rows of p keep their numbers. Without such forms the result is p.
func Lift(p *spec.Problem) *spec.Problem {
	if p.Options.Method != spec.Auto || len(p.Start) < leastLifted {
		return p
	}
	roots := []*expr.Node{p.Cost}
	for _, r := range p.Rows {
		roots = append(roots, r.Lower, r.Body, r.Upper)
	}
	g, a := p.Graph, newAnalysis(p.Graph)
	forms := a.longArguments(roots)
	if len(forms) == 0 {
		return p
	}
	lifted, unknowns := *p, map[*expr.Node]*expr.Node{}
	if lifted.Start, lifted.Rows = slices.Clone(p.Start), slices.Clone(p.Rows); p.Written == nil {
		lifted.Written = p
	}
	for _, form := range forms {
		unknowns[form], lifted.Start = g.Var(len(lifted.Start)), append(lifted.Start, form)
		tie := spec.Row{Lower: g.Const(0), Body: g.Sub(unknowns[form], form), Upper: g.Const(0), Pos: p.CostPos}
		lifted.Rows = append(lifted.Rows, tie)
	}
	roots = g.Replace(roots, unknowns)
	lifted.Cost = roots[0]
	for i := range p.Rows {
		r := &lifted.Rows[i]
		r.Lower, r.Body, r.Upper = roots[1+3*i], roots[2+3*i], roots[3+3*i]
	}
	return &lifted
}

// longArguments lists the long linear forms that are operands of something beyond a quadratic.
func (a *analysis) longArguments(roots []*expr.Node) (forms []*expr.Node) {
	seen := map[*expr.Node]bool{}
	for _, n := range expr.Varying(roots...) {
		if spreads(n) || a.Degree(n) < NotPolynomial {
			continue
		}
		for _, operand := range n.Operands() {
			if seen[operand] || a.Spent() {
				continue
			}
			if seen[operand] = true; a.Degree(operand) == 1 && len(a.Unknowns(operand)) >= leastLifted {
				forms = append(forms, operand)
			}
		}
	}
	return forms
}
