package code

import (
	"cmp"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// tree gives an expression for v, after adding the statements that it needs. A constant gets the type of its context.
func (s *scheduler) tree(v Value, context Type) *Tree {
	typ := s.typeOr(v, context)
	if local := s.have[v]; local != nil && local.Type == typ {
		return local
	}
	var t *Tree
	switch place := s.held(v); {
	case v.Op == expr.Const:
		return &Tree{Form: Number, Value: v.Value, Type: typ}
	case place != nil:
		return s.place(place)
	case s.term(v) != nil:
		t = widen(s.place(v))
	case v.Op == expr.Piece:
		t = s.place(s.Result(s.RuntimeFunc("TablePiece", Float), s.asSlice(s.Lookups[v.A]), v.B))
	case v.Op == expr.Entry:
		t = s.place(s.Index(s.Lookups[v.A], s.Convert(Int, v.B)))
	case v.Op == expr.Select:
		local := &Tree{Form: Local, Name: s.f.names[v], Type: typ}
		s.choose(Define, local, v, "")
		s.remember(v, local)
		return local
	case (v.Op == expr.Sin || v.Op == expr.Cos) && s.sinCos(v.A):
		return s.have[v]
	default:
		t = s.arithmetic(v, typ)
	}
	if !s.isRepeated(v) && (s.f.names[v] != "" || s.uses[v] > 1) || t.Form == Arithmetic && width(t) > maxWidth {
		return s.bind(v, t)
	}
	return t
}

// argument is the tree of a value for a place of this type.
func (s *scheduler) argument(v Value, typ Type) *Tree {
	if t := s.tree(v, typ); !isNarrow(typ) || t.Type == typ {
		return t
	} else if t.Form == Conversion && t.Operands[0].Type == typ {
		return t.Operands[0]
	} else {
		return &Tree{Form: Conversion, Type: typ, Operands: []*Tree{t}}
	}
}

// widen reads a narrow integer as an Int.
func widen(t *Tree) *Tree {
	if !isNarrow(t.Type) || t.Form == Conversion || t.Form == Number {
		return t
	}
	return &Tree{Form: Conversion, Type: Int, Operands: []*Tree{t}}
}

// place is the tree of a term itself, and not of a copy.
func (s *scheduler) place(v Value) *Tree {
	term := s.term(v)
	t := &Tree{Form: term.form, Name: term.name, Type: term.typ, Keys: term.keys, Callee: term.callee}
	switch term.form {
	case Local:
		return s.local(v)
	case Pure:
		t.Operands = s.callTree(Pure, term.operands).Operands
	case Conversion:
		if s.TypeOf(term.operands[0]) == untyped {
			return s.tree(term.operands[0], term.typ)
		}
		t.Operands = []*Tree{s.tree(term.operands[0], term.typ)}
	case Literal:
		for _, item := range term.operands {
			t.Operands = append(t.Operands, s.argument(item, cmp.Or(Element(term.typ), Type(Float))))
		}
	case Field, Index, Slice, Address:
		if base := term.operands[0]; term.form != Address && isReference(s.TypeOf(base)) {
			t.Operands = []*Tree{s.tree(base, nil)}
		} else {
			t.Operands = []*Tree{s.place(base)}
		}
		for _, index := range term.operands[1:] {
			t.Operands = append(t.Operands, s.tree(index, Int))
		}
	}
	return t
}

func (s *scheduler) callTree(form Form, calleeAndArguments []Value) *Tree {
	callee := s.place(calleeAndArguments[0])
	t := &Tree{Form: form, Operands: []*Tree{callee}}
	for i, v := range calleeAndArguments[1:] {
		typ := s.typeOr(v, Float)
		if callee.Callee != nil {
			typ = s.TypeOf(callee.Callee.parameters[i])
		}
		t.Operands = append(t.Operands, s.argument(v, typ))
	}
	return t
}

func (s *scheduler) arithmetic(v Value, typ Type) *Tree {
	t, context := &Tree{Form: Arithmetic, Op: v.Op, Type: typ}, typ
	if v.Op >= expr.Less && v.Op <= expr.Equal {
		context = s.typeOr(v.A, s.typeOr(v.B, Float))
	}
	for _, operand := range v.Operands() {
		t.Operands = append(t.Operands, s.tree(operand, context))
	}
	if v.Op == expr.And || v.Op == expr.Or {
		t = withoutRepeats(t, v.Op, &[]*Tree{})
	}
	for t.Form == Arithmetic && len(t.Operands) > 1 && width(t) > maxWidth {
		widest := slices.MaxFunc(t.Operands, func(a, b *Tree) int { return width(a) - width(b) })
		if len(widest.Operands) == 0 {
			break
		}
		t.Operands[slices.Index(t.Operands, widest)] = s.bind(nil, widest)
	}
	return t
}

// withoutRepeats drops the operands that a chain of && or || has had already, since go vet objects to them. It is nil if
// nothing is left.
func withoutRepeats(t *Tree, op expr.Op, seen *[]*Tree) *Tree {
	if t.Form != Arithmetic || t.Op != op {
		if slices.ContainsFunc(*seen, func(other *Tree) bool { return Same(t, other) }) {
			return nil
		}
		*seen = append(*seen, t)
		return t
	}
	a, b := withoutRepeats(t.Operands[0], op, seen), withoutRepeats(t.Operands[1], op, seen)
	if a == nil || b == nil {
		return cmp.Or(a, b)
	}
	return &Tree{Form: Arithmetic, Op: op, Type: Bool, Operands: []*Tree{a, b}}
}

// bind puts a tree into a local, which holds the value v if that is not nil.
func (s *scheduler) bind(v Value, t *Tree) *Tree {
	local := &Tree{Form: Local, Name: s.f.names[v], Type: t.Type}
	s.out = append(s.out, Stmt{Kind: Define, Targets: []*Tree{local}, Values: []*Tree{t}})
	if v != nil {
		s.remember(v, local)
	}
	return local
}

// sinCos works out the sine and cosine of an angle together, even if one is not needed, so that all functions agree on
// them to the last bit. In single precision that gains nothing.
func (s *scheduler) sinCos(angle Value) bool {
	sin, cos := s.G.Call(expr.Sin, angle), s.G.Call(expr.Cos, angle)
	if s.single || s.have[sin] != nil || s.have[cos] != nil {
		return false
	}
	both := &Tree{Form: SinCos, Operands: []*Tree{s.tree(angle, Float)}}
	for _, v := range []Value{sin, cos} {
		s.remember(v, &Tree{Form: Local, Name: s.f.names[v], Type: Float})
	}
	s.out = append(s.out, Stmt{Kind: Define, Targets: []*Tree{s.have[sin], s.have[cos]}, Values: []*Tree{both}})
	return true
}
