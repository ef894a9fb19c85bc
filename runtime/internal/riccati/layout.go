// Package riccati factors the Newton matrix of a horizon stage by stage, from the last to the first.
//
// In each stage the rows of the dynamics give the states in terms of the inputs and of earlier stages, so the states are
// substituted, and need no curvature. The inputs are then eliminated as in LDL'. What remains is a matrix over the few
// unknowns that the stage shares with earlier ones, the carried unknowns: the cost to go. A last step, the head, takes
// those that no stage does, such as a free first state or a free final time.
//
// The arithmetic of one stage is generated. This package lays out its data and runs it. It also takes care of the other
// rows, the limits. One with a shift is condensed into the Hessian. One that is held exactly, or a state at a bound, is
// carried back until enough inputs have acted on it to give it a pivot.
package riccati

import (
	"github.com/quadgen/quadgen/runtime/internal/kkt"
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// Layout says how the slots of a problem fall into steps: first the stages, latest first, and then the head.
//
// Each step has a vector and a block, which the next step's follow in memory. The vector has a cell for each unknown, the
// carried ones first, and then one for the row of each state. The block has the entries below the diagonal among the
// carried unknowns, row by row; then for each unknown its diagonal entry, the magnitudes that went into that, its
// Least and the reciprocal of its pivot; then the Entries of its Front; then the factors.
type Layout[F num.Float] struct {
	Stages, Carried int
	Stage, Head     Front[F]

	// Place is the cell of each slot, counted through all of the vectors. It is -1 for a row that is not of the dynamics,
	// and for an unknown that is fixed and so has none.
	Place []int32
}

// Front is the shape and the arithmetic of a step. It counts cells from the start of its own vector on into the next.
type Front[F num.Float] struct {
	Unknowns       int           // the cells that are not rows
	States, Inputs []int32       // the cells that it substitutes, and those that it eliminates
	Passed         []int32       // for each carried unknown, its cell in the next vector, or -1 if it ends here
	Entries        []model.Entry // pairs of cells, the greater first; a slope that is not listed is a constant
	Block          int           // the size of the block

	// Factor adds the cost to go to the next block. It leaves the pivot of an input, as it came out, in its diagonal
	// entry. It returns false if the slopes of the dynamics do not give the states accurately.
	Factor func(block []F) bool
	// Backward passes a right side on to the next vector. In a row's cell it leaves that state's constant part.
	Backward func(block, vector []F)
	// Forward replaces the right side by the solution, given that of the next vector.
	Forward func(block, vector []F)
}

// The cells of a block that follow a diagonal entry.
const (
	summedCell = 1 + iota
	leastCell
	inverseCell
	diagonalCells
)

func (f *Front[F]) vector() int { return f.Unknowns + len(f.States) }

// triangle is the number of entries below the diagonal of a matrix of that size.
func triangle(size int) int { return size * (size - 1) / 2 }

// diagonal is where a block has the diagonal entry of a cell.
func (l *Layout[F]) diagonal(cell int) int { return triangle(l.Carried) + diagonalCells*cell }

// front is the Front of a step.
func (l *Layout[F]) front(step int) *Front[F] {
	if step < l.Stages {
		return &l.Stage
	}
	return &l.Head
}

// Pivot is what to divide by in place of the pivot d of an input, whose terms' magnitudes add up to summed. That is d
// itself unless it is zero to rounding.
func Pivot[F num.Float](d, summed, least F) F {
	if kkt.LeftOut(d) {
		return d
	}
	var uncounted kkt.Tally[F]
	return uncounted.Admit(d, num.Rounding[F]()*summed, summed, least, true)
}
