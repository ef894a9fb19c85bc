package frame

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/runs"
	"github.com/quadgen/quadgen/runtime"
)

// Entry is the place of a nonzero in a sparse matrix.
type Entry struct{ Row, Column int }

// Pattern is the structure of a problem, as in the runtime.
type Pattern struct {
	Unknowns, Rows, Squares                   int
	Jacobian, Hessian                         []Entry
	Quadratic, LinearRows, Convex, OneQuadric bool
	OnlySquares                               bool

	Inequality []bool // for each row, or nil: it helps to order the elimination
}

// Runtime is the pattern in the runtime's own form.
func (p Pattern) Runtime() *runtime.Pattern {
	narrow := func(entries []Entry) (narrowed []runtime.Entry) {
		for _, e := range entries {
			narrowed = append(narrowed, runtime.Entry{Row: uint16(e.Row), Column: uint16(e.Column)})
		}
		return narrowed
	}
	return &runtime.Pattern{Unknowns: p.Unknowns, Rows: p.Rows, Squares: p.Squares, Jacobian: narrow(p.Jacobian),
		Hessian: narrow(p.Hessian), Quadratic: p.Quadratic, LinearRows: p.LinearRows, Convex: p.Convex, OneQuadric: p.OneQuadric,
		OnlySquares: p.OnlySquares}
}

// pattern is a literal of the runtime's Pattern, without the fields that are zero.
func (fr *Frame) pattern(p Pattern) code.Value {
	count := func(name string, n int) code.Item {
		if n == 0 {
			return code.Item{}
		}
		return code.Item{Name: name, Value: fr.Convert(code.Int, fr.Int(n))}
	}
	flag := func(name string, set bool) code.Item {
		if !set {
			return code.Item{}
		}
		return code.Item{Name: name, Value: fr.Convert(code.Bool, fr.G.Bool(true))}
	}
	items := []code.Item{count("Unknowns", p.Unknowns), count("Rows", p.Rows), count("Squares", p.Squares),
		{Name: "Jacobian", Value: fr.EntryList(p.Jacobian)}, {Name: "Hessian", Value: fr.EntryList(p.Hessian)},
		flag("Quadratic", p.Quadratic), flag("LinearRows", p.LinearRows), flag("Convex", p.Convex), flag("OneQuadric", p.OneQuadric),
		flag("OnlySquares", p.OnlySquares)}
	return fr.Struct(code.Runtime("Pattern"), slices.DeleteFunc(items, func(item code.Item) bool { return item.Value == nil })...)
}

// maxPlainEntries is the most entries of a table that are always listed as they are, for a reader's sake.
const maxPlainEntries = 40

// EntryList is a slice of the runtime's Entry. A long one is written in runs.
func (fr *Frame) EntryList(entries []Entry) code.Value {
	const entry = code.Runtime("Entry")
	var items []code.Value
	var numbers []int
	for _, e := range entries {
		numbers = append(numbers, e.Row, e.Column)
	}
	if len(entries) > maxPlainEntries {
		return fr.Result(fr.RuntimeFunc("ExpandEntries", code.SliceOf(entry)), fr.integers(runs.Compress(numbers)))
	}
	for _, e := range entries {
		items = append(items, fr.Struct(entry, code.Item{Name: "Row", Value: fr.Int(e.Row)},
			code.Item{Name: "Column", Value: fr.Int(e.Column)}))
	}
	return fr.List(code.SliceOf(entry), items...)
}

// Table adds a slice of int32 at the top level. A long one is written in runs, so that its text does not grow with a horizon.
func (fr *Frame) Table(name, doc string, values []int) code.Value {
	if compressed := runs.Compress(values); len(values) > maxPlainEntries && len(compressed) < len(values) {
		return fr.Global(name, doc, fr.Result(fr.RuntimeFunc("Expand", code.SliceOf(code.Int32)), fr.integers(compressed)))
	}
	return fr.Global(name, doc, fr.integers(values))
}

func (fr *Frame) integers(values []int) code.Value {
	items := make([]code.Value, len(values))
	for i, v := range values {
		items[i] = fr.Int(v)
	}
	return fr.List(code.SliceOf(code.Int32), items...)
}

// showPlan gives the runtime its plan for factoring, and the memory for that and all else.
func (fr *Frame) showPlan() {
	pattern := fr.Structure.Runtime()
	if fr.Order == nil {
		fr.Order = runtime.PlanOrder(pattern, fr.Structure.Inequality)
	}
	order := make([]int, len(fr.Order))
	for i, k := range fr.Order {
		order[i] = int(k)
	}
	plan := fr.Result(fr.RuntimeFunc("NewPlan", code.Pointer(code.Runtime("Plan"))), fr.Address(fr.Pattern),
		fr.Table("solverOrder", "is the order in which the runtime eliminates the unknowns and rows.", order))
	fr.Show("Plan", fr.Global("solverPlan", "holds the tables for that.", plan))
	size := runtime.ScratchSize(pattern, runtime.NewPlan(pattern, fr.Order))
	fr.Show("Scratch", fr.Keep("scratch", code.Array(code.Float, size), ""))
}
