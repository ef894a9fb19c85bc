package spec

import "strings"

// statement reads the next statement, or the next part of one that has commas. At the end of the file it is nil.
// If p.fault is set afterwards, the statement is incomplete.
func (p *parser) statement() *statement {
	if p.token.is(",") {
		p.operator()
		return p.definition(&statement{Pos: p.token.pos, word: p.word})
	}
	for p.token.kind == endOfLine {
		p.start = p.lexer
		p.advance()
	}
	s := &statement{Pos: p.token.pos}
	if p.token.kind == endOfFile && p.fault == nil {
		return nil
	}
	if p.word = ""; p.token.startsStatement() || p.atFunctionWord() {
		p.word = p.token.text
	}
	switch s.word = p.word; s.word {
	case "":
		p.constraint(s)
	case "minimize", "maximize":
		p.operator()
		s.value = p.expression()
		p.end(s)
	case "function", "return", "end":
		p.functionLine(s)
	case "subject":
		if p.advance(); !p.accept("to") {
			p.expected("to, as in subject to")
		}
		if p.accept(":"); p.token.is(",") { // a constraint may follow on the same line
			p.expected("the end of the line")
		}
	default:
		p.advance()
		p.definition(s)
	}
	return s
}

// end checks that the statement ends here. MATLAB's closing semicolon is passed over.
func (p *parser) end(s *statement) {
	s.endLine = p.token.pos.Line
	switch {
	case p.accept(";") && !p.token.endsLine(), p.token.startsStatement():
		p.fail(p.token.pos, "write one statement a line")
	case p.token.is(",") && p.previous.kind == numberToken && p.peek().kind == numberToken:
		p.fail(p.token.pos, "write a decimal point, not a comma; a vector needs brackets, as in [1, 5]")
	case p.token.is(",") && s.word == "":
		p.fail(p.token.pos, "give each constraint a line of its own")
	case p.token.is(",") && s.name.kind == nameToken && s.word != "function": // another definition follows
	case p.token.is("for"):
		p.fail(p.token.pos, "for may follow only a constraint, or stand in brackets, as in sum(e for k = a..b)")
	case p.token.isComparison() && s.word != "":
		p.fail(p.token.pos, "unexpected %s in a %s statement; a constraint goes on its own line, after subject to",
			p.token, s.word)
	case !p.token.endsLine():
		p.expected("the end of the line")
	}
}

// definition reads "NAME[dims] = value", of a declaration or an option.
func (p *parser) definition(s *statement) *statement {
	if p.previous.is(",") && p.token.kind == numberToken {
		p.fail(p.token.pos, "expected a name after the comma; a vector needs brackets, as in [1, 5]")
	}
	s.name = p.newName()
	switch {
	case p.token.is("[") && s.word != "option":
		p.enter(false)
		s.dims = p.list(p.expression)
		p.leave("]")
	case p.token.is("(") && s.word == "let":
		s.arguments = p.argumentNames()
	}
	switch {
	case p.token.is("="):
		p.operator()
		s.value = p.expression()
	case p.token.is("(", "["):
		p.fail(p.token.pos, "write dimensions as %s[3] or %[1]s[2,3], and a function as let %[1]s(x) = e", s.name)
	case s.word != "var" && s.word != "param":
		p.expected(`"=" and the value of ` + s.name.text)
	case p.token.kind == nameToken:
		p.expected(`"=" or a comma`)
	}
	p.end(s)
	return s
}

// newName reads a name that is being introduced.
func (p *parser) newName() token {
	switch {
	case p.token.kind != nameToken:
		p.expected("a name")
	case reserved(p.token.text):
		p.fail(p.token.pos, "%s is a reserved word and cannot be a name", p.token)
	}
	return p.advance()
}

// list reads items separated by commas.
func (p *parser) list(item func() syntax) []syntax {
	items := []syntax{item()}
	for p.accept(",") {
		items = append(items, item())
	}
	return items
}

func (p *parser) constraint(s *statement) {
	p.refuseForeignStatement()
	if p.token.isName() && p.peek().is(":") {
		s.name = p.advance()
		p.operator()
	}
	first := p.token
	s.sides = &chain{Pos: first.pos, first: p.expression()}
	for p.token.isComparison() {
		if p.token.is("<", ">") {
			p.fail(p.token.pos, "a strict inequality has no minimum at its limit; write %s=", p.token.text)
		}
		if p.token.is("!=") {
			p.fail(p.token.pos, "a constraint cannot say that two things differ; use =, <= or >=")
		}
		operator := p.operator()
		s.sides.links = append(s.sides.links, link{Pos: operator.pos, operator: operator.text, operand: p.expression()})
	}
	switch {
	case s.sides.links == nil && first.is("+", "-") && p.token.endsLine():
		p.refuseLeadingOperator(first)
	case s.sides.links == nil:
		p.expected("=, <= or >= to make this a constraint")
	}
	if p.token.is(",") && p.peek().is("for") {
		p.advance()
	}
	s.loops = p.loops()
	p.end(s)
}

func (p *parser) refuseLeadingOperator(t token) {
	p.fail(t.pos, "a line cannot start with %s; to go on with the line above, put it at the end of that line", t)
}

// refuseForeignStatement names the cause where a line starts like no constraint.
func (p *parser) refuseForeignStatement() {
	t, next := p.token, p.peek()
	switch {
	case t.is("for"):
		p.fail(t.pos, "for goes after its constraint, on the same line: x[k] >= 0 for k = 0..2")
	case t.isComparison() || t.isOperator() && !t.is("+", "-"):
		p.refuseLeadingOperator(t)
	case t.is("s", "S") && strings.HasPrefix(strings.ToLower(p.rest), ".t"):
		p.fail(t.pos, "unknown statement s.t.; did you mean subject to?")
	case !t.isName() || p.symbols[nameKey(t.text)] != nil || next.is(":"):
	case t.is("def", "endfunction") && !next.isComparison():
		p.fail(t.pos, "unknown statement %s; %s", t, functionForm)
	case t.is("return", "end") && !next.isComparison():
		p.fail(t.pos, "%s stands outside a function; %s", t, functionForm)
	case t.is("if", "else") && !next.is("(") && !next.isComparison():
		p.fail(t.pos, "if is no statement; write a value as if(a < b, x, y)")
	case p.isFunction(t.text) && next.is("(") && (next.gap == 0 || meantStatement(t.text) == ""):
	case meantStatement(t.text) != "" && (next.endsLine() || next.gap > 0 && !next.isComparison()):
		meant := strings.Replace(meantStatement(t.text), "subject", "subject to", 1)
		p.fail(t.pos, "unknown statement %s; did you mean %s?", t, meant)
	case next.isName():
		p.fail(t.pos, "unknown statement %s; the statements are const, param, var, let, minimize, maximize, "+
			"subject to and option", t)
	}
}

// loops reads any number of "for k = a..b". After the first, a comma may stand for the word.
func (p *parser) loops() (loops []loop) {
	for p.token.is("for") || loops != nil && p.token.is(",") {
		if len(loops) == maxNesting {
			p.fail(p.token.pos, "loops are nested too deeply: the limit is %d", maxNesting)
		}
		if p.operator().is(",") {
			p.accept("for")
		}
		index := p.newName()
		l := loop{index: &name{Pos: index.pos, text: index.text}}
		p.rangeSymbol("=")
		l.from = p.expression()
		p.rangeSymbol("..")
		l.to = p.expression()
		loops = append(loops, l)
	}
	return loops
}

func (p *parser) rangeSymbol(text string) {
	if !p.token.is(text) {
		p.fail(p.token.pos, `expected "%s", found %s; a loop is written for k = a..b%s`,
			text, p.token, p.commentNote(p.token.pos.Line))
	}
	p.operator()
}
