package paper

import (
	"fmt"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/method/unrolled"
)

// firstAlpha is where the estimate of α starts: the paper's choice for its machine.
const firstAlpha = 0.3

// maxGramWork bounds the products in S. It is above the budget of operations, since those of constants fold away.
const maxGramWork = 2 * lower.MaxOperations

// iteration is the iteration of Nguyen, Lazar and Butler, being written. It works in the user's unknowns z, which keeps
// the Jacobian sparse: for the cost z'Pz + 2q'z and u = z + P⁻¹q, a step is
//
//	u ← αu + P⁻¹J'S⁻¹((1-α)Ju - G), with S = JP⁻¹J'.
type iteration struct {
	*unrolled.Point
	tooLarge    bool
	costFactors linalg.Factors // of P
	columns     [][]code.Value // of L⁻¹J'
	gram        linalg.Factors // of S
	regular     code.Value     // the condition that S is definite
}

// interpolated writes the loop, unless it is too large.
func interpolated(b *unrolled.Writer) *code.Func {
	g := b.G
	f := begin(b, "is the iteration of Nguyen, Lazar and Butler, from w.point. For the cost x'Px + 2q'x and the rows G(x) = 0, "+
		"with u = x + P⁻¹q and S = JP⁻¹J', a step is u ← αu + P⁻¹J'S⁻¹((1-α)Ju - G). "+
		"P is factored beforehand: when generating if it is constant, and else once a call.")
	l := iteration{Point: &unrolled.Point{Writer: b, F: f}}
	center := l.factorCost()
	x := b.DeclareUnknowns(f, "x", b.Unknowns(b.Frame.Point))
	alpha, share, estimate := g.Const(b.Options.Alpha), g.Const(1-b.Options.Alpha), func() {}
	if b.Options.EstimateAlpha {
		share, estimate = l.declareEstimate()
		alpha = g.Sub(b.One, share)
	}
	late := b.Options.StopFeasible && !b.Options.EstimateAlpha // neither the stop rule nor the step needs multipliers
	f.Loop(func() {
		l.Point = b.Evaluate(f, x, b.Zeros(b.M))
		u := make([]code.Value, b.N)
		for j := range u {
			u[j] = g.Add(x[j], center[j])
		}
		along := l.project(u)
		l.useForm(along)
		if l.factorGram(); l.tooLarge {
			return
		}
		l.fitMultipliers(along, late)
		l.Measure(b.Sizes(f, x))
		stop(l.Point, l.regular, late, l.confirm)
		estimate()
		f.Comment("Take the step.")
		for j, d := range l.across(share, along) {
			f.Set(x[j], g.Add(g.Sub(g.Mul(alpha, u[j]), center[j]), d), "")
		}
		b.CountStep(f)
	})
	if l.tooLarge {
		return nil
	}
	return f
}

// confirm gives Newton's step, which says how far the solution is. The iteration itself may be far slower.
func (l *iteration) confirm() []code.Value {
	p := l.Evaluate(l.F, l.X, l.Y)
	p.Measure(l.Size[:l.N])
	return p.NewtonStep()
}

// project gives Ju.
func (l *iteration) project(u []code.Value) []code.Value {
	g, along := l.G, l.Zeros(l.M)
	for _, e := range l.Jacobian {
		along[e.Row] = g.Add(along[e.Row], g.Mul(e.Value, u[e.Column]))
	}
	return along
}

// useForm writes a single row that is a quadratic form ½x'Cx from its matrix, as in the paper's examples, unless that is
// more work. Then Jx is twice the row, which shortens the chain of operations that each step waits for.
func (l *iteration) useForm(along []code.Value) {
	if l.M != 1 || l.RowDegree != 2 {
		return
	}
	q := l.Quadric()
	if !q.Homogeneous() || q.Level != l.Slots[l.N].Upper {
		return
	}
	value, normal := q.Form(l.X), q.Product(q.C, l.X)
	plain := []code.Value{l.Values[0], along[0]}
	if len(expr.Order(append(normal, value)...)) > len(expr.Order(plain...)) {
		return
	}
	for at, e := range l.Jacobian {
		l.Jacobian[at].Value = l.F.Let(normal[e.Column], "j0_%d", e.Column)
	}
	l.Values[0], along[0] = l.F.Let(value, "g0"), l.Scale(2, value)
}

// fitMultipliers sets those that fit best, y = -2S⁻¹Ju, and works them out here unless they are late.
func (l *iteration) fitMultipliers(along []code.Value, late bool) {
	g := l.G
	l.F.Comment("The multipliers that fit best: y = -2S⁻¹Ju.")
	for i, v := range l.solveGram(along) {
		if l.Y[i] = l.F.Label(g.Select(g.Not(l.regular), l.Zero, l.Scale(-2, v)), "y%d", i); !late {
			l.F.Let(l.Y[i], "y%d", i)
		}
	}
}

// solveGram is S⁻¹v. For one row that is one division, with no product to wait for after it.
func (l *iteration) solveGram(v []code.Value) []code.Value {
	if l.M == 1 {
		return []code.Value{l.G.Div(v[0], l.gram[0].Pivot)}
	}
	return l.gram.Solve(l.G, v)
}

// factorCost factors P, and returns P⁻¹q. Its input is valid only if the pivots are positive.
func (l *iteration) factorCost() []code.Value {
	b := l.Writer
	g, p := b.G, linalg.NewSymmetric(b.N)
	for _, e := range b.CostHessian {
		p.Set(e.Row, e.Column, b.Scale(0.5, e.Value))
	}
	var regular code.Value
	l.costFactors, regular = l.cholesky(p)
	b.Frame.Require(regular)
	q := b.Place(b.Gradient, b.Zeros(b.N), b.Zeros(b.M))
	for j := range q {
		q[j] = b.Scale(0.5, q[j])
	}
	return l.costFactors.Solve(g, q)
}

// cholesky factors a matrix that should be positive definite, and gives the condition that it is.
func (l *iteration) cholesky(a linalg.Symmetric) (linalg.Factors, code.Value) {
	b, g, definite := l.Writer, l.G, l.G.Bool(true)
	indexes, diagonal := make([]int, len(a)), make([]code.Value, len(a))
	for k := range a {
		indexes[k], diagonal[k] = k, a.At(g, k, k)
	}
	ordering, ok := linalg.MinimumDegree(a, indexes, len(a), lower.MaxOperations/2)
	l.tooLarge = l.tooLarge || !ok
	return linalg.Factor(g, a, ordering.Order, func(k int, pivot code.Value) code.Value {
		least := b.Scale(4*b.Frame.Epsilon(), g.Abs(diagonal[k])) // anything less is rounding error
		if pivot == diagonal[k] {
			least = b.Zero
		}
		definite = g.All(definite, g.Less(least, pivot))
		return g.Div(b.One, pivot)
	}), definite
}

func (l *iteration) factorGram() {
	g, f := l.G, l.F
	l.columns = make([][]code.Value, l.M)
	for i := range l.columns {
		l.columns[i] = l.Zeros(l.N)
	}
	for _, e := range l.Jacobian {
		l.columns[e.Row][e.Column] = e.Value
	}
	f.Comment("S = JP⁻¹J', %d×%d, and its Cholesky factors LDL'.", l.M, l.M)
	s, users, work := linalg.NewSymmetric(l.M), make([][]int, l.N), 0 // the users of an unknown are the columns that have it
	for i := range l.columns {
		l.columns[i] = l.costFactors.Forward(g, l.columns[i])
		scaled, terms := l.costFactors.Scale(g, l.columns[i]), make([][]code.Value, i+1)
		for _, c := range l.costFactors {
			if !scaled[c.Index].IsConst(0) {
				users[c.Index] = append(users[c.Index], i)
				work += len(c.Below) + len(users[c.Index])
			}
		}
		if l.tooLarge = l.tooLarge || work > maxGramWork; l.tooLarge {
			return
		}
		for j, columns := range users {
			for _, k := range columns {
				if !scaled[j].IsConst(0) {
					terms[k] = append(terms[k], g.Mul(scaled[j], l.columns[k][j]))
				}
			}
		}
		for k := range terms {
			if terms[k] != nil {
				s.Set(i, k, f.Let(linalg.Total(g, terms[k]), "s%d_%d", i, k))
			}
		}
	}
	l.gram, l.regular = l.cholesky(s)
	for _, c := range l.gram {
		unrolled.WriteColumn(f, c)
	}
	f.Let(l.regular, "regular")
}

// across is P⁻¹J'S⁻¹(share·along - G).
func (l *iteration) across(share code.Value, along []code.Value) []code.Value {
	g, right, sum := l.G, l.Gaps(), l.Zeros(l.N)
	for i := range right {
		right[i] = g.Add(g.Mul(share, along[i]), right[i])
		if along[i] == l.Scale(2, l.Values[i]) { // one product serves for both terms
			right[i] = g.Add(g.Mul(g.Sub(l.Scale(2, share), l.One), l.Values[i]), l.Slots[l.N+i].Upper)
		}
	}
	for i, v := range l.solveGram(right) {
		l.F.Let(v, "v%d", i)
		for j, entry := range l.columns[i] {
			sum[j] = g.Add(sum[j], g.Mul(entry, v))
		}
	}
	return l.costFactors.Backward(g, l.costFactors.Scale(g, sum))
}

// declareEstimate adds the locals for estimating 1-α, and returns it with the function that writes its update:
// 1-α = s'y/y'y, for the last step s along the rows and the change y of the residual, both in the cost's metric.
func (l *iteration) declareEstimate() (share code.Value, update func()) {
	b, g, f := l.Writer, l.G, l.F
	share = f.Declare("share", g.Const(1-firstAlpha), "1-α")
	lead := f.Declare("lead", b.Zero, "positive if the last step was more along the rows than across them")
	last := make([]code.Value, b.N)
	for j := range last {
		last[j] = f.Declare(fmt.Sprint("last", j), b.Zero, "")
	}
	return share, func() {
		f.Comment("Estimate 1-α from the change of the residual, as Barzilai and Borwein do.")
		now, change := l.costFactors.Forward(g, l.Residual), make([]code.Value, b.N)
		for j := range change {
			change[j] = g.Sub(now[j], last[j])
		}
		scaled := l.costFactors.Scale(g, change)
		guess := g.Neg(g.Div(g.Mul(share, linalg.Dot(g, last, scaled)), linalg.Dot(g, change, scaled)))
		f.Set(share, g.Select(g.All(g.Less(b.Zero, lead), g.Less(b.Zero, guess), g.Finite(guess)), guess, share), "")
		f.Commit()
		// The residual is 2(Pu + J'y/2), so a quarter of its square is that of the projected gradient.
		alongRows := g.Mul(b.Scale(0.25, g.Mul(share, share)), linalg.Dot(g, now, l.costFactors.Scale(g, now)))
		f.Set(lead, g.Sub(alongRows, linalg.Dot(g, l.Gaps(), l.solveGram(l.Gaps()))), "")
		for j := range last {
			f.Set(last[j], now[j], "")
		}
	}
}
