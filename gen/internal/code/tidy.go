package code

import (
	"fmt"
	"go/token"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// prune removes locals that nothing reads, and the branches and comments that this leaves empty.
func prune(body []Stmt) []Stmt {
	l := liveness{sources: map[*Tree][]*Tree{}, live: map[*Tree]bool{}}
	Walk(body, func(s *Stmt) {
		if s.Kind == Define || s.Kind == Loop {
			for _, local := range s.Targets {
				l.sources[local] = nil
			}
		}
	})
	l.gather(body, nil)
	for i := 0; i < len(l.needed); i++ {
		l.needed[i].Visit(func(t *Tree) {
			if t.Form == Local && !l.live[t] {
				l.live[t] = true
				l.needed = append(l.needed, l.sources[t]...)
			}
		})
	}
	return l.sweep(body)
}

// DropCalls removes the calls, without results, of the functions that do nothing.
func (r *Routine) DropCalls(idle func(*Func) bool) {
	dropped := false
	Walk(r.Body, func(s *Stmt) {
		if s.Kind == Do && s.Values[0].Operands[0].Callee != nil && idle(s.Values[0].Operands[0].Callee) {
			*s, dropped = Stmt{Kind: If, Values: []*Tree{{Type: Bool}}}, true // an empty branch, which prune removes
		}
	})
	if dropped {
		r.Body = prune(r.Body)
	}
}

type liveness struct {
	sources map[*Tree][]*Tree // for each declared local, the trees that decide its value
	needed  []*Tree
	live    map[*Tree]bool
}

func (l *liveness) gather(body []Stmt, conditions []*Tree) {
	for _, s := range body {
		trees := slices.Concat(conditions, s.Values)
		switch {
		case s.Kind == If:
			l.gather(s.Body, trees)
			l.gather(s.Else, trees)
		case s.Kind == Loop:
			l.needed = append(l.needed, trees...)
			l.gather(s.Body, nil)
		case hasEffects(s):
			l.needed = append(l.needed, trees...)
		case len(s.Targets) > 0 && l.isDeclared(s.Targets[0]):
			for _, local := range s.Targets {
				l.sources[local] = append(l.sources[local], trees...)
			}
		case s.Kind != Comment:
			l.needed = append(append(l.needed, trees...), s.Targets...)
		}
	}
}

func hasEffects(s Stmt) bool { return len(s.Values) > 0 && s.Values[0].Form == Call }

func (l *liveness) isDeclared(t *Tree) bool {
	_, declared := l.sources[t]
	return declared
}

func (l *liveness) sweep(body []Stmt) (kept []Stmt) {
	for _, s := range body {
		s.Body, s.Else = l.sweep(s.Body), l.sweep(s.Else)
		if s.Kind == Comment {
			kept = dropLastComment(kept)
		}
		if l.dropDeadTargets(&s) && dropEmptyArms(&s) {
			kept = append(kept, s)
		}
	}
	return dropLastComment(kept)
}

// dropDeadTargets reports whether anything is left of the statement.
func (l *liveness) dropDeadTargets(s *Stmt) bool {
	if s.Kind == Loop && len(s.Targets) > 0 && len(s.Body) == 0 {
		return false
	}
	if s.Kind != Define && s.Kind != Set {
		return true
	}
	alive := false
	for i, target := range s.Targets {
		if l.isDeclared(target) && !l.live[target] {
			s.Targets[i] = nil
		} else {
			alive = true
		}
	}
	if !alive {
		s.Kind, s.Targets = Do, nil
		return hasEffects(*s)
	}
	return true
}

// dropEmptyArms reports whether anything is left of the statement.
func dropEmptyArms(s *Stmt) bool {
	if s.Kind != If || len(s.Body) > 0 {
		return true
	}
	opposite := &Tree{Form: Arithmetic, Op: expr.Not, Type: Bool, Operands: s.Values}
	if condition := s.Values[0]; condition.Form == Arithmetic && condition.Op == expr.Not {
		opposite = condition.Operands[0]
	}
	s.Values, s.Body, s.Else = []*Tree{opposite}, s.Else, nil
	return len(s.Body) > 0
}

func dropLastComment(body []Stmt) []Stmt {
	if len(body) > 0 && body[len(body)-1].Kind == Comment {
		return body[:len(body)-1]
	}
	return body
}

// inline puts a nameless local that only the next statement reads, and only once, into that statement.
func inline(body []Stmt) []Stmt {
	mentions := map[*Tree]int{}
	VisitTrees(body, func(t *Tree) {
		if t.Form == Local {
			mentions[t]++
		}
	})
	var block func(body []Stmt) []Stmt
	block = func(body []Stmt) (kept []Stmt) {
		for _, s := range body {
			s.Body, s.Else = block(s.Body), block(s.Else)
			for len(kept) > 0 && absorb(&s, kept[len(kept)-1], mentions) {
				kept = kept[:len(kept)-1]
			}
			kept = append(kept, s)
		}
		return kept
	}
	return block(body)
}

// absorb moves the value that the statement before defines into s, and reports whether it could.
func absorb(s *Stmt, before Stmt, mentions map[*Tree]int) (done bool) {
	if before.Kind != Define || len(before.Targets) != 1 || len(before.Values) != 1 || len(s.Values) != 1 || hasEffects(*s) {
		return false
	}
	local, value, user := before.Targets[0], before.Values[0], s.Values[0]
	if local.Name != "" || mentions[local] != 2 || value.Form == Number || user != local && width(user)+width(value) > maxWidth {
		return false
	}
	if user == local {
		s.Values[0] = value
		return true
	}
	if hasEffects(before) && (user.Op != expr.Not || user.Operands[0] != local) { // what else it reads may depend on the call
		return false
	}
	user.Visit(func(t *Tree) {
		if at := slices.Index(t.Operands, local); at >= 0 && t.Op != expr.And && t.Op != expr.Or {
			t.Operands[at], done = value, true
		}
	})
	return done
}

// nameLocals gives each local a name that hides no other, and numbers those that have none.
func nameLocals(r *Routine) {
	n := namer{visible: map[string]bool{"math": true, "runtime": true, "min": true, "max": true, "copy": true, "clear": true},
		next: map[string]int{}}
	if r.Receiver != nil {
		n.name(r.Receiver)
	}
	for _, p := range r.Parameters {
		n.name(p.Local)
	}
	n.block(r.Body, nil)
}

type namer struct {
	visible map[string]bool
	next    map[string]int // the latest number that each stem has had
}

func (n *namer) name(local *Tree) {
	stem, format := local.Name, "%sv%d"
	if stem == "" {
		stem, format = "t", "%s%d"
	}
	for local.Name == "" || n.visible[local.Name] || token.IsKeyword(local.Name) {
		n.next[stem]++
		local.Name = fmt.Sprintf(format, stem, n.next[stem])
	}
	n.visible[local.Name] = true
}

func (n *namer) block(body []Stmt, counters []*Tree) {
	var own []*Tree
	declare := func(locals []*Tree) {
		for _, local := range locals {
			if local != nil {
				n.name(local)
				own = append(own, local)
			}
		}
	}
	declare(counters)
	for _, s := range body {
		if s.Kind == Define {
			declare(s.Targets)
		}
		if s.Kind == If || s.Kind == Loop {
			n.block(s.Body, s.Targets)
			n.block(s.Else, nil)
		}
	}
	for _, local := range own {
		delete(n.visible, local.Name)
	}
}
