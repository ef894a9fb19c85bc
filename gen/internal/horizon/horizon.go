// Package horizon finds the stages of a problem of predictive control or estimation, however they are written.
//
// It guesses which index of each variable counts time, and keeps the guess under which the most rows turn into other
// rows when their unknowns move one stage on, provided that those rows tie the stages together.
package horizon

import (
	"fmt"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/lower"
)

// Shared is the stage of a slot that belongs to none, such as a free final time or a sum over the horizon.
const Shared = -1

// Horizon is the order of a model's slots in time.
type Horizon struct {
	Stages      int    // 0 where there is no horizon
	Later       []int  // for each slot, the one a stage later, or else itself
	Stage       []int  // for each slot; a row has the latest of its unknowns
	Constraints []int  // Later for the rows of the spec
	Missed      string // why a problem that looks as if it had stages has none
}

// Find gives the horizon of a model. Without one, every slot is Shared and stays where it is.
func Find(m *lower.Model) Horizon {
	var best, untied *match
	for _, g := range guesses(m) {
		switch try := newMatch(m, g); {
		case try.tied() && (best == nil || try.score() > best.score()):
			best = try
		case untied == nil && try.broken():
			untied = try
		}
	}
	if best != nil {
		return best.withShortAxes().horizon()
	}
	h := newMatch(m, guess{axes: make([]axis, len(m.Vars))}).horizon()
	if untied != nil {
		h.Missed = fmt.Sprintf("rows tie %d stages together, but too few of them read the same unknowns from one stage "+
			"to the next", untied.stages)
	}
	return h
}

func (t *match) horizon() Horizon {
	m := t.model
	h := Horizon{Stages: t.stages, Later: slices.Clone(t.later), Stage: t.stageOfSlots(), Constraints: make([]int, len(m.Rows))}
	for i := range h.Constraints {
		h.Constraints[i] = i
	}
	for k, later := range h.Later {
		if later == none {
			h.Later[k] = k
			continue
		}
		from, to := m.Slots[k].Constraints(), m.Slots[later].Constraints()
		for back := 1; back <= min(len(from), len(to)); back++ { // an initial condition is usually written first
			h.Constraints[from[len(from)-back]] = to[len(to)-back]
		}
	}
	return h
}

// maxSpan is the most stages that one row may span and still belong to a stage: enough for a limit on jerk.
const maxSpan = 4

// stageOfSlots gives a hidden unknown the earliest stage of the unknowns that share a row with it.
func (t *match) stageOfSlots() []int {
	m := t.model
	stage := slices.Concat(t.stage, slices.Repeat([]int{Shared}, m.M))
	for range maxPasses {
		known := slices.Clone(stage[:m.N])
		for _, support := range m.Support {
			first, last := span(known, support)
			for _, j := range support {
				if j >= t.visible && known[j] == Shared && first != Shared && last-first < maxSpan &&
					(stage[j] == Shared || first < stage[j]) {
					stage[j] = first
				}
			}
		}
	}
	t.shareHubs(stage)
	for i, support := range m.Support {
		if first, last := span(stage, support); last-first < maxSpan {
			stage[m.N+i] = last
		}
	}
	return stage
}

// shareHubs makes Shared the hidden unknowns that are in rows all along the horizon, such as the largest of all errors.
func (t *match) shareHubs(stage []int) {
	for _, support := range t.model.Support {
		first, _ := span(t.stage, support)
		for _, j := range support {
			if j >= t.visible && first-stage[j] >= maxSpan {
				stage[j] = Shared
			}
		}
	}
}

// span gives the first and the last stage among some unknowns, or Shared twice.
func span(stage, unknowns []int) (first, last int) {
	first, last = Shared, Shared
	for _, j := range unknowns {
		if s := stage[j]; s != Shared {
			if last = max(last, s); first == Shared || s < first {
				first = s
			}
		}
	}
	return first, last
}
