package spec

const functionForm = "write let f(a, b) = e, or function f(a, b), let lines, return e and end, each on a line of its own"

// atFunctionWord reports whether the line starts with function, return or end as a word of the language. None is reserved,
// so each counts only where no name could stand.
func (p *parser) atFunctionWord() bool {
	switch next := p.peek(); {
	case p.token.is("function"):
		return next.isName() || next.is("[") && p.symbols["function"] == nil
	case p.token.is("return"):
		return p.defining() != nil
	case p.token.is("end"):
		return p.defining() != nil && (next.endsLine() || next.is(";"))
	}
	return false
}

// functionLine reads the first line of a function, its return or its end.
func (p *parser) functionLine(s *statement) {
	word := p.advance()
	switch {
	case word.is("function") && p.token.isName() && p.peek().is("("):
		s.name = p.advance()
		s.arguments = p.argumentNames()
		if p.accept(":"); p.token.is("=") {
			p.fail(p.token.pos, "%s", functionForm)
		}
	case word.is("function"):
		p.fail(word.pos, "%s", functionForm)
	case word.is("return"):
		if s.value = p.expression(); p.token.is(",") {
			p.fail(p.token.pos, "a function returns one value; stack several as [a; b]")
		}
	}
	p.end(s)
}

// argumentNames reads "(a, b)".
func (p *parser) argumentNames() []token {
	names := []token{}
	p.enter(false)
	for more := !p.token.is(")"); more; more = p.accept(",") {
		if p.token.kind == numberToken {
			p.fail(p.token.pos, "a function's arguments are names, as in f(a, b); write dimensions in square brackets")
		}
		if names = append(names, p.newName()); p.token.is("[", "=", ":") {
			p.fail(p.token.pos, "an argument is a plain name; it takes its shape and its value from each call")
		}
	}
	p.leave(")")
	return names
}
