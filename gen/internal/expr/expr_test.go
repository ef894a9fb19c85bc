package expr

import (
	"math"
	"math/rand/v2"
	"testing"
)

// point holds the values of the unknowns, and then that of the one parameter.
type point [4]float64

const unknowns = len(point{}) - 1

// sample is a random expression, both as a simplified node and as a plain function.
type sample struct {
	node *Node
	at   func(point) float64
}

var plain = map[Op]func(a, b float64) float64{
	Add: func(a, b float64) float64 { return a + b }, Sub: func(a, b float64) float64 { return a - b },
	Mul: func(a, b float64) float64 { return a * b }, Div: func(a, b float64) float64 { return a / b },
	Pow: math.Pow, Atan2: math.Atan2, Min: math.Min, Max: math.Max,
}

var plainFunctions = map[Op]func(float64) float64{
	Neg: func(a float64) float64 { return -a }, Sin: math.Sin, Cos: math.Cos, Tan: math.Tan, Asin: math.Asin,
	Acos: math.Acos, Atan: math.Atan, Sinh: math.Sinh, Cosh: math.Cosh, Tanh: math.Tanh, Exp: math.Exp, Log: math.Log,
	Log1p: math.Log1p, Sqrt: math.Sqrt, Abs: math.Abs,
}

// samples builds expressions from earlier ones, so that they share parts. It keeps those of a modest size near x.
func samples(g *Graph, random *rand.Rand, x point) (all []sample) {
	for i := range unknowns {
		all = append(all, sample{g.Var(i), func(p point) float64 { return p[i] }})
	}
	all = append(all, sample{g.Param(0), func(p point) float64 { return p[unknowns] }})
	for _, v := range []float64{0, 1, -1, 2, 0.5, -3} {
		all = append(all, sample{g.Const(v), func(point) float64 { return v }})
	}
	ops := []Op{Neg, Neg, Add, Add, Add, Sub, Sub, Sub, Mul, Mul, Mul, Mul, Div, Div, Pow, Min, Max}
	for op := Pow; op <= Abs; op++ {
		ops = append(ops, op)
	}
	for range 60 {
		op, a, b := ops[random.IntN(len(ops))], all[random.IntN(len(all))], all[random.IntN(len(all))]
		s := sample{at: func(p point) float64 {
			if f := plainFunctions[op]; f != nil {
				return f(a.at(p))
			}
			return plain[op](a.at(p)+0, b.at(p)+0) // adding 0 clears the sign of a zero, as the graph does
		}}
		if y := math.Abs(s.at(x)); y < 20 && (y > 0.05 || y == 0 && op <= Mul) && smooth(op, a.at(x), b.at(x)) {
			s.node = g.Apply(op, a.node, b.node, nil)
			all = append(all, s)
		}
	}
	return all
}

// smooth reports whether the operands are clear of op's kinks and of the edges of its domain.
func smooth(op Op, a, b float64) bool {
	switch op {
	case Asin, Acos:
		return math.Abs(a) < 0.9
	case Min, Max:
		return math.Abs(a-b) > 0.05
	case Log1p:
		return a > -0.9
	case Pow:
		return a > 0
	case Atan2:
		return a != 0
	}
	return true
}

func forSamples(check func(g *Graph, s sample, x point)) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var g Graph
		var x point
		for i := range x {
			x[i] = 4*random.Float64() - 2
		}
		for _, s := range samples(&g, random, x) {
			check(&g, s, x)
		}
	}
}

func evaluate(g *Graph, n *Node, x point) float64 {
	return g.Substitute([]*Node{n}, func(leaf *Node) *Node {
		switch leaf.Op {
		case Var:
			return g.Const(x[leaf.Index])
		case Param:
			return g.Const(x[unknowns])
		}
		return leaf
	})[0].Value
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*max(1, math.Abs(b)) }

func TestSimplifyingKeepsValues(t *testing.T) {
	forSamples(func(g *Graph, s sample, x point) {
		if got, want := evaluate(g, s.node, x), s.at(x); !near(got, want, 1e-11) {
			t.Fatalf("node %+v at %v: got %v, want %v", s.node, x, got, want)
		}
	})
}

func TestDerivativesMatchDifferences(t *testing.T) {
	const step = 1e-6
	forSamples(func(g *Graph, s sample, x point) {
		var backward point
		for _, partial := range g.Gradient(s.node) {
			backward[partial.Index] = evaluate(g, partial.Value, x)
		}
		for i, leaf := range []*Node{g.Var(0), g.Var(1), g.Var(2), g.Param(0)} {
			up, down := x, x
			up[i], down[i] = x[i]+step, x[i]-step
			want := (s.at(up) - s.at(down)) / (2 * step)
			forward := evaluate(g, g.Along([]*Node{s.node}, func(n *Node) *Node { return g.Bool(n == leaf) })[0], x)
			if !near(forward, want, 1e-5) || i < unknowns && !near(backward[i], forward, 1e-10) {
				t.Fatalf("node %+v by %d at %v: forward %v, backward %v, want %v",
					s.node, i, x, forward, backward[i], want)
			}
		}
	})
}

func TestEqualExpressionsAreOneNode(t *testing.T) {
	var g Graph
	x, y, p := g.Var(0), g.Var(1), g.Param(0)
	for name, pair := range map[string][2]*Node{
		"x + y":      {g.Add(x, y), g.Add(y, x)},
		"-x*y":       {g.Mul(g.Neg(x), y), g.Mul(g.Neg(y), x)},
		"x - y":      {g.Sub(x, y), g.Neg(g.Sub(y, x))},
		"x - x":      {g.Sub(x, x), g.Const(0)},
		"0*x":        {g.Mul(g.Const(0), x), g.Const(0)},
		"x^2":        {g.Pow(x, g.Const(2)), g.Mul(x, x)},
		"2*(p*x)":    {g.Mul(g.Const(2), g.Mul(p, x)), g.Mul(g.Add(p, p), x)},
		"abs(-x*x)":  {g.Abs(g.Neg(g.Mul(x, x))), g.Mul(x, x)},
		"10^-3":      {g.Pow(g.Const(10), g.Const(-3)), g.Const(1e-3)},
		"a decision": {g.Select(g.Any(g.Less(x, x), g.All(g.AtMost(y, y))), x, y), x},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s: %+v and %+v differ", name, pair[0], pair[1])
		}
	}
}
