package code

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// Field is a field of a struct, or of one that is pointed to.
func (u *Unit) Field(of Value, name string, t Type) Value {
	return u.intern(term{form: Field, name: name, typ: t, operands: []Value{of}})
}

// Index is an entry of an array, of one that is pointed to, or of a slice. Each index goes one level down.
func (u *Unit) Index(array Value, indexes ...Value) Value {
	for _, index := range indexes {
		array = u.intern(term{form: Index, typ: Element(u.TypeOf(array)), operands: []Value{array, index}})
	}
	return array
}

// Entry is Index with constants.
func (u *Unit) Entry(array Value, indexes ...int) Value {
	for _, index := range indexes {
		array = u.Index(array, u.Int(index))
	}
	return array
}

// Entries lists the entries of an array, row by row. Anything else is its own one entry.
func (u *Unit) Entries(v Value) []Value {
	array, ok := pointee(u.TypeOf(v)).(ArrayType)
	if !ok {
		return []Value{v}
	}
	var entries []Value
	for i := range array.Len {
		entries = append(entries, u.Entries(u.Entry(v, i))...)
	}
	return entries
}

// Address points to a place.
func (u *Unit) Address(place Value) Value {
	return u.intern(term{form: Address, typ: Pointer(u.TypeOf(place)), operands: []Value{place}})
}

// Slice is array[from:to]. Either end may be nil.
func (u *Unit) Slice(array, from, to Value) Value {
	operands := []Value{array, u.Int(0)}
	if from != nil {
		operands[1] = from
	}
	if to != nil {
		operands = append(operands, to)
	}
	return u.intern(term{form: Slice, typ: SliceOf(Element(u.TypeOf(array))), operands: operands})
}

// Window points to n entries of an array. Their bounds are checked once, and not at each constant index.
func (u *Unit) Window(array, from Value, n int) Value {
	return u.Convert(Pointer(Array(Element(u.TypeOf(array)), n)), u.Slice(array, from, nil))
}

// asSlice is a slice as it stands, or all of an array.
func (u *Unit) asSlice(v Value) Value {
	if _, ok := u.TypeOf(v).(SliceType); ok {
		return v
	}
	return u.Slice(v, nil, nil)
}

// path is how a place is reached.
type path struct {
	computed bool // some step has to be worked out
	aliased  bool // another path may lead to the same memory
}

func (u *Unit) path(place Value) path {
	t := u.term(place)
	if t.form != Field && t.form != Index {
		named := t.form == Local || t.form == Global || t.form == Imported || t.form == ImportedCopy
		return path{computed: !named, aliased: !named}
	}
	p := u.path(t.operands[0])
	if t.form == Index {
		_, inPlace := u.TypeOf(t.operands[0]).(ArrayType)
		p.computed = p.computed || t.operands[1].Op != expr.Const
		p.aliased = p.aliased || p.computed || !inPlace
	}
	return p
}

// Place is the inverse of Entry: it strips the constant indexes off a place. It reports false if v is no place, or if
// something on the way to it has to be worked out.
func (u *Unit) Place(v Value) (array Value, indexes []int, ok bool) {
	if u.term(v) == nil || u.path(v).computed {
		return nil, nil, false
	}
	for t := u.term(v); t.form == Index; t = u.term(v) {
		v, indexes = t.operands[0], slices.Insert(indexes, 0, int(t.operands[1].Value))
	}
	return v, indexes, true
}
