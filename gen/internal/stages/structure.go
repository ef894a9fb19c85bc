package stages

import (
	"cmp"
	"maps"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

// node is an unknown as a step sees it: that of a lane, so many steps on. A shared one has no lag.
type node struct {
	lane *lane
	lag  int
}

// structure is the union of the patterns of all stages, which lets one arithmetic serve them all.
type structure struct {
	*schedule
	dynamics []bool                 // for each row
	used     map[node]bool          // the unknowns that a stage reads
	joined   map[[2]node]bool       // the entries of its Hessian, with those that its limits add
	slopes   map[[2]node]*constancy // by the state whose row it is, and the unknown
	last     map[[2]int]bool        // the entries of the head, by their unknowns
}

// constancy tells whether a slope is the same number in all stages.
type constancy struct {
	value *expr.Node // nil once it is known to vary
	count int        // of the stages that have it
}

// maxLag is the most stages that an entry or a row may span: enough for a limit on jerk, or a delayed input.
const maxLag = 8

// newStructure gathers the entries by stage. It returns nil if one spans too many, as a sum over the horizon does.
func newStructure(s *schedule, jacobian, hessian []lower.Entry) *structure {
	t := &structure{s, make([]bool, s.M), map[node]bool{}, map[[2]node]bool{}, map[[2]node]*constancy{}, map[[2]int]bool{}}
	rows := make([][]lower.Entry, s.M)
	for _, e := range jacobian {
		if s.takesPart(e.Column) {
			rows[e.Row] = append(rows[e.Row], e)
		}
	}
	s.eachDynamics(func(state *lane, slot, step int) {
		t.dynamics[slot-s.N] = true
		t.addSlopes(state, step, rows[slot-s.N])
	})
	for j := range s.N {
		t.join(j, j)
	}
	for _, e := range hessian {
		t.join(e.Row, e.Column)
	}
	for i, row := range rows {
		if !t.dynamics[i] && !t.addLimit(row) {
			return nil
		}
	}
	if slices.ContainsFunc(slices.Collect(maps.Keys(t.used)), func(n node) bool { return n.lag > maxLag }) {
		return nil
	}
	return t
}

// see is unknown j as a step sees it.
func (t *structure) see(j, step int) node {
	n := node{lane: t.laneOf[j]}
	if !n.lane.shared {
		n.lag = t.step(j) - step
	}
	t.used[n] = true
	return n
}

func (t *structure) addSlopes(state *lane, step int, row []lower.Entry) {
	for _, e := range row {
		key := [2]node{{lane: state}, t.see(e.Column, step)}
		if t.slopes[key] == nil {
			t.slopes[key] = &constancy{value: e.Value}
		}
		if t.slopes[key].count++; t.slopes[key].value != e.Value {
			t.slopes[key].value = nil
		}
	}
}

// constant is the value of a slope if all stages that have its unknown agree on a number, and else nil.
func (t *structure) constant(key [2]node) *expr.Node {
	slope, stages := t.slopes[key], 0
	for step := range t.stages {
		if j, ok := key[1].lane.at(step + key[1].lag); ok && t.takesPart(j) {
			stages++
		}
	}
	if slope.count < stages || slope.value == nil || slope.value.Op != expr.Const {
		return nil
	}
	return slope.value
}

// join notes an entry between two unknowns. It belongs to the step that eliminates the first of them.
func (t *structure) join(i, j int) {
	switch step := min(t.step(i), t.step(j)); {
	case !t.takesPart(i) || !t.takesPart(j):
	case step < t.stages:
		t.joined[[2]node{t.see(i, step), t.see(j, step)}] = true
	default:
		t.last[[2]int{i, j}] = true
	}
}

// addLimit joins the unknowns of a row, unless they are too many for any stage.
func (t *structure) addLimit(row []lower.Entry) bool {
	if len(row) > maxCells {
		return false
	}
	for i, e := range row {
		for _, other := range row[:i] {
			t.join(e.Column, other.Column)
		}
	}
	return true
}

// carried lists the unknowns that a stage leaves to the next step, and the lanes that it eliminates.
func (t *structure) carried() (carried []node, own []*lane) {
	reach := map[*lane]int{}
	for n := range t.used {
		reach[n.lane] = max(reach[n.lane], n.lag)
	}
	for _, l := range t.lanes {
		lags, used := reach[l]
		switch {
		case used && l.shared:
			carried = append(carried, node{lane: l})
		case used:
			own = append(own, l)
		}
		for lag := range lags {
			carried = append(carried, node{l, lag + 1})
		}
	}
	return carried, own
}

// pair is the place of an entry by its two cells, the greater first.
type pair struct{ row, column int }

func pairOf(a, b int) pair { return pair{max(a, b), min(a, b)} }

func sortedPairs[V bool | float64](set map[pair]V) []pair {
	return slices.SortedFunc(maps.Keys(set), func(a, b pair) int { return cmp.Or(a.row-b.row, a.column-b.column) })
}
