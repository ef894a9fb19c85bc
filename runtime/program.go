package runtime

import (
	"github.com/quadgen/quadgen/runtime/internal/dense"
)

// ProgramLayout is the structure of a quadratic program, for the dense active-set method.
type ProgramLayout = dense.Layout

// The roles of a ProgramLayout's slots: without limits, with some, with two that are equal, and the unknown of a kink.
const (
	Open    = dense.Open
	Limited = dense.Limited
	Fixed   = dense.Fixed
	Slack   = dense.Slack
)

// ProgramSize gives the lengths of the Floats and Ints that a solver keeps for a Program, and the number of floats
// that all solvers share if its matrices are constant. Generated files hold the lengths as numbers, so within a version
// they cannot grow.
func ProgramSize(l *ProgramLayout, constant bool) (floats, ints, shared int) {
	return dense.Size(l, constant)
}

// Program is the dense active-set method for one quadratic program. It never changes, so solvers can share it.
type Program[F Float] = dense.Program[F]

// Substitution is generated code for the Pivots of a layout.
type Substitution[F Float] = dense.Substitution[F]

// ProgramData holds the numbers of a quadratic program.
type ProgramData[F Float] = dense.Data[F]

// ProgramCall is those, and a view of one solver's memory.
type ProgramCall[F Float] struct {
	dense.Data[F]
	State                 *State[F]
	LastPoint, LastDual   []F // as in a Call
	SparePoint, SpareDual []F // n+m
}

// solve makes a whole call, which counts as one iteration. Where it gives no status, it leaves the start as it was.
func (c *ProgramCall[F]) solve(p *Program[F]) Status {
	inPlace := c.State.Origin != FromLast
	if inPlace {
		copy(c.SparePoint, c.Point)
		copy(c.SpareDual, c.Dual)
		c.Guess = c.SpareDual
	} else if c.State.HasLast {
		c.Guess = c.LastDual
	}
	status := p.Solve(&c.Data)
	switch {
	case status == Solved:
		copy(c.LastPoint, c.Point)
		copy(c.LastDual, c.Dual)
	case status == 0 && inPlace:
		copy(c.Point, c.SparePoint)
		copy(c.Dual, c.SpareDual)
	}
	if status != 0 {
		*c.State = State[F]{HasLast: c.State.HasLast || status == Solved, Iterations: 1}
	}
	return status
}

// NewProgram64 plans a program. If its matrices are constant, constant holds them, and they are factored
// here. It allocates, and is meant for package-level variables.
//
//go:noinline
func NewProgram64(l *ProgramLayout, s Substitution[float64], constant *ProgramData[float64]) *Program[float64] {
	return dense.New(l, s, constant)
}

// NewProgram32 is NewProgram64 in single precision.
//
//go:noinline
func NewProgram32(l *ProgramLayout, s Substitution[float32], constant *ProgramData[float32]) *Program[float32] {
	return dense.New(l, s, constant)
}

// SolveProgram64 gives Solved or Infeasible, or 0 where it leaves the call to the safeguarded method.
//
//go:noinline
func SolveProgram64(p *Program[float64], c *ProgramCall[float64]) Status { return c.solve(p) }

// SolveProgram32 is SolveProgram64 in single precision.
//
//go:noinline
func SolveProgram32(p *Program[float32], c *ProgramCall[float32]) Status { return c.solve(p) }
