// Package quadric finds the global minimum of a quadratic cost under one quadratic equality.
package quadric

import (
	"math"

	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

const (
	// quadricNoise is the error, in epsilons, that a change of basis leaves: what differs by less counts as equal.
	quadricNoise = 32
	// quadricSteps bounds the search for the multiplier. Bisection alone would end within 64 steps.
	quadricSteps = 100
)

// quadric is the problem: minimise ½x'Px + q'x subject to ½x'Cx + b'x + c = 0. In the basis of the pencil, the
// Lagrangian is stationary at yᵢ = -(qᵢ + λbᵢ)/(Pᵢ + λCᵢ). Between the poles it is convex, so that a feasible y is the
// global minimum (Moré, 1993), and the row at y falls as λ grows.
type quadric[F num.Float] struct {
	Pencil[F]
	q, b []F
	c    F
	sign F // -1 while the row is negated

	// λ is anchor + t. Near a pole it is t that decides y, and the sum would lose its digits.
	anchor           F
	slope, curvature []F // q + anchor·b and P + anchor·C
	y, offset        []F
}

// WorkSize is the number of entries that Minimize needs for n unknowns.
func WorkSize(n int) int {
	const matrices, vectors = 3, 9
	return matrices*n*n + vectors*n
}

// Minimize solves a problem that is OneQuadric. If P + λC is positive definite for some λ and the row can
// be met, it writes the global minimum to Point[:n] and Dual[n], and reports true. Otherwise it spoils both.
// Of equally good points it takes the one nearest to last, or else to Start. Its work has WorkSize entries.
func Minimize[F num.Float](p *model.Problem[F], work, last []F) bool {
	n := p.Unknowns
	take := func(size int) []F {
		part := work[:size]
		work = work[size:]
		return part
	}
	s := quadric[F]{
		Pencil: Pencil[F]{N: n, Cost: take(n * n), Row: take(n * n), Basis: take(n * n), Costs: take(n), Rows: take(n)},
		q:      take(n), b: take(n), sign: 1, slope: take(n), curvature: take(n), y: take(n), offset: take(n),
	}
	last = append(take(n)[:0], last[:n]...) // it may be part of Point
	if !s.read(p) {
		return false
	}
	t, ok := s.solve(last, p.Start)
	p.Dual[n] = s.sign * (s.anchor + t)
	for k := range n {
		for i, y := range s.y {
			p.Point[k] += y * s.Basis[i*n+k]
		}
	}
	return ok && num.AllFinite(p.Point[:n])
}

// read takes the coefficients from the derivatives at x = 0, where it leaves Point, and changes to the pencil's basis.
func (s *quadric[F]) read(p *model.Problem[F]) bool {
	n := s.N
	hessian := func(matrix []F, weight, multiplier F) {
		p.Dual[n] = multiplier
		p.Kernels.Evaluate(weight)
		clear(matrix)
		for k, e := range p.Hessian {
			matrix[int(e.Row)*n+int(e.Column)] = p.Curvature[k]
		}
	}
	clear(p.Point[:n])
	hessian(s.Cost, 1, 0)
	hessian(s.Row, 0, 1)
	if !s.Diagonalize() {
		return false
	}
	jacobian := s.offset
	clear(jacobian)
	for k, e := range p.Jacobian {
		jacobian[e.Column] = p.Slopes[k]
	}
	s.c = p.Point[n] - p.Lower[n]
	for i := range n {
		s.q[i], s.b[i] = quadricComponent(s.vector(i), p.Gradient), quadricComponent(s.vector(i), jacobian)
	}
	return num.AllFinite(s.q) && num.AllFinite(s.b) && num.Finite(s.c)
}

// solve sets y to the minimum, and returns the multiplier's distance from the anchor.
func (s *quadric[F]) solve(last, start []F) (t F, ok bool) {
	low, high := s.poles()
	if low < 0 && 0 < high {
		s.setAnchor(0)
		switch row, _, terms := s.evaluate(0); {
		case num.Finite(terms) && num.Abs(row) <= 2*num.Epsilon[F]()*terms:
			return 0, true
		case row > 0:
			low = 0
		default:
			high = 0
		}
	}

	// Anchor at the end that is nearer to the root, and make it the lower one.
	reach, upper := (high-low)/2, !num.Finite(low)
	if num.Finite(reach) {
		s.setAnchor(low + reach)
		row, _, _ := s.evaluate(0)
		upper = row > 0
	}
	if upper {
		s.negateRow()
		low = -high
	}
	s.setAnchor(low)
	if s.solveAtPole(last, start) {
		return 0, true
	}
	if !num.Finite(reach) && !s.turnsNegative() {
		return 0, false
	}
	return s.search(reach)
}

// negateRow changes the sign of the row, and so of its multiplier.
func (s *quadric[F]) negateRow() {
	s.sign, s.c = -s.sign, -s.c
	for i := range s.N {
		s.Rows[i], s.b[i] = -s.Rows[i], -s.b[i]
	}
}

// setAnchor moves the anchor. At a pole the curvature is exactly 0, along every vector that shares it.
func (s *quadric[F]) setAnchor(anchor F) {
	s.anchor = anchor
	for i, cost := range s.Costs {
		s.slope[i], s.curvature[i] = s.q[i]+anchor*s.b[i], cost+anchor*s.Rows[i]
		if near := s.curvature[i] <= num.Abs(cost)/2; near && s.Rows[i] > 0 {
			if s.curvature[i] <= num.Epsilon[F]()*(quadricNoise*num.Abs(cost)+pencilNoise*s.curvatureTerms(i)) {
				s.curvature[i] = 0
			}
		}
	}
}

// curvatureTerms is the size of the terms that cancel in the curvature along a vector.
func (s *quadric[F]) curvatureTerms(i int) F {
	_, cost := pencilForm(s.Cost, s.vector(i))
	_, row := pencilForm(s.Row, s.vector(i))
	return cost + num.Abs(s.anchor)*row
}

// evaluate sets y for λ = anchor + t. It returns the row there, -t times its derivative by t, and the size of its
// terms. Along a vector without curvature, y is the centre of the quadric.
func (s *quadric[F]) evaluate(t F) (row, fall, terms F) {
	row, terms = s.c, num.Abs(s.c)
	for i, c := range s.Rows {
		b, curvature := s.b[i], s.curvature[i]+t*c
		if curvature == 0 {
			s.y[i] = -b / c
		} else {
			s.y[i] = -(s.slope[i] + t*b) / curvature
			normal := c*s.y[i] + b
			fall += t * normal / curvature * normal
		}
		y := s.y[i]
		row += y * (c*y/2 + b)
		terms += num.Abs(y) * (num.Abs(c*y/2) + num.Abs(b))
	}
	return row, fall, terms
}

// turnsNegative reports whether a convex row takes values below 0.
func (s *quadric[F]) turnsNegative() bool {
	least := s.c
	for i, c := range s.Rows {
		if b := s.b[i]; b != 0 {
			least -= b / num.Abs(c) * b / 2
		}
	}
	return least < -quadricNoise*num.Epsilon[F]()*num.Abs(s.c)
}

// search finds the root of the row for t in (0, reach]. It bisects the exponent, then takes safeguarded Newton steps.
func (s *quadric[F]) search(reach F) (t F, ok bool) {
	low := F(math.Ldexp(1, int(num.ByPrecision[F](-1000, -124)))) // near the end of the range of F
	high := min(2*reach, 1/low)                                   // the root may lie at reach itself
	next := min(reach, 1)
	for range quadricSteps {
		t = next
		row, fall, terms := s.evaluate(t)
		if num.Finite(terms) && num.Finite(fall) && num.Abs(row) <= 2*num.Epsilon[F]()*max(terms, fall) {
			return t, true
		}
		if row > 0 {
			low = t
		} else {
			high = t
		}
		if high-low <= 4*num.Epsilon[F]()*high {
			return t, num.Abs(row) < num.Sqrt(num.Epsilon[F]())*terms
		}
		next = t + t*(row/fall)
		if inside := low < next && next < high; !inside || high > 4*low {
			next = num.Sqrt(low) * num.Sqrt(high)
		}
	}
	return t, false
}

// solveAtPole handles the hard case: the Lagrangian has neither curvature nor slope along some vectors, and the row
// is met by moving along them. The minima then form a sphere, or a pair of points, around the y of evaluate(0).
func (s *quadric[F]) solveAtPole(last, start []F) bool {
	row, _, _ := s.evaluate(0)
	size := num.Abs(2 * s.anchor * row) // of the Lagrangian's quadratic terms at a minimum
	for i, y := range s.y {
		size += num.Abs(s.Costs[i]*y*y) + num.Abs(s.anchor*s.Rows[i]*y*y)
	}
	first := -1
	for i := s.N - 1; i >= 0; i-- {
		if s.curvature[i] != 0 {
			continue
		}
		if num.Abs(s.slope[i]) > quadricNoise*num.Epsilon[F]()*(num.Abs(s.q[i])+num.Sqrt(s.curvatureTerms(i))*num.Sqrt(size)) {
			return false
		}
		first = i
	}
	if first < 0 || row > 0 {
		return false
	}
	if !s.aimAt(last, s.y) && !s.aimAt(start, s.y) && !s.aimAlongAxis() {
		clear(s.offset)
		s.offset[first] = 1
	}
	var rise F
	for i, u := range s.offset {
		rise += s.Rows[i] * u * u / 2
	}
	for i, u := range s.offset {
		s.y[i] += num.Sqrt(-row) / num.Sqrt(rise) * u
	}
	return true
}

// aimAlongAxis breaks a tie by the axes of the unknowns, the last first, which depends on neither units nor basis.
// It spoils slope, which has served.
func (s *quadric[F]) aimAlongAxis() bool {
	for j := s.N - 1; j >= 0; j-- {
		clear(s.slope)
		if s.slope[j] = 1; s.aimAt(s.slope, nil) {
			return true
		}
	}
	return false
}

// aimAt sets offset to the unit vector toward the minimum nearest to x, in the metric P + Shift·C. It starts from a
// centre in the pencil's basis, or from 0 if that is nil. It reports false in a tie.
func (s *quadric[F]) aimAt(x, center []F) bool {
	n := s.N
	clear(s.offset)
	for j := range n {
		var image F
		for k := range n {
			at := max(j, k)*n + min(j, k)
			image += (s.Cost[at] + s.Shift*s.Row[at]) * x[k]
		}
		for i := range n {
			s.offset[i] += s.Basis[i*n+j] * image
		}
	}
	noise := quadricNoise * num.Epsilon[F]() * num.Sqrt(num.Dot(s.offset, s.offset))
	for i, y := range center {
		s.offset[i] -= y
	}
	distance := num.Dot(s.offset, s.offset)
	for i, curvature := range s.curvature {
		if curvature != 0 {
			s.offset[i] = 0
		}
	}
	along := num.Sqrt(num.Dot(s.offset, s.offset))
	for i := range s.offset {
		s.offset[i] /= along
	}
	return along > Tie[F]()*num.Sqrt(distance)+noise
}

// Tie is the cosine below which a point favours no minimum. It is well above the error of a solved point.
func Tie[F num.Float]() F { return num.ByPrecision[F](1e-6, 1e-3) }

// quadricComponent returns v'w, or 0 if that is only rounding.
func quadricComponent[F num.Float](v, w []F) F {
	var sum, terms F
	for k := range v {
		sum += v[k] * w[k]
		terms += num.Abs(v[k] * w[k])
	}
	if num.Abs(sum) < quadricNoise*num.Epsilon[F]()*terms {
		return 0
	}
	return sum
}
