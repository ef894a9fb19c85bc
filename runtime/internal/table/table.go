// Package table holds the loops behind a look-up in a table: the search of a grid, and the second derivatives of splines.
// The few products that join neighbouring entries are left to the caller, who differentiates them like any others.
package table

import "github.com/quadgen/quadgen/runtime/internal/num"

// Piece is the i with grid[i] <= x < grid[i+1], for a rising grid of two knots or more. The end pieces go on outside the
// grid, and a NaN lies in the first.
func Piece[F num.Float](grid []F, x F) int {
	last := len(grid) - 2
	switch {
	case !(x >= grid[1]):
		return 0
	case x >= grid[last]:
		return last
	}
	low, high := 1, last
	// On an even grid the first guess is right, and nothing is left to search.
	if guess := int((x - grid[0]) / (grid[last] - grid[0]) * F(last)); guess >= low && guess < high {
		if grid[guess] <= x && x < grid[guess+1] {
			return guess
		}
	}
	for high-low > 1 {
		if middle := (low + high) / 2; x < grid[middle] {
			high = middle
		} else {
			low = middle
		}
	}
	return low
}

// Moments writes the second derivatives, at the knots, of the not-a-knot cubic splines through values. Neighbours along
// the grid lie stride entries apart, so values may be a matrix with the grid along either side. Through three knots the
// spline is a parabola, and through two a line. Scratch is as long as the grid.
//
// Products stand in conversions, which keeps a compiler from fusing them: the generator needs the same bits on every host.
func Moments[F num.Float](moments, values, grid []F, stride int, scratch []F) {
	for block := 0; block < len(values); block += len(grid) * stride {
		for first := block; first < block+stride; first++ {
			line[F]{moments[first:], values[first:], grid, stride}.solve(scratch)
		}
	}
}

// line is one spline among the entries of a table.
type line[F num.Float] struct {
	moments, values, grid []F
	stride                int
}

func (l line[F]) width(i int) F { return l.grid[i+1] - l.grid[i] }
func (l line[F]) slope(i int) F {
	return (l.values[(i+1)*l.stride] - l.values[i*l.stride]) / l.width(i)
}
func (l line[F]) moment(i int) *F { return &l.moments[i*l.stride] }

// solve eliminates down the inner knots' equations, which are diagonally dominant, and substitutes back up.
func (l line[F]) solve(ratios []F) {
	last := len(l.grid) - 1
	if last < 3 {
		curvature := 2 * (l.slope(last-1) - l.slope(0)) / (l.grid[last] - l.grid[0])
		for i := range l.grid {
			*l.moment(i) = curvature
		}
		return
	}
	ratios[0], *l.moment(0) = 0, 0
	for i := 1; i < last; i++ {
		below, diagonal, above := l.equation(i)
		pivot := diagonal - F(below*ratios[i-1])
		ratios[i] = above / pivot
		*l.moment(i) = (F(6*(l.slope(i)-l.slope(i-1))) - F(below**l.moment(i - 1))) / pivot
	}
	for i := last - 2; i > 0; i-- {
		*l.moment(i) -= F(ratios[i] * *l.moment(i + 1))
	}
	*l.moment(0) = *l.moment(1) + F(l.width(0)/l.width(1)*(*l.moment(1)-*l.moment(2)))
	*l.moment(last) = *l.moment(last - 1) + F(l.width(last-1)/l.width(last-2)*(*l.moment(last - 1)-*l.moment(last - 2)))
}

// equation gives the factors of the moments i-1, i and i+1 in the condition that the slope is continuous at knot i. An
// end's moment is left out: it lies on the line through the next two, so that the knot between them is none.
func (l line[F]) equation(i int) (below, diagonal, above F) {
	left, right := l.width(i-1), l.width(i)
	both := left + right
	switch i {
	case 1:
		return 0, both * (both + right) / right, both * (right - left) / right
	case len(l.grid) - 2:
		return both * (left - right) / left, both * (both + left) / left, 0
	}
	return left, both + both, right
}
