package stages

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// routine is straight-line code. Every value in it reads memory as it was at the start.
type routine struct {
	statements []statement
	result     *expr.Node // may be nil
}

// statement starts a paragraph with the comment text, works out a value under the name text, or stores a value.
type statement struct {
	text         string
	place, value *expr.Node
}

func (r *routine) comment(text string) { r.statements = append(r.statements, statement{text: text}) }

func (r *routine) let(value *expr.Node, format string, args ...any) *expr.Node {
	r.statements = append(r.statements, statement{text: fmt.Sprintf(format, args...), value: value})
	return value
}

func (r *routine) set(place, value *expr.Node, remark string) {
	r.statements = append(r.statements, statement{remark, place, value})
}

// machine is what the routines work on.
type machine struct {
	*expr.Graph
	block, vector func(cell int) *expr.Node

	// pivot is what to divide by for the pivot d of an input.
	pivot func(d, summed, least *expr.Node) *expr.Node
	// growth is how much the elimination of an implicit step may magnify its slopes.
	growth float64
}

// The cells that a block has for each unknown.
const (
	diagonalCell = iota
	summedCell
	leastCell
	inverseCell
	cellsOfUnknown
)

// element is a nonzero of a sparse vector.
type element struct {
	cell  int
	value *expr.Node
}

// column is an eliminated input, as the solves read it from the block.
type column struct {
	cell    int
	inverse *expr.Node
	below   []element
}

// elimination runs one step of the factorisation over expressions. Running it is the unrolling.
type elimination struct {
	machine
	*front
	routine

	matrix map[pair]*expr.Node // what is left of it
	summed map[int]*expr.Node  // the magnitudes that went into its diagonal
	live   []int               // the cells of the unknowns that are left
	size   int                 // of the block so far

	early, late []column // the inputs that go before the states, and those after
	dynamics    substitution
}

// eliminate works out the factors of a step.
func eliminate(m machine, f *front) *elimination {
	e := &elimination{machine: m, front: f, matrix: map[pair]*expr.Node{}, summed: map[int]*expr.Node{}}
	e.result = e.Bool(true)
	e.load()
	var driving []int
	for _, cell := range f.inputs {
		if e.drives(cell) {
			driving = append(driving, cell)
		} else {
			e.early = append(e.early, e.eliminateInput(cell))
		}
	}
	e.substitute()
	for _, cell := range driving {
		e.late = append(e.late, e.eliminateInput(cell))
	}
	e.handOn()
	return e
}

// diagonal is where the block has the cells of an unknown. The entries among the carried ones come before.
func (f *front) diagonal(cell int) int { return below(f.carried, 0) + cellsOfUnknown*cell }

// below is the index of an entry below the diagonal, counted row by row.
func below(row, column int) int { return row*(row-1)/2 + column }

// reach is the size of a block, with what the step writes of the next one.
func (e *elimination) reach() int { return e.size + below(e.onward, 0) + cellsOfUnknown*e.onward }

// alias is the cell under which a step knows a carried unknown. One that it passes on has that of the next vector.
func (f *front) alias(cell int) int {
	if cell < len(f.passed) && f.passed[cell] >= 0 {
		return f.cells() + f.passed[cell]
	}
	return cell
}

func (e *elimination) at(a, b int) *expr.Node { return cmp.Or(e.matrix[pairOf(a, b)], e.Const(0)) }

func (e *elimination) add(a, b int, value *expr.Node) {
	e.matrix[pairOf(a, b)] = e.Add(e.at(a, b), value)
}

func (e *elimination) addSummed(cell int, size *expr.Node) {
	e.summed[cell] = e.Add(cmp.Or(e.summed[cell], e.Const(0)), size)
}

// load reads the matrix from the block.
func (e *elimination) load() {
	for cell := range e.unknowns {
		e.add(e.alias(cell), e.alias(cell), e.block(e.diagonal(cell)))
		e.addSummed(e.alias(cell), e.block(e.diagonal(cell)+summedCell))
		for other := 0; cell < e.carried && other < cell; other++ {
			e.add(e.alias(cell), e.alias(other), e.block(below(cell, other)))
		}
	}
	e.size = e.diagonal(e.unknowns)
	for _, p := range e.entries {
		e.add(p.row, p.column, e.block(e.size))
		e.size++
	}
	for _, p := range sortedPairs(e.constants) {
		e.matrix[p] = e.Const(e.constants[p])
	}
	e.live = slices.Concat(e.states, e.inputs)
	for c := range e.onward {
		e.live = append(e.live, e.cells()+c)
	}
}

// drives reports whether the dynamics have the unknown of a cell.
func (e *elimination) drives(cell int) bool {
	for row := e.unknowns; row < e.cells(); row++ {
		if !e.at(row, cell).IsConst(0) {
			return true
		}
	}
	return false
}

// keep stores a value for the solves, and returns it as they read it. Constants and entries of the block stay as they are.
func (e *elimination) keep(value *expr.Node) *expr.Node {
	if value.A == nil || value.Op == expr.Neg && value.A.A == nil {
		return value
	}
	place := e.block(e.size)
	e.size++
	e.set(place, value, "")
	return place
}

func (e *elimination) remove(cells ...int) {
	e.live = slices.DeleteFunc(e.live, func(cell int) bool { return slices.Contains(cells, cell) })
}

// eliminateInput is one column of LDL'.
func (e *elimination) eliminateInput(cell int) column {
	e.comment("Eliminate " + e.names[cell] + ".")
	e.remove(cell)
	at := e.diagonal(cell)
	d, summed := e.let(e.at(cell, cell), "d%d", cell), e.let(e.summed[cell], "summed%d", cell)
	pivot := e.let(e.pivot(d, summed, e.block(at+leastCell)), "pivot%d", cell)
	inverse := e.let(e.Div(e.Const(1), pivot), "inverse%d", cell)
	e.set(e.block(at+diagonalCell), d, "")
	e.set(e.block(at+summedCell), summed, "")
	e.set(e.block(at+inverseCell), inverse, "")
	c := column{cell: cell, inverse: e.block(at + inverseCell)}
	for _, i := range e.live {
		if e.at(i, cell).IsConst(0) {
			continue
		}
		l := e.let(e.Mul(e.at(i, cell), inverse), "l%d_%d", i, cell)
		c.below = append(c.below, element{i, e.keep(l)})
		for _, other := range c.below {
			e.add(i, other.cell, e.Neg(e.Mul(l, e.at(other.cell, cell))))
		}
		e.addSummed(i, e.Abs(e.Mul(l, e.at(i, cell))))
	}
	return c
}

// handOn adds what is left of the matrix to the next block.
func (e *elimination) handOn() {
	if e.onward > 0 {
		e.comment("Add the cost to go to the next block.")
	}
	increase := func(cell int, by *expr.Node) { e.set(e.block(e.size+cell), e.Add(e.block(e.size+cell), by), "") }
	for c := range e.onward {
		cell := e.cells() + c
		for other := range c {
			increase(below(c, other), e.at(cell, e.cells()+other))
		}
		increase(e.diagonal(c), e.at(cell, cell))
		increase(e.diagonal(c)+summedCell, cmp.Or(e.summed[cell], e.Const(0)))
	}
}

// dot is the sum of a sparse vector's entries, each times the value that x gives its cell.
func (m machine) dot(v []element, x func(cell int) *expr.Node) *expr.Node {
	sum := m.Const(0)
	for _, el := range v {
		sum = m.Add(sum, m.Mul(el.value, x(el.cell)))
	}
	return sum
}
