// Package listing restates a problem as its spec has it, without derivatives, in the text that runtime/solvertest reads. As
// text it costs the compiler nothing, and a test can run it on any kind of number. What repeats is written as a loop.
package listing

import (
	"slices"
	"strconv"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// mostOperations is the size at which a term gets a statement of its own.
const mostOperations = 12

// The levels of precedence.
const (
	orLevel = iota
	andLevel
	comparisonLevel
	sumLevel
	productLevel
	primaryLevel
)

var operators = map[expr.Op]struct {
	symbol string
	level  int
}{
	expr.Or: {" || ", orLevel}, expr.And: {" && ", andLevel},
	expr.Less: {" < ", comparisonLevel}, expr.AtMost: {" <= ", comparisonLevel}, expr.Equal: {" == ", comparisonLevel},
	expr.Add: {" + ", sumLevel}, expr.Sub: {" - ", sumLevel}, expr.Mul: {"*", productLevel}, expr.Div: {"/", productLevel},
}

var functions = map[expr.Op]string{
	expr.Pow: "pow", expr.Atan2: "atan2", expr.Sin: "sin", expr.Cos: "cos", expr.Tan: "tan", expr.Asin: "asin",
	expr.Acos: "acos", expr.Atan: "atan", expr.Sinh: "sinh", expr.Cosh: "cosh", expr.Tanh: "tanh", expr.Exp: "exp",
	expr.Log: "log", expr.Log1p: "log1p", expr.Sqrt: "sqrt", expr.Abs: "abs", expr.Sign: "sign", expr.Min: "min",
	expr.Max: "max", expr.Select: "choose", expr.Piece: "piece", expr.Entry: "entry",
}

// A term is an expression, with the precedence of its outermost operation and the number of all.
type term struct {
	form
	level, operations int
}

type writer struct {
	params, vars []form
	uses         []int // by the nodes' IDs
	terms        []term
	statements   []form
	named        map[string]int // how many terms have each letter
}

// Write gives the listing of a problem, which it only reads.
func Write(p *spec.Problem) string {
	w := writer{named: map[string]int{}}
	w.params, w.vars = w.declare("p.", p.Params), w.declare("x.", p.Vars)
	visibleUnknowns, visibleRows := p.Visible()
	for j := visibleUnknowns; j < len(p.Start); j++ {
		w.vars = append(w.vars, join(text("x"), subscript(j)))
	}
	w.addTerms(p)
	for _, f := range p.Vars {
		for _, start := range p.Start[f.Offset:][:f.Size()] {
			w.state("start", f.Name, start)
		}
	}
	for _, start := range p.Start[visibleUnknowns:] {
		w.state("hidden", "", start)
	}
	if p.Maximize {
		w.state("maximize", "", p.Cost)
	} else {
		w.state("minimize", "", p.Cost)
	}
	for _, f := range p.Multipliers {
		for _, r := range p.Rows[f.Offset:][:f.Size()] {
			word, sides := relation(r)
			w.state(word, f.Name, sides...)
		}
	}
	for _, r := range p.Rows[visibleRows:] {
		w.state("implicit", "", r.Body, r.Upper)
	}
	return printLoops(w.statements)
}

func relation(r spec.Row) (word string, sides []*expr.Node) {
	switch {
	case r.Lower == nil && r.Upper == nil:
		return "free", nil
	case r.Lower == r.Upper:
		return "equal", []*expr.Node{r.Body, r.Upper}
	case r.Lower == nil:
		return "atMost", []*expr.Node{r.Body, r.Upper}
	case r.Upper == nil:
		return "atLeast", []*expr.Node{r.Body, r.Lower}
	}
	return "between", []*expr.Node{r.Lower, r.Body, r.Upper}
}

// declare states the fields, and lists their entries as Go writes them.
func (w *writer) declare(prefix string, fields []spec.Field) (entries []form) {
	var declared []string
	for _, f := range fields {
		name := prefix + f.GoName
		for i := range f.Size() {
			var indexes form
			for _, size := range slices.Backward(f.Dims) {
				indexes, i = join(subscript(i%size), indexes), i/size
			}
			entries = append(entries, join(text(name), indexes))
		}
		for _, size := range f.Dims {
			name += "[" + strconv.Itoa(size) + "]"
		}
		declared = append(declared, name)
	}
	if len(declared) > 0 {
		w.statements = append(w.statements, text("declare("+strings.Join(declared, ", ")+")"))
	}
	return entries
}

// addTerms makes the term of every node that the problem needs.
func (w *writer) addTerms(p *spec.Problem) {
	roots := append(slices.Clone(p.Start), p.Cost)
	for _, r := range p.Rows {
		_, sides := relation(r)
		roots = append(roots, sides...)
	}
	for _, array := range expr.Arrays(roots...) {
		roots = append(roots, array.Array.Inputs()...)
	}
	order := expr.Order(roots...)
	ids := order[len(order)-1].ID + 1
	w.uses, w.terms = make([]int, ids), make([]term, ids)
	for _, n := range roots {
		w.uses[n.ID]++
	}
	for _, n := range order {
		for _, operand := range operands(n) {
			w.uses[operand.ID]++
		}
	}
	for _, n := range order {
		switch t := w.term(n); {
		case t.operations > 0 && w.uses[n.ID] > 1 || n.Op == expr.Array:
			w.terms[n.ID] = w.name("t", t)
		case t.operations >= mostOperations:
			w.terms[n.ID] = w.name("s", t)
		default:
			w.terms[n.ID] = t
		}
	}
}

// name gives a term a statement. Shared terms, t, are numbered apart from the parts of long ones, s: where a sum over stages is
// cut would otherwise upset their strides.
func (w *writer) name(letter string, t term) term {
	name := join(text(letter), subscript(w.named[letter]))
	w.named[letter]++
	w.statements = append(w.statements, join(name, text(" = "), t.form))
	return term{name, primaryLevel, 0}
}

// operands counts that of a square once.
func operands(n *expr.Node) []*expr.Node {
	if n.Op == expr.Mul && n.A == n.B {
		return []*expr.Node{n.A}
	}
	return n.Operands()
}

func (w *writer) term(n *expr.Node) term {
	t, list := term{level: primaryLevel}, operands(n)
	for _, operand := range list {
		t.operations = max(t.operations, 1) + w.terms[operand.ID].operations
	}
	switch op, infix := operators[n.Op]; {
	case n.Op == expr.Const:
		t.form = number(n.Value)
	case n.Op == expr.Param:
		t.form = w.params[n.Index]
	case n.Op == expr.Var:
		t.form = w.vars[n.Index]
	case n.Op == expr.Array:
		t.form = w.array(n.Array)
	case n.Op == expr.Neg:
		t.form, t.level = join(text("-"), w.operand(n.A, primaryLevel)), productLevel
	case n.Op == expr.Not:
		t.form = join(text("!"), w.operand(n.A, primaryLevel))
	case infix && len(list) == 1:
		t.form = w.call("square", list)
	case infix:
		t.form, t.level = join(w.operand(n.A, op.level), text(op.symbol), w.operand(n.B, op.level+1)), op.level
	default:
		t.form = w.call(functions[n.Op], list)
	}
	return t
}

func (w *writer) array(e *expr.Entries) form {
	if e.Of != nil {
		return call("moments", w.terms[e.Of.ID].form, w.terms[e.Grid.ID].form, number(float64(e.Stride)))
	}
	if e.Numbers() == nil {
		return w.call("table", e.Values)
	}
	var entries []form
	for _, v := range e.Numbers() {
		entries = append(entries, number(v))
	}
	return call("table", entries...)
}

func (w *writer) operand(n *expr.Node, level int) form {
	if t := w.terms[n.ID]; t.level < level {
		return join(text("("), t.form, text(")"))
	}
	return w.terms[n.ID].form
}

func (w *writer) call(word string, arguments []*expr.Node) form {
	forms := make([]form, len(arguments))
	for i, n := range arguments {
		forms[i] = w.terms[n.ID].form
	}
	return call(word, forms...)
}

func (w *writer) state(word, remark string, arguments ...*expr.Node) {
	statement := w.call(word, arguments)
	if remark != "" {
		statement = join(statement, text(remarkMark+remark))
	}
	w.statements = append(w.statements, statement)
}
