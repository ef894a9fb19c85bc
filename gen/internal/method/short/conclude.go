package short

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

// rowCap is the most that a row counts as large, as in the runtime.
const rowCap = 500

// conclusion writes the test for a solution. Each of its parts implies the same part of the runtime's, verdict.Near: where it
// leaves out terms for the sake of speed, it is stricter.
type conclusion struct {
	*Loop
	f                *code.Func
	tolerance, share code.Value
	sizes, absolute  []code.Value // of the unknowns: with and without their floors
	terms            []code.Value // the magnitudes in each unknown's residual
	energy           code.Value   // the same for the cost
	gains            []code.Value // they add up to the curvature along the step
}

func (l *Loop) writeConclude() {
	g := l.g
	f := l.kernel("Conclude", "takes the step if it shows that the point is within the tolerance of a stationary one, "+
		"and reports that. It then frees the limits that are only touched, and reports whether there are any.", code.Bool, code.Bool)
	c := &conclusion{Loop: l, f: f, tolerance: f.Take(l.fr.Tolerance)}
	cost := f.Param("cost", code.Float)
	f.Comment("The steps have shrunk quickly, or the active limits make a quadratic program.")
	c.require(g.Any(f.Param("steady", code.Bool), c.exactHere()))
	c.share = f.Let(g.Call(expr.Sqrt, c.tolerance), "share")
	f.Comment("The step is within the tolerance, and the bounds hold exactly.")
	for j, slot := range l.Slots[:l.N] {
		c.absolute, c.sizes = append(c.absolute, l.let(f, g.Abs(l.x[j]), "abs", j)), append(c.sizes, l.let(f, l.size(j), "size", j))
		if !slot.Fixed() {
			held := g.Any(g.Not(l.active(j)), g.Equal(l.step[j], l.zero))
			c.require(g.All(g.AtMost(g.Abs(l.step[j]), g.Mul(c.tolerance, c.sizes[j])), held))
		}
	}
	c.requireRows()
	c.requireResiduals()
	f.Comment("The step changes the cost by less than the tolerance, or than rounding does.")
	noise := l.fr.Scale(l.fr.Rounding()*l.fr.Rounding(), c.energy)
	c.require(g.AtMost(f.Let(g.Abs(linalg.Total(g, c.gains)), "gain"), g.Add(g.Mul(c.tolerance, g.Abs(cost)), noise)))
	f.Return(g.Bool(true), c.take())
}

func (c *conclusion) require(condition code.Value) {
	c.f.If(c.g.Not(condition), func() { c.f.Return(c.g.Bool(false), c.g.Bool(false)) })
}

// exactHere is the condition that the cost is quadratic and only linear rows are active, so that the model is the problem.
// Without a cost there is no inflection to fear either.
func (c *conclusion) exactHere() code.Value {
	exact := c.g.Bool(c.CostDegree <= 2)
	for k := c.N; k < c.limited && c.CostDegree > 0; k++ {
		exact = c.g.All(exact, c.g.Any(c.g.Bool(c.Linear(k-c.N)), c.g.Not(c.active(k))))
	}
	return exact
}

// gap is the way from row k to the limit that holds it, or that it has passed.
func (l *Loop) gap(f *code.Func, k int) code.Value {
	return l.let(f, l.g.Sub(l.g.Select(l.active(k), l.limit(k), l.clipped(k, l.x[k])), l.x[k]), "gap", k)
}

// rowTerms is the sum of the magnitudes in row k.
func (c *conclusion) rowTerms(k int) code.Value {
	return c.let(c.f, c.g.Add(c.g.Abs(c.x[k]), c.reach(k, c.absolute)), "terms", k)
}

func (c *conclusion) requireRows() {
	g, f := c.g, c.f
	f.Comment("Each row is where its multiplier says, to the tolerance or to rounding.")
	capped := func(v code.Value) code.Value { return c.smaller(v, g.Const(rowCap)) }
	for k := c.N; k < c.limited; k++ {
		switches := c.Slots[k].Switches()
		if switches {
			c.require(g.Any(g.Equal(c.y[k], c.zero), g.All(c.active(k), g.Less(c.zero, c.signed(k, c.y[k])))))
		}
		gap := c.gap(f, k)
		c.gains = append(c.gains, g.Mul(gap, g.Sub(c.pulls[k], c.y[k])))
		f.If(g.Any(g.Bool(!switches), g.Not(g.Equal(gap, c.zero))), func() {
			terms := c.rowTerms(k)
			f.If(g.Not(g.AtMost(g.Abs(gap), g.Mul(c.tolerance, capped(terms)))), func() {
				c.require(g.AtMost(g.Abs(gap), c.fr.Scale(c.fr.Rounding(), c.larger(terms, capped(c.reach(k, c.sizes))))))
			})
		})
	}
	for k := c.limited; k < len(c.Slots); k++ {
		if !c.Linear(k - c.N) { // its multiplier has weighed its curvature
			err := g.Abs(g.Sub(g.Mul(c.stiffness(k), c.residual(k)), c.y[k]))
			c.require(g.AtMost(err, g.Mul(g.Mul(c.share, g.Abs(c.stiffness(k))), c.rowTerms(k))))
		}
	}
}

func (c *conclusion) requireResiduals() {
	g, f, h := c.g, c.f, c.matrix()
	f.Comment("Each residual is small beside its own terms, or too small to matter beside the others'.")
	for j, slope := range c.gradient {
		c.terms = append(c.terms, g.Add(g.Abs(slope), g.Mul(g.Abs(h.At(g, j, j)), c.absolute[j])))
	}
	c.addRows(f, "terms", c.terms, func(k int, e lower.Entry) code.Value { return g.Abs(g.Mul(c.y[k], e.Value)) })
	for j, terms := range c.terms {
		c.let(f, terms, "terms", j)
	}
	c.energy = f.Let(linalg.Dot(g, c.terms, c.absolute), "energy")
	c.require(g.Finite(c.energy))
	negligible := f.Let(g.Mul(c.tolerance, c.energy), "negligible")
	for j, r := range c.residuals {
		if !c.Slots[j].Fixed() {
			c.gains = append(c.gains, g.Mul(r, c.step[j]))
			f.If(g.All(g.Not(c.active(j)), g.Not(g.AtMost(g.Abs(r), g.Mul(c.share, c.terms[j])))), func() {
				c.require(g.AtMost(g.Mul(g.Abs(r), c.sizes[j]), negligible))
			})
		}
	}
}

// take takes the last step, and gives the condition that it has freed a limit.
func (c *conclusion) take() code.Value {
	g, f := c.g, c.f
	freed := f.Declare("freed", c.fr.Convert(code.Bool, c.zero), "")
	f.Comment("Take the step, but for what is only rounding.")
	for j, slot := range c.Slots[:c.N] {
		if !slot.Fixed() {
			f.If(g.Less(c.fr.Scale(c.fr.Rounding(), c.absolute[j]), g.Abs(c.step[j])), func() {
				f.Set(c.x[j], c.clipped(j, g.Add(c.from[j], c.step[j])), slot.Name)
			})
		}
	}
	c.moveMultipliers(f)
	f.Comment("A limit that is only touched can hide a way down.")
	for k, slot := range c.Slots {
		if slot.Switches() && !c.Convex {
			f.If(c.active(k), func() {
				f.If(g.Not(c.pressed(k)), func() {
					f.Set(c.side(k), c.zero, slot.Name)
					f.Set(freed, g.Bool(true), "")
				})
			})
		}
	}
	return freed
}

// pressed is the condition that the multiplier of slot k is far more than the error of the solution, for one of its unknowns.
func (c *conclusion) pressed(k int) code.Value {
	g, pull := c.g, c.pulls[k]
	matters := func(j int, pull code.Value) code.Value {
		return g.Less(g.Mul(c.share, g.Add(c.terms[j], c.force[j])), g.Abs(pull))
	}
	if k < c.N {
		return matters(k, pull)
	}
	pressed := g.Bool(false)
	for _, e := range c.rows[k] {
		pressed = g.Any(pressed, matters(e.Column, g.Mul(pull, e.Value)))
	}
	return pressed
}

// writeAtRounding writes the runtime's other way to a solution, verdict.AtRounding, which spares a convex program its second
// factorisation. Where there are squares it would cost as much, and say less.
func (l *Loop) writeAtRounding() {
	g := l.g
	f := l.kernel("AtRounding", "reports, after a whole step, whether rounding explains all residuals of a convex "+
		"quadratic program.", code.Bool)
	if !l.Convex || l.Squares > 0 {
		f.Return(g.Bool(false))
		return
	}
	c := &conclusion{Loop: l, f: f}
	require := func(err, terms code.Value) {
		f.If(g.Not(g.AtMost(err, l.fr.Scale(l.fr.Rounding(), terms))), func() { f.Return(g.Bool(false)) })
	}
	residuals := slices.Clone(l.gradient)
	for j := range l.N {
		c.absolute = append(c.absolute, l.let(f, g.Abs(l.x[j]), "abs", j))
	}
	terms := l.magnitudes(c.absolute)
	for j := range l.N {
		residuals[j], terms[j] = f.Declare(l.name("residual", j), residuals[j], ""), f.Declare(l.name("terms", j), terms[j], "")
	}
	for k := l.N; k < l.limited; k++ {
		f.If(g.Any(l.active(k), l.outside(k, l.x[k])), func() {
			require(g.Abs(l.gap(f, k)), c.rowTerms(k))
			for _, e := range l.rows[k] {
				f.Set(residuals[e.Column], g.Add(residuals[e.Column], g.Mul(l.y[k], e.Value)), "")
				f.Set(terms[e.Column], g.Add(terms[e.Column], g.Abs(g.Mul(l.y[k], e.Value))), "")
			}
			f.Commit()
		})
	}
	for j, slot := range l.Slots[:l.N] {
		if slot.HasLower() || slot.HasUpper() {
			residuals[j] = g.Add(residuals[j], l.y[j])
		}
		require(g.Abs(residuals[j]), terms[j])
	}
	f.Return(g.Finite(linalg.Total(g, terms)))
}
