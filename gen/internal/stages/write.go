package stages

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/runtime"
)

// The most that the elimination of an implicit step may magnify its slopes: a quarter of the digits.
const growth64, growth32 = 0x1p13, 0x1p6

// Write adds the factorisation to a frame that has its Shape, and shows it to the runtime.
func (p *Plan) Write(fr *frame.Frame) {
	w := &writer{fr, fr.Variable("b", code.SliceOf(code.Float)), fr.Variable("v", code.SliceOf(code.Float))}
	layout := fr.Struct(code.Generic("StageLayout"),
		code.Item{Name: "Stages", Value: fr.Int(p.stages)}, code.Item{Name: "Carried", Value: fr.Int(p.Carried)},
		code.Item{Name: "Stage", Value: w.front(&p.stage, "Stage", "one stage, with the names of the last")},
		code.Item{Name: "Head", Value: w.front(&p.head, "Head", "what is left before the first stage")},
		code.Item{Name: "Place", Value: fr.Table("solverPlaces", "has the cell of each unknown and row in the stages.", p.place)})
	stages := fr.Global("solverStages", "factors the Newton matrix by a Riccati recursion.",
		fr.Result(fr.CompiledFunc("NewStages", code.Pointer(code.Generic("Stages"))), fr.Address(fr.Pattern), layout))
	described := p.describe(eliminate(sketch(), &p.stage), eliminate(sketch(), &p.head))
	size := runtime.NewStages64(fr.Structure.Runtime(), described).Size(p.held)
	memory := fr.Keep("stages", code.Array(code.Float, size), "their factors")
	sound := fr.Keep("sound", code.Bool, "none of their pivots was replaced or mostly cancelled")
	all := func(array code.Value) code.Value { return fr.Slice(array, nil, nil) }

	factor := fr.Method("Factor", "factors the Newton matrix stage by stage, and counts its negative eigenvalues.")
	factor.Returns(code.Int)
	results := factor.Call(fr.CompiledFunc("FactorStages", code.Int, code.Bool),
		stages, all(memory), all(fr.Slopes), all(fr.Curvature), all(fr.Shift), all(fr.Least))
	factor.Set(sound, results[1], "")
	factor.Return(results[0])
	fr.Method("Solve", "solves with those factors.").Call(fr.CompiledFunc("SolveStages"), stages, all(memory), all(fr.Step))
	fr.Show("Factors", fr.W)
	fr.Show("Sound", fr.Address(sound))
}

type writer struct {
	*frame.Frame
	block, vector code.Value // the parameters of the routines
}

// front writes the three routines of a step, and returns its description.
func (w *writer) front(f *front, name, what string) code.Value {
	vectorLength := f.cells() + f.onward
	blockLength := eliminate(sketch(), f).reach()
	block := w.Variable("block", code.Pointer(code.Array(code.Float, blockLength)))
	vector := w.Variable("vector", code.Pointer(code.Array(code.Float, vectorLength)))
	e := eliminate(machine{
		Graph: w.G, pivot: w.pivot, growth: w.ByPrecision(growth64, growth32),
		block:  func(cell int) code.Value { return w.Entry(block, cell) },
		vector: func(cell int) code.Value { return w.Entry(vector, cell) },
	}, f)
	write := func(verb, doc string, r routine) code.Value {
		fn := w.Function("solver"+verb+name, doc)
		fn.Define(block, w.Convert(w.TypeOf(block), fn.Take(w.block)), "")
		if r.result == nil {
			fn.Define(vector, w.Convert(w.TypeOf(vector), fn.Take(w.vector)), "")
		}
		r.write(fn)
		w.Tabled = append(w.Tabled, fn)
		return fn.Ref()
	}
	items := []code.Item{
		{Name: "Unknowns", Value: w.Int(f.unknowns)}, {Name: "States", Value: w.cells(f.states)},
		{Name: "Inputs", Value: w.cells(f.inputs)}, {Name: "Passed", Value: w.cells(f.passed)},
		{Name: "Entries", Value: w.pairs(f.entries)}, {Name: "Block", Value: w.Int(e.size)},
		{Name: "Factor", Value: write("Factor", "factors "+what+". runtime.StageLayout describes the block.", e.routine)},
		{Name: "Backward", Value: write("Reduce", "takes a right side through those factors, against time.", e.backward())},
		{Name: "Forward", Value: write("Restore", "turns what that has left into the solution, along time.", e.forward())},
	}
	items = slices.DeleteFunc(items, func(item code.Item) bool { return item.Value == nil })
	return w.Struct(code.Generic("StageFront"), items...)
}

// pivot leaves all pivots to the runtime's judgement but those that are plainly positive.
func (w *writer) pivot(d, summed, least code.Value) code.Value {
	plain := w.G.AtMost(w.G.Add(w.Scale(2*w.Rounding(), summed), least), d)
	return w.G.Select(plain, d, w.Result(w.CompiledFunc("StagePivot", code.Float), d, summed, least))
}

func (w *writer) cells(cells []int) code.Value {
	if len(cells) == 0 {
		return nil
	}
	var values []code.Value
	for _, cell := range cells {
		values = append(values, w.Int(cell))
	}
	return w.List(code.SliceOf(code.Int32), values...)
}

func (w *writer) pairs(pairs []pair) code.Value {
	if len(pairs) == 0 {
		return nil
	}
	var entries []frame.Entry
	for _, p := range pairs {
		entries = append(entries, frame.Entry{Row: p.row, Column: p.column})
	}
	return w.EntryList(entries)
}

func (r routine) write(f *code.Func) {
	for _, s := range r.statements {
		switch {
		case s.place != nil:
			f.Set(s.place, s.value, s.text)
		case s.value != nil:
			f.Let(s.value, "%s", s.text)
		default:
			f.Comment("%s", s.text)
		}
	}
	if r.result != nil {
		f.Returns(code.Bool)
		f.Return(r.result)
	}
}
