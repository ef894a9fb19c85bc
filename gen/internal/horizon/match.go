package horizon

import (
	"encoding/binary"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

const (
	none      = -1 // there is no slot a stage later
	maxPasses = 3  // from the spec's unknowns to hidden ones, and from those to others
)

// match is a guess, followed through the rows and the hidden unknowns.
type match struct {
	model   *lower.Model
	visible int // the unknowns that the spec names
	guess
	stage   []int  // for each unknown; Shared for hidden ones
	later   []int  // for each slot; an unknown that all stages share has itself
	placed  []bool // for each unknown: the guess, or a row, has told where it is in time
	matched int    // the rows that have one a stage later
}

func newMatch(m *lower.Model, g guess) *match {
	t := &match{model: m, guess: g, stage: slices.Repeat([]int{Shared}, m.N),
		later: slices.Repeat([]int{none}, len(m.Slots)), placed: make([]bool, m.N)}
	for i, v := range m.Vars {
		for entry := range v.Size() {
			j := v.Offset + entry
			t.later[j], t.placed[j] = j, true
			if a := g.axes[i]; a.stride > 0 {
				t.stage[j], t.later[j] = entry/a.stride%a.length, j+a.stride
				if t.stage[j] == a.length-1 || entry+a.stride >= v.Size() {
					t.later[j] = none
				}
				if a.held && t.stage[j] == a.length-1 {
					t.stage[j], t.later[j] = Shared, j
				}
			}
		}
		t.visible += v.Size()
	}
	for pass := 0; pass < maxPasses && g.stages > 0 && t.matchRows(); pass++ {
	}
	return t
}

// withShortAxes lets the variables that are too short for the horizon count time too, where more rows then repeat. Such are the
// inputs of a controller that holds the last of its few moves.
func (t *match) withShortAxes() *match {
	tries := 0
	for i, v := range t.model.Vars {
		stride := v.Size()
		for _, length := range v.Dims {
			if stride /= max(length, 1); t.axes[i].stride > 0 || length < minStages || length >= t.stages || tries == maxChoices {
				continue
			}
			g := guess{slices.Clone(t.axes), t.stages}
			g.axes[i], tries = axis{stride: stride, length: length, held: true}, tries+1
			if try := newMatch(t.model, g); try.matched > t.matched && try.tied() {
				t = try
			}
		}
	}
	return t
}

// matchRows pairs each row with the one that reads the same unknowns a stage later; where several do, they pair in their
// order. Hidden unknowns that are not yet placed pair as their rows do. It reports whether it has placed any.
func (t *match) matchRows() (placed bool) {
	m := t.model
	taken := make([]bool, m.M)
	for _, later := range t.later[m.N:] {
		if later != none {
			taken[later-m.N] = true
		}
	}
	waiting := map[string][]int{}
	for i := range m.M {
		if key, _ := t.key(i, func(j int) int { return j }); !taken[i] {
			waiting[key] = append(waiting[key], i)
		}
	}
	var pairs [][2]int
	for i := range m.M {
		key, moves := t.key(i, func(j int) int { return t.later[j] })
		if rows := waiting[key]; moves && len(rows) > 0 && t.later[m.N+i] == none {
			t.later[m.N+i], waiting[key] = m.N+rows[0], rows[1:]
			pairs = append(pairs, [2]int{i, rows[0]})
		}
	}
	t.matched += len(pairs)
	return t.placeHidden(pairs)
}

// key describes row i by its kind and its placed unknowns, each at the given image. It reports whether that moves the row.
func (t *match) key(i int, image func(j int) int) (key string, moves bool) {
	m := t.model
	slot, unknowns := m.Slots[m.N+i], make([]int, 0, len(m.Support[i]))
	for _, j := range m.Support[i] {
		if !t.placed[j] {
			unknowns = append(unknowns, m.N)
		} else if unknowns = append(unknowns, image(j)); image(j) == none {
			return "", false
		} else if image(j) != j {
			moves = true
		}
	}
	slices.Sort(unknowns)
	var kind byte
	for bit, is := range [...]bool{i >= m.M-m.Squares, m.Linear(i), slot.Fixed()} {
		if is {
			kind |= 1 << bit
		}
	}
	text := []byte{kind}
	for _, j := range unknowns {
		text = binary.AppendUvarint(text, uint64(j))
	}
	return string(text), moves
}

func (t *match) placeHidden(pairs [][2]int) (placed bool) {
	before := slices.Clone(t.placed)
	loose := func(row int) []int {
		return slices.DeleteFunc(slices.Clone(t.model.Support[row]), func(j int) bool { return before[j] })
	}
	for _, pair := range pairs {
		to := loose(pair[1])
		for at, j := range loose(pair[0]) {
			t.later[j], t.placed[j], t.placed[to[at]], placed = to[at], true, true, true
		}
	}
	return placed
}

// tied reports whether the rows that repeat join most stages to the next, as dynamics do and the points of a fit do not.
func (t *match) tied() bool {
	m := t.model
	repeats := make([]bool, m.M)
	for i, later := range t.later[m.N:] {
		if later != none {
			repeats[i], repeats[later-m.N] = true, true
		}
	}
	return t.joins(func(row int) bool { return repeats[row] })
}

// broken reports whether rows that each stay within a few stages join most of many stages, though they do not repeat.
func (t *match) broken() bool {
	return t.stages > 2*maxSpan && t.joins(func(row int) bool {
		first, last := span(t.stage, t.model.Support[row])
		return last-first < maxSpan
	})
}

// joins reports whether chains of the given rows lead from an unknown to the one a stage later, at most stages.
func (t *match) joins(counts func(row int) bool) bool {
	m := t.model
	chains := lower.NewSets(m.N)
	for i, support := range m.Support {
		if !counts(i) {
			continue
		}
		moving := slices.DeleteFunc(slices.Clone(support), func(j int) bool { return t.later[j] == j })
		for _, j := range moving {
			chains.Join(moving[0], j)
		}
	}
	joined := map[int]bool{}
	for j, later := range t.later[:t.visible] {
		if later != none && later != j && chains.Find(j) == chains.Find(later) {
			joined[t.stage[j]] = true
		}
	}
	return 2*len(joined) >= t.stages
}

// score is the number of rows that repeat. It is doubled where the equalities that parameters set gather at the first
// stages, as an initial state does: that tells time from space in a discretised field.
func (t *match) score() int {
	m, early := t.model, 0
	for k, slot := range m.Slots {
		if !slot.Fixed() || slot.Lower.Op == expr.Const || k >= len(m.Slots)-m.Squares {
			continue
		}
		unknowns := []int{k}
		if k >= m.N {
			unknowns = m.Support[k-m.N]
		}
		if first, _ := span(t.stage, unknowns); first == 0 {
			early++
		} else {
			early--
		}
	}
	if early > 0 {
		return 2 * t.matched
	}
	return t.matched
}
