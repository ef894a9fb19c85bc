package boundary

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
)

// lookups writes the method that fills the tables of interp and spline whose values are parameters. Each entry point calls it
// before anything is looked up.
func (w writer) lookups() *code.Func {
	f := w.method("fillTables", "stores the values of the tables that depend on the parameters.")
	roots := w.model.Roots()
	if w.model.Written != nil {
		roots = append(roots, w.model.Written.Roots()...)
	}
	w.fillArrays(f, expr.Arrays(roots...))
	return f
}

// lookupRates makes rates begin with the tables that hold the rates of others.
func (w writer) lookupRates(rates *code.Func) {
	arrays := expr.Arrays(rates.Values()...)
	rates.Prepend(func() { w.fillArrays(rates, arrays) })
}

// fillArrays gives a place to each array that has none yet, and makes f fill those that are not constant.
func (w writer) fillArrays(f *code.Func, arrays []*expr.Node) {
	fr := w.fr
	arrays = slices.DeleteFunc(arrays, func(n *expr.Node) bool { return fr.Lookups[n] != nil })
	for _, n := range arrays {
		switch e, t := n.Array, code.Array(code.Float, n.Array.Len()); {
		case e.Numbers() != nil:
			fr.Lookups[n] = fr.Floats(fr.Fresh("solverTable"), "holds the knots, values or second derivatives of a table.", e.Numbers())
		case e.Of != nil:
			fr.Lookups[n] = fr.Keep(fr.Fresh("moments"), t, "the second derivatives of a spline")
		default:
			fr.Lookups[n] = fr.Keep(fr.Fresh("table"), t, "the values of a table, row by row")
		}
	}
	for _, n := range arrays {
		if n.Array.Numbers() == nil && n.Array.Of == nil {
			w.Store(f, pair(fr.Entries(fr.Lookups[n]), n.Array.Values))
			f.Commit()
			w.refreshMoments(f, n, arrays)
		}
	}
}

// refreshMoments works out the second derivatives of the splines through some values, if those have changed. That takes far
// longer than a call.
func (w writer) refreshMoments(f *code.Func, values *expr.Node, arrays []*expr.Node) {
	fr, through := w.fr, map[*expr.Node]bool{values: true}
	var moments []*expr.Node
	for _, n := range arrays {
		if through[n.Array.Of] {
			through[n], moments = true, append(moments, n)
		}
	}
	if len(moments) == 0 {
		return
	}
	all := func(array code.Value) code.Value { return fr.Slice(array, nil, nil) }
	fitted := fr.Keep(fr.Fresh("fitted"), fr.TypeOf(fr.Lookups[values]), "the values that those were worked out for")
	f.If(fr.G.Not(fr.G.Equal(fitted, fr.Lookups[values])), func() {
		f.Copy(fitted, fr.Lookups[values])
		for _, n := range moments {
			e := n.Array
			f.Call(fr.RuntimeFunc("SplineMoments"), all(fr.Lookups[n]), all(fr.Lookups[e.Of]), all(fr.Lookups[e.Grid]),
				fr.Convert(code.Int, fr.Int(e.Stride)), all(f.Var("scratch", code.Array(code.Float, e.Grid.Array.Len()))))
		}
	})
}
