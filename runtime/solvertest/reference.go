package solvertest

import (
	"github.com/quadgen/quadgen/runtime/reference"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/formula"
)

type number = reference.Number

var unary = map[formula.Op]func(number) number{
	formula.Neg: number.Neg, formula.Sin: number.Sin, formula.Cos: number.Cos, formula.Tan: number.Tan,
	formula.Asin: number.Asin, formula.Acos: number.Acos, formula.Atan: number.Atan, formula.Sinh: number.Sinh,
	formula.Cosh: number.Cosh, formula.Tanh: number.Tanh, formula.Exp: number.Exp, formula.Log: number.Log,
	formula.Log1p: number.Log1p, formula.Sqrt: number.Sqrt, formula.Abs: number.Abs, formula.Sign: number.Sign,
}

var binary = map[formula.Op]func(a, b number) number{
	formula.Add: number.Add, formula.Sub: number.Sub, formula.Mul: number.Mul, formula.Div: number.Div,
	formula.Pow: number.Pow, formula.Atan2: number.Atan2, formula.Min: number.Min, formula.Max: number.Max,
	formula.Less: number.Less, formula.AtMost: number.AtMost, formula.Equal: number.Equal,
}

// Reference states the problem for the reference solver.
func (p *Problem) Reference() *reference.Problem {
	in := p.instance
	problem := &reference.Problem{
		Start:       p.start(),
		Maximize:    in.Maximize,
		Cost:        func(x []number) number { return p.numbers(x, []int{in.Cost})[in.Cost] },
		Constraints: p.constraints,
		Hidden:      reference.Hidden{Constraints: len(in.Rows) - in.VisibleRows},
	}
	if in.VisibleUnknowns < len(in.Start) {
		problem.Hidden.Start = func(x []float64) []float64 { return in.WithHidden(x)[len(x):] }
	}
	return problem
}

// start is that of the visible unknowns.
func (p *Problem) start() (start []float64) {
	for _, k := range p.instance.Start[:p.instance.VisibleUnknowns] {
		start = append(start, p.instance.Known[k].Float())
	}
	return start
}

func (p *Problem) constraints(x []number) []reference.Constraint {
	var sides []int
	for _, r := range p.instance.Rows {
		sides = append(sides, r.Lower, r.Body, r.Upper)
	}
	numbers, list := p.numbers(x, sides), make([]reference.Constraint, len(p.instance.Rows))
	for i, r := range p.instance.Rows {
		switch body := numbers[r.Body]; {
		case r.Lower == formula.None && r.Upper == formula.None: // it always holds
		case r.Lower == formula.None:
			list[i] = reference.AtMost(body, numbers[r.Upper])
		case r.Upper == formula.None:
			list[i] = reference.AtLeast(body, numbers[r.Lower])
		case r.Lower == r.Upper:
			list[i] = reference.Equal(body, numbers[r.Upper])
		default:
			list[i] = reference.Between(numbers[r.Lower], body, numbers[r.Upper])
		}
	}
	return list
}

// numbers gives the steps that the roots need as the reference's numbers, which bring their own derivatives.
func (p *Problem) numbers(x []number, roots []int) []number {
	in := p.instance
	numbers := make([]number, len(in.Steps))
	for k, needed := range in.Reached(roots) {
		s := &in.Steps[k]
		switch a, b := numbers[s.A], numbers[s.B]; {
		case !needed:
		case s.Degree == formula.Known:
			numbers[k] = reference.Const(in.Known[k].Float())
		case s.Op == formula.Unknown:
			numbers[k] = x[s.Index]
		case s.Op == formula.Choose:
			numbers[k] = reference.If(numbers[s.C], a, b)
		case s.Op == formula.Piece:
			numbers[k] = a.Piece(in.Tables[s.C])
		case s.Op == formula.Entry:
			numbers[k] = a.Entry(in.Tables[s.C])
		case binary[s.Op] != nil:
			numbers[k] = binary[s.Op](a, b)
		default:
			numbers[k] = unary[s.Op](a)
		}
	}
	return numbers
}
