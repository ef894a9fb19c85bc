package judge

import (
	"errors"
	"math"
	"testing"

	"github.com/quadgen/quadgen/runtime/solvertest/internal/formula"
)

// The verdicts themselves are tested in package solvertest.

func newJudge(t *testing.T, listing string, params ...float64) *Judge {
	t.Helper()
	f, err := formula.Parse(listing)
	if err != nil {
		t.Fatal(err)
	}
	return New(f.With(params), 1e-9, false)
}

func TestMotion(t *testing.T) {
	const step = 0x1p-20
	j := newJudge(t, "start(0); start(0); minimize(square(x[0] - p[0]) + 3*square(x[1])); atMost(x[0] - x[1], 4)", 8)
	motion, err := j.Motion([]float64{5, 1}, nil, j.With([]float64{8 + step}), 1e-3)
	if err != nil || math.Abs(motion[0]/step-0.25) > 1e-12 || math.Abs(motion[1]/step-0.25) > 1e-12 {
		t.Errorf("got %v (%v), want a quarter of %v for both", motion, err, step)
	}
}

func TestMotionNeedsARegularMinimum(t *testing.T) {
	for name, listing := range map[string]string{
		"flat":           "minimize(pow(x[0] - p[0], 4))",
		"on a kink":      "minimize(abs(x[0] - p[0]) + square(x[0]))",
		"barely touched": "minimize(square(x[0] - p[0])); atMost(x[0], 0)",
		"dependent rows": "minimize(x[0]); equal(x[0], p[0]); equal(2*x[0], 0)",
	} {
		j := newJudge(t, "start(0);"+listing, 0)
		if motion, err := j.Motion([]float64{0}, nil, j.With([]float64{1e-6}), 1e-3); !errors.Is(err, ErrUndecided) {
			t.Errorf("%s: got %v (%v), want no decision", name, motion, err)
		}
	}
}

func TestUnbeaten(t *testing.T) {
	j := newJudge(t, "start(0); maximize(square(x[0])); between(-1, x[0], 2)")
	if err := j.Unbeaten([]float64{2}, []float64{-1}); err != nil {
		t.Error(err)
	}
	if err := j.Unbeaten([]float64{2}, []float64{3}); !errors.Is(err, ErrUndecided) {
		t.Errorf("against an infeasible point: %v", err)
	}
	if err := j.Unbeaten([]float64{-1}, []float64{2}); err == nil || errors.Is(err, ErrUndecided) {
		t.Errorf("against a better point: %v", err)
	}
}
