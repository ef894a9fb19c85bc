// Package roll writes many stores in few lines. What repeats becomes a loop, over strides where there are any and else over
// tables, so that the code does not grow with a horizon or with the data.
package roll

import (
	"slices"
	"sort"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/repeat"
)

// Writer writes stores into the functions of one solver.
type Writer struct {
	fr       *frame.Frame
	g        *expr.Graph
	model    *lower.Model
	unknowns []code.Value          // where they are read; nil for the workspace's point
	tables   map[string]code.Value // by their content
}

// NewWriter makes a Writer that reads the unknowns from the workspace's point.
func NewWriter(fr *frame.Frame, m *lower.Model) *Writer {
	return &Writer{fr: fr, g: fr.G, model: m, tables: map[string]code.Value{}}
}

// At gives a Writer that reads the unknowns from these places.
func (w *Writer) At(unknowns []code.Value) *Writer {
	other := *w
	other.unknowns = unknowns
	return &other
}

// Store gives a value to a place with constant indexes. The value may read unknowns, parameters and other such places, but
// none that is stored to along with it.
type Store struct {
	Place, Value code.Value
	Remark       string
}

// Action is what a store does.
type Action uint8

// The actions.
const (
	Set    Action = iota // Place = Value
	Add                  // Place += Value
	Max                  // Place = max(Place, Value)
	Return               // if Value { return Place }
)

// Store sets each place to its value.
func (w *Writer) Store(f *code.Func, stores []Store) { w.write(f, Set, stores) }

// Add adds each value to its place. Places may repeat.
func (w *Writer) Add(f *code.Func, stores []Store) {
	w.write(f, Add, slices.DeleteFunc(slices.Clone(stores), func(s Store) bool { return s.Value.IsConst(0) }))
}

// Max raises each place to its value. Places may repeat.
func (w *Writer) Max(f *code.Func, stores []Store) { w.write(f, Max, stores) }

// ReturnIfAny makes f return a result if one of the conditions holds.
func (w *Writer) ReturnIfAny(f *code.Func, result code.Value, conditions []code.Value) {
	var stores []Store
	seen := map[code.Value]bool{w.g.Bool(false): true}
	for _, c := range conditions {
		if c.IsConst(1) {
			f.Return(result)
			return
		} else if !seen[c] {
			seen[c], stores = true, append(stores, Store{Place: result, Value: c})
		}
	}
	w.write(f, Return, stores)
}

// Value is an expression as a function reads it, at the Writer's unknowns.
func (w *Writer) Value(n *expr.Node) code.Value {
	return w.model.Place(repeat.Rebuilder(w.g, []*expr.Node{n})(w.resolve), nil, nil)[0]
}

// leastSaving is the work that a loop must save: about that of eight copies.
const leastSaving = 8

func (w *Writer) write(f *code.Func, action Action, stores []Store) {
	items := make([]repeat.Item, len(stores))
	for i, s := range stores {
		items[i] = repeat.Item{Value: s.Value, Kind: w.family(s.Place)}
	}
	options := repeat.Options{Known: expr.PerCall, Family: w.family, Saving: leastSaving}
	if w.fr.ParamsOf(f) != nil {
		options.Known = expr.Constant
	}
	for _, group := range repeat.Find(w.g, items, options) {
		body := Body{Group: group}
		for output, value := range group.Outputs {
			places := make([]code.Value, len(group.Blocks))
			for b, block := range group.Blocks {
				places[b] = stores[block[output]].Place
			}
			body.Steps = append(body.Steps, Step{Action: action, Place: group.Column(places), Value: value,
				Remark: func(b int) string { return stores[group.Blocks[b][output]].Remark }})
		}
		w.Loop(f, body)
	}
}

// family is the same for the leaves that are entries of one array.
func (w *Writer) family(leaf *expr.Node) int {
	if leaf.Op == expr.Param {
		return -1 - w.paramField(leaf)
	}
	if array, _, ok := w.fr.Place(w.resolve(leaf)); ok {
		return array.ID
	}
	return leaf.ID
}

func (w *Writer) paramField(param *expr.Node) int {
	fields := w.model.Params
	return sort.Search(len(fields), func(i int) bool { return fields[i].Offset > param.Index }) - 1
}

// resolve gives the place of an unknown, and leaves anything else alone.
func (w *Writer) resolve(leaf *expr.Node) code.Value {
	switch {
	case leaf.Op != expr.Var:
		return leaf
	case w.unknowns == nil:
		return w.fr.Entry(w.fr.Point, leaf.Index)
	}
	return w.unknowns[leaf.Index]
}
