package spec

import (
	"math"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

var operators = map[string]expr.Op{
	"+": expr.Add, "-": expr.Sub, "*": expr.Mul, "/": expr.Div, "^": expr.Pow,
	".*": expr.Mul, "./": expr.Div, ".^": expr.Pow,
}

// binary is "a operator b". It refuses the forms that MATLAB and NumPy read differently.
func (c *checker) binary(l link, a, b value) value {
	switch {
	case c.failed:
		return value{}
	case l.operator == "*" && !a.single() && !b.single():
		return c.product(l.Pos, a, b)
	case l.operator == "/" && !b.single():
		return c.fail(l.Pos, "cannot divide by %s; write ./ to divide entry by entry", b.shape)
	case l.operator == "^" && !b.single():
		return c.fail(l.Pos, "the exponent of ^ is %s; write .^ for the power of each entry", b.shape)
	case l.operator == "^" && !a.single() && a.flat():
		return c.fail(l.Pos, "^ on %s is ambiguous; write .^ for the power of each entry, "+
			"or sumsq(x) for the sum of squares", a.shape)
	case l.operator == "^" && !a.single():
		return c.fail(l.Pos, "^ on %s is ambiguous; write .^ for the power of each entry, "+
			"A*A for the matrix product, or solve(A, b) for the inverse times b", a.shape)
	case l.operator == "*" && a.kind > vector && b.kind != scalar && a.columns == b.rows: // keeps its shape at size 1
		return c.product(l.Pos, a, b)
	}
	return c.pairwise(l.Pos, l.operator, operators[l.operator], a, b)
}

// pairwise applies op to matching entries.
func (c *checker) pairwise(pos Pos, written string, op expr.Op, a, b value) value {
	return c.build(pos, c.common(pos, written, a.shape, b.shape), func(i int) *expr.Node {
		return c.apply(pos, op, a.spread(i), b.spread(i))
	})
}

// each applies op to every entry.
func (c *checker) each(pos Pos, op expr.Op, v value) value {
	return c.build(pos, v.shape, func(i int) *expr.Node { return c.apply(pos, op, v.entries[i], nil) })
}

// apply is one scalar operation. A constant result must be finite, unless it comes from inf.
func (c *checker) apply(pos Pos, op expr.Op, a, b *expr.Node) *expr.Node {
	if op == expr.Mul && a == b && a.Op != expr.Const {
		op, b = expr.Pow, c.graph.Const(2)
	}
	var n *expr.Node
	if op == expr.Pow {
		n = c.power(a, b)
	} else {
		n = c.graph.Apply(op, a, b, nil)
	}
	if n.Op == expr.Const && op >= expr.Pow && op < expr.Sqrt {
		c.steps += functionSteps
	}
	fromInfinity := isInfinite(a) || b != nil && isInfinite(b)
	switch {
	case op == expr.Div && b.IsConst(0), op == expr.Pow && a.IsConst(0) && b.Op == expr.Const && b.Value < 0:
		return c.undefined(pos, "division by zero: the result is not finite")
	case n.Op != expr.Const, fromInfinity && isInfinite(n):
		return n
	case fromInfinity && math.IsNaN(n.Value):
		return c.undefined(pos, "this has no value for inf")
	case op == expr.Pow && math.IsNaN(n.Value):
		return c.undefined(pos, "(%v)^%v is not a finite real number", a.Value, b.Value)
	case b == nil && math.IsNaN(n.Value), op == expr.Log && a.IsConst(0), op == expr.Log1p && a.IsConst(-1):
		return c.undefined(pos, "this function has no finite real value at %v", a.Value)
	}
	return c.checked(pos, n)
}

// undefined reports a constant without a value. In a branch that may never be taken it is no fault, but a NaN.
func (c *checker) undefined(pos Pos, format string, args ...any) *expr.Node {
	if c.branch == nil {
		c.fail(pos, format, args...)
	}
	return c.graph.Const(math.NaN())
}

// checked refuses a constant that has overflowed, and notes where one arises that float32 cannot hold.
func (c *checker) checked(pos Pos, n *expr.Node) *expr.Node {
	if n.Op != expr.Const {
		return n
	}
	size := math.Abs(n.Value)
	if !isFinite(size) {
		return c.undefined(pos, "the result is too large to be finite in float64")
	}
	if _, seen := c.extremes[size]; !seen && !fitsFloat32(size) {
		c.extremes[size] = pos
	}
	return n
}

func (c *checker) transpose(pos Pos, v value) value {
	t := shape{v.kind, v.columns, v.rows}
	switch v.kind {
	case vector:
		t.kind = rowVector
	case rowVector:
		t.kind = vector
	case matrix:
		return c.build(pos, t, func(i int) *expr.Node { return v.at(i%v.rows, i/v.rows) })
	}
	return value{t, v.entries}
}

// product is the matrix product.
func (c *checker) product(pos Pos, a, b value) value {
	s := shape{matrix, a.rows, b.columns}
	switch {
	case a.kind == vector && b.kind == vector:
		return c.fail(pos, "* on two vectors is ambiguous; write x'*y or dot(x, y) for the inner product, "+
			"x.*y for entry by entry, or x*y' for a matrix")
	case a.columns != b.rows:
		advice := ""
		if a.kind == vector && a.rows == b.rows || b.kind == rowVector && a.columns == b.columns {
			advice = "; a vector is a column, however it is written, and ' makes it a row"
		}
		return c.fail(pos, "cannot multiply %s by %s: %s against %s%s", a.shape, b.shape,
			count(a.columns, "column", "columns"), count(b.rows, "row", "rows"), advice)
	case a.kind == rowVector && b.kind == vector:
		s.kind = scalar
	case a.kind == rowVector:
		s.kind = rowVector
	case b.kind == vector:
		s.kind = vector
	}
	var used []int // the columns where this row of a is not zero, so that a sparse a costs little
	return c.build(pos, s, func(i int) *expr.Node {
		row, column := i/s.columns, i%s.columns
		if column == 0 {
			used = used[:0]
			for k := range a.columns {
				if !a.at(row, k).IsConst(0) {
					used = append(used, k)
				}
			}
			c.spend(pos, float64(a.columns))
		}
		return c.sumOfProducts(pos, len(used), func(k int) (x, y *expr.Node) {
			return a.at(row, used[k]), b.at(used[k], column)
		})
	})
}

// sumOfProducts adds n products. Those of constants are gathered outside the graph, which keeps it small.
func (c *checker) sumOfProducts(pos Pos, n int, factors func(k int) (x, y *expr.Node)) *expr.Node {
	sum, constant := c.graph.Const(0), 0.0
	for k := 0; k < n && c.spend(pos, 1); k++ {
		switch x, y := factors(k); {
		case isInfinite(x) || isInfinite(y):
			sum = c.apply(pos, expr.Add, sum, c.apply(pos, expr.Mul, x, y))
		case x.Op == expr.Const && y.Op == expr.Const:
			constant += float64(x.Value * y.Value) // the conversion forbids fusing, which only some hosts do
		case x == y:
			sum = c.graph.Add(sum, c.apply(pos, expr.Mul, x, y))
		default:
			sum = c.graph.Add(sum, c.graph.Mul(x, y))
		}
	}
	return c.graph.Add(sum, c.checked(pos, c.graph.Const(constant)))
}
