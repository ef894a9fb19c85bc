package spec

// MaxFileSize is the most bytes that a spec may have.
const MaxFileSize = 4 << 20

// The other limits of a spec. They are stated in docs/language.md.
const (
	maxUnknowns   = 20_000
	maxRows       = 50_000
	maxNesting    = 250 // of brackets, of for clauses and of calls; it bounds the recursions in this package
	maxNameLength = 200
	maxEntries    = 1_000_000  // of one matrix, and of all parameters together
	maxOperations = 4_000_000  // distinct nodes of the graph, which bounds memory
	maxSteps      = 20_000_000 // of expanding, repeats included, which bounds time
	maxWhole      = 1 << 53    // beyond it, a float64 cannot count
)

// functionSteps is what a function or power of constants is charged: it is worked out in extended precision.
const functionSteps = 30

// callSteps is what a call of a spec's function is charged, beyond its body.
const callSteps = 15

// budget is the work that reading a spec may take.
type budget struct{ steps, operations int }

var fullBudget = budget{maxSteps, maxOperations}

// spend charges steps to the budget, and reports whether work may go on.
func (c *checker) spend(pos Pos, steps float64) bool {
	if c.failed {
		return false
	}
	c.steps += steps
	switch {
	case c.steps > float64(c.budget.steps):
		c.stop(pos, "the spec is too large: its loops, calls and products pass the limit of %d steps", c.budget.steps)
	case c.graph.Size() > c.budget.operations:
		c.stop(pos, "the spec is too large: it passes the limit of %d operations", c.budget.operations)
	}
	return !c.failed
}
