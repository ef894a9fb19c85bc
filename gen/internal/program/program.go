// Package program recognises the quadratic programs that the runtime's dense active-set method can take, and lays them out
// for it: which equalities give unknowns by substitution, which unknowns are the slacks of kinks, and what is constant.
package program

import (
	"fmt"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/runtime"
)

// maxFloats bounds the dense method's memory, and with it the time of its set-up to a few tenths of a second. It allows
// about 1,200 free unknowns and limits together. Beyond that, sparse factors are the quicker way.
const maxFloats = 2 << 20

// Plan is the layout of a quadratic program.
type Plan struct {
	*lower.Model
	layout   runtime.ProgramLayout
	runs     []run        // of the pivots
	linear   []*expr.Node // the cost is offset + linear'x + x'Hx/2, and the squares
	offset   *expr.Node
	constant bool // the matrices and the weights of the squares are

	free, slacks int // unknowns
	floats, ints int // that a solver keeps
	shared       int // the floats that are worked out once, from constant matrices
}

// New plans the dense method for a model whose derivatives have these entries. Where that cannot serve it gives nil, and
// for a quadratic program the reason.
func New(m *lower.Model, pattern *runtime.Pattern, jacobian, hessian []lower.Entry) (p *Plan, reason string) {
	if !m.LinearRows() || m.CostDegree != 2 {
		return nil, ""
	}
	p = &Plan{Model: m, layout: runtime.ProgramLayout{Pattern: pattern}}
	p.findLinearCost()
	p.constant = !slices.ContainsFunc(m.Weights, varies) &&
		!slices.ContainsFunc(slices.Concat(jacobian, hessian), func(e lower.Entry) bool { return varies(e.Value) })
	if p.constant && !m.Convex && !slices.ContainsFunc(m.Slots[:len(m.Slots)-m.Squares], lower.Slot.Fixed) {
		return nil, "the cost is not convex"
	}
	p.findRoles()
	if j := p.flatUnknown(); j >= 0 {
		return nil, "the cost has no curvature along " + p.Slots[j].Name
	}
	stages := p.findPivots()
	p.layout.Pivots, p.runs = slices.Concat(stages...), p.findRuns(stages)
	if p.free -= len(p.layout.Pivots); p.constant {
		p.layout.Sources = p.sources()
	}
	if p.floats, p.ints, p.shared = runtime.ProgramSize(&p.layout, p.constant); p.floats+p.shared > maxFloats {
		return nil, fmt.Sprintf("its tables would hold more than %d numbers", maxFloats)
	}
	return p, ""
}

// String describes the method in a few sentences.
func (p *Plan) String() string {
	text := fmt.Sprintf("A dense dual active-set method on %d of the %d unknowns", p.free, p.N)
	if given := len(p.layout.Pivots); given > 0 {
		text += fmt.Sprintf("; equalities give %d by substitution", given)
	}
	if p.slacks > 0 {
		text += fmt.Sprintf("; limits give %d, as slacks", p.slacks)
	}
	if p.constant {
		return fmt.Sprintf("%s. Its matrices are constant: they are factored once, into %d numbers that all Solvers share.",
			text, p.shared)
	}
	return text + ". Its matrices depend on params, and are factored in the calls in which they have changed."
}

func varies(n *expr.Node) bool { return n == nil || n.Op != expr.Const }

// findLinearCost sets the cost's value and gradient where every unknown is 0, less its squares.
func (p *Plan) findLinearCost() {
	g := p.Graph
	p.linear, p.offset = slices.Repeat([]*expr.Node{g.Const(0)}, p.N), p.Rest.Known
	for _, d := range p.Slope(p.Rest) {
		p.linear[d.Index] = d.Value
	}
	for _, t := range p.Rest.Terms {
		p.offset = g.Add(p.offset, g.Mul(t.Weight, g.Mul(p.Split(t.Value.A).Known, p.Split(t.Value.B).Known)))
	}
}

// sources numbers the values that drive the minimum under the equalities.
func (p *Plan) sources() []int32 {
	numbers := map[*expr.Node]int32{p.Graph.Const(0): 0}
	sources := make([]int32, len(p.Slots))
	for k, role := range p.layout.Roles {
		var value *expr.Node
		switch {
		case role == runtime.Fixed || k >= len(p.Slots)-p.Squares:
			value = p.Slots[k].Lower
		case k < p.N && role != runtime.Slack:
			value = p.linear[k]
		default:
			continue
		}
		if _, ok := numbers[value]; !ok {
			numbers[value] = int32(len(numbers))
		}
		sources[k] = numbers[value]
	}
	return sources
}
