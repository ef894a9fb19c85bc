package roll

import (
	"fmt"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/repeat"
)

// column is a leaf of a template, with what it stands for in each block.
type column struct {
	leaf    *expr.Node
	nodes   []*expr.Node
	array   code.Value // if all are entries of one; else they are read from a sheet
	indexes [][]int    // for each dimension of that array
}

func (l *loop) newColumn(leaf *expr.Node) column {
	c := column{leaf: leaf}
	for b := range l.Group.Blocks {
		c.nodes = append(c.nodes, l.Group.At(leaf, b))
	}
	elsewhere := func(n *expr.Node) bool {
		return n.A != nil || n.Op == expr.Const || l.family(n) != l.family(c.nodes[0])
	}
	if slices.ContainsFunc(c.nodes, elsewhere) {
		return c
	}
	for _, n := range c.nodes {
		var indexes []int
		if c.array, indexes = l.locate(n); c.indexes == nil {
			c.indexes = make([][]int, len(indexes))
		}
		for d, i := range indexes {
			c.indexes[d] = append(c.indexes[d], i)
		}
	}
	return c
}

// locate finds the array that holds a leaf.
func (l *loop) locate(leaf *expr.Node) (array code.Value, indexes []int) {
	if leaf.Op != expr.Param {
		array, indexes, _ = l.fr.Place(l.resolve(leaf))
		return array, indexes
	}
	field := l.model.Params[l.paramField(leaf)]
	if p := l.fr.ParamsOf(l.f); p != nil {
		return l.fr.Member(p, field), lower.Indexes(field, leaf.Index-field.Offset)
	}
	return l.fr.KeptParam(field), lower.Indexes(field, leaf.Index-field.Offset)
}

// sheet holds some columns side by side in one array, with each distinct row once.
type sheet struct {
	columns []column
	array   code.Value
	rows    []int // where the row of each block starts
}

func newSheet(columns []column) (s sheet, entries []*expr.Node) {
	if s.columns = columns; len(columns) == 0 {
		return s, nil
	}
	starts, blocks := map[string]int{}, len(columns[0].nodes)
	rows := make([][]*expr.Node, blocks)
	for b := range rows {
		for _, c := range columns {
			rows[b] = append(rows[b], c.nodes[b])
		}
		starts[repeat.Key(rows[b])] = -1
	}
	shared := len(starts) <= blocks/2 // or else a stride is worth more than the rows saved
	for _, row := range rows {
		key := repeat.Key(row)
		if starts[key] < 0 || !shared {
			starts[key], entries = len(entries), append(entries, row...)
		}
		s.rows = append(s.rows, starts[key])
	}
	return s, entries
}

// constantSheet puts columns of constants into a table.
func (l *loop) constantSheet(columns []column) sheet {
	s, entries := newSheet(columns)
	key := "numbers" + repeat.Key(entries)
	if len(entries) > 0 && l.tables[key] == nil {
		values := make([]float64, len(entries))
		for i, n := range entries {
			values[i] = n.Value
		}
		l.tables[key] = l.fr.Floats(l.fr.Fresh("solverNumbers"),
			fmt.Sprintf("holds the constants of a loop in %s, in rows of %d.", l.f.Name, len(columns)), values)
	}
	s.array = l.tables[key]
	return s
}

// workedSheet puts columns that depend on the parameters into the workspace. A function that has the parameters fills it
// itself; for the others that is done once a call.
func (l *loop) workedSheet(columns []column) sheet {
	s, entries := newSheet(columns)
	if len(entries) == 0 {
		return s
	}
	key, filler := "worked"+repeat.Key(entries), l.f
	if l.fr.ParamsOf(l.f) == nil {
		if filler = l.fr.Deriving; l.tables[key] != nil {
			s.array = l.tables[key]
			return s
		}
	}
	s.array = l.fr.Keep(l.fr.Fresh("data"), code.Array(code.Float, len(entries)),
		fmt.Sprintf("what a loop in %s needs of the parameters, in rows of %d", l.f.Name, len(columns)))
	if filler != l.f {
		l.tables[key] = s.array
	}
	var stores []Store
	for c := range columns {
		for at := c; at < len(entries); at += len(columns) {
			stores = append(stores, Store{Place: l.fr.Entry(s.array, at), Value: entries[at]})
		}
	}
	l.Store(filler, stores)
	return s
}

func (s sheet) read(x *indexer, leaves map[*expr.Node]code.Value) {
	for c, column := range s.columns {
		starts := slices.Clone(s.rows)
		for b := range starts {
			starts[b] += c
		}
		leaves[column.leaf] = x.fr.Index(s.array, x.sequence(starts))
	}
}

// indexer writes indexes inside the loops of a nest.
type indexer struct {
	*Writer
	f        *code.Func
	nest     nest
	counters []code.Value
	looked   map[string]code.Value // the locals that hold the entries of tables
}

// sequence is the integer that has these values in the blocks of the nest. Sequences a constant apart share a table.
func (x *indexer) sequence(values []int) code.Value {
	g := x.g
	if strides := x.nest.strides(values); strides != nil {
		sum := x.fr.Zero
		for depth, stride := range strides {
			sum = g.Add(sum, g.Mul(x.fr.Int(stride), x.counters[depth]))
		}
		return g.Add(sum, x.fr.Int(values[0]))
	}
	least, block := slices.Min(values), make([]int, len(values))
	values = slices.Clone(values)
	for b := range values {
		values[b], block[b] = values[b]-least, b
	}
	key := fmt.Sprint(values)
	if x.looked[key] == nil {
		if x.tables[key] == nil {
			x.tables[key] = x.fr.Table(x.fr.Fresh("solverIndex"), "holds an index for each round of a loop in "+x.f.Name+".", values)
		}
		x.looked[key] = x.f.Declare("at", x.fr.Index(x.tables[key], x.sequence(block)), "")
	}
	return g.Add(x.looked[key], x.fr.Int(least))
}
