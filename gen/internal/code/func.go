package code

import (
	"fmt"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// Func is a function that is being written. Statements that follow a jump are dropped.
type Func struct {
	Name, Doc string
	Results   []Type

	unit       *Unit
	ref        Value
	receiver   Value
	parameters []Value
	body       []step
	names      map[Value]string
}

// step is a statement as its writer gave it.
type step struct {
	kind            Kind
	text            string
	targets, values []Value
	stride          int
	body, otherwise []step
}

// Func starts a function, or a method if receiver, a Variable, is not nil. Its doc comment goes on after its name.
func (u *Unit) Func(receiver Value, name, doc string) *Func {
	f := &Func{Name: name, Doc: doc, unit: u, receiver: receiver, names: map[Value]string{}}
	if f.ref = u.add(term{form: Global, name: name, typ: function, callee: f}); receiver != nil {
		f.ref = f.On(receiver)
	}
	return f
}

// Ref is f as a callee. A method is that of its own receiver, which the caller must have too.
func (f *Func) Ref() Value { return f.ref }

// On is the method f of another value, as a callee.
func (f *Func) On(receiver Value) Value {
	return f.unit.add(term{form: Field, name: f.Name, typ: function, operands: []Value{receiver}, callee: f})
}

// Param adds a parameter.
func (f *Func) Param(name string, t Type) Value { return f.Take(f.unit.Variable(name, t)) }

// Take adds a Variable as a parameter, and returns it.
func (f *Func) Take(variable Value) Value {
	f.parameters = append(f.parameters, variable)
	return variable
}

// Takes reports whether a Variable is among the parameters.
func (f *Func) Takes(variable Value) bool { return slices.Contains(f.parameters, variable) }

// Params lists the parameters.
func (f *Func) Params() []Value { return slices.Clone(f.parameters) }

// Returns sets the types of the results.
func (f *Func) Returns(results ...Type) { f.Results = results }

func (f *Func) add(s step) {
	if !jumps(f.body) {
		f.body = append(f.body, s)
	}
}

// Comment starts a paragraph.
func (f *Func) Comment(format string, args ...any) {
	f.add(step{kind: Comment, text: fmt.Sprintf(format, args...)})
}

// Declare adds a local that starts as value, and returns it.
func (f *Func) Declare(name string, value Value, remark string) Value {
	local := f.unit.Variable(name, f.unit.typeOr(value, Float))
	f.Define(local, value, remark)
	return local
}

// Define is Declare for a Variable that expressions already mention.
func (f *Func) Define(variable, value Value, remark string) {
	f.add(step{kind: Define, targets: []Value{variable}, values: []Value{value}, text: remark})
}

// Var adds a local that starts as zero, and returns it.
func (f *Func) Var(name string, t Type) Value {
	local := f.unit.Variable(name, t)
	f.add(step{kind: Define, targets: []Value{local}})
	return local
}

// Set stores a value.
func (f *Func) Set(place, value Value, remark string) {
	if place != value {
		f.add(step{kind: Set, targets: []Value{place}, values: []Value{value}, text: remark})
	}
}

// Label gives value a local of this name, should it be needed. It returns value.
func (f *Func) Label(value Value, format string, args ...any) Value {
	if _, named := f.names[value]; !named {
		f.names[value] = fmt.Sprintf(format, args...)
	}
	return value
}

// Let is Label, and works the value out here. It returns value.
func (f *Func) Let(value Value, format string, args ...any) Value {
	f.add(step{kind: compute, values: []Value{value}})
	return f.Label(value, format, args...)
}

// Commit makes the stores so far visible to later expressions.
func (f *Func) Commit() { f.add(step{kind: commit}) }

// Call calls a function, and returns locals that hold its results.
func (f *Func) Call(callee Value, arguments ...Value) (results []Value) {
	for _, t := range f.unit.resultsOf(callee) {
		results = append(results, f.unit.Variable("", t))
	}
	f.add(step{kind: Do, targets: results, values: append([]Value{callee}, arguments...)})
	return results
}

// Clear sets all of an array or slice to zero.
func (f *Func) Clear(array Value) { f.Call(f.unit.Name("clear", function), f.unit.asSlice(array)) }

// Copy copies between arrays or slices, as much as both hold.
func (f *Func) Copy(to, from Value) {
	f.Call(f.unit.Name("copy", function), f.unit.asSlice(to), f.unit.asSlice(from))
}

// If runs what body adds where the condition holds.
func (f *Func) If(condition Value, body func()) { f.IfElse(condition, body, func() {}) }

// IfElse runs what yes adds where the condition holds, and elsewhere what no adds.
func (f *Func) IfElse(condition Value, yes, no func()) {
	switch {
	case condition.IsConst(1):
		yes()
	case condition.IsConst(0):
		no()
	default:
		f.add(step{kind: If, values: []Value{condition}, body: f.nest(yes), otherwise: f.nest(no)})
	}
}

// Loop repeats what body adds until it jumps out.
func (f *Func) Loop(body func()) { f.add(step{kind: Loop, body: f.nest(body)}) }

// Range repeats what body adds for k = 0, 1, … below count.
func (f *Func) Range(name string, count Value, body func(k Value)) {
	f.For(name, f.unit.Int(0), count, 1, body)
}

// For repeats what body adds for k = from, from + stride, … until that reaches or passes to.
func (f *Func) For(name string, from, to Value, stride int, body func(k Value)) {
	if from.Op == expr.Const && to.Op == expr.Const && (to.Value-from.Value)*float64(stride) <= 0 {
		return
	}
	k := f.unit.Variable(name, Int)
	f.add(step{kind: Loop, targets: []Value{k}, values: []Value{from, to}, stride: stride, body: f.nest(func() { body(k) })})
}

func (f *Func) nest(body func()) (inner []step) {
	outer := f.body
	f.body = nil
	body()
	inner, f.body = f.body, outer
	return inner
}

// Break leaves the innermost loop.
func (f *Func) Break() { f.add(step{kind: Break}) }

// Continue goes on to the next round of the innermost loop.
func (f *Func) Continue() { f.add(step{kind: Continue}) }

// Return leaves the function.
func (f *Func) Return(values ...Value) { f.add(step{kind: Return, values: values}) }

// Remark puts a comment beside the latest statement.
func (f *Func) Remark(text string) {
	if last := len(f.body) - 1; last >= 0 && f.body[last].text == "" {
		f.body[last].text = text
	}
}

// Values lists the expressions of all statements.
func (f *Func) Values() (values []Value) {
	walkSteps(f.body, func(s step) { values = append(values, s.values...) })
	return values
}

// CanReturnOtherThan reports whether some statement returns a first result other than v.
func (f *Func) CanReturnOtherThan(v Value) (can bool) {
	walkSteps(f.body, func(s step) { can = can || s.kind == Return && s.values[0] != v })
	return can
}

func walkSteps(body []step, visit func(step)) {
	for _, s := range body {
		visit(s)
		walkSteps(s.body, visit)
		walkSteps(s.otherwise, visit)
	}
}

// jumps reports whether body ends by jumping elsewhere.
func jumps(body []step) bool {
	if len(body) == 0 {
		return false
	}
	last := body[len(body)-1]
	return last.kind.isJump() || last.kind == If && jumps(last.body) && jumps(last.otherwise)
}

// Prepend puts what body adds before all other statements.
func (f *Func) Prepend(body func()) {
	first := f.nest(body)
	f.body = append(first, f.body...)
}

// Callees lists the functions of the unit that f mentions.
func (f *Func) Callees() (callees []*Func) {
	seen, pending := map[Value]bool{}, []Value(nil)
	walkSteps(f.body, func(s step) { pending = append(append(pending, s.values...), s.targets...) })
	for i := 0; i < len(pending); i++ {
		if v := pending[i]; !seen[v] && v.Stage == expr.PerUpdate {
			seen[v], pending = true, append(pending, f.unit.operands(v)...)
			if t := f.unit.term(v); t != nil && t.callee != nil {
				callees = append(callees, t.callee)
			}
		}
	}
	return callees
}
