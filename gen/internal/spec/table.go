package spec

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// table is the arrays behind interp or spline. One of a single axis is a table of one row.
type table struct {
	grids  []*expr.Node
	values *expr.Node
	// For a spline, the second derivatives along the last axis, along the first of two, and along both.
	alongLast, alongFirst, alongBoth *expr.Node
	unknown                          bool // the values depend on unknowns
}

// tableKey finds a table again without reading its entries, by where they lie.
type tableKey struct {
	first [3]**expr.Node
	shape [3]shape
	cubic bool
}

// lookUp is interp or spline, of (grid, values, x) or (gx, gy, V, x, y).
func (c *checker) lookUp(e *call, v []value) value {
	if len(v) != 3 && len(v) != 5 {
		return c.fail(e.Pos, "%s takes 3 arguments, (grid, values, x), or 5, (gx, gy, V, x, y), but has %d", e.function, len(v))
	}
	axes := len(v) / 2
	t, x, y := c.table(e, v[:axes+1]), v[axes+1], v[len(v)-1]
	if t.unknown && (t.alongLast != nil || max(x.stage(), y.stage()) > expr.Constant) {
		return c.fail(e.arguments[axes].position(), "the values of a table may use consts and params, but not unknowns")
	}
	return c.build(e.Pos, c.common(e.Pos, e.function, x.shape, y.shape), func(i int) *expr.Node {
		c.steps += lookUpSteps
		return c.checked(e.Pos, t.at(c.graph, x.spread(i), y.spread(i)))
	})
}

// lookUpSteps is what a look-up is charged: about the operations of a spline.
const lookUpSteps = 30

// table checks the grids and the values after them, and makes their arrays.
func (c *checker) table(e *call, data []value) table {
	key := tableKey{cubic: e.function == "spline"}
	for i, v := range data {
		key.first[i], key.shape[i] = &v.entries[0], v.shape
	}
	t, found := c.tables[key]
	if found {
		return t
	}
	axes := len(data) - 1
	for i, knots := range data[:axes] {
		t.grids = append(t.grids, c.grid(e.arguments[i], knots, key.cubic))
	}
	values, pos := data[axes], e.arguments[axes].position()
	switch rows, columns := data[0].size(), data[axes-1].size(); {
	case axes == 1 && (!values.flat() || values.size() != rows):
		c.fail(pos, "the grid has %d knots, so the values must be a vector of %[1]d, but they are %s", rows, values.shape)
	case axes == 2 && (values.rows != rows || values.columns != columns):
		c.fail(pos, "V[i,j] stands at gx[i] and gy[j], so the values must be a %d×%d matrix, but they are %s",
			rows, columns, values.shape)
	case slices.ContainsFunc(values.entries, isInfinite):
		c.fail(pos, "the values of a table must be finite")
	}
	if !c.spend(pos, float64(values.size())) {
		return table{}
	}
	t.values, t.unknown = c.graph.Array(values.entries), values.stage() == expr.PerUpdate
	if key.cubic {
		t.alongLast = c.graph.Moments(t.values, t.grids[axes-1], 1)
	}
	if key.cubic && axes == 2 {
		t.alongFirst = c.graph.Moments(t.values, t.grids[0], values.columns)
		t.alongBoth = c.graph.Moments(t.alongFirst, t.grids[1], 1)
	}
	c.tables[key] = t
	return t
}

func (c *checker) grid(e syntax, knots value, smooth bool) *expr.Node {
	if !knots.flat() || knots.size() < 2 {
		c.fail(e.position(), "the grid comes first, as in interp(grid, values, x), and is a vector of at least 2 knots, "+
			"but this is %s", knots.shape)
	}
	c.requireStage(e, knots, expr.Constant, "a grid must be a constant")
	coarse, numbers := false, knots.numbers()
	for i := 1; i < len(numbers); i++ {
		before, knot := numbers[i-1], numbers[i]
		if !isFinite(knot - before) {
			c.fail(e.position(), "the knots of a grid must be finite")
		} else if knot <= before {
			c.fail(e.position(), "a grid must rise, but entry %d is %v and entry %d is %v; sort its knots, with their values, "+
				"and give each once", i-1, before, i, knot)
		}
		coarse = coarse || float32(knot) == float32(before)
	}
	if !c.spend(e.position(), float64(len(numbers))) {
		return nil
	}
	grid := c.graph.Grid(knots.entries, smooth)
	if coarse {
		c.coarse[grid] = e.position()
	}
	return grid
}

// at interpolates along the last axis, and then between two such rows. A table of one axis takes its point as y.
func (t table) at(g *expr.Graph, x, y *expr.Node) *expr.Node {
	lastGrid := t.grids[len(t.grids)-1]
	last, columns := locate(g, lastGrid, y), lastGrid.Array.Len()
	corner := last.piece
	row := func(values, moments *expr.Node, i int) *expr.Node {
		entry := func(array *expr.Node, j int) *expr.Node {
			if array == nil {
				return g.Const(0)
			}
			return g.Entry(array, g.Add(corner, g.Const(float64(i*columns+j))))
		}
		return last.join(g, entry(values, 0), entry(values, 1), entry(moments, 0), entry(moments, 1))
	}
	if len(t.grids) == 1 {
		return row(t.values, t.alongLast, 0)
	}
	first := locate(g, t.grids[0], x)
	corner = g.Add(g.Mul(g.Const(float64(columns)), first.piece), corner)
	return first.join(g, row(t.values, t.alongLast, 0), row(t.values, t.alongLast, 1),
		row(t.alongFirst, t.alongBoth, 0), row(t.alongFirst, t.alongBoth, 1))
}

// location is a place on a grid: its piece, the share of that piece which lies before it, and the weights of the second
// derivatives at the piece's ends.
type location struct{ piece, share, left, right *expr.Node }

func locate(g *expr.Graph, grid, x *expr.Node) location {
	one, piece := g.Const(1), g.Piece(grid, x)
	knot := g.Entry(grid, piece)
	width := g.Sub(g.Entry(grid, g.Add(piece, one)), knot)
	share := g.Div(g.Sub(x, knot), width)
	if !grid.Array.Smooth {
		return location{piece, share, g.Const(0), g.Const(0)}
	}
	bulge := g.Mul(g.Mul(g.Const(1.0/6), g.Mul(width, width)), g.Mul(share, g.Sub(share, one)))
	return location{piece, share, g.Mul(bulge, g.Sub(g.Const(2), share)), g.Mul(bulge, g.Add(one, share))}
}

// join is the cubic with these values and second derivatives at the ends of the piece.
func (l location) join(g *expr.Graph, left, right, leftMoment, rightMoment *expr.Node) *expr.Node {
	line := g.Add(left, g.Mul(l.share, g.Sub(right, left)))
	return g.Add(line, g.Add(g.Mul(l.left, leftMoment), g.Mul(l.right, rightMoment)))
}
