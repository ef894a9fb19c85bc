package code

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// Type is a Go type. Equal types compare equal.
type Type interface{ isType() }

// Basic is a type without parts.
type Basic uint8

// The basic types. The narrow integers are for tables, and are read as Int.
const (
	untyped Basic = iota
	function
	Float // in the solver's precision
	Int
	Bool
	Int32
	Uint16
	Uint8
)

type (
	// Named is a type of the generated package.
	Named string
	// Runtime is a type of the runtime.
	Runtime string
	// Generic is a generic type of the runtime, in the solver's precision.
	Generic string
	// Compiled is a Generic of which the runtime has a compiled copy for each precision.
	Compiled string

	// ArrayType is [Len]Elem.
	ArrayType struct {
		Len  int
		Elem Type
	}
	// SliceType is []Elem.
	SliceType struct{ Elem Type }
	// PointerType is *Elem.
	PointerType struct{ Elem Type }
)

func (Basic) isType()       {}
func (Named) isType()       {}
func (Runtime) isType()     {}
func (Generic) isType()     {}
func (Compiled) isType()    {}
func (ArrayType) isType()   {}
func (SliceType) isType()   {}
func (PointerType) isType() {}

// Array is an array with these dimensions, outermost first. Without any, it is elem.
func Array(elem Type, dims ...int) Type {
	for _, n := range slices.Backward(dims) {
		elem = ArrayType{n, elem}
	}
	return elem
}

// Pointer points to t.
func Pointer(t Type) Type { return PointerType{t} }

// SliceOf is a slice of t.
func SliceOf(t Type) Type { return SliceType{t} }

// Element is what indexing a t gives, or nil if it cannot be indexed.
func Element(t Type) Type {
	switch t := pointee(t).(type) {
	case ArrayType:
		return t.Elem
	case SliceType:
		return t.Elem
	}
	return nil
}

func pointee(t Type) Type {
	if p, ok := t.(PointerType); ok {
		return p.Elem
	}
	return t
}

func isNarrow(t Type) bool { return t == Int32 || t == Uint16 || t == Uint8 }

func isScalar(t Type) bool { return t == Float || t == Int || t == Bool }

// isReference reports whether a t leads to memory elsewhere.
func isReference(t Type) bool {
	_, slice := t.(SliceType)
	return slice || pointee(t) != t
}

// TypeOf is the type of v. That of a constant, or of a choice between constants, is none of the exported ones.
func (u *Unit) TypeOf(v Value) Type {
	switch t := u.term(v); {
	case t != nil:
		return t.typ
	case v.Op == expr.Const:
		return untyped
	case v.IsCondition():
		return Bool
	case v.Op == expr.Select:
		return u.sharedType(v, v.B, v.C)
	case v.Op == expr.Neg, v.Op == expr.Add, v.Op == expr.Sub, v.Op == expr.Mul, v.Op == expr.Min, v.Op == expr.Max:
		return u.sharedType(v, v.A, v.B)
	}
	return Float
}

// sharedType is the type of v, which is that of its operands.
func (u *Unit) sharedType(v, a, b Value) Type {
	if u.types[v] == nil {
		u.types[v] = u.typeOr(a, untyped)
		if u.types[v] == untyped && b != nil {
			u.types[v] = u.typeOr(b, untyped)
		}
	}
	return u.types[v]
}

// typeOr is the type that v is read as, or else the one that its context asks for.
func (u *Unit) typeOr(v Value, context Type) Type {
	switch t := u.TypeOf(v); {
	case t == untyped:
		return context
	case isNarrow(t):
		return Int
	default:
		return t
	}
}
