package roll

import (
	"fmt"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// What the loops compute is tested by compiling them, in packages kernels and boundary.

func TestBlocksAreCutIntoStridedNests(t *testing.T) {
	for want, sequence := range map[string][]int{
		"[{0 [5]}]":               {3, 5, 7, 9, 11},
		"[{0 [2 3]}]":             {0, 10, 20, 1, 11, 21},
		"[{0 [3]} {3 []} {4 []}]": {0, 1, 2, 9, 4},
		"[{0 [3]} {3 [4]}]":       {0, 1, 2, 7, 7, 7, 7},
		"[{0 [2 2 3]}]":           {0, 1, 2, 10, 11, 12, 100, 101, 102, 110, 111, 112},
		"[{0 []} {1 [3]} {4 []}]": {50, 1, 2, 3, 0},
	} {
		if got := fmt.Sprint(strided([][]int{sequence}, len(sequence))); got != want {
			t.Errorf("%v is cut into %s, want %s", sequence, got, want)
		}
	}
}

func TestRemarksAndNamesFollowTheCounters(t *testing.T) {
	n := nest{counts: []int{2, 3}}
	for _, c := range []struct {
		of           func(b int) string
		remark, name string
	}{
		{func(b int) string { return fmt.Sprintf("X2[%d,%d]", b/3, b%3+1) }, "X2[k,i+1]", "X2_k_i1"},
		{func(b int) string { return fmt.Sprintf("u[%d]", 9-b) }, "u[-3k-1i+9]", "u_m3km1i9"},
		{func(b int) string { return fmt.Sprintf("u[%d]", b*b) }, "u[:]", "u_n"},
		{func(int) string { return "float64" }, "float64", "float64_"},
		{func(b int) string { return "abcdef"[b:][:1] }, "a, and others", "entry_"},
	} {
		if remark := n.remark(c.of, counterNames[:]...); remark != c.remark || identifier("", remark) != c.name {
			t.Errorf("got %q and %q, want %q and %q", remark, identifier("", remark), c.remark, c.name)
		}
	}
}

func TestRampsMustBeExact(t *testing.T) {
	var g expr.Graph
	n := nest{counts: []int{4}}
	nodes := []*expr.Node{g.Const(0.5), g.Const(0.75), g.Const(1), g.Const(1.25)}
	if r, ok := n.rampOf(nodes); !ok || r != (ramp{2, 0.25}) {
		t.Errorf("got %v, %t", r, ok)
	}
	nodes[3] = g.Const(1.25 + 0x1p-52)
	if r, ok := n.rampOf(nodes); ok {
		t.Errorf("got %v for numbers that are a bit off it", r)
	}
}

func TestInnerSumsAreGatheredFirstAndRunningTotalsNever(t *testing.T) {
	var g expr.Graph
	inner, outer, running, totals := g.Const(0), g.Const(0), g.Const(0), []*expr.Node{}
	for j := range 2 * leastGathered {
		inner, running = g.Add(inner, g.Var(j)), g.Add(running, g.Call(expr.Sin, g.Var(j)))
		totals = append(totals, running)
	}
	for j := range 2 * leastGathered {
		outer = g.Add(outer, g.Mul(g.Var(j), inner))
	}
	if got := innermostChains(append(totals, outer)); len(got) != 1 || got[0] != inner {
		t.Errorf("got %d sums, want the inner one alone", len(got))
	}
}
