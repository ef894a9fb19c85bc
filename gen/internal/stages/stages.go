// Package stages writes the factorisation of a horizon's Newton matrix: one stage of a Riccati recursion, unrolled, which
// the runtime calls for each stage in turn.
//
// It lines up the unknowns into lanes along the horizon, and finds the equalities that give the states. The patterns of
// all stages are then laid over each other, so that the first and the last need no code of their own: what a stage lacks
// is zero in it. Eliminating that one pattern over expressions gives the code, without its zeros and with its constants.
package stages

import (
	"fmt"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/horizon"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/runtime"
)

const (
	// maxCells bounds the unknowns of a step, and maxOperations its arithmetic. Longer code misses the processor's caches
	// and takes seconds to compile, while the runtime's loops are at their best on such wide stages.
	maxCells, maxOperations = 96, 24_000
	// maxPadding bounds the cells of all stages, as a multiple of the unknowns. More means that the stages are not alike.
	maxPadding = 3
)

// Plan is a way to factor a problem by stages.
type Plan struct {
	Stages, States, Inputs, Carried int
	Operations                      int // to factor one stage

	*layout
	held int // how many rows and states a stage may have to hold
}

// New plans the factorisation of a model whose derivatives have these entries. It returns nil where the model has no
// horizon, or one that the runtime's tables serve better.
func New(m *lower.Model, h horizon.Horizon, jacobian, hessian []lower.Entry) *Plan {
	if h.Stages == 0 {
		return nil
	}
	s := newSchedule(m, h)
	if s == nil {
		return nil
	}
	t := newStructure(s, jacobian, hessian)
	if t == nil {
		return nil
	}
	l := newLayout(t)
	stage := &l.stage
	own := len(stage.states) + len(stage.inputs)
	if own == 0 || max(stage.unknowns, l.head.unknowns) > maxCells || l.stages*own > maxPadding*m.N {
		return nil
	}
	p := &Plan{l.stages, len(stage.states), len(stage.inputs), stage.carried, operations(stage), l, 0}
	if p.Operations+operations(&l.head) > maxOperations {
		return nil
	}
	if t.holdsRows() {
		p.held = stage.carried + len(stage.inputs)
	}
	return p
}

// String describes the plan in a sentence.
func (p *Plan) String() string {
	return fmt.Sprintf("It factors by a Riccati recursion over %d stages (states: %d, inputs: %d), with %d operations in each.",
		p.Stages, p.States, p.Inputs, p.Operations)
}

// holdsRows reports whether there is any limit but the bounds of inputs.
func (t *structure) holdsRows() bool {
	for k, slot := range t.Slots {
		isState := k < t.N && t.laneOf[k].row != nil && t.step(k) < t.stages
		if isState && (slot.HasLower() || slot.HasUpper()) || k >= t.N && !t.dynamics[k-t.N] {
			return true
		}
	}
	return false
}

// sketch is a machine on a graph of its own, for code that is measured and not printed.
func sketch() machine {
	g := new(expr.Graph)
	return machine{
		Graph: g, growth: 2, pivot: func(d, _, _ *expr.Node) *expr.Node { return d },
		block:  func(cell int) *expr.Node { return g.Input("block", cell) },
		vector: func(cell int) *expr.Node { return g.Input("vector", cell) },
	}
}

// operations counts the arithmetic that factors a step.
func operations(f *front) (count int) {
	var stored []*expr.Node
	for _, s := range eliminate(sketch(), f).statements {
		if s.place != nil {
			stored = append(stored, s.value)
		}
	}
	for _, n := range expr.Order(stored...) {
		if n.A != nil && n.Op != expr.Neg {
			count++
		}
	}
	return count
}

// describe is the layout as the runtime takes it, but for the arithmetic.
func (l *layout) describe(stage, head *elimination) runtime.StageLayout[float64] {
	return runtime.StageLayout[float64]{
		Stages: l.stages, Carried: l.stage.carried, Stage: stage.describe(), Head: head.describe(), Place: narrow(l.place),
	}
}

func (e *elimination) describe() runtime.StageFront[float64] {
	f := runtime.StageFront[float64]{
		Unknowns: e.unknowns, States: narrow(e.states), Inputs: narrow(e.inputs), Passed: narrow(e.passed), Block: e.size,
	}
	for _, p := range e.entries {
		f.Entries = append(f.Entries, runtime.Entry{Row: uint16(p.row), Column: uint16(p.column)})
	}
	return f
}

func narrow(values []int) []int32 {
	narrowed := make([]int32, len(values))
	for i, v := range values {
		narrowed[i] = int32(v)
	}
	return narrowed
}
