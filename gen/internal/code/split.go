package code

import (
	"fmt"
	"slices"
	"strings"
)

// The Go compiler's time grows faster than the length of a function, and in a long one it inlines next to nothing.
// Sizes count operations and statements.
const (
	longFunc  = 6000
	partSize  = 1200
	smallPart = 30 // less than this is not worth a call
)

// split moves the straight stretches of a long routine into routines of their own, which it returns. Scalars pass between
// them in arrays on the stack, and other locals as arguments.
func split(r *Routine) []*Routine {
	if size(r.Body...) <= longFunc {
		return nil
	}
	s := splitter{whole: r, pinned: map[*Tree]bool{r.Receiver: true}}
	for _, p := range r.Parameters {
		s.pinned[p.Local] = true
	}
	r.Body = s.block(r.Body)
	s.carry()
	for i, part := range s.parts {
		s.pass(part, s.calls[i])
	}
	return s.parts
}

func size(body ...Stmt) int {
	count := Operations(body...)
	Walk(body, func(*Stmt) { count++ })
	return count
}

type splitter struct {
	whole  *Routine
	parts  []*Routine
	calls  []*Tree        // of each part
	pinned map[*Tree]bool // the locals that stay in the whole, and that parts take as arguments
}

func (s *splitter) block(body []Stmt) []Stmt {
	var out, run []Stmt
	runSize := 0
	flush := func() {
		if runSize < smallPart {
			out = append(out, run...)
		} else {
			out = append(out, s.call(run))
		}
		run, runSize = nil, 0
	}
	for _, stmt := range body {
		if stmt.Kind == Comment || !s.movable(stmt, false) || size(stmt) >= partSize {
			flush()
			out = append(out, s.keep(stmt))
			continue
		}
		if runSize >= partSize && stmt.Kind != If { // an If finishes the local before it
			flush()
		}
		run, runSize = append(run, stmt), runSize+size(stmt)
	}
	flush()
	return out
}

// keep leaves a statement in the whole, and splits what is inside it.
func (s *splitter) keep(stmt Stmt) Stmt {
	for _, local := range stmt.Targets {
		if local != nil && (stmt.Kind == Loop || stmt.Kind == Define && !isScalar(local.Type)) {
			s.pinned[local] = true
		}
	}
	stmt.Body, stmt.Else = s.block(stmt.Body), s.block(stmt.Else)
	return stmt
}

// movable reports whether a statement would do the same in a part.
func (s *splitter) movable(stmt Stmt, inLoop bool) bool {
	if stmt.Kind == Return || stmt.Kind.isJump() && !inLoop || slices.ContainsFunc(stmt.Values, s.needsOriginal) {
		return false
	}
	for _, t := range stmt.Targets {
		if t != nil && t.Form == Local && (s.pinned[t] || !isScalar(t.Type) && !inLoop) {
			return false
		}
	}
	return !slices.ContainsFunc(slices.Concat(stmt.Body, stmt.Else), func(inner Stmt) bool {
		return !s.movable(inner, inLoop || stmt.Kind == Loop)
	})
}

// needsOriginal reports whether t uses a pinned local in a way that an argument cannot serve.
func (s *splitter) needsOriginal(t *Tree) bool {
	operands := t.Operands
	switch t.Form {
	case Local:
		return s.pinned[t] && isAggregate(t.Type)
	case Address:
		if s.pinned[operands[0]] {
			return true
		}
	case Field, Index, Slice:
		if operands[0].Form == Local {
			operands = operands[1:]
		}
	}
	return slices.ContainsFunc(operands, s.needsOriginal)
}

func isAggregate(t Type) bool { return !isScalar(t) && !isReference(t) }

func (s *splitter) call(body []Stmt) Stmt {
	name := fmt.Sprintf("%s%sPart%d", strings.ToLower(s.whole.Name[:1]), s.whole.Name[1:], len(s.parts)+1)
	callee := &Tree{Form: Global, Name: name}
	if s.whole.Receiver != nil {
		callee.Form, callee.Operands = Field, []*Tree{s.whole.Receiver}
	}
	s.parts = append(s.parts, &Routine{Name: name, Receiver: s.whole.Receiver, Body: body})
	s.calls = append(s.calls, &Tree{Form: Call, Operands: []*Tree{callee}})
	return Stmt{Kind: Do, Values: []*Tree{s.calls[len(s.calls)-1]}}
}

// pass hands a part the pinned locals that it mentions.
func (s *splitter) pass(part *Routine, call *Tree) {
	passed := map[*Tree]bool{part.Receiver: true}
	VisitTrees(part.Body, func(local *Tree) {
		if !s.pinned[local] || passed[local] {
			return
		}
		passed[local] = true
		argument := local
		if isAggregate(local.Type) {
			argument = &Tree{Form: Address, Type: Pointer(local.Type), Operands: []*Tree{local}}
		}
		part.Parameters, call.Operands = append(part.Parameters, Parameter{local, argument.Type}), append(call.Operands, argument)
	})
}

// carry moves the scalars that more than one routine touches into arrays.
func (s *splitter) carry() {
	routines := append([]*Routine{s.whole}, s.parts...)
	home, shared := map[*Tree]*Routine{}, map[*Tree]bool{}
	for _, r := range routines {
		VisitTrees(r.Body, func(t *Tree) {
			if t.Form == Local && !s.pinned[t] {
				shared[t], home[t] = shared[t] || home[t] != nil && home[t] != r, r
			}
		})
	}
	arrays := []*Tree{{Name: "carry", Type: Array(Float, 0)}, {Name: "counts", Type: Array(Int, 0)},
		{Name: "holds", Type: Array(Bool, 0)}}
	for _, r := range routines {
		Walk(r.Body, func(stmt *Stmt) {
			if stmt.Kind == Define && slices.ContainsFunc(stmt.Targets, func(t *Tree) bool { return shared[t] }) {
				moveInto(arrays, stmt)
			}
		})
	}
	for _, array := range slices.Backward(arrays) {
		if array.Type.(ArrayType).Len > 0 {
			array.Form, s.pinned[array] = Local, true
			declaration := Stmt{Kind: Define, Targets: []*Tree{array}, Text: "passes between the parts of this function"}
			s.whole.Body = slices.Insert(s.whole.Body, 0, declaration)
		}
	}
}

// moveInto turns the locals that a statement defines into entries of the array of their type.
func moveInto(arrays []*Tree, stmt *Stmt) {
	if stmt.Kind = Set; len(stmt.Values) == 0 {
		stmt.Values = []*Tree{{Form: Number, Type: stmt.Targets[0].Type}}
	}
	for _, local := range stmt.Targets {
		for _, array := range arrays {
			if t := array.Type.(ArrayType); local != nil && local.Type == t.Elem {
				if stmt.Text == "" {
					stmt.Text = local.Name
				}
				*local = Tree{Form: Index, Type: t.Elem, Operands: []*Tree{array, {Form: Number, Type: Int, Value: float64(t.Len)}}}
				array.Type = Array(t.Elem, t.Len+1)
			}
		}
	}
}
