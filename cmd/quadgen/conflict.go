package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/quadgen/quadgen/gen"
)

// culprit is a constraint with those of its entries that take part in a contradiction.
type culprit struct {
	gen.Field
	line    int
	entries []int
}

// culprits lists the constraints that have a share in the conflict.
func culprits(spec *gen.Spec, conflict []float64) (found []culprit) {
	for place, f := range spec.Multipliers() {
		c := culprit{Field: f, line: spec.ConstraintLine(place)}
		for i, share := range conflict[f.Offset:][:f.Size()] {
			if share != 0 {
				c.entries = append(c.entries, i)
			}
		}
		if c.entries != nil {
			found = append(found, c)
		}
	}
	return found
}

// runs names the entries, with neighbours along one index joined, as in limit[2..7] and move[0..4,1].
func (c culprit) runs() (names []string) {
	if len(c.Dims) == 0 {
		return []string{c.Name}
	}
	boxes := make([]box, len(c.entries))
	for i, entry := range c.entries {
		boxes[i] = boxAt(c.Dims, entry)
	}
	for d := len(c.Dims) - 1; d >= 0; d-- {
		boxes = joined(boxes, d)
	}
	for _, b := range boxes {
		names = append(names, c.Name+b.text(len(c.Dims)))
	}
	return names
}

// box is a block of entries, from first to last in each index. A constraint has three at most: its for, its rows and columns.
type box struct{ first, last [3]int }

func boxAt(dims []int, entry int) (b box) {
	for d := len(dims) - 1; d >= 0; d-- {
		b.first[d], entry = entry%dims[d], entry/dims[d]
	}
	return box{b.first, b.first}
}

// joined merges each box into the one that it continues along index d.
func joined(boxes []box, d int) (merged []box) {
	continues := map[box]int{} // the place of the box that one slice more would continue
	for _, b := range boxes {
		at, found := continues[b]
		if found {
			merged[at].last[d]++
		} else {
			at, merged = len(merged), append(merged, b)
		}
		b.first[d]++
		b.last[d]++
		continues[b] = at
	}
	return merged
}

func (b box) text(dims int) string {
	indexes := make([]string, dims)
	for d := range indexes {
		if indexes[d] = strconv.Itoa(b.first[d]); b.last[d] > b.first[d] {
			indexes[d] += ".." + strconv.Itoa(b.last[d])
		}
	}
	return "[" + strings.Join(indexes, ",") + "]"
}

func writeConflict(w io.Writer, conflict []culprit) {
	if len(conflict) > 0 {
		fmt.Fprintln(w, "\nconflict")
	}
	for _, c := range conflict {
		fmt.Fprintf(w, "  line %d: %s\n", c.line, strings.Join(c.runs(), ", "))
	}
}

// jsonConflict is the members that an infeasible result has beyond the others.
func (r *result) jsonConflict() string {
	if len(r.conflict) == 0 {
		return ""
	}
	var labels, entries []string
	for _, c := range r.conflict {
		labels = append(labels, c.Name)
		for _, i := range c.entries {
			entries = append(entries, c.EntryName(i))
		}
	}
	list := func(names []string) string {
		text, _ := json.Marshal(names) // strings cannot fail
		return strings.ReplaceAll(string(text), `","`, `", "`)
	}
	return fmt.Sprintf(",\n  \"conflict\": %s,\n  \"conflict_entries\": %s", list(labels), list(entries))
}
