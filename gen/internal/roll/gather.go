package roll

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

// LongSum is the least number of terms for which a sum is written as a loop.
const LongSum = 32

// maxGathered is the most long sums that get loops of their own. More are rows of a matrix, which repeat as they stand.
const maxGathered = 16

// Gather works out the long sums and maxima inside the roots in loops, such as those over a horizon. It gives the roots with
// locals in their place.
func (w *Writer) Gather(f *code.Func, roots []*expr.Node) []*expr.Node {
	order := expr.Varying(roots...)
	long := w.longChains(order, roots)
	if len(long) == 0 || len(long) > maxGathered {
		return roots
	}
	rebuilt := make(map[*expr.Node]*expr.Node, len(order))
	image := func(n *expr.Node) *expr.Node {
		if lower.Varies(n) {
			return rebuilt[n]
		}
		return n
	}
	for _, n := range order {
		if rebuilt[n] = n; n.A != nil {
			rebuilt[n] = w.g.Apply(n.Op, image(n.A), image(n.B), image(n.C))
		}
		if long[n] {
			rebuilt[n] = w.gather(f, rebuilt[n])
		}
	}
	roots = slices.Clone(roots)
	for i, root := range roots {
		roots[i] = image(root)
	}
	return roots
}

// longChains finds the last node of each long sum or maximum.
func (w *Writer) longChains(order, roots []*expr.Node) map[*expr.Node]bool {
	kind := func(n *expr.Node) expr.Op {
		if n.Op == expr.Sub || n.Op == expr.Neg || n.Op == expr.Mul && !lower.Varies(n.A) {
			return expr.Add
		}
		return n.Op
	}
	depth, long := map[*expr.Node]int{}, map[*expr.Node]bool{}
	for _, n := range order {
		for _, operand := range n.Operands() {
			if kind(operand) == kind(n) && (kind(n) == expr.Add || n.Op == expr.Max) {
				depth[n] = max(depth[n], depth[operand]+1)
			} else if depth[operand] >= LongSum {
				long[operand] = true
			}
		}
	}
	for _, root := range roots {
		if depth[root] >= LongSum {
			long[root] = true
		}
	}
	return long
}

func (w *Writer) gather(f *code.Func, n *expr.Node) code.Value {
	var stores []Store
	if n.Op == expr.Max {
		largest := f.Declare("largest", w.g.Neg(w.g.Div(w.fr.One, w.fr.Zero)), "")
		isMax := func(n *expr.Node) bool { return n.Op == expr.Max }
		for _, part := range lower.ByAge(w.model.Reach(func(*expr.Node) bool { return true }, isMax, n)) {
			if !isMax(part) {
				stores = append(stores, Store{Place: largest, Value: part})
			}
		}
		w.Max(f, stores)
		return largest
	}
	sum := w.model.Split(n)
	total := f.Declare("sum", w.Value(sum.Known), "")
	for _, part := range w.model.Parts(sum) {
		stores = append(stores, Store{Place: total, Value: part})
	}
	w.Add(f, stores)
	return total
}
