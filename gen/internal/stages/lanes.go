package stages

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/horizon"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

// lane is one quantity along the horizon, such as a speed or a row of the dynamics: its slots, one stage apart.
type lane struct {
	slots  []int
	first  int   // the horizon's stage of the first
	shared bool  // it is one unknown that belongs to no stage
	row    *lane // for a state, the rows that give it

	// The slot of stage s is eliminated in step top - s. The steps run against time.
	top    int
	placed bool
}

func (l *lane) last() int { return l.first + len(l.slots) - 1 }

// at is the slot that a step eliminates, if the lane reaches that far.
func (l *lane) at(step int) (slot int, ok bool) {
	if l.shared {
		return l.slots[0], true
	}
	if i := l.top - step - l.first; i >= 0 && i < len(l.slots) {
		return l.slots[i], true
	}
	return 0, false
}

// schedule gives each unknown, and each row of the dynamics, the step that eliminates it.
type schedule struct {
	*lower.Model
	stages int     // the steps that share one arithmetic; any later step is the head
	lanes  []*lane // of the unknowns
	laneOf []*lane // for each slot
	stage  []int   // for each slot, in the horizon's count
}

// newSchedule lines up the lanes of a horizon, so that each step has the last unknowns of its rows of the dynamics.
// It returns nil if they cannot be lined up.
func newSchedule(m *lower.Model, h horizon.Horizon) *schedule {
	s := &schedule{Model: m, stages: h.Stages, laneOf: make([]*lane, len(m.Slots)), stage: slices.Clone(h.Stage)}
	s.lanes = s.findLanes(h, 0, m.N)
	s.pairStates(s.findLanes(h, m.N, m.N+m.M-m.Squares))
	for _, l := range s.lanes {
		if l.row != nil {
			s.stages = min(s.stages, len(l.row.slots))
			l.row.top, l.top, l.placed = l.row.last(), l.row.last(), true
			s.shareOverhang(l)
		}
	}
	s.placeInputs()
	s.placeRest(h.Stages - 1)
	if !s.causal() {
		return nil
	}
	return s
}

// findLanes follows the slots from first up to end through time.
func (s *schedule) findLanes(h horizon.Horizon, first, end int) (lanes []*lane) {
	follows := make([]bool, len(s.Slots))
	for k, later := range h.Later {
		follows[later] = follows[later] || later != k
	}
	for _, starts := range []bool{true, false} { // the second round takes any slot that the chains have missed
		for k := first; k < end; k++ {
			if s.laneOf[k] != nil || starts && follows[k] {
				continue
			}
			l := &lane{first: h.Stage[k], shared: h.Stage[k] == horizon.Shared}
			for next := k; s.laneOf[next] == nil && (next == k || !l.shared); next = h.Later[next] {
				s.laneOf[next], s.stage[next], l.slots = l, l.first+len(l.slots), append(l.slots, next)
			}
			lanes = append(lanes, l)
		}
	}
	return lanes
}

// shareOverhang takes out of a state's lane the unknowns that come after its last row.
func (s *schedule) shareOverhang(l *lane) {
	for l.last() > l.top {
		j := l.slots[len(l.slots)-1]
		l.slots, s.laneOf[j] = l.slots[:len(l.slots)-1], &lane{slots: []int{j}, shared: true}
		s.lanes = append(s.lanes, s.laneOf[j])
	}
}

// step is the one that eliminates a slot. From s.stages on, that is the head.
func (s *schedule) step(slot int) int {
	if l := s.laneOf[slot]; !l.shared {
		return l.top - s.stage[slot]
	}
	return math.MaxInt
}

// eachDynamics visits the rows that give the states of the stages.
func (s *schedule) eachDynamics(visit func(state *lane, slot, step int)) {
	for _, l := range s.lanes {
		for step := 0; l.row != nil && step < s.stages; step++ {
			slot, _ := l.row.at(step)
			visit(l, slot, step)
		}
	}
}

// placeInputs puts each other unknown of the dynamics into the step of the last row that has it.
func (s *schedule) placeInputs() {
	s.eachDynamics(func(_ *lane, slot, step int) {
		for _, j := range s.Support[slot-s.N] {
			if l := s.laneOf[j]; l.row == nil && !l.shared {
				l.top, l.placed = max(l.top, l.last(), step+s.stage[j]), true
			}
		}
	})
}

// placeRest puts each remaining lane, such as a slack, with the latest unknown that it shares a row with, so that it need
// not be carried. One that shares none ends at the given stage.
func (s *schedule) placeRest(lastStage int) {
	tops := map[*lane]int{}
	for _, support := range s.Support {
		step := math.MaxInt
		for _, j := range support {
			if s.laneOf[j].placed {
				step = min(step, s.step(j))
			}
		}
		for _, j := range support {
			if top, seen := tops[s.laneOf[j]]; step < math.MaxInt && (!seen || step+s.stage[j] < top) {
				tops[s.laneOf[j]] = step + s.stage[j]
			}
		}
	}
	for _, l := range s.lanes {
		if top, seen := tops[l]; !l.placed && seen {
			l.top = max(top, l.last())
		} else if !l.placed {
			l.top = max(lastStage, l.last())
		}
	}
}

// causal reports whether each row of the dynamics has its state, and no unknown that an earlier step has eliminated.
func (s *schedule) causal() bool {
	ok := true
	s.eachDynamics(func(state *lane, slot, step int) {
		support := s.Support[slot-s.N]
		own, exists := state.at(step)
		gone := func(j int) bool { return s.step(j) < step }
		ok = ok && exists && slices.Contains(support, own) && !slices.ContainsFunc(support, gone)
	})
	return ok
}

// takesPart reports whether an unknown needs a cell. One that is fixed does not, unless a row of the dynamics gives it.
func (s *schedule) takesPart(j int) bool {
	return !s.Slots[j].Fixed() || s.laneOf[j].row != nil && s.step(j) < s.stages
}
