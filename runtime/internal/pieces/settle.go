package pieces

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// settle solves with the tips as they are held or rounded, and moves from piece to piece until none beside the answer is
// lower. It gives up with Stalled where a tip is in the way.
func (s *Search[F]) settle() model.Status {
	copy(s.Lower, s.pinned.lower)
	copy(s.Upper, s.pinned.upper)
	if s.untrusted {
		s.Clip()
		s.AimAtCost()
		s.Values()
		s.holdChoices()
	}
	if s.holdTouched(); *s.cuts >= patience {
		s.holdSwitches()
	}
	status := s.follow()
	for s.around = rising; s.isAnswer(status) && (s.untrusted || s.touchesKnot()); s.around = rising {
		s.mark()
		before := *s.core.Iterations
		next, moved := s.tryNeighbours(status)
		if !moved {
			if next == model.Solved && !s.isAttained() {
				next = model.Stalled
			}
			s.snap()
			return next
		}
		if status = next; *s.core.Iterations == before && s.isAnswer(status) { // a move is work, even without a step
			if before >= s.budget {
				return model.IterationLimit
			}
			*s.core.Iterations++
		}
	}
	return status
}

// follow runs with the switches that are released following the point, and holds them if they get in the way. All are held
// when it returns an answer.
func (s *Search[F]) follow() model.Status {
	status, culprit := s.run()
	if culprit == tips || len(s.table.Switches) == 0 || !s.isAnswer(status) && status != model.Stalled {
		return status
	}
	copy(s.terms, s.Terms)
	if s.holdSwitches() || status == model.Stalled {
		status, culprit = s.run()
	}
	for (status == model.Stalled || s.isAnswer(status)) && culprit == nothing && s.restInCusps() {
		status, culprit = s.run()
	}
	return status
}

// tryNeighbours solves the pieces beside the marked answer that may be lower, and stays in the first that is.
func (s *Search[F]) tryNeighbours(status model.Status) (_ model.Status, moved bool) {
	copy(s.answerUpper, s.Upper)
	copy(s.scale, s.Softness)
	from := standing[F]{status, s.height(status)}
	found := s.lookAround()
	if found.doubtful == 0 {
		return status, false
	}
	// Several kinks at one place may hide a way down that none of them shows alone.
	list, complete := &found.all, true
	if list.count > mostMoves {
		list, complete = &found.falling, found.falling.count <= mostMoves
	}
	trials := 1 << min(list.count, mostMoves)
	if list.count == 1 && found.falling.count == 0 || s.isRough() { // the two are the same, or the answer is only a start
		trials = 1
	}
	for trial := range trials {
		next := s.try(list, trial, found.falling.count > 0)
		if s.isBetter(next, from) {
			return next, true
		}
		complete = complete && (next != model.Stalled || found.falling.count == 0)
		s.goBack(status)
	}
	if !complete {
		return model.Stalled, false
	}
	return status, false
}

// try makes the moves of the list whose bits are set in the number of the trial, and solves. Trial 0 makes all that may lead
// down, and lets the switches go on from there: a table is not crossed one cell at a time.
func (s *Search[F]) try(list *moves[F], trial int, far bool) model.Status {
	if trial > 0 {
		for i, m := range list.first {
			if trial>>i&1 == 1 {
				s.make(m)
			}
		}
		return s.follow()
	}
	if far {
		*s.cuts = 0
		s.holdTouched()
	}
	for kink, target := range s.targets[:len(s.table.Switches)+len(s.table.Choices)] {
		if num.Finite(target) {
			s.make(move[F]{kink, target})
			if far && kink < len(s.table.Switches) {
				s.openAhead(&s.table.Switches[kink])
			}
		}
	}
	return s.follow()
}

func (s *Search[F]) make(m move[F]) {
	if switches := s.table.Switches; m.kink >= len(switches) {
		s.choose(s.table.Choices[m.kink-len(switches)], int(m.target))
	} else {
		w := &switches[m.kink]
		s.Point[w.Unknown], s.Dual[w.Unknown] = m.target, 0
		s.hold(w)
	}
}

// openAhead takes away the far end of the piece that a switch has just entered.
func (s *Search[F]) openAhead(w *Switch) {
	switch j := w.Unknown; {
	case s.IsEquality(j):
	case s.Point[j] == s.Lower[j]:
		s.Upper[j] = s.pinned.upper[j]
	default:
		s.Lower[j] = s.pinned.lower[j]
	}
}

// standing is how good an answer is.
type standing[F num.Float] struct {
	status model.Status
	height F
}

// height is the cost of a solution, or the violation at an infeasible point, in the scale of the marked answer.
func (s *Search[F]) height(status model.Status) (sum F) {
	if status != model.Infeasible {
		return s.Cost
	}
	for k := s.N; k < s.Limited; k++ {
		e := s.Excess(k, s.Point[k])
		sum += e / s.scale[k] * e
	}
	return sum / 2
}

// isBetter reports whether to stay where a trial has ended.
func (s *Search[F]) isBetter(status model.Status, than standing[F]) bool {
	switch {
	case !s.isAnswer(status) && status != model.Stalled:
		return true
	case than.status == model.Infeasible && status == model.Infeasible:
		return s.height(status) < than.height*(1-num.Sqrt(s.Tolerance))
	case than.status == model.Infeasible:
		return status == model.Solved
	case status == model.Infeasible || s.Restoring():
		return false
	}
	// Either noise may be overstated, since a sliver of a piece has huge multipliers.
	return s.measure() && s.Feasible() && s.Cost < than.height-min(s.noise, s.CostNoise())
}

// goBack returns to the marked answer, with the pieces and the objective that it had.
func (s *Search[F]) goBack(status model.Status) {
	s.load(s.answer)
	copy(s.Upper, s.answerUpper)
	s.holdSwitches()
	if s.AimAtCost(); status == model.Infeasible {
		s.AimAtRows(s.scale)
		copy(s.Softness, s.scale)
	}
	s.Cost = s.cost
}
