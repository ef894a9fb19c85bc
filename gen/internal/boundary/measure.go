package boundary

import (
	"cmp"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/roll"
)

// atVars gives f the parameter v, and a Writer that reads the unknowns there. Hidden ones are those of the latest call.
func (w writer) atVars(f *code.Func) *roll.Writer {
	vars := w.takeVars(f)
	f.Call(w.tables.Ref(), w.fr.P)
	return w.At(append(vars, w.fr.Entries(w.fr.Point)[len(vars):]...))
}

func (w writer) cost() *code.Func {
	f := w.method("cost", "is the cost as written.", code.Float)
	at := w.atVars(f)
	f.Return(at.Value(at.Gather(f, []code.Value{cmp.Or(w.model.Written, w.model.Problem).Cost})[0]))
	return f
}

func (w writer) violation() *code.Func {
	g, f := w.fr.G, w.method("violation", "is the most by which a constraint fails, as written.", code.Float)
	at, worst := w.atVars(f), f.Var("worst", code.Float)
	var excesses []code.Value
	for _, r := range cmp.Or(w.model.Written, w.model.Problem).Rows {
		switch {
		case r.Lower == nil && r.Upper == nil:
		case r.Lower == r.Upper:
			excesses = append(excesses, g.Abs(g.Sub(r.Body, r.Upper)))
		case r.Lower == nil:
			excesses = append(excesses, g.Sub(r.Body, r.Upper))
		case r.Upper == nil:
			excesses = append(excesses, g.Sub(r.Lower, r.Body))
		default:
			excesses = append(excesses, g.Max(g.Sub(r.Lower, r.Body), g.Sub(r.Body, r.Upper)))
		}
	}
	var stores []roll.Store
	for _, excess := range at.Gather(f, excesses) {
		stores = append(stores, roll.Store{Place: worst, Value: excess})
	}
	at.Max(f, stores)
	f.Return(worst)
	return f
}
