package listing

import (
	"math"
	"strconv"
	"strings"
)

// The marks that stand in a shape for an index and for a constant, and the one that starts a remark.
const (
	indexMark  = '@'
	numberMark = '#'
	remarkMark = " // "
)

// A form is text whose numbers are kept apart, so that two statements can be seen to differ in those alone.
type form struct {
	shape   string
	indexes []int
	numbers []float64
}

func text(s string) form    { return form{shape: s} }
func number(v float64) form { return form{shape: string(numberMark), numbers: []float64{v}} }
func subscript(i int) form  { return form{shape: "[" + string(indexMark) + "]", indexes: []int{i}} }

func join(parts ...form) (whole form) {
	var shape strings.Builder
	var letters, indexes, numbers int
	for _, part := range parts {
		letters, indexes, numbers = letters+len(part.shape), indexes+len(part.indexes), numbers+len(part.numbers)
	}
	shape.Grow(letters)
	whole.indexes, whole.numbers = make([]int, 0, indexes), make([]float64, 0, numbers)
	for _, part := range parts {
		shape.WriteString(part.shape)
		whole.indexes, whole.numbers = append(whole.indexes, part.indexes...), append(whole.numbers, part.numbers...)
	}
	whole.shape = shape.String()
	return whole
}

func call(word string, arguments ...form) form {
	parts := []form{text(word + "(")}
	for i, argument := range arguments {
		if i > 0 {
			parts = append(parts, text(", "))
		}
		parts = append(parts, argument)
	}
	return join(append(parts, text(")"))...)
}

// fill puts text in place of the marks.
func (f form) fill(index, number func(place int) string) string {
	var out strings.Builder
	indexes, numbers := 0, 0
	for _, r := range f.shape {
		switch r {
		case indexMark:
			out.WriteString(index(indexes))
			indexes++
		case numberMark:
			out.WriteString(number(numbers))
			numbers++
		default:
			out.WriteRune(r)
		}
	}
	return strings.ReplaceAll(out.String(), "--", "- -") // or it would read as Go's decrement
}

func formatNumber(v float64) string {
	if math.IsInf(v, 0) || math.IsNaN(v) {
		return strings.ToLower(strings.TrimPrefix(strconv.FormatFloat(v, 'g', -1, 64), "+"))
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// writeLine writes a statement, broken after commas where it is long.
func writeLine(out *strings.Builder, indent, statement string) {
	const width = 120
	line := indent
	for part := range strings.SplitAfterSeq(statement, ", ") {
		if len(line)+len(part) > width && strings.HasSuffix(line, ", ") {
			out.WriteString(strings.TrimSuffix(line, " ") + "\n")
			line = indent + "\t"
		}
		line += part
	}
	out.WriteString(line + "\n")
}
