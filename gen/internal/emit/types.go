package emit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/quadgen/quadgen/gen/internal/spec"
)

// overview restates the problem at the top of the file.
func (p *printer) overview() {
	const maxLines, maxColumns = 80, 116 // a spec that is mostly data is cut short
	say := func(lines ...string) {
		for _, line := range lines {
			p.file.PackageComment(strings.TrimRight("// "+line, " \t"))
		}
	}
	say(fmt.Sprintf("Package %s solves this problem:", p.target.Package), "")
	lines := strings.Split(strings.TrimSpace(p.Source), "\n")
	if len(lines) > maxLines {
		lines = slices.Concat(lines[:maxLines/2], []string{"…"}, lines[len(lines)-maxLines/2:])
	}
	for _, line := range lines {
		if runes := []rune(line); len(runes) > maxColumns {
			line = string(runes[:maxColumns]) + "…"
		}
		p.file.PackageComment(strings.TrimRight("//\t"+harmless(line), " \t"))
	}
	say("")
	say(wrap(fmt.Sprintf("Unknowns: %d. Rows, not counting bounds: %d. Nonzeros: %d in the Jacobian, %d in the Hessian's "+
		"lower triangle, %d in the factor L. Operations in this file: %d.",
		p.N, p.M, len(p.Jacobian), len(p.Solver.Hessian), p.Factors, p.Operations))...)
}

// types prints the structs of the spec's names, and what is re-exported from the runtime.
func (p *printer) types() {
	p.declare(p.text("const _ = runtime.Version1"), "This file was generated for version 1 of the runtime's interface.")
	p.declare(p.structOf("Params", p.Params), "Params holds the values that are given on every call.")
	p.declare(p.structOf("Vars", p.Vars), "Vars holds the unknowns.")
	p.declare(p.structOf("Multipliers", p.Multipliers),
		"Multipliers holds the λ with ∇cost + Σ λ·∇(left - right) = 0. That of an inactive row is 0.")
	p.declare(jen.Func().Id("DefaultParams").Params().Id("Params").Block(jen.Return(p.defaults())),
		"DefaultParams gives the spec's defaults.")
	p.declare(p.text("type Options = runtime.Options[%s]", p.Float),
		"Options holds Tolerance and MaxIterations. Zero means the spec's value.")
	p.declare(p.text("type Status = runtime.Status"), "Status says how a call to Solve ended.")
	p.declare(p.constants([][2]string{
		{"Solved", "finite, feasible and stationary to the tolerance"},
		{"Feasible", "the constraints hold; only with the option stop = feasible"},
		{"IterationLimit", "Vars is the latest point, and the next call goes on from it"},
		{"Infeasible", "the violation cannot be made smaller from Vars"},
		{"Unbounded", "the cost falls without end"},
		{"Stalled", "no step helps"},
		{"InvalidInput", "a parameter or start is not usable; Vars is as it was"},
	}), "The statuses.")
	p.declare(p.text("type Certificate = runtime.Certificate"), "Certificate says what Certify has shown.")
	p.declare(p.constants([][2]string{
		{"Global", "no feasible point is better"},
		{"Local", "no feasible point nearby is better"},
		{"NotMinimum", "the cost falls along a feasible path"},
		{"Inconclusive", "nothing has been shown"},
	}), "The certificates.")
}

// declare prints a declaration under its doc comment.
func (p *printer) declare(declaration *jen.Statement, doc ...string) {
	p.file.Add(prose(doc...))
	p.file.Add(declaration)
	p.file.Line()
}

func (p *printer) constants(names [][2]string) *jen.Statement {
	return jen.Const().DefsFunc(func(g *jen.Group) {
		for _, name := range names {
			g.Id(name[0]).Op("=").Add(p.runtime(name[0])).Comment(name[1])
		}
	})
}

func (p *printer) structOf(name string, fields []spec.Field) *jen.Statement {
	return jen.Type().Id(name).StructFunc(func(g *jen.Group) {
		for _, f := range fields {
			if f.Doc != "" {
				g.Add(prose(f.Doc))
			}
			g.Id(f.GoName).Add(p.arrayType(f.Dims))
		}
	})
}

func (p *printer) arrayType(dims []int) *jen.Statement {
	s := jen.Null()
	for _, d := range dims {
		s.Index(jen.Lit(d))
	}
	return s.Id(p.Float)
}

// defaults prints a Params literal, without the fields that are zero.
func (p *printer) defaults() *jen.Statement {
	var fields []jen.Code
	for _, f := range p.Params {
		values := p.Defaults[f.Offset:][:f.Size()]
		if !slices.ContainsFunc(values, func(v float64) bool { return v != 0 }) {
			continue
		}
		field := jen.Id(f.GoName).Op(":")
		if len(f.Dims) > 0 {
			field.Add(p.arrayType(f.Dims))
		}
		fields = append(fields, field.Add(p.literal(f.Dims, values)))
	}
	return jen.Id("Params").Add(list(fields, 1))
}

func (p *printer) literal(dims []int, values []float64) *jen.Statement {
	const numbersPerLine = 6
	if len(dims) == 0 {
		return p.number(values[0])
	}
	var items []jen.Code
	for part := range slices.Chunk(values, len(values)/dims[0]) {
		items = append(items, p.literal(dims[1:], part))
	}
	if len(dims) > 1 {
		return list(items, 1)
	}
	return list(items, numbersPerLine)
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
