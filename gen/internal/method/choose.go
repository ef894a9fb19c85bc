// Package method chooses how a problem is solved, by its structure, and puts its solver together. The packages below it write
// the quick paths; each of those gives up on any doubt, and leaves the call to the runtime.
package method

import (
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/method/paper"
	"github.com/quadgen/quadgen/gen/internal/method/quadric"
	"github.com/quadgen/quadgen/gen/internal/method/unrolled"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// Solver is a whole solver, with the model that it was written from.
type Solver struct {
	*lower.Model
	Package *frame.Package
}

// Check refuses a problem that its method cannot take. It extends the problem's graph.
func Check(p *spec.Problem) error { return paper.Check(p) }

// Build writes the solver of a problem, whose graph it extends.
func Build(p *spec.Problem) (*Solver, error) {
	model, err := lower.New(p)
	if err != nil {
		return nil, err
	}
	derived, err := model.Derive()
	if err != nil {
		return nil, err
	}
	fr := frame.New(p)
	w := unrolled.New(fr, derived)
	writeKernels(w)
	c := &call{Frame: fr, model: derived.Model, boundary: writeBoundary(w)}
	if err := c.choose(w); err != nil {
		return nil, err
	}
	var values [][]code.Value
	for _, f := range fr.Funcs() {
		values = append(values, f.Values())
	}
	if !lower.Affords(p, values...) {
		return nil, lower.TooLarge(p)
	}
	return &Solver{Model: derived.Model, Package: fr.Finish(c.boundary, c.f)}, nil
}

// choose writes the call, with the quick path that suits the problem.
func (c *call) choose(w *unrolled.Writer) error {
	c.begin()
	switch options := c.model.Options; {
	case options.Method != spec.Auto:
		iterate, err := paper.Write(w)
		if err == nil {
			c.iterate(iterate)
		}
		return err
	case options.StopFeasible:
	case quadric.Applies(w):
		c.minimizeQuadric(quadric.Write(w))
	}
	c.safeguard()
	return nil
}
