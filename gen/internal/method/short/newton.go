package short

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

// faint is the share of its natural size below which the pivot of an unknown is put as far below zero. That only takes curvature
// away, so if the signs of the pivots still show a minimum it is one, and Newton's own step is no longer. The pivots of rows keep
// about this share of their terms, and each step about this share of its error.
func (l *Loop) faint() float64 { return l.fr.ByPrecision(0x1p-22, 0x1p-10) }

// intact is the share of its terms that the pivot of a row must keep. It is far below faint, and far above rounding.
func (l *Loop) intact() float64 { return l.fr.ByPrecision(0x1p-36, 0x1p-17) }

// squaresCurvature is Σ 2·weight·J'J over the squares.
func (l *Loop) squaresCurvature() linalg.Symmetric {
	g, a := l.g, linalg.NewSymmetric(l.limited)
	for k := l.limited; k < len(l.Slots); k++ {
		for at, e := range l.rows[k] {
			for _, other := range l.rows[k][:at+1] {
				term := g.Mul(g.Mul(l.stiffness(k), e.Value), other.Value)
				a.Set(e.Column, other.Column, g.Add(a.At(g, e.Column, other.Column), term))
			}
		}
	}
	return a
}

// matrix is [H J'; J 0] over the hard rows, with the squares in H.
func (l *Loop) matrix() linalg.Symmetric {
	a := l.squaresCurvature()
	for _, e := range l.hessian {
		a.Set(e.Row, e.Column, l.g.Add(a.At(l.g, e.Row, e.Column), e.Value))
	}
	for k := l.N; k < l.limited; k++ {
		for _, e := range l.rows[k] {
			a.Set(k, e.Column, e.Value)
		}
	}
	return a
}

// newton writes the kernel that finds a step. It factors row by row, so that a row that is not active costs one branch.
type newton struct {
	*Loop
	f       *code.Func
	a       linalg.Symmetric
	right   []code.Value
	factors linalg.Factors // of the slots so far
	partial []code.Value   // D⁻¹L⁻¹ times the right side
	spare   []code.Value   // zeros, for the rows of L that may be left out

	negative, outcome, drift code.Value
}

const outcomeType = code.Runtime("Outcome")

func (l *Loop) writeNewton() {
	g, fr := l.g, l.fr
	f := l.kernel("Newton", "factors [H J'; J 0] = LDL' on the active limits, and solves for the step. It gives what is wrong with "+
		"that, its length, the fall of the cost that it promises, how far it turns any angle, "+
		"and the determinant before over this one.", outcomeType, code.Float, code.Float, code.Float, code.Float)
	n := &newton{Loop: l, f: f, a: l.matrix(), partial: fr.Zeros(l.limited)}
	n.damp(f.Param("damping", code.Float))
	slope := n.costSlope()
	n.rightSide(slope)
	n.outcome = f.Var("outcome", outcomeType)
	n.negative = f.Declare("negative", fr.Convert(code.Int, l.zero), "directions of negative curvature")
	n.drift = f.Declare("drift", l.one, "")
	n.spare = fr.Entries(f.Var("l", code.Array(code.Float, n.optionalEntries())))
	for _, k := range l.order {
		n.eliminate(k)
	}
	f.If(g.Not(g.Equal(n.negative, l.zero)), func() { f.Return(fr.Runtime("Curved", outcomeType), l.zero, l.zero, l.zero, l.zero) })

	step := n.substitute()
	n.checkLimits(step)
	lengths := make([]code.Value, l.N)
	for j := range lengths {
		lengths[j] = g.Mul(step[j], l.perUnit[j])
	}
	f.Comment("Its length, gain and turn.")
	length := f.Let(g.Call(expr.Sqrt, linalg.Dot(g, lengths, lengths)), "length")
	f.Return(n.outcome, length, f.Let(g.Neg(linalg.Dot(g, slope, step)), "gain"), l.turn(step), n.drift)
}

// damp adds curvature, but for unknowns whose constant pivot is worth keeping. A strictly convex program needs none.
func (n *newton) damp(damping code.Value) {
	g, needed := n.g, !n.Convex
	for j := range n.N {
		needed = needed || n.a.At(g, j, j).IsConst(0)
	}
	for j := range n.N {
		own := n.a.At(g, j, j)
		coupled := slices.ContainsFunc(n.order, func(i int) bool { return i < n.N && i != j && n.a[j][i] != nil })
		if needed && (coupled || own.Op != expr.Const || own.Value <= 0) {
			n.a.Set(j, j, g.Add(own, g.Mul(g.Mul(damping, n.perUnit[j]), n.perUnit[j])))
		}
	}
}

// costSlope is the gradient of the whole cost.
func (n *newton) costSlope() []code.Value {
	g, slope := n.g, slices.Clone(n.gradient)
	n.f.Comment("The gradient of the Lagrangian, without the limits that are not active.")
	for k := n.limited; k < len(n.Slots); k++ {
		pull := n.let(n.f, g.Mul(n.stiffness(k), n.residual(k)), "pull", k)
		for _, e := range n.rows[k] {
			slope[e.Column] = g.Add(slope[e.Column], g.Mul(e.Value, pull))
		}
	}
	for j := range slope {
		n.let(n.f, slope[j], "slope", j)
	}
	return slope
}

// addRows adds a term for each entry of the active rows to the sum of its unknown. Sums that a branch changes become locals.
func (l *Loop) addRows(f *code.Func, stem string, sums []code.Value, term func(k int, e lower.Entry) code.Value) {
	optional := make([]bool, l.N)
	for k := l.N; k < l.limited; k++ {
		for _, e := range l.rows[k] {
			if l.Slots[k].Switches() {
				optional[e.Column] = true
			} else {
				sums[e.Column] = l.g.Add(sums[e.Column], term(k, e))
			}
		}
	}
	for j := range sums {
		if optional[j] {
			sums[j] = f.Declare(l.name(stem, j), sums[j], "")
		}
	}
	for k := l.N; k < l.limited; k++ {
		f.If(l.g.All(l.g.Bool(l.Slots[k].Switches()), l.active(k)), func() {
			for _, e := range l.rows[k] {
				f.Set(sums[e.Column], l.g.Add(sums[e.Column], term(k, e)), "")
			}
		})
	}
}

func (n *newton) rightSide(slope []code.Value) {
	residual := slices.Clone(slope)
	n.addRows(n.f, "residual", residual, func(k int, e lower.Entry) code.Value { return n.g.Mul(n.y[k], e.Value) })
	for k := range n.limited {
		if k < n.N {
			n.right = append(n.right, n.g.Neg(n.let(n.f, residual[k], "residual", k)))
			n.f.Set(n.residuals[k], residual[k], "")
		} else {
			n.right = append(n.right, n.g.Sub(n.limit(k), n.x[k]))
		}
	}
}

// optionalEntries counts the entries of L in the rows that switch.
func (n *newton) optionalEntries() (count int) {
	var g expr.Graph
	a := n.matrix()
	for i := range a {
		for j := range a[i] { // each entry is a symbol of its own, so that nothing cancels
			a.Set(i, j, g.Var(g.Size()))
		}
	}
	for _, c := range linalg.Factor(&g, a, n.order, func(int, code.Value) code.Value { return g.Var(g.Size()) }) {
		for _, e := range c.Below {
			if e.Row >= n.N && n.Slots[e.Row].Switches() {
				count++
			}
		}
	}
	return count
}

// border is what slot k adds to the factors: its row of L by the places of the columns, and its pivot and right side.
type border struct {
	row                  map[int]code.Value
	pivot, summed, right code.Value
}

func (n *newton) border(k int) border {
	g, column := n.g, n.fr.Zeros(n.limited)
	for _, c := range n.factors {
		column[c.Index] = n.a.At(g, k, c.Index)
	}
	column = n.factors.Forward(g, column)
	b := border{row: map[int]code.Value{}, pivot: n.a.At(g, k, k), summed: g.Abs(n.a.At(g, k, k)), right: n.right[k]}
	for at, c := range n.factors {
		z := column[c.Index]
		if b.right = g.Sub(b.right, g.Mul(z, n.partial[c.Index])); !g.Mul(z, c.Inverse).IsConst(0) {
			b.row[at] = n.f.Label(g.Mul(z, c.Inverse), "l%d_%d", k, c.Index)
			b.pivot, b.summed = g.Sub(b.pivot, g.Mul(b.row[at], z)), g.Add(b.summed, g.Abs(g.Mul(b.row[at], z)))
		}
	}
	return b
}

// eliminate adds slot k to the factors. An unknown at a bound and a row that is not active get an inverse pivot of 0.
func (n *newton) eliminate(k int) {
	g, f, slot, b := n.g, n.f, n.Slots[k], n.border(k)
	f.Comment("Eliminate %s.", slot.Name)
	optional := k >= n.N && slot.Switches()
	for at := range n.factors {
		if b.row[at] != nil && !optional {
			f.Let(b.row[at], "")
		}
	}
	inverse := n.zero
	switch {
	case k < n.N && slot.Fixed():
	case !slot.Switches():
		inverse = n.let(f, n.invert(k, b), "inverse", k)
		n.partial[k] = n.let(f, g.Mul(inverse, b.right), "partial", k)
	default:
		inverse, n.partial[k] = f.Var(n.name("inverse", k), code.Float), f.Var(n.name("partial", k), code.Float)
		pivot := func() {
			for at := range n.factors {
				if b.row[at] != nil && optional {
					f.Set(n.spare[0], b.row[at], "")
					b.row[at], n.spare = n.spare[0], n.spare[1:]
				}
			}
			own := n.invert(k, b)
			f.Set(inverse, own, "")
			f.Set(n.partial[k], g.Mul(own, b.right), "")
		}
		if optional {
			f.If(n.active(k), pivot)
		} else {
			f.IfElse(n.active(k), func() { f.Set(n.partial[k], g.Sub(n.limit(k), n.x[k]), "to its bound") }, pivot)
		}
	}
	for at := range n.factors {
		if b.row[at] != nil {
			n.factors[at].Below = append(n.factors[at].Below, linalg.Element{Row: k, Value: b.row[at]})
		}
	}
	n.factors = append(n.factors, linalg.Column{Index: k, Inverse: inverse})
}

// invert gives the reciprocal of a pivot, which should be clearly positive for an unknown and clearly negative for a row.
func (n *newton) invert(k int, b border) code.Value {
	g, f, fr := n.g, n.f, n.fr
	if k >= n.N {
		return n.invertRow(k, b)
	}
	if g.Less(fr.Scale(n.faint(), b.summed), b.pivot).IsConst(1) {
		return g.Div(n.one, b.pivot)
	}
	d := f.Declare(n.name("pivot", k), b.pivot, "")
	least := n.let(f, fr.Scale(n.faint(), g.Add(b.summed, g.Mul(n.force[k], n.perUnit[k]))), "least", k)
	f.If(g.Not(g.Less(least, d)), func() {
		borrowed := fr.Scale(n.faint(), g.Mul(n.costScale, g.Mul(n.perUnit[k], n.perUnit[k])))
		f.Set(d, n.smaller(d, g.Neg(n.nonzero(least, borrowed))), "")
		f.Set(n.negative, g.Add(n.negative, n.one), "")
	})
	return n.reciprocal(k, d)
}

// reciprocal is 1/d for the pivot d of slot k, which it compares with the one before. Those of a quadratic program do not change.
func (n *newton) reciprocal(k int, d code.Value) code.Value {
	inverse := n.let(n.f, n.g.Div(n.one, d), "over", k)
	if !n.exact() {
		n.f.Set(n.drift, n.g.Mul(n.drift, n.g.Mul(n.pivots[k], inverse)), "")
		n.f.Set(n.pivots[k], d, "")
		n.f.Commit()
	}
	return inverse
}

func (n *newton) invertRow(k int, b border) code.Value {
	g, f, least := n.g, n.f, n.fr.Scale(n.intact(), b.summed)
	if g.Less(b.pivot, g.Neg(least)).IsConst(1) {
		return g.Div(n.one, b.pivot)
	}
	d := f.Declare(n.name("pivot", k), b.pivot, "")
	f.If(g.Not(g.Less(d, g.Neg(n.let(f, least, "least", k)))), func() {
		f.IfElse(g.Less(least, d), func() { f.Set(n.negative, g.Sub(n.negative, n.one), "") }, func() {
			perUnit := n.let(f, n.perUnitOf(k), "perUnit", k)
			f.Set(d, g.Sub(g.Div(g.Const(-n.intact()), g.Mul(n.costScale, g.Mul(perUnit, perUnit))), least), "")
			f.Set(n.outcome, n.fr.Runtime("Dependent", outcomeType), "")
		})
	})
	return n.reciprocal(k, d)
}

// perUnitOf is the reciprocal of a natural change of slot k. A quadratic program needs those of its rows too seldom to keep them.
func (n *newton) perUnitOf(k int) code.Value {
	g := n.g
	if k < n.N || !n.exact() {
		return n.perUnit[k]
	}
	return g.Div(n.one, n.sum(k, func(e lower.Entry) code.Value { return g.Div(g.Abs(e.Value), n.perUnit[e.Column]) }))
}

// substitute solves with L', and stores the step with the point that it starts from.
func (n *newton) substitute() []code.Value {
	g, f, step := n.g, n.f, slices.Clone(n.partial)
	f.Comment("Substitute back: the step of each unknown, and of each row's multiplier.")
	for _, c := range slices.Backward(n.factors) {
		k := c.Index
		for _, e := range slices.Backward(c.Below) {
			step[k] = g.Sub(step[k], g.Mul(e.Value, step[e.Row]))
		}
		if whole := step[k]; k >= n.N && n.Slots[k].Switches() && whole != n.partial[k] {
			step[k] = f.Var(n.name("step", k), code.Float)
			f.If(n.active(k), func() { f.Set(step[k], whole, "") })
		}
		n.let(f, step[k], "step", k)
	}
	for j, slot := range n.Slots[:n.N] {
		if !slot.Fixed() {
			f.Set(n.from[j], n.x[j], "")
			f.Set(n.step[j], step[j], "")
		}
	}
	return step
}

// checkLimits stores the multipliers after the step, and how far it passes the limits that are not active.
func (n *newton) checkLimits(step []code.Value) {
	g, f := n.g, n.f
	f.Comment("The multipliers after the step. An active limit must pull the right way, and the step must pass no other.")
	unsettled := f.Var("unsettled", outcomeType)
	unsettle := func() { f.Set(unsettled, n.fr.Runtime("Unsettled", outcomeType), "") }
	for k, slot := range n.Slots {
		if slot.Fixed() {
			f.Set(n.pulls[k], n.pull(k, step), slot.Name)
		}
		if !slot.Switches() {
			continue
		}
		f.IfElse(n.active(k), func() {
			pull := n.let(f, n.pull(k, step), "pull", k)
			f.Set(n.pulls[k], pull, "")
			f.If(g.Less(n.signed(k, pull), n.zero), unsettle)
		}, func() {
			change, excess := step[k], n.fr.Field(n.limits[k], "Excess", code.Float)
			if k >= n.N {
				change = n.along(k, step)
			}
			f.Set(n.pulls[k], n.zero, "")
			f.Set(excess, n.zero, "")
			next := n.let(f, g.Add(n.x[k], change), "next", k)
			f.If(n.outside(k, next), func() {
				f.Set(excess, g.Mul(g.Sub(next, n.clipped(k, next)), n.perUnitOf(k)), "")
				unsettle()
			})
		})
	}
	if slices.ContainsFunc(n.Slots, lower.Slot.Switches) {
		n.outcome = g.Add(n.outcome, unsettled)
	}
}

// pull is the multiplier of the active slot k after the step.
func (n *newton) pull(k int, step []code.Value) code.Value {
	if k >= n.limited {
		return n.g.Mul(n.stiffness(k), n.g.Add(n.residual(k), n.along(k, step)))
	}
	if k >= n.N {
		return n.g.Add(n.y[k], step[k])
	}
	row := make([]code.Value, n.limited)
	for i := range row {
		row[i] = n.a.At(n.g, k, i)
	}
	return n.g.Sub(n.right[k], linalg.Dot(n.g, row, step))
}
