package program

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/roll"
)

// Write adds the method that tries the dense method. It takes the parameters and a tolerance, and gives a Status, or 0 if
// the call is still to be made. The method limits must store the limits and the matrices.
func (p *Plan) Write(fr *frame.Frame, rolling *roll.Writer, limits *code.Func) *code.Func {
	w := writer{p, fr}
	program := fr.Global("solverProgram", "is the plan of the dense active-set method.",
		fr.Result(fr.CompiledFunc("NewProgram", code.Pointer(code.Generic("Program"))),
			fr.Address(w.layoutLiteral()), w.substitution(), w.constants(limits)))

	f := fr.Method("solveProgram", "tries the dense active-set method. It gives 0 where that is in doubt.")
	f.Call(limits.Ref(), fr.TakeParams(f))
	f.Returns(frame.Status)
	items := append(w.matrices(), w.linearCost(f, rolling)...)
	if slices.ContainsFunc(p.Start, func(n *expr.Node) bool { return !n.IsConst(0) }) {
		items = append(items, w.all("Start", fr.Start))
	}
	items = append(items, code.Item{Name: "Tolerance", Value: f.Take(fr.Tolerance)},
		code.Item{Name: "State", Value: fr.Address(fr.State)},
		w.all("Lower", fr.Lower), w.all("Upper", fr.Upper), w.all("Point", fr.Point), w.all("Dual", fr.Dual),
		w.all("LastPoint", fr.LastPoint), w.all("LastDual", fr.LastDual), w.all("SparePoint", fr.Step), w.all("SpareDual", fr.Least),
		w.all("Conflict", fr.Conflict),
		w.all("Floats", fr.Keep("programFloats", code.Array(code.Float, p.floats), "what the dense method keeps")),
		w.all("Ints", fr.Keep("programInts", code.Array(code.Int32, p.ints), "")))
	call := f.Var("call", code.Generic("ProgramCall"))
	for _, item := range items {
		f.Set(fr.Field(call, item.Name, fr.TypeOf(item.Value)), item.Value, "")
	}
	f.Return(f.Call(fr.CompiledFunc("SolveProgram", frame.Status), program, fr.Address(call))...)
	return f
}

type writer struct {
	*Plan
	fr *frame.Frame
}

func (w writer) all(name string, array code.Value) code.Item {
	return code.Item{Name: name, Value: w.fr.Slice(array, nil, nil)}
}

func (w writer) matrices() []code.Item {
	return []code.Item{w.all("Slopes", w.fr.Slopes), w.all("Curvature", w.fr.Curvature), w.all("Weight", w.fr.Weight)}
}

func (w writer) layoutLiteral() code.Value {
	table := func(name, doc string, values []int32) code.Item {
		wide := make([]int, len(values))
		for i, v := range values {
			wide[i] = int(v)
		}
		return code.Item{Name: name, Value: w.fr.Table("solver"+name, doc, wide)}
	}
	items := []code.Item{{Name: "Pattern", Value: w.fr.Address(w.fr.Pattern)},
		table("Roles", "tells which unknowns and rows have no limits (0), some (1) or equal ones (2), or are slacks (3).",
			w.layout.Roles)}
	if len(w.layout.Pivots) > 0 {
		var pivots []frame.Entry
		for _, e := range w.layout.Pivots {
			pivots = append(pivots, frame.Entry{Row: int(e.Row), Column: int(e.Column)})
		}
		items = append(items, code.Item{Name: "Pivots", Value: w.fr.Global("solverPivots",
			"lists the equalities that give an unknown by substitution.", w.fr.EntryList(pivots))})
	}
	if w.constant {
		items = append(items, table("Sources", "numbers the different targets and linear costs; 0 stands for zero.", w.layout.Sources))
	}
	return w.fr.Struct(code.Runtime("ProgramLayout"), items...)
}

// constants gives the matrices if they are constant, and else nil.
func (w writer) constants(limits *code.Func) code.Value {
	fr := w.fr
	if !w.constant {
		return fr.Nil()
	}
	f := fr.Function("solverMatrices", "gives the matrices, which no parameter changes.")
	data := fr.Address(fr.Struct(code.Generic("ProgramData"), w.matrices()...))
	f.Returns(fr.TypeOf(data))
	f.Define(fr.W, fr.Address(fr.Struct(frame.Workspace)), "")
	f.Call(limits.Ref(), fr.Address(fr.Struct(frame.Params)))
	f.Return(data)
	fr.Root(f)
	return fr.Result(f.Ref())
}

// linearCost makes f store the cost's gradient and value at zero, and gives them.
func (w writer) linearCost(f *code.Func, rolling *roll.Writer) (items []code.Item) {
	fr := w.fr
	linear := fr.Keep("linear", code.Array(code.Float, w.N), "the cost's gradient at zero, less its squares")
	var stores []roll.Store
	for j, value := range w.linear {
		if !value.IsConst(0) {
			stores = append(stores, roll.Store{Place: fr.Entry(linear, j), Value: value, Remark: "by " + w.Slots[j].Name})
		}
	}
	if rolling.Store(f, stores); len(stores) > 0 {
		items = append(items, w.all("Linear", linear))
	}
	if !w.offset.IsConst(0) {
		offset := f.Var("offset", code.Float)
		var terms []roll.Store
		for _, term := range summands(w.Graph, w.offset) {
			terms = append(terms, roll.Store{Place: offset, Value: term})
		}
		rolling.Add(f, terms)
		f.Commit()
		items = append(items, code.Item{Name: "Offset", Value: offset})
	}
	return items
}

// summands splits a sum along its first operands, as a long one is built.
func summands(g *expr.Graph, sum *expr.Node) (terms []*expr.Node) {
	for ; sum.Op == expr.Add || sum.Op == expr.Sub; sum = sum.A {
		if terms = append(terms, sum.B); sum.Op == expr.Sub {
			terms[len(terms)-1] = g.Neg(sum.B)
		}
	}
	terms = append(terms, sum)
	slices.Reverse(terms)
	return terms
}
