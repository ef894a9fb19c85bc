package main

import (
	"strings"
	"testing"

	"github.com/quadgen/quadgen/cmd/internal/cli"
)

const swing = `const N = 20
param x0[2] = [1, 0]
let f(x, u) = [x[1], u - sin(x[0])]
var X[2, N+1], u[N]
minimize sumsq(X) + sumsq(u)
subject to
  X[:,0] = x0
  motion: X[:,k+1] = rk4(f, X[:,k], u[k], 0.1) for k = 0..N-1
  -1 <= u <= 1
`

func TestExplainSaysWhatWasFound(t *testing.T) {
	for source, parts := range map[string][]string{
		swing: {"problem A nonlinear program.", "62 unknowns, 22 with bounds; 40 equalities and 0 inequalities",
			"21 stages of 3 unknowns", "motion (line 8), 20 times", "Riccati recursion over 20 stages", "KiB in a Solver"},
		circle: {"quadratically constrained", "No horizon",
			"method The short loop", "fallback The runtime's"},
		"var x[3]\nminimize norm(x - 1, 1)":                          {"A linear program, once its kinks are rewritten.", "3 of them hidden"},
		"param y[3]\nvar a, b\nminimize sumsq(a*exp(b*[1,2,3]) - y)": {"Nonlinear least squares.", "3 squared residuals"},
	} {
		inFolderWith(t, tree{"a.quad": source})
		out, _ := quadgen(t, "explain a.quad", cli.Done)
		for _, part := range parts {
			if !strings.Contains(strings.Join(strings.Fields(out), " "), part) {
				t.Errorf("no %q in:\n%s", part, out)
			}
		}
	}
}

func TestExplainWarnsOfWhatWillHurt(t *testing.T) {
	for _, c := range []struct{ source, warning string }{
		{"var x, spare\nminimize x^2", "a.quad:1:8: warning: spare appears in neither"},
		{"var x[4]\nminimize x[0]^2", "x[1] and 2 more entries of x appear in neither"},
		{"var x\nminimize x - log(x)", "a.quad:2:1: warning: the cost has no finite value at the start"},
		{"var x = -1\nminimize x^2\nsubject to\nroot: sqrt(x) >= 1", "a.quad:4:1: warning: constraint root has no finite value"},
		{"var x = -1\nminimize x^2 + sqrt(x)", "the cost has no finite value"},
		{"var x\nminimize (x - 1)^2 + sqrt(x)", "the cost has no finite slope at the start"},
		{"var x, y\nminimize x^2 - y^2\nsubject to\n-1 <= y <= 1", "not positive semidefinite"},
		{"param w = 1\nvar x[2]\nminimize w*sumsq(x) + x[0]", "that depends on the params"},
		{"var x[12]\nminimize sumsq(x)\nsubject to\nx[0..10] + x[11] >= 1\nodd: x[0]*x[1] <= 1", "a.quad:5:1: warning: but for odd"},
	} {
		inFolderWith(t, tree{"a.quad": c.source})
		quadgen(t, "explain a.quad", cli.Done, c.warning)
	}
}

func TestExplainRefusesWhatItCannotRead(t *testing.T) {
	inFolderWith(t, tree{"bad.quad": "minimize y"})
	quadgen(t, "explain bad.quad", cli.Failed, "bad.quad:1:10:")
	quadgen(t, "explain missing.quad", cli.Failed, "missing.quad")
	quadgen(t, "explain", cli.BadUsage, "name a spec")
}
