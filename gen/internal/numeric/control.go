package numeric

import (
	"errors"
	"math"
)

// taylorTerms make the exponential's series good to rounding for a norm below 1/2.
const taylorTerms = 16

// Exp is the exponential of a square matrix, by scaling and squaring.
func Exp(a Matrix) Matrix {
	_, squarings := math.Frexp(a.Norm())
	squarings = max(squarings+1, 0)
	a, one := a.scaled(math.Ldexp(1, -squarings)), identity(a.Rows)
	change := New(a.Rows, a.Rows, nil) // e^a - I
	for k := taylorTerms; k > 0; k-- {
		change = a.times(one.plus(1, change)).scaled(1 / float64(k))
	}
	// Squaring the change keeps the digits of slow modes beside fast ones. Once all have decayed, it would lose them.
	for ; squarings > 0 && one.plus(1, change).Norm() > 0.5; squarings-- {
		change = change.times(change).plus(2, change)
	}
	e := one.plus(1, change)
	for range squarings {
		e = e.times(e)
	}
	return e
}

// doublings reach a horizon of 2⁴⁰ steps. A mode that has not decayed by then is on the edge of stability, to rounding.
const doublings = 40

// Riccati is the stabilising solution P of P = A'PA - A'PB·(R + B'PB)⁻¹·B'PA + Q. Each pass of the doubling algorithm doubles
// the horizon whose cost P is, and squares what is left of the state at its end.
func Riccati(a, b, q, r Matrix) (Matrix, error) {
	switch {
	case !q.Symmetric() || q.Indefinite():
		return Matrix{}, errors.New("the weight Q must be symmetric and positive semidefinite")
	case !r.Symmetric() || !r.definite():
		return Matrix{}, errors.New("the weight R must be symmetric and positive definite")
	}
	p, reach := q.symmetrized(), b.times(r.Factor().solve(b.transposed()))
	for range doublings {
		w, turned := identity(a.Rows).plus(1, reach.times(p)).Factor(), a.transposed()
		closed := w.solve(a)
		p = p.plus(1, turned.times(p).times(closed)).symmetrized()
		reach = reach.plus(1, a.times(w.solve(reach)).times(turned)).symmetrized()
		if a = a.times(closed); a.Norm() <= epsilon*epsilon && p.Norm() < math.Inf(1) {
			return p, nil
		}
	}
	return Matrix{}, errors.New("every mode of A that is not stable must be steered by B, and weighed by Q")
}
