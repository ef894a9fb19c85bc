package spec

import (
	"fmt"
	"strings"
	"unicode"
)

// longSymbols lists the symbols of several characters, and the forms from other languages that are refused.
var longSymbols = []struct {
	written string
	kind    tokenKind
	text    string
}{
	{"**", symbolToken, "^"},
	{"==", symbolToken, "="},
	{"<=", symbolToken, "<="},
	{">=", symbolToken, ">="},
	{"..", symbolToken, ".."},
	{".**", symbolToken, ".^"},
	{".*", symbolToken, ".*"},
	{"./", symbolToken, "./"},
	{".^", symbolToken, ".^"},
	{".'", symbolToken, "'"},
	{".T", badToken, "write the transpose as '"},
	{"=<", badToken, "write =< as <="},
	{"=>", badToken, "write => as >="},
	{":=", badToken, "write := as ="},
	{"!=", symbolToken, "!="},
	{"~=", symbolToken, "!="},
	{"<>", symbolToken, "!="},
	{"/*", badToken, "there are no /* comments; start each line of a comment with #"},
}

// typographic gives the plain symbol for those that word processors, papers and web pages use.
var typographic = map[rune]string{
	'−': "-", '–': "-", '—': "-", '‐': "-", '‑': "-", '‒': "-",
	'×': "*", '·': "*", '⋅': "*", '∙': "*", '∗': "*", '÷': "/", '∕': "/", '⁄': "/",
	'’': "'", '‘': "'", '′': "'", 'ʼ': "'", '´': "'",
	'≤': "<=", '⩽': "<=", '≦': "<=", '≥': ">=", '⩾': ">=", '≧': ">=", '≠': "!=",
}

// characterAdvice says what to write in place of each of some characters.
var characterAdvice = []struct{ characters, advice string }{
	{"⁰¹²³⁴⁵⁶⁷⁸⁹⁻ˆ", "write a power with ^, as in x^2"},
	{"₀₁₂₃₄₅₆₇₈₉", "write a subscript as x1 or x[1]"},
	{"ᵀ⊤", "write the transpose as '"},
	{"\"“”„`", "a spec has no quoted text, and the transpose is '"},
	{"@", "the matrix product is *, and a function is written let f(x) = e and passed by its name"},
	{`\`, "write solve(A, b)"},
	{"{}", "group with ( ), and write vectors and indexes with [ ]"},
	{"|‖", "write abs(x) or norm(x)"},
	{"&", "give each constraint a line of its own, and each condition an if of its own"},
	{"√", "write sqrt(x)"},
	{"∑", "write sum(e for k = a..b)"},
	{"∞", "write inf"},
	{"?", "write if(a < b, x, y)"},
	{"°", "angles are in radians: multiply degrees by pi/180"},
	{"…", "a range is written a..b"},
	{".", "a name has no dots (write sum(x) for np.sum(x) or x.sum()), and a number at most one"},
	{"\uFFFD", "the file's encoding is damaged; save it as UTF-8"},
}

func unexpectedCharacter(r rune) string {
	message := fmt.Sprintf("unexpected character %c", r)
	switch {
	case unicode.IsMark(r):
		return fmt.Sprintf("a name cannot hold the combining accent %U; spell it out, as in x_dot", r)
	case !unicode.IsGraphic(r):
		return fmt.Sprintf("unexpected invisible character %U; delete it", r)
	case r > unicode.MaxASCII:
		message += fmt.Sprintf(" (%U)", r)
	}
	for _, c := range characterAdvice {
		if strings.ContainsRune(c.characters, r) {
			return message + "; " + c.advice
		}
	}
	return message
}
