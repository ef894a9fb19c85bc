package spec

import (
	"math/bits"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// maxExpanded is the largest size at which expanding by minors, n·2ⁿ⁻¹ products, costs no more than Bird's n⁴/2.
const maxExpanded = 10

// determinant never divides by what could be zero at run time, so it is smooth at singular matrices too.
func (c *checker) determinant(pos Pos, a value) *expr.Node {
	switch {
	case a.rows <= maxExpanded:
		return c.expandByMinors(pos, a)
	case a.stage() == expr.Constant:
		return c.checked(pos, c.graph.Const(c.eliminate(pos, a)))
	}
	return c.bird(pos, a)
}

// expandByMinors works out each minor of the leading rows once. A minor is known by the set of its columns.
func (c *checker) expandByMinors(pos Pos, a value) *expr.Node {
	minors := make([]*expr.Node, 1<<a.rows)
	minors[0] = c.graph.Const(1)
	for set := uint(1); set < uint(len(minors)); set++ {
		row, rest := bits.OnesCount(set)-1, set
		minors[set] = c.sumOfProducts(pos, row+1, func(k int) (x, y *expr.Node) {
			column := bits.TrailingZeros(rest)
			rest &= rest - 1
			if x = a.at(row, column); (row+k)%2 == 1 {
				x = c.graph.Neg(x)
			}
			return x, minors[set&^(1<<column)]
		})
	}
	return minors[len(minors)-1]
}

// eliminate multiplies the pivots of a constant matrix.
func (c *checker) eliminate(pos Pos, a value) float64 {
	if !c.spend(pos, cube(a.rows)/3) {
		return 0
	}
	return constantMatrix(a).Factor().Determinant()
}

// bird is the division-free algorithm of R. S. Bird (Information Processing Letters 111, 2011). It repeats X ← μ(X)·A,
// where μ(X) is X above the diagonal, and has on it minus the sum of X's later diagonal entries.
func (c *checker) bird(pos Pos, a value) *expr.Node {
	n, x, zero := a.rows, a, c.graph.Const(0)
	diagonal := make([]*expr.Node, n)
	for range n - 1 {
		diagonal[n-1] = zero
		for i := n - 2; i >= 0; i-- {
			diagonal[i] = c.graph.Sub(diagonal[i+1], x.at(i+1, i+1))
		}
		x = c.build(pos, a.shape, func(entry int) *expr.Node {
			i, j := entry/n, entry%n
			if j < i {
				return zero // μ never reads it
			}
			return c.sumOfProducts(pos, n-i, func(k int) (_, _ *expr.Node) {
				if k == 0 {
					return diagonal[i], a.at(i, j)
				}
				return x.at(i, i+k), a.at(i+k, j)
			})
		})
		if c.failed {
			return zero
		}
	}
	if n%2 == 0 {
		return c.graph.Neg(x.entries[0])
	}
	return x.entries[0]
}
