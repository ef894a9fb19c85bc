package reference

import (
	"math"

	"github.com/quadgen/quadgen/runtime"
)

// iteration is one of the paper's two methods, on equality constraints G(z) = 0.
type iteration interface {
	// look prepares a step from Point. It may set Dual.
	look(p *runtime.Call[float64])
	// step moves from a point that has been looked at and measured. It reports false for a singular system.
	step(p *runtime.Call[float64]) bool
}

// iterate takes full steps, with no safeguard, until the stop rule holds. After a step that fails or that leaves the
// domain of a function, the answer is the point before it.
func iterate(p *runtime.Call[float64], method iteration, stopFeasible bool) runtime.Status {
	point, dual := p.Scratch[:len(p.Point)], p.Scratch[len(p.Point):][:len(p.Dual)]
	copy(point, p.Point)
	copy(dual, p.Dual)
	for ; ; p.State.Iterations++ {
		method.look(p)
		progress := p.Measure()
		progress.Iteration, progress.StepLength = p.State.Iterations, float64(min(p.State.Iterations, 1))
		if p.Trace != nil {
			p.Trace(progress)
		}
		if !isFinite(progress.Cost) || !allFinite(p.Point) || !allFinite(p.Dual) {
			break
		}
		switch tolerance := p.Options.Tolerance; {
		case stopFeasible && residualNorm(p) <= tolerance:
			return runtime.Feasible
		case !stopFeasible && progress.Infeasibility <= tolerance && progress.Stationarity <= tolerance:
			return runtime.Solved
		case p.State.Iterations >= p.Options.MaxIterations:
			return runtime.IterationLimit
		}
		copy(point, p.Point)
		copy(dual, p.Dual)
		if !method.step(p) {
			break
		}
	}
	copy(p.Point, point)
	copy(p.Dual, dual)
	return runtime.Stalled
}

// residual is G for row i.
func residual(p *runtime.Call[float64], i int) float64 {
	return p.Point[p.Unknowns+i] - p.Lower[p.Unknowns+i]
}

func residualNorm(p *runtime.Call[float64]) (norm float64) {
	for i := range p.Rows {
		norm = math.Hypot(norm, residual(p, i))
	}
	return norm
}

// newton is the Lagrange-Newton method: Newton's method on the optimality conditions, in the unknowns and multipliers.
type newton struct{ system matrix }

func (*newton) look(*runtime.Call[float64]) {}

// step solves [H, J'; J, 0]·(Δz, λ) = -(∇f, G).
func (m *newton) step(p *runtime.Call[float64]) bool {
	n := p.Unknowns
	m.system.reset(len(p.Step), len(p.Step))
	set := func(i, j int, v float64) { m.system.row(i)[j], m.system.row(j)[i] = v, v }
	for k, e := range p.Hessian {
		set(int(e.Row), int(e.Column), p.Curvature[k])
	}
	for k, e := range p.Jacobian {
		set(n+int(e.Row), int(e.Column), p.Slopes[k])
	}
	for j, g := range p.Gradient {
		p.Step[j] = -g
	}
	for i := range p.Rows {
		p.Step[n+i] = -residual(p, i)
	}
	if !allFinite(m.system.values) || !m.system.gauss(p.Step) {
		return false
	}
	addScaled(p.Point[:n], 1, p.Step)
	copy(p.Dual[n:], p.Step[n:])
	return true
}
