package emit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// overview restates the problem at the top of the file.
func (p *printer) overview() {
	const maxLines, maxColumns = 80, 160 // a spec that is mostly data is cut short
	say := func(lines ...string) {
		for _, line := range lines {
			p.file.PackageComment(strings.TrimRight("// "+line, " \t"))
		}
	}
	say(fmt.Sprintf("Package %s solves this problem:", p.target.Package), "")
	lines := strings.Split(strings.TrimSpace(p.Problem.Source), "\n")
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
	s := p.Structure
	say(wrap(fmt.Sprintf("Unknowns: %d. Rows, not counting bounds: %d. Nonzeros: %d in the Jacobian, %d in the Hessian's "+
		"lower triangle. Operations in this file: %d.", s.Unknowns, s.Rows, len(s.Jacobian), len(s.Hessian), p.Operations))...)
}

// types prints the structs of the spec's names, and what is re-exported from the runtime.
func (p *printer) types() {
	p.declare(jen.Const().Id("_").Op("=").Add(fromRuntime("Version2")),
		"This file was generated for version 2 of the runtime's interface.")
	p.declare(p.structOf("Params", p.Problem.Params), "Params holds the values that are given on every call.")
	p.declare(p.structOf("Vars", p.Problem.Vars), "Vars holds the unknowns.")
	p.declare(p.structOf("Multipliers", p.Problem.Multipliers),
		"Multipliers holds the λ with ∇cost + Σ λ·∇(left - right) = 0. That of an inactive row is 0.")
	defaults := jen.Id(defaultsName)
	if !p.hasLongDefaults() {
		defaults = p.defaults()
	}
	p.declare(jen.Func().Id("DefaultParams").Params().Id("Params").Block(jen.Return(defaults)),
		"DefaultParams gives the spec's defaults.")
	p.declare(p.alias("Options", code.Generic("Options")),
		"Options holds Tolerance and MaxIterations. Zero means the spec's value.")
	p.declare(p.alias("Status", code.Runtime("Status")), "Status says how a call to Solve ended.")
	p.declare(p.constants([][2]string{
		{"Solved", "within the tolerance of a local minimum; under the paper's methods, of a stationary point"},
		{"Feasible", "the constraints hold; only with the option stop = feasible"},
		{"IterationLimit", "Vars is the latest point, and the next call goes on from it"},
		{"Infeasible", "the violation cannot be made smaller from Vars"},
		{"Unbounded", "the cost falls without end"},
		{"Stalled", "no step helps"},
		{"InvalidInput", "a parameter or start is not usable; Vars is as it was"},
	}), "The statuses.")
	p.declare(p.alias("Certificate", code.Runtime("Certificate")), "Certificate says what Certify has shown.")
	p.declare(p.constants([][2]string{
		{"Global", "no feasible point is better"},
		{"Local", "no feasible point nearby is better"},
		{"NotMinimum", "the cost falls along a feasible path"},
		{"Inconclusive", "nothing has been shown"},
	}), "The certificates.")
}

func (p *printer) solver() {
	p.declare(jen.Type().Add(p.typ(frame.Solver)).Struct(
		jen.Id("Options").Id("Options"),
		jen.Line().Comment("The outcome of the latest call, only to be read."),
		jen.Id("Vars").Add(p.typ(frame.Vars)),
		jen.Id("Multipliers").Add(p.typ(frame.Multipliers)),
		jen.Id("Iterations").Int(),
		jen.Line().Id("work").Add(p.typ(frame.Workspace)),
	), "Solver holds all the memory that solving needs. The zero Solver is ready, and a copy goes on by itself. "+
		"It serves one goroutine at a time. Go keeps one that is declared in a function on the heap, so declare it outside the loop.")
}

func (p *printer) workspace() {
	p.declare(jen.Type().Add(p.typ(frame.Workspace)).StructFunc(func(g *jen.Group) {
		for _, m := range p.Members {
			g.Id(m.Name).Add(p.typ(m.Type), remark(m.Remark))
		}
	}), string(frame.Workspace)+" is the memory behind a Solver. It holds no pointer, so that a Solver can be copied.")
}

func (p *printer) alias(name string, t code.Type) *jen.Statement {
	return jen.Type().Id(name).Op("=").Add(p.typ(t))
}

func (p *printer) constants(names [][2]string) *jen.Statement {
	return jen.Const().DefsFunc(func(g *jen.Group) {
		for _, name := range names {
			g.Id(name[0]).Op("=").Add(fromRuntime(name[0])).Comment(name[1])
		}
	})
}

func (p *printer) structOf(name string, fields []spec.Field) *jen.Statement {
	return jen.Type().Id(name).StructFunc(func(g *jen.Group) {
		for _, f := range fields {
			if f.Doc != "" {
				g.Add(prose(f.Doc))
			}
			g.Id(f.GoName).Add(p.typ(code.Array(code.Float, f.Dims...)))
		}
	})
}

// defaultsName is that of the table which holds the defaults, if they are long.
const defaultsName = "solverDefaults"

func (p *printer) hasLongDefaults() bool { return nonzeros(p.Problem.Defaults) > maxSpelledOut }

// defaults prints a Params literal, without the fields that are zero.
func (p *printer) defaults() *jen.Statement {
	var fields []jen.Code
	for _, f := range p.Problem.Params {
		values := p.Problem.Defaults[f.Offset:][:f.Size()]
		if nonzeros(values) == 0 {
			continue
		}
		field, t := jen.Id(f.GoName).Op(":"), code.Array(code.Float, f.Dims...)
		if len(f.Dims) > 0 {
			field.Add(p.typ(t))
		}
		fields = append(fields, field.Add(p.numbers(t, values)))
	}
	return p.typ(frame.Params).Add(list(fields, 1))
}

// bits is the width of the solver's floats.
func (p *printer) bits() int {
	if p.Problem.Options.Float32 {
		return 32
	}
	return 64
}

var basicTypes = map[code.Type]string{
	code.Int: "int", code.Bool: "bool", code.Int32: "int32", code.Uint16: "uint16", code.Uint8: "uint8",
}

func (p *printer) typ(t code.Type) *jen.Statement {
	switch t := t.(type) {
	case code.Named:
		return jen.Id(string(t))
	case code.Runtime:
		return fromRuntime(string(t))
	case code.Generic:
		return fromRuntime(string(t)).Types(p.typ(code.Float))
	case code.Compiled:
		return p.compiled(string(t))
	case code.ArrayType:
		return jen.Index(jen.Lit(t.Len)).Add(p.typ(t.Elem))
	case code.SliceType:
		return jen.Index().Add(p.typ(t.Elem))
	case code.PointerType:
		return jen.Op("*").Add(p.typ(t.Elem))
	}
	if t == code.Float {
		return jen.Id(fmt.Sprint("float", p.bits()))
	}
	return jen.Id(basicTypes[t])
}

// compiled names the runtime's copy of a generic type or function in the solver's precision.
func (p *printer) compiled(name string) *jen.Statement {
	return fromRuntime(fmt.Sprint(name, p.bits()))
}
