package table

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// number is a cell read by itself, without knowing the file's decimal mark.
type number struct {
	value float64
	// mark is the decimal mark that the spelling implies, or 0 for none.
	mark byte
	// doubtful is set for spellings such as 1,234, whose mark may instead group thousands.
	doubtful bool
}

// longestNumber is more bytes than any float64 takes, also written out in full.
const longestNumber = 1100

var (
	errNotNumber = errors.New("is not a number")
	errRange     = errors.New("is too large a number")

	// respell turns typographic signs, Fortran's exponent and all marks that can only group digits into one form.
	respell = strings.NewReplacer("−", "-", "–", "-", "D", "e", "d", "e",
		"\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ")

	// grouped match numbers whose thousands are grouped, for each decimal mark.
	groupedWithPoint = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((,\d{3})+|( \d{3})+)(\.\d+)?$`)
	groupedWithComma = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((\.\d{3})+|( \d{3})+)(,\d+)?$`)
)

func parseNumber(cell string) (number, error) {
	if len(cell) > longestNumber {
		return number{}, errNotNumber
	}
	n, err := parsePlain(cell)
	if err != errNotNumber {
		return n, err
	}
	cell = respell.Replace(cell)
	if n, err := parsePlain(cell); err != errNotNumber {
		return n, err
	}
	switch {
	case groupedWithPoint.MatchString(cell):
		return parseGrouped(cell, '.', ",")
	case groupedWithComma.MatchString(cell):
		return parseGrouped(cell, ',', ".")
	}
	return number{}, errNotNumber
}

// parsePlain reads digits with a sign, one mark and an exponent.
func parsePlain(cell string) (number, error) {
	var n number
	for i := range len(cell) {
		switch c := cell[i]; {
		case c == '.' || c == ',':
			n.mark = c
			n.doubtful = couldGroup(cell[:i], cell[i+1:])
		case !isDigit(c) && c != '-' && c != '+' && c != 'e' && c != 'E':
			return number{}, errNotNumber
		}
	}
	if n.mark == ',' {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	var err error
	if n.value, err = strconv.ParseFloat(cell, 64); math.IsInf(n.value, 0) {
		return number{}, errRange
	} else if err != nil {
		return number{}, errNotNumber
	}
	return n, nil
}

// couldGroup tells whether a mark between these parts of a number could group its thousands.
func couldGroup(before, after string) bool {
	if len(after) != 3 || strings.ContainsAny(after, "eE") {
		return false
	}
	before = strings.TrimLeft(before, "+-")
	return len(before) >= 1 && len(before) <= 3 && before[0] != '0'
}

func parseGrouped(cell string, mark byte, group string) (number, error) {
	n, err := parsePlain(strings.ReplaceAll(strings.ReplaceAll(cell, group, ""), " ", ""))
	if strings.Contains(cell, group) {
		n.mark = mark
	}
	return n, err
}

var infinity = regexp.MustCompile(`^(?i:[-−–+]?(inf|infinity|∞))$`)

// parseInfinity reads a cell that matches infinity.
func parseInfinity(cell string) number {
	if strings.HasPrefix(respell.Replace(cell), "-") {
		return number{value: math.Inf(-1)}
	}
	return number{value: math.Inf(1)}
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isNumber(cell string) bool {
	_, err := parseNumber(cell)
	return err == nil
}

var missingValue = regexp.MustCompile(
	`^(?i:[-+]?(nan|inf|infinity)|n/?a|n\.a\.|<na>|null|none|missing|error|\?+|###+)$`)

// looksLikeValue tells whether a cell was meant as a number, even if it is mistyped or marks a missing one.
func looksLikeValue(cell string) bool {
	const longestMarker = len("+infinity")
	cell = cell[:min(len(cell), longestNumber)]
	digits := strings.TrimLeft(cell, "+-−–.,")
	return digits != "" && isDigit(digits[0]) || len(cell) <= longestMarker && missingValue.MatchString(cell) ||
		strings.HasPrefix(cell, "#") && errorValue.MatchString(cell)
}

// marks settles the decimal mark of a file from all its numbers.
type marks struct {
	decimal byte   // 0 until a number or the user has shown it
	source  string // what showed it, for messages
}

func markName(mark byte) string {
	if mark == ',' {
		return "comma"
	}
	return "point"
}

// note learns from one number, and tells whether it agrees with those before it.
func (m *marks) note(n number, cell string, line int) bool {
	if n.mark == 0 || n.doubtful {
		return true
	}
	if m.decimal == 0 {
		m.decimal, m.source = n.mark, quote(cell)+" on line "+strconv.Itoa(line)
	}
	return n.mark == m.decimal
}

// customaryMark is the decimal mark of files with this separator, where no number shows it.
func customaryMark(separator byte) byte {
	if separator == ';' {
		return ','
	}
	return '.'
}
