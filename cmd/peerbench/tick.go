package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/reference"
)

// scenario moves the params of a built-in workload on to those of a tick.
type scenario func(*tick)

// tick is what a scenario works on. Its random numbers are seeded, so every run makes the same calls.
type tick struct {
	*rand.Rand
	number int
	spec   *gen.Spec
	params []float64 // the last call's, to be changed
	last   []float64 // the reference's last answer; empty at tick 0
}

// play gives the tick's params, and solves at them. A disturbance that no input could answer is drawn again.
func (t *tick) play(move scenario, params []float64, solver *reference.Solver) []float64 {
	const mostDraws = 50
	var refused []float64
	for range mostDraws {
		t.params = slices.Clone(params)
		if move(t); slices.Equal(t.params, refused) || solver.Solve(t.spec.Problem(t.params)) != runtime.Infeasible {
			break
		}
		refused = t.params
	}
	return t.params
}

func entries(fields []gen.Field, name string, values []float64) []float64 {
	f := fields[slices.IndexFunc(fields, func(f gen.Field) bool { return f.Name == name })]
	return values[f.Offset:][:f.Size()]
}

func (t *tick) param(name string) []float64 { return entries(t.spec.Params(), name, t.params) }

func (t *tick) answer(name string) []float64 { return entries(t.spec.Vars(), name, t.last) }

// feed gives a param a column of the last answer, if there is one.
func (t *tick) feed(param, matrix string, column int) {
	if t.number == 0 {
		return
	}
	to, from := t.param(param), t.answer(matrix)
	for i := range to {
		to[i] = from[i*len(from)/len(to)+column]
	}
}

// disturb adds normal noise, from tick 1 on.
func (t *tick) disturb(values []float64, deviation float64) {
	for i := range values {
		if t.number > 0 {
			values[i] += deviation * t.NormFloat64()
		}
	}
}

func (t *tick) between(low, high float64) float64 { return low + (high-low)*t.Float64() }

// drifting is smooth data: each entry is normal at first, and swings about that along a sine wave of its own, whose
// pace is up to the given radians a tick. The same seed gives the same waves at every tick.
func (t *tick) drifting(seed uint64, count int, deviation, swing, pace float64) []float64 {
	r := rand.New(rand.NewPCG(seed, seed))
	values := make([]float64, count)
	for i := range values {
		values[i] = deviation*r.NormFloat64() + swing*math.Sin(2*math.Pi*r.Float64()+pace*(1+r.Float64())/2*float64(t.number))
	}
	return values
}

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}
