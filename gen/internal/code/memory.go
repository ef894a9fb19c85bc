package code

import "slices"

// memory knows which local holds which value, and forgets those that a store has outdated.
type memory struct {
	have   map[Value]*Tree
	log    []change          // of have, so that the end of a scope can undo its own
	users  map[Value][]Value // what is worked out from each value
	reads  []Value           // all that reads memory that may change
	stored []Value           // the places set since the last commit; nil stands for any memory
}

type change struct {
	value Value
	was   *Tree
}

// remember notes that a local holds v, or with nil that none does.
func (m *memory) remember(v Value, local *Tree) {
	m.log = append(m.log, change{v, m.have[v]})
	m.have[v] = local
}

func (m *memory) undo(mark int) {
	for _, c := range slices.Backward(m.log[mark:]) {
		m.have[c.value] = c.was
	}
	m.log = m.log[:mark]
}

func (s *scheduler) noteRead(v Value) {
	t := s.term(v)
	if t == nil || Element(t.typ) != nil {
		return
	}
	if t.form == Pure && slices.ContainsFunc(t.operands[1:], s.isWritable) ||
		(t.form == Field || t.form == Index) && s.isWritable(v) {
		s.reads = append(s.reads, v)
	}
}

// isWritable reports whether v is, or leads to, memory other than a scalar local or a table.
func (s *scheduler) isWritable(v Value) bool {
	switch t := s.term(v); {
	case t == nil || t.typ == function:
		return false
	case t.form == Local || t.form == Pure:
		return !isScalar(t.typ)
	default:
		return slices.ContainsFunc(t.operands, s.isWritable)
	}
}

func (s *scheduler) noteStore(place Value) {
	if s.stored = append(s.stored, place); s.path(place).aliased {
		s.stored = append(s.stored, nil)
	}
}

func (s *scheduler) noteCall(st step) {
	s.stored = append(s.stored, nil)
	for _, argument := range st.values {
		if t := s.term(argument); t != nil && t.form == Address {
			s.stored = append(s.stored, t.operands[0])
		}
	}
}

// noteStores adds the places that body sets to those awaiting a commit. Those in a branch that jumps count only if the
// jump arrives where the commit is.
func (s *scheduler) noteStores(body []step, arriving ...Kind) {
	if jumps(body) {
		body = upToLastJump(body, arriving)
	}
	for _, st := range body {
		switch st.kind {
		case Set:
			s.noteStore(st.targets[0])
		case Do:
			s.noteCall(st)
		case Loop:
			s.noteStores(st.body, Break, Continue)
		default:
			s.noteStores(st.body, arriving...)
			s.noteStores(st.otherwise, arriving...)
		}
	}
}

// upToLastJump cuts body after the last statement that holds one of these jumps.
func upToLastJump(body []step, kinds []Kind) []step {
	for holds := false; len(body) > 0; body = body[:len(body)-1] {
		walkSteps(body[len(body)-1:], func(st step) { holds = holds || slices.Contains(kinds, st.kind) })
		if holds {
			break
		}
	}
	return body
}

// commitIfStores ends a branch or loop.
func (s *scheduler) commitIfStores(st step) {
	before := len(s.stored)
	if s.noteStores([]step{st}); len(s.stored) > before {
		s.commit()
	}
}

// commit forgets the values that depend on places that have been set.
func (s *scheduler) commit() {
	stale := slices.Clone(s.stored)
	anywhere := slices.Contains(stale, nil)
	if anywhere || slices.ContainsFunc(stale, s.isWritable) {
		for _, v := range s.reads {
			if anywhere || s.path(v).aliased {
				stale = append(stale, v)
			}
		}
	}
	for seen := map[Value]bool{}; len(stale) > 0; {
		v := stale[len(stale)-1]
		if stale = stale[:len(stale)-1]; seen[v] {
			continue
		}
		if seen[v] = true; s.have[v] != nil {
			s.remember(v, nil)
		}
		stale = append(stale, s.users[v]...)
	}
	s.stored = nil
}
