package roll

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

const (
	// leastGathered is the least number of terms for which a sum is written as a loop.
	leastGathered = 16
	// maxGatheredDepth is how deep long sums may lie within each other. Deeper ones are a recurrence, and stay as they are.
	maxGatheredDepth = 4
)

// Gather works out the long sums and maxima inside the roots in loops, such as those over a horizon or along the rows of a
// matrix. It gives the roots with locals in their place.
func (w *Writer) Gather(f *code.Func, roots []*expr.Node) []*expr.Node {
	for range maxGatheredDepth {
		long := innermostChains(roots)
		if len(long) == 0 {
			break
		}
		roots = w.g.Replace(roots, w.gather(f, long))
	}
	return roots
}

// StoreGathered is Store for values that may hold long sums.
func (w *Writer) StoreGathered(f *code.Func, stores []Store) {
	stores, values := slices.Clone(stores), make([]*expr.Node, len(stores))
	for i, s := range stores {
		values[i] = s.Value
	}
	for i, value := range w.Gather(f, values) {
		stores[i].Value = value
	}
	w.Store(f, stores)
}

// link is the same for the nodes that continue one chain, and 0 for those that are in none.
func link(n *expr.Node) expr.Op {
	switch {
	case n.Op == expr.Add, n.Op == expr.Sub, n.Op == expr.Neg, n.Op == expr.Mul && !lower.Varies(n.A):
		return expr.Add
	case n.Op == expr.Max:
		return expr.Max
	}
	return 0
}

// innermostChains finds the last node of each long sum or maximum that has no other within it. A part that is used elsewhere
// too ends a chain, so that running totals are not added up again and again.
func innermostChains(roots []*expr.Node) (long []*expr.Node) {
	order := expr.Varying(roots...)
	users, continued := make(map[*expr.Node]int, len(order)), make(map[*expr.Node]bool, len(order))
	for _, n := range order {
		for _, operand := range n.Operands() {
			users[operand]++
			continued[operand] = users[operand] == 1 && link(n) != 0 && link(n) == link(operand)
		}
	}
	for _, root := range roots {
		continued[root] = false
	}
	const holdsChain = -1
	length := make(map[*expr.Node]int, len(order))
	for _, n := range order {
		own := 1
		for _, operand := range n.Operands() {
			if length[operand] == holdsChain || own == holdsChain {
				own = holdsChain
			} else if continued[operand] {
				own = max(own, length[operand]+1)
			}
		}
		if length[n] = own; own >= leastGathered && !continued[n] {
			length[n], long = holdsChain, append(long, n)
		}
	}
	return long
}

// gather gives the place that holds each of these sums and maxima.
func (w *Writer) gather(f *code.Func, long []*expr.Node) map[*expr.Node]*expr.Node {
	kind := code.Array(code.Float, len(long))
	if len(long) == 1 {
		kind = code.Float
	}
	places := w.fr.Entries(f.Var("total", kind))
	results := map[*expr.Node]*expr.Node{}
	var starts, terms, candidates []Store
	for i, n := range long {
		results[n] = places[i]
		if n.Op == expr.Max {
			starts = append(starts, Store{Place: places[i], Value: w.g.Neg(w.g.Div(w.fr.One, w.fr.Zero))})
			candidates = appendStores(candidates, places[i], w.candidates(n))
		} else {
			sum := w.model.Split(n)
			if terms = appendStores(terms, places[i], w.model.Parts(sum)); !sum.Known.IsConst(0) {
				starts = append(starts, Store{Place: places[i], Value: sum.Known})
			}
		}
	}
	w.Store(f, starts)
	w.Add(f, terms)
	w.Max(f, candidates)
	return results
}

// candidates lists the values of which n is the largest.
func (w *Writer) candidates(n *expr.Node) []*expr.Node {
	isMax := func(n *expr.Node) bool { return n.Op == expr.Max }
	return slices.DeleteFunc(lower.ByAge(w.model.Reach(func(*expr.Node) bool { return true }, isMax, n)), isMax)
}

func appendStores(stores []Store, place code.Value, values []*expr.Node) []Store {
	for _, value := range values {
		stores = append(stores, Store{Place: place, Value: value})
	}
	return stores
}
