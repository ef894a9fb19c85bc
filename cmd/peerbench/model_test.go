package main

import (
	"encoding/json"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/cmodel"
)

// probed is what testdata/probe.c prints.
type probed struct {
	Later, Values, Gradient, Jacobian, Hessian []float64
	Constant                                   bool
}

func probe(t *testing.T, text string, horizon int) (w *workload, got probed) {
	t.Helper()
	if _, err := exec.LookPath(compiler); err != nil {
		t.Skip(err)
	}
	root, err := findCheckout()
	must(t, err)
	s := workshop{ctx: t.Context(), root: root, dir: t.TempDir()}
	w = &workload{file: write(t, s.dir, "a.quad", text), horizon: horizon}
	must(t, w.load(0))
	faults, err := s.buildPeers([]*workload{w}, []solver{{name: "probe", peer: &peer{source: "../testdata/probe.c"}}})
	must(t, err, faults["probe"], s.writeJob(w, 0))
	out, err := output(s.command("./probe", "0", "job", "result", ""))
	must(t, err, json.Unmarshal([]byte(out), &got))
	return w, got
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

const horizonSpec = `const N = 4
param x0 = [0.3, -0.2], gain = 1.5, map = [1, 3, 2, 5]
var X[2, N+1] = hcat(x0 + 0.13*k for k = 0..N), u[N] = 0.4, T = 0.9
let f(x, u) = [x[1]*interp([-1, 0, 0.5, 2], map, x[0]), gain*sin(x[0]) + u*spline([0, 1, 2, 3], [1, 0, 2, 1], u)]
minimize T + gain*(sumsq(X) - sum(log1p(u.^2))) + if(u[0] < 1, u[0]*u[1], sqrt(u[0] - 1))
subject to
  X[:,k+1] = rk4(f, X[:,k], u[k], T/N) for k = 0..N-1`

func TestThePeersDerivativesAreTheReferences(t *testing.T) {
	t.Parallel()
	w, got := probe(t, horizonSpec, 4)
	problem := w.spec.Problem(w.spec.Defaults())
	want := problem.Linearize(problem.Start, []float64{2, 3, 4, 5, 6, 7, 8, 9})
	for i, row := range want.Hessian {
		clear(row[i+1:])
	}
	for name, pair := range map[string][2][]float64{
		"values":   {got.Values, append([]float64{want.Cost}, want.Upper...)},
		"gradient": {got.Gradient, want.Gradient},
		"Jacobian": {got.Jacobian, slices.Concat(want.UpperJacobian...)},
		"Hessian":  {got.Hessian, slices.Concat(want.Hessian...)},
		"shift":    {got.Later, {1, 2, 3, 4, 4, 6, 7, 8, 9, 9, 11, 12, 13, 13, 14, 17, 18, 19, 20, 21, 22, 21, 22}},
	} {
		if !slices.EqualFunc(pair[0], pair[1], func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*(1+math.Abs(b)) }) {
			t.Errorf("%s: got %v, want %v", name, pair[0], pair[1])
		}
	}
}

func TestAStepIsPrintedOnce(t *testing.T) {
	statements := func(steps string) int {
		model, err := cmodel.Print("a.quad", []byte(strings.Replace(horizonSpec, "N = 4", "N = "+steps, 1)), cmodel.Options{Name: "a"})
		must(t, err)
		return strings.Count(model.Source, "\tdouble ")
	}
	if short, long := statements("10"), statements("100"); long > short*3/2 {
		t.Errorf("%d statements for 10 steps, and %d for 100", short, long)
	}
}

func TestKindsOfProgram(t *testing.T) {
	t.Parallel()
	for text, want := range map[string][2]bool{
		"minimize (x - a)^2 + y^2\nx + 2*y = 3*a\ny <= 1": {true, true},
		"minimize (x - a)^2 + y^2\ny <= a":                {true, false},
		"minimize a*x^2 + y^2":                            {true, false},
		"minimize x^2 + y^2\nx + y = a^2":                 {true, false},
		"minimize x^2 + y^2\nx*y = a":                     {false, false},
	} {
		if w, got := probe(t, "param a = 1\nvar x, y\n"+text, 0); [2]bool{w.quadratic, got.Constant} != want {
			t.Errorf("quadratic %v, with constant matrices %v:\n%s", w.quadratic, got.Constant, text)
		}
	}
}
