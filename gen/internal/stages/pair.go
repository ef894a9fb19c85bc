package stages

import (
	"cmp"
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// pairStates finds the dynamics: it gives as many lanes of equalities as it can a lane of unknowns to be solved for.
func (s *schedule) pairStates(rows []*lane) {
	rows = slices.DeleteFunc(rows, func(l *lane) bool {
		loose := func(k int) bool { return !s.Slots[k].Fixed() }
		return l.shared || 2*len(l.slots) < s.stages || slices.ContainsFunc(l.slots, loose)
	})
	remembered := map[*lane]bool{} // lanes that a later stage's equalities read
	for _, row := range rows {
		for _, j := range s.Support[row.middle()-s.N] {
			remembered[s.laneOf[j]] = remembered[s.laneOf[j]] || s.stage[j] < s.stage[row.middle()]
		}
	}
	choices := map[*lane][]*lane{}
	for _, row := range rows {
		choices[row] = s.solvableFor(row, remembered)
	}
	for _, row := range rows {
		claim(row, choices, map[*lane]bool{})
	}
}

func (l *lane) middle() int { return l.slots[len(l.slots)/2] }

// claim gives a row the first of its choices that is free, or else one whose row can move (Kuhn's matching).
func claim(row *lane, choices map[*lane][]*lane, tried map[*lane]bool) bool {
	if i := slices.IndexFunc(choices[row], func(l *lane) bool { return l.row == nil }); i >= 0 {
		choices[row][i].row = row
		return true
	}
	for _, l := range choices[row] {
		if tried[l] {
			continue
		}
		if tried[l] = true; claim(l.row, choices, tried) {
			l.row = row
			return true
		}
	}
	return false
}

// choice is an unknown that a row could be solved for.
type choice struct {
	unknown int
	rank    int
	skew    float64 // by what factor its coefficient is off 1
}

// The ranks of choices, the best first. A slope that depends on the point may vanish, and a state at a bound costs time.
const (
	hiddenRank = iota // a stage of an implicit step
	plainRank
	boundedRank
	nonlinearRank
)

// solvableFor lists the lanes of the latest unknowns of a row that it could be solved for, the safest first. Among equals,
// the unknown that stands alone on one side of an equation has the coefficient nearest to 1.
func (s *schedule) solvableFor(row *lane, remembered map[*lane]bool) (lanes []*lane) {
	slot := row.middle()
	coefficients := s.atDefaults(s.Split(s.Values[slot-s.N]).Linear)
	visible, _ := s.Visible()
	var all []choice
	for _, j := range s.Support[slot-s.N] {
		l, size := s.laneOf[j], math.Abs(coefficients[j])
		c := choice{j, plainRank, max(size, 1/size)}
		switch {
		case l.shared || s.stage[j] != s.stage[slot] || s.Slots[j].Fixed() || l.first > row.first || l.last() < row.last():
			continue
		case !(c.skew < math.Inf(1)) && !remembered[l]:
			continue
		case !(c.skew < math.Inf(1)):
			c.rank = nonlinearRank
		case s.Slots[j].Switches() && !remembered[l]:
			c.rank = boundedRank
		case j >= visible:
			c.rank = hiddenRank
		}
		all = append(all, c)
	}
	slices.SortStableFunc(all, func(a, b choice) int { return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.skew, b.skew)) })
	for _, c := range all {
		lanes = append(lanes, s.laneOf[c.unknown])
	}
	return lanes
}

// atDefaults gives the coefficient of each unknown under the default parameters.
func (s *schedule) atDefaults(linear []expr.Partial) map[int]float64 {
	roots := make([]*expr.Node, len(linear))
	for i, d := range linear {
		roots[i] = d.Value
	}
	values := s.Graph.Substitute(roots, func(leaf *expr.Node) *expr.Node {
		if leaf.Op == expr.Param {
			return s.Graph.Const(s.Defaults[leaf.Index])
		}
		return leaf
	})
	coefficients := map[int]float64{}
	for i, d := range linear {
		coefficients[d.Index] = values[i].Value
	}
	return coefficients
}
