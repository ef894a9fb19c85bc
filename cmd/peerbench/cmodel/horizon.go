package cmodel

import (
	"fmt"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// later gives, for each unknown and then each row, its counterpart one step on, or else itself.
func (f *form) later(p *spec.Problem, horizon int) []int {
	slots, rows := stepOn(p.Vars, len(p.Start), horizon), stepOn(p.Multipliers, len(p.Rows), horizon)
	slotOf := map[origin]int{}
	for i, r := range f.rows {
		slotOf[r.origin] = len(p.Start) + i
	}
	for _, r := range f.rows {
		slot, ok := slotOf[origin{rows[r.origin.row], r.origin.part}]
		if !ok {
			slot = slotOf[r.origin]
		}
		slots = append(slots, slot)
	}
	return slots
}

// stepOn does that for the entries of some fields. Entries beyond the fields are an implicit integrator's, step by step.
func stepOn(fields []spec.Field, entries, horizon int) (later []int) {
	add := func(field spec.Field) {
		axis := slices.IndexFunc(field.Dims, func(length int) bool { return horizon > 0 && max(length-horizon, horizon-length) <= 1 })
		stride := spec.Field{Dims: field.Dims[axis+1:]}.Size()
		for i := range field.Size() {
			if axis >= 0 && i/stride%field.Dims[axis] < field.Dims[axis]-1 {
				later = append(later, len(later)+stride)
			} else {
				later = append(later, len(later))
			}
		}
	}
	for _, field := range fields {
		add(field)
	}
	if rest := entries - len(later); horizon > 0 && rest%horizon == 0 {
		add(spec.Field{Dims: []int{horizon, rest / horizon}})
	} else {
		add(spec.Field{Dims: []int{rest}})
	}
	return later
}

// stages prints the dynamics of the first step, and gives a struct stages.
func (p *printer) stages(problem *spec.Problem, horizon int) string {
	f := &form{Graph: problem.Graph}
	states, inputs := problem.Vars[0].Size()/(horizon+1), problem.Vars[1].Size()/horizon
	var next []*expr.Node
	for _, r := range problem.Rows[problem.Multipliers[1].Offset:][:states] {
		next = append(next, f.replaceUnknowns(r.Upper, func(j int) *expr.Node {
			if first := problem.Vars[1].Offset; j >= first {
				return f.Var((j - first) / horizon)
			}
			return f.Var(inputs + j/(horizon+1))
		}))
	}
	p.straight("step", "const double *x", slices.Concat(next, f.denseJacobian(next, inputs+states)))
	return fmt.Sprintf("{%d, %d, %d, %s_step}", horizon, states, inputs, p.name)
}

// denseJacobian lists the derivatives row by row, by forward or by reverse sweeps, whichever takes fewer operations.
func (f *form) denseJacobian(rows []*expr.Node, columns int) []*expr.Node {
	reverse := slices.Repeat([]*expr.Node{f.Const(0)}, len(rows)*columns)
	forward := slices.Clone(reverse)
	for i, row := range rows {
		for _, d := range f.Gradient(row) {
			reverse[i*columns+d.Index] = d.Value
		}
	}
	for j := range columns {
		unit := map[*expr.Node]*expr.Node{f.Var(j): f.Const(1)}
		for i, d := range f.Along(rows, func(leaf *expr.Node) *expr.Node { return unit[leaf] }) {
			forward[i*columns+j] = d
		}
	}
	if len(expr.Order(forward...)) < len(expr.Order(reverse...)) {
		return forward
	}
	return reverse
}
