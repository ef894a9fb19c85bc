package numeric

import (
	"math"
	"slices"
)

// Factors say that the rows of a matrix, taken in Order, are L·U.
type Factors struct {
	LU    Matrix // L below the diagonal, on which it has ones; U on and above it
	Order []int
	sign  float64 // of the order
}

// Factor is Gaussian elimination with partial pivoting, of a square matrix.
func (m Matrix) Factor() Factors {
	f := Factors{LU: m.clone(), sign: 1}
	for i := range m.Rows {
		f.Order = append(f.Order, i)
	}
	for k := range m.Rows {
		f.pivot(k)
		above := f.LU.row(k)
		for i := k + 1; i < m.Rows && above[k] != 0; i++ {
			row := f.LU.row(i)
			row[k] /= above[k]
			addScaled(row[k+1:], -row[k], above[k+1:])
		}
	}
	return f
}

// pivot brings the largest entry of column k, from row k on, to the diagonal.
func (f *Factors) pivot(k int) {
	best := k
	for i := k + 1; i < f.LU.Rows; i++ {
		if math.Abs(f.LU.row(i)[k]) > math.Abs(f.LU.row(best)[k]) {
			best = i
		}
	}
	if best != k {
		kept := slices.Clone(f.LU.row(k))
		copy(f.LU.row(k), f.LU.row(best))
		copy(f.LU.row(best), kept)
		f.Order[k], f.Order[best], f.sign = f.Order[best], f.Order[k], -f.sign
	}
}

// Singular reports whether a pivot is no more than the rounding of the terms that it was made of. No scaling changes that.
func (f Factors) Singular() bool {
	for k := range f.LU.Rows {
		terms := 0.0
		for j, l := range f.LU.row(k)[:k] {
			terms += math.Abs(l * f.LU.row(j)[k])
		}
		if !(math.Abs(f.LU.row(k)[k]) > float64(2*f.LU.Rows)*epsilon*terms) {
			return true
		}
	}
	return false
}

// Determinant is the product of the pivots.
func (f Factors) Determinant() float64 {
	fraction, exponent := f.sign, 0 // kept apart, so that no partial product overflows
	for k := range f.LU.Rows {
		next, e := math.Frexp(fraction * f.LU.row(k)[k])
		fraction, exponent = next, exponent+e
	}
	return math.Ldexp(fraction, exponent)
}

// solve is the inverse of the factored matrix times b.
func (f Factors) solve(b Matrix) Matrix {
	x := New(b.Rows, b.Columns, nil)
	for i, from := range f.Order {
		copy(x.row(i), b.row(from))
		for k, l := range f.LU.row(i)[:i] {
			addScaled(x.row(i), -l, x.row(k))
		}
	}
	for i := x.Rows - 1; i >= 0; i-- {
		for k := i + 1; k < x.Rows; k++ {
			addScaled(x.row(i), -f.LU.row(i)[k], x.row(k))
		}
		for j := range x.row(i) {
			x.row(i)[j] /= f.LU.row(i)[i]
		}
	}
	return x
}

const (
	newtonSteps = 50
	newtonEnd   = 1e-9 // after a step of this relative size, the next would be rounding
)

// Root finds a zero of a function, which gives its values and its Jacobian, by Newton's method.
func Root(start []float64, function func(x []float64) ([]float64, Matrix)) (x []float64, found bool) {
	x = slices.Clone(start)
	for range newtonSteps {
		values, jacobian := function(x)
		move := jacobian.Factor().solve(New(len(x), 1, values))
		addScaled(x, -1, move.Entries)
		largest := New(len(x), 1, x).Norm()
		if !(largest < math.Inf(1)) {
			break
		}
		found = true
		for i, m := range move.Entries {
			found = found && math.Abs(m) <= max(newtonEnd*max(math.Abs(x[i]), math.Abs(start[i])), epsilon*largest)
		}
		if found {
			return x, true
		}
	}
	return x, false
}
