package reference

import "github.com/quadgen/quadgen/runtime/internal/table"

// Less is 1 where a < b, and else 0.
func (a Number) Less(b Number) Number { return apply(isLess, a, b) }

// AtMost is 1 where a <= b, and else 0.
func (a Number) AtMost(b Number) Number { return apply(isAtMost, a, b) }

// Equal is 1 where a = b, and else 0.
func (a Number) Equal(b Number) Number { return apply(isEqual, a, b) }

// Sign is -1, 0 or 1.
func (a Number) Sign() Number { return apply(sign, a, a) }

// If is yes where the condition is not 0, and else no. The branch not taken has no effect, even where it is undefined.
func If(condition, yes, no Number) Number {
	switch t := condition.tape; {
	case t != nil:
		return t.withExtra(t.push(choice, t.operand(yes), t.operand(no)), condition.place)
	case condition.value != 0:
		return yes
	}
	return no
}

// Min is the smaller of a and b, and NaN if either is. Where they are equal, it has the derivatives of a.
func (a Number) Min(b Number) Number { return If(a.AtMost(b), a, b.unless(a)) }

// Max is the larger of a and b, and NaN if either is. Where they are equal, it has the derivatives of a.
func (a Number) Max(b Number) Number { return If(b.AtMost(a), a, b.unless(a)) }

// unless is a, or NaN where other is.
func (a Number) unless(other Number) Number { return If(other.Equal(other), a, other) }

// Piece is the i with grid[i] <= a < grid[i+1], for a rising grid of two knots or more. The end pieces go on outside the
// grid. With Entry it makes a table, at the cost of a search.
func (a Number) Piece(grid []float64) Number { return a.lookUp(tablePiece, grid) }

// Entry is values[a], for an a that is whole and within range, such as a Piece. The values are not copied.
func (a Number) Entry(values []float64) Number { return a.lookUp(tableEntry, values) }

func (a Number) lookUp(o op, values []float64) Number {
	t := a.tape
	if t == nil {
		return Const(o.lookUp(values, a.value))
	}
	t.tables = append(t.tables, values)
	return t.withExtra(t.push(o, a.place, a.place), len(t.tables)-1)
}

func (o op) lookUp(values []float64, a float64) float64 {
	if o == tablePiece {
		return float64(table.Piece(values, a))
	}
	return values[int(a)]
}

func (t *tape) withExtra(place, extra int) Number {
	t.nodes[place].extra = extra
	return Number{tape: t, place: place}
}

// pick is the value of a choice, a piece or an entry.
func (t *tape) pick(n *node) float64 {
	switch {
	case n.op != choice:
		return n.op.lookUp(t.tables[n.extra], t.nodes[n.a].value)
	case t.nodes[n.extra].value != 0:
		return t.nodes[n.a].value
	}
	return t.nodes[n.b].value
}

// partials differentiates a nonlinear node at the latest run.
func (t *tape) partials(n *node) partials {
	switch {
	case n.op != choice:
		return n.op.partials(t.nodes[n.a].value, t.nodes[n.b].value, n.value)
	case t.nodes[n.extra].value != 0:
		return partials{a: 1}
	}
	return partials{b: 1}
}
