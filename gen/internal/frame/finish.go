package frame

import (
	"go/token"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// Package is a whole solver, ready to be printed.
type Package struct {
	Problem    *spec.Problem
	Structure  Pattern
	API        []*code.Routine // the methods of Solver
	Members    []Member        // of the workspace
	Routines   []*code.Routine // each after its first caller
	Globals    []Global
	Tables     []Table
	Operations int // in all routines together
}

// Finish adds the methods of Solver around call, a Solving method that makes one call, and schedules all that they need.
func (fr *Frame) Finish(boundary Boundary, call *code.Func) *Package {
	methods := fr.writeAPI(boundary, call)
	s := schedules{Frame: fr, routines: map[*code.Func][]*code.Routine{fr.Deriving: nil}}
	roots := slices.DeleteFunc(fr.Funcs(), func(f *code.Func) bool { return !token.IsExported(f.Name) })
	roots = append(roots, fr.roots...)
	roots = append(roots, fr.Tabled...)
	for _, f := range slices.Concat(methods, roots, fr.Deriving.Callees()) {
		s.add(f)
	}
	fr.finishDerive()
	s.routines[fr.Deriving] = code.Schedule(fr.Deriving, fr.known(fr.Deriving))

	p, listed := &Package{Problem: fr.Problem, Structure: fr.Structure}, map[*code.Func]bool{}
	for _, f := range methods {
		p.API, listed[f] = append(p.API, s.routines[f]...), true
	}
	for _, f := range methods {
		p.Routines = s.listCallees(p.Routines, f, listed)
	}
	for _, f := range roots {
		p.Routines = s.list(p.Routines, f, listed)
	}
	fr.keepUsed(p)
	return p
}

type schedules struct {
	*Frame
	routines map[*code.Func][]*code.Routine
}

// add schedules f and all that it calls.
func (s *schedules) add(f *code.Func) {
	if _, seen := s.routines[f]; seen {
		return
	}
	s.routines[f] = code.Schedule(f, s.known(f))
	for _, callee := range f.Callees() {
		s.add(callee)
	}
}

func (s *schedules) list(routines []*code.Routine, f *code.Func, listed map[*code.Func]bool) []*code.Routine {
	if listed[f] {
		return routines
	}
	listed[f] = true
	return s.listCallees(append(routines, s.routines[f]...), f, listed)
}

// listCallees also drops the calls of functions that have turned out empty.
func (s *schedules) listCallees(routines []*code.Routine, f *code.Func, listed map[*code.Func]bool) []*code.Routine {
	isEmpty := func(callee *code.Func) bool { return len(s.routines[callee][0].Body) == 0 }
	for _, r := range s.routines[f] {
		r.DropCalls(isEmpty)
		code.VisitTrees(r.Body, func(t *code.Tree) {
			if t.Callee != nil {
				routines = s.list(routines, t.Callee, listed)
			}
		})
	}
	return routines
}

// keepUsed gives the package those fields, variables and tables that its routines mention.
func (fr *Frame) keepUsed(p *Package) {
	fields, names := map[string]bool{}, map[string]bool{}
	note := func(t *code.Tree) {
		if t.Form == code.Field && t.Operands[0].Type == code.Pointer(Workspace) {
			fields[t.Name] = true
		} else if t.Form == code.Global {
			names[t.Name] = true
		}
	}
	for _, r := range slices.Concat(p.API, p.Routines) {
		code.VisitTrees(r.Body, note)
		p.Operations += code.Operations(r.Body...)
	}
	for _, g := range slices.Backward(fr.globals) { // each mentions only earlier ones
		if names[g.name] {
			p.Globals = slices.Insert(p.Globals, 0, Global{g.name, g.doc, fr.Constant(g.value)})
			p.Globals[0].Value.Visit(note)
		}
	}
	p.Members = slices.DeleteFunc(fr.members, func(m Member) bool { return !fields[m.Name] })
	p.Tables = slices.DeleteFunc(fr.tables, func(t Table) bool { return !names[t.Name] })
}
