package solvertest

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/reference"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/judge"
)

func mustRead(t *testing.T, listing string, params ...float64) *Problem {
	t.Helper()
	p, err := NewProblem(listing, params)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

const (
	one  = "start(0); "
	two  = one + one
	disc = two + "minimize(x[0] + x[1]); atMost(square(x[0]) + square(x[1]), 2)"
	line = two + `minimize(square(x[0] + 1.7e9*x[1] - 20) + square(x[0] + 1700003600*x[1] - 21) +
		square(x[0] + 1700007200*x[1] - 22))`
	parallel = two + "minimize(0); equal(x[0] - x[1], 1); equal(x[0] - (1 + 0x1p-30)*x[1], 0)"
)

func TestJudge(t *testing.T) {
	type at = []float64
	const solved, infeasible, unbounded = runtime.Solved, runtime.Infeasible, runtime.Unbounded
	for _, c := range []struct {
		listing        string
		status         runtime.Status
		x, multipliers []float64
		complaint      string // empty for a true verdict
	}{
		{disc, solved, at{-1, -1}, at{0.5}, ""},
		{disc, solved, at{-1, -1}, at{0.6}, "the multipliers leave"},
		{disc, solved, at{-1, -1.000001}, nil, "constraint 0 fails"},
		{disc, solved, at{-1 + 1e-6, -1 - 1e-6}, nil, "goes on improving"},
		{disc, solved, at{1, 1}, nil, "goes on improving"},
		{disc, solved, at{0, math.NaN()}, nil, "NaN"},
		{disc, infeasible, at{3, 3}, nil, "the constraints hold at"},
		{line, solved, at{20 - 1.7e9/3600, 1.0 / 3600}, nil, ""},
		{line, solved, at{0, 21 / 1700003600.0}, nil, "Newton's step"},
		{parallel, solved, at{0x1p30 + 1, 0x1p30}, nil, ""},
		{parallel, solved, at{1e9 + 1, 1e9}, nil, "hold together only"},
		{parallel, infeasible, at{0.25, -0.25}, nil, "the constraints hold at"},
		{two + "minimize(0); atLeast(x[0] + x[1], 2); atMost(x[0] + x[1], 1)", infeasible, at{1, 0.5}, nil, ""},
		{one + "minimize(0); atMost(0, -7e-18); atMost(x[0], 1)", solved, at{0}, nil, ""},
		{two + "minimize(1e9*square(x[0] - x[1]) - x[0]*x[1])", solved, at{0, 0}, nil, "curves least"},
		{one + "minimize(pow(x[0], 3))", solved, at{0}, nil, "curves least"},
		{one + "minimize(pow(x[0], 4))", solved, at{0}, nil, ""},
		{one + "minimize(-square(x[0])); atLeast(x[0], 0)", solved, at{0}, at{0}, "away from the limit"},
		{one + "minimize(square(1e9*x[0] - 1))", solved, at{0}, nil, "the cost is better"},
		{one + "minimize(-exp(-square(x[0])))", solved, at{30}, nil, "plateau"},
		{one + "minimize(abs(x[0]) + x[0]/2)", solved, at{0}, nil, ""},
		{one + "maximize(abs(x[0]))", solved, at{0}, nil, "away from a kink"},
		{one + "t[0] = table(0, 1, 2); minimize(entry(table(2, -1), piece(t[0], x[0]))*(1 - x[0]))", solved, at{1}, nil, ""},
		{one + "hidden(0); minimize(square(x[1] - 2)); implicit(x[1], exp(x[0]))", solved, at{math.Ln2}, nil, ""},
		{one + "hidden(0); minimize(square(x[1] - 2)); implicit(x[1], exp(x[0]))", solved, at{0.69}, nil, "goes on improving"},
		{two + "minimize(1e4*square(x[0] - x[1]) - x[0] + 1e-6*square(x[0]))", unbounded, at{0, 0}, nil, "strictly convex"},
		{two + "minimize(1e4*square(x[0] - x[1]) - x[0])", unbounded, at{0, 0}, nil, ""},
		{one + "maximize(exp(x[0])); between(0, x[0], 1e30)", unbounded, at{0}, nil, "between limits"},
	} {
		err := mustRead(t, c.listing).examine(Verdict{Status: c.status, Vars: c.x, Multipliers: c.multipliers, Tolerance: 1e-9})
		decided := !errors.Is(err, judge.ErrUndecided)
		if !decided || (err == nil) != (c.complaint == "") || !strings.Contains(fmt.Sprint(err), c.complaint) {
			t.Errorf("%s\n%v at %v: the judge says %v, want %q", c.listing, c.status, c.x, err, c.complaint)
		}
	}
}

func TestJudgeAllowsForPrecisionAndMethod(t *testing.T) {
	p, near := mustRead(t, disc), []float64{-1 + 1e-6, -1 - 1e-6}
	for _, v := range []Verdict{
		{Status: runtime.Solved, Vars: near, Tolerance: 1e-12, Single: true},
		{Status: runtime.Solved, Vars: []float64{1, 1}, Tolerance: 1e-9, Method: reference.Newton},
	} {
		if err := p.Check(v); err != nil {
			t.Error(err)
		}
		if v.Single, v.Method = false, reference.Auto; p.Check(v) == nil {
			t.Errorf("%+v passes", v)
		}
	}
}
