package gen

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/method"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// warner looks for what will hurt in a spec that is valid.
type warner struct {
	*method.Solver
	written *spec.Problem
	found   []string
}

func warnings(s *method.Solver) []string {
	w := &warner{Solver: s, written: cmp.Or(s.Written, s.Problem)}
	w.unusedUnknowns()
	w.undefinedStart()
	w.missedStructure()
	return w.found
}

func (w *warner) warn(pos spec.Pos, format string, args ...any) {
	w.found = append(w.found, fmt.Sprintf("%s:%d:%d: warning: %s", w.File, pos.Line, pos.Column, fmt.Sprintf(format, args...)))
}

// functions lists the cost, then the three sides of each row. Absent ones are nil.
func (w *warner) functions() []*expr.Node { return w.written.Roots()[:1+3*len(w.written.Rows)] }

func (w *warner) unusedUnknowns() {
	used := make([]bool, w.N)
	for _, n := range w.Reach(lower.Varies, nil, w.functions()...) {
		if n.Op == expr.Var {
			used[n.Index] = true
		}
	}
	for _, v := range w.Vars {
		var unused []string
		for j := v.Offset; j < v.Offset+v.Size(); j++ {
			if !used[j] {
				unused = append(unused, w.Slots[j].Name)
			}
		}
		switch {
		case len(unused) == v.Size():
			w.warn(v.Pos, "%s appears in neither the cost nor a constraint, so nothing decides it", v.Name)
		case len(unused) == 1:
			w.warn(v.Pos, "%s appears in neither the cost nor a constraint, so nothing decides it", unused[0])
		case len(unused) > 1:
			w.warn(v.Pos, "%s and %d more entries of %s appear in neither the cost nor a constraint, so nothing decides them",
				unused[0], len(unused)-1, v.Name)
		}
	}
}

// valuesAtStart gives a function that evaluates at the defaults, and at the spec's start once that is inside the bounds.
func (w *warner) valuesAtStart() func(nodes []*expr.Node) []float64 {
	x := make([]float64, w.N)
	values := func(nodes []*expr.Node) []float64 {
		return new(expr.Graph).Evaluate(nodes, func(leaf *expr.Node) float64 {
			if leaf.Op == expr.Param {
				return w.Defaults[leaf.Index]
			}
			return x[leaf.Index]
		})
	}
	visible, _ := w.Visible()
	var bounds []*expr.Node
	for _, slot := range w.Slots[:visible] {
		bounds = append(bounds, slot.Lower, slot.Upper)
	}
	limits := values(bounds)
	for j, start := range values(w.Start[:visible]) {
		x[j] = min(max(start, limits[2*j]), limits[2*j+1])
	}
	copy(x[visible:], values(w.written.Start[visible:]))
	return values
}

func (w *warner) undefinedStart() {
	const advice = "%s has no finite %s at the start, with the default params; give the unknowns a start where it has one"
	functions, valuesOf, warned := w.functions(), w.valuesAtStart(), map[spec.Pos]bool{}
	slopes := w.Graph.Along(slices.DeleteFunc(slices.Clone(functions), func(n *expr.Node) bool { return n == nil }),
		func(leaf *expr.Node) *expr.Node { return w.Graph.Bool(leaf.Op == expr.Var) })
	values, rates := valuesOf(functions), valuesOf(slopes)
	for i, f := range functions {
		if f == nil {
			continue
		}
		lack := ""
		if value := values[i]; math.IsNaN(value) || math.IsInf(value, 0) && lower.Varies(f) {
			lack = "value"
		} else if math.IsInf(rates[0], 0) { // a NaN is more often the tip of a norm, which does no harm
			lack = "slope"
		}
		if rates = rates[1:]; lack == "" {
			continue
		}
		if pos, name := w.function(i); !warned[pos] {
			warned[pos] = true
			w.warn(pos, advice, name, lack)
		}
	}
}

// function says where entry i of functions is written, and what it belongs to.
func (w *warner) function(i int) (spec.Pos, string) {
	if i == 0 {
		return w.CostPos, "the cost"
	}
	row := (i - 1) / 3
	for _, f := range w.Multipliers {
		if row < f.Offset+f.Size() {
			return w.written.Rows[row].Pos, "constraint " + f.Name
		}
	}
	return w.written.Rows[row].Pos, "an implicit step"
}

// longUnrolled is the size, in operations, from which straight code costs seconds of compiling.
const longUnrolled = 20_000

func (w *warner) missedStructure() {
	if w.Horizon.Missed != "" {
		w.warn(w.Vars[0].Pos, "no horizon was found, so Shift does nothing: %s", w.Horizon.Missed)
	}
	if w.Evaluation.Unrolled > longUnrolled {
		w.warn(w.CostPos, "%d operations are written out one by one, since they do not repeat or all depend on each other; "+
			"where one step feeds the next, make the states unknowns and tie them by constraints", w.Evaluation.Unrolled)
	}
	if w.LinearRows() && w.CostDegree == 2 && !w.Convex {
		reason := "its Hessian is not positive semidefinite"
		readsParams := func(t lower.Term) bool { return w.ReadsParams(w.Graph.Mul(t.Weight, t.Value)) }
		if slices.ContainsFunc(w.Split(w.Objective).Terms, readsParams) {
			reason = "that depends on the params; a weight written as a square, as in (w*x)^2, shows it"
		}
		w.warn(w.CostPos, "the cost is not known to be convex, so a minimum may be only local: %s", reason)
	}
	if w.Convex || w.LinearRows() {
		return
	}
	for _, i := range w.linearButFor() {
		constraint, _ := w.Slots[w.N+i].Origin()
		w.warn(w.Rows[constraint].Pos, "but for %s, this would be a quadratic program, which is solved much faster",
			w.Slots[w.N+i].Name)
	}
}

// linearButFor gives the one nonlinear row among many linear ones under a quadratic cost, if that is all that there is.
func (w *warner) linearButFor() (rows []int) {
	const many = 10
	for i := range w.M - w.Squares {
		if !w.Linear(i) {
			rows = append(rows, i)
		}
	}
	if w.CostDegree > 2 || len(rows) != 1 || w.M-w.Squares < many {
		return nil
	}
	return rows
}
