package gen

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// signal is one number that a Simulation records.
type signal struct {
	name    string
	unknown int // that it is or stands for, or -1
	bounds
}

// bounds are limits that depend on params at most.
type bounds struct{ lower, upper *expr.Node }

// findSignals lists the params that have a next value, the entries of what is shown, and the inputs.
func (sim *Simulation) findSignals() (signals []signal) {
	p, known := sim.spec.problem, newBoundsFinder(sim.spec.problem, sim.laterVars)
	for _, u := range sim.updates {
		leaves := u.formula.Leaves()
		for i, place := range u.places {
			unknown, tied := known.tied[place]
			if !tied {
				unknown = known.unknownOf(leafAt(leaves, i))
			}
			signals = append(signals, known.signal(entryName(p.Params, place), unknown))
		}
	}
	for _, s := range sim.shown {
		leaves := s.formula.Leaves()
		for i := range s.field.Size() {
			signals = append(signals, known.signal(shownName(p, s.field, i, leafAt(leaves, i)), known.unknownOf(leafAt(leaves, i))))
		}
	}
	return append(signals, sim.inputs(known, signals)...)
}

// maxInputs bounds the unknowns that are recorded unasked: a problem without a horizon may have thousands.
const maxInputs = 32

// inputs lists the unknowns of the first stage that are neither the given state nor recorded already.
func (sim *Simulation) inputs(known *boundsFinder, recorded []signal) (inputs []signal) {
	taken := make([]bool, len(sim.solver.Vars))
	for j, later := range sim.laterVars[:len(taken)] {
		if later != j && later < len(taken) {
			taken[later] = true
		}
	}
	for _, j := range known.tied {
		taken[j] = true
	}
	for _, s := range recorded {
		if s.unknown >= 0 {
			taken[s.unknown] = true
		}
	}
	for j := 0; j < len(taken) && len(inputs) < maxInputs; j++ {
		if !taken[j] && (known.hasLater(j) || !known.horizon) {
			inputs = append(inputs, known.signal(entryName(sim.spec.problem.Vars, j), j))
		}
	}
	return inputs
}

func leafAt(leaves []*expr.Node, i int) *expr.Node {
	if i < len(leaves) {
		return leaves[i]
	}
	return nil
}

func entryName(fields []spec.Field, place int) string {
	f := fields[slices.IndexFunc(fields, func(f spec.Field) bool { return place < f.Offset+f.Size() })]
	return Field{Name: f.Name, Dims: f.Dims}.EntryName(place - f.Offset)
}

// shownName is the expression as written. An entry of a vector has its own name if it is a slice of a var, and else an index.
func shownName(p *spec.Problem, field spec.Field, i int, leaf *expr.Node) string {
	isName := !strings.ContainsFunc(field.Name, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	switch {
	case len(field.Dims) == 0 || isName:
	case leaf != nil && leaf.Op == expr.Var && !strings.Contains(field.Name, "tick"):
		return entryName(p.Vars, leaf.Index)
	default:
		field.Name = "(" + field.Name + ")"
	}
	return Field{Name: field.Name, Dims: field.Dims}.EntryName(i)
}

// boundsFinder knows the rows that limit one unknown or its magnitude, and those that set one equal to a param.
type boundsFinder struct {
	graph   expr.Graph // its own, since other goroutines may read the spec's
	later   []int
	horizon bool
	bounds  map[int]bounds
	tied    map[int]int // the unknown for a param
}

func newBoundsFinder(p *spec.Problem, later []int) *boundsFinder {
	b := &boundsFinder{later: later, bounds: map[int]bounds{}, tied: map[int]int{}}
	for j := range later {
		b.horizon = b.horizon || b.hasLater(j)
	}
	_, rows := p.Visible()
	for _, r := range p.Rows[:rows] {
		switch {
		case r.Lower != r.Upper:
			b.order(r.Lower, r.Body)
			b.order(r.Body, r.Upper)
		case r.Lower != nil:
			b.tie(r.Body, r.Upper)
			b.tie(r.Upper, r.Body)
		}
	}
	return b
}

func (b *boundsFinder) hasLater(j int) bool { return b.later[j] != j }

func (b *boundsFinder) tie(unknown, param *expr.Node) {
	if _, found := b.tied[param.Index]; !found && unknown.Op == expr.Var && param.Op == expr.Param {
		b.tied[param.Index] = unknown.Index
	}
}

// order notes that low <= high.
func (b *boundsFinder) order(low, high *expr.Node) {
	g := &b.graph
	own := func(limit *expr.Node) *expr.Node { return g.Copy([]*expr.Node{limit})[0] }
	switch {
	case low == nil || high == nil || (low.Stage == expr.PerUpdate) == (high.Stage == expr.PerUpdate):
	case high.Op == expr.Var:
		b.narrow(high.Index, bounds{lower: own(low)})
	case low.Op == expr.Var:
		b.narrow(low.Index, bounds{upper: own(high)})
	case low.Op == expr.Abs && low.A.Op == expr.Var:
		b.narrow(low.A.Index, bounds{g.Neg(own(high)), own(high)})
	}
}

func (b *boundsFinder) narrow(j int, by bounds) {
	old := b.of(j)
	b.bounds[j] = bounds{b.graph.Max(old.lower, cmp.Or(by.lower, old.lower)), b.graph.Min(old.upper, cmp.Or(by.upper, old.upper))}
}

func (b *boundsFinder) of(j int) bounds {
	return cmp.Or(b.bounds[j], bounds{b.graph.Const(math.Inf(-1)), b.graph.Const(math.Inf(1))})
}

// unknownOf is the unknown that a leaf is or stands for, or -1.
func (b *boundsFinder) unknownOf(leaf *expr.Node) int {
	switch {
	case leaf == nil:
		return -1
	case leaf.Op == expr.Var:
		return leaf.Index
	}
	if j, found := b.tied[leaf.Index]; found {
		return j
	}
	return -1
}

// signal has the bounds of the unknown or, since the given state often has none, those of the next stage.
func (b *boundsFinder) signal(name string, unknown int) signal {
	if _, bounded := b.bounds[unknown]; unknown >= 0 && !bounded {
		return signal{name, unknown, b.of(b.later[unknown])}
	}
	return signal{name, unknown, b.of(unknown)}
}
