package spec

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

type comment struct {
	marker, text string
	trailing     bool // code stands before it on its line
}

// comment records the comment that the current token carries, and refuses one that would be misread.
func (p *parser) comment() {
	t := p.token
	c := comment{marker: t.text[:1], trailing: p.previous.kind != endOfLine}
	if c.marker == "/" {
		c.marker = "//"
	}
	body := t.text[len(c.marker):]
	c.text = strings.TrimSpace(strings.TrimLeft(body, c.marker))
	p.comments[t.pos.Line] = c
	switch {
	case strings.TrimSpace(t.text) == "%{":
		p.fail(t.pos, "there are no %%{ block comments; start each line of a comment with #")
	case c.marker != "#" && p.inExpression > 0 && p.previous.endsOperand() && p.readsAsArithmetic(body):
		missing := map[string]string{"//": "floor division", "%": "remainder"}[c.marker]
		p.fail(t.pos, "%s starts a comment, but this one reads as arithmetic; there is no %s, "+
			"and if it is a comment, start it with #", c.marker, missing)
	}
}

// readsAsArithmetic reports whether the statement would go on validly if the marker before body were an operator.
func (p *parser) readsAsArithmetic(body string) bool {
	l := newLexer(body)
	t := l.next()
	if t.is("[") { // a unit or a citation
		return false
	}
	known, depth := !p.labelsValue(newLexer(strings.TrimLeft(body, " \t("))), 0
	for wantOperand := true; ; t = l.next() {
		ahead := l
		next := ahead.next()
		switch depth += bracketStep(t); {
		case wantOperand && t.is("(", "[", "+", "-"):
		case wantOperand && t.isName():
			known = known && p.isScalar(t.text, next)
			wantOperand = next.is("(", "[")
		case wantOperand && t.kind == numberToken:
			wantOperand = false
		case wantOperand:
			return false
		case depth < 0: // x[k % N]
			closes := len(p.open) > 0 && p.open[len(p.open)-1].is("(") == t.is(")")
			return closes && (known || next.endsLine() || next.kind == symbolToken)
		case t.is("for"):
			return next.isName() && ahead.next().is("=")
		case t.is(",") && depth == 0 && len(p.open) == 0: // const a = N // 2, b = 3
			return known && next.isName() && ahead.next().is("=")
		case t.isOperator(), t.is(",", ";") && !next.endsLine():
			wantOperand = true
		case t.is("<=", ">="): // 0 <= k % N <= 1
			return known && p.word == "" && p.token.gap < wideGap
		case t.endsLine(), t.is(",", ";"):
			return known && depth == 0 && !(t.gap == 0 && strings.HasPrefix(t.text, "%")) // "5% margin" is prose
		case !t.is(")", "]", "'"):
			return false
		}
	}
}

// arithmeticFunctions are those whose call makes a comment read as arithmetic. The list is fixed, so that a comment such
// as "% max(T)" stays one whatever functions the language has.
var arithmeticFunctions = strings.Fields("sin cos tan asin acos atan atan2 sinh cosh tanh exp log sqrt abs " +
	"sum sumsq dot norm cross trace det diag eye zeros ones array")

// isScalar reports whether the word, with the token that follows it, could give a scalar.
func (p *parser) isScalar(word string, next token) bool {
	if next.is("(") {
		return slices.Contains(arithmeticFunctions, word) || p.function(word) != nil
	}
	s := p.symbols[nameKey(word)]
	if s == nil {
		return isPi(word)
	}
	return len(s.value.entries) <= 1 || next.is("[", "'")
}

// wideGap is the space before a marker that sets a comment off from the code.
const wideGap = 2

// units are the symbols of units that are also common names of values.
var units = strings.Fields("m s g h A V W N J K C F H T L l S Hz kg rad deg rpm Nm Ω")

// labelsValue reports whether a comment that starts with a name is a unit or a label, even if the name is declared:
// "0.5 // m" is a length also where m is a mass, but "k % N" is a remainder where both are whole numbers.
func (p *parser) labelsValue(comment lexer) bool {
	t, left, wide := comment.next(), p.previous, p.token.gap >= wideGap
	switch {
	case !t.isName():
		return false
	case wide && left.kind == numberToken:
		return true
	case !slices.Contains(units, t.text):
		return false
	case left.kind == numberToken:
		return !p.isWhole(left) || !p.isWhole(t)
	}
	return wide && !(p.isWhole(left) && p.isWhole(t))
}

// isWhole reports whether t is a whole number, or the name of a constant one.
func (p *parser) isWhole(t token) bool {
	if t.kind == numberToken {
		_, err := strconv.ParseUint(t.text, 10, 64)
		return err == nil
	}
	s := p.symbols[nameKey(t.text)]
	if s == nil || len(s.value.entries) != 1 {
		return false
	}
	n := s.value.entries[0]
	return n.Op == expr.Const && n.Value == math.Trunc(n.Value)
}

// maxDocLength keeps a long comment, which every name on its line shares, from multiplying.
const maxDocLength = 1000

// doc is the comment of what is declared on the lines from first to last: the one that ends its last or its first line,
// or else the comment lines right above it, unless they head the file.
func (p *parser) doc(first, last int) string {
	for _, line := range []int{last, first} {
		if c := p.comments[line]; c.trailing && c.text != "" {
			return cleanDoc(c.text)
		}
	}
	var above []string
	line := first - 1
	for ; p.comments[line].marker != "" && !p.comments[line].trailing; line-- {
		above = append(above, p.comments[line].text)
	}
	if line == 0 {
		return ""
	}
	slices.Reverse(above)
	return cleanDoc(strings.Join(above, " "))
}

func cleanDoc(text string) string {
	if len(text) > maxDocLength {
		text = strings.ToValidUTF8(text[:maxDocLength], "") + "..."
	}
	return strings.Join(strings.Fields(harmless(text)), " ")
}
