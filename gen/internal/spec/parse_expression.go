package spec

import (
	"strconv"
	"strings"
	"unicode"
)

// expression reads a sum of products.
func (p *parser) expression() syntax {
	p.inExpression++
	defer func() { p.inExpression-- }()
	e := p.chain(p.product, "+", "-")
	if t := p.token; !p.inMatrix() && p.previous.endsOperand() && (t.isName() || t.kind == numberToken || t.is("(")) {
		p.missingOperator()
	}
	return e
}

func (p *parser) product() syntax { return p.chain(p.signed, "*", "/", ".*", "./") }

func (p *parser) chain(operand func() syntax, operators ...string) syntax {
	pos := p.token.pos
	first := operand()
	var links []link
	for p.token.is(operators...) && !p.signStartsEntry() {
		operator := p.operator()
		links = append(links, link{Pos: operator.pos, operator: operator.text, operand: operand()})
	}
	if links == nil {
		return first
	}
	return &chain{pos, first, links}
}

// signStartsEntry tells [1 -2], which has two entries, from [1 - 2] and [1-2].
func (p *parser) signStartsEntry() bool {
	if !p.inMatrix() || !p.token.is("+", "-") || p.token.gap == 0 {
		return false
	}
	next := p.peek()
	return next.gap == 0 && !next.endsLine()
}

// signs reads any number of signs, and reports whether they negate.
func (p *parser) signs() (negated bool) {
	for p.token.is("+", "-") {
		negated = negated != p.operator().is("-")
	}
	return negated
}

// signed reads a power with its sign, which binds less tightly: -x^2 is -(x^2).
func (p *parser) signed() syntax {
	if pos := p.token.pos; p.signs() {
		return &negation{pos, p.power()}
	}
	return p.power()
}

func (p *parser) power() syntax {
	pos := p.token.pos
	base := p.suffixed()
	var links []link
	for p.token.is("^", ".^") {
		operator := p.operator()
		links = append(links, link{operator.pos, operator.text, p.signs(), p.suffixed()})
	}
	if links == nil {
		return base
	}
	return &chain{pos, base, links}
}

// attached reports whether the current token is the bracket, and belongs to the operand before it. In a matrix, a
// space before the bracket starts a new entry.
func (p *parser) attached(bracket string) bool {
	return p.token.is(bracket) && (p.token.gap == 0 || !p.inMatrix())
}

func (p *parser) suffixed() syntax {
	pos := p.token.pos
	operand := p.operand()
	var suffixes []suffix
	for p.token.is("'") || p.attached("[") {
		s := suffix{Pos: p.token.pos}
		if !p.accept("'") {
			p.enter(false)
			s.indexes = p.list(p.index)
			p.leave("]")
		}
		suffixes = append(suffixes, s)
	}
	if suffixes == nil {
		return operand
	}
	return &suffixed{pos, operand, suffixes}
}

// index reads an index or a span of them, or a colon as nil.
func (p *parser) index() (index syntax) {
	pos := p.token.pos
	if !p.accept(":") && !p.token.is("..") {
		if index = p.expression(); p.accept("..") && !p.token.is(",", "]") {
			index = &span{pos, index, p.expression()}
		}
	}
	if p.token.is(":", "..") || p.previous.is("..") || index == nil && !p.token.is(",", "]") {
		p.fail(p.token.pos, "a slice is written a..b, as in x[1..3], with both ends given and both included; : alone is all")
	}
	return index
}

func (p *parser) operand() syntax {
	switch t := p.token; {
	case t.kind == numberToken:
		return p.number()
	case t.is("np", "numpy") && strings.HasPrefix(p.rest, ".array("):
		p.take(len("."))
		p.advance()
		return p.operand()
	case t.isName():
		p.advance()
		if p.attached("(") {
			return p.call(t)
		}
		return &name{Pos: t.pos, text: t.text}
	case t.is("("):
		p.enter(false)
		defer p.leave(")")
		return p.expression()
	case t.is("["):
		return p.literal(false)
	case t.is("'"):
		p.fail(t.pos, "a spec has no quoted text; ' is the transpose, and follows its operand")
	}
	p.expected("a number, a name or a bracket")
	return p.token.pos
}

func (p *parser) number() syntax {
	t := p.token
	plain := strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII {
			return '-' // the exponent's typographic minus
		}
		return r
	}, t.text)
	value, err := strconv.ParseFloat(plain, 64)
	if err != nil {
		p.fail(t.pos, "this number is too large to be finite in float64")
	}
	p.advance()
	return &number{t.pos, value}
}

func (p *parser) call(function token) syntax {
	c := &call{Pos: function.pos, function: function.text}
	p.enter(false)
	if !p.token.is(")") {
		c.arguments = p.list(func() syntax { return p.argument(function) })
		c.loops = p.loops()
	}
	p.leave(")")
	return c
}

// argument reads an argument, which for if may be a comparison.
func (p *parser) argument(function token) syntax {
	left := p.expression()
	if !function.is("if") || !p.token.isComparison() {
		return left
	}
	operator := p.operator()
	e := &comparison{operator.pos, operator.text, left, p.expression()}
	if p.token.isComparison() {
		p.fail(p.token.pos, "a condition is one comparison; for two, put one if inside another")
	}
	return e
}
