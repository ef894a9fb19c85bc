package stages

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/horizon"
	"github.com/quadgen/quadgen/gen/internal/kernels"
	"github.com/quadgen/quadgen/gen/internal/kinks"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime"
)

const (
	plant = `const h = 0.3
		let f(x, u) = [x[1], u - sin(x[0])*x[1]]
		param x0[2]
		`
	controller = plant + "var X[2, N+1], u[N]\n"
	effort     = "minimize sumsq(X) + sumsq(u)"
	start      = "\nsubject to\nX[:,0] = x0\n-1 <= u <= 1\n"
	explicit   = start + "X[:,k+1] = rk4(f, X[:,k], u[k], h) for k = 0..N-1\n"
)

var horizons = []struct {
	name, source            string
	states, inputs, carried int
}{
	{"input bounds", controller + effort + explicit, 2, 1, 2},
	{"state bounds behind an integrator", controller + effort + start +
		"X[:,k+1] = euler(f, X[:,k], u[k], h) for k = 0..N-1\n-1 <= X[:, 1..N] <= 1", 2, 1, 2},
	{"terminal rows", controller + effort + explicit + "X[0,N] = 1\nX[0,N]^2 + X[1,N]^2 <= 2", 2, 1, 2},
	{"rate limits", controller + effort + "+ sumsq(u[1..N-1] - u[0..N-2])" + explicit +
		"abs(u[1..N-1] - u[0..N-2]) <= 0.1", 2, 1, 3},
	{"jerk limits", controller + effort + explicit + "-1 <= u[k+1] - 2*u[k] + u[k-1] <= 1 for k = 1..N-2", 2, 1, 4},
	{"soft limits", controller + effort + "+ 9*sum(max(0, X[0,:].^2 - 1))" + explicit, 2, 2, 2},
	{"nonlinear squares", controller + "minimize sumsq(sin(X[0,:]) - X[1,:]) + sumsq(u)" + explicit, 2, 1, 2},
	{"implicit steps", controller + effort + start + "X[:,k+1] = radau(f, X[:,k], u[k], h) for k = 0..N-1", 6, 1, 2},
	{"trapezoids", plant + "var X[2, N+1], u[N+1]\n" + effort + start +
		"X[:,k+1] = X[:,k] + h/2*(f(X[:,k], u[k]) + f(X[:,k+1], u[k+1])) for k = 0..N-1", 2, 1, 3},
	{"free final time", controller + "var T = 1\nminimize T" + start +
		"X[:,k+1] = rk4(f, X[:,k], u[k], T/N) for k = 0..N-1\nX[0,N] = 1\nX[1,:] <= 1 - sin(X[0,:])\nT >= 0", 2, 1, 3},
	{"estimator", plant + "param Y[2, N+1]\nvar X[2, N+1], W[2, N]\nminimize sumsq(X - Y) + sumsq(W)\nsubject to\n" +
		"X[:,k+1] = rk4(f, X[:,k], 0, h) + h*W[:,k] for k = 0..N-1", 2, 2, 2},
	{"linear program", `param price[N], q0
		var u[N], wear[N], q[N+1]
		minimize dot(price, u + wear)
		subject to
		q[0] = q0
		q[k+1] = q[k] + u[k] for k = 0..N-1
		q[N] = 1
		-1 <= u <= 1
		-wear <= u <= wear
		0 <= q <= 1`, 1, 2, 1},
	{"smoothing", "param y[N]\nvar x[N]\nminimize sumsq(x - y) + sumsq(x[1..N-1] - x[0..N-2])\nsubject to\nx >= 0", 0, 1, 1},
}

// problem is a model with the entries of its derivatives.
type problem struct {
	*lower.Model
	pattern           *runtime.Pattern
	jacobian, hessian []lower.Entry
	plan              *Plan
}

func newProblem(t *testing.T, stages int, source string) problem {
	t.Helper()
	written, err := spec.Parse("test.quad", fmt.Appendf(nil, "const N = %d\n%s", stages, source))
	if err != nil {
		t.Fatal(err)
	}
	smooth, _ := kinks.Smooth(written)
	m, err := lower.New(smooth)
	if err != nil {
		t.Fatal(err)
	}
	derived, err := kernels.New(m)
	if err != nil {
		t.Fatal(err)
	}
	plan := New(m, horizon.Find(m), derived.Jacobian, derived.Hessian)
	return problem{m, derived.Pattern().Runtime(), derived.Jacobian, derived.Hessian, plan}
}

// matrix is a Newton matrix for a problem.
type matrix struct{ slopes, curvature, shift, least []float64 }

// randomMatrix is indefinite. Each limit is held with the given chance, and otherwise left out or, if interior, shifted.
func (p problem) randomMatrix(r *rand.Rand, holding float64, interior bool) matrix {
	m := matrix{least: slices.Repeat([]float64{1e-8}, len(p.Slots))}
	for _, e := range p.jacobian {
		slope := math.Copysign(0.5+r.Float64()/2, r.NormFloat64())
		if e.Value != nil && e.Value.Op == expr.Const {
			slope = e.Value.Value
		}
		m.slopes = append(m.slopes, slope)
	}
	for range p.hessian {
		m.curvature = append(m.curvature, r.NormFloat64())
	}
	for k, slot := range p.Slots {
		held, shift := slot.Fixed() || slot.Switches() && r.Float64() < holding, 0.0
		switch {
		case k >= len(p.Slots)-p.Squares:
			shift = r.NormFloat64()
		case interior && slot.Switches():
			shift = math.Exp(4 * r.NormFloat64())
		case held == (k < p.N):
			shift = math.Inf(1)
		}
		m.shift = append(m.shift, shift)
	}
	return m
}

// dense writes a matrix out. A slot that is left out has a 1 on the diagonal, and nothing else.
func (p problem) dense(m matrix) [][]float64 {
	a := make([][]float64, len(m.shift))
	for k, shift := range m.shift {
		a[k] = make([]float64, len(a))
		if a[k][k] = shift; math.IsInf(shift, 1) {
			a[k][k] = 1
		} else if k >= p.N {
			a[k][k] = -shift
		}
	}
	add := func(i, j int, v float64) {
		if !math.IsInf(m.shift[i]+m.shift[j], 1) {
			a[i][j] += v
			a[j][i] = a[i][j]
		}
	}
	for i, e := range p.hessian {
		add(e.Row, e.Column, m.curvature[i])
	}
	for i, e := range p.jacobian {
		add(p.N+e.Row, e.Column, m.slopes[i])
	}
	return a
}

// missed solves for a random right side, and gives the largest residual as a share of the solution's size.
func (p problem) missed(r *rand.Rand, m matrix, solve func(step []float64)) (worst float64) {
	side, x := make([]float64, len(m.shift)), make([]float64, len(m.shift))
	for k, shift := range m.shift {
		if x[k] = math.NaN(); !math.IsInf(shift, 1) {
			side[k] = r.NormFloat64()
			x[k] = side[k]
		}
	}
	solve(x)
	size := max(1, slices.Max(x), -slices.Min(x))
	for i, row := range p.dense(m) {
		residual := side[i]
		for j, v := range row {
			residual -= v * x[j]
		}
		worst = max(worst, math.Abs(residual)/size/max(1, math.Abs(row[i])))
	}
	return worst
}

func TestFactorsSolveAndGiveTheInertia(t *testing.T) {
	const trials = 60
	for _, c := range horizons {
		t.Run(c.name, func(t *testing.T) {
			p, r := newProblem(t, 7, c.source), rand.New(rand.NewPCG(1, 2))
			if p.plan == nil {
				t.Fatal("no stages")
			}
			stages, exact := interpreted(p.plan, p.pattern), 0
			memory := slices.Repeat([]float64{math.NaN()}, stages.Size(p.plan.held))
			for trial := range trials {
				m := p.randomMatrix(r, 0.6*r.Float64(), trial%4 == 0)
				negative, sound := runtime.FactorStages64(stages, memory, m.slopes, m.curvature, m.shift, m.least)
				want, smallest := inertia(p.dense(m))
				if smallest < 1e-13 && sound {
					t.Errorf("trial %d: the factors of a singular matrix are called sound", trial)
				}
				if smallest < 1e-4 || negative < 0 { // random slopes may not suit the order of an implicit step
					continue
				}
				exact++
				off := p.missed(r, m, func(step []float64) { runtime.SolveStages64(stages, memory, step) })
				if !sound || negative != want || !(off < 1e-8) {
					t.Errorf("trial %d: sound %v; %d negative eigenvalues, want %d; residual %g", trial, sound, negative, want, off)
				}
			}
			if exact < trials/5 {
				t.Errorf("only %d of %d matrices were factored", exact, trials)
			}
		})
	}
}

func TestOneStageServesAnyHorizon(t *testing.T) {
	for _, c := range horizons {
		short, long := newProblem(t, 8, c.source).plan, newProblem(t, 50, c.source).plan
		if short == nil || long == nil {
			t.Errorf("%s: no stages", c.name)
			continue
		}
		if long.States != c.states || long.Inputs != c.inputs || long.Carried != c.carried {
			t.Errorf("%s: %d states, %d inputs and %d carried", c.name, long.States, long.Inputs, long.Carried)
		}
		if long.Stages != 50 || long.Operations != short.Operations || long.head.unknowns != short.head.unknowns {
			t.Errorf("%s: %d stages of %d operations, and %d for a short horizon", c.name, long.Stages, long.Operations, short.Operations)
		}
	}
}

func TestIrregularProblemsAreLeftToTheTables(t *testing.T) {
	for name, source := range map[string]string{
		"no horizon":       "var x[N]\nminimize sumsq(x)\nsubject to\nsum(x) = 1",
		"a sum over time":  controller + effort + explicit + "sum(u) <= 1",
		"a closed circuit": controller + effort + "\nsubject to\nX[:,0] = X[:,N]\nX[:,k+1] = rk4(f, X[:,k], u[k], h) for k = 0..N-1",
	} {
		if p := newProblem(t, 20, source).plan; p != nil {
			t.Errorf("%s: %d stages", name, p.Stages)
		}
	}
}
