package chain

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

const unknowns = 4

func isVar(n *expr.Node) bool { return n.Op == expr.Var }

// randomBlock has outputs that share their work, and branches that are undefined where they are not taken.
func randomBlock(g *expr.Graph, random *rand.Rand) Block {
	var nodes []*expr.Node
	for j := range unknowns {
		nodes = append(nodes, g.Var(j))
	}
	for range 25 {
		a, b := nodes[random.IntN(len(nodes))], nodes[len(nodes)-1-random.IntN(unknowns)]
		positive := g.Add(g.Mul(a, a), g.Const(1))
		choices := []*expr.Node{g.Add(a, b), g.Sub(a, b), g.Mul(a, b), g.Call(expr.Sin, b), g.Div(b, positive), g.Max(a, b),
			g.Atan2(b, positive), g.Pow(positive, g.Call(expr.Tanh, b)), g.Select(g.Less(g.Const(0.1), b), g.Call(expr.Log, b), a)}
		nodes = append(nodes, choices[random.IntN(len(choices))])
	}
	return Block{Outputs: nodes[len(nodes)-3:], Weights: []*expr.Node{g.Const(2), g.Const(float64(random.IntN(2))), nil},
		Unknown: isVar}
}

func TestEveryOrderGivesTheDerivatives(t *testing.T) {
	for seed := range uint64(20) {
		g, random := &expr.Graph{}, rand.New(rand.NewPCG(seed, 0))
		b, x := randomBlock(g, random), random.Perm(unknowns)
		at := func(n *expr.Node) float64 {
			return g.Substitute([]*expr.Node{n}, func(leaf *expr.Node) *expr.Node {
				if isVar(leaf) {
					return g.Const(0.37*float64(x[leaf.Index]) - 0.5)
				}
				return leaf
			})[0].Value
		}
		want := map[[3]int]float64{} // by output or -1, and two unknowns
		for i, output := range b.Outputs {
			for _, d := range g.Gradient(output) {
				want[[3]int{i, d.Index}] = at(d.Value)
				for _, dd := range g.Gradient(d.Value) {
					if i < 2 && dd.Index <= d.Index {
						want[[3]int{-1, d.Index, dd.Index}] += b.Weights[i].Value * at(dd.Value)
					}
				}
			}
		}
		for number, order := range orders {
			e, got := linearize(g, b).clone(1e6), map[[3]int]float64{}
			order(e)
			d := e.derivatives(g.Const(1))
			for i, slopes := range d.Jacobian {
				for _, s := range slopes {
					got[[3]int{i, s.By.Index}] = at(s.Value)
				}
			}
			for _, c := range d.Hessian {
				got[[3]int{-1, c.By.Index, c.And.Index}] = at(c.Value)
			}
			for _, keys := range []map[[3]int]float64{want, got} {
				for key := range keys {
					if !(math.Abs(got[key]-want[key]) <= 1e-9*(1+math.Abs(want[key]))) {
						t.Fatalf("seed %d, order %d: entry %v is %g, want %g", seed, number, key, got[key], want[key])
					}
				}
			}
		}
	}
}

func TestALongSumTakesWorkInProportion(t *testing.T) {
	const terms = 3000
	g := &expr.Graph{}
	sum := g.Const(0)
	for j := range terms {
		sum = g.Add(sum, g.Call(expr.Sin, g.Mul(g.Var(j), g.Var(j+1))))
	}
	b := Block{Outputs: []*expr.Node{sum}, Weights: []*expr.Node{g.Const(1)}, Unknown: isVar}
	if d, ok := Differentiate(g, b, 30*terms); !ok || len(d.Hessian) != 2*terms+1 || Work(d.Values()...) > 20*terms {
		t.Errorf("%v: %d second derivatives in %d operations", ok, len(d.Hessian), Work(d.Values()...))
	}
	b.Outputs[0] = g.Call(expr.Exp, sum)
	if _, ok := Differentiate(g, b, 30*terms); ok {
		t.Error("a dense Hessian is within a budget that is linear")
	}
}
