package spec

import "github.com/quadgen/quadgen/gen/internal/expr"

func (c *checker) suffixed(e *suffixed) value {
	v := c.evaluate(e.operand)
	what := "this"
	if n, ok := e.operand.(*name); ok {
		what = n.text
	}
	for _, s := range e.suffixes {
		if s.indexes == nil {
			v = c.transpose(s.Pos, v)
		} else {
			v = c.index(s, what, v)
		}
		what = "this"
	}
	return v
}

// part is what one index picks: one thing, or a run of them, which keeps its dimension.
type part struct {
	first, count int
	run          bool
}

func (c *checker) index(s suffix, what string, v value) value {
	switch {
	case c.failed:
		return value{}
	case v.kind == scalar:
		return c.fail(s.Pos, "%s is a scalar and takes no index", what)
	case v.kind == matrix && len(s.indexes) != 2:
		return c.fail(s.Pos, "%s is %s and takes two indexes: [i,j] for an entry, [i,:] for a row", what, v.shape)
	case len(s.indexes) == 1:
		v.shape = vectorShape(v.size())
		return c.cut(s.Pos, v, c.part(s.indexes[0], what, v.rows, "entries"), part{count: 1})
	case v.kind == vector || len(s.indexes) > 2:
		return c.fail(s.Pos, "%s is %s and takes one index", what, v.shape)
	case s.indexes[0] == nil && s.indexes[1] == nil:
		return v
	}
	return c.cut(s.Pos, v, c.part(s.indexes[0], what, v.rows, "rows"), c.part(s.indexes[1], what, v.columns, "columns"))
}

func (c *checker) cut(pos Pos, v value, rows, columns part) value {
	s := scalarShape
	switch {
	case c.failed:
		return value{}
	case rows.run && columns.run:
		s = shape{matrix, rows.count, columns.count}
	case rows.run || columns.run:
		s = vectorShape(rows.count * columns.count)
	}
	if rows.count == 1 || columns.count == v.columns { // the entries lie side by side
		return value{s, v.entries[rows.first*v.columns+columns.first:][:s.size()]}
	}
	return c.build(pos, s, func(i int) *expr.Node { return v.at(rows.first+i/columns.count, columns.first+i%columns.count) })
}

// part evaluates an index among n things.
func (c *checker) part(e syntax, what string, n int, things string) part {
	offset := func(e syntax) int {
		i := c.whole(e, "an index")
		if i < 0 || i >= int64(n) {
			c.fail(e.position(), "index %d is out of range: the %s of %s run from 0 to %d", i, things, what, n-1)
		}
		return int(i)
	}
	switch e := e.(type) {
	case nil:
		return part{0, n, true}
	case *span:
		first, last := offset(e.from), offset(e.to)
		if last < first {
			c.fail(e.Pos, "the slice %d..%d is empty: it runs upwards, with both ends included; "+
				"for the reverse order, write [x[b - k] for k = 0..b-a]", first, last)
		}
		return part{first, last - first + 1, true}
	}
	return part{offset(e), 1, false}
}
