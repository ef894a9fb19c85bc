package main

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// specPrefix marks a column as the spec's. No name has a dot.
const specPrefix = "spec."

// apartFrom puts that before each of the spec's names that is also one of the command's own columns.
func apartFrom(own, names []string) []string {
	names = slices.Clone(names)
	for i, name := range names {
		if slices.Contains(own, name) {
			names[i] = specPrefix + name
		}
	}
	return names
}

// writeHeader numbers a name that comes again, and brackets one that a spreadsheet would run as a formula.
func writeHeader(w io.Writer, names []string) error {
	header, seen := make([]string, len(names)), map[string]int{}
	for i, name := range names {
		if strings.IndexAny(name, "=+-@") == 0 {
			name = "(" + name + ")"
		}
		if seen[name]++; seen[name] > 1 {
			name += " #" + strconv.Itoa(seen[name])
		}
		header[i] = name
	}
	return csv.NewWriter(w).WriteAll([][]string{header})
}

// appendCell writes the fewest digits that give the same number back, with an exponent only if it is tiny or huge. A NaN is
// an empty cell.
func appendCell(text []byte, value float64) []byte {
	format := byte('g')
	switch size := math.Abs(value); {
	case math.IsNaN(value):
		return text
	case math.IsInf(value, 1):
		return append(text, "inf"...)
	case math.IsInf(value, -1):
		return append(text, "-inf"...)
	case size >= 1 && size < 1e15:
		format = 'f'
	}
	return strconv.AppendFloat(text, unsignedZero(value), format, -1, 64)
}
