package expr

import (
	"math"
	"testing"
)

// derivatives gives the first and second derivative of f by the first unknown, and the first again by a forward sweep.
func derivatives(g *Graph, f *Node, x point) [3]float64 {
	by := func(f *Node) *Node {
		if gradient := g.Gradient(f); len(gradient) > 0 && gradient[0].Index == 0 {
			return gradient[0].Value
		}
		return g.Const(0)
	}
	forward := g.Along([]*Node{f}, func(leaf *Node) *Node { return g.Bool(leaf == g.Var(0)) })[0]
	return [3]float64{evaluate(g, by(f), x), evaluate(g, by(by(f)), x), evaluate(g, forward, x)}
}

func TestUntakenBranchesHaveNoEffect(t *testing.T) {
	var g Graph
	x, zero, one := g.Var(0), g.Const(0), g.Const(1)
	root, square := g.Call(Sqrt, x), g.Mul(x, x)
	positive, large := g.Less(zero, x), g.Less(one, x)
	for name, c := range map[string]struct {
		f                    *Node
		at, slope, curvature float64
	}{
		"untaken":       {g.Select(positive, root, square), -3, -6, 2},
		"taken":         {g.Select(positive, root, square), 4, 0.25, -1.0 / 32},
		"two untaken":   {g.Add(g.Select(positive, root, square), g.Select(large, g.Mul(root, x), x)), -3, -5, 2},
		"nested":        {g.Mul(x, g.Select(positive, g.Select(large, g.Call(Log, root), root), x)), -3, -6, 2},
		"both branches": {g.Select(large, g.Mul(square, x), g.Neg(square)), 2, 12, 12},
		"under a max":   {g.Pow(g.Max(zero, x), g.Const(1.5)), -1, 0, 0},
		"a zero base":   {g.Pow(g.Param(0), x), 0.5, 0, 0},
		"huber inside":  {g.Huber(x, one), -0.5, -0.5, 1},
		"huber outside": {g.Huber(x, one), -3, -1, 0},
	} {
		if got, want := derivatives(&g, c.f, point{c.at}), [3]float64{c.slope, c.curvature, c.slope}; got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestHuberIsRecognisedInACopy(t *testing.T) {
	var g, other Graph
	x := g.Sub(g.Param(1), g.Var(0))
	for _, n := range other.Copy([]*Node{g.Huber(x, g.Param(0)), g.Huber(g.Neg(x), g.Const(2)), g.Huber(g.Abs(x), g.Var(1))}) {
		if _, _, ok := other.AsHuber(n); !ok {
			t.Errorf("%+v is not recognised", n)
		}
	}
	if _, _, ok := g.AsHuber(g.Select(g.AtMost(g.Abs(x), g.Param(0)), x, g.Const(0))); ok {
		t.Error("another choice is taken for it")
	}
}

// The spline through p·x² has the second derivative 2p at every knot.
func TestArraysFollowTheirValues(t *testing.T) {
	var g, other Graph
	var knots, values []*Node
	for k := range 5 {
		knots, values = append(knots, g.Const(float64(k))), append(values, g.Mul(g.Const(float64(k*k)), g.Param(0)))
	}
	grid := g.Grid(knots, true)
	moment := g.Entry(g.Moments(g.Array(values), grid, 1), g.Piece(grid, g.Var(0)))
	rate := g.Along([]*Node{moment}, func(leaf *Node) *Node { return g.Bool(leaf.Op == Param) })[0]
	at := point{2.5, unknowns: 3}
	got := [...]float64{evaluate(&g, moment, at), evaluate(&other, other.Copy([]*Node{moment})[0], at), evaluate(&g, rate, at)}
	for i, want := range []float64{6, 6, 2} {
		if math.Abs(got[i]-want) > 1e-14 {
			t.Errorf("got %v, want 6, 6 and 2", got)
		}
	}
	if n := len(Arrays(moment)); n != 3 {
		t.Errorf("it needs %d arrays, want the grid, the values and the moments", n)
	}
}
