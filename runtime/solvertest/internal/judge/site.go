package judge

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/quadgen/quadgen/runtime/solvertest/internal/formula"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/precise"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/sparse"
)

// A condition compares two steps: it is one side of a row, or the place of a kink.
type condition struct {
	value, limit int
	side         float64 // 1 for value <= limit, -1 for value >= limit, 0 for an equality or a kink
	row          int     // formula.None for a kink
}

func (c condition) gap(p *formula.Point) precise.Real {
	return p.Values[c.value].Sub(p.Values[c.limit])
}

// violation is negative where an inequality holds with room to spare.
func (c condition) violation(p *formula.Point) float64 {
	if c.side == 0 {
		return c.gap(p).Size()
	}
	return c.side * c.gap(p).Float()
}

// A site is the problem at one point, with first derivatives.
type site struct {
	*formula.Point
	judge      *Judge
	conditions []condition // the sides of all rows
	gradients  []sparse.Vector
	errors     []float64 // of the steps, per unit of rounding
	size       []float64 // of the unknowns
}

// begin starts the work on one verdict, at the visible unknowns x.
func (j *Judge) begin(x []float64) (*site, error) {
	j.limit = j.Work + mostWork
	whole := j.WithHidden(x)
	size := make([]float64, len(whole))
	for i, v := range whole {
		if size[i] = j.Size(i, v); v*0 != 0 && i < len(x) {
			return nil, fmt.Errorf("unknown %d is %g", i, v)
		}
	}
	s, err := j.siteAt(j.At(precise.All(whole)), size)
	if err == nil && len(x) < len(whole) {
		return s.settleHidden()
	}
	return s, err
}

func (j *Judge) siteAt(p *formula.Point, size []float64) (*site, error) {
	s := &site{Point: p, judge: j, size: size, gradients: p.Gradients(j.limit), errors: p.Errors()}
	if s.gradients == nil {
		return nil, errTooLarge
	}
	for i, r := range j.Rows {
		if r.Lower == r.Upper && r.Lower != formula.None {
			s.conditions = append(s.conditions, condition{r.Body, r.Upper, 0, i})
			continue
		}
		for _, c := range []condition{{r.Body, r.Lower, -1, i}, {r.Body, r.Upper, 1, i}} {
			if c.limit != formula.None && !math.IsInf(c.violation(p), -1) {
				s.conditions = append(s.conditions, c)
			}
		}
	}
	return s, nil
}

// settleHidden finds the hidden unknowns that fit the equalities best, by the method of Gauss and Newton.
func (s *site) settleHidden() (*site, error) {
	const mostSteps, frozen = 30, 0x1p-100
	for range mostSteps {
		metric := slices.Clone(s.size)
		for i := range metric[:s.VisibleUnknowns] {
			metric[i] *= frozen
		}
		f, err := s.face(slices.DeleteFunc(slices.Clone(s.conditions), func(c condition) bool { return c.side != 0 }), metric)
		if err != nil {
			return nil, err
		}
		step, _ := f.solve(f.projection, nil, f.gaps(s.Point))
		clear(step[:s.VisibleUnknowns])
		if s.length(step) <= s.judge.rounding {
			return s, nil
		}
		if s, err = s.judge.siteAt(s.At(moved(s.X, step, 1)), s.size); err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("%w: the hidden unknowns were not found", ErrUndecided)
}

func (s *site) gradient(c condition) sparse.Vector {
	return s.gradients[c.value].Plus(s.gradients[c.limit].Scaled(precise.One.Neg()))
}

// span is how much a condition changes, to first order, if the unknowns change by their sizes.
func (s *site) span(c condition) float64 { return s.gradient(c).Weigh(s.size) }

// noise is what the solver's rounding can do to a condition.
func (s *site) noise(c condition) float64 {
	return s.judge.rounding*(s.errors[c.value]+s.errors[c.limit]) + s.judge.smallest
}

// play is the gap that the tolerance and rounding can explain.
func (s *site) play(c condition) float64 { return s.judge.reach()*s.span(c) + s.noise(c) }

// near reports whether a condition's gap could be 0 at a point that is as good as this one.
func (s *site) near(c condition) bool { return c.gap(s.Point).Size() <= s.play(c) }

// length is the largest change of an unknown, as a share of its size.
func (s *site) length(step []precise.Real) (longest float64) {
	for i, size := range s.size {
		longest = max(longest, step[i].Size()/size)
	}
	return longest
}

func moved(x, direction []precise.Real, by float64) []precise.Real {
	to, factor := make([]precise.Real, len(x)), precise.Of(by)
	for i := range to {
		to[i] = x[i].Add(direction[i].Mul(factor))
	}
	return to
}

func floats(x []precise.Real) []float64 {
	out := make([]float64, len(x))
	for i, v := range x {
		out[i] = v.Float()
	}
	return out
}

// defined reports whether the cost and the rows have values at a point.
func (s *site) defined(p *formula.Point) bool {
	return p.Values[s.Cost].Finite() && !slices.ContainsFunc(s.conditions, func(c condition) bool { return !c.gap(p).Finite() })
}

// inRange reports whether the solver's precision can hold every value with all its digits.
func (s *site) inRange() bool {
	return !slices.ContainsFunc(s.Values, func(v precise.Real) bool {
		return !v.IsZero() && !(v.Size() > s.judge.smallest && v.Size() < 1/s.judge.smallest)
	})
}

// checkRows checks that the problem is defined, and that each row by itself could hold within the tolerance.
func (s *site) checkRows() error {
	const tries = 16
	if !s.defined(s.Point) {
		for range tries {
			if s.defined(s.At(moved(s.X, s.judge.scatter(s.size), s.judge.reach()))) {
				return fmt.Errorf("%w: the point is at the edge of a function's domain", ErrUndecided)
			}
		}
		return errors.New("the cost or a constraint is undefined there")
	}
	for _, c := range s.conditions {
		miss := c.violation(s.Point)
		if miss > s.play(c) && (miss > s.judge.tolerance || s.span(c) > 0) && !s.jumpsNear(c) {
			return fmt.Errorf("constraint %d fails by %g", c.row, miss)
		}
	}
	return nil
}

// jumpsNear reports whether a row has a kink within reach, beyond which its slope says nothing, and holds at a point there.
func (s *site) jumpsNear(c condition) bool {
	const tries = 16
	if len(s.kinks([]int{c.value, c.limit})) == 0 {
		return false
	}
	for range tries {
		if p := s.At(moved(s.X, s.judge.scatter(s.size), s.judge.reach())); c.gap(p).Sign() != c.gap(s.Point).Sign() {
			return true
		}
	}
	return false
}
