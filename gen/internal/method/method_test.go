package method

import (
	"fmt"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/spec"
)

func build(t *testing.T, source string) (*Solver, error) {
	t.Helper()
	p, err := spec.Parse("test.quad", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return Build(p)
}

func TestCodeDoesNotGrowWithWhatRepeats(t *testing.T) {
	const swing = "param x0[2], ref[N]\nlet f(x, u) = [x[1], u - sin(x[0])]\n"
	for name, source := range map[string]string{
		"states in columns": swing + `var X[2, N+1], u[N]
			minimize sumsq(X[0, 1..N] - ref) + sum(abs(u))
			subject to
			X[:,0] = x0
			X[:,k+1] = rk4(f, X[:,k], u[k], 0.1) for k = 0..N-1`,
		"states in rows": swing + `var X[N+1, 2], u[N]
			minimize sum(k*sumsq(X[k,:]) for k = 0..N) + sumsq(u[1..N-1] - u[0..N-2])
			subject to
			X[0,:] = x0
			X[k+1,:] = radau(f, X[k,:], u[k], 0.1) for k = 0..N-1`,
		"slices": swing + `var x[N+1], v[N+1], a[N]
			minimize sumsq(x) + sumsq(a)
			subject to
			x[1..N] = x[0..N-1] + 0.1*v[0..N-1]
			v[1..N] = v[0..N-1] + 0.1*(a - sin(x[0..N-1]))
			sumsq(a) <= 1`,
		"data points":  "const t = linspace(0, 5, N)\nparam y[N]\nvar a = 1, b = 1\nminimize sumsq(a*exp(-b*t) - y)",
		"a regression": "param A[N, 20], y[N]\nvar x[20]\nminimize sum(log1p(exp(-y.*(A*x))))",
		"a dense row":  "param A[3, N]\nvar x[N]\nminimize sumsq(x) + sum(exp(A*x))\nsubject to\nA*x <= 1",
	} {
		var operations []int
		for _, n := range []int{66, 200} {
			s, err := build(t, fmt.Sprintf("const N = %d\n%s", n, source))
			if err != nil {
				t.Fatal(name, err)
			}
			operations = append(operations, s.Package.Operations)
		}
		if 10*operations[1] > 11*operations[0] {
			t.Errorf("%s: three times the size takes the code from %d operations to %d", name, operations[0], operations[1])
		}
	}
}

func TestEachStructureGetsItsMethod(t *testing.T) {
	for source, want := range map[string]string{
		"var x = 1, y = 2\nminimize x^2 + 2*y^2\nsubject to\nx*y = 1":                         "one quadric",
		"var x = 1, y = 2\nminimize exp(x) + y^2\nsubject to\nx*y >= 1":                       "short loop",
		"param q[60]\nvar x[60]\nminimize sumsq(x - q)\nsubject to\nx >= 0\nsum(x) = 1":       "dense dual active-set",
		"var x[41], u[40]\nminimize sumsq(u)\nsubject to\nx[1..40] = sin(x[0..39]) + u":       "Riccati",
		"option method = newton\nvar x = 1, y = 2\nminimize x^2 + 2*y^2\nsubject to\nx*y = 1": "that the spec names",
	} {
		if s, err := build(t, source); err != nil || !strings.Contains(s.Methods[0], want) {
			t.Errorf("%q: got %v, want %s first", source, err, want)
		}
	}
}

func TestTooMuchWorkOrMemoryIsRefused(t *testing.T) {
	_, err := build(t, "var x[3000]\nminimize sumsq(x) + sum(x)*sum(x[1..2999])")
	if !strings.Contains(fmt.Sprint(err), "test.quad:2:1: the solver would be too") {
		t.Errorf("got %v, want a refusal", err)
	}
}
