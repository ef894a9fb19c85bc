package reference

import "slices"

// triangle is the lower triangle of a sparse symmetric matrix, row by row.
type triangle struct {
	starts  []int // of each row in columns, and their end
	columns []int
	values  []float64

	blocks [][][]int // while the pattern is sought: for each row, lists of the columns that it has
	listed []bool
}

func (t *triangle) row(i int) sparse {
	from, to := t.starts[i], t.starts[i+1]
	return sparse{t.columns[from:to], t.values[from:to]}
}

// reset begins the pattern of an n×n matrix.
func (t *triangle) reset(n int) {
	t.blocks, t.listed = slices.Grow(t.blocks[:0], n)[:n], zeroed(t.listed, n)
	for i := range t.blocks {
		t.blocks[i] = t.blocks[i][:0]
	}
}

// mark adds the block of these rows and columns to the pattern.
func (t *triangle) mark(rows, columns []int) {
	for _, i := range rows {
		t.blocks[i] = append(t.blocks[i], columns)
	}
}

// close ends the pattern, and makes all values zero.
func (t *triangle) close() {
	t.starts, t.columns = append(t.starts[:0], 0), t.columns[:0]
	for i, blocks := range t.blocks {
		for _, columns := range blocks {
			for _, j := range columns {
				if j > i {
					break
				}
				if !t.listed[j] {
					t.listed[j], t.columns = true, append(t.columns, j)
				}
			}
		}
		row := t.columns[t.starts[i]:]
		slices.Sort(row)
		for _, j := range row {
			t.listed[j] = false
		}
		t.starts = append(t.starts, len(t.columns))
	}
	t.values = zeroed(t.values, len(t.columns))
}

// addOuter adds the lower triangle of k·u·v', which is in the pattern. Zeros in u and v hide an infinite k, as in
// (x²)^1.5 at 0.
func (t *triangle) addOuter(k float64, u, v sparse) {
	if k == 0 {
		return
	}
	for p, i := range u.columns {
		row, ku, at := t.row(i), times(u.values[p], k), 0
		for q, j := range v.columns {
			if j > i || ku == 0 {
				break
			}
			if row.columns[at] != j {
				ahead, _ := slices.BinarySearch(row.columns[at:], j)
				at += ahead
			}
			row.values[at] += times(v.values[q], ku)
			at++
		}
	}
}
