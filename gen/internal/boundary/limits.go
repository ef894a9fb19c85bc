package boundary

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/roll"
)

// starts gives the stores of the spec's start into an array, in waves: first the visible unknowns, and then each hidden one
// after those that it reads.
func (w writer) starts(array code.Value) [][]roll.Store {
	m := w.model
	visible, _ := m.Visible()
	waves, waveOf := make([][]roll.Store, 1), make([]int, m.N)
	for j, start := range m.Start {
		if j >= visible {
			waveOf[j] = 1
			for _, earlier := range m.Unknowns(start) {
				waveOf[j] = max(waveOf[j], waveOf[earlier]+1)
			}
		}
		if waveOf[j] == len(waves) {
			waves = append(waves, nil)
		}
		waves[waveOf[j]] = append(waves[waveOf[j]], roll.Store{Place: w.fr.Entry(array, j), Value: start, Remark: m.Slots[j].Name})
	}
	return waves
}

func (w writer) fill() *code.Func {
	waves := w.starts(w.fr.Point)[1:]
	if len(waves) == 0 {
		return nil
	}
	f := w.method("fillHidden", "gives the unknowns that the spec does not name the start that goes with the others.")
	for _, wave := range waves {
		w.StoreGathered(f, wave)
	}
	return f
}

func (w writer) start(fill *code.Func) *code.Func {
	f := w.method("loadStart", "makes the spec's start the point.")
	if w.Store(f, w.starts(w.fr.Point)[0]); fill != nil {
		f.Call(fill.Ref(), w.fr.P)
	}
	return f
}

// limits writes the method that fills what the runtime reads. What is constant it leaves to another, which runs once.
func (w writer) limits(setup Setup) *code.Func {
	fr, m := w.fr, w.model
	f := w.method("setLimits", "stores the start, the limits and all else that the runtime reads and the point does not change.")
	once := w.method("setConstants", "is the part of setLimits that no parameter changes.")
	done := fr.Keep("hasConstants", code.Bool, "setConstants has run")
	f.If(fr.G.Not(done), func() { f.Call(once.Ref(), fr.P) })
	once.Set(done, fr.G.Bool(true), "")

	waves := w.starts(fr.Start)
	stores := slices.Concat(waves[0], setup.Stores)
	squares := m.Slots[len(m.Slots)-m.Squares:]
	for i, weight := range m.Weights {
		stores = append(stores, roll.Store{Place: fr.Entry(fr.Weight, i), Value: weight, Remark: squares[i].Name})
	}
	w.Store(once, slices.DeleteFunc(slices.Clone(stores), func(s roll.Store) bool {
		return s.Value.Op != expr.Const || s.Value.IsConst(0)
	}))
	w.Store(f, slices.DeleteFunc(stores, func(s roll.Store) bool { return s.Value.Op == expr.Const }))
	for _, wave := range waves[1:] {
		w.At(fr.Entries(fr.Start)).StoreGathered(f, wave)
	}
	if m.Written != nil {
		once = w.method("setBounds", "stores the constant limits, which the runtime narrows to hold the pieces of kinks.")
		fr.Intact = fr.Keep("hasBounds", code.Bool, "setBounds has run since the runtime last did")
		f.If(fr.G.Not(fr.Intact), func() { f.Call(once.Ref(), fr.P) })
		once.Set(fr.Intact, fr.G.Bool(true), "")
	}
	w.bounds(once, f)
	if setup.Rest != nil {
		setup.Rest(f)
	}
	return f
}

// bounds stores the limits of the slots. Where one of two depends on parameters both are stored on each call, since the
// runtime may move limits that cross by rounding.
func (w writer) bounds(once, always *code.Func) {
	fr, g := w.fr, w.fr.G
	once.Range("k", fr.Int(len(w.model.Slots)), func(k code.Value) {
		infinity := g.Div(fr.One, fr.Zero)
		once.Set(fr.Index(fr.Lower, k), g.Neg(infinity), "")
		once.Set(fr.Index(fr.Upper, k), infinity, "")
	})
	stores := map[*code.Func][]roll.Store{}
	for k, slot := range w.model.Slots {
		f := once
		if slot.Lower.Op != expr.Const || slot.Upper.Op != expr.Const {
			f = always
		}
		if slot.HasLower() {
			stores[f] = append(stores[f], roll.Store{Place: fr.Entry(fr.Lower, k), Value: slot.Lower, Remark: slot.Name})
		}
		if slot.HasUpper() {
			stores[f] = append(stores[f], roll.Store{Place: fr.Entry(fr.Upper, k), Value: slot.Upper, Remark: slot.Name})
		}
	}
	if w.Store(once, stores[once]); always != once {
		w.Store(always, stores[always])
	}
}
