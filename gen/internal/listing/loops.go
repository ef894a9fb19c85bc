package listing

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	leastTurns  = 3   // any two statements of one shape would make a loop
	leastSaving = 4   // statements, for a loop to be worth its own two lines
	mostPeriods = 512 // that are tried at one place, which bounds the time
)

// A loop is a body of statements that comes again and again. From turn to turn, each index moves by a stride of its own.
type loop struct {
	statements    []form // from its first on
	period, turns int
}

// printLoops prints the statements, as loops where they repeat. Of those that start at one place, it takes the most turns.
func printLoops(statements []form) string {
	next, latest := make([]int, len(statements)), map[string]int{} // the place of the next of the same shape, or 0
	for i, s := range slices.Backward(statements) {
		next[i], latest[s.shape] = latest[s.shape], i
	}
	var out strings.Builder
	for at := 0; at < len(statements); {
		best := loop{statements[at:], 1, 1}
		for again, tried := next[at], 0; again > 0 && tried < mostPeriods; again, tried = next[again], tried+1 {
			l := loop{statements[at:], again - at, 1}
			if len(l.statements)/l.period <= best.turns {
				break
			}
			for l.goesOn() {
				l.turns++
			}
			if l.turns >= max(leastTurns, best.turns+1) && l.period*(l.turns-1) >= leastSaving {
				best = l
			}
		}
		best.print(&out)
		at += best.period * best.turns
	}
	return out.String()
}

// goesOn reports whether the statements after the loop make one more turn.
func (l loop) goesOn() bool {
	if l.period*(l.turns+1) > len(l.statements) {
		return false
	}
	for i, first := range l.statements[:l.period] {
		second, last := l.statements[i+l.period], l.statements[i+l.period*l.turns]
		if last.shape != first.shape {
			return false
		}
		for place, index := range first.indexes {
			if last.indexes[place] != index+l.turns*(second.indexes[place]-index) {
				return false
			}
		}
	}
	return true
}

func (l loop) print(out *strings.Builder) {
	indent := "\t"
	if l.turns > 1 {
		fmt.Fprintf(out, "\tfor k := range %d {\n", l.turns)
		defer out.WriteString("\t}\n")
		indent += "\t"
	}
	for i, s := range l.statements[:l.period] {
		writeLine(out, indent, s.fill(func(place int) string { return l.index(i, place) },
			func(place int) string { return l.number(i, place) }))
	}
}

// index writes one of statement i, in terms of the turn k.
func (l loop) index(i, place int) string {
	first, stride := l.statements[i].indexes[place], 0
	if l.turns > 1 {
		stride = l.statements[i+l.period].indexes[place] - first
	}
	moving := strings.NewReplacer("+1*", "+", "-1*", "-").Replace(fmt.Sprintf("%+d*k", stride))
	switch {
	case stride == 0:
		return strconv.Itoa(first)
	case first == 0:
		return strings.TrimPrefix(moving, "+")
	}
	return strconv.Itoa(first) + moving
}

// number writes a constant of statement i. One that changes is picked from a list.
func (l loop) number(i, place int) string {
	var values []string
	for turn := range l.turns {
		values = append(values, formatNumber(l.statements[i+turn*l.period].numbers[place]))
	}
	if slices.ContainsFunc(values, func(v string) bool { return v != values[0] }) {
		return "pick(k, " + strings.Join(values, ", ") + ")"
	}
	return values[0]
}
