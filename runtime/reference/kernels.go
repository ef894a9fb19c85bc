package reference

import (
	"math"

	"github.com/quadgen/quadgen/runtime"
)

// kernels is the arithmetic that the runtime asks for, on the arrays of its call.
type kernels struct {
	model
	problem runtime.Call[float64]
}

// Values works out the cost and the rows alone.
func (k *kernels) Values() float64 {
	k.run(k.problem.Point[:k.shape.Unknowns])
	return k.storeRows()
}

// Linearize is Evaluate without the curvature of the rows.
func (k *kernels) Linearize() float64 { return k.differentiate(1, nil) }

// Evaluate works out the cost, the rows and all derivatives.
func (k *kernels) Evaluate(weight float64) float64 {
	return k.differentiate(weight, k.problem.Dual[k.shape.Unknowns:])
}

func (k *kernels) storeRows() (cost float64) {
	for i, row := range k.rows {
		k.problem.Point[k.shape.Unknowns+i] = k.nodes[row.node].varying
	}
	return k.nodes[k.cost].value
}

func (k *kernels) differentiate(weight float64, multipliers []float64) float64 {
	p := &k.problem
	k.forward(p.Point[:k.shape.Unknowns])

	clear(p.Gradient)
	k.gradient(k.cost).addTo(p.Gradient, 1)
	k.weigh(k.cost, weight)
	slopes := p.Slopes
	for _, row := range k.rows {
		slopes = slopes[copy(slopes, k.gradient(row.node).values):]
	}
	for i, y := range multipliers {
		k.weigh(k.rows[i].node, y)
	}
	clear(k.hessian.values)
	k.reverse(&k.hessian)

	clear(p.Pace)
	if !k.shape.Quadratic {
		k.findPace(p.Pace)
	}
	return k.storeRows()
}

// Faded reports whether an exponential or a tanh has lost its slope to underflow.
func (k *kernels) Faded() bool {
	k.Values()
	for i := range k.stages {
		n := &k.nodes[k.stages[i].node]
		if n.op == exp && n.value == 0 || n.op == tanh && math.Abs(n.value) == 1 {
			return true
		}
	}
	return false
}

// findPace finds the largest |∂a/∂x| over the arguments a of sin and cos.
func (k *kernels) findPace(pace []float64) {
	for i := range k.stages {
		if n := &k.nodes[k.stages[i].node]; n.isNonlinear() && (n.op == sin || n.op == cos) {
			g := k.gradient(n.a)
			for at, j := range g.columns {
				pace[j] = max(pace[j], math.Abs(g.values[at]))
			}
		}
	}
}
