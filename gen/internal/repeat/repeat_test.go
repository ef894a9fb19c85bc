package repeat

import (
	"fmt"
	"math"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// groupsOf groups the rows of a spec, and checks that each template gives its blocks back.
func groupsOf(t *testing.T, source string) (sizes []string) {
	t.Helper()
	p, err := spec.Parse("test.quad", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	g := p.Graph
	var items []Item
	for _, r := range p.Rows {
		items = append(items, Item{Value: g.Sub(r.Body, r.Upper)})
	}
	value := func(n *expr.Node) float64 {
		return g.Substitute([]*expr.Node{n}, func(leaf *expr.Node) *expr.Node {
			if leaf.Op == expr.Const {
				return leaf
			}
			return g.Const(math.Sin(float64(leaf.ID)))
		})[0].Value
	}
	for _, group := range Find(g, items, Options{Known: expr.PerCall, Family: func(*expr.Node) int { return 0 }, Saving: 1}) {
		sizes = append(sizes, fmt.Sprintf("%d×%d", len(group.Blocks), len(group.Outputs)))
		rebuild := Rebuilder(g, group.Outputs)
		for b, block := range group.Blocks {
			for o, n := range rebuild(func(leaf *expr.Node) *expr.Node { return group.At(leaf, b) }) {
				if got, want := value(n), value(items[block[o]].Value); !(math.Abs(got-want) <= 1e-12*(1+math.Abs(want))) {
					t.Errorf("row %d is %g, want %g", block[o], got, want)
				}
			}
		}
	}
	return sizes
}

func TestStagesAreFoundHoweverTheyAreWritten(t *testing.T) {
	const head = `const N = 20
		param y[N], h
		let f(x, u) = [x[1]*cos(x[0]), u - sin(x[0])*x[1]^2]
		var X[2, N+1], R[N+1, 2], u[N], a, b
		minimize a
		subject to
		`
	for rows, want := range map[string]string{
		"X[:,k+1] = rk4(f, X[:,k], u[k], h) for k = 0..N-1":                    "[20×2]",
		"R[k+1,:] = rk4(f, R[k,:], u[k], 0.1) for k = 0..N-1":                  "[20×2]",
		"X[:,1..N] = hcat(rk4(f, X[:,k], u[k], h) for k = 0..N-1)":             "[20×2]",
		"X[:,k+1] = rk4(f, X[:,k], u[k]*exp(sin(a*b)), a/N) for k = 0..N-1":    "[20×2]",
		"X[:,k+1] = X[:,k] + f(X[:,k], u[k]) + f(X[:,k+1], u[k]) for k = 0..9": "[10×1 10×1]",
		"exp(a*(k - 4.5)) + (-1)^k*b + k - 3 = y[k] for k = 0..N-1":            "[20×1]",
		"exp(a*k)*b = y[k] for k = 0..N-1":                                     "[19×1 1×1]",
		"if(k < h, log(a + y[k]), 0) = u[k] for k = 0..N-1":                    "[20×1]",
	} {
		if got := fmt.Sprint(groupsOf(t, head+rows)); got != want {
			t.Errorf("%s: the blocks are %s, want %s", rows, got, want)
		}
	}
}

func TestRowsThatShareNearlyAllStayTogether(t *testing.T) {
	got := groupsOf(t, `var x[10], y[12]
		let s = sum(sin(x[i]*x[9 - i] + i) for i = 0..9)
		minimize y[0]
		subject to
		s*y[k] = 1 for k = 0..11`)
	if fmt.Sprint(got) != "[1×12]" {
		t.Errorf("the blocks are %s, want one", got)
	}
}
