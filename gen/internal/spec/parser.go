package spec

import (
	"fmt"
	"strings"
)

// parser reads one statement at a time. After a fault it sees only the end of the file, so every rule unwinds by
// itself, until skipStatement finds the next statement.
type parser struct {
	lexer
	token, previous token
	start           lexer // at the first token of the statement
	fault           *fault
	open            []bracket
	inExpression    int    // how many expressions are being read
	word            string // the word of the current statement, which carries over a comma; empty for a constraint
	comments        map[int]comment
	*scope          // the names so far, which decide whether a comment reads as arithmetic, and whether a line ends a function
}

type bracket struct {
	token
	matrix bool // spaces and line ends separate entries
}

func newParser(source string, names *scope) *parser {
	return &parser{
		lexer: newLexer(source), token: token{kind: endOfLine}, comments: map[int]comment{}, scope: names,
	}
}

func (p *parser) fail(pos Pos, format string, args ...any) {
	if p.fault == nil {
		p.fault = &fault{pos: pos, message: fmt.Sprintf(format, args...)}
	}
	p.token = token{kind: endOfFile, pos: pos}
}

func (p *parser) inMatrix() bool { return len(p.open) > 0 && p.open[len(p.open)-1].matrix }

// advance moves to the next token and returns the one that it leaves. Line ends count only outside brackets and in
// matrices.
func (p *parser) advance() token {
	left := p.token
	for p.fault == nil {
		p.previous, p.token = p.token, p.next()
		switch {
		case p.token.kind == badToken:
			p.fail(p.token.pos, "%s", p.token.text)
		case p.token.kind == endOfLine && p.token.text != "":
			p.comment()
		}
		if p.token.kind != endOfLine || len(p.open) == 0 || p.inMatrix() {
			break
		}
	}
	return left
}

func (p *parser) peek() token {
	ahead := p.lexer
	return ahead.next()
}

func (p *parser) accept(text string) bool {
	found := p.token.is(text)
	if found {
		p.advance()
	}
	return found
}

// operator passes an operator, comma or word after which a statement goes on over the line end.
func (p *parser) operator() token {
	operator := p.advance()
	for p.token.kind == endOfLine {
		p.advance()
	}
	if p.token.kind == endOfFile || p.token.startsStatement() && p.token.pos.Line > operator.pos.Line {
		p.fail(operator.pos, "something is missing after %s", operator)
	}
	return operator
}

// enter passes an opening bracket.
func (p *parser) enter(matrix bool) {
	if p.open = append(p.open, bracket{p.token, matrix}); len(p.open) > maxNesting {
		p.fail(p.token.pos, "brackets are nested too deeply: the limit is %d", maxNesting)
	}
	p.advance()
}

// leave passes the closing bracket.
func (p *parser) leave(closer string) {
	if !p.token.is(closer) {
		p.expected(`"` + closer + `"`)
	}
	p.open = p.open[:len(p.open)-1]
	p.advance()
}

// expected fails at the current token, with the likeliest cause.
func (p *parser) expected(what string) {
	t := p.token
	startsLine := p.previous.kind == endOfLine
	switch {
	case len(p.open) > 0 && t.isComparison() && p.closesOnThisLine():
		p.fail(t.pos, "a comparison has no value, and arguments have no names; a choice is written %s", choiceForm)
	case t.is(":", "..") && (len(p.open) > 0 || p.word != ""):
		p.fail(t.pos, "unexpected %s; %s", t, rangeForms)
	case len(p.open) > 0 && (t.kind == endOfFile || t.isComparison() || startsLine && p.atNewStatement()):
		opener := p.open[len(p.open)-1]
		p.fail(opener.pos, "this %s is not closed%s", opener.token, p.commentNote(opener.pos.Line))
	case p.previous.endsOperand() && (t.isName() || t.kind == numberToken || t.is("(")) && p.inExpression > 0:
		p.missingOperator()
	case t.is(")", "]") && len(p.open) == 0:
		p.fail(t.pos, "this %s closes no bracket", t)
	case t.endsLine():
		p.fail(t.pos, "expected %s, found %s%s", what, t, p.commentNote(t.pos.Line))
	default:
		p.fail(t.pos, "expected %s, found %s", what, t)
	}
}

// closesOnThisLine reports whether the rest of the line closes the innermost open bracket.
func (p *parser) closesOnThisLine() bool {
	rest, depth := p.lexer, 0
	for t := rest.next(); !t.endsLine() && depth >= 0; t = rest.next() {
		depth += bracketStep(t)
	}
	return depth < 0
}

func (p *parser) missingOperator() {
	left, right := p.previous, p.token
	for _, t := range []token{right, left} {
		if advice := foreignOperators[t.text]; advice != "" && p.symbols[t.text] == nil && (t != right || !p.peek().is("(")) {
			p.fail(t.pos, "unexpected %s; %s", t, advice)
		}
	}
	if left.kind == numberToken && right.gap == 0 && (right.kind == numberToken || right.text[0] == '_') {
		p.fail(left.pos, "%s%s is not a number; write it like 1000.5 or 1e-3", left.text, right.text)
		return
	}
	advice := "a product needs *, as in 2*x"
	if left.kind == numberToken && right.gap > 0 && right.isName() && p.symbols[nameKey(right.text)] == nil {
		advice = "a product needs *, and a unit belongs in a comment"
	}
	p.fail(right.pos, "an operator is missing between %s and %s; %s", left, right, advice)
}

// atNewStatement reports whether the current token, the first of its line, seems to start a statement.
func (p *parser) atNewStatement() bool { return seemsStatement(p.token, p.lexer) }

// seemsStatement reports whether the line that starts with t has a statement word or a comparison of its own.
func seemsStatement(t token, rest lexer) bool {
	if t.startsStatement() || t.is("function", "return", "end") {
		return true
	}
	for depth := 0; !t.endsLine() && !t.is("for") && depth >= 0; t = rest.next() {
		if depth += bracketStep(t); t.isComparison() {
			return true
		}
	}
	return false
}

func bracketStep(t token) int {
	switch {
	case t.is("(", "["):
		return 1
	case t.is(")", "]"):
		return -1
	}
	return 0
}

// skipStatement moves past the statement that holds the fault, and clears it. It calls mention with each name there.
func (p *parser) skipStatement(mention func(name string)) {
	p.lexer = p.start
	depth, continued := 0, false
	for p.token = p.next(); p.token.kind != endOfFile; p.token = p.next() {
		t := p.token
		if t.kind != endOfLine {
			depth += bracketStep(t)
			continued = t.isOperator() || t.isComparison() || t.is(",")
			if t.isName() {
				mention(t.text)
			}
			continue
		}
		ahead := p.lexer
		first := ahead.next()
		ends := first.startsStatement() || !continued && (depth <= 0 || seemsStatement(first, ahead))
		if ends && t.pos.Line >= p.fault.pos.Line {
			break
		}
	}
	p.fault, p.open, p.word = nil, nil, ""
}

// commentNote points out a comment on the line that may have been meant as an operator.
func (p *parser) commentNote(line int) string {
	if c := p.comments[line]; c.trailing && !strings.HasPrefix(c.marker, "#") {
		return " (" + c.marker + " starts a comment)"
	}
	return ""
}
