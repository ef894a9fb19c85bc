package reference

import "math"

// Linearization holds the values and derivatives of a problem at one point.
type Linearization struct {
	Cost     float64 // as written, also under Maximize
	Gradient []float64

	// For each constraint, its left side (the middle of a range) minus its lower and its upper limit, and the gradients
	// of those differences. Without that limit, Lower is +Inf, Upper is -Inf, and the gradient is zero.
	Lower, Upper                 []float64
	LowerJacobian, UpperJacobian [][]float64

	// Hessian is that of cost + Σ multiplier·(left side - limit). Of a range's limits, a positive multiplier selects
	// the upper one, and under Maximize the lower one, as at a solution.
	Hessian [][]float64
}

// Linearize evaluates the problem at x, with one multiplier for each constraint. Missing multipliers are 0.
// Hidden unknowns and constraints count like any others; if x lacks the hidden unknowns, they have their start.
func (p *Problem) Linearize(x, multipliers []float64) Linearization {
	var s sweeper
	cost, constraints := p.record(&s.tape)
	roots := []int{s.place(cost)}
	for _, c := range constraints {
		roots = append(roots, s.place(c.body.Sub(c.lower)), s.place(c.body.Sub(c.upper)))
	}
	s.plan(roots)
	if len(x) == len(p.Start) {
		x = p.whole(x)
	}
	s.forward(x)

	var l Linearization
	read := func(root int, present bool, absent float64) (float64, []float64) {
		gradient := make([]float64, len(s.x))
		if !present {
			return absent, gradient
		}
		s.gradient(root).addTo(gradient, 1)
		return s.nodes[root].value, gradient
	}
	l.Cost, l.Gradient = read(roots[0], true, 0)
	s.weigh(roots[0], 1)
	for i, c := range constraints {
		lower, upper := roots[1+2*i], roots[2+2*i]
		value, gradient := read(lower, c.hasLower, math.Inf(1))
		l.Lower, l.LowerJacobian = append(l.Lower, value), append(l.LowerJacobian, gradient)
		value, gradient = read(upper, c.hasUpper, math.Inf(-1))
		l.Upper, l.UpperJacobian = append(l.Upper, value), append(l.UpperJacobian, gradient)
		switch {
		case i >= len(multipliers):
		case !c.hasLower || c.hasUpper && p.sense()*multipliers[i] > 0:
			s.weigh(upper, multipliers[i])
		default:
			s.weigh(lower, multipliers[i])
		}
	}

	var h triangle
	s.findPattern(&h)
	s.reverse(&h)
	for i := range s.x {
		l.Hessian = append(l.Hessian, make([]float64, len(s.x)))
		row := h.row(i)
		for at, j := range row.columns {
			l.Hessian[i][j], l.Hessian[j][i] = row.values[at], row.values[at]
		}
	}
	return l
}
