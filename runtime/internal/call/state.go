package call

import (
	"slices"

	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/sqp"
)

// Origin says where the next call starts.
type Origin uint8

// The origins.
const (
	FromLast   Origin = iota // the last solved point, or else the spec's start
	FromGiven                // Point[:n], which the user has set, with zero multipliers
	FromLatest               // Point and Dual, where the budget ran out
)

// State is what a solver remembers besides its arrays. The zero State is that of a new solver.
type State[F num.Float] struct {
	Origin     Origin
	HasLast    bool // LastPoint and LastDual hold a solution
	Doubtful   bool // that solution may be a poor local one, and the budget did not allow a second opinion
	Shifted    bool // the start has been moved a stage along its horizon since the last call
	Reached    bool // a quick path has solved this warm call, and leaves only the second opinion to Resume
	Iterations int  // of the current or latest call

	warm   bool          // the latest run began at the last solution
	course sqp.Course[F] // of that run, if the budget ran out
}

// Load begins a call: it puts the point and multipliers to start from into Point and Dual.
func (c *Call[F]) Load() {
	switch {
	case c.State.Origin == FromLatest:
	case c.State.Origin == FromGiven:
		clear(c.Dual)
	case c.State.HasLast:
		copy(c.Point, c.LastPoint)
		copy(c.Dual, c.LastDual)
	default:
		copy(c.Point, c.Start)
		clear(c.Dual)
	}
	c.State.Iterations = 0
}

// Store ends a call: it notes where the next one starts, and returns the status.
func (c *Call[F]) Store(status model.Status) model.Status {
	c.State.Origin, c.State.Shifted, c.State.Reached = FromLast, false, false
	switch status {
	case model.Solved, model.Feasible:
		c.State.HasLast = true
		copy(c.LastPoint, c.Point)
		copy(c.LastDual, c.Dual)
	case model.IterationLimit:
		c.State.Origin = FromLatest
	}
	return status
}

// Move is a block of slots that take their values from another.
type Move struct{ to, from, length int }

// FindMoves gives the moves, in rising order, by which slot k takes the values of slot later[k].
func FindMoves(later []int32) (moves []Move) {
	for k, from := range later {
		last := len(moves) - 1
		if last >= 0 && moves[last].to+moves[last].length == k && moves[last].from-moves[last].to == int(from)-k {
			moves[last].length++
		} else if int(from) != k {
			moves = append(moves, Move{k, int(from), 1})
		}
	}
	return moves
}

// Shift moves the start of the next call a stage along a horizon. It needs spare entries for all slots.
func Shift[F num.Float](moves []Move, state *State[F], point, dual, lastPoint, lastDual, spare []F) {
	backward := slices.ContainsFunc(moves, func(m Move) bool { return m.from < m.to })
	move := func(values []F) {
		old := values
		if backward { // such a move would read what an earlier one has written
			old = spare[:copy(spare, values)]
		}
		for _, m := range moves {
			if m.to < len(values) {
				copy(values[m.to:], old[m.from:min(m.from+m.length, len(old))])
			}
		}
	}
	if state.HasLast {
		move(lastPoint)
		move(lastDual)
	}
	if state.Origin != FromLast {
		move(point[:len(lastPoint)])
		move(dual)
	}
	state.Shifted = state.HasLast || state.Origin == FromLatest
}
