package spec

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

const comprehensionOfVectors = "[e for k = a..b] takes a scalar e, but this is %s; " +
	"write hcat(e for k = a..b) for a matrix of columns, or vcat(e for k = a..b) for one long vector"

// literal is a vector or matrix in brackets. A row with one entry may be a whole vector or matrix, as in [u; v; 1].
func (c *checker) literal(e *literal) value {
	if e.loops != nil {
		return c.comprehension(e)
	}
	rows := make([]value, len(e.rows))
	for i, row := range e.rows {
		switch {
		case e.nested:
			rows[i] = c.transpose(e.Pos, c.evaluate(row[0]))
		case len(row) == 1 && len(e.rows) > 1:
			rows[i] = c.evaluate(row[0])
		default:
			rows[i] = c.row(row)
		}
		if rows[i].columns != rows[0].columns {
			return c.ragged(e, i, rows[i].shape, rows[0].shape)
		}
	}
	v := c.vcat(e.Pos, rows)
	switch {
	case e.nested:
		v.kind = matrix
	case v.flat():
		v.shape = vectorShape(v.size())
	}
	return v
}

func (c *checker) ragged(e *literal, i int, row, first shape) value {
	place := e.rows[i][0]
	if inner, ok := place.(*literal); ok && e.nested {
		place = inner.rows[0][0]
	}
	if row.rows > 1 || first.rows > 1 {
		return c.fail(place.position(), stackMismatch, row, first)
	}
	return c.fail(place.position(), "row %d has %s, but the first row has %d",
		i+1, count(row.columns, "entry", "entries"), first.columns)
}

// row puts scalars side by side.
func (c *checker) row(entries []syntax) value {
	return c.build(entries[0].position(), shape{matrix, 1, len(entries)}, func(i int) *expr.Node {
		v := c.evaluate(entries[i])
		if !v.single() {
			c.fail(entries[i].position(), "the entries of a row must be scalars, but this is %s; "+
				"write [u; v] to put one above the other, or hcat(u, v) side by side", v.shape)
			return nil
		}
		return v.entries[0]
	})
}

func (c *checker) comprehension(e *literal) value {
	entries := c.values(e.loops, e.rows[0])
	if i := slices.IndexFunc(entries, func(v value) bool { return !v.single() }); i >= 0 {
		return c.fail(e.rows[0][0].position(), comprehensionOfVectors, entries[i].shape)
	}
	return c.vcat(e.Pos, entries)
}

const stackMismatch = "cannot put %s below %s: they differ in columns; a vector is a column, and ' makes it a row"

// vcat puts the parts one above the other.
func (c *checker) vcat(pos Pos, parts []value) value {
	if len(parts) == 0 {
		return c.fail(pos, "the range is empty, but a vector or matrix needs at least one entry")
	}
	s := shape{matrix, 0, parts[0].columns}
	for _, part := range parts {
		if s.rows = min(s.rows+part.rows, maxEntries+1); part.columns != s.columns {
			return c.fail(pos, stackMismatch, part.shape, parts[0].shape)
		}
	}
	if s.columns == 1 {
		s.kind = vector
	}
	var rest []*expr.Node
	return c.build(pos, s, func(int) (next *expr.Node) {
		if len(rest) == 0 {
			rest, parts = parts[0].entries, parts[1:]
		}
		next, rest = rest[0], rest[1:]
		return next
	})
}

// hcat puts the parts side by side.
func (c *checker) hcat(e *call, parts []value) value {
	turned := make([]value, len(parts))
	for i, part := range parts {
		if turned[i] = c.transpose(e.Pos, part); part.rows != parts[0].rows {
			return c.fail(e.Pos, "cannot put %s beside %s: they differ in rows; "+
				"a vector is a column, and [u; v] joins two into one", part.shape, parts[0].shape)
		}
	}
	v := c.vcat(e.Pos, turned)
	v.kind = matrix
	return c.transpose(e.Pos, v)
}
