package dense

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// sparse is the structure of a matrix whose entries are sorted by row, and then by column.
type sparse struct {
	starts  []int32 // of each row's entries, and the end of the last
	columns []int32
}

func newSparse(rows int, entries []model.Entry) sparse {
	m := sparse{starts: make([]int32, rows+1)}
	for _, e := range entries {
		m.starts[int(e.Row)+1]++
		m.columns = append(m.columns, int32(e.Column))
	}
	for i := range rows {
		m.starts[i+1] += m.starts[i]
	}
	return m
}

// block is some rows that follow each other. Those of a full block all hold the same columns, which follow each other too.
type block struct {
	row, rows     int
	column, width int // 0 unless it is full
}

// next is the row that would go on with b.
func (b block) next() block { return block{b.row + b.rows, 1, b.column, b.width} }

// leastWidth is that of a full block. Narrower rows are quicker by their entries.
const leastWidth = 4

// blocks gathers rising rows into blocks. The first row of the matrix has this number.
func (m *sparse) blocks(rows []int32, firstRow int) (blocks []block) {
	for _, row := range rows {
		b := block{row: int(row) - firstRow, rows: 1}
		columns := m.columns[m.starts[b.row]:m.starts[b.row+1]]
		if width := len(columns); width >= leastWidth && int(columns[width-1]-columns[0]) == width-1 {
			b.column, b.width = int(columns[0]), width
		}
		if len(blocks) > 0 && blocks[len(blocks)-1].next() == b {
			blocks[len(blocks)-1].rows++
		} else {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// multiply sets the products of the blocks' rows with x.
func multiply[F num.Float](products []F, m *sparse, blocks []block, values, x []F) {
	for _, b := range blocks {
		products, starts := products[b.row:][:b.rows], m.starts[b.row:][:b.rows+1]
		if b.width == 0 {
			multiplyEntries(products, starts, m.columns, values, x)
			continue
		}
		rows, x, i := values[starts[0]:], x[b.column:][:b.width], 0
		for ; i+3 < b.rows; i += 4 {
			products[i], products[i+1], products[i+2], products[i+3] = dotFour(rows[i*b.width:], x)
		}
		for ; i < b.rows; i++ {
			products[i] = dot(x, rows[i*b.width:])
		}
	}
}

//go:noinline
func multiplyEntries[F num.Float](products []F, starts, columns []int32, values, x []F) {
	values, e := values[:len(columns)], int(starts[0])
	for i, end := range starts[1:][:len(products)] {
		var sum F
		for ; e < int(end); e++ {
			sum += values[e] * x[columns[e]]
		}
		products[i] = sum
	}
}

// addRows adds the blocks' rows to a sum, each times its weight.
func addRows[F num.Float](sum []F, m *sparse, blocks []block, values, weights []F) {
	for _, b := range blocks {
		var waiting [4][]F // full rows are added four at a time
		var by [4]F
		count, part := 0, sum[b.column:][:b.width]
		for i := b.row; i < b.row+b.rows; i++ {
			if i += firstNonzero(weights[i : b.row+b.rows]); i == b.row+b.rows {
				break
			}
			from, to := m.starts[i], m.starts[i+1]
			if b.width == 0 {
				addEntries(sum, m.columns[from:to], values[from:], weights[i])
				continue
			}
			if waiting[count], by[count], count = values[from:], -weights[i], (count+1)&3; count == 0 {
				subtractFour(part, waiting[0], waiting[1], waiting[2], waiting[3], by[0], by[1], by[2], by[3])
			}
		}
		for i := range count {
			subtract(part, waiting[i], by[i])
		}
	}
}

// addEntries adds one row to a sum, times a weight.
func addEntries[F num.Float](sum []F, columns []int32, values []F, weight F) {
	values = values[:len(columns)]
	for e, j := range columns {
		sum[j] += weight * values[e]
	}
}

// addMagnitudes is addEntries for the magnitudes of the terms.
//
//go:noinline
func addMagnitudes[F num.Float](sum []F, columns []int32, values []F, weight F) {
	values = values[:len(columns)]
	for e, j := range columns {
		sum[j] += num.Abs(weight * values[e])
	}
}
