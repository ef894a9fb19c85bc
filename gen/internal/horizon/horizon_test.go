package horizon

import (
	"slices"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

func find(t *testing.T, source string) (*lower.Model, Horizon) {
	t.Helper()
	p, err := spec.Parse("test.quad", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	m, err := lower.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return m, Find(m)
}

func TestSlotsMoveOneStage(t *testing.T) {
	const head = "const N = 6, A = [1 2; 3 4], B = [0, 1]\nparam x0[2], field[30]\n"
	for name, c := range map[string]struct {
		source string
		later  map[string]string
	}{
		"states in columns": {`var X[2, N+1], u[N]
			minimize sumsq(X) + sum((u[k+1] - u[k])^2 for k = 0..N-2)
			subject to
			X[:,0] = x0
			step: X[:,k+1] = A*X[:,k] + B*u[k] for k = 0..N-1`,
			map[string]string{"X[1,0]": "X[1,1]", "X[0,6]": "X[0,6]", "u[4]": "u[5]", "step[2,1]": "step[3,1]",
				"step[5,0]": "step[5,0]", "residual[0]": "residual[1]"}},
		"states in rows, and a free final time": {`var X[N+1, 2], u[N], T
			minimize T
			subject to
			step: X[k+1,:] = X[k,:] + T*sin(A*X[k,:] + B*u[k]) for k = 0..N-1`,
			map[string]string{"X[0,1]": "X[1,1]", "T": "T", "step[0,1]": "step[1,1]"}},
		"few moves, of which the last is held": {`var x[13], u[4], theta[3]
			minimize sumsq(x)
			subject to
			free: x[k+1] = sum(theta)*x[k] + u[k] for k = 0..3
			held: x[k+1] = sum(theta)*x[k] + u[3] for k = 4..11`,
			map[string]string{"u[0]": "u[1]", "u[2]": "u[3]", "u[3]": "u[3]", "theta[0]": "theta[0]", "free[3]": "held[0]"}},
		"all in one vector": {`var z[3*N + 2]
			minimize sumsq(z)
			subject to
			z[3*k+3] = z[3*k] + z[3*k+1] for k = 0..N-1
			z[3*k+4] = z[3*k+1] + z[3*k+2] for k = 0..N-1`,
			map[string]string{"z[0]": "z[3]", "z[14]": "z[17]", "z[17]": "z[17]", "z[16]": "z[19]"}},
		"more places than times": {`var T[30, N+1]
			minimize sumsq(T)
			subject to
			T[:,0] = field
			T[i,k+1] = T[i-1,k] + T[i,k] + T[i+1,k] for k = 0..N-1 for i = 1..28`,
			map[string]string{"T[3,2]": "T[3,3]"}},
		"as many states as stages": {`var X[4, 4], u[3]
			minimize sumsq(X) + sumsq(u)
			subject to
			X[:,k+1] = ones(4, 4)*X[:,k] + u[k] for k = 0..2`,
			map[string]string{"X[1,0]": "X[1,1]", "u[0]": "u[1]"}},
	} {
		m, h := find(t, head+c.source)
		for from, want := range c.later {
			k := slices.IndexFunc(m.Slots, func(s lower.Slot) bool { return s.Name == from })
			if got := m.Slots[h.Later[k]].Name; got != want {
				t.Errorf("%s: after %s comes %s, want %s", name, from, got, want)
			}
		}
	}
}

func TestFitsHaveNoHorizon(t *testing.T) {
	for _, source := range []string{
		"param y[20]\nvar c[5]\nminimize sum((sum(c[i]*k^i for i = 0..4) - y[k])^2 for k = 0..19)",
		"param x[20], y[20]\nvar a, b, t[20]\nminimize sumsq(t - x) + sumsq(a*exp(b*t) - y)",
		"var w[20], s[20]\nminimize sumsq(w) + sum(s)\nsubject to\nsum(w) = 1\ns >= -w",
	} {
		_, h := find(t, source)
		for k, later := range h.Later {
			if later != k || h.Stages != 0 || h.Missed != "" {
				t.Fatalf("%q: slot %d moves to %d in %d stages. %s", source, k, later, h.Stages, h.Missed)
			}
		}
	}
}

func TestStagesAndConstraints(t *testing.T) {
	_, h := find(t, "var x[6], T\nminimize T\nsubject to\nx[k+1] = T*x[k] for k = 0..4\nsum(x) = 1\nx[k] <= 2 for k = 0..5")
	if want := []int{0, 1, 2, 3, 4, 5, Shared, 1, 2, 3, 4, 5, Shared}; !slices.Equal(h.Stage, want) || h.Stages != 6 {
		t.Errorf("the %d stages are %v, want %v", h.Stages, h.Stage, want)
	}
	if want := []int{1, 2, 3, 4, 4, 5, 7, 8, 9, 10, 11, 11}; !slices.Equal(h.Constraints, want) {
		t.Errorf("the constraints move to %v, want %v", h.Constraints, want)
	}
}
