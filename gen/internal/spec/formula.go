package spec

import (
	"errors"
	"fmt"
	"maps"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// Formula is an expression from outside the spec, over its names and functions.
type Formula struct {
	problem *Problem
	text    *Problem // holds only a name and a source, for messages
	syntax  syntax
	tick    *symbol
}

// Formula reads an expression. It may also use the name tick, unless the spec declares that. Errors have the form of those of
// Parse, with the label in place of a file. It only reads p.
func (p *Problem) Formula(label, text string) (*Formula, error) {
	f := &Formula{problem: p, text: &Problem{File: label, Source: text}, tick: &symbol{local: true}}
	c := p.borrow()
	if c.symbols["tick"] == nil {
		c.symbols["tick"] = f.tick
	}
	if f.syntax = c.read(text); len(c.faults) > 0 {
		return nil, f.report(c.faults)
	}
	return f, nil
}

// At evaluates the formula, with all names standing for numbers. It gives the entries of the field, which a scalar fills, or
// without a field the entries and dimensions that the formula has.
func (f *Formula) At(params, vars []float64, tick int, field *Field) (entries []float64, dims []int, err error) {
	c := newChecker(&Problem{Graph: &expr.Graph{}})
	c.bound[f.tick] = scalarValue(c.graph.Const(float64(tick)))
	c.standIn(func(n *name) value {
		if s := n.symbol; s.word == "let" && s.stage > expr.Constant {
			c.depth-- // lets are no calls: any number may build on one another
			defer func() { c.depth++ }()
			return c.inside(token{text: n.text, pos: n.Pos}, func() value { return c.declaredValue(s.statement) })
		}
		return c.copied(n, func(leaf *expr.Node) *expr.Node {
			if leaf.Op == expr.Param {
				return c.graph.Const(params[leaf.Index])
			}
			return c.graph.Const(vars[leaf.Index])
		})
	})
	v := c.evaluate(f.syntax)
	if field != nil {
		v = c.fit(f.syntax.position(), field.Name, shapeOf(field.Dims), v)
	}
	if len(c.faults) > 0 {
		return nil, nil, f.report(c.faults)
	}
	return v.numbers(), v.dims(), nil
}

// Leaves gives, for each entry that is just one param or unknown at tick 0, that node, and nil for the others.
func (f *Formula) Leaves() []*expr.Node {
	c := newChecker(&Problem{Graph: &expr.Graph{}})
	c.bound[f.tick] = scalarValue(c.graph.Const(0))
	originals := map[*expr.Node]*expr.Node{}
	c.standIn(func(n *name) value {
		return c.copied(n, func(entry *expr.Node) *expr.Node {
			stand := c.graph.Param(entry.ID)
			if entry.Op == expr.Param || entry.Op == expr.Var {
				originals[stand] = entry
			}
			return stand
		})
	})
	var leaves []*expr.Node
	for _, entry := range c.evaluate(f.syntax).entries {
		leaves = append(leaves, originals[entry])
	}
	return leaves
}

func (f *Formula) report(faults []fault) error {
	for i := range faults {
		faults[i] = f.problem.seenFromOutside(faults[i])
	}
	return f.text.report(faults)
}

// seenFromOutside moves a fault that lies in the spec to the name through which it was reached.
func (p *Problem) seenFromOutside(f fault) fault {
	if f.use.text == "" {
		return f
	}
	return fault{pos: f.use.pos, message: fmt.Sprintf("in %s, at %s:%d:%d: %s", f.use.text, p.File, f.pos.Line, f.pos.Column, f)}
}

// Value evaluates a constant expression, which may use the spec's consts and functions, as the entries of a field. A scalar
// fills every entry. Its error is one line without a position. It only reads p.
func (p *Problem) Value(field Field, text string) ([]float64, error) {
	c := p.borrow()
	c.standIn(func(n *name) value {
		return c.copied(n, func(*expr.Node) *expr.Node { return c.graph.Param(c.graph.Size()) }) // each fresh, so that none cancel
	})
	e := c.read(strings.TrimSpace(text))
	v := c.evaluate(e)
	c.requireStage(e, v, expr.Constant, "the value must be a constant")
	v = c.fit(e.position(), field.Name, shapeOf(field.Dims), v)
	if p.Options.Float32 {
		c.checkFloat32(v.entries)
	}
	if len(c.faults) > 0 {
		return nil, errors.New(p.seenFromOutside(c.faults[0]).String())
	}
	return v.numbers(), nil
}

// borrow is a checker with the spec's names and a graph of its own.
func (p *Problem) borrow() *checker {
	c := newChecker(&Problem{Graph: &expr.Graph{}})
	maps.Copy(c.symbols, p.symbols)
	return c
}

// read parses and resolves a text that is one expression.
func (c *checker) read(text string) syntax {
	if len(text) > MaxFileSize {
		c.add(Pos{1, 1}, "the value is too large: the limit is %d MiB", MaxFileSize>>20)
		return Pos{1, 1}
	}
	p := newParser(text, c.scope)
	p.advance()
	e := p.expression()
	if p.token.is(",") {
		p.fail(p.token.pos, "write a decimal point, not a comma; a vector needs brackets, as in [1, 5]")
	}
	for p.token.kind == endOfLine || p.token.is(";") {
		p.advance()
	}
	if p.token.kind != endOfFile {
		p.expected("the end of the value")
	}
	if last := p.comments[p.pos.Line-1]; last.marker == "%" && last.text == "" {
		p.fail(p.pos, "%% starts a comment; write 50%% as 0.5")
	}
	if p.fault != nil {
		c.add(p.fault.pos, "%s", p.fault.message)
		return p.fault.pos
	}
	c.resolve(e)
	return e
}

// standIn makes each declared name have the value that valueOf gives at its first use.
func (c *checker) standIn(valueOf func(n *name) value) {
	c.outside = func(n *name) value {
		v, known := c.bound[n.symbol]
		if !known {
			v = valueOf(n)
			c.bound[n.symbol] = v
		}
		return v
	}
}

// copied is the value of a name in the checker's own graph, with other giving the entries that are not constant.
func (c *checker) copied(n *name, other func(entry *expr.Node) *expr.Node) value {
	v := n.symbol.value
	return c.build(n.Pos, v.shape, func(i int) *expr.Node {
		if entry := v.entries[i]; entry.Op != expr.Const {
			return other(entry)
		}
		return c.graph.Const(v.entries[i].Value)
	})
}
