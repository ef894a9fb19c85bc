package frame

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
)

// Arrays holds the fields of the workspace that the runtime works on. But for the state, Shape declares them.
type Arrays struct {
	Structure Pattern
	Pattern   code.Value // the same, in the generated package

	Intact code.Value // if not nil, a flag that is cleared whenever the runtime may change Lower and Upper

	State                                          code.Value
	Origin, HasLast, Doubtful, Shifted, Iterations code.Value // its fields

	Start, Lower, Upper, Weight, Point, Dual code.Value
	Gradient, Slopes, Curvature, Pace        code.Value
	Shift, Least, Step                       code.Value
	LastPoint, LastDual, Anchor, Conflict    code.Value
}

const origin = code.Runtime("Origin")

func (fr *Frame) declareState() {
	fr.State = fr.Keep("state", code.Generic("State"), "")
	fr.Origin, fr.Iterations = fr.Field(fr.State, "Origin", origin), fr.Field(fr.State, "Iterations", code.Int)
	fr.HasLast, fr.Doubtful = fr.Field(fr.State, "HasLast", code.Bool), fr.Field(fr.State, "Doubtful", code.Bool)
	fr.Shifted = fr.Field(fr.State, "Shifted", code.Bool)
}

// From is the origin FromLast, FromGiven or FromLatest, by the second word of its name.
func (fr *Frame) From(name string) code.Value { return fr.Runtime("From"+name, origin) }

// StartsFrom is the condition that the call has the origin From(name).
func (fr *Frame) StartsFrom(name string) code.Value { return fr.G.Equal(fr.Origin, fr.From(name)) }

// Shape declares the Arrays of a problem with this structure.
func (fr *Frame) Shape(p Pattern) {
	n, slots := p.Unknowns, p.Unknowns+p.Rows
	array := func(field, name string, length int, remark string) code.Value {
		v := fr.Keep(name, code.Array(code.Float, length), remark)
		fr.Show(field, v)
		return v
	}
	fr.Structure, fr.Pattern = p, fr.Global("solverPattern", "is the structure of the problem.", fr.pattern(p))
	fr.Point = array("Point", "point", slots, "the unknowns, then the rows")
	fr.Dual = array("Dual", "dual", slots, "their multipliers")
	fr.LastPoint, fr.LastDual = array("LastPoint", "lastPoint", n, "the last solution"), array("LastDual", "lastDual", slots, "")
	fr.Anchor = array("Anchor", "anchor", n, "the last one that was beyond doubt")
	fr.Start = array("Start", "start", n, "from here on as in runtime.Call")
	fr.Lower, fr.Upper = array("Lower", "lower", slots, ""), array("Upper", "upper", slots, "")
	fr.Weight, fr.Gradient = array("Weight", "weight", p.Squares, ""), array("Gradient", "gradient", n, "")
	fr.Slopes, fr.Curvature = array("Slopes", "jacobian", len(p.Jacobian), ""), array("Curvature", "hessian", len(p.Hessian), "")
	fr.Pace, fr.Shift = array("Pace", "pace", n, ""), array("Shift", "shift", slots, "")
	fr.Least, fr.Step = array("Least", "least", slots, ""), array("Step", "step", slots, "")
	fr.Conflict = array("Conflict", "conflict", slots, "")
}

// Show sets a field of the runtime's Call, in place of any earlier value. An array is shown as a slice.
func (fr *Frame) Show(field string, value code.Value) {
	if _, array := fr.TypeOf(value).(code.ArrayType); array {
		value = fr.Slice(value, nil, nil)
	}
	fr.shown = slices.DeleteFunc(fr.shown, func(item code.Item) bool { return item.Name == field })
	fr.shown = append(fr.shown, code.Item{Name: field, Value: value})
}

const callType = code.Compiled("Call")

// writeShow writes the method that fills in a Call.
func (fr *Frame) writeShow(limits *code.Func) *code.Func {
	fr.showPlan()
	f := fr.Method("show", "gives the runtime a view of the workspace.")
	to := f.Param("to", code.Pointer(callType))
	if f.Call(limits.Ref(), fr.TakeParams(f)); fr.Intact != nil {
		f.Set(fr.Intact, fr.G.Bool(false), "")
	}
	options := fr.Struct(code.Named("Options"), code.Item{Name: "Tolerance", Value: f.Take(fr.Tolerance)},
		code.Item{Name: "MaxIterations", Value: f.Take(fr.Budget)})
	items := []code.Item{{Name: "Pattern", Value: fr.Pattern}, {Name: "Kernels", Value: fr.W},
		{Name: "State", Value: fr.Address(fr.State)}, {Name: "Options", Value: options}}
	if fr.Problem.Options.StopFeasible {
		items = append(items, code.Item{Name: "StopFeasible", Value: fr.Convert(code.Bool, fr.One)})
	}
	for _, item := range append(items, fr.shown...) {
		f.Set(fr.Field(to, item.Name, fr.TypeOf(item.Value)), item.Value, "")
	}
	return f
}

// Safeguard starts the method that hands a call to the runtime. Finish completes it.
func (fr *Frame) Safeguard() *code.Func {
	if fr.safeguard == nil {
		fr.safeguard = fr.Solving("safeguard", "finishes a call with the runtime's safeguarded method.")
	}
	return fr.safeguard
}

// Solving starts a method that takes p, a tolerance and a budget, and returns a Status.
func (fr *Frame) Solving(name, doc string) *code.Func {
	f := fr.Method(name, doc)
	fr.TakeParams(f)
	f.Take(fr.Tolerance)
	f.Take(fr.Budget)
	f.Returns(Status)
	return f
}

func (fr *Frame) writeSafeguard(show *code.Func) {
	f := fr.Safeguard()
	call := f.Var("call", callType)
	f.Call(show.Ref(), fr.Address(call), fr.P, fr.Tolerance, fr.Budget)
	f.Return(f.Call(fr.MethodOf(call, "Resume", Status))...)
}
