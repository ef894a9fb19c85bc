// Package code is the typed intermediate form of generated Go: structured statements over the expression graph.
//
// Writers add statements to a Func. Schedule turns it into trees with shared values in locals, and Split cuts a long one
// into parts. Every value is a node of the graph, whatever its type: what is not arithmetic, such as a local or an entry
// of an array, is a leaf that its Unit describes.
//
// An expression reads a place as it was at the last commit, so the stores of a paragraph act as one. Commit, calls, both
// ends of a loop, and the end of a branch that stores are commits. Between them, different places must not overlap.
package code

import (
	"encoding/binary"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// Value is an expression of any type. A constant takes the type that its context asks for, or else Float.
type Value = *expr.Node

// Unit owns the values that the functions of one package share.
type Unit struct {
	G       *expr.Graph
	Lookups map[Value]Value // the place of each Array node

	single bool
	terms  []*term
	known  map[termKey]Value
	types  map[Value]Type
}

// NewUnit makes a unit whose Float is float32 if single is set, and else float64.
func NewUnit(g *expr.Graph, single bool) *Unit {
	return &Unit{G: g, Lookups: map[Value]Value{}, single: single, known: map[termKey]Value{}, types: map[Value]Type{}}
}

// termLeaf names the leaves of the graph that stand for terms.
const termLeaf = "term"

// term is a value that is not arithmetic.
type term struct {
	form     Form
	name     string
	typ      Type
	operands []Value
	keys     []string // of a struct's items
	results  []Type   // of a function from elsewhere
	callee   *Func    // a function of this unit
}

type termKey struct {
	form           Form
	name, operands string
	typ            Type
}

func (u *Unit) add(t term) Value {
	u.terms = append(u.terms, &t)
	return u.G.Input(termLeaf, len(u.terms)-1)
}

// intern gives equal terms one node.
func (u *Unit) intern(t term) Value {
	var ids []byte
	for _, operand := range t.operands {
		ids = binary.AppendUvarint(ids, uint64(operand.ID))
	}
	key := termKey{t.form, t.name, string(ids), t.typ}
	if u.known[key] == nil {
		u.known[key] = u.add(t)
	}
	return u.known[key]
}

// term describes v, or is nil if v is arithmetic.
func (u *Unit) term(v Value) *term {
	if v.Op != expr.Input || v.Name != termLeaf {
		return nil
	}
	return u.terms[v.Index]
}

func (u *Unit) operands(v Value) []Value {
	if t := u.term(v); t != nil {
		return t.operands
	}
	return v.Operands()
}

// Int is the constant i.
func (u *Unit) Int(i int) Value { return u.G.Const(float64(i)) }

// Variable is a local that no other is equal to. Functions may share it as a parameter; see Func.Take.
func (u *Unit) Variable(name string, t Type) Value {
	return u.add(term{form: Local, name: name, typ: t})
}

// Name is a constant or read-only variable of the generated package.
func (u *Unit) Name(name string, t Type) Value {
	return u.intern(term{form: Global, name: name, typ: t})
}

// Nil is Go's nil.
func (u *Unit) Nil() Value { return u.Name("nil", Pointer(Float)) }

// Runtime is a constant or variable of the runtime.
func (u *Unit) Runtime(name string, t Type) Value {
	return u.intern(term{form: Imported, name: name, typ: t})
}

// RuntimeFunc is a function of the runtime.
func (u *Unit) RuntimeFunc(name string, results ...Type) Value {
	return u.intern(term{form: Imported, name: name, typ: function, results: results})
}

// CompiledFunc is a generic function of the runtime that also has a compiled copy for each precision.
func (u *Unit) CompiledFunc(name string, results ...Type) Value {
	return u.intern(term{form: ImportedCopy, name: name, typ: function, results: results})
}

// MethodOf is a method of a value whose type is declared elsewhere.
func (u *Unit) MethodOf(of Value, name string, results ...Type) Value {
	return u.intern(term{form: Field, name: name, typ: function, operands: []Value{of}, results: results})
}

// Result is what a function without effects returns.
func (u *Unit) Result(callee Value, arguments ...Value) Value {
	return u.intern(term{form: Pure, typ: u.resultsOf(callee)[0], operands: append([]Value{callee}, arguments...)})
}

func (u *Unit) resultsOf(callee Value) []Type {
	if t := u.term(callee); t.callee == nil {
		return t.results
	}
	return u.term(callee).callee.Results
}

// Convert is v as a value of type t. It also gives a constant its type.
func (u *Unit) Convert(t Type, v Value) Value {
	if u.TypeOf(v) == t {
		return v
	}
	return u.intern(term{form: Conversion, typ: t, operands: []Value{v}})
}

// Item is a field of a struct, with its value.
type Item struct {
	Name  string
	Value Value
}

// Struct is a literal of type t. Conditions among the items that are constant need Convert.
func (u *Unit) Struct(t Type, items ...Item) Value {
	literal := term{form: Literal, typ: t}
	for _, item := range items {
		literal.keys, literal.operands = append(literal.keys, item.Name), append(literal.operands, item.Value)
	}
	return u.add(literal)
}

// List is a literal of an array or slice type t.
func (u *Unit) List(t Type, values ...Value) Value {
	return u.add(term{form: Literal, typ: t, operands: values})
}
