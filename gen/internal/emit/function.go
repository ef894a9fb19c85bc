package emit

import (
	"github.com/dave/jennifer/jen"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
)

func (p *printer) routine(r *code.Routine) {
	if r.Doc != "" {
		p.file.Add(prose(r.Name + " " + r.Doc))
	}
	declaration := p.file.Func()
	if r.Receiver != nil {
		declaration.Params(jen.Id(r.Receiver.Name).Add(p.typ(r.Receiver.Type)))
	}
	declaration.Id(r.Name).ParamsFunc(func(list *jen.Group) {
		for i, parameter := range r.Parameters {
			if name := list.Id(parameter.Local.Name); i+1 == len(r.Parameters) || r.Parameters[i+1].Type != parameter.Type {
				name.Add(p.typ(parameter.Type))
			}
		}
	})
	var results []jen.Code
	for _, t := range r.Results {
		results = append(results, p.typ(t))
	}
	declaration.Add(bracket(jen.List(results...), len(results) > 1), p.block(r.Body))
	p.file.Line()
}

func (p *printer) block(body []code.Stmt) *jen.Statement {
	return jen.BlockFunc(func(g *jen.Group) {
		for i, s := range body {
			if s.Kind != code.Comment {
				g.Add(p.statement(s), remark(s.Text))
				continue
			}
			if i > 0 {
				g.Line()
			}
			g.Add(prose(s.Text))
		}
	})
}

// remark is a comment for the end of a line, or nothing.
func remark(text string) *jen.Statement {
	if text == "" {
		return jen.Null()
	}
	return jen.Comment("// " + harmless(text))
}

func (p *printer) statement(s code.Stmt) *jen.Statement {
	switch s.Kind {
	case code.Define:
		return p.definition(s)
	case code.Set:
		return p.assignment(s)
	case code.If:
		return p.branch(s)
	case code.Loop:
		return p.loop(s).Add(p.block(s.Body))
	case code.Break:
		return jen.Break()
	case code.Continue:
		return jen.Continue()
	case code.Return:
		return jen.Return(p.expressions(s.Values)...)
	}
	return p.expression(s.Values[0], lowest)
}

func (p *printer) definition(s code.Stmt) *jen.Statement {
	targets := jen.List(p.expressions(s.Targets)...)
	if len(s.Values) == 0 {
		return jen.Var().Add(targets, p.typ(s.Targets[0].Type))
	}
	v, value := s.Values[0], p.expression(s.Values[0], lowest)
	if v.Form == code.Number && v.Type != code.Int && v.Type != code.Bool && isFinite(v.Value) { // a bare constant has no type
		value = p.typ(v.Type).Call(value)
	}
	return targets.Op(":=").Add(value)
}

func (p *printer) assignment(s code.Stmt) *jen.Statement {
	targets, v := jen.List(p.expressions(s.Targets)...), s.Values[0]
	op, binary := operators[v.Op]
	if !binary || op.level < sumLevel || !code.Same(s.Targets[0], v.Operands[0]) {
		return targets.Op("=").Add(p.expression(v, lowest))
	}
	if op.level == sumLevel && isNumber(v.Operands[1], 1) {
		return targets.Op(op.symbol + op.symbol)
	}
	return targets.Op(op.symbol + "=").Add(p.expression(v.Operands[1], lowest))
}

func (p *printer) branch(s code.Stmt) *jen.Statement {
	branch := jen.If(p.expression(s.Values[0], lowest)).Add(p.block(s.Body))
	switch {
	case len(s.Else) == 0:
		return branch
	case len(s.Else) == 1 && s.Else[0].Kind == code.If:
		return branch.Else().Add(p.branch(s.Else[0]))
	}
	return branch.Else().Add(p.block(s.Else))
}

// loop prints the head of a for statement.
func (p *printer) loop(s code.Stmt) *jen.Statement {
	if len(s.Targets) == 0 {
		return jen.For()
	}
	counter, read := s.Targets[0], false
	name, to := func() *jen.Statement { return jen.Id(counter.Name) }, p.expression(s.Values[1], lowest)
	if isNumber(s.Values[0], 0) && s.Stride == 1 {
		if code.VisitTrees(s.Body, func(t *code.Tree) { read = read || t == counter }); !read {
			return jen.For(jen.Range().Add(to))
		}
		return jen.For(name().Op(":=").Range().Add(to))
	}
	test, op, stride := "<", expr.Add, s.Stride
	if stride < 0 {
		test, op, stride = ">", expr.Sub, -stride
	}
	next := &code.Tree{Form: code.Arithmetic, Op: op,
		Operands: []*code.Tree{counter, {Form: code.Number, Type: code.Int, Value: float64(stride)}}}
	return jen.For(name().Op(":=").Add(p.expression(s.Values[0], lowest)), name().Op(test).Add(to),
		p.assignment(code.Stmt{Targets: s.Targets, Values: []*code.Tree{next}}))
}
