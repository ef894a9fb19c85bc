package lower

import (
	"fmt"
	"math"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// claim is what one of the spec's rows asks of a slot.
type claim struct {
	row          int
	scale        float64    // the row's body is scale times the slot, plus what is known
	lower, upper *expr.Node // nil where it sets none
}

// Origin tells which of the spec's rows a row slot was made for, and whether it is the body less the upper limit, or else
// less the lower one. The slot leaves out the terms that hold no unknown.
func (s Slot) Origin() (row int, upper bool) { return s.claims[0].row, s.claims[0].lower == nil }

// Constraints lists the spec's rows that limit the slot.
func (s Slot) Constraints() []int {
	rows := make([]int, len(s.claims))
	for i, c := range s.claims {
		rows[i] = c.row
	}
	return rows
}

// SlotOf gives the first slot that a row of the spec limits, whose value times scale is the row's body less its known
// terms. The slot is -1 for a row without limits.
func (m *Model) SlotOf(row int) (slot int, scale float64) {
	return m.homes[row].slot, m.homes[row].scale
}

type home struct {
	slot  int
	scale float64
}

// EntryNames names the entries of the fields as the spec would: a, x[0], R[1,2].
func EntryNames(fields []spec.Field) []string {
	var names []string
	for _, f := range fields {
		for i := range f.Size() {
			name := f.Name
			for d, index := range Indexes(f, i) {
				name += fmt.Sprintf("%c%d", "[,"[min(d, 1)], index)
			}
			if len(f.Dims) > 0 {
				name += "]"
			}
			names = append(names, name)
		}
	}
	return names
}

// Indexes are those of entry number i of a field.
func Indexes(f spec.Field, i int) []int {
	indexes := make([]int, len(f.Dims))
	for d := len(indexes) - 1; d >= 0; d-- {
		indexes[d], i = i%f.Dims[d], i/f.Dims[d]
	}
	return indexes
}

// names names count entries: those of the fields, and then the hidden ones.
func names(fields []spec.Field, count int, hidden string) []string {
	all := EntryNames(fields)
	for i := range count - len(all) {
		all = append(all, fmt.Sprintf("%s[%d]", hidden, i))
	}
	return all
}

// gatherSlots turns the spec's rows into limits on slots. Under auto, a row in one unknown becomes its bound, and rows
// with the same body share a slot. The named methods take the rows as they stand.
func (m *Model) gatherSlots() {
	for _, name := range names(m.Vars, m.N, "hidden") {
		m.addSlot(name)
	}
	slotOf := map[*expr.Node]int{}
	for i, name := range names(m.Multipliers, len(m.Rows), "tie") {
		r := m.Rows[i]
		m.homes = append(m.homes, home{slot: -1})
		body, known := m.separate(r.Body)
		varying, limits := [2]*expr.Node{}, [2]*expr.Node{}
		for side, limit := range [...]*expr.Node{r.Lower, r.Upper} {
			if limit != nil {
				varying[side], limits[side] = m.separate(limit)
				varying[side], limits[side] = m.Graph.Sub(body, varying[side]), m.Graph.Sub(limits[side], known)
			}
		}
		if varying[0] == varying[1] {
			m.limit(slotOf, i, name, limits[0], varying[0], limits[1])
		} else {
			m.limit(slotOf, i, name, limits[0], varying[0], nil)
			m.limit(slotOf, i, name, nil, varying[1], limits[1])
		}
		if m.Spent() {
			return
		}
	}
	for _, value := range m.Values {
		m.RowDegree = max(m.RowDegree, m.Degree(value))
	}
}

func (m *Model) addSlot(name string) int {
	m.Slots = append(m.Slots, Slot{Name: name, Lower: m.Graph.Const(math.Inf(-1)), Upper: m.Graph.Const(math.Inf(1))})
	return len(m.Slots) - 1
}

// addRow adds the slot of a row, without limits.
func (m *Model) addRow(name string, value *expr.Node, slopes []expr.Partial) int {
	var support []int
	for _, d := range slopes {
		support = append(support, d.Index)
	}
	if slopes == nil {
		support = m.Unknowns(value)
	}
	m.Values, m.Slopes, m.Support = append(m.Values, value), append(m.Slopes, slopes), append(m.Support, support)
	m.M++
	return m.addSlot(name)
}

// limit adds the claim of a row of the spec that lower <= value <= upper, between known limits. A nil value claims nothing.
func (m *Model) limit(slotOf map[*expr.Node]int, row int, name string, lower, value, upper *expr.Node) {
	if value == nil {
		return
	}
	g := m.Graph
	value, offset, slopes := m.homogeneous(value)
	k, scale := m.slotFor(slotOf, name, value, slopes)
	if m.homes[row].slot < 0 {
		m.homes[row] = home{k, scale}
	}
	c := claim{row: row, scale: scale}
	bound := func(limit *expr.Node) *expr.Node {
		if limit == nil {
			return nil
		}
		return g.Div(g.Sub(limit, offset), g.Const(scale))
	}
	if c.lower, c.upper = bound(lower), bound(upper); scale < 0 {
		c.lower, c.upper = c.upper, c.lower
	}
	slot := &m.Slots[k]
	slot.claims = append(slot.claims, c)
	if c.lower != nil {
		slot.Lower = g.Max(slot.Lower, c.lower)
	}
	if c.upper != nil {
		slot.Upper = g.Min(slot.Upper, c.upper)
	}
}

// slotFor finds or adds the slot k for which value = scale·slot.
func (m *Model) slotFor(slotOf map[*expr.Node]int, name string, value *expr.Node, slopes []expr.Partial) (k int, scale float64) {
	if m.Options.Method == spec.Auto {
		if k, ok := slotOf[value]; ok {
			return k, 1
		}
		if k, ok := slotOf[m.Graph.Neg(value)]; ok {
			return k, -1
		}
		if len(slopes) == 1 && slopes[0].Value.Op == expr.Const {
			return slopes[0].Index, slopes[0].Value.Value
		}
	}
	slotOf[value] = m.addRow(name, value, slopes)
	return slotOf[value], 1
}
