package method

import (
	"math"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime"
)

// The limits of a solver, beside lower.MaxOperations. They are stated in docs/language.md.
const (
	maxMebibytes  = 256           // of a Solver
	maxFactorWork = 1_000_000_000 // multiplications in one factorisation: about a second, and a dense matrix of 1,800 rows
)

// checkSlots refuses more unknowns and rows than the runtime can number.
func checkSlots(m *lower.Model) error {
	if max(m.N, m.M) > math.MaxUint16 {
		return m.Errorf(m.CostPos, "the solver would be too large: with those that kinks and implicit steps add, it passes the "+
			"limit of %d unknowns or rows; make the problem smaller", math.MaxUint16)
	}
	return nil
}

// checkOperations refuses code that would keep the compiler for minutes.
func checkOperations(fr *frame.Frame) error {
	var values [][]code.Value
	for _, f := range fr.Funcs() {
		values = append(values, f.Values())
	}
	if !lower.Affords(values...) {
		return lower.TooLarge(fr.Problem)
	}
	return nil
}

// planFactors fixes the runtime's order of elimination and gives the work of a factorisation. It fails if that is past the limit.
func planFactors(fr *frame.Frame) (int64, error) {
	pattern := fr.Structure.Runtime()
	if fr.Order == nil {
		fr.Order = runtime.PlanOrder(pattern, fr.Structure.Inequality)
	}
	size, work := runtime.MeasurePlan(pattern, fr.Order, maxFactorWork)
	if work > maxFactorWork {
		return 0, fr.Problem.Errorf(fr.Problem.CostPos, "the solver would be too slow: one factorisation passes the limit of "+
			"%d multiplications; make the problem smaller or sparser", int64(maxFactorWork))
	}
	const leastBytes = 4 // of a float
	return work, checkMemory(fr.Problem, leastBytes*size)
}

func checkMemory(p *spec.Problem, bytes int64) error {
	if bytes > maxMebibytes<<20 {
		return p.Errorf(p.CostPos, "the solver would be too large: a Solver passes the limit of %d MiB; "+
			"make the problem smaller or sparser", maxMebibytes)
	}
	return nil
}
