package formula

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/runtime/solvertest/internal/precise"
)

func TestLoopsAndNames(t *testing.T) {
	f, err := Parse(`declare(p.A, p.M[2][3]); declare(x.V[3])
		for k := range 3 {
			start(pick(k, 5, -6, 7))
			t[k] = p.M[1][2-k]*x.V[k]
		}
		maximize(t[0] + t[1] + t[2] + p.A)`)
	if err != nil {
		t.Fatal(err)
	}
	in := f.With([]float64{0.5, 0, 0, 0, 1, 10, 100})
	cost := in.At(precise.All([]float64{1, 2, 3})).Values[f.Cost].Float()
	if start := in.Known[f.Start[1]].Float(); cost != 123.5 || start != -6 || f.Params != 7 || f.Sense() != -1 {
		t.Errorf("the cost is %v and a start %v, with %d params and the sense %v", cost, start, f.Params, f.Sense())
	}
}

func TestFaultyListings(t *testing.T) {
	for listing, want := range map[string]string{
		"minimize(x[0])":          "has no start",
		"minimize(t[0])":          "unknown term",
		"minimize(p.A)":           "unknown term",
		"minimize(sin(1, 2))":     "wrong operands",
		"start(1); solve(x[0.5])": "not an index",
		"x[0] = 1":                "only t[k]",
		"minimize(":               "expected",
	} {
		if _, err := Parse(listing); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", listing, err, want)
		}
	}
}

// At this precision, difference quotients are exact to all digits of a float64.
func TestDerivatives(t *testing.T) {
	const step = 0x1p-80
	for name, function := range functions {
		arguments := map[int]string{1: "x[0]*x[1]", 2: "x[0]/x[1], -x[0] + x[1]*x[1]"}[function.count]
		f, err := Parse(fmt.Sprintf("start(0); start(0); minimize(x[0]*(x[1] + %s(%s)))", name, arguments))
		if err != nil {
			t.Fatal(err)
		}
		in, cost := f.With(nil), []Term{{f.Cost, precise.One}}
		p := in.At(precise.All([]float64{0.3, 0.9}))
		adjoints := p.Adjoints(cost, nil)
		gradient, hessian := p.Gradient(adjoints), p.Hessian(adjoints, p.Gradients(math.MaxInt), nil, math.MaxInt)
		q := in.At([]precise.Real{p.X[0].Add(precise.Of(step)), p.X[1]})
		moved := q.Gradient(q.Adjoints(cost, nil))
		for i, pair := range [][3]precise.Real{
			{gradient[0], q.Values[f.Cost], p.Values[f.Cost]},
			{hessian.Diagonal(0), moved[0], gradient[0]},
			{hessian.Beside(0)[0].Value, moved[1], gradient[1]},
		} {
			if got, want := pair[0].Float(), pair[1].Sub(pair[2]).Float()/step; !(math.Abs(got-want) < 1e-14) {
				t.Errorf("%s: derivative %d is %v, want %v", name, i, got, want)
			}
		}
	}
}
