package reference

import "github.com/quadgen/quadgen/runtime"

// Conflict gives a number for each constraint. After Infeasible it is not zero for those that contradict each other.
func (s *Solver) Conflict() []float64 {
	k := &s.kernels
	if !s.infeasible {
		return make([]float64, len(s.Multipliers))
	}
	conflict := k.multipliers(nil, k.problem.Conflict)
	for j, owner := range k.lowerOwners {
		if k.lower[j] > k.upper[j] && owner.k != 0 {
			conflict[owner.constraint] = -k.sense / owner.k
		}
	}
	return k.visible(conflict)
}

// Shift moves the start of the next call a stage along a horizon: unknown j starts at the last value of unknown
// laterVars[j], and likewise for the multipliers of the constraints. Lists that do not fit the last problem, hidden
// unknowns and constraints included, do nothing.
func (s *Solver) Shift(laterVars, laterConstraints []int) {
	k, view := &s.kernels, &s.kernels.problem
	n := len(view.LastPoint)
	if n == 0 || len(view.Point) != n+len(k.rows) || !fits(laterVars, n) || !fits(laterConstraints, k.constraints) {
		return
	}
	later, slotsOf := make([]int32, len(view.Point)), make([][]int32, k.constraints)
	for slot := range later {
		if later[slot] = int32(slot); slot < n {
			later[slot] = int32(laterVars[slot])
		} else if slot < len(later)-len(k.squares) {
			c := k.rows[slot-n].constraint
			slotsOf[c] = append(slotsOf[c], int32(slot))
		}
	}
	for c, slots := range slotsOf {
		for i, from := range slotsOf[laterConstraints[c]] {
			if i < len(slots) {
				later[slots[i]] = from
			}
		}
	}
	runtime.Shift(runtime.FindMoves(later), &s.state, view.Point, view.Dual, view.LastPoint, view.LastDual, view.Step)
}

// fits reports whether a list maps size places to places among them.
func fits(later []int, size int) bool {
	for _, from := range later {
		if from < 0 || from >= size {
			return false
		}
	}
	return len(later) == size
}
