package reference

import "github.com/quadgen/quadgen/runtime"

// firstAlpha is where the estimate of α starts: the paper's choice for its machine.
const firstAlpha = 0.3

// interpolated is the iteration of Nguyen, Lazar and Butler, "An Algorithm for Solving Quadratic Optimization Problems
// with Nonlinear Equality Constraints". With LL' the cost's Hessian and x = L⁻¹∇f, the cost is x'x/2 plus a constant.
// With J the Jacobian in x, a step is
//
//	x ← αx + J'(JJ')⁻¹((1-α)Jx - G) = x - (1-α)r - J'(JJ')⁻¹G
//
// where r = x + J'λ is what the least-squares multipliers λ = -(JJ')⁻¹Jx leave of the gradient.
type interpolated struct {
	alpha    float64
	estimate bool

	cost     matrix // L
	jacobian matrix // J
	gram     matrix // the Cholesky factor of JJ'
	regular  bool   // JJ' has one
	r, lastR []float64
	along    bool // the last step was more along the constraints than across them
}

// begin factors the cost, which must be quadratic, and reports whether it is positive definite.
func (m *interpolated) begin(p *runtime.Call[float64], alpha float64, estimate bool) bool {
	n := p.Unknowns
	if estimate {
		alpha = firstAlpha
	}
	m.alpha, m.estimate, m.along = alpha, estimate, false
	m.r, m.lastR = zeroed(m.r, n), zeroed(m.lastR, n)

	clear(p.Dual)
	p.Kernels.Evaluate(1)
	m.cost.reset(n, n)
	for k, e := range p.Hessian {
		m.cost.row(int(e.Row))[e.Column] = p.Curvature[k]
	}
	return alpha >= 0 && alpha < 1 && m.cost.cholesky()
}

// look finds J, λ and r. Where J lacks full rank, λ is 0.
func (m *interpolated) look(p *runtime.Call[float64]) {
	n, rows := p.Unknowns, p.Rows
	clear(p.Dual)
	p.Kernels.Evaluate(0)
	m.jacobian.reset(rows, n)
	for k, e := range p.Jacobian {
		m.jacobian.row(int(e.Row))[e.Column] = p.Slopes[k]
	}
	m.gram.reset(rows, rows)
	for i := range rows {
		m.cost.solveLower(m.jacobian.row(i))
		for j := range i + 1 {
			m.gram.row(i)[j] = dot(m.jacobian.row(i), m.jacobian.row(j))
		}
	}
	if m.regular = rows <= n && m.gram.cholesky(); !m.regular {
		return
	}

	copy(m.r, p.Gradient)
	m.cost.solveLower(m.r)
	lambda := p.Dual[n:]
	for i := range lambda {
		lambda[i] = -dot(m.jacobian.row(i), m.r)
	}
	m.addLeastNorm(m.r, lambda)
}

// addLeastNorm replaces v by (JJ')⁻¹v, and adds J' times that to x.
func (m *interpolated) addLeastNorm(x, v []float64) {
	m.gram.solveLower(v)
	m.gram.solveUpper(v)
	for i := range v {
		addScaled(x, v[i], m.jacobian.row(i))
	}
}

func (m *interpolated) step(p *runtime.Call[float64]) bool {
	if !m.regular {
		return false
	}
	if m.estimate && m.along {
		m.estimateAlpha()
	}
	n := p.Unknowns
	step, minusG := p.Step[:n], p.Step[n:]
	for i := range minusG {
		minusG[i] = -residual(p, i)
	}
	clear(step)
	m.addLeastNorm(step, minusG)
	share := 1 - m.alpha
	m.along = share*share*dot(m.r, m.r) > dot(step, step)
	copy(m.lastR, m.r)

	addScaled(step, -share, m.r)
	m.cost.solveUpper(step)
	addScaled(p.Point[:n], 1, step)
	return allFinite(p.Point)
}

// estimateAlpha sets 1-α = s'y/y'y, with s the last step along the constraints and y the change in r. Where that shows
// no positive curvature, α stays.
func (m *interpolated) estimateAlpha() {
	var sy, yy float64
	for j, last := range m.lastR {
		s, y := -(1-m.alpha)*last, m.r[j]-last
		sy, yy = sy+s*y, yy+y*y
	}
	if share := sy / yy; share > 0 && isFinite(share) {
		m.alpha = 1 - share
	}
}
