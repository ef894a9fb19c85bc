// Package boundary writes the methods that pass between the user's structs and a solver's workspace. None of them grows
// with a horizon or with the data.
package boundary

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/horizon"
	"github.com/quadgen/quadgen/gen/internal/kernels"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/roll"
)

// Setup is what the kernels need to have done before the runtime is called.
type Setup struct {
	Stores []roll.Store       // those of constants are done once for each Solver
	Rest   func(f *code.Func) // writes any other work into a function that has the parameters; may be nil
	Polish func(f *code.Func) // writes any work on an answer before it is published; may be nil
}

type writer struct {
	*roll.Writer
	fr     *frame.Frame
	model  *lower.Model
	tables *code.Func // see lookups
}

// Write writes the methods, once the frame has its Shape. It fails if Sensitivity is past the budget.
func Write(fr *frame.Frame, m *lower.Model, rolling *roll.Writer, h horizon.Horizon, setup Setup) (frame.Boundary, error) {
	w := writer{Writer: rolling, fr: fr, model: m}
	w.tables = w.lookups()
	name, fill := w.name(), w.fill()
	b := frame.Boundary{Prepare: w.prepare(), Start: w.start(fill), Fill: fill, Limits: w.limits(setup), Load: w.load(),
		Publish: w.publish(name, setup.Polish), Name: name, Cost: w.cost(), Violation: w.violation(),
		Shift: w.shift(h), Conflict: w.conflict()}
	var err error
	if b.Rates, err = kernels.WriteRates(fr, m, rolling); err == nil {
		w.lookupRates(b.Rates)
	}
	return b, err
}

// method starts one that takes the parameters.
func (w writer) method(name, doc string, results ...code.Type) *code.Func {
	f := w.fr.Method(name, doc)
	w.fr.TakeParams(f)
	f.Returns(results...)
	return f
}

func (w writer) takeVars(f *code.Func) []code.Value {
	return w.fr.Members(f.Param("v", code.Pointer(frame.Vars)), w.model.Vars)
}

func (w writer) takeMultipliers(f *code.Func) []code.Value {
	return w.fr.Members(f.Param("m", code.Pointer(frame.Multipliers)), w.model.Multipliers)
}

// pair gives each place the value in its position. There may be more values than places.
func pair(places, values []code.Value) []roll.Store {
	stores := make([]roll.Store, len(places))
	for i, place := range places {
		stores[i] = roll.Store{Place: place, Value: values[i]}
	}
	return stores
}

func (w writer) load() *code.Func {
	f := w.fr.Method("load", "makes v the point, and reports whether it is finite.")
	f.Returns(code.Bool)
	vars := w.takeVars(f)
	w.Store(f, pair(w.fr.Entries(w.fr.Point)[:len(vars)], vars))
	w.returnAll(f, w.finite(vars))
	return f
}

func (w writer) name() *code.Func {
	f := w.fr.Method("name", "copies values for the unknowns out, under the spec's names.")
	values := f.Param("values", code.Pointer(w.fr.TypeOf(w.fr.Point)))
	w.Store(f, pair(w.takeVars(f), w.fr.Entries(values)))
	return f
}

func (w writer) publish(name *code.Func, polish func(*code.Func)) *code.Func {
	fr, f := w.fr, w.method("publish", "copies the point and the multipliers out, under the spec's names.")
	if polish != nil {
		polish(f)
	}
	f.Call(name.Ref(), fr.Address(fr.Point), f.Param("v", code.Pointer(frame.Vars)))
	w.Store(f, pair(w.takeMultipliers(f), w.model.Published(fr.Entries(fr.Dual))))
	return f
}

func (w writer) conflict() *code.Func {
	f := w.method("blame", "gives each constraint its share in the conflict that the runtime has found.")
	w.Store(f, pair(w.takeMultipliers(f), w.model.Blamed(w.fr.Entries(w.fr.Conflict))))
	return f
}

func (w writer) shift(h horizon.Horizon) *code.Func {
	if h.Stages == 0 {
		return nil
	}
	fr := w.fr
	f := fr.Method("shiftStages", "moves the start of the next call one stage earlier.")
	moves := fr.Result(fr.RuntimeFunc("FindMoves", code.SliceOf(code.Runtime("Move"))),
		fr.Table("solverLater", "holds, for each slot, the one a stage later.", h.Later))
	arguments := []code.Value{fr.Global("solverMoves", "is the same in blocks.", moves), fr.State, fr.Point, fr.Dual, fr.LastPoint,
		fr.LastDual, fr.Step}
	for i, v := range slices.Clone(arguments) {
		if v == fr.State {
			arguments[i] = fr.Address(v)
		} else if i > 0 {
			arguments[i] = fr.Slice(v, nil, nil)
		}
	}
	f.Call(fr.RuntimeFunc("Shift"), arguments...)
	return f
}
