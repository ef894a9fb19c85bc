// Package repeat finds the repetition in a list of expressions: the stages of a horizon, the points of a fit.
//
// Expressions that share most of their work form a block, such as the rows of one Runge-Kutta step. Blocks of one shape
// form a group. Walking the blocks of a group side by side gives their template: one expression graph, with a column
// wherever their leaves differ.
package repeat

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// Item is an expression to be worked out. Only items of one Kind can take each other's place.
type Item struct {
	Value *expr.Node
	Kind  int
}

// Options says what the leaves of a shape are, and what is worth a loop.
type Options struct {
	// Known is the latest stage whose expressions count as plain numbers, whatever their form.
	Known expr.Stage
	// Family tells leaves apart that cannot stand in one column, such as the entries of different arrays.
	Family func(leaf *expr.Node) int
	// Saving is the least work that a group must save, beside writing out each of its blocks.
	Saving int
}

// Group is a number of blocks with one template.
type Group struct {
	Blocks  [][]int      // the items of each block, in the order of Outputs
	Outputs []*expr.Node // the template. Leaves that are the same in all blocks stand for themselves
	Work    int          // of one block, in operations

	graph   *expr.Graph
	columns [][]*expr.Node
	byNodes map[string]*expr.Node
}

// Find groups the items. Those that do not repeat come last, as a group of one block whose template is the items themselves.
func Find(g *expr.Graph, items []Item, options Options) []*Group {
	f := &finder{g: g, items: items, Options: options}
	f.measure()
	var alike [][]block
	byShape := map[uint64]int{}
	for _, b := range f.blocks() {
		key := uint64(0)
		for _, i := range b.items {
			key = mix(key, f.class(i))
		}
		if _, ok := byShape[key]; !ok {
			byShape[key], alike = len(alike), append(alike, nil)
		}
		alike[byShape[key]] = append(alike[byShape[key]], b)
	}
	for _, blocks := range alike {
		f.roll(blocks)
	}
	if len(f.rest) > 0 {
		slices.Sort(f.rest)
		rest := &Group{Blocks: [][]int{f.rest}, Work: f.restWork, graph: g}
		for _, i := range f.rest {
			rest.Outputs = append(rest.Outputs, items[i].Value)
		}
		f.groups = append(f.groups, rest)
	}
	return f.groups
}

type finder struct {
	Options
	g      *expr.Graph
	items  []Item
	nodes  []shape // all that the items depend on, operands first
	number map[*expr.Node]int32

	groups   []*Group
	rest     []int
	restWork int
}

// roll makes a group of blocks of one shape. Where they share their work in different ways, it tries each half.
func (f *finder) roll(blocks []block) {
	work := blocks[0].work + len(blocks[0].items)
	if len(blocks) == 1 || (len(blocks)-1)*work < f.Saving {
		for _, b := range blocks {
			f.rest, f.restWork = append(f.rest, b.items...), f.restWork+work
		}
		return
	}
	group := &Group{Work: work, graph: f.g}
	for _, b := range blocks {
		group.Blocks = append(group.Blocks, b.items)
	}
	if f.zip(group) {
		f.groups = append(f.groups, group)
		return
	}
	f.roll(blocks[:len(blocks)/2])
	f.roll(blocks[len(blocks)/2:])
}

// columnName is that of the Input nodes that stand for columns.
const columnName = "column"

// Column gives the leaf of the template that stands for these nodes, one for each block.
func (p *Group) Column(nodes []*expr.Node) *expr.Node {
	if !slices.ContainsFunc(nodes, func(n *expr.Node) bool { return n != nodes[0] }) {
		return nodes[0]
	}
	key := Key(nodes)
	if p.byNodes[key] == nil {
		if p.byNodes == nil {
			p.byNodes = map[string]*expr.Node{}
		}
		p.byNodes[key], p.columns = p.graph.Input(columnName, len(p.columns)), append(p.columns, nodes)
	}
	return p.byNodes[key]
}

// IsColumn reports whether a leaf of a template differs between blocks.
func IsColumn(leaf *expr.Node) bool { return leaf.Op == expr.Input && leaf.Name == columnName }

// At is the node that a leaf of the template stands for in one block.
func (p *Group) At(leaf *expr.Node, block int) *expr.Node {
	if IsColumn(leaf) {
		return p.columns[leaf.Index][block]
	}
	return leaf
}

// Rebuilder gives a function that rebuilds the roots with other leaves. It is asked only for leaves that vary with the point
// or stand for columns.
func Rebuilder(g *expr.Graph, roots []*expr.Node) func(replace func(leaf *expr.Node) *expr.Node) []*expr.Node {
	order := expr.Varying(roots...)
	rebuilt := make(map[*expr.Node]*expr.Node, len(order))
	image := func(n *expr.Node) *expr.Node {
		if n == nil || n.Stage < expr.PerUpdate {
			return n
		}
		return rebuilt[n]
	}
	return func(replace func(leaf *expr.Node) *expr.Node) []*expr.Node {
		for _, n := range order {
			if n.A == nil {
				rebuilt[n] = replace(n)
			} else {
				rebuilt[n] = g.Apply(n.Op, image(n.A), image(n.B), image(n.C))
			}
		}
		out := make([]*expr.Node, len(roots))
		for i, root := range roots {
			out[i] = image(root)
		}
		return out
	}
}
