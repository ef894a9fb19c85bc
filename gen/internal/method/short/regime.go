package short

import (
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/runtime"
)

// WriteTrusted writes the method that reports whether the runtime would take the answer without a second opinion, and that
// moves the anchor as the runtime would. It takes whether the call is warm.
func (l *Loop) WriteTrusted() *code.Func {
	g, fr := l.g, l.fr
	f := l.kernel("trusted", "reports whether the answer needs no second opinion. A warm one does if it has other active limits "+
		"than the last, or is far from it. Where a limit holds it, small moves add up from the anchor.", code.Bool)
	warm, atLimit := f.Param("warm", code.Bool), g.Bool(false)
	for k, slot := range l.Slots {
		atLimit = g.Any(atLimit, g.All(g.Bool(slot.Switches()), g.Not(g.Equal(l.y[k], l.zero))))
	}
	refuseUnless := func(condition code.Value) { f.If(g.Not(condition), func() { f.Return(g.Bool(false)) }) }
	f.If(g.All(warm, g.Not(fr.Shifted)), func() {
		refuseUnless(g.Not(fr.Doubtful))
		for k, slot := range l.Slots {
			if last := fr.Entry(fr.LastDual, k); slot.Switches() {
				refuseUnless(g.Any(g.Equal(l.y[k], last), g.Less(l.zero, g.Mul(l.y[k], last))))
			}
		}
		from := fr.LastPoint
		if !atLimit.IsConst(0) {
			from = f.Declare("from", fr.Address(from), "")
			f.If(f.Let(atLimit, "atLimit"), func() { f.Set(from, fr.Address(fr.Anchor), "") })
		}
		for j := range l.N {
			refuseUnless(g.AtMost(g.Abs(g.Sub(l.x[j], fr.Entry(from, j))), fr.Scale(runtime.FarMove, l.size(j))))
		}
		f.If(atLimit, func() { f.Return(g.Bool(true)) })
	})
	for j, anchor := range fr.Entries(fr.Anchor) {
		if !atLimit.IsConst(0) {
			f.Set(anchor, l.x[j], "")
		}
	}
	f.Return(g.Bool(true))
	return f
}
