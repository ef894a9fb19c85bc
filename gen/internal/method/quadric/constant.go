package quadric

import (
	"math"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/runtime"
)

// ray holds the minima for all levels of one sign: x = ±√|level|·direction, with one multiplier.
type ray struct {
	direction  []code.Value
	multiplier code.Value
}

// scaledEigenvector writes the closed form for constant matrices and no linear terms.
func (q *quadric) scaledEigenvector(pencil *runtime.Pencil[float64]) *code.Func {
	g := q.G
	q.begin("Here P and C are constant and q = b = 0, so the minimum is an eigenvector of the pair, found when " +
		"generating, times the root of the level. It passes the test for a solution wherever the guards hold.")
	for _, sign := range []float64{1, -1} {
		r, ok := q.findRay(pencil, sign)
		if !ok {
			continue
		}
		size := q.Scale(sign, q.Level)
		if guard := q.guard(r, size); !guard.IsConst(0) {
			q.f.If(guard, func() { q.writeRay(r, size, q.combine(g.Const(pencil.Shift))) })
		}
	}
	if pencil.Shift == 0 {
		q.acceptZeroLevel()
	}
	q.f.Return(q.G.Bool(false))
	return q.f
}

// acceptZeroLevel writes the case of no demand, for a definite P and no linear terms. Every residual is exactly 0.
func (q *quadric) acceptZeroLevel() {
	q.f.If(q.G.Equal(q.Level, q.Zero), func() {
		values := []code.Value{q.Offset}
		for i := range q.N {
			for j := range i + 1 {
				values = append(values, q.P.At(q.G, i, j), q.C.At(q.G, i, j))
			}
		}
		q.giveUpUnless(q.G.Finite(linalg.Total(q.G, values)))
		q.accept(q.Zeros(q.N), q.Zero)
	})
}

func (q *quadric) writeRay(r ray, size code.Value, metric linalg.Symmetric) {
	g, image := q.G, q.Product(metric, r.direction)
	length := g.Call(expr.Sqrt, linalg.Dot(g, image, r.direction))
	for j := range image {
		image[j] = g.Div(image[j], length)
	}
	side := q.orient(metric, func(x []code.Value) code.Value {
		along := linalg.Dot(g, image, x)
		return g.Mul(along, g.Abs(along))
	})
	q.accept(q.stretch(r.direction, size, side), r.multiplier)
}

// stretch is v·√square, with the sign of side.
func (q *quadric) stretch(v []code.Value, square, side code.Value) []code.Value {
	g, x := q.G, make([]code.Value, q.N)
	root := q.f.Declare("root", g.Call(expr.Sqrt, square), "")
	q.f.If(g.Less(side, q.Zero), func() { q.f.Set(root, g.Neg(root), "") })
	for j := range x {
		x[j] = g.Mul(v[j], root)
	}
	return x
}

// findRay picks the eigenvector that reaches a level of this sign at the least cost. It reports false if there is none,
// or if another is nearly as good.
func (q *quadric) findRay(p *runtime.Pencil[float64], sign float64) (r ray, ok bool) {
	best := -1
	for i, row := range p.Rows {
		if sign*row > 0 && (best < 0 || p.Costs[i]/math.Abs(row) < p.Costs[best]/math.Abs(p.Rows[best])) {
			best = i
		}
	}
	if best < 0 {
		return ray{}, false
	}
	y := -p.Costs[best] / p.Rows[best]
	for i, cost := range p.Costs {
		if pull := float64(y * p.Rows[i]); i != best && !(cost+pull > q.clearShare()*(math.Abs(cost)+math.Abs(pull))) {
			return ray{}, false
		}
	}
	r = ray{direction: q.basisVector(p, best), multiplier: q.G.Const(y)}
	for j, v := range r.direction {
		r.direction[j] = q.Scale(math.Sqrt(2/math.Abs(p.Rows[best])), v)
	}
	return r, true
}

// basisVector is one vector of the pencil's basis, without the entries that are only rounding.
func (q *quadric) basisVector(p *runtime.Pencil[float64], i int) []code.Value {
	const noise = 0x1p-52
	v := q.Zeros(q.N)
	for j, entry := range p.Basis[i*q.N:][:q.N] {
		if math.Abs(entry)*math.Sqrt(q.diagonalTerms(j, q.G.Const(p.Shift)).Value) > noise {
			v[j] = q.G.Const(entry)
		}
	}
	return v
}

// guard is a condition under which x = ±√size·direction solves the problem as nearly as rounding allows.
//
// While no product leaves the range of normal numbers, rounding errors are relative. Then each residual is at most its
// value at the direction, plus a few roundings of each of its terms, times the power of √size that it has. Its terms have
// the same power, so one ratio, worked out here, holds for every size.
func (q *quadric) guard(r ray, size code.Value) code.Value {
	g := q.G
	stationarity, infeasibility := q.rayErrors(r)
	if !(max(stationarity, infeasibility) <= q.roundingShare()) {
		return g.Bool(false)
	}
	least, most := q.normalSizes(r)
	if !(least < most) {
		return g.Bool(false)
	}
	return g.All(g.AtMost(g.Const(least), size), g.AtMost(size, g.Const(most)), g.Finite(q.Offset),
		g.AtMost(g.Const(powerOfTwoAbove(max(stationarity, infeasibility))), q.Tolerance))
}

// roundingShare is the most of their terms that the residuals of a closed form may be: its own roundings, and those of the test.
func (q *quadric) roundingShare() float64 { return float64(q.N+6) * q.Frame.Rounding() }

// rayErrors bounds the relative residuals on a ray, as anyone would compute them in the solver's precision.
func (q *quadric) rayErrors(r ray) (stationarity, infeasibility float64) {
	g, v, y := q.G, r.direction, r.multiplier
	// A term is rounded in its coefficient, the direction, the root and two products, and once in each addition. Each
	// rounding is half an epsilon, which leaves as much again for the sums that are taken here.
	rounding := g.Const(float64(q.N+6) * q.Frame.Epsilon())
	normal, h := q.Product(q.C, v), q.combine(y)
	costTerms, rowTerms := q.termSizes(q.P, v), q.termSizes(q.C, v)
	for j, residual := range q.Product(h, v) {
		terms := g.Add(costTerms[j], g.Mul(g.Abs(y), rowTerms[j]))
		err := g.Add(g.Abs(residual), g.Mul(rounding, terms))
		if !err.IsConst(0) {
			stationarity = max(stationarity, g.Div(err, terms).Value)
		}
	}
	gap := g.Sub(g.Abs(q.Scale(0.5, linalg.Dot(g, v, normal))), q.One)
	err := g.Add(g.Abs(gap), g.Mul(rounding, linalg.Dot(g, q.Magnitudes(v), rowTerms)))
	return stationarity, g.Div(err, linalg.Dot(g, q.Magnitudes(v), q.Magnitudes(normal))).Value
}

// normalSizes is the range of |level| in which the squares of the unknowns and the terms of cost and row are normal
// numbers, with room to spare. Terms of degree 1 are geometric means of those and the coefficients.
func (q *quadric) normalSizes(r ray) (least, most float64) {
	edge := 0x1p960 // the end of the range, less room for sums and for cancellation
	if q.Options.Float32 {
		edge = 0x1p100
	}
	small, large := 1.0, 1.0
	fits := func(n code.Value) bool { return n.IsConst(0) || 1/edge < math.Abs(n.Value) && math.Abs(n.Value) < edge }
	note := func(n code.Value) {
		if !n.IsConst(0) {
			small, large = min(small, math.Abs(n.Value)), max(large, math.Abs(n.Value))
		}
	}
	for i, v := range r.direction {
		note(q.G.Mul(v, v))
		for j, u := range r.direction {
			cost, row := q.P.At(q.G, i, j), q.C.At(q.G, i, j)
			for _, entry := range []code.Value{cost, row, q.G.Mul(r.multiplier, row)} {
				if note(q.G.Mul(q.G.Mul(entry, v), u)); !fits(entry) || !fits(v) || !fits(r.multiplier) {
					return 0, 0
				}
			}
		}
	}
	return powerOfTwoAbove(1 / edge / small), 1 / powerOfTwoAbove(large/edge)
}

// termSizes is |A|·|x|.
func (q *quadric) termSizes(a linalg.Symmetric, x []code.Value) []code.Value {
	sizes := linalg.NewSymmetric(q.N)
	for i := range q.N {
		for j := range i + 1 {
			sizes.Set(i, j, q.G.Abs(a.At(q.G, i, j)))
		}
	}
	return q.Product(sizes, q.Magnitudes(x))
}

// powerOfTwoAbove rounds a positive number up to one that both precisions hold exactly.
func powerOfTwoAbove(v float64) float64 {
	if math.IsInf(v, 0) {
		return v
	}
	_, exponent := math.Frexp(v)
	return math.Ldexp(1, exponent)
}
