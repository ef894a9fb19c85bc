// Package chain finds sparse first and second derivatives of a block of expressions, in few operations.
//
// It applies the chain rule by eliminating the vertices of the linearised graph (Griewank and Walther, "Evaluating
// Derivatives"). Beside its edges the graph has symmetric couplings W, with Hessian = Σ W(u,v)·∇u·∇v'. Any order of
// elimination gives the derivatives: the order of the source is the forward mode, and its reverse is the reverse mode with
// edge pushing. Several orders are tried, and the one with the least arithmetic is kept.
package chain

import (
	"cmp"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// Block is what is to be differentiated.
type Block struct {
	Outputs []*expr.Node
	Weights []*expr.Node               // of the outputs in the Hessian; nil, or 0, for none
	Unknown func(leaf *expr.Node) bool // whether to differentiate by a leaf
}

// Slope is a derivative by one unknown.
type Slope struct{ By, Value *expr.Node }

// Curvature is a second derivative. Each pair of unknowns has one at most.
type Curvature struct{ By, And, Value *expr.Node }

// Derivatives holds those that are not zero by their structure.
type Derivatives struct {
	Jacobian [][]Slope // for each output
	Hessian  []Curvature
}

// maxSearched is the most products in a first result for which other orders are tried.
const maxSearched = 50_000

// Differentiate gives the derivatives of a block. It reports false if they take more than about limit products.
func Differentiate(g *expr.Graph, b Block, limit int) (Derivatives, bool) {
	factor := b.takeOutWeight(g)
	start := linearize(g, b)
	var best Derivatives
	least, found := 0, false
	for _, order := range orders {
		e := start.clone(limit)
		if order(e); e.left < 0 {
			continue
		}
		d := e.derivatives(factor)
		if work := Work(append(d.Values(), b.Outputs...)...); !found || work < least {
			best, least, found = d, work, true
		}
		products := limit - e.left
		if products > maxSearched {
			break
		}
		limit = min(limit, 2*products)
	}
	return best, found
}

// takeOutWeight makes a lone weight 1 and returns it, so that the Hessian shares its work with that output's gradient.
func (b *Block) takeOutWeight(g *expr.Graph) *expr.Node {
	counts := func(weight *expr.Node) bool { return weight != nil && !weight.IsConst(0) }
	at := slices.IndexFunc(b.Weights, counts)
	if at < 0 || slices.ContainsFunc(b.Weights[at+1:], counts) {
		return g.Const(1)
	}
	weight := b.Weights[at]
	b.Weights = slices.Clone(b.Weights)
	b.Weights[at] = g.Const(1)
	return weight
}

// derivatives reads the result off a graph that has only unknowns and outputs left.
func (e *graph) derivatives(factor *expr.Node) Derivatives {
	var d Derivatives
	for _, output := range e.vertices[e.outputs:] {
		var slopes []Slope
		for _, in := range output.in {
			if value := e.plain(in.value); !value.IsConst(0) {
				slopes = append(slopes, Slope{e.vertices[in.to].node, value})
			}
		}
		d.Jacobian = append(d.Jacobian, slopes)
	}
	for v, vertex := range e.vertices[:e.outputs] {
		for _, w := range vertex.couplings {
			if w.to <= v && !w.value.value.IsConst(0) {
				d.Hessian = append(d.Hessian, Curvature{vertex.node, e.vertices[w.to].node, e.plain(e.scale(w.value, factor))})
			}
		}
	}
	return d
}

// Values lists the Jacobian's entries, and then the Hessian's.
func (d Derivatives) Values() (values []*expr.Node) {
	for _, slopes := range d.Jacobian {
		for _, s := range slopes {
			values = append(values, s.Value)
		}
	}
	for _, c := range d.Hessian {
		values = append(values, c.Value)
	}
	return values
}

// Work counts the operations of the roots that must be done again at each point.
func Work(roots ...*expr.Node) (work int) {
	for _, n := range expr.Varying(roots...) {
		if n.Op > expr.Neg {
			work++
		}
	}
	return work
}

// edge leads to a vertex. Lists of them are sorted by it.
type edge struct {
	to    int
	value guarded
}

func find(edges []edge, to int) (int, bool) {
	return slices.BinarySearchFunc(edges, to, func(e edge, to int) int { return cmp.Compare(e.to, to) })
}
