package runtime

import (
	"github.com/quadgen/quadgen/runtime/internal/call"
	"github.com/quadgen/quadgen/runtime/internal/sqp"
)

// Short is the short loop of a small problem, for the length of one run.
type Short[F Float] = sqp.Short[F]

// Limit is a slot that may be active or not, in the short loop.
type Limit[F Float] = sqp.Limit[F]

// Outcome is what is wrong with a step of the short loop, as a set of bits.
type Outcome = sqp.Outcome

// The outcomes.
const (
	Curved    = sqp.Curved    // the cost does not clearly curve up along the working set
	Dependent = sqp.Dependent // the rows of the working set are not clearly independent
	Unsettled = sqp.Unsettled // some limit pulls the wrong way, or is passed
)

// FarMove is the change of an unknown, relative to its size, beyond which a warm answer needs a second opinion.
const FarMove = call.FarMove
