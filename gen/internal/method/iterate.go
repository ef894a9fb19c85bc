package method

import (
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

// The test for a solution is the runtime's, or stricter; runtime/measure.go gives the reasons for these.
const (
	singularReach       = 16
	pullCap             = 10
	rowCap, rowRounding = 500, 1000
)

// iterate is what the loops know about one point.
type iterate struct {
	*builder
	f *code.Func
	lower.Functions
	x, y     []*expr.Node
	hessian  []lower.Entry
	mistrust *expr.Node   // the condition under which every tiny pivot is replaced, since only the signs are wanted
	floors   []*expr.Node // the least size of each unknown; nil for that of the test for a solution

	residual []*expr.Node // for each unknown: the Lagrangian's gradient, without the multipliers of bounds
	size     []*expr.Node // for each unknown its size, and for each row Σ|J|·size
	bend     []*expr.Node // for each unknown: Σ|H|·size
	weight   []*expr.Node // for each unknown: its size times that of its residual's terms
	total    *expr.Node   // of the cost's weights
}

// evaluate writes the rows, the gradient and the Jacobian at x. The Hessian and the residual are those for y.
func (b *builder) evaluate(f *code.Func, x, y []*expr.Node) *iterate {
	it := &iterate{builder: b, f: f, Functions: b.At(x, y), x: x}
	f.Comment("Rows g, gradient df and Jacobian j.")
	for i, value := range it.Values {
		f.Let(value, "g%d", i)
	}
	for j, value := range it.Gradient {
		f.Let(value, "df%d", j)
	}
	for _, e := range it.Jacobian {
		f.Let(e.Value, "j%d_%d", e.Row, e.Column)
	}
	it.y, it.hessian = y, b.Solver.Derived.Hessian(it.Functions, b.one)
	return it
}

// gradientWith is the Lagrangian's gradient for the multipliers y. Equalities come first, since their part is shared.
func (it *iterate) gradientWith(y []*expr.Node) []*expr.Node {
	gradient := append([]*expr.Node(nil), it.Gradient...)
	for _, fixed := range []bool{true, false} {
		for _, e := range it.Jacobian {
			if it.Slots[it.N+e.Row].Fixed() == fixed {
				gradient[e.Column] = it.g.Add(gradient[e.Column], it.g.Mul(y[e.Row], e.Value))
			}
		}
	}
	return gradient
}

// measure writes the Hessian, the residuals and the sizes of their terms. Without pull it leaves out the terms of the
// multipliers, which is stricter and shorter.
func (it *iterate) measure(pull bool) {
	g, f := it.g, it.f
	f.Comment("Hessian h and gradient r of the Lagrangian.")
	for _, e := range it.hessian {
		f.Let(e.Value, "h%d_%d", e.Row, e.Column)
	}
	it.residual = it.gradientWith(it.y)
	for j, r := range it.residual {
		f.Let(r, "r%d", j)
	}
	f.Comment("The sizes that residuals are measured against.")
	it.sizeSlots()
	it.bend, it.weight = it.zeros(it.N), it.zeros(it.N)
	for _, e := range it.hessian {
		it.bend[e.Row] = g.Add(it.bend[e.Row], g.Mul(g.Abs(e.Value), it.size[e.Column]))
		if e.Row != e.Column {
			it.bend[e.Column] = g.Add(it.bend[e.Column], g.Mul(g.Abs(e.Value), it.size[e.Row]))
		}
	}
	for j := range it.N {
		it.weight[j] = g.Mul(g.Sum(g.Abs(it.Gradient[j]), it.Flatness[j], it.bend[j]), it.size[j])
	}
	it.total = f.Label(linalg.Total(g, it.weight), "costScale")
	it.borrowWeights(pull)
	for j, weight := range it.weight {
		f.Let(weight, "weight%d", j)
	}
}

func (it *iterate) sizeSlots() {
	g := it.g
	it.size = it.zeros(len(it.Slots))
	for j, x := range it.x {
		floor, reach := it.Floor(j), g.Const(singularReach)
		if it.floors != nil {
			floor = it.floors[j]
		}
		size := g.Select(g.Less(g.Abs(x), floor), floor, g.Abs(x))
		size = g.Select(g.Less(reach, g.Mul(size, it.Closeness[j])), g.Div(reach, it.Closeness[j]), size)
		it.size[j] = it.f.Let(size, "size%d", j)
	}
	for _, e := range it.Jacobian {
		k := it.N + e.Row
		it.size[k] = g.Add(it.size[k], g.Mul(g.Abs(e.Value), it.size[e.Column]))
	}
	for k := it.N; k < len(it.size); k++ {
		it.f.Let(it.size[k], "size%d", k)
	}
}

// borrowWeights gives an unknown that the cost does not mention the least weight of those that it does.
func (it *iterate) borrowWeights(pull bool) {
	g, least := it.g, it.infinity()
	for j, weight := range it.weight {
		if it.InCost[j] {
			least = g.Select(g.All(g.Less(weight, least), g.Less(it.zero, weight)), weight, least)
		}
	}
	least = it.f.Label(g.Select(g.Equal(least, it.infinity()), it.one, least), "leastWeight")
	pulls := it.zeros(it.N)
	for _, e := range it.Jacobian {
		pulls[e.Column] = g.Add(pulls[e.Column], g.Abs(g.Mul(it.y[e.Row], e.Value)))
	}
	for j, weight := range it.weight {
		switch {
		case pull:
			it.weight[j] = g.Max(g.Add(weight, g.Min(g.Mul(pulls[j], it.size[j]), it.scale(pullCap, it.total))), least)
		case !it.InCost[j]:
			it.weight[j] = least
		}
	}
}

func (it *iterate) tolerance() *expr.Node { return it.text("tolerance") }

// defined is the condition that nothing at this point is NaN or infinite.
func (it *iterate) defined() *expr.Node {
	parts := append([]*expr.Node{it.Objective, it.total}, it.size[it.N:]...)
	return it.f.Label(it.g.Finite(linalg.Total(it.g, append(append(parts, it.Values...), it.y...))), "defined")
}

// rowWithin is the condition that an error of row i is within the tolerance.
func (it *iterate) rowWithin(i int, err *expr.Node) *expr.Node {
	g, tolerance, value := it.g, it.tolerance(), it.g.Abs(it.Values[i])
	size, epsilon := g.Add(it.size[it.N+i], value), it.epsilon()
	capped := it.scale(rowCap, tolerance)
	return g.All(g.AtMost(err, g.Mul(tolerance, size)),
		g.Any(g.AtMost(err, capped), g.AtMost(err, it.scale(rowRounding*epsilon, size))))
}

// residualWithin is the condition that an error of unknown j's residual is within a tolerance.
func (it *iterate) residualWithin(j int, err, tolerance *expr.Node) *expr.Node {
	return it.g.AtMost(it.g.Mul(err, it.size[j]), it.g.Mul(tolerance, it.weight[j]))
}

// uninflated is the condition that these errors of the residuals do not pass only because huge multipliers have swollen
// their terms; see runtime/inflated.go.
func (it *iterate) uninflated(errs []*expr.Node) *expr.Node {
	g, inflation := it.g, 1e4
	if it.Options.Float32 {
		inflation = 300
	}
	if len(it.RowHessian) == 0 {
		return g.Bool(true)
	}
	var own []*expr.Node
	for j, slope := range it.Gradient {
		own = append(own, g.Mul(g.Add(g.Abs(slope), it.Flatness[j]), it.size[j]))
	}
	for _, e := range it.CostHessian {
		own = append(own, g.Mul(g.Abs(e.Value), g.Mul(it.size[e.Row], it.size[e.Column])))
	}
	scale := it.f.Label(linalg.Total(g, own), "ownScale")
	allowed := g.Mul(it.scale(inflation, it.tolerance()), g.Select(g.Equal(scale, it.zero), it.one, scale))
	return g.AtMost(linalg.Dot(g, errs, it.size[:it.N]), allowed)
}
