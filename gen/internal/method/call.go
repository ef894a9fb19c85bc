package method

import (
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/method/short"
)

// call writes one call of the solver: where it starts, which path it tries, and what it remembers.
type call struct {
	*frame.Frame
	model    *lower.Model
	boundary frame.Boundary
	f        *code.Func
	derived  bool // the work on the parameters has been done
}

// maxPlainCopies is the most entries that are copied one by one. That is quicker than a block, which has to wait for the stores
// that filled it.
const maxPlainCopies = 16

func (c *call) begin() {
	c.f = c.Solving("call", "solves the prepared problem into w.point and w.dual.")
}

// load puts the start in place.
func (c *call) load() {
	f := c.f
	f.Comment("Start from the last solution, or else from the spec's start, unless the point is in place already.")
	f.Set(c.Iterations, c.Zero, "")
	f.IfElse(c.StartsFrom("Last"), func() {
		f.IfElse(c.HasLast, func() { c.copyAnswer(c.Point, c.Dual, c.LastPoint, c.LastDual) }, func() {
			f.Call(c.boundary.Start.Ref(), c.P)
			c.copyAnswer(nil, c.Dual, nil, nil)
		})
	}, func() {
		if c.boundary.Fill != nil {
			f.If(c.StartsFrom("Given"), func() { f.Call(c.boundary.Fill.Ref(), c.P) })
		}
	})
}

// copyAnswer copies the unknowns and the multipliers. Without a source, it clears the multipliers.
func (c *call) copyAnswer(point, dual, fromPoint, fromDual code.Value) {
	f, long := c.f, len(c.model.Slots) > maxPlainCopies
	switch {
	case long && fromDual == nil:
		f.Clear(dual)
	case long:
		f.Copy(point, fromPoint)
		f.Copy(dual, fromDual)
	default:
		for k, slot := range c.model.Slots {
			if k < c.model.N && fromPoint != nil {
				f.Set(c.Entry(point, k), c.Entry(fromPoint, k), "")
			}
			if value := c.Zero; slot.HasLower() || slot.HasUpper() {
				if fromDual != nil {
					value = c.Entry(fromDual, k)
				}
				f.Set(c.Entry(dual, k), value, "")
			}
		}
	}
}

// remember makes the answer the start of the next call.
func (c *call) remember() {
	c.f.Set(c.HasLast, c.G.Bool(true), "")
	c.copyAnswer(c.LastPoint, c.LastDual, c.Point, c.Dual)
}

// solved ends the call with an answer that needs no second opinion.
func (c *call) solved() {
	c.f.Set(c.Origin, c.From("Last"), "")
	c.f.Set(c.Doubtful, c.G.Bool(false), "")
	c.f.Set(c.Shifted, c.G.Bool(false), "")
	c.remember()
	c.f.Return(c.Ending("Solved"))
}

// derive does the work on the parameters, once. A path that reads them itself goes first, and so need not wait for it.
func (c *call) derive() {
	if !c.derived {
		c.Derive(c.f)
		c.derived = true
	}
}

// iterate runs one of the paper's methods.
func (c *call) iterate(loop *code.Func) {
	f, g := c.f, c.G
	f.Comment("Iterate, and note where the next call starts.")
	c.derive()
	status := f.Label(f.Call(loop.Ref(), c.Tolerance, c.Budget)[0], "status")
	is := func(name string) code.Value { return g.Equal(status, c.Ending(name)) }
	f.Set(c.Origin, g.Select(is("IterationLimit"), c.From("Latest"), c.From("Last")), "")
	f.If(g.Any(is("Solved"), is("Feasible")), c.remember)
	f.Return(status)
}

// minimizeQuadric tries the direct way for one quadric, if there is one.
func (c *call) minimizeQuadric(way *code.Func) {
	if way == nil {
		return
	}
	c.f.Comment("Go straight to the global minimum. That is all that most calls need.")
	c.f.If(c.G.Not(c.StartsFrom("Latest")), func() { c.f.If(c.f.Call(way.Ref(), c.P, c.Tolerance)[0], c.solved) })
}

// solveProgram tries the dense active-set method, while the weights of the kinks can be trusted.
func (c *call) solveProgram(way *code.Func, trusted code.Value) {
	f := c.f
	f.Comment("Try the dense active-set method.")
	f.If(trusted, func() {
		status := f.Label(f.Call(way.Ref(), c.P, c.Tolerance)[0], "status")
		f.If(c.G.Not(c.G.Equal(status, c.Zero)), func() { f.Return(status) })
	})
}

// shortLoop tries the short loop where the problem is smooth. A run that the budget cut short stays with the runtime, which
// remembers its course.
func (c *call) shortLoop(loop *short.Loop, smooth code.Value) {
	f, g, run := c.f, c.G, loop.Write()
	f.Comment("Run the short loop. That is all that most calls need.")
	c.derive()
	f.Call(c.boundary.Limits.Ref(), c.P)
	warm := f.Declare("warm", g.All(c.StartsFrom("Last"), c.HasLast), "")
	f.If(g.All(smooth, g.Any(g.Not(c.StartsFrom("Latest")), c.Shifted)), func() {
		f.If(f.Call(run.Ref(), c.Tolerance, c.Budget, g.Any(warm, c.Shifted))[0], func() {
			if c.model.Convex {
				c.solved()
				return
			}
			f.If(f.Call(loop.WriteTrusted().Ref(), warm)[0], c.solved)
			f.Set(c.Field(c.State, "Reached", code.Bool), g.Bool(true), "")
		})
	})
}

func (c *call) safeguard() {
	c.f.Comment("Leave the rest to the runtime's safeguards.")
	c.derive()
	c.f.Return(c.f.Call(c.Safeguard().Ref(), c.P, c.Tolerance, c.Budget)...)
}
