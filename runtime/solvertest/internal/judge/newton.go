package judge

import (
	"cmp"
	"fmt"
	"math"

	"github.com/quadgen/quadgen/runtime/solvertest/internal/formula"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/precise"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/sparse"
)

// Damping is curvature that is added in every direction, as a power of two times the model's scale.
const (
	leastDamping = -120 // it gives a flat direction a pivot, and changes nothing else
	mostDamping  = 8    // it outweighs any curvature of the model
)

func (m *model) damped(exponent float64) (*sparse.Factors, error) {
	scale := precise.Of(cmp.Or(m.scale, 1))
	return m.factor(m.hessian, m.size, scale.Scale(math.Exp2(exponent)), scale)
}

// convexified gives the factors with about the least damping under which the Lagrangian curves up all over the face.
func (m *model) convexified() (factors *sparse.Factors, exponent float64, err error) {
	if factors, err = m.damped(leastDamping); err != nil || factors.Negative == len(m.held) {
		return factors, leastDamping, err
	}
	low, high := float64(leastDamping), float64(mostDamping)
	for high-low > 1 {
		middle := (low + high) / 2
		if factors, err = m.damped(middle); err != nil {
			return nil, 0, err
		} else if factors.Negative == len(m.held) {
			high = middle
		} else {
			low = middle
		}
	}
	factors, err = m.damped(high)
	return factors, high, err
}

// settle takes Newton's steps to the best point of the face that is within reach, and updates the multipliers. Where a
// step would lead farther, it is damped. It also returns the undamped step that remains.
func (m *model) settle(factors *sparse.Factors, damping float64) (base *formula.Point, rest []precise.Real, err error) {
	const steps, settled = 4, 0x1p-40 // of the reach
	reach, taking := m.judge.reach(), factors
	base = m.Point
	slope := m.slope(base)
	if along, _ := m.solve(factors, slope, nil); m.length(along) > reach {
		gain := dot(slope, along).Abs().Div(precise.Of(cmp.Or(m.scale, 1) * reach * reach))
		if taking, err = m.damped(max(damping, math.Log2(gain.Float()))); err != nil {
			return nil, nil, err
		}
	}
	for i := range steps {
		step, change := m.solve(taking, slope, m.gaps(base))
		next := moved(base.X, step, 1)
		if !(m.length(moved(next, m.X, -1)) <= steps*reach) || m.length(step) <= settled*reach && i > 0 {
			break
		}
		p := m.At(next)
		if !m.defined(p) {
			break
		}
		base, m.y = p, moved(m.y, change, 1)
		slope = m.slope(base)
	}
	for i, gap := range m.gaps(base) {
		if !(gap.Size() <= m.noise(m.held[i])+settled*reach*m.spans[i]) {
			return nil, nil, fmt.Errorf("%w: the active constraints do not meet within reach", ErrUndecided)
		}
	}
	rest, _ = m.solve(factors, slope, nil)
	return base, rest, nil
}

func dot(a, b []precise.Real) (sum precise.Real) {
	for i := range a {
		sum = sum.Add(a[i].Mul(b[i]))
	}
	return sum
}

// weakest is the direction on the face in which the Lagrangian curves least, by inverse iteration.
func (m *model) weakest(factors *sparse.Factors, damping float64) []precise.Real {
	rounds := 3
	if damping > leastDamping { // the damping has brought the eigenvalues close together
		rounds = 20
	}
	direction := m.judge.scatter(m.size)
	for range rounds {
		length := precise.Of(m.length(direction))
		for i, size := range precise.All(m.size) {
			direction[i] = direction[i].Div(size.Mul(size).Mul(length))
		}
		direction, _ = m.solve(factors, direction, nil)
	}
	return direction
}

// checkUnderflow looks for a plateau: an unknown that is far from its minimum, with a slope too small for the solver's
// precision to hold.
func (m *model) checkUnderflow() error {
	constrained := make([]bool, len(m.X))
	for _, normal := range m.normals {
		for _, e := range normal {
			constrained[e.Index] = true
		}
	}
	for i, slope := range m.slope(m.Point) {
		curvature := m.hessian[i][len(m.hessian[i])-1].Value
		far := curvature.Abs().Scale(leeway * m.judge.reach() * m.size[i]).Less(slope.Abs())
		if !constrained[i] && far && slope.Size() < m.judge.smallest*m.judge.rounding && !curvature.IsZero() {
			return fmt.Errorf("unknown %d is on a plateau, where its slope underflows", i)
		}
	}
	return nil
}
