package horizon

import (
	"cmp"
	"maps"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

const (
	minStages = 3 // fewer show no repetition
	slack     = 2 // by which the lengths of variables may differ from the horizon's: states, inputs and their rates
	// These bound the time spent on guesses, each of which takes a pass over the rows.
	maxLengths, maxChoices = 6, 8
)

// axis says how a variable counts time: entries a stride apart are a stage apart. The zero axis is no time at all.
type axis struct {
	stride, length int
	held           bool // the last entry serves all later stages
}

// guess has an axis for each variable.
type guess struct {
	axes   []axis
	stages int
}

// guesses lists the ways to read the variables as sequences of about one length.
func guesses(m *lower.Model) []guess {
	var all []guess
	for _, length := range likelyLengths(m) {
		partial := []guess{{}}
		for _, v := range m.Vars {
			partial = extend(partial, axesOf(v, length))
		}
		for _, g := range partial {
			if g.stages >= minStages && !slices.ContainsFunc(all, func(old guess) bool { return slices.Equal(old.axes, g.axes) }) {
				all = append(all, g)
			}
		}
	}
	return all
}

func extend(partial []guess, choices []axis) []guess {
	longer := partial
	for _, a := range choices[1:] {
		for _, g := range partial {
			if len(longer) < maxChoices {
				longer = append(longer, guess{append(slices.Clone(g.axes), a), max(g.stages, a.length)})
			}
		}
	}
	for i, g := range partial {
		longer[i] = guess{append(g.axes, choices[0]), max(g.stages, choices[0].length)}
	}
	return longer
}

// likelyLengths lists the dimensions of variables and constraints, those that cover the most entries first.
func likelyLengths(m *lower.Model) []int {
	covered := map[int]int{}
	for _, f := range slices.Concat(m.Vars, m.Multipliers) {
		for _, length := range f.Dims {
			if length >= minStages-1 {
				covered[length] += f.Size()
			}
		}
	}
	lengths := slices.SortedFunc(maps.Keys(covered), func(a, b int) int {
		return cmp.Or(cmp.Compare(covered[b], covered[a]), cmp.Compare(b, a))
	})
	return lengths[:min(len(lengths), maxLengths)]
}

// axesOf lists the ways in which a variable may have about so many stages. A vector may hold several entries a stage.
func axesOf(v spec.Field, stages int) []axis {
	var axes []axis
	near := func(length int) bool { return length > 1 && max(length-stages, stages-length) <= slack }
	stride := v.Size()
	for _, length := range v.Dims {
		if stride /= max(length, 1); near(length) {
			axes = append(axes, axis{stride: stride, length: length})
		}
	}
	if size := v.Size(); len(v.Dims) == 1 && axes == nil {
		for stride := max(size/(stages+slack), 2); stride <= size/max(stages-1, 1) && len(axes) < maxChoices; stride++ {
			if length := (size + stride - 1) / stride; near(length) {
				axes = append(axes, axis{stride: stride, length: length})
			}
		}
	}
	if axes == nil || stages < minStages+slack { // so short a vector may as well be one value for all stages
		axes = append(axes, axis{})
	}
	return axes
}
