package emit

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/frame"
)

// How many items of a literal share a line.
const floatsPerLine, integersPerLine, structsPerLine, longStructsPerLine = 5, 20, 5, 3

// Tables prints solver_tables.go.
func Tables(solver *frame.Package, target Target) ([]byte, error) {
	p := newPrinter(solver, target)
	for _, g := range p.Globals {
		p.declare(jen.Var().Id(g.Name).Op("=").Add(p.expression(g.Value, lowest)), g.Name+" "+g.Doc)
	}
	for _, t := range p.Tables {
		p.declare(jen.Var().Id(t.Name).Op("=").Add(p.typ(t.Type), p.numbers(t.Type, t.Values)), t.Name+" "+t.Doc)
	}
	if p.hasLongDefaults() {
		p.declare(jen.Var().Id(defaultsName).Op("=").Add(p.defaults()), defaultsName+" is what DefaultParams gives.")
	}
	return p.render()
}

// maxSpelledOut is the most numbers that are listed where they are used, with all their zeros.
const maxSpelledOut = 24

func nonzeros(values []float64) (count int) {
	for _, v := range values {
		if v != 0 {
			count++
		}
	}
	return count
}

// numbers prints a number, or an array of them without its type.
func (p *printer) numbers(t code.Type, values []float64) *jen.Statement {
	array, ok := t.(code.ArrayType)
	if !ok {
		return p.number(t, values[0])
	}
	var items []jen.Code
	sparse, skipped := len(values) > maxSpelledOut && 2*nonzeros(values) < len(values), false
	for i := range array.Len {
		size := len(values) / array.Len
		switch part := values[i*size:][:size]; {
		case sparse && nonzeros(part) == 0:
			skipped = true
		case skipped:
			items, skipped = append(items, jen.Lit(i).Op(":").Add(p.numbers(array.Elem, part))), false
		default:
			items = append(items, p.numbers(array.Elem, part))
		}
	}
	return list(items, perLine(array.Elem))
}

// literal prints a literal without its type.
func (p *printer) literal(t *code.Tree) *jen.Statement {
	const shortStruct = 3
	items, element := p.expressions(t.Operands), code.Element(t.Type)
	for i, item := range t.Operands {
		if t.Keys != nil {
			items[i] = jen.Id(t.Keys[i]).Op(":").Add(items[i])
		} else if item.Form == code.Literal {
			items[i] = p.literal(item)
		}
	}
	isNested := slices.ContainsFunc(t.Operands, func(item *code.Tree) bool { return item.Form != code.Number })
	switch {
	case element == nil && (len(items) < shortStruct || len(items) == shortStruct && !isNested):
		return jen.Values(items...)
	case element == code.Named("float64"):
		return list(items, floatsPerLine)
	case element != nil && len(items) > 0 && len(t.Operands[0].Keys) >= shortStruct:
		return list(items, longStructsPerLine)
	}
	return list(items, perLine(element))
}

func perLine(item code.Type) int {
	switch item.(type) {
	case code.Basic:
		if item == code.Float {
			return floatsPerLine
		}
		return integersPerLine
	case code.Runtime:
		return structsPerLine
	}
	return 1
}

// list prints items in braces: on one line if there are at most perLine, and else that many to a line.
func list(items []jen.Code, perLine int) *jen.Statement {
	if len(items) <= perLine {
		return jen.Values(items...)
	}
	return jen.CustomFunc(jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}, func(g *jen.Group) {
		for line := range slices.Chunk(items, perLine) {
			g.List(line...)
		}
	})
}
