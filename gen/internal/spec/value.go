package spec

import (
	"fmt"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

type kind uint8

const (
	scalar    kind = iota
	vector         // a column
	rowVector      // a transposed vector
	matrix
)

type shape struct {
	kind          kind
	rows, columns int
}

var scalarShape = shape{scalar, 1, 1}

func vectorShape(n int) shape { return shape{vector, n, 1} }

func shapeOf(dims []int) shape {
	switch len(dims) {
	case 0:
		return scalarShape
	case 1:
		return vectorShape(dims[0])
	}
	return shape{matrix, dims[0], dims[1]}
}

func (s shape) dims() []int {
	switch s.kind {
	case scalar:
		return nil
	case vector:
		return []int{s.rows}
	}
	return []int{s.rows, s.columns}
}

func (s shape) size() int            { return s.rows * s.columns }
func (s shape) single() bool         { return s.size() == 1 }
func (s shape) flat() bool           { return s.rows == 1 || s.columns == 1 }
func (s shape) matches(t shape) bool { return s.rows == t.rows && s.columns == t.columns }

// String names the shape in a message.
func (s shape) String() string {
	switch s.kind {
	case scalar:
		return "a scalar"
	case vector:
		return fmt.Sprintf("a vector of %d", s.rows)
	case rowVector:
		return fmt.Sprintf("a transposed vector of %d", s.columns)
	}
	return fmt.Sprintf("a %d×%d matrix", s.rows, s.columns)
}

// value is what an expression comes to. Its entries run row by row and are never changed, so values may share them.
// The zero value stands for an expression that has a fault.
type value struct {
	shape
	entries []*expr.Node
}

func scalarValue(n *expr.Node) value { return value{scalarShape, []*expr.Node{n}} }

func (v value) at(row, column int) *expr.Node { return v.entries[row*v.columns+column] }

// spread is entry i of v, or its only entry.
func (v value) spread(i int) *expr.Node {
	if len(v.entries) == 1 {
		return v.entries[0]
	}
	return v.entries[i]
}

// stage is when the last entry of v becomes known.
func (v value) stage() expr.Stage {
	stage := expr.Constant
	for _, n := range v.entries {
		stage = max(stage, n.Stage)
	}
	return stage
}

// numbers gives the entries of a constant.
func (v value) numbers() []float64 {
	numbers := make([]float64, len(v.entries))
	for i, n := range v.entries {
		numbers[i] = n.Value
	}
	return numbers
}

// build makes a value entry by entry, within the budget.
func (c *checker) build(pos Pos, s shape, entry func(i int) *expr.Node) value {
	if float64(s.rows)*float64(s.columns) > maxEntries {
		return c.fail(pos, "%s is too large: the limit is %d entries", s, maxEntries)
	}
	if c.failed {
		return value{}
	}
	v := value{s, make([]*expr.Node, s.size())}
	for i := range v.entries {
		if v.entries[i] = entry(i); !c.spend(pos, 1) {
			return value{}
		}
	}
	return v
}

// common is the shape of an operation that goes entry by entry, where a single number is spread over the other side.
func (c *checker) common(pos Pos, operation string, a, b shape) shape {
	switch {
	case a.matches(b) && a.kind != scalar, b.single() && !a.single():
		return a
	case a.single():
		return b
	}
	advice := ""
	if a.rows == b.columns && a.columns == b.rows {
		advice = "; transpose one with ' (a vector is a column, however it is written)"
	} else if a.flat() != b.flat() && a.rows == b.rows {
		advice = "; take the columns one by one, as A[:,k] with for k = a..b"
	}
	c.fail(pos, "the two sides of %s differ in shape: %s and %s%s", operation, a, b, advice)
	return shape{}
}

// fit gives v the declared shape. A scalar fills it, and a vector may lie either way.
func (c *checker) fit(pos Pos, what string, s shape, v value) value {
	if v.kind != scalar && !v.matches(s) && !(v.flat() && s.flat() && v.size() == s.size()) {
		return c.fail(pos, "%s is %s, but its value is %s", what, s, v.shape)
	}
	return c.build(pos, s, v.spread)
}
