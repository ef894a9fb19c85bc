package judge

import (
	"fmt"
	"math"

	"github.com/quadgen/quadgen/runtime/solvertest/internal/formula"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/precise"
)

// Motion is how far the minimum x moves, to first order, when the params change a little to those of the other instance.
// It is undecided unless the minimum is regular: one whose motion the solver's errors cannot change by the given share.
func (j *Judge) Motion(x, multipliers []float64, other *formula.Instance, share float64) ([]float64, error) {
	m, err := j.stationary(x, multipliers)
	if err != nil {
		return nil, err
	}
	if !m.regular() || !m.curvesUp(j.reach()) {
		return nil, fmt.Errorf("%w: the minimum is degenerate, or on a kink", ErrUndecided)
	}
	there := other.At(m.X)
	slope, gaps := moved(m.slope(there), m.slope(m.Point), -1), moved(m.gaps(there), m.gaps(m.Point), -1)
	var motions [2][]precise.Real
	for i, disturbance := range [2]float64{math.Exp2(leastDamping), j.reach()} {
		factors, err := m.damped(math.Log2(disturbance))
		if err != nil {
			return nil, err
		}
		motions[i], _ = m.solve(factors, slope, gaps)
	}
	if !(m.length(moved(motions[0], motions[1], -1)) <= share*m.length(motions[0])) {
		return nil, fmt.Errorf("%w: the problem is ill-conditioned", ErrUndecided)
	}
	return floats(motions[0][:len(x)]), nil
}

// Conditioned reports whether x is a regular minimum at which the rows and the curvature along them keep this share of their
// terms, so that any method should find it without trouble.
func (j *Judge) Conditioned(x, multipliers []float64, share float64) bool {
	m, err := j.stationary(x, multipliers)
	if err != nil || !m.regular() {
		return false
	}
	for i, bend := range m.bends() {
		if share*bend > j.reach()*j.reach()*m.spans[i] { // its slope is a small difference of large terms
			return false
		}
	}
	return m.curvesUp(share)
}

// curvesUp reports whether the curvature all over the face is at least this share of the scale.
func (m *model) curvesUp(share float64) bool {
	scale := precise.Of(m.scale)
	factors, err := m.factor(m.hessian, m.size, scale.Scale(-share), scale)
	return err == nil && factors.Negative == len(m.held)
}

// regular reports whether the point is clear of kinks, and each limit is either clearly pressed or clearly out of reach.
func (m *model) regular() bool {
	touched := 0
	for _, c := range m.conditions {
		if m.near(c) || c.side == 0 {
			touched++
		}
	}
	return m.scale > 0 && m.inRange() && touched == len(m.held) && len(m.site.kinks(nil))+len(m.weakLimits()) == 0 && m.independent()
}

// independent reports whether a gap in each held condition, of a random share of its span, is closed by a step of like size.
func (f *face) independent() bool {
	gaps := f.judge.scatter(f.spans)
	step, _ := f.solve(f.projection, nil, gaps)
	for i, normal := range f.normals {
		closing := gaps[i]
		for _, e := range normal {
			closing = closing.Add(e.Value.Mul(step[e.Index]))
		}
		if !(closing.Size() < f.judge.reach()*f.spans[i]) {
			return false
		}
	}
	return f.length(step) < 1/math.Sqrt(f.judge.reach())
}
