package program

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/kernels"
	"github.com/quadgen/quadgen/gen/internal/kinks"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime"
)

func plan(t *testing.T, text string) (*Plan, *kernels.Kernels, string) {
	t.Helper()
	written, err := spec.Parse("test.quad", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	problem, _ := kinks.Smooth(written)
	m, err := lower.New(problem)
	if err != nil {
		t.Fatal(err)
	}
	k, err := kernels.New(m)
	if err != nil {
		t.Fatal(err)
	}
	p, reason := New(m, k.Pattern().Runtime(), k.Jacobian, k.Hessian)
	return p, k, reason
}

const plant = `param x0[2], a = 0.9, weight = 1
var X[2, 21], u[20]
minimize sumsq(X) + sumsq(u) + %s
subject to
  X[:,0] = x0
  X[:,k+1] = [%s 0.1; 0 0.9]*X[:,k] + [0, 0.1]*u[k] for k = 0..19
  -1 <= u <= 1`

func TestWhatIsFound(t *testing.T) {
	for _, c := range []struct {
		cost, slope  string
		free, slacks int
		constant     bool
	}{
		{"0", "0.9", 20, 0, true},
		{"weight*u[0]", "0.9", 20, 0, true},
		{"0", "a", 20, 0, false},
		{"weight*(u[0] - u[1])^2", "0.9", 20, 0, false},
		{"weight*norm(u, 1)", "0.9", 20, 20, true},
		{"10*sum(max(0, abs(X[0, 1..20]) - 1))", "0.9", 20, 20, true},
		{"norm(u, inf)", "0.9", 20, 1, true},
	} {
		p, _, reason := plan(t, fmt.Sprintf(plant, c.cost, c.slope))
		if p == nil {
			t.Errorf("%v: no plan, since %s", c, reason)
		} else if p.free != c.free || p.slacks != c.slacks || p.constant != c.constant || len(p.runs) > 2 {
			t.Errorf("%v: %d free, %d slacks, constant %v, %d runs", c, p.free, p.slacks, p.constant, len(p.runs))
		}
	}
}

func TestWhatIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"var x, y\nminimize x^4 + y^2":                                             "",
		"var x, y\nminimize x + y\nsubject to\nx >= 0\ny >= 0":                     "",
		"var x, y\nminimize x^2 - y^2\nsubject to\n-1 <= y <= 1":                   "not convex",
		"var x, y\nminimize x^2\nsubject to\nx + y >= 1":                           "no curvature along y",
		"var x, s, t\nminimize x^2 + s + t\nsubject to\nx + s + t >= 1":            "no curvature along s",
		"param p[2000]\nvar x[2000]\nminimize sumsq(x - p)\nsubject to\nx <= 1":    "would hold more than",
		"param p\nvar x, y, z\nminimize (x + y + z - p)^2 + x^2\nsubject to\nz>=y": "no curvature along z",
	} {
		if p, _, reason := plan(t, text); p != nil || !strings.Contains(reason, want) || want == "" && reason != "" {
			t.Errorf("%q: the plan is %v and the reason %q, want %q", text, p, reason, want)
		}
	}
}

// The cost of x[k+1] = a·x[k] + u[k] over a long horizon is least for u = -K·x, where K follows from the Riccati equation.
func TestUnstablePlantsStayAccurate(t *testing.T) {
	for _, a := range []float64{0.5, 1, 1.05, 1.5, -3, 10} {
		p, k, reason := plan(t, fmt.Sprintf(
			"var x[151], u[150]\nminimize sumsq(x) + sumsq(u)\nsubject to\nx[0] = 1\nx[k+1] = %g*x[k] + u[k] for k = 0..149", a))
		if p == nil {
			t.Fatalf("a = %g: no plan, since %s", a, reason)
		}
		x, status := solve(p, k)
		if status != runtime.Solved {
			t.Fatalf("a = %g: %v", a, status)
		}
		riccati := (a*a + math.Sqrt(a*a*a*a+4)) / 2
		gain := a * riccati / (1 + riccati)
		for i, state := range x[:150] {
			if want := math.Pow(a-gain, float64(i)); math.Abs(state-want) > 1e-9 || math.Abs(x[151+i]+gain*want) > 1e-9*max(1, gain) {
				t.Fatalf("a = %g: stage %d has x = %g and u = %g, want %g and %g", a, i, state, x[151+i], want, -gain*want)
			}
		}
	}
}

// solve runs the runtime on a plan that has no params and no linear cost.
func solve(p *Plan, k *kernels.Kernels) ([]float64, runtime.Status) {
	vector := func() []float64 { return make([]float64, len(p.Slots)) }
	call := runtime.ProgramCall[float64]{State: new(runtime.State[float64])}
	call.Tolerance, call.Point, call.Dual = 1e-9, vector(), vector()
	call.Floats, call.Ints = make([]float64, p.floats), make([]int32, p.ints)
	for _, slot := range p.Slots {
		call.Lower, call.Upper = append(call.Lower, slot.Lower.Value), append(call.Upper, slot.Upper.Value)
	}
	var values []float64
	for _, e := range slices.Concat(k.Jacobian, k.Hessian) {
		values = append(values, e.Value.Value)
	}
	call.Slopes, call.Curvature = values[:len(k.Jacobian)], values[len(k.Jacobian):]
	return call.Point, runtime.SolveProgram64(runtime.NewProgram64(&p.layout, runtime.Substitution[float64]{}, &call.Data), &call)
}
