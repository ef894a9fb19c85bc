package runtime

import (
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/table"
)

// TablePiece is the i with grid[i] <= x < grid[i+1], for a rising grid of two knots or more. The end pieces go on outside
// the grid, and a NaN lies in the first.
func TablePiece[F num.Float](grid []F, x F) F { return F(table.Piece(grid, x)) }

// SplineMoments writes the second derivatives, at the knots, of the not-a-knot cubic splines through values, whose
// neighbours along the grid lie stride entries apart. Scratch is as long as the grid.
func SplineMoments[F num.Float](moments, values, grid []F, stride int, scratch []F) {
	table.Moments(moments, values, grid, stride, scratch)
}
