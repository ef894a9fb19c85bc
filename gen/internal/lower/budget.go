package lower

import (
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// MaxOperations is the most arithmetic that a generated solver may hold. The Go compiler takes about a minute for it.
const MaxOperations = 400_000

// MaxEntries is the most nonzero derivatives of a problem. The generator has to number them one by one.
const MaxEntries = 1_500_000

// These bound the memory and time spent on finding out that a problem is past MaxOperations.
const (
	maxNewNodes = 8 * MaxOperations
	maxSwept    = 16 * MaxOperations
	maxVisits   = 400_000_000 // of nodes, in walks over single expressions: a few seconds
	splitVisits = 20          // what it takes to split a node of a sum, in visits
)

// Affords reports whether the arithmetic of these lists of expressions is within MaxOperations. Each list counts by itself,
// as that of one function does. It only reads the graph.
func Affords(lists ...[]*expr.Node) bool {
	count := 0
	for _, list := range lists {
		for _, n := range expr.Order(list...) {
			if n.Op > expr.Neg {
				count++
			}
		}
	}
	return count <= MaxOperations
}

// TooLarge is the error for a problem past MaxOperations or MaxEntries.
func TooLarge(p *spec.Problem) error {
	return p.Errorf(p.CostPos, "the solver would be too large: it passes the limit of %d operations that do not repeat, or that of "+
		"%d nonzero derivatives; make the problem smaller or sparser", MaxOperations, MaxEntries)
}

// budget watches how much the graph has grown and been swept.
type budget struct {
	problem      *spec.Problem
	nodes, swept int // the limits
}

func newBudget(p *spec.Problem) *budget {
	return &budget{problem: p, nodes: p.Graph.Size() + maxNewNodes, swept: p.Graph.Swept() + maxSwept}
}

func (b *budget) exceeded() bool {
	return b.problem.Graph.Size() > b.nodes || b.problem.Graph.Swept() > b.swept
}

// require marks the budget as exceeded if the solver cannot afford these expressions, which it will hold.
func (b *budget) require(roots ...*expr.Node) {
	if !b.exceeded() && !Affords(b.problem.Roots(), roots) {
		b.nodes = 0
	}
}
