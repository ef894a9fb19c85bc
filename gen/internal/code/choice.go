package code

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// This file writes a Select as branches. What only one arm needs is worked out inside it.

// assign defines or sets a local that v does not read.
func (s *scheduler) assign(kind Kind, local *Tree, v Value, remark string) {
	if s.isOwnChoice(v) {
		s.choose(kind, local, v, remark)
		return
	}
	value := s.argument(v, local.Type)
	s.out = append(s.out, Stmt{Kind: kind, Targets: []*Tree{local}, Values: []*Tree{value}, Text: remark})
}

// isOwnChoice reports whether v is a Select that needs no local of its own.
func (s *scheduler) isOwnChoice(v Value) bool {
	return v.Op == expr.Select && s.uses[v] == 1 && s.have[v] == nil && s.f.names[v] == "" && s.held(v) == nil
}

// choose is assign for a Select. An arm that costs next to nothing is worked out first, and overwritten.
func (s *scheduler) choose(kind Kind, local *Tree, v Value, remark string) {
	if !s.isHeavy(v.C) {
		s.assign(kind, local, v.C, remark)
		s.overwrite(local, v)
		return
	}
	s.computeShared(v.B)
	s.computeShared(v.C)
	condition := s.tree(v.A, Bool)
	if kind == Define {
		s.out = append(s.out, Stmt{Kind: Define, Targets: []*Tree{local}, Text: remark})
	}
	s.out = append(s.out, Stmt{Kind: If, Values: []*Tree{condition}, Body: s.arm(local, v.B), Else: s.arm(local, v.C)})
}

// overwrite sets target to the first arm of a Select where its condition holds.
func (s *scheduler) overwrite(target *Tree, v Value) {
	s.computeShared(v.B)
	condition := s.tree(v.A, Bool)
	s.out = append(s.out, Stmt{Kind: If, Values: []*Tree{condition}, Body: s.arm(target, v.B)})
}

func (s *scheduler) arm(target *Tree, v Value) []Stmt {
	defer s.undo(len(s.log))
	return s.capture(func() { s.assign(Set, target, v, "") })
}

// isHeavy reports whether v alone needs a division or a call, which is worth a branch to avoid.
func (s *scheduler) isHeavy(v Value) bool {
	if s.uses[v] > 1 || s.have[v] != nil || v.Op == expr.Const || s.held(v) != nil {
		return false
	}
	heavy, seen := s.heavy[v]
	if !seen {
		t := s.term(v)
		heavy = v.Op >= expr.Div && v.Op < expr.Abs || t != nil && t.form == Pure || slices.ContainsFunc(s.operands(v), s.isHeavy)
		s.heavy[v] = heavy
	}
	return heavy
}

// computeShared works out those values in an arm that are needed outside it too.
func (s *scheduler) computeShared(arm Value) {
	inside, met := map[Value]int{}, []Value(nil)
	var visit func(v Value)
	visit = func(v Value) {
		if v.Op == expr.Const || s.have[v] != nil || s.held(v) != nil {
			return
		}
		if inside[v]++; inside[v] == 1 && !s.isRepeated(v) {
			met = append(met, v)
		}
		if inside[v] == s.uses[v] || s.isRepeated(v) {
			for _, operand := range s.operands(v) {
				visit(operand)
			}
		}
	}
	visit(arm)
	for _, v := range met {
		if inside[v] < s.uses[v] && s.TypeOf(v) != untyped {
			s.tree(v, Float)
		}
	}
}
