package judge

import (
	"fmt"
	"math"
	"slices"

	"github.com/quadgen/quadgen/runtime/solvertest/internal/formula"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/precise"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/sparse"
)

// A model is the problem to second order, on the face of the rows and kinks that a point touches.
type model struct {
	*face
	y       []precise.Real // a multiplier for each held condition, for the cost to minimise
	kinks   [][]int        // the held conditions that make up each kink
	blunt   map[int]bool
	hessian []sparse.Vector // the lower triangle of the Lagrangian's
	scale   float64         // the most that the Lagrangian's terms change over the size of one unknown
}

// model takes the solver's multipliers, or nil, as a hint of which rows are active.
func (s *site) model(multipliers []float64) (*model, error) {
	m := &model{blunt: map[int]bool{}}
	held := s.activeRows(multipliers)
	roots := []int{s.Cost}
	for _, c := range held {
		roots = append(roots, c.value, c.limit)
	}
	for _, k := range s.kinks(roots) {
		var places []int
		for _, c := range k.conditions {
			places, held = append(places, len(held)), append(held, c)
		}
		if m.kinks = append(m.kinks, places); k.blunt {
			m.blunt[k.step] = true
		}
	}
	var err error
	if m.face, err = s.face(held, s.size); err != nil {
		return nil, err
	}
	m.y = m.hinted(multipliers)
	_, change := m.solve(m.projection, m.slope(s.Point), nil)
	m.y = moved(m.y, change, 1)
	return m, m.addCurvature()
}

// activeRows lists the equalities, and the limits that are touched, or are near and may be pressed.
func (s *site) activeRows(multipliers []float64) (active []condition) {
	for _, c := range s.conditions {
		pressed := multipliers == nil || c.row < len(multipliers) && s.Sense()*multipliers[c.row]*c.side > 0
		if c.side == 0 || c.violation(s.Point) >= -s.noise(c) || pressed && s.near(c) {
			active = append(active, c)
		}
	}
	return active
}

// hinted gives each held side of a row the solver's multiplier, if that has the side's sign.
func (m *model) hinted(multipliers []float64) []precise.Real {
	y := make([]precise.Real, len(m.held))
	for i, c := range m.held {
		if c.row != formula.None && c.row < len(multipliers) && m.Sense()*multipliers[c.row]*c.side >= 0 {
			y[i] = precise.Of(m.Sense() * multipliers[c.row])
		}
	}
	return y
}

// lagrangian lists the terms of the cost plus y times the gaps, without the released conditions.
func (m *model) lagrangian(y []precise.Real, released []int) []formula.Term {
	terms := []formula.Term{{Step: m.Cost, Weight: precise.Of(m.Sense())}}
	for i, c := range m.held {
		if !slices.Contains(released, i) {
			terms = append(terms, formula.Term{Step: c.value, Weight: y[i]}, formula.Term{Step: c.limit, Weight: y[i].Neg()})
		}
	}
	return terms
}

// slope is the Lagrangian's gradient at a point.
func (m *model) slope(p *formula.Point) []precise.Real {
	return p.Gradient(p.Adjoints(m.lagrangian(m.y, nil), m.blunt))
}

func (m *model) addCurvature() error {
	matrix := m.Hessian(m.Adjoints(m.lagrangian(m.y, nil), m.blunt), m.gradients, m.blunt, m.judge.limit)
	if matrix == nil {
		return errTooLarge
	}
	terms := floats(m.Gradient(m.Adjoints(m.lagrangian(m.y, nil)[:1], m.blunt)))
	for i := range terms {
		row := append(matrix.Beside(i), sparse.Entry{Index: i, Value: matrix.Diagonal(i)})
		terms[i] = math.Abs(terms[i]) + row.Weigh(m.size)
		m.hessian = append(m.hessian, slices.DeleteFunc(row, func(e sparse.Entry) bool { return e.Index > i }))
		m.scale = max(m.scale, terms[i]*m.size[i])
	}
	for i, y := range m.y {
		m.scale = max(m.scale, y.Size()*m.spans[i])
	}
	if !(m.scale <= math.MaxFloat64) {
		return fmt.Errorf("%w: the derivatives overflow", ErrUndecided)
	}
	return nil
}

// checkMultipliers checks that the solver's multipliers balance the cost's gradient, with the help of any multipliers for
// hidden rows and kinks.
func (m *model) checkMultipliers(multipliers []float64) error {
	var unreported []condition
	for i, c := range m.held {
		if c.row == formula.None || c.row >= len(multipliers) {
			unreported = append(unreported, c)
		} else if i > 0 && m.held[i-1].row == c.row && m.Steps[c.limit].Degree+m.Steps[m.held[i-1].limit].Degree > formula.Known {
			return nil // a range's limits meet, and its one multiplier cannot tell how hard each presses
		}
	}
	f, err := m.site.face(unreported, m.size)
	if err != nil {
		return err
	}
	adjoints := m.Adjoints(m.lagrangian(m.hinted(multipliers), nil), m.blunt)
	step, _ := f.solve(f.projection, m.Gradient(adjoints), nil)
	allowed := math.Sqrt(m.judge.reach())*m.scale + m.judge.smallest/m.judge.rounding
	if f.length(step) <= allowed {
		return nil
	}
	for _, share := range m.Shares(adjoints) {
		allowed += m.judge.rounding * share.Size()
	}
	if !m.defined(m.At(moved(m.X, step, m.judge.reach()/f.length(step)))) {
		return nil // the edge of a function's domain holds the point, and has no multiplier
	}
	for i, v := range step {
		if v.Size()/m.size[i] > allowed {
			return fmt.Errorf("the multipliers leave the Lagrangian a slope of %g by unknown %d", -v.Float()/m.size[i]/m.size[i], i)
		}
	}
	return nil
}
