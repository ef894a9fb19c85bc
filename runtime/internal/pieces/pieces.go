// Package pieces finds minima that lie on kinks, with a method that knows only smooth problems.
//
// The argument of every kink is an unknown, so a piece is held by narrowing limits, and the problem's arithmetic knows
// nothing of it. While steps go well, nothing is held. Once kinks have cut a few steps short, each unknown is kept between
// its two nearest knots. An answer that touches a knot counts only if the pieces beyond it lead no lower: their slopes show
// that, or else they are solved too. The tip of a norm has no finite set of neighbours, so it is found by rounding it off.
package pieces

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/sqp"
)

// Vectors is the most vectors, each with an entry for every slot, that a Search takes from its arena.
const Vectors = 16

// patience is how many steps kinks may cut short before they are held. One such step is often on the way to somewhere else.
const patience = 2

// Search runs a smooth method on a problem with kinks.
type Search[F num.Float] struct {
	*iterate.Iterate[F]
	core      *sqp.Method[F]
	table     *Table
	untrusted bool // the choices must be held
	budget    int
	start     sqp.Start // of the next run

	given  limits[F] // the problem's own
	pinned limits[F] // those, with the tips that are held. The method's limits narrow them further

	residual, terms []F         // as measured at the answer, while its neighbours are evaluated
	cost, noise     F           // likewise
	answer, rounded snapshot[F] // to go back to from a neighbour, and from held tips
	around          outlook     // the worst of the answer's neighbours, but for the ways out of tips
	answerUpper     []F
	targets         []F // for each slot: see neighbours
	scale           []F // of the rows, by which violations are compared

	// These last from call to call, so that many calls with a small budget get as far as one with a large one.
	cuts               *F // how many steps kinks have cut short
	rounding, tipScale *F // see solveTips
}

type limits[F num.Float] struct{ lower, upper []F }

type snapshot[F num.Float] struct{ point, dual []F }

// New takes over the limits of a method that has been set up for the problem. It does not write to the problem's own. The
// Search is a value, since storing the method's address through a pointer would move the method to the heap.
func New[F num.Float](core *sqp.Method[F], p *model.Problem[F], table *Table, untrusted bool, memory num.Arena[F]) (s Search[F]) {
	s.Iterate, s.core, s.table, s.untrusted = &core.Iterate, core, table, untrusted && len(table.Choices) > 0
	take := func() []F { return memory.Take(len(s.Point)) }
	s.given, s.pinned = limits[F]{p.Lower, p.Upper}, limits[F]{take(), take()}
	s.Lower, s.Upper, s.residual, s.terms = take(), take(), take(), take()
	s.answer, s.rounded = snapshot[F]{take(), take()}, snapshot[F]{take(), take()}
	s.answerUpper, s.targets, s.scale = take(), take(), take()
	kept := memory.Take(3)
	s.cuts, s.rounding, s.tipScale = &kept[0], &kept[1], &kept[2]
	s.freeTips()
	return s
}

// Run solves from Point and Dual, within a budget of iterations that is shared with all earlier runs of the call.
func (s *Search[F]) Run(budget int, start sqp.Start) model.Status {
	s.budget, s.start = budget, start
	if start != sqp.Resumed {
		*s.cuts, *s.rounding = 0, 0
	}
	clear(s.terms)
	status := s.solveTips()
	if status != model.IterationLimit {
		s.land(status)
	}
	return status
}

// blame says what kept a run from going on.
type blame uint8

const (
	nothing blame = iota
	knots
	tips
)

// run runs the method within the present limits, until it ends or kinks have cut too many steps short.
func (s *Search[F]) run() (model.Status, blame) {
	for {
		s.core.Wary = !s.table.IsSmooth()
		status := s.core.Run(s.budget, s.start)
		if s.start = sqp.Cold; !s.core.Cut {
			return status, nothing
		}
		if culprit := s.blameFor(s.core.Sub.Step); culprit != nothing {
			if *s.cuts++; *s.cuts >= patience {
				return model.Stalled, culprit
			}
		}
		s.start = sqp.Resumed
	}
}

// blameFor looks for a kink that a step from the method's base would have passed.
func (s *Search[F]) blameFor(step []F) blame {
	from, _ := s.Base()
	for i := range s.table.Switches {
		w := &s.table.Switches[i]
		j := w.Unknown
		if cell(w, from[j]) != cell(w, s.Clipped(j, from[j]+step[j])) {
			return knots
		}
	}
	for _, tip := range s.table.Tips {
		if from[s.table.Rounding] == 0 && turnsAt(tip, from, step) {
			return tips
		}
	}
	return nothing
}

// isAnswer reports whether a status says that the point is a minimum: of the cost, or of the violation.
func (s *Search[F]) isAnswer(status model.Status) bool {
	return status == model.Solved || status == model.Infeasible && s.Restoring()
}

// measure evaluates and measures the point, and reports whether it is defined there.
func (s *Search[F]) measure() bool {
	defined := s.Evaluate()
	s.Measure()
	return defined
}

// mark measures the point, and keeps what the tests of its neighbours compare with.
func (s *Search[F]) mark() {
	if s.FirstSoft < len(s.Point) && s.Values() {
		s.TrustSoftRows()
	}
	s.measure()
	copy(s.residual, s.Residual)
	copy(s.terms, s.Terms)
	s.cost, s.noise = s.Cost, s.CostNoise()
	s.save(s.answer)
}

func (s *Search[F]) save(to snapshot[F]) {
	copy(to.point, s.Point)
	copy(to.dual, s.Dual)
}

func (s *Search[F]) load(from snapshot[F]) {
	copy(s.Point, from.point)
	copy(s.Dual, from.dual)
}

// land leaves the answer as its user sees it. Limits that are not the problem's have no multipliers.
func (s *Search[F]) land(status model.Status) {
	if len(s.table.Tips) > 0 {
		s.Point[s.table.Rounding] = 0
	}
	if s.dropHeld(s.Dual); s.Restoring() {
		clear(s.Dual)
	}
	if status == model.Infeasible && s.Restoring() && s.core.Conflict != nil {
		s.dropHeld(s.core.Conflict)
	}
	copy(s.Lower, s.given.lower)
	copy(s.Upper, s.given.upper)
}

func (s *Search[F]) dropHeld(multipliers []F) {
	for j, y := range multipliers[:s.N] {
		if y > 0 && s.Point[j] < s.given.upper[j] || y < 0 && s.Point[j] > s.given.lower[j] {
			multipliers[j] = 0
		}
	}
}
