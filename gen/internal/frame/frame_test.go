package frame

import (
	"slices"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// finish gives the package of a problem with the params a and b, whose call is what write adds, and whose boundary is empty.
func finish(t *testing.T, write func(fr *Frame, call *code.Func)) *Package {
	t.Helper()
	problem, err := spec.Parse("test.quad", []byte("param a, b\nvar x\nminimize (x - a*b)^2"))
	if err != nil {
		t.Fatal(err)
	}
	fr := New(problem)
	fr.Shape(Pattern{Unknowns: 1, Hessian: []Entry{{0, 0}}})
	empty := func(name string, result code.Type, parameters int) *code.Func {
		f := fr.Method(name, "")
		for range parameters {
			f.Param("v", code.Pointer(Vars))
		}
		if result != nil {
			f.Returns(result)
			f.Return(fr.One)
		}
		return f
	}
	call := fr.Solving("call", "")
	fr.Derive(call)
	write(fr, call)
	call.Return(fr.Ending("Solved"))
	return fr.Finish(Boundary{Prepare: empty("prepare", code.Bool, 1), Limits: empty("setLimits", nil, 1),
		Load:    empty("load", code.Bool, 1),
		Publish: empty("publish", nil, 3), Name: empty("name", nil, 2), Cost: empty("cost", code.Float, 2),
		Violation: empty("violation", code.Float, 2), Rates: empty("rates", nil, 5), Conflict: empty("blame", nil, 2)}, call)
}

func names[T any](items []T, name func(T) string) (all []string) {
	for _, item := range items {
		all = append(all, name(item))
	}
	return all
}

func routineName(r *code.Routine) string { return r.Name }

func TestEverySolverHasTheWholeAPI(t *testing.T) {
	got := names(finish(t, func(*Frame, *code.Func) {}).API, routineName)
	for _, want := range []string{"Solve", "Reset", "StartAt", "Shift", "Cost", "Violation", "Certify", "Sensitivity", "Conflict"} {
		if !slices.Contains(got, want) {
			t.Errorf("%s is not among %v", want, got)
		}
	}
}

func TestWhatNothingUsesIsLeftOut(t *testing.T) {
	p := finish(t, func(fr *Frame, call *code.Func) {
		for _, name := range []string{"used", "unused"} {
			f := fr.Method(name, "")
			f.Set(fr.Keep(name, code.Float, ""), fr.Entry(fr.Floats(name, "", []float64{1, 2}), 1), "")
			if name == "used" {
				call.Call(f.Ref())
			}
		}
	})
	for kind, got := range map[string][]string{"routines": names(p.Routines, routineName),
		"members": names(p.Members, func(m Member) string { return m.Name }),
		"tables":  names(p.Tables, func(t Table) string { return t.Name })} {
		if !slices.Contains(got, "used") || slices.Contains(got, "unused") {
			t.Errorf("the %s are %v", kind, got)
		}
	}
	if got := names(p.Routines, routineName); slices.Contains(got, "derive") {
		t.Errorf("the empty method derive is among %v", got)
	}
}

func TestWorkOnParamsAloneIsDoneOnceACall(t *testing.T) {
	p := finish(t, func(fr *Frame, call *code.Func) {
		g, f, x := fr.G, fr.Method("kernel", ""), fr.Entry(fr.Point, 0)
		f.Set(x, g.Add(x, g.Div(g.Add(g.Param(0), fr.One), g.Param(1))), "")
		call.Call(f.Ref())
	})
	got := map[string]int{}
	for _, r := range p.Routines {
		got[r.Name] = code.Operations(r.Body...)
	}
	if got["derive"] != 2 || got["kernel"] != 1 {
		t.Errorf("the operations are %v; want 2 in derive and 1 in kernel", got)
	}
}

func TestALongRegularTableIsWrittenInRuns(t *testing.T) {
	values := make([]int, 1000)
	for i := range values {
		values[i] = 3 * i
	}
	p := finish(t, func(fr *Frame, call *code.Func) {
		call.Set(fr.Iterations, fr.Entry(fr.Table("solverLong", "", values), 7), "")
	})
	numbers := 0
	p.Globals[slices.IndexFunc(p.Globals, func(g Global) bool { return g.Name == "solverLong" })].Value.Visit(func(t *code.Tree) {
		if t.Form == code.Number {
			numbers++
		}
	})
	if numbers == 0 || numbers > 10 {
		t.Errorf("it takes %d numbers", numbers)
	}
}
