package table

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
)

// rowReader gathers the wanted cells of each row.
type rowReader struct {
	*layout
	places   []place
	present  []int // the places that the file has
	table    *Table
	marks    marks
	doubtful [2]doubts // for points and for commas
}

// doubts lists the numbers whose one mark either is the decimal mark or groups thousands.
type doubts struct {
	mark    byte
	example string // the first of them
	cells   []struct{ place, row int }
}

func (l *layout) readRows(places []place, decimal byte) (*Table, error) {
	r := rowReader{layout: l, places: places, table: l.emptyTable(places), marks: marks{decimal, "-decimal"}}
	for i, p := range places {
		if p.column != absent {
			r.present = append(r.present, i)
		}
	}
	s := scanner{rest: l.content, separator: l.separator}
	last := l.first
	for row, ok := s.next(nil); ok; row, ok = s.next(row.cells) {
		if row.comment || row.line < l.first.line {
			continue
		}
		if err := r.add(row); err != nil {
			return nil, err
		}
		last = row
	}
	// The buffer behind last.cells has been used again since.
	if slices.ContainsFunc(split(last.text, l.separator), summaryLabel.MatchString) {
		return nil, errorAt(last.line, "%s looks like a summary of the rows above: remove it, or put # before it",
			quote(last.text))
	}
	return r.table, r.settleDoubts()
}

var summaryLabel = regexp.MustCompile(`^(?i:(grand )?totals?|sum|summe|gesamt|average|mittelwert):?$`)

func (l *layout) emptyTable(places []place) *Table {
	t := &Table{Columns: make([]Column, len(places))}
	used := map[int]bool{}
	for i, p := range places {
		if p.column != absent {
			used[p.column] = true
			unit := cmp.Or(p.unit, unitOf(cellAt(l.units, p.column)))
			t.Columns[i] = Column{Number: p.column + 1, Heading: cellAt(l.headings, p.column), Unit: unit}
		}
	}
	for column, heading := range l.headings {
		if heading != "" && !used[column] {
			t.Unused = append(t.Unused, heading)
		}
	}
	return t
}

func (r *rowReader) add(row record) error {
	if err := r.checkWidth(row); err != nil {
		return err
	}
	for _, i := range r.present {
		cell := cellAt(row.cells, r.places[i].column)
		n, err := parseNumber(cell)
		if err != nil && r.places[i].infinite && infinity.MatchString(cell) {
			n, err = parseInfinity(cell), nil
		}
		if err != nil {
			return r.badCell(row, r.places[i], err)
		}
		if !r.marks.note(n, cell, row.line) {
			return errorAt(row.line, "%s has a decimal %s, but %s shows a decimal %s",
				quote(cell), markName(n.mark), r.marks.source, markName(r.marks.decimal))
		}
		if n.doubtful && n.mark != r.marks.decimal {
			r.doubt(n.mark, cell, i)
		}
		r.table.Columns[i].Values = append(r.table.Columns[i].Values, n.value)
	}
	r.table.Lines = append(r.table.Lines, row.line)
	return nil
}

// checkWidth refuses a row whose cells may have slipped into other columns. Text after the last column is a remark.
func (r *rowReader) checkWidth(row record) error {
	width, others := len(r.typical), "the other rows"
	if r.headings != nil {
		width, others = len(r.headings), "the header"
	}
	count := len(row.cells)
	switch {
	case count > maxColumns:
		return errorAt(row.line, "the row has more than the limit of %d cells", maxColumns)
	case count > width && r.separator == ',' && slices.ContainsFunc(row.cells[width:], isNumber):
		return errorAt(row.line, "%s has more cells than %s (%d against %d); numbers with commas in them need "+
			"quotes, or semicolons between them", quote(row.text), others, count, width)
	case count > width && slices.ContainsFunc(row.cells[width:], isNumber),
		count < width && r.separator == spaces && shapeOf(row.cells).values() < r.typical.values(),
		count < width && r.separator == spaces && r.typical.texts() == 0 && len(r.typical) < width:
		return errorAt(row.line, "%s does not have the same number of cells as %s (%d against %d)",
			quote(row.text), others, count, width)
	}
	return nil
}

func (r *rowReader) badCell(row record, p place, cause error) error {
	cell := cellAt(row.cells, p.column)
	message := fmt.Sprintf("%s (column %d): %s %v", p.name, p.column+1, quote(cell), cause)
	switch {
	case cell == "":
		message = fmt.Sprintf("%s (column %d) is empty in %s", p.name, p.column+1, quote(row.text))
	case numberWithUnit.MatchString(cell):
		message += "; a unit belongs in the header"
	case row.line == r.first.line && !looksLikeValue(cell):
		message += "; if this line is not data, put # before it, or give the header's line with -header"
	}
	return errorAt(row.line, "%s", message)
}

func (r *rowReader) doubt(mark byte, cell string, place int) {
	d := &r.doubtful[0]
	if mark == ',' {
		d = &r.doubtful[1]
	}
	d.mark, d.example = mark, cmp.Or(d.example, cell)
	d.cells = append(d.cells, struct{ place, row int }{place, len(r.table.Lines)})
}

// settleDoubts reads numbers such as 1,234 by the decimal mark of the others.
func (r *rowReader) settleDoubts() error {
	for _, d := range r.doubtful {
		if len(d.cells) == 0 || d.mark == cmp.Or(r.marks.decimal, customaryMark(r.separator)) {
			continue
		}
		if r.marks.decimal == 0 {
			return errorAt(r.table.Lines[d.cells[0].row], "the %s in %s may be a decimal mark or group thousands: "+
				"say -decimal point or -decimal comma", markName(d.mark), quote(d.example))
		}
		for _, cell := range d.cells {
			value := &r.table.Columns[cell.place].Values[cell.row]
			*value = math.Round(1000 * *value)
		}
	}
	return nil
}

func cellAt(cells []string, column int) string {
	if column >= len(cells) {
		return ""
	}
	return cells[column]
}
