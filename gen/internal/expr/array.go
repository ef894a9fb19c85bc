package expr

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/quadgen/quadgen/runtime"
)

// Entries is what an Array node holds: the grid or the values of a table. Its fields are only to be read.
type Entries struct {
	Values []*Node // nil where Of is set
	Smooth bool    // it is the grid of a spline, whose knots are no kinks

	// The entries may be the second derivatives, along Grid, of the splines through the array Of, whose neighbours on that
	// grid lie Stride entries apart.
	Of, Grid *Node
	Stride   int

	numbers []float64
	stage   Stage
}

// Numbers gives the entries if all are constants, and else nil.
func (e *Entries) Numbers() []float64 { return e.numbers }

// Len is the number of entries.
func (e *Entries) Len() int {
	if e.Of != nil {
		return e.Of.Array.Len()
	}
	return len(e.Values)
}

// Array is the array of the values, which must not be changed afterwards.
func (g *Graph) Array(values []*Node) *Node { return g.array(&Entries{Values: values}) }

// Grid is the array of two or more rising constants. It is smooth if it belongs to a spline.
func (g *Graph) Grid(knots []*Node, smooth bool) *Node {
	return g.array(&Entries{Values: knots, Smooth: smooth})
}

// Moments is the array of the second derivatives of the not-a-knot splines through the array values, whose neighbours along
// the grid lie stride entries apart.
func (g *Graph) Moments(values, grid *Node, stride int) *Node {
	numbers, knots := values.Array.numbers, grid.Array.numbers
	if numbers == nil {
		return g.array(&Entries{Of: values, Grid: grid, Stride: stride, stage: values.Array.stage})
	}
	moments, nodes := make([]float64, len(numbers)), make([]*Node, len(numbers))
	runtime.SplineMoments(moments, numbers, knots, stride, make([]float64, len(knots)))
	for i, m := range moments {
		nodes[i] = g.Const(m)
	}
	return g.Array(nodes)
}

func (g *Graph) array(e *Entries) *Node {
	key := e.key()
	if found := g.arrays[key]; found != nil {
		return found
	}
	for _, v := range e.Values {
		e.stage, e.numbers = max(e.stage, v.Stage), append(e.numbers, v.Value)
	}
	if e.stage != Constant {
		e.numbers = nil
	}
	if g.arrays == nil {
		g.arrays = map[string]*Node{}
	}
	g.size++
	g.arrays[key] = &Node{ID: g.size, Op: Array, Index: len(g.arrays), Array: e}
	return g.arrays[key]
}

// key tells the arrays of one graph apart.
func (e *Entries) key() string {
	key, values := binary.AppendUvarint(nil, uint64(e.Stride)), e.Values
	if e.Of != nil {
		values = []*Node{e.Of, e.Grid}
	}
	for _, v := range values {
		bits := uint64(v.ID)
		if v.Op == Const {
			bits = math.Float64bits(v.Value)
		}
		key = binary.LittleEndian.AppendUint64(append(key, byte(v.Op)), bits)
	}
	if e.Smooth {
		key = append(key, 1)
	}
	return string(key)
}

// rebuild is the array n, of any graph, with its values changed.
func (g *Graph) rebuild(n *Node, change func(values []*Node) []*Node) *Node {
	e := n.Array
	if e.Of != nil {
		return g.Moments(g.rebuild(e.Of, change), g.rebuild(e.Grid, change), e.Stride)
	}
	values := make([]*Node, len(e.numbers))
	for i, v := range e.numbers {
		values[i] = g.Const(v)
	}
	if e.numbers == nil {
		values = change(e.Values)
	}
	return g.array(&Entries{Values: values, Smooth: e.Smooth})
}

// arrayRate is the array of the derivatives of the entries of n, or 0 if none moves. Moments are linear in their values.
func (g *Graph) arrayRate(n *Node, direction func(leaf *Node) *Node) *Node {
	switch e := n.Array; {
	case e.Of != nil:
		if rate := g.arrayRate(e.Of, direction); rate.Op == Array {
			return g.Moments(rate, e.Grid, e.Stride)
		}
	case e.numbers == nil:
		if rates := g.Along(e.Values, direction); slices.ContainsFunc(rates, func(r *Node) bool { return !r.IsConst(0) }) {
			return g.Array(rates)
		}
	}
	return g.Const(0)
}

// Piece is the number of the interval of the grid in which x lies. The end ones go on outside the grid.
func (g *Graph) Piece(grid, x *Node) *Node {
	if knots := grid.Array.numbers; x.Op == Const || len(knots) == 2 {
		return g.Const(runtime.TablePiece(knots, x.Value))
	}
	return g.node(Piece, grid, x, nil)
}

// Entry is entry number i of the array.
func (g *Graph) Entry(array, i *Node) *Node {
	if values := array.Array.Values; i.Op == Const && values != nil {
		return values[int(i.Value)]
	}
	return g.node(Entry, array, i, nil)
}

// Arrays lists the arrays that the roots need, each after those that it is worked out from.
func Arrays(roots ...*Node) (arrays []*Node) {
	seen := map[*Node]bool{}
	var visit func(roots ...*Node)
	visit = func(roots ...*Node) {
		for _, n := range Order(roots...) {
			if n.Op == Array && !seen[n] {
				seen[n] = true
				visit(n.Array.Inputs()...)
				arrays = append(arrays, n)
			}
		}
	}
	visit(roots...)
	return arrays
}

// Inputs lists the nodes that the entries are worked out from, which Order does not reach. Constants have none.
func (e *Entries) Inputs() []*Node {
	switch {
	case e.Of != nil:
		return []*Node{e.Of, e.Grid}
	case e.numbers != nil:
		return nil
	}
	return e.Values
}
