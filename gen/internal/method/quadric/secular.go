package quadric

import (
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/method/unrolled"
	"github.com/quadgen/quadgen/runtime"
)

const (
	// maxSearchSteps ends a search for the multiplier. Most take under 6 steps, and the rest are near a pole, where
	// each bisection gains one bit and the runtime does better.
	maxSearchSteps = 24

	// searchNoise is the share of its terms, in epsilons, at which the function whose root is sought counts as 0.
	searchNoise = 8
)

// bracket is the multiplier, and an interval that holds the one that is sought.
type bracket struct {
	*quadric
	y, low, high code.Value
}

func (q *quadric) declareBracket(first, low, high code.Value) bracket {
	return bracket{q, q.f.Declare("y", first, "the multiplier"),
		q.f.Declare("low", low, "the root is between low and high"), q.f.Declare("high", high, "")}
}

// move narrows the interval, and goes to the guess if that is inside it, or else to its middle.
func (b bracket) move(rootIsAbove, guess code.Value) {
	g, f := b.G, b.f
	next := f.Declare("next", guess, "")
	f.If(f.Let(rootIsAbove, "above"), func() { f.Set(b.low, b.y, "") })
	f.If(g.Not(rootIsAbove), func() { f.Set(b.high, b.y, "") })
	f.If(g.Not(g.All(g.Less(b.low, next), g.Less(next, b.high))), func() {
		f.Set(next, b.Scale(0.5, g.Add(b.low, b.high)), "")
		b.giveUpUnless(g.Finite(b.Scale(0.5, g.Add(b.low, b.high))))
	})
	f.Set(b.y, next, "")
}

// negligible is the condition that a value is only the rounding error of terms of this size.
func (q *quadric) negligible(value, terms code.Value) code.Value {
	return q.G.AtMost(q.G.Abs(value), q.Scale(searchNoise*q.Frame.Epsilon(), terms))
}

const secularWay = "Where P + yC is definite, x(y) = -(P + yC)⁻¹(q + yb) is stationary, and the row at x(y) falls as y " +
	"grows. This searches for the y at which it meets the level."

// secular writes the search for a problem with linear terms, whose matrices are factored at each step.
func (q *quadric) secular() *code.Func {
	q.begin(secularWay)
	q.searchSecular(q.Zero, func(x []code.Value, y code.Value, factors linalg.Factors) {
		q.confirm(x, y, func(v []code.Value) []code.Value { return factors.Solve(q.G, v) })
	})
	return q.f
}

// secularInBasis writes the same search in the basis in which constant matrices are diagonal.
func (q *quadric) secularInBasis(pencil *runtime.Pencil[float64]) *code.Func {
	g := q.G
	q.begin(secularWay + " It works in a basis, found when generating, in which P and C are diagonal.")
	copied, basis := *q.Quadric, make([][]code.Value, q.N)
	diagonal := quadric{&copied, q.f}
	diagonal.P, diagonal.C = linalg.NewSymmetric(q.N), linalg.NewSymmetric(q.N)
	diagonal.CostSlope, diagonal.RowSlope = q.Zeros(q.N), q.Zeros(q.N)
	for i := range basis {
		basis[i] = q.basisVector(pencil, i)
		diagonal.P.Set(i, i, g.Const(pencil.Costs[i]))
		diagonal.C.Set(i, i, g.Const(pencil.Rows[i]))
		diagonal.CostSlope[i], diagonal.RowSlope[i] = linalg.Dot(g, basis[i], q.CostSlope), linalg.Dot(g, basis[i], q.RowSlope)
	}
	combine := func(u []code.Value) []code.Value {
		x := q.Zeros(q.N)
		for i, v := range basis {
			for j := range x {
				x[j] = g.Add(x[j], g.Mul(v[j], u[i]))
			}
		}
		return x
	}
	diagonal.searchSecular(g.Const(pencil.Shift), func(u []code.Value, y code.Value, factors linalg.Factors) {
		q.confirm(combine(u), y, func(v []code.Value) []code.Value {
			projected := make([]code.Value, q.N)
			for i := range basis {
				projected[i] = linalg.Dot(g, basis[i], v)
			}
			return combine(factors.Solve(g, projected))
		})
	})
	return q.f
}

// confirm ends the search. Linear terms cancel where the problem is far from the origin, so the point has to pass Newton's
// step on the problem as it is written. The function solve divides by P + yC.
func (q *quadric) confirm(x []code.Value, y code.Value, solve func([]code.Value) []code.Value) {
	g, f, p := q.G, q.f, q.measure(x, y)
	f.Comment("Newton's step from here: dx for the unknowns and dy for the multiplier.")
	normal := q.Zeros(q.N)
	for _, e := range p.Jacobian {
		normal[e.Column] = e.Value
	}
	across, along := unrolled.LetAll(f, solve(normal), "across%d"), solve(p.Residual)
	dy := f.Let(g.Neg(g.Div(g.Add(p.Gaps()[0], linalg.Dot(g, across, p.Residual)), linalg.Dot(g, across, normal))), "dy")
	step := make([]code.Value, q.N)
	for j := range step {
		step[j] = f.Let(g.Neg(g.Add(along[j], g.Mul(dy, across[j]))), "dx%d", j)
	}
	p.IfNear(append(step, dy), func(x, y []code.Value) { q.accept(x, y[0]) })
	f.Return(g.Bool(false))
}

// searchSecular writes the loop. It starts from the last multiplier, and falls back on home, at which P + yC should be
// definite.
func (q *quadric) searchSecular(home code.Value, finish func(x []code.Value, y code.Value, factors linalg.Factors)) {
	g, f := q.G, q.f
	q.nameCoefficients()
	b := q.declareBracket(q.Frame.Entry(q.Frame.Dual, q.N), g.Neg(q.Infinity), q.Infinity)
	inside := f.Declare("inside", home, "a multiplier at which P + yC is definite")
	f.Range("step", q.Frame.Int(maxSearchSteps), func(code.Value) {
		f.Comment("Factor P + yC = LDL', and step back if it is not clearly definite.")
		factors, positive := q.factor(b.y, q.order(q.Indexes()))
		f.If(g.Not(g.All(positive...)), func() {
			b.move(g.Less(b.y, inside), inside)
			f.Continue()
		})
		f.Comment("The stationary point u, the row's gradient there, and its gap to the level.")
		pull := make([]code.Value, q.N)
		for j := range pull {
			pull[j] = g.Neg(g.Add(q.CostSlope[j], g.Mul(b.y, q.RowSlope[j])))
		}
		u := unrolled.LetAll(q.f, factors.Solve(g, pull), "u%d")
		normal, gap, terms := q.rowAt(u)
		step := q.secularStep(factors, normal, gap)
		f.If(g.Any(q.negligible(gap, terms), q.negligible(step, g.Abs(b.y))), func() { finish(u, b.y, factors) })
		f.Set(inside, b.y, "")
		b.move(g.Less(q.Zero, gap), g.Add(b.y, step))
	})
	f.Return(q.G.Bool(false))
}

// rowAt gives the row's gradient at x, its excess over the level, and the size of the terms of that.
func (q *quadric) rowAt(x []code.Value) (normal []code.Value, gap, terms code.Value) {
	g, normal := q.G, q.Product(q.C, x)
	parts := []code.Value{g.Neg(q.Level)}
	for j, bent := range normal {
		parts = append(parts, g.Mul(x[j], g.Add(q.Scale(0.5, bent), q.RowSlope[j])))
		normal[j] = q.f.Let(g.Add(bent, q.RowSlope[j]), "normal%d", j)
	}
	return normal, q.f.Let(linalg.Total(g, parts), "gap"), linalg.Total(g, q.Magnitudes(parts))
}

// secularStep is the change t of the multiplier that closes the gap in the model a + b/(1 + kt)², which has the gap's
// first two derivatives, and is exact where one pole is near.
func (q *quadric) secularStep(factors linalg.Factors, normal []code.Value, gap code.Value) code.Value {
	const retreat = 1.0 / 16 // where the model has no root, this makes the step several times that of Newton
	g, f := q.G, q.f
	f.Comment("Fit a + b/(1 + kt)² to the gap at y + t and two derivatives, and find its root.")
	z := unrolled.LetAll(q.f, factors.Solve(g, normal), "z%d")
	inverse := f.Let(g.Div(q.One, linalg.Dot(g, normal, z)), "overFall")
	newton := f.Let(g.Mul(gap, inverse), "newton")
	k := f.Let(g.Mul(linalg.Dot(g, z, q.Product(q.C, z)), inverse), "k")
	square := g.Sub(q.One, g.Mul(q.Scale(2, k), newton))
	square = f.Let(g.Select(g.AtMost(square, q.Zero), g.Const(retreat), square), "square")
	return f.Let(g.Div(q.Scale(2, newton), g.Add(square, g.Call(expr.Sqrt, square))), "step")
}
