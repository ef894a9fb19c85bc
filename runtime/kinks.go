package runtime

import (
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/pieces"
)

type (
	// Kinks lists the places where a problem is not smooth, so that a minimum on one can be held and checked.
	Kinks = pieces.Table
	// Switch is an unknown at whose knots a function changes its formula.
	Switch = pieces.Switch
	// Tip is the place where a Euclidean norm is zero.
	Tip = pieces.Tip
	// Component is one entry of the vector in a norm.
	Component = pieces.Component
	// Choice is the slots that keep an unknown above each argument of a maximum.
	Choice = pieces.Choice
	// Zero is an unknown under abs, with the slack and the row that can hold it at 0.
	Zero = pieces.Zero
)

// Spread gives a long list of Kinks from its few kinds of entry. The numbers are, for each entry, the index of its kind and
// then its slots. It allocates, and is meant for package-level variables.
func Spread[T pieces.Numbered[T]](kinds []T, numbers []int32) []T {
	return pieces.Spread(kinds, numbers)
}

// SetZeros makes the unknowns that a solution holds on the kink of abs exactly 0.
func SetZeros[F num.Float](zeros []Zero, point, dual []F) { pieces.SetZeros(zeros, point, dual) }

// KinksScratchSize is the length of a Call's KinksScratch, which cannot grow within a version.
func KinksScratchSize(p *Pattern) int { return pieces.Vectors * (p.Unknowns + p.Rows) }
