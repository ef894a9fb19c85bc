package code

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// Known gives the place that already holds a value that depends on parameters alone, or nil if it is to be worked out.
type Known func(Value) Value

// Schedule turns f into trees of moderate width. A value that is used once is written where it is used; one that is shared
// or labelled gets a local just before its first use. The first routine is f, and the others are the parts of a long one.
func Schedule(f *Func, known Known) []*Routine {
	s := newScheduler(f, known)
	r := &Routine{Name: f.Name, Doc: f.Doc, Results: f.Results}
	if f.receiver != nil {
		r.Receiver = s.local(f.receiver)
	}
	for _, p := range f.parameters {
		r.Parameters = append(r.Parameters, Parameter{s.local(p), s.TypeOf(p)})
	}
	walkSteps(f.body, s.countStep)
	r.Body = inline(prune(s.block(f.body)))
	routines := append([]*Routine{r}, split(r)...)
	for _, r := range routines {
		nameLocals(r)
	}
	return routines
}

// Constant is the tree of a value that needs no local, such as a literal.
func (u *Unit) Constant(v Value) *Tree {
	s := newScheduler(u.Func(nil, "", ""), func(Value) Value { return nil })
	return s.tree(v, Float)
}

type scheduler struct {
	*Unit
	memory
	f      *Func
	known  Known
	uses   map[Value]int
	heavy  map[Value]bool
	locals map[Value]*Tree // for each Variable
	out    []Stmt
}

func newScheduler(f *Func, known Known) *scheduler {
	return &scheduler{Unit: f.unit, f: f, known: known, uses: map[Value]int{}, heavy: map[Value]bool{},
		locals: map[Value]*Tree{}, memory: memory{have: map[Value]*Tree{}, users: map[Value][]Value{}}}
}

func (s *scheduler) local(variable Value) *Tree {
	if s.locals[variable] == nil {
		t := s.term(variable)
		s.locals[variable] = &Tree{Form: Local, Name: t.name, Type: t.typ}
		if label := s.f.names[variable]; t.name == "" {
			s.locals[variable].Name = label
		}
	}
	return s.locals[variable]
}

func (s *scheduler) countStep(st step) {
	if st.kind == compute {
		return
	}
	for _, v := range st.values {
		s.count(v)
	}
	for _, target := range st.targets {
		for _, operand := range s.operands(target) {
			s.count(operand)
		}
	}
}

// count notes one use of v.
func (s *scheduler) count(v Value) {
	s.uses[v]++
	first := s.uses[v] == 1
	if !first && !s.isRepeated(v) || s.held(v) != nil {
		return
	}
	if first {
		s.noteRead(v)
	}
	for _, operand := range s.operands(v) {
		if s.count(operand); first && operand.Stage == expr.PerUpdate {
			s.users[operand] = append(s.users[operand], v)
		}
	}
}

// held is the place outside the function that holds v, or nil.
func (s *scheduler) held(v Value) Value {
	if v.Stage != expr.PerCall || v.Op == expr.Neg {
		return nil
	}
	return s.known(v)
}

// isRepeated reports whether v is so short that it is written out at each use. The compiler shares it anyway.
func (s *scheduler) isRepeated(v Value) bool {
	if t := s.term(v); t != nil {
		return !s.path(v).computed || !isScalar(s.typeOr(v, Float)) && s.f.names[v] == "" && t.form != Pure
	}
	comparesWithZero := v.Op >= expr.Less && v.Op <= expr.Equal && (v.A.IsConst(0) || v.B.IsConst(0))
	return s.f.names[v] == "" && (v.Op == expr.Neg || v.Op == expr.Abs || v.Op == expr.Not || comparesWithZero)
}

// capture gives the statements that write adds.
func (s *scheduler) capture(write func()) (inner []Stmt) {
	outer := s.out
	s.out = nil
	write()
	inner, s.out = s.out, outer
	return inner
}

func (s *scheduler) block(body []step) []Stmt {
	return s.capture(func() {
		for _, st := range body {
			s.statement(st)
		}
	})
}

func (s *scheduler) statement(st step) {
	switch st.kind {
	case compute:
		if s.uses[st.values[0]] > 0 {
			s.tree(st.values[0], Float)
		}
	case commit:
		s.commit()
	case Define:
		s.define(st)
	case Set:
		s.set(st)
	case Do:
		s.call(st)
	case If:
		condition := s.tree(st.values[0], Bool)
		s.out = append(s.out, Stmt{Kind: If, Values: []*Tree{condition}, Body: s.scope(st.body), Else: s.scope(st.otherwise)})
		s.commitIfStores(st)
	case Loop:
		s.loop(st)
	default:
		stmt := Stmt{Kind: st.kind, Text: st.text}
		for i, v := range st.values {
			stmt.Values = append(stmt.Values, s.tree(v, s.f.Results[i]))
		}
		s.out = append(s.out, stmt)
	}
}

func (s *scheduler) define(st step) {
	local := s.local(st.targets[0])
	if len(st.values) == 0 {
		s.out = append(s.out, Stmt{Kind: Define, Targets: []*Tree{local}, Text: st.text})
		return
	}
	s.assign(Define, local, st.values[0], st.text)
}

// set stores to a place. Its old value is kept for those who still read it.
func (s *scheduler) set(st step) {
	place, v := st.targets[0], st.values[0]
	target, typ := s.place(place), s.TypeOf(place)
	keepOld := func() {
		if s.uses[place] > 0 && s.have[place] == nil && Element(typ) == nil {
			s.bind(place, widen(target))
		}
	}
	if s.isOwnChoice(v) && v.C == place && s.have[place] == nil {
		keepOld()
		s.overwrite(target, v)
	} else {
		value := s.argument(v, typ)
		keepOld()
		s.out = append(s.out, Stmt{Kind: Set, Targets: []*Tree{target}, Values: []*Tree{value}, Text: st.text})
	}
	s.noteStore(place)
}

func (s *scheduler) call(st step) {
	s.commit()
	stmt := Stmt{Kind: Do, Values: []*Tree{s.callTree(Call, st.values)}, Text: st.text}
	for _, result := range st.targets {
		stmt.Kind, stmt.Targets = Define, append(stmt.Targets, s.local(result))
	}
	s.out = append(s.out, stmt)
	s.noteCall(st)
	s.commit()
}

func (s *scheduler) loop(st step) {
	stmt := Stmt{Kind: Loop, Stride: st.stride}
	if len(st.targets) > 0 {
		s.commit()
		from, to := s.tree(st.values[0], Int), s.tree(st.values[1], Int)
		if to.Form != Number && to.Form != Local { // Go would work it out in each round
			to = s.bind(nil, to)
		}
		stmt.Targets, stmt.Values = []*Tree{s.local(st.targets[0])}, []*Tree{from, to}
	}
	s.noteStores(st.body, Continue)
	s.commit()
	stmt.Body = s.scope(st.body)
	s.out = append(s.out, stmt)
	s.commitIfStores(st)
}

// scope schedules the body of a branch or loop, whose locals end with it.
func (s *scheduler) scope(body []step) []Stmt {
	mark, stored := len(s.log), slices.Clip(s.stored)
	scheduled := s.block(body)
	s.undo(mark)
	s.stored = stored
	return scheduled
}
