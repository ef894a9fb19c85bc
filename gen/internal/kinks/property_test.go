package kinks_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/runtime"
)

var (
	problems = flag.Int("problems", 200, "how many random problems to solve")
	first    = flag.Int("first", 0, "the seed of the first")
)

// formula is an expression as a spec has it, and as a function of the unknowns and then the weights.
type formula struct {
	text  string
	value func(v []float64) float64
}

const unknowns, weights = 3, 2

func combine(format string, f func(a []float64) float64, parts ...formula) formula {
	var texts []any
	for _, part := range parts {
		texts = append(texts, part.text)
	}
	return formula{fmt.Sprintf(format, texts...), func(v []float64) float64 {
		var values [3]float64
		for i, part := range parts {
			values[i] = part.value(v)
		}
		return f(values[:])
	}}
}

func sum(a, b formula) formula {
	return combine("(%s + %s)", func(a []float64) float64 { return a[0] + a[1] }, a, b)
}

func product(a, b formula) formula {
	return combine("%s*%s", func(a []float64) float64 { return a[0] * a[1] }, a, b)
}

func square(a formula) formula {
	return combine("(%s)^2", func(a []float64) float64 { return a[0] * a[0] }, a)
}

// dice draws formulas from a few small numbers, so that kinks often meet each other, and the limits.
type dice struct{ *rand.Rand }

func (d dice) number(from ...float64) formula {
	c := from[d.IntN(len(from))]
	return formula{fmt.Sprintf("(%v)", c), func([]float64) float64 { return c }}
}

func entry(i int) formula {
	return formula{[]string{"x[0]", "x[1]", "x[2]", "w[0]", "w[1]"}[i], func(v []float64) float64 { return v[i] }}
}

func (d dice) argument(depth int) formula {
	f := entry(d.IntN(unknowns))
	switch d.IntN(8) {
	case 0, 1:
		f = sum(f, product(d.number(-1, 1, 0.5), entry(d.IntN(unknowns))))
	case 2:
		weight := d.number(-0.25, 0.25)
		f = sum(f, product(weight, combine("sin(%s)", func(a []float64) float64 { return math.Sin(a[0]) }, d.argument(0))))
	case 3:
		if depth > 0 {
			f = d.kink(depth - 1)
		}
	}
	return sum(f, d.number(0, 0, 0, -1, 0.5))
}

func (d dice) kink(depth int) formula {
	a, b := d.argument(depth), d.argument(depth)
	switch d.IntN(11) {
	case 0:
		return combine("max(%s, %s)", func(a []float64) float64 { return max(a[0], a[1]) }, a, b)
	case 1:
		return combine("min(%s, %s)", func(a []float64) float64 { return min(a[0], a[1]) }, a, b)
	case 2:
		return combine("max(0, %s)", func(a []float64) float64 { return max(0, a[0]) }, a)
	case 3:
		return combine("clamp(%s, -1, 0.5)", func(a []float64) float64 { return min(max(a[0], -1), 0.5) }, a)
	case 4, 5:
		return combine("norm([%s, %s])", func(a []float64) float64 { return math.Hypot(a[0], a[1]) }, a, b)
	case 6:
		return combine("interp([-2, -1, 0, 0.5, 2], [1, -1, 0, -1, 2], %s)", func(a []float64) float64 {
			return max(min(max(-3-2*a[0], a[0]), -2*a[0]), 2*a[0]-2, -3-2*a[0])
		}, a)
	case 7:
		return combine("huber(%s, 0.5)", func(a []float64) float64 {
			inner := min(math.Abs(a[0]), 0.5)
			return inner * (math.Abs(a[0]) - inner/2)
		}, a)
	case 8:
		return combine("if(%[1]s < 0, -0.5*%[1]s, %[1]s)", func(a []float64) float64 { return max(-0.5*a[0], a[0]) }, a)
	}
	return combine("abs(%s)", func(a []float64) float64 { return math.Abs(a[0]) }, a)
}

func (d dice) term() formula {
	f := d.kink(1)
	switch d.IntN(7) {
	case 6:
		if d.IntN(3) == 0 {
			return combine("sqrt(abs(%s))", func(a []float64) float64 { return math.Sqrt(math.Abs(a[0])) }, entry(d.IntN(unknowns)))
		}
	case 0:
		return square(sum(f, d.number(0, 0, -1, 1)))
	case 1, 2:
		return product(entry(unknowns+d.IntN(weights)), f)
	}
	return product(d.number(1, 2, 4, -1), f)
}

// problem has a cost that grows without end, and perhaps a row that is at most 0, and bounds.
type problem struct {
	cost, row formula
	lower     float64 // of x[0]
	text      string
}

func (d dice) problem() problem {
	p := problem{cost: d.number(0), row: d.number(-1), lower: []float64{-9, -9, 0, -1}[d.IntN(4)]}
	for j := range unknowns {
		p.cost = sum(p.cost, product(d.number(0.5, 1), square(sum(entry(j), d.number(0, 0.3, -0.4, 1, -2)))))
	}
	for range 1 + d.IntN(4) {
		p.cost = sum(p.cost, d.term())
	}
	switch d.IntN(6) {
	case 0, 1:
		p.row = sum(sum(product(d.number(1, 1, -1), d.kink(1)), d.argument(0)), d.number(-1, 0, 0.5))
	case 2:
		p.row = sum(d.kink(1), product(d.number(-1), entry(unknowns+1)))
	}
	start := []string{"0", "0", "1", "[2, -3, 0.7]"}[d.IntN(4)]
	p.text = fmt.Sprintf("param w[2] = 1\nvar x[3] = %s\nminimize %s\nsubject to\n%s <= 0\nx[0] >= %v\n",
		start, p.cost.text, p.row.text, p.lower)
	return p
}

// lowerNearby looks for a feasible point near v that is better than a slope of rounding would make it, at two distances.
func (p problem) lowerNearby(d dice, v []float64) []float64 {
	cost, near := p.cost.value(v), slices.Clone(v)
	isLower := func(direction [unknowns]float64, distance float64) bool {
		for j, along := range direction {
			near[j] = v[j] + distance*along
		}
		return near[0] >= p.lower && p.row.value(near) <= min(0, p.row.value(v)) && p.cost.value(near) < cost-1e-7*distance-1e-13
	}
	for round := range 300 {
		var direction [unknowns]float64
		for j := range direction {
			if direction[j] = d.NormFloat64(); round%2 == 0 {
				direction[j] = float64(d.IntN(5) - 2) // along the kinks
			}
		}
		if isLower(direction, 1e-4) && isLower(direction, 1e-6) {
			return near[:unknowns]
		}
	}
	return nil
}

func TestAKinkMayBeUndefinedAtTheStart(t *testing.T) {
	for text, want := range map[string]float64{
		"var x\nminimize abs(log(x)) + 0.1*(x - 2)^2\nsubject to\nx >= 0.1": 1,
		"var x = -0.2\nminimize max(sqrt(x), 2 - x)":                        1,
	} {
		s, err := gen.Parse("start.quad", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		solver := s.Solver()
		if status := solver.Solve(s.Problem(nil)); status != runtime.Solved || math.Abs(solver.Vars[0]-want) > 1e-9 {
			t.Errorf("%s\n%v at %v, want %v", text, status, solver.Vars, want)
		}
	}
}

func TestRandomKinksAreSolvedAndNeverFalsely(t *testing.T) {
	calls, unsolved, iterations := 0, 0, 0
	for seed := *first; seed < *first+*problems; seed++ {
		d := dice{rand.New(rand.NewPCG(uint64(seed), 1))}
		p := d.problem()
		s, err := gen.Parse("random.quad", []byte(p.text))
		if err != nil {
			t.Fatal(err)
		}
		solver := s.Solver()
		for _, w := range [][]float64{{1, 1}, {3, 0}, {-0.5, 2}, {0.25, -1}} {
			status := solver.Solve(s.Problem(w))
			calls, iterations = calls+1, iterations+solver.Iterations
			v := append(slices.Clone(solver.Vars), w...)
			report := fmt.Sprintf("seed %d, w = %v: %v at %v\n%s", seed, w, status, solver.Vars, strings.ReplaceAll(p.text, " + (0)", ""))
			if status != runtime.Solved && status != runtime.Infeasible {
				unsolved++
				t.Log(report)
			} else if feasible := p.row.value(v) <= 1e-8 && v[0] >= p.lower; feasible != (status == runtime.Solved) {
				t.Errorf("the row is %v: %s", p.row.value(v), report)
			} else if lower := p.lowerNearby(d, v); feasible && lower != nil {
				t.Errorf("%v is lower: %s", lower, report)
			}
		}
	}
	t.Logf("%d of %d calls have no verdict; %.1f iterations a call", unsolved, calls, float64(iterations)/float64(calls))
	if unsolved > calls/50 { // some have a violation that falls without end
		t.Errorf("%d of %d calls have no verdict", unsolved, calls)
	}
}
