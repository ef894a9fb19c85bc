// Package method chooses how a problem is solved, by its structure, and puts its solver together. The packages below it write
// the quick paths; each of those gives up on any doubt, and leaves the call to the runtime.
package method

import (
	"github.com/quadgen/quadgen/gen/internal/boundary"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/horizon"
	"github.com/quadgen/quadgen/gen/internal/kernels"
	"github.com/quadgen/quadgen/gen/internal/kinks"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/method/paper"
	"github.com/quadgen/quadgen/gen/internal/method/quadric"
	"github.com/quadgen/quadgen/gen/internal/method/short"
	"github.com/quadgen/quadgen/gen/internal/method/unrolled"
	"github.com/quadgen/quadgen/gen/internal/program"
	"github.com/quadgen/quadgen/gen/internal/roll"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/gen/internal/stages"
)

// Solver is a whole solver, with the model that it was written from and what was found on the way.
type Solver struct {
	*lower.Model
	Package    *frame.Package
	Horizon    horizon.Horizon
	Evaluation kernels.Operations
	FactorWork int64    // multiplications in one factorisation by the runtime's tables
	Missed     string   // why a quick path that suits the class of the problem was not taken
	Methods    []string // a sentence on each way that a call may take, in the order in which they are tried
}

// Check refuses a problem that its method cannot take. It extends the problem's graph.
func Check(p *spec.Problem) error { return paper.Check(p) }

// builder is a Solver that is being written.
type builder struct {
	Solver
	fr      *frame.Frame
	kernels *kernels.Kernels
	rolling *roll.Writer
}

// Build writes the solver of a problem, whose graph it extends.
func Build(written *spec.Problem) (*Solver, error) {
	p, table := kinks.Smooth(written)
	b, err := analyze(lower.Lift(p))
	if err != nil {
		return nil, err
	}
	var setup boundary.Setup
	setup.Stores, setup.Rest = b.kernels.Write(b.fr, b.rolling)
	b.showKinks(table, len(p.Start), &setup)
	c := &call{Frame: b.fr, model: b.Model}
	if c.boundary, err = boundary.Write(b.fr, b.Model, b.rolling, b.Horizon, setup); err != nil {
		return nil, err
	}
	if err := b.choose(c, table); err != nil {
		return nil, err
	}
	if err := checkOperations(b.fr); err != nil {
		return nil, err
	}
	b.Package = b.fr.Finish(c.boundary, c.f)
	return &b.Solver, checkMemory(p, b.Package.Bytes())
}

// analyze finds the structure of a smooth problem, and gives its frame that shape.
func analyze(p *spec.Problem) (b *builder, err error) {
	b = &builder{fr: frame.New(p)}
	if b.Model, err = lower.New(p); err != nil {
		return nil, err
	}
	if err := checkSlots(b.Model); err != nil {
		return nil, err
	}
	if b.kernels, err = kernels.New(b.Model); err != nil {
		return nil, err
	}
	b.Horizon, b.Evaluation, b.rolling = horizon.Find(b.Model), b.kernels.Operations(), roll.NewWriter(b.fr, b.Model)
	b.fr.Shape(b.kernels.Pattern())
	b.FactorWork, err = planFactors(b.fr)
	return b, err
}

// choose writes the call, with the quick path that suits the problem.
func (b *builder) choose(c *call, table *kinks.Table) error {
	c.begin()
	if b.Options.Method != spec.Auto {
		return b.namedMethod(c)
	}
	b.quickPath(c, table)
	b.describe("The runtime's safeguarded Newton method, with a quadratic program for each step.")
	b.factorByStages()
	c.safeguard()
	return nil
}

// quickPath writes the quick paths that apply, and leaves the start or their progress in place. None knows the pieces of a kink.
func (b *builder) quickPath(c *call, table *kinks.Table) {
	if b.Options.StopFeasible || !table.IsSmooth() {
		c.load()
		return
	}
	if w := b.oneQuadric(); w != nil {
		b.describe("A direct way to the global minimum on one quadric.")
		c.load()
		c.minimizeQuadric(quadric.Write(w))
		return
	}
	loop := short.Plan(b.fr, b.Model, b.kernels)
	plan, reason := program.New(b.Model, b.fr.Structure.Runtime(), b.kernels.Jacobian, b.kernels.Hessian)
	if loop != nil && (plan == nil || loop.OutrunsDense()) {
		b.describe("The short loop: Newton's method on the active limits, unrolled.")
		c.load()
		if c.shortLoop(loop, table.Trusted); plan == nil {
			return
		}
	}
	if plan != nil {
		b.describe(plan.String())
		c.solveProgram(plan.Write(b.fr, b.rolling, c.boundary.Limits), table.Trusted)
	} else if reason != "" {
		b.Missed = "the dense active-set method does not serve, since " + reason
	}
	c.load()
}

// oneQuadric unrolls a problem to which the theory of one quadric applies. For any other it gives nil.
func (b *builder) oneQuadric() *unrolled.Writer {
	if b.OneQuadric() {
		if w, err := b.unroll(); err == nil && quadric.Applies(w) {
			return w
		}
	}
	return nil
}

// factorByStages gives the runtime a Riccati recursion, where the horizon allows one.
func (b *builder) factorByStages() {
	if plan := stages.New(b.Model, b.Horizon, b.kernels.Jacobian, b.kernels.Hessian); plan != nil {
		plan.Write(b.fr)
		b.Methods[len(b.Methods)-1] += " " + plan.String()
	}
}

func (b *builder) namedMethod(c *call) error {
	c.load()
	w, err := b.unroll()
	if err != nil {
		return err
	}
	iterate, err := paper.Write(w)
	if err != nil {
		return err
	}
	b.describe("The method that the spec names, without safeguards.")
	c.iterate(iterate)
	return nil
}

// unroll writes out all derivatives, for the paths that work in scalar locals.
func (b *builder) unroll() (*unrolled.Writer, error) {
	derived, err := b.Derive()
	if err != nil {
		return nil, err
	}
	return unrolled.New(b.fr, derived), nil
}

func (b *builder) describe(method string) { b.Methods = append(b.Methods, method) }
