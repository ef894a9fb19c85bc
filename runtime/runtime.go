// Package runtime is what generated solvers call: the statuses, and the safeguarded method behind their quick paths. A
// program needs to import neither this package nor anything in it by name, since each generated package re-exports the
// statuses and certificates.
//
// A generated file names the version of the interface that it was written for, and each version stays for as long as
// such files work. Version 2 is [Call], and version 1 is [Problem]. Both are faces on the one method, in the packages
// under internal; package model there describes the form of a problem.
//
// Solving allocates nothing, takes no lock and keeps no global state.
package runtime

import (
	"github.com/quadgen/quadgen/runtime/internal/call"
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/quadric"
	"github.com/quadgen/quadgen/runtime/internal/sqp"
)

// Version2 is named by code generated for version 2 of this interface.
const Version2 = true

// Float is a precision that a solver can work in.
type Float = num.Float

// Entry is the place of a nonzero in a sparse matrix.
type Entry = model.Entry

// Pattern is the structure of a problem: what no parameter changes.
type Pattern = model.Pattern

// Options limits one call to Solve, by its Tolerance and MaxIterations. Zero means the spec's value.
type Options[F Float] = call.Options[F]

// State is what a solver remembers besides its arrays. The zero State is that of a new solver.
type State[F Float] = call.State[F]

// Origin says where the next call starts.
type Origin = call.Origin

// The origins.
const (
	FromLast   = call.FromLast   // the last solved point, or else the spec's start
	FromGiven  = call.FromGiven  // Point[:n], which the user has set, with zero multipliers
	FromLatest = call.FromLatest // Point and Dual, where the budget ran out
)

// Stepper is a quick way through the part of a run that needs no safeguard.
type Stepper[F Float] = sqp.Stepper[F]

// Progress describes one iterate.
type Progress[F Float] = sqp.Progress[F]

// Call is a view of one solver's memory for the length of one call.
type Call[F Float] = call.Call[F]

// ScratchSize is the length of a Call's Scratch. Generated files hold it as a number, so within a version it cannot grow:
// it leaves the method room to.
func ScratchSize(p *Pattern, plan *Plan) int {
	const vectors = 36
	size := vectors*(p.Unknowns+p.Rows) + plan.Size()
	if p.OneQuadric {
		size += quadric.WorkSize(p.Unknowns)
	}
	return size
}

// AllFinite reports whether no value is NaN or infinite.
func AllFinite[F Float](values []F) bool { return num.AllFinite(values) }

// SinCos is a quicker math.Sincos, right to two units in the last place.
func SinCos(x float64) (sin, cos float64) { return num.SinCos(x) }

// Pencil is a pair of symmetric matrices, which it makes diagonal together.
type Pencil[F Float] = quadric.Pencil[F]

// QuadricTie is the cosine below which a point is as near to one of two minima as to the other.
func QuadricTie[F Float]() F { return quadric.Tie[F]() }

// Move is a block of slots that take their values from another.
type Move = call.Move

// FindMoves gives the moves by which slot k takes the values of slot later[k]. It allocates.
func FindMoves(later []int32) []Move { return call.FindMoves(later) }

// Shift moves the start of the next call a stage along a horizon. It spoils spare, which has an entry for every slot.
func Shift[F Float](moves []Move, state *State[F], point, dual, lastPoint, lastDual, spare []F) {
	call.Shift(moves, state, point, dual, lastPoint, lastDual, spare)
}
