package judge

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/quadgen/quadgen/runtime/solvertest/internal/formula"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/precise"
)

// Infeasible checks that verdict at x. The witness against it is a feasible point. Unless the rows are linear, x must also
// be no local minimum of the violation, however the rows are weighed.
func (j *Judge) Infeasible(x []float64) error {
	s, err := j.begin(x)
	if err != nil || !s.defined(s.Point) {
		return fmt.Errorf("%w: the constraints cannot be evaluated", ErrUndecided)
	}
	if !slices.ContainsFunc(s.conditions, s.clearlyViolated) {
		return errors.New("the constraints hold there, to within rounding")
	}
	if j.RowDegree() > formula.Linear && !s.allViolationsCanFall() {
		return nil
	}
	found := s.descendToFeasible()
	if found == nil {
		return nil
	}
	// So far away that rounding hides the first violation, parallel rows may seem to meet.
	worst := 0.0
	for _, c := range s.conditions {
		worst = max(worst, c.violation(s.Point)/found.noise(c))
	}
	if worst > 1 {
		return fmt.Errorf("the constraints hold at %.6g", short(floats(found.X)))
	}
	return nil
}

// clearlyViolated reports whether a row fails by more than the last digits of its terms.
func (s *site) clearlyViolated(c condition) bool {
	const lastDigits = 1.0 / 32 // of the noise, which is a generous bound
	return c.violation(s.Point) > lastDigits*s.noise(c)
}

// allViolationsCanFall looks for a point nearby at which every violation is smaller, and the other rows still hold.
func (s *site) allViolationsCanFall() bool {
	const tries = 8
	stride := math.Sqrt(s.judge.reach())
	allFall := func(p *formula.Point) bool {
		return !slices.ContainsFunc(s.conditions, func(c condition) bool {
			before, after := c.violation(s.Point), c.violation(p)
			return !(after <= s.noise(c) || after < before-s.noise(c))
		})
	}
	for range tries {
		if allFall(s.At(moved(s.X, s.judge.scatter(s.size), stride))) {
			return true
		}
	}
	f, err := s.face(s.activeRows(nil), s.size)
	if err != nil {
		return false
	}
	gaps := f.gaps(s.Point)
	step, _ := f.solve(f.projection, nil, gaps)
	share := min(1, stride/s.length(step))
	p := f.restore(moved(s.X, step, share), stride, moved(gaps, gaps, -share), make([]float64, len(gaps)), nil)
	return p != nil && allFall(p)
}

// descendToFeasible takes least-squares steps on the violated rows, and returns nil if they end anywhere but at a feasible point.
func (s *site) descendToFeasible() *site {
	const mostSteps, shortest, progress = 50, 1e-6, 0.999
	for range mostSteps {
		if !slices.ContainsFunc(s.conditions, s.clearlyViolated) {
			return s
		}
		holds := func(c condition) bool { return c.violation(s.Point) < -s.noise(c) }
		f, err := s.face(slices.DeleteFunc(slices.Clone(s.conditions), holds), s.size)
		if err != nil {
			return nil
		}
		step, _ := f.solve(f.projection, nil, f.gaps(s.Point))
		before, next := s.squaredViolation(s.Point), s.At(moved(s.X, step, 1))
		for share := 0.25; !(s.squaredViolation(next) < progress*before); share /= 4 {
			if share < shortest {
				return nil
			}
			next = s.At(moved(s.X, step, share))
		}
		if s, err = s.judge.siteAt(next, s.size); err != nil {
			return nil
		}
	}
	return nil
}

// squaredViolation weighs each row by its span at the site.
func (s *site) squaredViolation(p *formula.Point) (sum float64) {
	for _, c := range s.conditions {
		if miss := c.violation(p); !(miss <= 0) {
			sum += math.Pow(miss/(s.span(c)+s.noise(c)), 2)
		}
	}
	return sum
}

// Unbounded checks that verdict. It is false if every unknown lies between limits, or if the cost is quadratic and curves
// up along the linear equalities in every direction.
func (j *Judge) Unbounded() error {
	s, err := j.begin(j.Start[:j.VisibleUnknowns])
	if err != nil {
		return fmt.Errorf("%w: the start cannot be evaluated", ErrUndecided)
	}
	linear := slices.DeleteFunc(slices.Clone(s.conditions), func(c condition) bool {
		return max(j.Steps[c.value].Degree, j.Steps[c.limit].Degree) > formula.Linear
	})
	if s.isBoxed(linear) {
		return errors.New("every unknown lies between limits")
	}
	if j.Steps[j.Cost].Degree > formula.Quadratic {
		return nil
	}
	f, err := s.face(slices.DeleteFunc(linear, func(c condition) bool { return c.side != 0 }), s.size)
	if err != nil {
		return err
	}
	m := &model{face: f, y: make([]precise.Real, len(f.held))}
	if err := m.addCurvature(); err != nil || m.scale == 0 {
		return err
	}
	scale := precise.Of(m.scale)
	factors, err := f.factor(m.hessian, s.size, scale.Scale(-j.rounding), scale)
	if err == nil && factors.Negative == len(f.held) {
		return errors.New("the cost is strictly convex")
	}
	return err
}

func (s *site) isBoxed(linear []condition) bool {
	above, below := make([]bool, s.VisibleUnknowns), make([]bool, s.VisibleUnknowns)
	for _, c := range linear {
		if normal := s.gradient(c); len(normal) == 1 && normal[0].Index < s.VisibleUnknowns && !normal[0].Value.IsZero() {
			i, side := normal[0].Index, c.side*normal[0].Value.Sign()
			above[i], below[i] = above[i] || side >= 0, below[i] || side <= 0
		}
	}
	return !slices.Contains(above, false) && !slices.Contains(below, false)
}
