package spec

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/numeric"
)

// implicitSteps holds the calls of radau. Their stages are hidden unknowns, which are numbered from maxUnknowns on until all
// declared ones are known.
type implicitSteps struct {
	list     []implicitStep
	results  map[implicitKey]value
	numbered int
}

// implicitStep says that its stages equal their right sides.
type implicitStep struct {
	Pos
	stages, start, right []*expr.Node
}

// implicitKey is the same for two calls that come to the same step.
type implicitKey struct {
	f         *function
	branch    *expr.Node
	arguments string
}

func (c *checker) radau(s step) value {
	key, known := implicitKey{s.f, c.branch, s.fingerprint()}, &c.implicit
	if result, found := known.results[key]; found {
		return result
	}
	z := implicitStep{Pos: s.Pos, start: slices.Concat(s.x.entries, s.x.entries)}
	for i := range z.start {
		z.stages = append(z.stages, c.graph.Var(maxUnknowns+known.numbered+i))
	}
	known.numbered += len(z.stages)
	if z.right = c.radauStages(s, z.stages); c.failed {
		return value{}
	}
	stages := z.stages
	if s.x.stage() == expr.Constant && c.standsAlone(z) {
		stages = c.solveStages(z)
	} else {
		known.list = append(known.list, c.whereTaken(z))
	}
	result := value{s.x.shape, stages[s.x.size():]}
	if known.results == nil {
		known.results = map[implicitKey]value{}
	}
	if !s.f.inner && !c.failed { // an inner function also sees the arguments of the one around it
		known.results[key] = result
	}
	return result
}

func (s step) fingerprint() string {
	var key []byte
	for _, v := range slices.Concat([]value{s.x, scalarValue(s.h)}, s.held) {
		key = binary.AppendUvarint(binary.AppendUvarint(append(key, byte(v.kind)), uint64(v.rows)), uint64(v.columns))
		for _, n := range v.entries {
			key = binary.AppendUvarint(key, uint64(n.ID))
		}
	}
	return string(key)
}

// whereTaken makes the stages 0 where the step stands in a branch that is not taken, so that it has no effect there.
func (c *checker) whereTaken(z implicitStep) implicitStep {
	for i := 0; c.branch != nil && i < len(z.stages); i++ {
		z.start[i] = c.graph.Select(c.branch, z.start[i], c.graph.Const(0))
		z.right[i] = c.graph.Select(c.branch, z.right[i], c.graph.Const(0))
	}
	return z
}

// standsAlone reports whether the step depends on no param and on no unknown but its own stages.
func (c *checker) standsAlone(z implicitStep) bool {
	order := expr.Order(z.right...)
	c.spend(z.Pos, float64(len(order)))
	return !slices.ContainsFunc(order, func(n *expr.Node) bool {
		return n.Op == expr.Param || n.Op == expr.Array && n.Array.Numbers() == nil ||
			n.Op == expr.Var && (n.Index < z.stages[0].Index || n.Index >= z.stages[0].Index+len(z.stages))
	})
}

// solveStages works out a step on constants, by Newton's method from its start.
func (c *checker) solveStages(z implicitStep) []*expr.Node {
	n, first := len(z.stages), z.stages[0].Index
	if !c.spend(z.Pos, cube(n)) {
		return z.stages
	}
	roots := make([]*expr.Node, n+n*n) // the residuals, then their Jacobian
	for i := range n {
		roots[i] = c.graph.Sub(z.stages[i], z.right[i])
		for _, partial := range c.graph.Gradient(roots[i]) {
			roots[n+i*n+partial.Index-first] = partial.Value
		}
	}
	solution, found := numeric.Root(value{entries: z.start}.numbers(), func(x []float64) ([]float64, numeric.Matrix) {
		numbers := c.numbersAt(z.Pos, roots, func(leaf *expr.Node) float64 { return x[leaf.Index-first] })
		return numbers[:n], numeric.New(n, n, numbers[n:])
	})
	stages := make([]*expr.Node, n)
	for i := range stages {
		if stages[i] = c.graph.Const(solution[i]); !found {
			stages[i] = c.undefined(z.Pos, "Newton's method finds no solution to this implicit step; try a shorter h")
		}
	}
	return stages
}

// numbersAt evaluates the roots, where at gives the value of each param and unknown. A nil root is 0.
func (c *checker) numbersAt(pos Pos, roots []*expr.Node, at func(leaf *expr.Node) float64) []float64 {
	if c.failed {
		return slices.Repeat([]float64{math.NaN()}, len(roots))
	}
	var scratch expr.Graph
	numbers := scratch.Evaluate(roots, at)
	c.spend(pos, float64(scratch.Swept()))
	return numbers
}

// addImplicitSteps adds the stages and equations of the steps that the problem uses, after all that was declared.
func (c *checker) addImplicitSteps() {
	p, used := c.problem, c.usedSteps()
	if len(used) == 0 {
		return
	}
	final := map[*expr.Node]*expr.Node{}
	for _, z := range used {
		for i, stage := range z.stages {
			final[stage] = c.graph.Var(len(p.Start))
			p.Start = append(p.Start, z.start[i])
			p.Rows = append(p.Rows, Row{Lower: z.right[i], Body: stage, Upper: z.right[i], Pos: z.Pos})
		}
		if len(p.Start) > maxUnknowns || len(p.Rows) > maxRows {
			c.stop(z.Pos, "the spec is too large: radau adds two unknowns and two rows for each entry of the state, "+
				"and the limit is %d unknowns and %d rows", maxUnknowns, maxRows)
			return
		}
	}
	p.SetRoots(c.graph.Substitute(p.Roots(), func(leaf *expr.Node) *expr.Node {
		if renumbered := final[leaf]; renumbered != nil {
			return renumbered
		}
		return leaf
	}))
}

// usedSteps leaves out the steps whose result is not needed. A step needs only those before it.
func (c *checker) usedSteps() (used []implicitStep) {
	if len(c.implicit.list) == 0 {
		return nil
	}
	w, pass := c.newWalker(), func(*expr.Node) {}
	w.walk(pass, c.problem.Roots()...)
	for _, z := range slices.Backward(c.implicit.list) {
		if slices.ContainsFunc(z.stages, func(n *expr.Node) bool { return w.seen[n.ID] }) {
			w.walk(pass, slices.Concat(z.start, z.right)...)
			used = append(used, z)
		}
	}
	slices.Reverse(used)
	return used
}
