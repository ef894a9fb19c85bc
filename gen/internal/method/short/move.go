package short

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

func (l *Loop) kernel(name, doc string, results ...code.Type) *code.Func {
	f := l.fr.Method(name, doc)
	f.Returns(results...)
	return f
}

func (l *Loop) writeBegin() {
	g := l.g
	f := l.kernel("Begin", "starts the short loop: it moves the point inside its bounds, makes the limits active that have a "+
		"multiplier, and gives the cost.", code.Float)
	room := g.Bool(true)
	for k, slot := range l.Slots[:l.limited] {
		if slot.HasLower() && slot.HasUpper() {
			room = g.All(room, g.AtMost(l.zero, g.Sub(slot.Upper, slot.Lower)))
		} else if k < l.N {
			room = g.All(room, g.Less(slot.Lower, slot.Upper))
		}
	}
	f.If(g.Not(room), func() { f.Return(l.undefined()) })
	for k, slot := range l.Slots[:l.limited] {
		if k < l.N {
			f.Set(l.x[k], l.clipped(k, l.x[k]), slot.Name)
		}
		if slot.Switches() {
			below, above := g.All(g.Bool(slot.HasLower()), g.Less(l.y[k], l.zero)), g.All(g.Bool(slot.HasUpper()), g.Less(l.zero, l.y[k]))
			f.Set(l.side(k), l.zero, slot.Name)
			f.If(below, func() { f.Set(l.side(k), g.Const(-1), "") })
			f.If(above, func() { f.Set(l.side(k), l.one, "") })
		}
	}
	f.Commit()
	f.Comment("Keep the start for Retreat.")
	l.eachStarting(func(live, kept code.Value) { f.Set(kept, live, "") })
	f.Return(l.evaluate(f, l.undefined()))
}

func (l *Loop) writeRetreat() {
	f := l.kernel("Retreat", "goes back to where the short loop began.")
	l.eachStarting(func(live, kept code.Value) { f.Set(live, kept, "") })
}

// eachStarting visits the unknowns and the multipliers that can change, each with the place where Begin keeps it.
func (l *Loop) eachStarting(visit func(live, kept code.Value)) {
	for k, slot := range l.Slots {
		if k < l.N {
			visit(l.x[k], l.fr.Entry(l.first, k))
		}
		if slot.HasLower() || slot.HasUpper() {
			visit(l.y[k], l.fr.Entry(l.first, l.N+k))
		}
	}
}

// evaluate calls Evaluate and gives the whole cost. Where a derivative is undefined, f returns the refusal.
func (l *Loop) evaluate(f *code.Func, refusal ...code.Value) code.Value {
	g, fr := l.g, l.fr
	terms := []code.Value{f.Label(f.Call(fr.MethodOf(fr.W, "Evaluate", code.Float), l.one)[0], "cost")}
	if !l.Quadratic() {
		derivatives := slices.Concat(l.gradient, l.x[l.N:])
		for _, e := range slices.Concat(l.hessian, slices.Concat(l.rows...)) {
			derivatives = append(derivatives, e.Value)
		}
		derivatives = slices.DeleteFunc(derivatives, func(v code.Value) bool { return !lower.Varies(v) })
		f.If(g.Not(g.Finite(linalg.Total(g, derivatives))), func() { f.Return(refusal...) })
	}
	for k := l.limited; k < len(l.Slots); k++ {
		terms = append(terms, g.Mul(l.Weights[k-l.limited], g.Mul(l.residual(k), l.residual(k))))
	}
	return linalg.Total(g, terms)
}

// curvedRows lists the hard rows whose violation a step can make worse. The model of a quadratic program is exact.
func (l *Loop) curvedRows() (rows []int) {
	for k := l.N; k < l.limited && !l.exact(); k++ {
		rows = append(rows, k)
	}
	return rows
}

// violation is the sum of the squares of the rows' violations, in units.
func (l *Loop) violation(f *code.Func, perUnit []code.Value) code.Value {
	var terms []code.Value
	for _, k := range l.curvedRows() {
		excess := l.let(f, l.g.Mul(l.g.Sub(l.x[k], l.clipped(k, l.x[k])), perUnit[k]), "excess", k)
		terms = append(terms, l.g.Mul(excess, excess))
	}
	return linalg.Total(l.g, terms)
}

// magnitudes is |∇f| + |H|·v, for a v that is not negative. Of a convex H it takes the diagonal alone.
func (l *Loop) magnitudes(v []code.Value) []code.Value {
	g, terms := l.g, make([]code.Value, l.N)
	for j, slope := range l.gradient {
		terms[j] = g.Abs(slope)
	}
	for _, e := range l.hessian {
		if l.Convex && e.Row != e.Column { // the diagonal bounds it
			continue
		}
		if terms[e.Row] = g.Add(terms[e.Row], g.Mul(g.Abs(e.Value), v[e.Column])); e.Row != e.Column {
			terms[e.Column] = g.Add(terms[e.Column], g.Mul(g.Abs(e.Value), v[e.Row]))
		}
	}
	return terms
}

// reach is Σ|J|·v over row k, for a v that is not negative.
func (l *Loop) reach(k int, v []code.Value) code.Value {
	return l.sum(k, func(e lower.Entry) code.Value { return l.g.Mul(l.g.Abs(e.Value), v[e.Column]) })
}

func (l *Loop) writeRescale() {
	g := l.g
	f := l.kernel("Rescale", "takes the units of the short loop from the point. It gives the cost's scale and the "+
		"squared violation.", code.Float, code.Float)
	units, perUnit := make([]code.Value, l.N), make([]code.Value, l.limited)
	for j := range units {
		units[j] = l.let(f, l.larger(g.Abs(l.x[j]), l.typical(j)), "unit", j)
		perUnit[j] = g.Div(l.one, units[j])
		f.Set(l.perUnit[j], perUnit[j], "")
	}
	forces, squares := l.magnitudes(units), l.squaresCurvature()
	for k := l.limited; k < len(l.Slots) && !l.exact(); k++ { // in a quadratic program the curvature says enough
		for _, e := range l.rows[k] {
			forces[e.Column] = g.Add(forces[e.Column], g.Abs(g.Mul(e.Value, g.Mul(l.stiffness(k), l.residual(k)))))
		}
	}
	for j, force := range forces {
		forces[j] = l.let(f, g.Add(force, g.Mul(g.Abs(squares.At(g, j, j)), units[j])), "force", j)
	}
	scale := f.Let(l.nonzero(linalg.Dot(g, forces, units), l.one), "costScale")
	f.Set(l.costScale, scale, "")
	for _, k := range l.curvedRows() {
		for _, e := range l.rows[k] {
			forces[e.Column] = g.Add(forces[e.Column], g.Mul(g.Abs(l.y[k]), g.Abs(e.Value)))
		}
	}
	for j, force := range forces {
		f.Set(l.force[j], force, l.Slots[j].Name)
	}
	for _, k := range l.curvedRows() {
		nearest := l.clipped(k, l.x[k])
		if slot := l.Slots[k]; slot.HasLower() != slot.HasUpper() {
			nearest = l.limit(k)
		}
		unit := l.let(f, g.Sum(l.reach(k, units), g.Abs(l.x[k]), g.Abs(g.Sub(l.x[k], nearest))), "unit", k)
		perUnit[k] = g.Div(l.one, l.nonzero(unit, l.one))
		f.Set(l.perUnit[k], perUnit[k], "")
	}
	f.Return(scale, l.violation(f, perUnit))
}

func (l *Loop) writeTry() {
	g := l.g
	f := l.kernel("Try", "moves to a share of the step with all of its multipliers, or at 0 with none, and gives "+
		"the cost and the squared violation there.", code.Float, code.Float)
	share := f.Param("share", code.Float)
	for j, slot := range l.Slots[:l.N] {
		if slot.Fixed() {
			continue
		}
		f.Set(l.x[j], l.clipped(j, l.moved(l.from[j], g.Mul(share, l.step[j]))), slot.Name)
		f.If(g.All(l.active(j), g.AtMost(l.one, share)), func() { f.Set(l.x[j], l.limit(j), "") })
	}
	l.moveMultipliers(f)
	f.If(g.Equal(share, l.zero), func() { f.Clear(l.fr.Dual) })
	cost := l.evaluate(f, l.undefined(), l.zero)
	f.Return(cost, l.violation(f, l.perUnit))
}

func (l *Loop) moveMultipliers(f *code.Func) {
	for k, slot := range l.Slots {
		if (slot.HasLower() || slot.HasUpper()) && l.CostDegree > 0 { // without a cost, all are 0
			f.Set(l.y[k], l.pulls[k], slot.Name)
		}
	}
}

// turn is the sum of the squares of what the step does to the arguments of sines and cosines.
func (l *Loop) turn(step []code.Value) code.Value {
	turns, angles := l.fr.Zeros(l.N), []code.Value(nil)
	for _, n := range expr.Varying(append([]code.Value{l.Objective}, l.Values...)...) {
		if n.Op == expr.Sin || n.Op == expr.Cos {
			angles = append(angles, n.A)
		}
	}
	for _, angle := range angles {
		for _, j := range l.Unknowns(angle) {
			turns[j] = l.g.Mul(l.fr.Entry(l.fr.Pace, j), step[j])
		}
	}
	return linalg.Dot(l.g, turns, turns)
}
