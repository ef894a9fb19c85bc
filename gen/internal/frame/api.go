package frame

import "github.com/quadgen/quadgen/gen/internal/code"

// Boundary holds the methods of the workspace that pass between it and the user's structs.
type Boundary struct {
	Prepare   *code.Func // (p) bool: whether the parameters are valid
	Start     *code.Func // (p): puts the spec's start into Point
	Fill      *code.Func // (p), or nil: completes a Point that was loaded, with the unknowns that Vars does not show
	Limits    *code.Func // (p): fills Start, Lower, Upper and Weight
	Load      *code.Func // (v) bool: puts v into Point, and reports whether it is finite
	Publish   *code.Func // (p, v, m)
	Name      *code.Func // (values, v): copies from an array of slots
	Cost      *code.Func // (p, v) Float
	Violation *code.Func // (p, v) Float
	Rates     *code.Func // (p, dp, rates, lower, upper): as for the runtime's Sensitivity
	Shift     *code.Func // (), or nil where there is no horizon
	Conflict  *code.Func // (p, m): from the runtime's Conflict
}

// api writes the methods of Solver.
type api struct {
	*Frame
	Boundary
	call, show, limits *code.Func

	s, vars, multipliers, iterations code.Value
	badStart, infeasible, blamed     code.Value
	methods                          []*code.Func
}

func (fr *Frame) writeAPI(boundary Boundary, call *code.Func) []*code.Func {
	a := api{Frame: fr, Boundary: boundary, call: call, show: fr.writeShow(boundary.Limits),
		s: fr.Variable("s", code.Pointer(Solver))}
	fr.writeSafeguard(a.show)
	a.vars, a.multipliers = fr.Field(a.s, "Vars", Vars), fr.Field(a.s, "Multipliers", Multipliers)
	a.iterations = fr.Field(a.s, "Iterations", code.Int)
	a.badStart = fr.Keep("badStart", code.Bool, "StartAt was given a point that is not finite")
	a.infeasible = fr.Keep("infeasible", code.Bool, "the latest call was")
	a.blamed = fr.Keep("blamed", Multipliers, "the constraints that made it so")
	a.writeLimits()
	a.writeSolve()
	a.writeStarts()
	a.writeMeasures()
	a.writeCertify()
	a.writeSensitivity()
	a.writeConflict()
	return append(a.methods, a.limits)
}

// method starts a method of Solver, in which W is its workspace.
func (a *api) method(name, doc string, results ...code.Type) *code.Func {
	f := a.Func(a.s, name, doc)
	f.Returns(results...)
	f.Define(a.W, a.Address(a.Field(a.s, "work", Workspace)), "")
	a.methods = append(a.methods, f)
	return f
}

func (a *api) writeLimits() {
	g, o := a.G, a.Problem.Options
	a.limits = a.Func(a.s, "limits", "gives the tolerance and the budget: those of the options, or else the spec's.")
	a.limits.Returns(code.Float, code.Int)
	option := func(name, local string, t code.Type, otherwise float64) code.Value {
		given := a.Field(a.Field(a.s, "Options", code.Named("Options")), name, t)
		return a.limits.Label(g.Select(g.Less(a.Zero, given), given, g.Const(otherwise)), "%s", local)
	}
	a.limits.Return(option("Tolerance", "tolerance", code.Float, o.Tolerance),
		option("MaxIterations", "budget", code.Int, float64(o.MaxIterations)))
}

func (a *api) callLimits(f *code.Func) (tolerance, budget code.Value) {
	limits := f.Call(a.limits.Ref())
	return f.Label(limits[0], "tolerance"), f.Label(limits[1], "budget")
}

func (a *api) writeSolve() {
	f := a.method("Solve", "solves the problem, starting from the last answer. It does not allocate, and its work is bounded.",
		Status)
	valid := f.Label(f.Call(a.Prepare.Ref(), a.TakeParams(f))[0], "valid")
	f.If(a.G.Any(a.G.Not(valid), a.G.Not(a.Required()), a.badStart), func() {
		f.Set(a.Origin, a.From("Last"), "")
		f.Set(a.badStart, a.G.Bool(false), "")
		f.Set(a.infeasible, a.G.Bool(false), "")
		f.Set(a.iterations, a.Zero, "")
		f.Return(a.Ending("InvalidInput"))
	})
	tolerance, budget := a.callLimits(f)
	status := f.Label(f.Call(a.call.Ref(), a.P, tolerance, budget)[0], "status")
	f.Call(a.Publish.Ref(), a.P, a.Address(a.vars), a.Address(a.multipliers))
	f.Set(a.iterations, a.Iterations, "")
	infeasible := a.G.Equal(status, a.Ending("Infeasible"))
	f.Set(a.infeasible, infeasible, "")
	f.If(infeasible, func() { f.Call(a.Boundary.Conflict.Ref(), a.P, a.Address(a.blamed)) })
	f.Return(status)
}

func (a *api) writeStarts() {
	g := a.G
	f := a.method("Reset", "makes the next call start from the spec's start, as a new Solver does.")
	f.Set(a.State, a.Struct(a.TypeOf(a.State)), "")
	f.Set(a.badStart, g.Bool(false), "")

	f = a.method("StartAt", "makes the next call start from v. If v is finite it becomes Vars.")
	v := f.Param("v", Vars)
	f.Set(a.Origin, a.From("Given"), "")
	f.Set(a.Doubtful, g.Bool(false), "")
	f.Set(a.Shifted, g.Bool(false), "")
	f.Set(a.badStart, g.Not(f.Call(a.Load.Ref(), a.Address(v))[0]), "")
	f.Commit()
	f.If(g.Not(a.badStart), func() {
		f.Set(a.vars, v, "")
		f.Set(a.multipliers, a.Struct(Multipliers), "")
		f.Clear(a.Dual)
	})

	if a.Boundary.Shift == nil {
		a.method("Shift", "does nothing, since this problem has no horizon.")
		return
	}
	f = a.method("Shift", "makes the next call start from the last answer, moved one stage earlier. The last stage repeats.")
	f.Call(a.Boundary.Shift.Ref())
}

func (a *api) writeMeasures() {
	f := a.method("Cost", "is the cost at s.Vars, as the spec writes it.", code.Float)
	f.Return(f.Call(a.Cost.Ref(), a.TakeParams(f), a.Address(a.vars))...)
	f = a.method("Violation", "is the most by which a constraint fails at s.Vars, in the spec's units.", code.Float)
	f.Return(f.Call(a.Violation.Ref(), a.TakeParams(f), a.Address(a.vars))...)
}

// inquire shows the runtime the answer, or returns the refusal if the input is invalid.
func (a *api) inquire(f *code.Func, refusal ...code.Value) (call code.Value) {
	f.If(a.G.Not(f.Call(a.Prepare.Ref(), a.P)[0]), func() { f.Return(refusal...) })
	f.If(a.G.Not(f.Call(a.Load.Ref(), a.Address(a.vars))[0]), func() { f.Return(refusal...) })
	a.Derive(f)
	tolerance, budget := a.callLimits(f)
	call = f.Var("call", callType)
	f.Call(a.show.Ref(), a.Address(call), a.P, tolerance, budget)
	return call
}

func (a *api) writeCertify() {
	const certificate = code.Named("Certificate")
	f := a.method("Certify", "says what can be shown about s.Vars, to the tolerance.", certificate)
	a.TakeParams(f)
	call := a.inquire(f, a.Frame.Name("Inconclusive", certificate))
	f.Return(f.Call(a.MethodOf(call, "Certify", certificate))...)
}

func (a *api) writeSensitivity() {
	f := a.method("Sensitivity", "is the derivative of the solution s.Vars when the parameters p change at the rates dp. "+
		"It reports false where there is none.", Vars, code.Bool)
	a.TakeParams(f)
	dp, none := f.Param("dp", code.Pointer(Params)), []code.Value{a.Struct(Vars), a.G.Bool(false)}
	call := a.inquire(f, none...)
	var pointers, slices []code.Value
	for _, name := range []string{"rates", "lower", "upper"} {
		array := f.Var(name, a.TypeOf(a.Point))
		pointers, slices = append(pointers, a.Address(array)), append(slices, a.Slice(array, nil, nil))
	}
	f.Call(a.Rates.Ref(), append([]code.Value{a.P, dp}, pointers...)...)
	f.If(a.G.Not(f.Call(a.MethodOf(call, "Sensitivity", code.Bool), slices...)[0]), func() { f.Return(none...) })
	v := f.Var("v", Vars)
	f.Call(a.Boundary.Name.Ref(), pointers[0], a.Address(v))
	f.Return(v, a.G.Bool(true))
}

func (a *api) writeConflict() {
	f := a.method("Conflict", "is nonzero for the constraints that contradict each other, after a call that ended Infeasible.",
		Multipliers)
	f.If(a.infeasible, func() { f.Return(a.blamed) })
	f.Return(a.Struct(Multipliers))
}
