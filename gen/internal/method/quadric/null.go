package quadric

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/method/unrolled"
)

// nullSearch is the search for a problem without linear terms. Its minimum is a null vector v of P + yC, at a y where
// that is semidefinite: there all pivots are positive but the last, d(y), which is 0. The function d is concave.
type nullSearch struct {
	*quadric
	order []int
	sign  code.Value // of the level, which the slope of d must share
}

// nullPoint is what one factorisation shows.
type nullPoint struct {
	y        code.Value
	leading  linalg.Factors // all but the last column
	positive []code.Value
	pivot    code.Value   // d
	v        []code.Value // 1 in the last unknown, and stationary in the others
	normal   []code.Value // Cv
	slope    code.Value   // of d by y, which is v'Cv
}

// nullVector writes the search.
func (q *quadric) nullVector() *code.Func {
	g := q.G
	q.begin("Here q = b = 0, so the minimum is a null vector v of P + yC = LDL', at a y where all pivots are positive " +
		"but the last, which is 0.")
	q.nameCoefficients()
	last := q.Hub()
	others := slices.Delete(q.Indexes(), last, last+1)
	s := nullSearch{quadric: q, order: append(q.order(others), last)}
	q.f.Comment("Start at y = 0, where the factors show whether P is clearly definite.")
	first := s.at(q.Zero)
	q.giveUpUnless(g.All(first.positive...))
	q.acceptZeroLevel()
	s.sign = q.f.Let(g.Select(g.Less(q.Level, q.Zero), g.Const(-1), q.One), "sign")
	if y, root := s.step(first); q.isBilinear(last) {
		s.finishBilinear(y, g.Mul(s.sign, root))
	} else {
		s.search(y)
	}
	return q.f
}

// isBilinear reports whether the cost is a sum of squares, and the row is one unknown times a sum of the others.
func (q *quadric) isBilinear(hub int) bool {
	for i, row := range q.C {
		if len(q.P[i]) > 1 {
			return false
		}
		for j := range row {
			if (i == hub) == (j == hub) {
				return false
			}
		}
	}
	return true
}

func (s *nullSearch) at(y code.Value) nullPoint {
	g, last := s.G, s.N-1
	factors, positive := s.factor(y, s.order)
	axis := s.Zeros(s.N)
	axis[s.order[last]] = s.One
	p := nullPoint{y: y, leading: factors[:last], positive: positive, pivot: factors[last].Pivot}
	p.v = unrolled.LetAll(s.f, factors.Backward(g, axis), "v%d")
	p.normal = unrolled.LetAll(s.f, s.Product(s.C, p.v), "normal%d")
	p.slope = s.f.Let(linalg.Dot(g, p.v, p.normal), "slope")
	return p
}

// step is the root of the model d + slope·t - bend·t²/(1 + kt) of the last pivot at y + t. The model has three of its
// derivatives, but leaves out a pole that lies behind. Without the pole, its slope at y is ±2·root.
func (s *nullSearch) step(p nullPoint) (y, root code.Value) {
	g, f := s.G, s.f
	f.Comment("Fit d + slope·t - bend·t²/(1 + kt) to the last pivot at y + t, and find its root on the level's side.")
	z := unrolled.LetAll(s.f, p.leading.Solve(g, p.normal), "z%d")
	bend, twist := f.Let(linalg.Dot(g, p.normal, z), "bend"), linalg.Dot(g, z, s.Product(s.C, z))
	k := f.Let(g.Select(g.Less(s.Zero, g.Mul(s.sign, twist)), g.Div(twist, bend), s.Zero), "k")
	tilt := g.Mul(p.pivot, k)
	rise, rest := s.Scale(0.5, g.Add(p.slope, tilt)), s.Scale(0.5, g.Sub(p.slope, tilt))
	root = g.Call(expr.Sqrt, g.Add(g.Mul(rest, rest), g.Mul(p.pivot, bend)))
	return g.Sub(p.y, g.Div(p.pivot, g.Add(rise, g.Mul(s.sign, root)))), root
}

func (s *nullSearch) search(first code.Value) {
	g, f := s.G, s.f
	b := s.declareBracket(first, g.Select(g.Less(s.sign, s.Zero), s.Zero, g.Neg(s.Infinity)),
		g.Select(g.Less(s.Zero, s.sign), s.Zero, s.Infinity))
	f.Range("step", s.Frame.Int(maxSearchSteps), func(code.Value) {
		f.Comment("Factor P + yC, and step back if a pivot before the last is not clearly positive.")
		p := s.at(b.y)
		f.If(g.Not(g.All(p.positive[:s.N-1]...)), func() {
			b.move(g.Less(s.Zero, s.sign), s.Zero)
			f.Continue()
		})
		terms := make([]code.Value, s.N)
		for j, v := range p.v {
			terms[j] = g.Mul(s.diagonalTerms(j, b.y), g.Mul(v, v))
		}
		f.If(s.negligible(p.pivot, linalg.Total(g, terms)), func() { s.finish(p) })
		guess, _ := s.step(p)
		b.move(g.Less(g.Mul(s.sign, p.pivot), s.Zero), guess)
	})
	f.Return(g.Bool(false))
}

// finish scales the null vector to the level. Without linear terms nothing cancels but the pivots, which have been tested,
// so it is as near the solution as rounding allows.
func (s *nullSearch) finish(p nullPoint) {
	g, f := s.G, s.f
	f.Comment("P + yC is semidefinite to rounding, and along v the row clearly has the level's sign.")
	terms := linalg.Dot(g, s.Magnitudes(p.v), s.termSizes(s.C, p.v))
	s.giveUpUnless(g.Less(s.Scale(s.clearShare(), terms), g.Mul(s.sign, p.slope)))
	s.accept(s.measure(s.scaleToLevel(p), p.y).X, p.y)
}

// scaleToLevel gives the multiple of v that meets the row, and that the tie rule picks.
func (s *nullSearch) scaleToLevel(p nullPoint) []code.Value {
	g := s.G
	inverse := s.f.Let(g.Div(s.One, s.Scale(0.5, p.slope)), "overRow")
	side := s.orient(s.P, func(x []code.Value) code.Value { // by Pv = -yCv
		along := linalg.Dot(g, p.normal, x)
		return g.Mul(g.Mul(s.Scale(-0.5, p.y), along), g.Abs(g.Mul(inverse, along)))
	})
	return s.stretch(p.v, g.Mul(s.Level, inverse), side)
}

// finishBilinear ends the search after its first step, which is exact: the leading pivots do not depend on y, and d is
// a parabola. Nothing cancels in the solution either, so it passes a test that is stricter than the usual one, and far
// shorter: each residual is measured against just one of its terms. That of the last unknown is d·x, so the test also
// shows that P + yC is semidefinite to the tolerance.
func (s *nullSearch) finishBilinear(multiplier, halfSlope code.Value) {
	g, f, tolerance := s.G, s.f, s.Tolerance
	f.Comment("Since the row is one unknown times a sum of the others, the fit is exact.")
	y := f.Declare("y", multiplier, "the multiplier")
	p := s.at(y)
	p.slope = s.Scale(2, halfSlope)
	x := s.DeclareUnknowns(f, "x", s.scaleToLevel(p))
	it := s.Evaluate(f, x, []code.Value{y})
	f.Comment("Keep this point if each residual is within the tolerance of just one of its terms.")
	gap, size := g.Abs(it.Gaps()[0]), g.Abs(s.Level)
	s.giveUpUnless(g.All(g.AtMost(gap, g.Mul(tolerance, size)), g.AtMost(gap, s.Scale(s.roundingShare(), size))))
	for j, r := range it.GradientWith(it.Y) {
		s.giveUpUnless(g.AtMost(g.Abs(r), g.Mul(tolerance, g.Abs(it.Gradient[j]))))
	}
	s.giveUpUnless(g.Finite(it.Objective))
	s.accept(x, y)
}
