package dense

import (
	"slices"

	"github.com/quadgen/quadgen/runtime/internal/model"
)

// lanes is the number of rows that are multiplied at once. Their sums do not wait for each other, and share each load of
// an unknown.
const lanes = 4

// panel is up to four rows of a sparse matrix. It has a quad of values for each column that any of them holds. A lane
// that is left over repeats the slots of the first, with zero values.
type panel struct {
	slots   [lanes]int32 // of the rows
	gives   [lanes]int32 // the unknowns, if the rows are pivots; the quad after the last holds their slopes
	columns []int32
	first   int // quad
	rows    int
}

// sparseRow is a row on its way into a panel.
type sparseRow struct {
	slot, gives int32 // gives is -1 unless the row is a pivot
	columns     []int32
	entries     []int32
}

// cutPanels gathers the rows of the Jacobian, and those below the Hessian's diagonal, into panels.
func (p *plan) cutPanels(pivots []model.Entry) {
	rows := make([]sparseRow, p.Unknowns+p.Rows)
	add := func(slot int, column uint16, entry int) {
		r := &rows[slot]
		r.columns, r.entries = append(r.columns, int32(column)), append(r.entries, int32(entry))
	}
	for k := range rows {
		rows[k].slot, rows[k].gives = int32(k), -1
	}
	for i, e := range p.Jacobian {
		add(p.Unknowns+int(e.Row), e.Column, i)
	}
	p.diagonal = filled(p.Unknowns, -1)
	for i, e := range p.Hessian {
		if e.Row == e.Column {
			p.diagonal[e.Row] = int32(i)
		} else {
			add(int(e.Row), e.Column, i)
		}
	}
	for _, e := range pivots {
		r := rows[p.Unknowns+int(e.Row)]
		r.gives = int32(e.Column)
		p.pivots = p.extend(p.pivots, &r)
	}
	p.pivots = p.finish(p.pivots, rows)
	p.inequalities = p.group(rows, slices.DeleteFunc(slices.Clone(p.limits), func(k int32) bool { return int(k) < p.Unknowns }))
	p.equalities = p.group(rows, p.kept)
	var squares, curved []int32
	for k, r := range rows {
		if k >= len(rows)-p.Squares {
			squares = append(squares, r.slot)
		} else if k < p.Unknowns && len(r.columns) > 0 {
			curved = append(curved, r.slot)
		}
	}
	p.squares, p.hessian = p.group(rows, squares), p.group(rows, curved)
}

func (p *plan) group(rows []sparseRow, slots []int32) (panels []panel) {
	for _, k := range slots {
		panels = p.extend(panels, &rows[k])
	}
	return p.finish(panels, rows)
}

// extend puts a row into the last panel, or into another if that is full or gives one of the row's unknowns.
func (p *plan) extend(panels []panel, r *sparseRow) []panel {
	if len(panels) > 0 {
		last := &panels[len(panels)-1]
		if last.rows < lanes && !slices.ContainsFunc(r.columns, func(j int32) bool { return slices.Contains(last.gives[:], j) }) {
			last.slots[last.rows], last.gives[last.rows] = r.slot, r.gives
			last.rows++
			return panels
		}
	}
	s, g := r.slot, r.gives
	return append(panels, panel{slots: [lanes]int32{s, s, s, s}, gives: [lanes]int32{g, g, g, g}, rows: 1})
}

// finish finds the columns of each panel, and the entries of its quads.
func (p *plan) finish(panels []panel, rows []sparseRow) []panel {
	for i := range panels {
		b := &panels[i]
		for _, k := range b.slots[:b.rows] {
			b.columns = append(b.columns, rows[k].columns...)
		}
		slices.Sort(b.columns)
		b.columns = slices.DeleteFunc(slices.Compact(b.columns), func(j int32) bool { return slices.Contains(b.gives[:], j) })
		b.first = len(p.entries)
		quads := len(b.columns)
		if b.gives[0] >= 0 {
			quads++
		}
		entries := slices.Repeat([][lanes]int32{{-1, -1, -1, -1}}, quads)
		for lane, k := range b.slots[:b.rows] {
			for e, j := range rows[k].columns {
				at, found := slices.BinarySearch(b.columns, j)
				if !found {
					at = len(b.columns)
				}
				entries[at][lane] = rows[k].entries[e]
			}
		}
		p.entries = append(p.entries, entries...)
	}
	return panels
}
