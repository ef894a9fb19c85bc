// Package short writes the arithmetic of the short loop, which solves most calls of a small problem: Newton's step by an
// unrolled LDL', and the test for a solution. It reads the derivatives that Evaluate stores. The loop itself is runtime.Short.
package short

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/kernels"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

// Beyond these sizes the output is too long to review, and the runtime's loops lose little.
const (
	maxSlots = 48
	maxWork  = 2500 // multiplications in one factorisation
)

// Loop is the short loop of one problem.
type Loop struct {
	*lower.Model
	fr        *frame.Frame
	g         *expr.Graph
	zero, one code.Value
	helpers   map[string]*code.Func

	limited int   // the slots before the squares
	order   []int // in which those are eliminated

	// What Evaluate reads and stores.
	x, y     []code.Value // for each slot: its value and its multiplier
	gradient []code.Value
	rows     [][]lower.Entry // for each slot: its row of the Jacobian
	hessian  []lower.Entry   // of the Lagrangian, without J'J of the squares

	// The loop's own memory; see declare.
	from, step, residuals, force []code.Value // for each unknown
	pulls, pivots, perUnit       []code.Value // for each slot
	limits                       []code.Value // for each slot: its runtime.Limit if it switches, and else nil
	first, costScale             code.Value
}

// Plan gives the short loop of a problem whose frame has its shape, or nil if the problem is too large for one.
func Plan(fr *frame.Frame, m *lower.Model, k *kernels.Kernels) *Loop {
	if len(m.Slots) > maxSlots {
		return nil
	}
	l := &Loop{Model: m, fr: fr, g: fr.G, zero: fr.Zero, one: fr.One, helpers: map[string]*code.Func{},
		limited: len(m.Slots) - m.Squares, rows: make([][]lower.Entry, len(m.Slots)),
		x: fr.Entries(fr.Point), y: fr.Entries(fr.Dual), gradient: fr.Entries(fr.Gradient)}
	jacobian := slices.Clone(k.Jacobian)
	for at, e := range jacobian {
		if e.Value != nil && e.Value.Op != expr.Const && m.Slots[m.N+e.Row].Switches() {
			jacobian[at].Value = nil // so that no work is done beforehand for a row that may not be active
		}
	}
	for _, e := range l.stored(jacobian, fr.Slopes) {
		l.rows[m.N+e.Row] = append(l.rows[m.N+e.Row], e)
	}
	l.hessian = l.stored(k.Hessian, fr.Curvature)
	work, indexes := 0, make([]int, l.limited)
	for k := range indexes {
		indexes[k] = k
	}
	for _, row := range l.rows[l.limited:] {
		work += len(row) * (len(row) + 1) / 2
	}
	ordering, ok := linalg.MinimumDegree(l.matrix(), indexes, m.N, maxWork-work)
	if l.order = ordering.Order; !ok || l.freedom() < 0 {
		return nil
	}
	return l
}

// stored gives each entry that is not zero its value: what the parameters make it, or else its place in the array.
func (l *Loop) stored(entries []lower.Entry, array code.Value) (valued []lower.Entry) {
	for at, e := range entries {
		if e.Value == nil {
			e.Value = l.fr.Entry(array, at)
		}
		if !e.Value.IsConst(0) {
			valued = append(valued, e)
		}
	}
	return valued
}

// Write writes the kernels, and the method that runs the loop on them. That takes the tolerance, the budget and whether the
// start is warm, and reports whether it has solved the problem. It comes after Derive and the boundary's Limits.
func (l *Loop) Write() *code.Func {
	fr, limits := l.fr, l.declare()
	l.writeBegin()
	l.writeRescale()
	l.writeNewton()
	l.writeTry()
	l.writeConclude()
	l.writeAtRounding()
	l.writeRetreat()

	f := fr.Method("shortLoop", "takes Newton steps from w.point, and reports whether they reach a regular minimum. "+
		"If not, it leaves the last good point.")
	f.Returns(code.Bool)
	tolerance, budget, warm := f.Take(fr.Tolerance), f.Take(fr.Budget), f.Param("warm", code.Bool)
	loop := f.Var("loop", code.Compiled("Short"))
	set := func(name string, t code.Type, v code.Value) {
		if !v.IsConst(0) {
			f.Set(fr.Field(loop, name, t), v, "")
		}
	}
	set("Kernels", fr.TypeOf(fr.W), fr.W)
	set("Limits", fr.TypeOf(limits), limits)
	set("Iterations", code.Pointer(code.Int), fr.Address(fr.Iterations))
	set("Freedom", code.Int, fr.Int(l.freedom()))
	set("Exact", code.Bool, l.g.Bool(l.exact()))
	set("Warm", code.Bool, warm)
	f.Return(f.Call(fr.MethodOf(loop, "Run", code.Bool), tolerance, budget)...)

	stepper := fr.Method("FullSteps", "lets the runtime go back to the short loop. It implements runtime.Stepper.")
	stepper.Returns(code.Bool)
	stepper.Return(stepper.Call(f.Ref(), stepper.Take(tolerance), stepper.Take(budget), l.g.Bool(false))...)
	fr.Show("Stepper", fr.W)
	return f
}

// declare adds the loop's memory to the workspace, and gives the slice of its limits.
func (l *Loop) declare() code.Value {
	fr := l.fr
	array := func(name string, length int, remark string) code.Value {
		return fr.Keep(name, code.Array(code.Float, length), remark)
	}
	l.from = fr.Entries(array("from", l.N, "in the short loop: the unknowns before a step"))
	l.step = fr.Entries(array("change", l.N, "the step"))
	l.pulls = fr.Entries(array("pull", len(l.Slots), "the multipliers after it, of the slots that have no entry in limits"))
	l.pivots = fr.Entries(array("pivot", l.limited, "D of its factors"))
	l.first = array("first", l.N+len(l.Slots), "the unknowns and all multipliers, where the loop began")
	l.residuals = fr.Entries(array("residual", l.N, "the Lagrangian's gradient there"))
	l.perUnit = fr.Entries(array("perUnit", l.limited, "the reciprocal of a natural change of each slot"))
	l.force = fr.Entries(array("force", l.N, "the terms of the gradient that go with those changes"))
	l.costScale = fr.Keep("costScale", code.Float, "and what they do to the cost")
	count := len(slices.DeleteFunc(slices.Clone(l.Slots), func(s lower.Slot) bool { return !s.Switches() }))
	limits, at := fr.Keep("limits", code.Array(code.Generic("Limit"), count), "of the slots that may be active or not"), 0
	l.limits = make([]code.Value, len(l.Slots))
	for k, slot := range l.Slots {
		if slot.Switches() {
			l.limits[k], at = fr.Entry(limits, at), at+1
			l.pulls[k] = fr.Field(l.limits[k], "Pull", code.Float)
		}
	}
	return fr.Slice(limits, nil, nil)
}

// freedom is the number of unknowns less that of the equalities.
func (l *Loop) freedom() int {
	count := l.N
	for _, slot := range l.Slots[:l.limited] {
		if slot.Fixed() {
			count--
		}
	}
	return count
}

// exact reports whether the problem is a quadratic program.
func (l *Loop) exact() bool { return l.Quadratic() && l.LinearRows() }

// side is that of the limit which holds slot k: -1 or 1, or 0 for neither. It is 1 for an equality.
func (l *Loop) side(k int) code.Value {
	if l.limits[k] == nil {
		return l.g.Bool(l.Slots[k].Fixed())
	}
	return l.fr.Field(l.limits[k], "Side", code.Int)
}

// active is the condition that slot k is in the working set.
func (l *Loop) active(k int) code.Value { return l.g.Not(l.g.Equal(l.side(k), l.zero)) }

// limit is the one that holds slot k while it is active.
func (l *Loop) limit(k int) code.Value {
	switch slot := l.Slots[k]; {
	case l.limits[k] == nil || !slot.HasLower():
		return slot.Upper
	case !slot.HasUpper():
		return slot.Lower
	default:
		return l.onSide(l.side(k), slot.Lower, slot.Upper)
	}
}

// signed is v times the side of the active slot k, so that it is positive if it presses on the limit.
func (l *Loop) signed(k int, v code.Value) code.Value {
	switch slot := l.Slots[k]; {
	case !slot.HasLower():
		return v
	case !slot.HasUpper():
		return l.g.Neg(v)
	}
	return l.g.Mul(l.fr.Convert(code.Float, l.side(k)), v)
}

// clipped is a value, moved inside the limits of slot k.
func (l *Loop) clipped(k int, value code.Value) code.Value {
	slot := l.Slots[k]
	if slot.Fixed() {
		return slot.Upper
	}
	if slot.HasLower() {
		value = l.larger(value, slot.Lower)
	}
	if slot.HasUpper() {
		value = l.smaller(value, slot.Upper)
	}
	return value
}

// outside is the condition that a value lies past a limit of slot k.
func (l *Loop) outside(k int, value code.Value) code.Value {
	return l.g.Any(l.g.Less(value, l.Slots[k].Lower), l.g.Less(l.Slots[k].Upper, value))
}

// stiffness is twice the weight of the square in slot k.
func (l *Loop) stiffness(k int) code.Value { return l.fr.Scale(2, l.Weights[k-l.limited]) }

// residual is what the square in slot k is the square of.
func (l *Loop) residual(k int) code.Value { return l.g.Sub(l.x[k], l.Slots[k].Upper) }

// along is row k of the Jacobian times v.
func (l *Loop) along(k int, v []code.Value) code.Value {
	return l.sum(k, func(e lower.Entry) code.Value { return l.g.Mul(e.Value, v[e.Column]) })
}

// sum adds up a term for each entry in row k of the Jacobian.
func (l *Loop) sum(k int, term func(lower.Entry) code.Value) code.Value {
	var terms []code.Value
	for _, e := range l.rows[k] {
		terms = append(terms, term(e))
	}
	return linalg.Total(l.g, terms)
}

// start is the spec's for unknown j. That of a hidden one depends on the others.
func (l *Loop) start(j int) code.Value {
	if lower.Varies(l.Start[j]) {
		return l.fr.Entry(l.fr.Start, j)
	}
	return l.Start[j]
}

// typical is the size that the start suggests for unknown j.
func (l *Loop) typical(j int) code.Value {
	return l.g.Select(l.g.Equal(l.start(j), l.zero), l.one, l.g.Abs(l.start(j)))
}

// size is that against which unknown j is judged.
func (l *Loop) size(j int) code.Value { return l.larger(l.g.Abs(l.x[j]), l.g.Min(l.typical(j), l.one)) }

func (l *Loop) undefined() code.Value { return l.g.Const(math.NaN()) }

// name is a local's name for something of slot k, such as pivotIq for iq, or stepU3 for u[3].
func (l *Loop) name(stem string, k int) string {
	words := strings.FieldsFunc(l.Slots[k].Name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	for i, word := range words {
		runes := []rune(word)
		if runes[0] = unicode.ToUpper(runes[0]); i > 1 && unicode.IsDigit(runes[0]) {
			stem += "_"
		}
		stem += string(runes)
	}
	return stem
}

// let works out a value here, under a name for slot k.
func (l *Loop) let(f *code.Func, value code.Value, stem string, k int) code.Value {
	return f.Let(value, "%s", l.name(stem, k))
}

// OutrunsDense reports whether the loop is quicker than the dense active-set method, on a program that both can take. That has
// more to set up, and less to do for each unknown.
func (l *Loop) OutrunsDense() bool {
	const mostUnknowns = 10
	return l.N <= mostUnknowns
}
