package runtime

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/riccati"
)

// StageLayout says how the slots of a horizon fall into stages, and holds the generated arithmetic of one.
type StageLayout[F num.Float] = riccati.Layout[F]

// StageFront is the shape and the arithmetic of one stage, or of what is left after all of them.
type StageFront[F num.Float] = riccati.Front[F]

// Stages factors the Newton matrix of a horizon stage by stage. It never changes, so solvers can share it.
type Stages[F num.Float] = riccati.Plan[F]

// NewStages64 works out the tables for a pattern and its layout. It allocates, and is meant for package-level variables.
//
//go:noinline
func NewStages64(p *model.Pattern, layout StageLayout[float64]) *Stages[float64] {
	return riccati.NewPlan(p, layout)
}

// NewStages32 is NewStages64 in single precision.
//
//go:noinline
func NewStages32(p *model.Pattern, layout StageLayout[float32]) *Stages[float32] {
	return riccati.NewPlan(p, layout)
}

// FactorStages64 factors a matrix into memory. It gives the number of negative eigenvalues, or -1 if it declines.
//
//go:noinline
func FactorStages64(s *Stages[float64], memory, slopes, curvature, shift, least []float64) (negative int, sound bool) {
	return s.Factor(memory, riccati.Matrix[float64]{Slopes: slopes, Curvature: curvature, Shift: shift, Least: least})
}

// FactorStages32 is FactorStages64 in single precision.
//
//go:noinline
func FactorStages32(s *Stages[float32], memory, slopes, curvature, shift, least []float32) (negative int, sound bool) {
	return s.Factor(memory, riccati.Matrix[float32]{Slopes: slopes, Curvature: curvature, Shift: shift, Least: least})
}

// SolveStages64 replaces step by the solution for that right side, with the factors in memory.
//
//go:noinline
func SolveStages64(s *Stages[float64], memory, step []float64) { s.Solve(memory, step) }

// SolveStages32 is SolveStages64 in single precision.
//
//go:noinline
func SolveStages32(s *Stages[float32], memory, step []float32) { s.Solve(memory, step) }

// StagePivot64 is what a stage divides by in place of a small or negative pivot d. That is d unless it is zero to rounding.
//
//go:noinline
func StagePivot64(d, summed, least float64) float64 { return riccati.Pivot(d, summed, least) }

// StagePivot32 is StagePivot64 in single precision.
//
//go:noinline
func StagePivot32(d, summed, least float32) float32 { return riccati.Pivot(d, summed, least) }
