package dense

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

var kinds = map[string]kind{
	"bounds":             {free: 9},
	"rows":               {free: 7, limits: 15},
	"least squares":      {free: 6, limits: 3, squares: 9},
	"equalities":         {free: 12, fixed: 2, equalities: 5, limits: 10},
	"full":               {free: 9, equalities: 5, limits: 10, squares: 6, full: true},
	"at rest":            {free: 6, given: 5, slacks: 5, limits: 4, zero: true},
	"substituted":        {free: 6, fixed: 2, given: 11, limits: 5, squares: 2},
	"slacks":             {free: 6, slacks: 7, limits: 3},
	"degenerate":         {free: 5, limits: 20, degenerate: true},
	"degenerate, slacks": {free: 5, slacks: 4, limits: 6, degenerate: true},
	"ill-conditioned":    {free: 10, equalities: 2, limits: 12, spread: 6},
	"all at once": {free: 9, fixed: 1, given: 6, slacks: 4, equalities: 3, limits: 9, squares: 3, spread: 2,
		degenerate: true},
}

const seeds, calls = 25, 6

// forAll runs a property on random programs of each kind. It may leave a share of its calls undecided.
func forAll[F num.Float](t *testing.T, doubts float64, property func(*planted, *solver[F]) (decided bool, err error)) {
	for name, k := range kinds {
		for _, constant := range []bool{false, true} {
			undecided := 0
			for seed := range uint64(seeds) {
				p := plant(k, seed)
				s := newSolver[F](p, constant)
				for call := range calls {
					if !constant && call%3 == 2 {
						p.curvature[0] *= 2
						for i := range p.slopes {
							p.slopes[i] /= 2
						}
					}
					p.move()
					if decided, err := property(p, s); err != nil {
						t.Fatalf("%s, constant %v, seed %d, call %d: %v", name, constant, seed, call, err)
					} else if !decided {
						undecided++
					}
				}
			}
			if float64(undecided) > doubts*seeds*calls {
				t.Errorf("%s, constant %v: %d of %d calls were left undecided", name, constant, undecided, seeds*calls)
			}
		}
	}
}

// findsPlanted allows the point so much of an error. The rounding of the planted limits and costs moves the solution too.
func findsPlanted[F num.Float](allowed float64) func(*planted, *solver[F]) (bool, error) {
	return func(p *planted, s *solver[F]) (bool, error) {
		switch status := s.solve(p); status {
		case 0:
			return false, nil
		case model.Infeasible:
			return true, fmt.Errorf("it is called %v", status)
		}
		x, y := p.values(convert[float64](s.Point)), convert[float64](s.Dual)
		for j, want := range p.x[:s.Unknowns] {
			if math.Abs(x[j]-want) > allowed*math.Pow(10, p.spread/2) {
				return true, fmt.Errorf("unknown %d is %g, not %g", j, x[j], want)
			}
		}
		return true, p.checkMultipliers(x, y, allowed)
	}
}

func (p *planted) checkMultipliers(x, y []float64, allowed float64) error {
	sums, terms := p.gradient(x, y)
	for j, sum := range sums {
		if math.Abs(sum) > allowed*(1+terms[j]) {
			return fmt.Errorf("the Lagrangian has the slope %g by unknown %d", sum, j)
		}
	}
	near := allowed * math.Pow(10, p.spread/2)
	for k, v := range x[:len(x)-p.squares] {
		if v < p.lower[k]-near || v > p.upper[k]+near || y[k] > 0 && v < p.upper[k]-near || y[k] < 0 && v > p.lower[k]+near {
			return fmt.Errorf("slot %d is %g with the multiplier %g, between %g and %g", k, v, y[k], p.lower[k], p.upper[k])
		}
	}
	return nil
}

func TestPlantedSolutionsAreFound(t *testing.T) { forAll(t, 0.01, findsPlanted[float64](1e-8)) }

func TestSinglePrecisionIsRightOrSilent(t *testing.T) { forAll(t, 0.6, findsPlanted[float32](3e-3)) }

func TestContradictionsAreProved(t *testing.T) {
	forAll(t, 0.01, func(p *planted, s *solver[float64]) (bool, error) {
		if p.limits == 0 {
			return true, nil
		}
		p.contradict()
		switch status := s.solve(p); status {
		case 0:
			return false, nil
		case model.Solved:
			return true, fmt.Errorf("it is called %v", status)
		}
		sums, terms := p.pulls(s.Conflict)
		for j, sum := range sums {
			if math.Abs(sum) > 1e-13*terms[j] || s.Point[j] < p.lower[j] || s.Point[j] > p.upper[j] {
				return true, fmt.Errorf("the proof has the slope %g by unknown %d, which is %g", sum, j, s.Point[j])
			}
		}
		var most float64 // that the limits allow the sum, which is zero at every point
		for k, y := range s.Conflict {
			if y != 0 {
				most += max(y*p.lower[k], y*p.upper[k])
			}
		}
		if !(most < 0) {
			return true, fmt.Errorf("the limits allow the proof's sum %g", most)
		}
		return true, nil
	})
}

func TestWhatIsNotStrictlyConvexIsLeftAlone(t *testing.T) {
	for _, constant := range []bool{false, true} {
		for _, curvature := range []float64{0, -1, math.NaN()} {
			p := plant(kinds["rows"], 1)
			p.curvature[0] = curvature
			p.move()
			if status := newSolver[float64](p, constant).solve(p); status != 0 {
				t.Errorf("with the curvature %g, constant %v: %v", curvature, constant, status)
			}
		}
	}
}

func TestCrossedLimitsAreNeverSolved(t *testing.T) {
	forAll(t, 0, func(p *planted, s *solver[float64]) (bool, error) {
		k := p.IntN(len(p.Roles) - p.squares)
		if p.lower[k], p.upper[k] = p.x[k]+0.1, p.x[k]-0.1; p.Roles[k] != Fixed && s.solve(p) == model.Solved {
			return true, fmt.Errorf("the limits of slot %d are ignored", k)
		}
		return true, nil
	})
}

func TestMatricesAreFactoredOnlyWhenTheyChange(t *testing.T) {
	p := plant(kinds["equalities"], 1)
	s := newSolver[float64](p, false)
	p.move()
	s.solve(p)
	s.Ints[noteTables] = refused // which only another factorisation takes back
	if p.move(); s.solve(p) != 0 {
		t.Error("the same matrices were factored again")
	}
	p.curvature[0] *= 2
	if p.move(); s.solve(p) != model.Solved {
		t.Error("a new matrix was not factored")
	}
}

func TestAColdCallDoesNotDependOnEarlierOnes(t *testing.T) {
	forAll(t, 0, func(p *planted, s *solver[float64]) (bool, error) {
		fresh := newSolver[float64](p, s.beforehand != nil)
		clear(s.Guess)
		if status := s.solve(p); status != fresh.solve(p) || status != 0 && !slices.Equal(s.Dual, fresh.Dual) {
			return true, fmt.Errorf("the multipliers are %v, and those of a new solver %v", s.Dual, fresh.Dual)
		}
		return true, nil
	})
}

func TestSolvingAllocatesNothing(t *testing.T) {
	for _, constant := range []bool{false, true} {
		p := plant(kinds["all at once"], 1)
		p.move()
		s := newSolver[float64](p, constant)
		if count := testing.AllocsPerRun(3, func() { s.Solve(&s.Data) }); count != 0 {
			t.Errorf("constant %v: %g allocations", constant, count)
		}
	}
}
