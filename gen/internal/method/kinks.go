package method

import (
	"fmt"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/boundary"
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/kinks"
	"github.com/quadgen/quadgen/runtime"
)

// showKinks tells the runtime of the kinks that rows alone do not take care of. The table numbers rows from n.
func (b *builder) showKinks(table *kinks.Table, n int, setup *boundary.Setup) {
	fr := b.fr
	bySlots := table.Renumbered(func(k int) int {
		if k >= n {
			k, _ = b.SlotOf(k - n)
		}
		return k
	})
	if l := (literals{fr}); len(bySlots.Zeros) > 0 {
		zeros := fr.Global("solverZeros", "lists the unknowns under abs.", spread(l, "Zero", bySlots.Zeros, l.zero))
		setup.Polish = func(f *code.Func) {
			f.Call(fr.RuntimeFunc("SetZeros"), zeros, fr.Slice(fr.Point, nil, nil), fr.Slice(fr.Dual, nil, nil))
		}
	}
	if table.Empty() {
		return
	}
	listed := fr.Global("solverKinks", "lists the places where the problem is not smooth.", literals{fr}.kinks(bySlots))
	fr.Show("Kinks", fr.Address(listed))
	fr.Show("KinksScratch", fr.Keep("kinksScratch", code.Array(code.Float, runtime.KinksScratchSize(fr.Structure.Runtime())), ""))
	if !table.Trusted.IsConst(1) {
		fr.Show("Untrusted", fr.Convert(code.Bool, b.rolling.Value(fr.G.Not(table.Trusted))))
	}
}

// literals writes values of the runtime's types. What is false or empty is nil, and is left out.
type literals struct{ *frame.Frame }

func (l literals) kinks(t *runtime.Kinks) code.Value {
	return l.record("Kinks",
		code.Item{Name: "Switches", Value: spread(l, "Switch", t.Switches, l.knots)},
		code.Item{Name: "Tips", Value: spread(l, "Tip", t.Tips, func(tip runtime.Tip) code.Value {
			return list(l, code.Runtime("Tip"), tip, l.component)
		})},
		code.Item{Name: "Rounding", Value: l.Int(t.Rounding)},
		code.Item{Name: "Choices", Value: spread(l, "Choice", t.Choices, func(c runtime.Choice) code.Value {
			return list(l, code.Runtime("Choice"), c, l.Int)
		})},
		code.Item{Name: "Slacks", Value: list(l, code.SliceOf(code.Int), t.Slacks, l.Int)})
}

func (l literals) knots(s runtime.Switch) code.Value {
	flag := func(name string, set bool) code.Item {
		if !set {
			return code.Item{}
		}
		return code.Item{Name: name, Value: l.Convert(code.Bool, l.One)}
	}
	return l.record("Switch", code.Item{Name: "Unknown", Value: l.Int(s.Unknown)},
		code.Item{Name: "Knots", Value: list(l, code.SliceOf(code.Named("float64")), s.Knots, l.G.Const)},
		flag("Jumps", s.Jumps), flag("Cusp", s.Cusp), code.Item{Name: "Row", Value: l.Int(s.Row)})
}

func (l literals) component(c runtime.Component) code.Value {
	return l.record("Component", code.Item{Name: "Unknown", Value: l.Int(c.Unknown)},
		code.Item{Name: "Center", Value: l.G.Const(c.Center)}, code.Item{Name: "Scale", Value: l.G.Const(c.Scale)})
}

func (l literals) zero(z runtime.Zero) code.Value {
	return l.record("Zero", code.Item{Name: "Unknown", Value: l.Int(z.Unknown)},
		code.Item{Name: "Slack", Value: l.Int(z.Slack)}, code.Item{Name: "Row", Value: l.Int(z.Row)})
}

func (l literals) record(name string, items ...code.Item) code.Value {
	return l.Struct(code.Runtime(name), slices.DeleteFunc(items, func(i code.Item) bool { return i.Value == nil })...)
}

func list[T any](l literals, t code.Type, items []T, literal func(T) code.Value) code.Value {
	if len(items) == 0 {
		return nil
	}
	values := make([]code.Value, len(items))
	for i, item := range items {
		values[i] = literal(item)
	}
	return l.List(t, values...)
}

// maxListed is the most entries that are written one by one.
const maxListed = 8

type numbered[T any] interface{ WithSlots(func(int) int) T }

// spread is a list of entries whose text does not grow with a horizon: it has each kind once, and the slots in runs.
func spread[T numbered[T]](l literals, name string, items []T, literal func(T) code.Value) code.Value {
	t := code.SliceOf(code.Runtime(name))
	if len(items) <= maxListed {
		return list(l, t, items, literal)
	}
	var kinds []T
	var numbers []int
	index := map[string]int{}
	for _, item := range items {
		var slots []int
		kind := item.WithSlots(func(k int) int {
			slots = append(slots, k)
			return 0
		})
		key := fmt.Sprint(kind)
		if _, known := index[key]; !known {
			index[key], kinds = len(kinds), append(kinds, kind)
		}
		numbers = append(append(numbers, index[key]), slots...)
	}
	slots := l.Table(l.Fresh("solver"+name+"Slots"), "holds the kind and the slots of each "+name+".", numbers)
	return l.Result(l.RuntimeFunc("Spread", t), list(l, t, kinds, literal), slots)
}
