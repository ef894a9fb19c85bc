package lower

import "github.com/quadgen/quadgen/gen/internal/expr"

// Published gives the multipliers of the spec's rows from those of the slots. A slot's multiplier goes to the first row
// that sets the limit that it presses on.
func (m *Model) Published(dual []*expr.Node) []*expr.Node {
	g, zero := m.Graph, m.Graph.Const(0)
	return m.shareOut(func(k int, c claim, setsLower, setsUpper *expr.Node) *expr.Node {
		below, above := g.Select(setsLower, dual[k], zero), g.Select(setsUpper, dual[k], zero)
		y := g.Select(g.Less(dual[k], zero), below, above)
		if !m.Slots[k].HasUpper() {
			y = below
		} else if !m.Slots[k].HasLower() {
			y = above
		}
		if y = g.Div(y, g.Const(c.scale)); m.Maximize {
			return g.Neg(y)
		}
		return y
	})
}

// Blamed is Published for the multipliers of a conflict. Where the limits of one slot cross, it blames the rows that set them.
func (m *Model) Blamed(conflict []*expr.Node) []*expr.Node {
	g, zero := m.Graph, m.Graph.Const(0)
	return m.shareOut(func(k int, c claim, setsLower, setsUpper *expr.Node) *expr.Node {
		slot, y := m.Slots[k], conflict[k]
		pressed := g.Select(g.Less(y, zero), g.Select(setsLower, y, zero), g.Select(setsUpper, y, zero))
		crossed := g.Select(setsUpper, y, g.Select(setsLower, g.Neg(y), zero))
		return g.Div(g.Select(g.Less(slot.Upper, slot.Lower), crossed, pressed), g.Const(c.scale))
	})
}

// shareOut sums the shares of each of the spec's rows, with those of the hidden rows that it owns. share is told whether its
// claim is the first to set each limit of slot k.
func (m *Model) shareOut(share func(k int, c claim, setsLower, setsUpper *expr.Node) *expr.Node) []*expr.Node {
	g := m.Graph
	out := make([]*expr.Node, len(m.Rows))
	for i := range out {
		out[i] = g.Const(0)
	}
	sets := func(own, limit *expr.Node, free **expr.Node) *expr.Node {
		if own == nil {
			return g.Bool(false)
		}
		first := g.All(*free, g.Equal(own, limit))
		*free = g.All(*free, g.Not(g.Equal(own, limit)))
		return first
	}
	for k, slot := range m.Slots {
		lowerFree, upperFree := g.Bool(true), g.Bool(true)
		for _, c := range slot.claims {
			y := share(k, c, sets(c.lower, slot.Lower, &lowerFree), sets(c.upper, slot.Upper, &upperFree))
			row := c.row
			if owner := m.Rows[row].Owner; owner > 0 {
				row = owner - 1
			}
			out[row] = g.Add(out[row], y)
		}
	}
	return out
}
