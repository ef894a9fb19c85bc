package emit

import (
	"math"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
)

// Go's levels of precedence. jennifer knows none.
const (
	lowest = iota
	orLevel
	andLevel
	comparisonLevel
	sumLevel
	productLevel
	unaryLevel
	primaryLevel
)

type operator struct {
	symbol string
	level  int
}

var operators = map[expr.Op]operator{
	expr.Or: {"||", orLevel}, expr.And: {"&&", andLevel},
	expr.Less: {"<", comparisonLevel}, expr.AtMost: {"<=", comparisonLevel}, expr.Equal: {"==", comparisonLevel},
	expr.Add: {"+", sumLevel}, expr.Sub: {"-", sumLevel}, expr.Mul: {"*", productLevel}, expr.Div: {"/", productLevel},
}

var mathFunctions = map[expr.Op]string{
	expr.Pow: "Pow", expr.Atan2: "Atan2", expr.Sin: "Sin", expr.Cos: "Cos", expr.Tan: "Tan",
	expr.Asin: "Asin", expr.Acos: "Acos", expr.Atan: "Atan", expr.Sinh: "Sinh", expr.Cosh: "Cosh", expr.Tanh: "Tanh",
	expr.Exp: "Exp", expr.Log: "Log", expr.Log1p: "Log1p", expr.Sqrt: "Sqrt", expr.Abs: "Abs",
}

// expression prints a tree, in brackets if it binds less tightly than level. The order of operations is kept, since
// floating-point sums depend on it.
func (p *printer) expression(t *code.Tree, level int) *jen.Statement {
	operand := func(i, level int) *jen.Statement { return p.expression(t.Operands[i], level) }
	switch t.Form {
	case code.Number:
		return p.number(t.Type, t.Value)
	case code.Arithmetic:
		return p.arithmetic(t, level)
	case code.Imported:
		return fromRuntime(t.Name)
	case code.ImportedCopy:
		return p.compiled(t.Name)
	case code.Field:
		return operand(0, primaryLevel).Dot(t.Name)
	case code.Index:
		return operand(0, primaryLevel).Index(operand(1, lowest))
	case code.Slice:
		return p.slice(t)
	case code.Address:
		return bracket(jen.Op("&").Add(operand(0, unaryLevel)), level > unaryLevel)
	case code.Conversion:
		_, pointer := t.Type.(code.PointerType)
		return bracket(p.typ(t.Type), pointer).Call(operand(0, lowest))
	case code.Literal:
		return p.typ(t.Type).Add(p.literal(t))
	case code.Pure, code.Call:
		return operand(0, primaryLevel).Call(p.expressions(t.Operands[1:])...)
	case code.SinCos:
		return fromRuntime("SinCos").Call(operand(0, lowest))
	}
	return jen.Id(t.Name)
}

// expressions prints a list, in which a nil tree is blank.
func (p *printer) expressions(trees []*code.Tree) []jen.Code {
	items := make([]jen.Code, len(trees))
	for i, t := range trees {
		if items[i] = jen.Id("_"); t != nil {
			items[i] = p.expression(t, lowest)
		}
	}
	return items
}

func (p *printer) slice(t *code.Tree) *jen.Statement {
	ends := []jen.Code{jen.Empty(), jen.Empty()}
	for i, end := range t.Operands[1:] {
		if i > 0 || !isNumber(end, 0) {
			ends[i] = p.expression(end, lowest)
		}
	}
	return p.expression(t.Operands[0], primaryLevel).Index(ends...)
}

func isNumber(t *code.Tree, v float64) bool { return t.Form == code.Number && t.Value == v }

func (p *printer) arithmetic(t *code.Tree, level int) *jen.Statement {
	a := t.Operands[0]
	if op, ok := operators[t.Op]; ok {
		return p.binary(t, op, level)
	}
	switch t.Op {
	case expr.Neg:
		if a.Op == expr.Mul || a.Op == expr.Div { // -a*b is exactly -(a*b)
			return bracket(jen.Op("-").Add(p.expression(a, productLevel)), level > productLevel)
		}
		return jen.Op("-").Add(p.expression(a, unaryLevel))
	case expr.Not:
		if a.Op == expr.Equal {
			return p.binary(a, operator{"!=", comparisonLevel}, level)
		}
		if (a.Op == expr.Less || a.Op == expr.AtMost) && a.Operands[0].Type == code.Int { // floats may be NaN
			return p.binary(a, operator{map[expr.Op]string{expr.Less: ">=", expr.AtMost: ">"}[a.Op], comparisonLevel}, level)
		}
		return jen.Op("!").Add(p.expression(a, unaryLevel))
	case expr.Min:
		return jen.Min(p.expressions(t.Operands)...)
	case expr.Max:
		return jen.Max(p.expressions(t.Operands)...)
	}
	return p.narrow(jen.Qual("math", mathFunctions[t.Op]).CallFunc(func(call *jen.Group) {
		for _, operand := range t.Operands {
			call.Add(p.widen(operand))
		}
	}))
}

var mirrored = map[string]string{"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}

func (p *printer) binary(t *code.Tree, op operator, level int) *jen.Statement {
	a, b := t.Operands[0], t.Operands[1]
	switch {
	case t.Op == expr.Less && a.Op == expr.Abs && isNumber(b, math.Inf(1)):
		return bracket(jen.Qual("math", "Abs").Call(p.widen(a.Operands[0])).Op("<=").Qual("math", "MaxFloat64"), level > op.level)
	case op.level == comparisonLevel && a.Form == code.Number: // x > 0 reads better than 0 < x
		a, b, op.symbol = b, a, mirrored[op.symbol]
	}
	right := op.level + 1
	if op.level < comparisonLevel {
		right = op.level
	}
	return bracket(p.expression(a, op.level).Op(op.symbol).Add(p.expression(b, right)), level > op.level)
}

func bracket(s *jen.Statement, needed bool) *jen.Statement {
	if needed {
		return jen.Parens(s)
	}
	return s
}

// number prints a constant of a type, with the digits that it holds.
func (p *printer) number(t code.Type, v float64) *jen.Statement {
	switch {
	case t == code.Bool:
		return jen.Lit(v != 0)
	case t != code.Float && v == math.Trunc(v) && math.Abs(v) <= math.MaxInt32: // the runtime's tables hold fractions too
		return jen.Lit(int(v))
	case p.Problem.Options.Float32:
		v = float64(float32(v))
	}
	switch {
	case math.IsNaN(v):
		return p.narrow(jen.Qual("math", "NaN").Call())
	case math.IsInf(v, 0):
		return p.narrow(jen.Qual("math", "Inf").Call(jen.Lit(int(math.Copysign(1, v)))))
	}
	return jen.Op(strconv.FormatFloat(v, 'g', -1, p.bits()))
}

// widen prints an argument of a function of package math.
func (p *printer) widen(t *code.Tree) *jen.Statement {
	if p.Problem.Options.Float32 && (t.Form != code.Number || !isFinite(t.Value)) {
		return jen.Float64().Call(p.expression(t, lowest))
	}
	return p.expression(t, lowest)
}

// narrow converts the result of a function of package math.
func (p *printer) narrow(s *jen.Statement) *jen.Statement {
	if p.Problem.Options.Float32 {
		return jen.Float32().Call(s)
	}
	return s
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
