package boundary

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
)

// Up to maxPlainChecks values, checking each is as quick as checking their sum. Past maxSummed, a loop is shorter.
const maxPlainChecks, maxSummed = 2, 64

// maxJoined is the most conditions that are joined into one.
const maxJoined = 16

// prepare writes the check of the parameters. They, the start and the limits must be finite, but a parameter that is only a
// limit may be infinite on the side where it limits nothing.
func (w writer) prepare() *code.Func {
	g, m := w.fr.G, w.model
	f := w.method("prepare", "reports whether the parameters are valid.", code.Bool)
	f.Call(w.tables.Ref(), w.fr.P)
	var finite, limits, conditions []code.Value // the conditions hold where the limits are finite
	checked := w.checkLongParams(f)
	for i, unlimited := range m.Unlimited {
		if unlimited {
			limits = append(limits, g.Param(i))
			conditions = append(conditions, g.AtMost(g.Abs(g.Param(i)), g.Const(math.Inf(1))))
		} else if !checked[i] {
			finite = append(finite, g.Param(i))
		}
	}
	finite = slices.Concat(finite, m.Start, m.Weights)
	boundless := w.boundless()
	for _, slot := range m.Slots {
		for _, inward := range [...]*expr.Node{slot.Lower, g.Neg(slot.Upper)} {
			unsigned := inward
			if inward.Op == expr.Neg {
				unsigned = inward.A
			}
			if !boundless[unsigned] {
				finite = append(finite, unsigned)
			} else if !inward.IsConst(math.Inf(-1)) {
				limits = append(limits, unsigned)
				conditions = append(conditions, g.Less(inward, g.Const(math.Inf(1))))
			}
		}
	}
	finite = slices.DeleteFunc(distinct(finite), func(n *expr.Node) bool {
		return n.Stage != expr.PerCall || n.Op == expr.Param && checked[n.Index]
	})
	conditions = slices.DeleteFunc(conditions, func(n *expr.Node) bool { return n.IsConst(1) })
	if all := distinct(slices.Concat(finite, limits)); len(all) > maxPlainChecks && len(all) <= maxSummed {
		f.Comment("A finite sum has only finite terms. It may overflow, though, and then each term is checked.")
		f.If(g.Finite(linalg.Total(g, all)), func() { f.Return(g.Bool(true)) })
	}
	w.returnAll(f, append(w.finite(finite), conditions...))
	return f
}

// leastChecked is the shortest row of parameters that is worth a call of the runtime.
const leastChecked = 12

// checkLongParams makes f return false unless the long vectors and matrices are finite. It tells which parameters those hold.
func (w writer) checkLongParams(f *code.Func) (checked []bool) {
	fr, checked := w.fr, make([]bool, len(w.model.Unlimited))
	check := func(row code.Value) {
		finite := fr.Result(fr.RuntimeFunc("AllFinite", code.Bool), fr.Slice(row, nil, nil))
		f.If(fr.G.Not(finite), func() { f.Return(fr.G.Bool(false)) })
	}
	for _, field := range w.model.Params {
		from, to := field.Offset, field.Offset+field.Size()
		if len(field.Dims) == 0 || field.Dims[len(field.Dims)-1] < leastChecked || slices.Contains(w.model.Unlimited[from:to], true) {
			continue
		}
		if member := fr.Member(fr.P, field); len(field.Dims) == 1 {
			check(member)
		} else {
			f.Range("k", fr.Int(field.Dims[0]), func(k code.Value) { check(fr.Index(member, k)) })
		}
		copy(checked[from:], slices.Repeat([]bool{true}, to-from))
	}
	return checked
}

// boundless tells which parts of the limits may rightly be infinite.
func (w writer) boundless() map[*expr.Node]bool {
	var limits []*expr.Node
	for _, slot := range w.model.Slots {
		limits = append(limits, slot.Lower, slot.Upper)
	}
	may := map[*expr.Node]bool{}
	for _, n := range expr.Order(limits...) {
		may[n] = may[n.A] || may[n.B] || may[n.C] || n.Op == expr.Param && w.model.Unlimited[n.Index] || math.IsInf(n.Value, 0)
	}
	return may
}

// finite gives the conditions that the values are neither NaN nor infinite.
func (w writer) finite(values []code.Value) (conditions []code.Value) {
	for _, v := range values {
		conditions = append(conditions, w.fr.G.Finite(v))
	}
	return conditions
}

// returnAll makes f return whether all of the conditions hold.
func (w writer) returnAll(f *code.Func, conditions []code.Value) {
	g := w.fr.G
	if conditions = distinct(conditions); len(conditions) <= maxJoined {
		f.Return(g.All(conditions...))
		return
	}
	for i, c := range conditions {
		conditions[i] = g.Not(c)
	}
	w.ReturnIfAny(f, g.Bool(false), conditions)
	f.Return(g.Bool(true))
}

// distinct lists each node once, in the order given.
func distinct(nodes []*expr.Node) []*expr.Node {
	seen := map[*expr.Node]bool{}
	return slices.DeleteFunc(slices.Clone(nodes), func(n *expr.Node) bool {
		repeated := seen[n]
		seen[n] = true
		return repeated
	})
}
