package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/runtime"
)

var certificates = [...]string{
	runtime.Inconclusive: "nothing has been shown",
	runtime.NotMinimum:   "there are better feasible points nearby",
	runtime.Local:        "no feasible point nearby is better",
	runtime.Global:       "no feasible point is better",
}

// writeText prints the result for people, to as many digits as the default tolerance makes sure of.
func (r *result) writeText(w io.Writer) {
	fmt.Fprintf(w, "status       %v\n", r.status)
	if r.status == runtime.InvalidInput {
		return
	}
	fmt.Fprintf(w, "iterations   %d\n", r.iterations)
	fmt.Fprintf(w, "cost         %s\n", short(r.cost))
	fmt.Fprintf(w, "violation    %.2g\n", r.violation)
	fmt.Fprintf(w, "certificate  %v (%s)\n", r.certificate, certificates[r.certificate])
	writeConflict(w, r.conflict)
	writeFields(w, "vars", r.spec.Vars(), r.vars)
	writeFields(w, "multipliers", r.spec.Multipliers(), r.multipliers)
}

func short(v float64) string { return fmt.Sprintf("%.8g", unsignedZero(v)) }

func unsignedZero(v float64) float64 {
	if v == 0 {
		return 0
	}
	return v
}

// line is a scalar, or some entries in one row of an array.
type line struct {
	label, doc string
	cells      []string
}

// writeFields prints a section in aligned columns.
func writeFields(w io.Writer, title string, fields []gen.Field, values []float64) {
	var lines []line
	for _, f := range fields {
		lines = append(lines, linesOf(f, values[f.Offset:][:f.Size()])...)
	}
	if len(lines) == 0 {
		return
	}
	labelWidth, cellWidth := 0, 0
	for _, l := range lines {
		labelWidth = max(labelWidth, utf8.RuneCountInString(l.label))
		for _, cell := range l.cells {
			cellWidth = max(cellWidth, len(cell))
		}
	}
	fmt.Fprintf(w, "\n%s\n", title)
	for _, l := range lines {
		fmt.Fprintf(w, "  %-*s", labelWidth, l.label)
		for _, cell := range l.cells {
			fmt.Fprintf(w, "  %*s", cellWidth, cell)
		}
		if l.doc != "" {
			fmt.Fprintf(w, "  # %s", l.doc)
		}
		fmt.Fprintln(w)
	}
}

// linesOf cuts a field into lines such as x, A[1,:] and u[6..11].
func linesOf(f gen.Field, values []float64) []line {
	const mostCells = 6
	width := 1
	if len(f.Dims) > 0 {
		width = f.Dims[len(f.Dims)-1]
	}
	var lines []line
	for at := 0; at < len(values); {
		column := at % width
		count := min(mostCells, width-column)
		indexes := ":"
		if count < width {
			indexes = strconv.Itoa(column)
			if count > 1 {
				indexes += ".." + strconv.Itoa(column+count-1)
			}
		}
		for d, row := len(f.Dims)-2, at/width; d >= 0; d, row = d-1, row/f.Dims[d] {
			indexes = strconv.Itoa(row%f.Dims[d]) + "," + indexes
		}
		l := line{label: f.Name}
		if indexes != ":" {
			l.label += "[" + indexes + "]"
		}
		if at == 0 {
			l.doc = f.Doc
		}
		for _, v := range values[at:][:count] {
			l.cells = append(l.cells, short(v))
		}
		lines, at = append(lines, l), at+count
	}
	return lines
}

// writeJSON prints the result as one object. It is laid out here because the fields must keep the spec's order.
func (r *result) writeJSON(w io.Writer) {
	fmt.Fprintf(w, `{
  "status": "%v",
  "iterations": %d,
  "cost": %s,
  "violation": %s,
  "certificate": "%v",
  "vars": %s,
  "multipliers": %s%s
}
`, r.status, r.iterations, jsonNumber(r.cost), jsonNumber(r.violation), r.certificate,
		jsonObject(r.spec.Vars(), r.vars), jsonObject(r.spec.Multipliers(), r.multipliers), r.jsonConflict())
}

func jsonObject(fields []gen.Field, values []float64) string {
	if len(fields) == 0 {
		return "{}"
	}
	members := make([]string, len(fields))
	for i, f := range fields {
		name, _ := json.Marshal(f.Name) // a string cannot fail
		members[i] = fmt.Sprintf("    %s: %s", name, jsonArray(f.Dims, values[f.Offset:][:f.Size()]))
	}
	return "{\n" + strings.Join(members, ",\n") + "\n  }"
}

// jsonArray nests the values by their dimensions.
func jsonArray(dims []int, values []float64) string {
	if len(dims) == 0 {
		return jsonNumber(values[0])
	}
	items := make([]string, dims[0])
	for i := range items {
		size := len(values) / dims[0]
		items[i] = jsonArray(dims[1:], values[i*size:][:size])
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// jsonNumber is v with all its digits, or null, since JSON has neither NaN nor infinity.
func jsonNumber(v float64) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return "null"
	}
	return strconv.FormatFloat(unsignedZero(v), 'g', -1, 64)
}
