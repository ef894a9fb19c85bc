// Package sparse factors symmetric matrices in high precision. Pivots are chosen for little fill alone, since the
// precision absorbs their growth.
package sparse

import (
	"container/heap"
	"maps"
	"slices"

	"github.com/quadgen/quadgen/runtime/solvertest/internal/precise"
)

// An Entry is a nonzero of a Vector.
type Entry struct {
	Index int
	Value precise.Real
}

// A Vector lists its nonzeros by rising index.
type Vector []Entry

// A Matrix is symmetric. The two places of an entry share one Sum.
type Matrix struct {
	diagonal []precise.Sum
	rows     []map[int]*precise.Sum
	spare    precise.Spare
}

// NewMatrix is a matrix of zeros.
func NewMatrix(size int) *Matrix {
	m := &Matrix{diagonal: make([]precise.Sum, size), rows: make([]map[int]*precise.Sum, size)}
	for i := range m.rows {
		m.rows[i] = map[int]*precise.Sum{}
	}
	return m
}

// Add adds a·b to the entry at (i, j), which is also that at (j, i).
func (m *Matrix) Add(i, j int, a, b precise.Real) {
	sum := &m.diagonal[i]
	if i != j {
		if sum = m.rows[i][j]; sum == nil {
			sum = new(precise.Sum)
			m.rows[i][j], m.rows[j][i] = sum, sum
		}
	}
	sum.Add(a, b, &m.spare)
}

// Diagonal is the entry at (i, i).
func (m *Matrix) Diagonal(i int) precise.Real { return m.diagonal[i].Value() }

// Beside is row i without its diagonal.
func (m *Matrix) Beside(i int) (row Vector) {
	for _, j := range slices.Sorted(maps.Keys(m.rows[i])) {
		row = append(row, Entry{j, m.rows[i][j].Value()})
	}
	return row
}

// Factors holds L and D of a matrix LDL'.
type Factors struct {
	Negative int // how many eigenvalues are below 0
	Work     int // the products that factoring took
	Size     int // the nonzeros of L and D
	columns  []column
}

type column struct {
	index   int
	inverse precise.Real // of the pivot
	below   Vector       // of -L
}

// Factor uses up the matrix. It fails at a pivot that is zero or not finite, and where its work would pass the limit.
func (m *Matrix) Factor(limit int) (f *Factors, ok bool) {
	f = &Factors{}
	var waiting candidates
	for i, row := range m.rows {
		heap.Push(&waiting, candidate{len(row), i})
	}
	for len(f.columns) < len(m.rows) {
		next := heap.Pop(&waiting).(candidate)
		if m.rows[next.index] == nil || len(m.rows[next.index]) != next.degree {
			continue // it is out of date
		}
		pivot, row := m.Diagonal(next.index), m.Beside(next.index)
		f.Work += (len(row) + 1) * (len(row) + 2) / 2
		f.Size += len(row) + 1
		if pivot.IsZero() || !pivot.Finite() || f.Work > limit {
			return f, false
		}
		if pivot.Sign() < 0 {
			f.Negative++
		}
		f.columns = append(f.columns, m.eliminate(next.index, pivot, row))
		for _, e := range row {
			heap.Push(&waiting, candidate{len(m.rows[e.Index]), e.Index})
		}
	}
	return f, true
}

func (m *Matrix) eliminate(k int, pivot precise.Real, row Vector) column {
	c := column{index: k, inverse: precise.One.Div(pivot)}
	negated := c.inverse.Neg()
	for i, e := range row {
		l := e.Value.Mul(negated)
		c.below = append(c.below, Entry{e.Index, l})
		for _, other := range row[:i+1] {
			m.Add(e.Index, other.Index, l, other.Value)
		}
		delete(m.rows[e.Index], k)
	}
	m.rows[k] = nil
	return c
}

// Solve returns the x with LDL'x = right.
func (f *Factors) Solve(right []precise.Real) []precise.Real {
	var spare precise.Spare
	sums, x := make([]precise.Sum, len(right)), make([]precise.Real, len(right))
	for _, c := range f.columns {
		x[c.index] = right[c.index].Add(sums[c.index].Value())
		for _, e := range c.below {
			sums[e.Index].Add(e.Value, x[c.index], &spare)
		}
	}
	for _, c := range slices.Backward(f.columns) {
		var sum precise.Sum
		sum.Add(x[c.index], c.inverse, &spare)
		for _, e := range c.below {
			sum.Add(e.Value, x[e.Index], &spare)
		}
		x[c.index] = sum.Value()
	}
	return x
}

// A candidate is a pivot, with the number of its neighbours at some time.
type candidate struct{ degree, index int }

// candidates is a heap, the least degree first.
type candidates []candidate

func (c candidates) Len() int      { return len(c) }
func (c candidates) Swap(i, j int) { c[i], c[j] = c[j], c[i] }
func (c *candidates) Push(x any)   { *c = append(*c, x.(candidate)) }

func (c candidates) Less(i, j int) bool {
	return c[i].degree < c[j].degree || c[i].degree == c[j].degree && c[i].index < c[j].index
}

func (c *candidates) Pop() any {
	last := (*c)[len(*c)-1]
	*c = (*c)[:len(*c)-1]
	return last
}

// Scaled is k·v.
func (v Vector) Scaled(k precise.Real) Vector {
	if k == precise.One {
		return v
	}
	if k.IsZero() {
		return nil
	}
	scaled := make(Vector, len(v))
	for i, e := range v {
		scaled[i] = Entry{e.Index, e.Value.Mul(k)}
	}
	return scaled
}

// Plus is v + w. It may share memory with either.
func (v Vector) Plus(w Vector) Vector {
	if len(v) == 0 {
		return w
	}
	if len(w) == 0 {
		return v
	}
	sum := make(Vector, 0, len(v)+len(w))
	for len(v) > 0 && len(w) > 0 {
		switch {
		case v[0].Index < w[0].Index:
			sum, v = append(sum, v[0]), v[1:]
		case v[0].Index > w[0].Index:
			sum, w = append(sum, w[0]), w[1:]
		default:
			sum, v, w = append(sum, Entry{v[0].Index, v[0].Value.Add(w[0].Value)}), v[1:], w[1:]
		}
	}
	return append(append(sum, v...), w...)
}

// Weigh is Σ |v|·weights.
func (v Vector) Weigh(weights []float64) (sum float64) {
	for _, e := range v {
		sum += e.Value.Size() * weights[e.Index]
	}
	return sum
}
