package method_test

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/gen/internal/listing"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/solvertest"
)

// Each problem is written in z, which hides the units and the origin of its unknowns x. Where its other params are 0 it
// degenerates: to a saddle, an inflection, a valley, dependent rows, or a limit that is touched but not pressed.
const (
	hidden = "param origin[3], unit[3] = 1, start[3], weight = 1, a[3], b[3], c[3], M[3,3]\n" +
		"var x[3] = origin + unit.*start\nlet z = (x - origin)./unit\nlet box = unit.*(1 + abs(c))\n"
	boxed      = "\norigin - box <= x <= origin + box"
	program    = hidden + "minimize weight*(sumsq(z) + b'*z)\nsubject to\nM*z <= a\nsum(z) <= a[0]" + boxed
	squares    = hidden + "minimize sumsq(M*z - a)\nsubject to\nb'*z = c[0]" + boxed
	indefinite = hidden + "minimize weight*(z'*M*z + a'*z)\nsubject to\nsumsq(z) <= 2\nz[0]*z[1] + b'*z = c[0]/4" + boxed
	minimax    = hidden + "minimize weight*z[2]\nsubject to\nsumsq(z[0..1] - M[k,0..1]) + a[k] <= z[2] for k = 0..2"
	fit        = hidden + "minimize sum((z[0]*exp(z[1]*k/4) + z[2]*k - 2*exp(a[0]*k/4) - b[0]*sin(k)/9)^2 for k = 0..4)"
	polynomial = hidden + "minimize weight*(sum(z.^4) + a'*z.^3 + b'*z.^2 + c'*z + M[0,0]*sin(z[0])*z[1])"
)

var smallProblems = []structure{
	{name: "program", text: program, decades: 6, quick: 0.95},
	{name: "squares", text: squares, decades: 6, quick: 0.7},
	{name: "indefinite", text: indefinite, decades: 6, quick: 0.8},
	{name: "indefinite32", text: indefinite, single: true, decades: 2, quick: 0.8},
	{name: "minimax", text: minimax, decades: 6, quick: 0.9},
	{name: "minimax32", text: minimax, single: true, decades: 2, quick: 0.9},
	{name: "fit", text: fit, decades: 6, quick: 0.7},
	{name: "polynomial", text: polynomial, decades: 6, quick: 0.7},
	{name: "polynomial32", text: polynomial, single: true, decades: 2, quick: 0.7},
}

// TestShortLoopImpliesTheRuntimesRule has the runtime take up each answer of the short loop. It must call that point solved
// too, and the judge, which shares no method with either, must find nothing against it.
func TestShortLoopImpliesTheRuntimesRule(t *testing.T) {
	const calls, judgedEvery = 3000, 16
	program, specs := build(t, smallProblems)
	for i, s := range smallProblems {
		t.Run(s.name, func(t *testing.T) {
			walk := walk{Rand: rand.New(rand.NewPCG(2, uint64(i))), structure: s, spec: specs[i]}
			requests := make([]request, calls)
			for call := range requests {
				requests[call] = walk.next(call)
			}
			judge := newJudge(t, s, specs[i])
			var solved, quick float64
			for call, out := range drive(t, program, s.name, requests) {
				if out.Status == runtime.Solved.String() {
					solved++
				}
				if !out.Quick {
					continue
				}
				quick++
				r := requests[call]
				left, err := walk.agrees(r, out)
				if err == nil && (left || call%judgedEvery == 0) {
					err = judge.With(r.Params).Check(solvertest.Verdict{Status: runtime.Solved, Vars: out.Vars,
						Multipliers: out.Multipliers, Tolerance: r.Tolerance, Single: s.single})
				}
				if err != nil {
					t.Errorf("call %d, %+v: %v\n%+v", call, r, err, out)
				}
			}
			t.Logf("%v of %v solved calls were quick", quick, solved)
			if solved < calls/3 || quick < s.quick*solved {
				t.Errorf("%v of %d calls were solved and %v of those quickly; want a share of %v", solved, calls, quick, s.quick)
			}
		})
	}
}

func newJudge(t *testing.T, s structure, parsed *gen.Spec) *solvertest.Problem {
	problem, err := spec.Parse(s.name+".quad", s.source())
	if err != nil {
		t.Fatal(err)
	}
	judge, err := solvertest.NewProblem(listing.Write(problem), parsed.Defaults())
	if err != nil {
		t.Fatal(err)
	}
	return judge
}

// walk draws a sequence of calls, in which the params drift by little or much, and now and then jump.
type walk struct {
	*rand.Rand
	structure
	spec   *gen.Spec
	params []float64
}

// The places of the params that hide the problem. The others follow.
const originAt, unitAt, startAt, weightAt, shapeAt = 0, 3, 6, 9, 10

func (w *walk) power(least, most float64) float64 {
	return math.Pow(10, least+(most-least)*w.Float64())
}

func (w *walk) jump() {
	w.params = w.spec.Defaults()
	vanishing := []float64{0, 0, 0.3, 0.8}[w.IntN(4)]
	for i := range w.params {
		if w.params[i] = 0; w.Float64() >= vanishing {
			w.params[i] = w.NormFloat64()
		}
	}
	for j := range unitAt {
		w.params[unitAt+j] = w.power(-w.decades, w.decades)
		w.params[originAt+j] *= w.params[unitAt+j] * w.power(-2, w.decades/2)
	}
	w.params[weightAt] = w.power(-w.decades, w.decades)
}

func (w *walk) next(call int) (r request) {
	if r.Reset = call%8 == 0; r.Reset {
		w.jump()
	}
	drift := w.power(-10, -1)
	for i := shapeAt; i < len(w.params); i++ {
		w.params[i] *= 1 + drift*w.NormFloat64()
	}
	if r.Params, r.Tolerance = slices.Clone(w.params), w.power(-11, -6); w.single {
		r.Tolerance = float64(float32(w.power(-5, -3)))
		for i, v := range r.Params {
			r.Params[i] = float64(float32(v))
		}
	}
	return r
}

// agrees checks that the runtime has stayed at the answer, to the tolerance. Its probes may also have left for a lower
// valley, which says nothing against a local minimum.
func (w *walk) agrees(r request, out outcome) (left bool, err error) {
	const valley = 0.1    // the least distance to another, in z
	if out.Again == nil { // it can stall on noise where it has seen no steps; then its own run must end at the same point
		if out.Again = out.Alone; out.Alone == nil {
			return false, errors.New("the runtime does not solve the problem")
		}
	}
	for j, x := range out.Vars {
		unit, move := r.Params[unitAt+j], math.Abs(x-out.Again[j])
		floor := cmp.Or(min(1, math.Abs(r.Params[originAt+j]+unit*r.Params[startAt+j])), 1)
		// Each of the two may be a tolerance from the minimum, or the last two bits of a z near 1 if that is more.
		if move <= 2*max(r.Tolerance*max(math.Abs(x), floor), 0x1p-51*unit) {
			continue
		}
		if move > valley*unit {
			return true, nil
		}
		err = fmt.Errorf("the runtime moves unknown %d by %g", j, move)
	}
	return false, err
}
