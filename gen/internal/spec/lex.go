package spec

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endOfFile   tokenKind = iota // text is the comment before it, with its marker
	endOfLine                    // likewise
	nameToken                    // text is as written
	numberToken                  // likewise
	symbolToken                  // text is the plain spelling: ^ for **, <= for ≤
	badToken                     // text says what is wrong
)

type token struct {
	kind tokenKind
	text string
	pos  Pos
	gap  int // the width of the space before it; a tab counts as two
}

// is reports whether t is one of the symbols or words.
func (t token) is(texts ...string) bool {
	for _, text := range texts {
		if t.text == text {
			return t.kind == symbolToken || t.kind == nameToken
		}
	}
	return false
}

func (t token) endsLine() bool        { return t.kind == endOfLine || t.kind == endOfFile }
func (t token) startsStatement() bool { return t.is(statementWords...) }
func (t token) isName() bool          { return t.kind == nameToken && !reserved(t.text) }
func (t token) isComparison() bool    { return t.is("=", "<=", ">=", "<", ">", "!=") }
func (t token) isOperator() bool      { return t.is("+", "-", "*", "/", "^", ".*", "./", ".^") }
func (t token) endsOperand() bool     { return t.isName() || t.kind == numberToken || t.is(")", "]", "'") }

// String names the token in a message.
func (t token) String() string {
	switch t.kind {
	case endOfFile, endOfLine:
		return "the end of the line"
	case symbolToken:
		return `"` + t.text + `"`
	}
	return t.text
}

// lexer cuts text into tokens. A copy of it looks ahead.
type lexer struct {
	rest string
	pos  Pos
}

func newLexer(source string) lexer { return lexer{source, Pos{1, 1}} }

// take consumes n bytes of one line.
func (l *lexer) take(n int) string {
	taken := l.rest[:n]
	l.rest = l.rest[n:]
	l.pos.Column += utf8.RuneCountInString(taken)
	return taken
}

// takeLine consumes the rest of the line with its end, and returns it without.
func (l *lexer) takeLine() string {
	line, rest, _ := strings.Cut(l.rest, "\n")
	l.rest, l.pos = rest, Pos{l.pos.Line + 1, 1}
	return line
}

func (l *lexer) next() token {
	t := token{gap: l.skipSpace()}
	t.pos = l.pos
	r, size := utf8.DecodeRuneInString(l.rest)
	switch {
	case l.rest == "":
	case atLineEnd(l.rest):
		t.kind, t.text = endOfLine, l.takeLine()
	case numberLength(l.rest) > 0:
		t.kind, t.text = numberToken, l.take(numberLength(l.rest))
	case r == '_' || unicode.IsLetter(r):
		t.kind, t.text = l.name()
	default:
		t.kind, t.text = l.symbol(r, size)
	}
	return t
}

func atLineEnd(s string) bool {
	return s == "" || s[0] == '\n' || s[0] == '#' || s[0] == '%' || strings.HasPrefix(s, "//")
}

// invisible holds the marks of zero width that text from web pages carries: they are passed over between tokens.
const invisible = "\u200B\u200C\u200D\u200E\u200F\u2060\u2061\uFEFF"

// skipSpace passes over spaces, and over a line end after MATLAB's ... or Python's backslash.
func (l *lexer) skipSpace() (gap int) {
	for {
		r, size := utf8.DecodeRuneInString(l.rest)
		switch {
		case r == '\t':
			gap += 2
		case r != '\n' && unicode.IsSpace(r):
			gap++
		case l.continues("...") || l.continues(`\`):
			l.takeLine()
			gap, size = gap+1, 0
		case r < utf8.RuneSelf || !strings.ContainsRune(invisible, r):
			return gap
		}
		l.take(size)
	}
}

func (l *lexer) continues(mark string) bool {
	rest, found := strings.CutPrefix(l.rest, mark)
	return found && atLineEnd(strings.TrimLeft(rest, " \t"))
}

// numberLength is the length in bytes of the number at the start of s, or 0.
func numberLength(s string) int {
	digits := func(from int) int { return len(s) - len(strings.TrimLeft(s[from:], "0123456789")) }
	n := digits(0)
	if strings.HasPrefix(s[n:], ".") && (digits(n+1) > n+1 || n > 0 && !startsDottedSymbol(s[n:])) {
		n = digits(n + 1)
	}
	if n == 0 || n == len(s) || s[n] != 'e' && s[n] != 'E' {
		return n
	}
	exponent := n + 1
	if r, size := utf8.DecodeRuneInString(s[exponent:]); r == '+' || r == '-' || typographic[r] == "-" {
		exponent += size
	}
	if end := digits(exponent); end > exponent {
		return end
	}
	return n
}

// startsDottedSymbol tells the point of 2.^x and 0..N from that of 2. and 2.**x.
func startsDottedSymbol(s string) bool {
	return len(s) > 1 && strings.IndexByte(".*/^", s[1]) >= 0 &&
		!strings.HasPrefix(s, ".**") && !strings.HasPrefix(s, ".//")
}

func (l *lexer) name() (tokenKind, string) {
	rest := strings.TrimLeftFunc(l.rest, func(r rune) bool {
		return r == '_' || unicode.IsDigit(r) || unicode.IsLetter(r) && !isRaisedOrLowered(r)
	})
	if len(rest) == len(l.rest) {
		return l.symbol(utf8.DecodeRuneInString(rest))
	}
	name := l.take(len(l.rest) - len(rest))
	if utf8.RuneCountInString(name) > maxNameLength {
		return badToken, fmt.Sprintf("this name is too long: the limit is %d characters", maxNameLength)
	}
	return nameToken, name
}

// isRaisedOrLowered tells letters such as ᵀ and ʼ, which stand for operators, from the modifier letters of East Asia.
func isRaisedOrLowered(r rune) bool { return r < '\u3000' && unicode.Is(unicode.Lm, r) }

func (l *lexer) symbol(r rune, size int) (tokenKind, string) {
	for _, s := range longSymbols {
		if strings.HasPrefix(l.rest, s.written) {
			l.take(len(s.written))
			return s.kind, s.text
		}
	}
	written := l.take(size)
	switch {
	case strings.ContainsRune("+-*/^'()[],;:=<>", r):
		return symbolToken, written
	case typographic[r] != "":
		return symbolToken, typographic[r]
	}
	return badToken, unexpectedCharacter(r)
}
