package spec

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

func TestNoWordIsReserved(t *testing.T) {
	p := mustParse(t, `const function = 2, end = 3, inf = 1
param if = 1, return = 4, max = 5
let radau(x) = max(x, max)
var min = 7, rk4
minimize radau(min) + function*if + inf
subject to
  function * min + return <= max + inf
  end + rk4 <= 5
  return <= min`)
	if got := atStart(p, p.Cost); got != 10 || len(p.Rows) != 3 {
		t.Errorf("the cost is %v with %d rows, want 10 with 3", got, len(p.Rows))
	}
}

// On x' = λx, a step of Radau IIA multiplies by (1 + z/3)/(1 - 2z/3 + z²/6), with z = λh.
func TestRadau(t *testing.T) {
	const head, want = "let f(x) = -30*x\n", 5 * (1 - 6.0/3) / (1 + 4 + 6)
	if p := mustParse(t, head+"var x\nminimize radau(f, 5, 0.2)"); math.Abs(p.Cost.Value-want) > 1e-15 || len(p.Start) != 1 {
		t.Errorf("on constants: got %v with %d unknowns, want %v with 1", p.Cost.Value, len(p.Start), want)
	}

	p := mustParse(t, head+"var x = 5\nlet unused = radau(f, x, 1), next = radau(f, x, 0.2)\nvar y\n"+
		"minimize next\nsubject to\ny = radau(f, x, 0.2)")
	if unknowns, rows := p.Visible(); unknowns != 2 || rows != 1 || len(p.Start) != 4 || len(p.Rows) != 3 {
		t.Fatalf("%d of %d unknowns and %d of %d rows are visible", unknowns, len(p.Start), rows, len(p.Rows))
	}
	point := []float64{5, 0, 15.0 / 11, want}
	sides := new(expr.Graph).Evaluate([]*expr.Node{p.Cost, p.Rows[1].Upper, p.Rows[2].Upper}, func(n *expr.Node) float64 {
		return point[n.Index]
	})
	for i, want := range []float64{want, point[2], point[3]} {
		if math.Abs(sides[i]-want) > 1e-14 {
			t.Errorf("the cost and the stages' right sides are %v at %v", sides, point)
		}
	}
}

func TestInfiniteLimits(t *testing.T) {
	p := mustParse(t, `param lo = -inf, hi[3] = inf, r = inf, both, unused, level
var x[2]
minimize both*x[0]
subject to
  lo <= x <= hi[0..1] - 1
  r^2 >= sumsq(x)
  -inf <= x <= [inf, both]
  x[0] = level`)
	if got, want := fmt.Sprint(p.Unlimited), "[true true true true true false false false]"; got != want {
		t.Errorf("the params that may be infinite are %s, want %s", got, want)
	}
	if none, upper := p.Rows[3], p.Rows[4]; none.Lower != nil || none.Upper != nil || upper.Lower != nil || upper.Upper == nil {
		t.Errorf("constant infinite limits are kept: %+v and %+v", none, upper)
	}
}

func TestAZeroBaseHasZeroDerivatives(t *testing.T) {
	for _, word := range []string{"const", "param"} {
		for _, base := range []string{"dose", "dose/half", "half*dose*2", "1 - exp(-half*dose)"} {
			p := mustParse(t, word+" dose = 0\nvar half = 2, slope = 0.5\nminimize ("+base+")^slope + ("+base+")^0.7")
			all := []*expr.Node{p.Cost}
			for _, first := range p.Graph.Gradient(p.Cost) {
				all = append(all, first.Value)
				for _, second := range p.Graph.Gradient(first.Value) {
					all = append(all, second.Value)
				}
			}
			for _, n := range all {
				if got := atStart(p, n); got != 0 {
					t.Errorf("%s with a %s: a derivative is %v", base, word, got)
				}
			}
		}
	}
}

func TestALookUpDoesNotGrowWithItsTable(t *testing.T) {
	size := func(n int) int {
		p := mustParse(t, fmt.Sprintf("const g = linspace(0, 1, %d)\nparam V[%[1]d,%[1]d]\nvar x, y\nminimize spline(g, g, V, x, y)", n))
		return len(expr.Order(p.Cost))
	}
	if small, large := size(8), size(64); large > small {
		t.Errorf("a look-up has %d operations in 8×8, and %d in 64×64", small, large)
	}
}

func TestFormula(t *testing.T) {
	p := mustParse(t, `const path = [10, 20, 30]
param rate = 1
let f(x) = -rate*x
var x[2]
let next = radau(f, x, 6), root = sqrt(x[0])
minimize sumsq(next)`)
	for text, want := range map[string]string{
		"x*rate + tick":           "[-3 12] [2]",
		"11*next":                 "[4 -11] [2]",
		"euler(f, x[1], 0.25)":    "[8.25] []",
		"path[tick..tick+1]":      "[20 30] [2]",
		"path[tick + 2]":          "e:1:6: index 3 is out of range",
		"1 + root":                "e:1:5: in root, at test.quad:5:35: this function has no finite real value at -4",
		"x +":                     "e:1:3: something is missing",
		"rk4(g, x, 1) + nxet + y": "e:1:16: nxet is not declared; did you mean next?",
	} {
		var entries []float64
		var dims []int
		f, err := p.Formula("e", text)
		if err == nil {
			entries, dims, err = f.At([]float64{1}, []float64{-4, 11}, 1, nil)
		}
		if got := fmt.Sprintf("%.12g %d %v", entries, dims, err); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}
