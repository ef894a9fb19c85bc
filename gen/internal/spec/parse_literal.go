package spec

// literal reads a vector or matrix. In an inner list, as NumPy prints it, a line end does not end the row.
func (p *parser) literal(inner bool) *literal {
	m := &literal{Pos: p.token.pos}
	p.enter(true)
	var row []syntax
	endRow := func() {
		if row != nil {
			m.rows, row = append(m.rows, row), nil
		}
	}
	for !p.token.is("]") && m.loops == nil && p.fault == nil {
		switch {
		case p.token.is("for"):
			endRow()
			p.comprehension(m)
		case p.token.is(";") && inner:
			p.fail(p.token.pos, "an inner list is one row and has no semicolon; write [1, 2; 3, 4] or [[1, 2], [3, 4]], "+
				"and stack matrices with vcat(A, B)")
		case p.token.is(";"), p.token.kind == endOfLine && !inner:
			endRow()
			p.advance()
		case p.token.kind == endOfLine:
			p.advance()
		case p.token.is("[") && !inner && row == nil && (m.nested || m.rows == nil):
			m.nested, m.rows = true, append(m.rows, []syntax{p.literal(true)})
			p.entryEnd()
		case m.nested && (!p.previous.is(";") || len(m.rows) > 1):
			p.expected(`"[" to start a row, or "]"`)
		default:
			m.nested, row = false, append(row, p.expression()) // [[1, 2]; u] is a stack
			p.entryEnd()
		}
	}
	if endRow(); m.rows == nil && p.fault == nil {
		p.fail(m.Pos, "a vector or matrix needs at least one entry")
	}
	p.leave("]")
	return m
}

// comprehension reads the loops of [e for k = a..b]. Spaces and line ends mean nothing in them.
func (p *parser) comprehension(m *literal) {
	switch {
	case len(m.rows) != 1 || len(m.rows[0]) != 1:
		p.fail(p.token.pos, "for repeats one entry, as in [e for k = a..b]")
	case m.nested:
		p.fail(p.token.pos, comprehensionOfVectors, "a list")
	}
	p.open[len(p.open)-1].matrix = false
	m.loops = p.loops()
}

// entryEnd passes the comma after an entry, and the line ends after that comma.
func (p *parser) entryEnd() {
	switch t := p.token; {
	case p.accept(","):
		for p.token.kind == endOfLine {
			p.advance()
		}
	case t.is(":", ".."):
		p.fail(t.pos, "a vector cannot be written as a range; write [k for k = a..b] or linspace(a, b, n)")
	case t.is(")"), t.gap == 0 && !t.endsLine() && !t.is(";", "]", "[", "for"):
		p.expected(`a comma or "]"`)
	}
}
