package spec

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"
)

const (
	maxErrors    = 10  // more would scroll the first off the screen
	windowWidth  = 100 // characters shown of a long source line
	messageWidth = 400 // a message quotes the spec, which may be anything
)

// fault is one thing wrong with a spec.
type fault struct {
	pos     Pos
	message string
	use     token // the name through which the statement reached pos, if that lies in a function or another let
}

// Errorf returns an error about a place in the spec, in the same form as those of Parse.
func (p *Problem) Errorf(pos Pos, format string, args ...any) error {
	return p.report([]fault{{pos: pos, message: fmt.Sprintf(format, args...)}})
}

// report prints each fault with its source line and a caret.
func (p *Problem) report(faults []fault) error {
	var lines []string
	for i, f := range faults {
		if i == maxErrors {
			lines = append(lines, harmless(p.File)+": too many errors; these are the first")
			break
		}
		lines = append(lines, p.show(f)...)
		if f.use.text != "" {
			lines = append(lines, p.show(fault{pos: f.use.pos, message: "that is in this call of " + f.use.text})...)
		}
	}
	return errors.New(strings.Join(lines, "\n"))
}

func (p *Problem) show(f fault) []string {
	line, column := max(f.pos.Line, 1), max(f.pos.Column, 1)
	lines := []string{fmt.Sprintf("%s:%d:%d: %s", harmless(p.File), line, column, f)}
	if source := sourceLine(p.Source, line); strings.TrimSpace(source) != "" {
		shown, caret := window(source, column)
		lines = append(lines, "    "+shown, "    "+caret)
	}
	return lines
}

// place is where the fault shows in its own statement.
func (f fault) place() Pos { return cmp.Or(f.use.pos, f.pos) }

// String is the message, made fit for a terminal.
func (f fault) String() string {
	message := []rune(harmless(f.message))
	if len(message) > messageWidth {
		return string(message[:messageWidth]) + "..."
	}
	return string(message)
}

func sourceLine(source string, number int) string {
	for line := range strings.Lines(source) {
		if number--; number == 0 {
			return strings.TrimSuffix(line, "\n")
		}
	}
	return ""
}

// window cuts a line down to the part around the column, and gives the line of its caret.
func window(line string, column int) (shown, caret string) {
	runes := []rune(line)
	at := min(column-1, len(runes))
	from := max(0, min(at-windowWidth/2, len(runes)-windowWidth))
	to := min(len(runes), from+windowWidth)
	before, after := harmless(string(runes[from:at])), harmless(string(runes[at:to]))
	if from > 0 {
		before = "..." + before
	}
	if to < len(runes) {
		after += "..."
	}
	return strings.TrimRight(before+after, " "), strings.Repeat(" ", displayWidth(before)) + "^"
}

// displayWidth is the number of cells that a terminal gives to s.
func displayWidth(s string) int {
	width := 0
	for _, r := range s {
		switch {
		case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul):
			width += 2
		case !unicode.Is(unicode.Mn, r):
			width++
		}
	}
	return width
}

// harmless replaces, one for one, the characters that a terminal or a compiler would act on.
func harmless(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case !unicode.IsGraphic(r):
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// count is "1 entry" or "2 entries".
func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
