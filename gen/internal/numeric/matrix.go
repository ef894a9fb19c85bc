// Package numeric is the dense linear algebra that a spec's constants need. It gives the same bits on every host: each product
// stands in float64(), which keeps a compiler from fusing it into a sum.
package numeric

import (
	"math"
	"slices"
)

// epsilon is the gap between 1 and the next number.
const epsilon = 0x1p-52

// Matrix holds its entries row by row. No operation changes them.
type Matrix struct {
	Rows, Columns int
	Entries       []float64
}

// New is the matrix of these entries, or of zeros if they are nil.
func New(rows, columns int, entries []float64) Matrix {
	if entries == nil {
		entries = make([]float64, rows*columns)
	}
	return Matrix{rows, columns, entries}
}

func identity(n int) Matrix {
	m := New(n, n, nil)
	for i := range n {
		m.row(i)[i] = 1
	}
	return m
}

func (m Matrix) row(i int) []float64 { return m.Entries[i*m.Columns:][:m.Columns] }

func (m Matrix) clone() Matrix { return Matrix{m.Rows, m.Columns, slices.Clone(m.Entries)} }

func addScaled(to []float64, k float64, v []float64) {
	for j := 0; k != 0 && j < len(v); j++ {
		to[j] += float64(k * v[j])
	}
}

// plus is m + k·other.
func (m Matrix) plus(k float64, other Matrix) Matrix {
	sum := m.clone()
	addScaled(sum.Entries, k, other.Entries)
	return sum
}

func (m Matrix) scaled(k float64) Matrix { return New(m.Rows, m.Columns, nil).plus(k, m) }

func (m Matrix) times(other Matrix) Matrix {
	product := New(m.Rows, other.Columns, nil)
	for i := range m.Rows {
		for k, factor := range m.row(i) {
			addScaled(product.row(i), factor, other.row(k))
		}
	}
	return product
}

func (m Matrix) transposed() Matrix {
	t := New(m.Columns, m.Rows, nil)
	for k, v := range m.Entries {
		t.row(k % m.Columns)[k/m.Columns] = v
	}
	return t
}

func (m Matrix) symmetrized() Matrix { return m.plus(1, m.transposed()).scaled(0.5) }

// Norm is the largest sum of the magnitudes in a row. It is NaN if an entry is.
func (m Matrix) Norm() (norm float64) {
	for i := range m.Rows {
		sum := 0.0
		for _, v := range m.row(i) {
			sum += math.Abs(v)
		}
		norm = max(norm, sum)
	}
	return norm
}

// slack is the share of a matrix's norm that counts as rounding in the arithmetic which made it: half of the digits.
const slack = 0x1p-26

// Symmetric reports whether a square matrix is its own transpose, to rounding.
func (m Matrix) Symmetric() bool { return m.plus(-1, m.transposed()).Norm() <= slack*m.Norm() }

// Indefinite reports whether a symmetric matrix has an eigenvalue that is negative beyond rounding.
func (m Matrix) Indefinite() bool {
	return m.Norm() > 0 && !m.plus(slack*m.Norm(), identity(m.Rows)).definite()
}

// definite reports whether elimination without exchanges finds only positive pivots.
func (m Matrix) definite() bool {
	u := m.clone()
	for k := range u.Rows {
		if !(u.row(k)[k] > 0) {
			return false
		}
		for i := k + 1; i < u.Rows; i++ {
			addScaled(u.row(i)[k+1:], -u.row(i)[k]/u.row(k)[k], u.row(k)[k+1:])
		}
	}
	return true
}
