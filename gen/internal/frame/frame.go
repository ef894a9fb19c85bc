// Package frame is what all writers of a solver share: its workspace, its tables and its functions. It adds the public
// methods and the view that the runtime is given, and schedules it all. What nothing uses is left out.
package frame

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// The types that every generated package declares. The unexported names at its top level all begin with "solver", since
// it may hold a user's files too.
const (
	Params      = code.Named("Params")
	Vars        = code.Named("Vars")
	Multipliers = code.Named("Multipliers")
	Status      = code.Named("Status")
	Solver      = code.Named("Solver")
	Workspace   = code.Named("solverWorkspace")
)

// Frame is a solver that is being written.
type Frame struct {
	*code.Unit
	Problem   *spec.Problem
	Zero, One code.Value

	// W is the workspace, on which methods work. The others are parameters that they may Take.
	W, P, Tolerance, Budget code.Value

	Arrays
	Order    []int32    // of elimination in the runtime's plan; nil leaves the choice to it
	Deriving *code.Func // the work that is done once a call, to which writers may add

	Tabled []*code.Func // functions that are called only through a Global

	funcs    []*code.Func
	roots    []*code.Func
	members  []Member
	tables   []Table
	globals  []global
	shown    []code.Item
	required []code.Value
	kept     kept

	safeguard *code.Func
}

// New starts the solver of a problem, whose graph it extends.
func New(p *spec.Problem) *Frame {
	u := code.NewUnit(p.Graph, p.Options.Float32)
	fr := &Frame{Unit: u, Problem: p, Zero: u.Int(0), One: u.Int(1),
		W: u.Variable("w", code.Pointer(Workspace)), P: u.Variable("p", code.Pointer(Params)),
		Tolerance: u.Variable("tolerance", code.Float), Budget: u.Variable("budget", code.Int)}
	fr.declareState()
	fr.declareKept()
	return fr
}

// Method starts a method of the workspace. One whose name is exported is for the runtime, and is never left out.
func (fr *Frame) Method(name, doc string) *code.Func { return fr.add(fr.Func(fr.W, name, doc)) }

// Function starts a plain function.
func (fr *Frame) Function(name, doc string) *code.Func { return fr.add(fr.Func(nil, name, doc)) }

func (fr *Frame) add(f *code.Func) *code.Func {
	fr.funcs = append(fr.funcs, f)
	return f
}

// Root keeps a function that only a Global calls.
func (fr *Frame) Root(f *code.Func) { fr.roots = append(fr.roots, f) }

// Funcs lists the functions so far.
func (fr *Frame) Funcs() []*code.Func { return slices.Clone(fr.funcs) }

// Member is a field of the workspace.
type Member struct {
	Name, Remark string
	Type         code.Type
}

// Keep adds a field to the workspace. Its type must hold no pointer, so that a Solver can be copied.
func (fr *Frame) Keep(name string, t code.Type, remark string) code.Value {
	fr.members = append(fr.members, Member{Name: name, Type: t, Remark: remark})
	return fr.Field(fr.W, name, t)
}

// Member is one of the spec's fields in a Params, Vars or Multipliers.
func (fr *Frame) Member(of code.Value, field spec.Field) code.Value {
	return fr.Field(of, field.GoName, code.Array(code.Float, field.Dims...))
}

// Members lists all entries of these fields.
func (fr *Frame) Members(of code.Value, fields []spec.Field) (entries []code.Value) {
	for _, field := range fields {
		entries = append(entries, fr.Entries(fr.Member(of, field))...)
	}
	return entries
}

// Require makes the input invalid unless a condition on the parameters holds.
func (fr *Frame) Require(condition code.Value) { fr.required = append(fr.required, condition) }

// Required is the condition that all that has been required holds.
func (fr *Frame) Required() code.Value { return fr.G.All(fr.required...) }

// Scale is k·v.
func (fr *Frame) Scale(k float64, v code.Value) code.Value { return fr.G.Mul(fr.G.Const(k), v) }

// Zeros is a vector of n zeros.
func (fr *Frame) Zeros(n int) []code.Value { return slices.Repeat([]*expr.Node{fr.Zero}, n) }

// ByPrecision picks the constant that suits the solver.
func (fr *Frame) ByPrecision(double, single float64) float64 {
	if fr.Problem.Options.Float32 {
		return single
	}
	return double
}

// Epsilon is the gap between 1 and the next number.
func (fr *Frame) Epsilon() float64 { return fr.ByPrecision(0x1p-52, 0x1p-23) }

// Rounding is the error of a computed sum, as a share of the magnitudes of its terms.
func (fr *Frame) Rounding() float64 { return fr.ByPrecision(0x1p-49, 0x1p-21) }

// Ending is the status of this name, such as Solved.
func (fr *Frame) Ending(name string) code.Value { return fr.Name(name, Status) }
