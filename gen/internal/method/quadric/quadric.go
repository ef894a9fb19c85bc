// Package quadric writes the quick ways to the global minimum under one quadratic equality, which docs/one-quadric.md
// explains. Each may give up, and leave the call to the runtime.
package quadric

import (
	"math"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/method/unrolled"
	"github.com/quadgen/quadgen/runtime"
)

// maxQuadricSize is the most unknowns for which constant matrices are diagonalised. It bounds the time that this takes,
// and the length of the dense change of basis.
const maxQuadricSize = 64

// maxWork is the size of factorisation beyond which a search is left to the runtime's loops.
const maxWork = 12_000

// quadric is the problem, and the function being written for it.
type quadric struct {
	*unrolled.Quadric
	f *code.Func
}

// Write writes a method that takes p and the tolerance and reports whether it has found the minimum. It is nil if there is
// no way for this problem.
func Write(w *unrolled.Writer) *code.Func {
	q := &quadric{Quadric: w.Quadric()}
	if f := q.write(); f != nil && f.CanReturnOtherThan(w.G.Bool(false)) {
		return f
	}
	return nil
}

// write chooses the way by the structure of the problem. The result is nil if none fits.
func (q *quadric) write() *code.Func {
	pencil, constant := q.pencil()
	switch homogeneous := q.Homogeneous(); {
	case constant && homogeneous:
		return q.scaledEigenvector(pencil)
	case constant:
		return q.secularInBasis(pencil)
	case !q.Plan(maxWork):
		return nil
	case homogeneous:
		return q.nullVector()
	}
	return q.secular()
}

// Applies reports whether there is one quadric, and some P + λC may be positive definite. If none ever is, the
// runtime always takes the local method, and the problem is like any other.
func Applies(w *unrolled.Writer) bool {
	if !w.OneQuadric() {
		return false
	}
	q := &quadric{Quadric: w.Quadric()}
	for j := range w.N {
		if q.P.At(w.G, j, j).IsConst(0) && q.C.At(w.G, j, j).IsConst(0) {
			return false
		}
	}
	pencil, constant := q.pencil()
	return !constant || pencil != nil
}

// pencil diagonalises P and C together, if both are constant and not too large. It is nil if no P + λC is definite.
func (q *quadric) pencil() (pencil *runtime.Pencil[float64], constant bool) {
	n := q.N
	if n > maxQuadricSize {
		return nil, false
	}
	pencil = &runtime.Pencil[float64]{N: n, Cost: make([]float64, n*n), Row: make([]float64, n*n),
		Basis: make([]float64, n*n), Costs: make([]float64, n), Rows: make([]float64, n)}
	for at := range n * n {
		cost, row := q.P.At(q.G, at/n, at%n), q.C.At(q.G, at/n, at%n)
		if cost.Op != expr.Const || row.Op != expr.Const {
			return nil, false
		}
		pencil.Cost[at], pencil.Row[at] = cost.Value, row.Value
	}
	if !pencil.Diagonalize() {
		return nil, true
	}
	return pencil, true
}

// begin starts the function, whose doc comment goes on with the way that it takes.
func (q *quadric) begin(way string) {
	q.f = q.Frame.Method("minimizeQuadric", "moves w.point to the global minimum of ½x'Px + q'x subject to ½x'Cx + b'x = "+
		"level, or else changes nothing and reports false. A stationary point is that minimum if P + yC is semidefinite for its "+
		"multiplier y. "+way)
	q.Frame.TakeParams(q.f)
	q.f.Take(q.Tolerance)
	q.f.Returns(code.Bool)
	q.f.Let(q.Level, "level")
}

// nameCoefficients works out those that depend on parameters, ahead of any loop.
func (q *quadric) nameCoefficients() {
	for i := range q.N {
		for j := range i + 1 {
			q.f.Let(q.P.At(q.G, i, j), "p%d_%d", i, j)
			q.f.Let(q.C.At(q.G, i, j), "c%d_%d", i, j)
		}
	}
	for j := range q.N {
		q.f.Let(q.CostSlope[j], "q%d", j)
		q.f.Let(q.RowSlope[j], "b%d", j)
	}
}

// clearShare is the share of its terms that a value must keep, so that half of its digits are more than rounding error.
func (q *quadric) clearShare() float64 { return math.Sqrt(q.Frame.Epsilon()) }

// diagonalTerms is the size of the terms of the entry (j, j) of P + yC.
func (q *quadric) diagonalTerms(j int, y code.Value) code.Value {
	g := q.G
	return g.Add(g.Abs(q.P.At(g, j, j)), g.Abs(g.Mul(y, q.C.At(g, j, j))))
}

// metricMargin makes the test of P itself stricter than the runtime's, which judges ties in another metric if P is nearly
// singular. Pivots can overstate the least eigenvalue several times.
const metricMargin = 16

// factor gives LDL' of P + yC, and for each pivot the condition that it is clearly positive.
func (q *quadric) factor(y code.Value, order []int) (factors linalg.Factors, positive []code.Value) {
	g, h, share := q.G, q.combine(y), q.clearShare()
	if y.IsConst(0) {
		share *= metricMargin
	}
	factors = linalg.Factor(g, h, order, func(k int, pivot code.Value) code.Value {
		least := q.Scale(share, q.diagonalTerms(k, y))
		if pivot == q.P.At(g, k, k) { // nothing has cancelled
			least = q.Zero
		}
		positive = append(positive, g.Less(least, pivot))
		return g.Div(q.One, pivot)
	})
	for _, c := range factors {
		unrolled.WriteColumn(q.f, c)
	}
	return factors, positive
}

// combine is P + yC.
func (q *quadric) combine(y code.Value) linalg.Symmetric {
	g, sum := q.G, linalg.NewSymmetric(q.N)
	for i := range q.N {
		for j := range i + 1 {
			sum.Set(i, j, g.Add(q.P.At(g, i, j), g.Mul(y, q.C.At(g, i, j))))
		}
	}
	return sum
}

// order is an order of elimination for these unknowns, with little fill-in.
func (q *quadric) order(indexes []int) []int {
	ordering, _ := linalg.MinimumDegree(q.combine(q.Dual(0)), indexes, q.N, math.MaxInt)
	return ordering.Order
}

func (q *quadric) giveUpUnless(condition code.Value) {
	q.f.If(q.G.Not(condition), func() { q.f.Return(q.G.Bool(false)) })
}

// measure evaluates the problem as the spec writes it, which may differ from its coefficients by their rounding.
func (q *quadric) measure(point []code.Value, y code.Value) *unrolled.Point {
	x := q.DeclareUnknowns(q.f, "x", point)
	p := q.Evaluate(q.f, x, []code.Value{y})
	p.Measure(q.Sizes(q.f, x))
	q.f.Comment("Keep this point if it solves the problem as the spec writes it.")
	q.giveUpUnless(q.G.All(p.Defined(), p.Balanced(q.Tolerance)))
	return p
}

func (q *quadric) accept(x []code.Value, y code.Value) {
	for j, place := range q.Unknowns(q.Frame.Point) {
		q.f.Set(place, x[j], q.Slots[j].Name)
	}
	q.f.Set(q.Frame.Entry(q.Frame.Dual, q.N), y, q.Slots[q.N].Name)
	q.f.Return(q.G.Bool(true))
}

// orient writes the runtime's rule for choosing between the minima v and -v, and returns a local with the sign that v is
// to get. The metric M measures nearness, and lean(x) is v'Mx·|v'Mx|/v'Mv.
func (q *quadric) orient(metric linalg.Symmetric, lean func(x []code.Value) code.Value) code.Value {
	g, f, tie := q.G, q.f, runtime.QuadricTie[float64]()
	if q.Options.Float32 {
		tie = float64(runtime.QuadricTie[float32]())
	}
	guides := [][]code.Value{q.Unknowns(q.Frame.Point), q.Start}
	for j := q.N - 1; j >= 0; j-- {
		axis := q.Zeros(q.N)
		axis[j] = q.One
		guides = append(guides, axis)
	}
	f.Comment("Of the two mirrored minima take the one that the last answer leans to. In a tie the spec's start decides, " +
		"and after that the last unknown's axis.")
	side := f.Declare("side", lean(guides[0]), "")
	var ask func(guides [][]code.Value, tries int)
	ask = func(guides [][]code.Value, tries int) {
		if len(guides) == 0 || tries == 0 {
			f.Return(q.G.Bool(false))
			return
		}
		x := guides[0]
		tied := g.Not(g.Less(q.Scale(tie*tie, linalg.Dot(g, x, q.Product(metric, x))), g.Abs(lean(x))))
		if tied.IsConst(1) {
			ask(guides[1:], tries)
			return
		}
		if tries < orientTries {
			f.Set(side, lean(x), "")
		}
		f.If(tied, func() { ask(guides[1:], tries-1) })
	}
	ask(guides, orientTries)
	return side
}

// orientTries is how many guides are asked before a tie is left to the runtime.
const orientTries = 3
