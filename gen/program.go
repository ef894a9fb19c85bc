package gen

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/reference"
)

// programs are a spec's expressions in a form that is quick to run on the reference's numbers, again and again.
type programs struct{ cost, rows, hiddenStart program }

func compile(p *spec.Problem) *programs {
	var sides []*expr.Node
	for _, row := range p.Rows {
		sides = append(sides, row.Lower, row.Body, row.Upper)
	}
	visible, _ := p.Visible()
	startOfHidden := func(n *expr.Node) []*expr.Node {
		if n.Op == expr.Var && n.Index >= visible {
			return p.Start[n.Index:][:1]
		}
		return inputs(n)
	}
	return &programs{
		cost: newProgram(inputs, p.Cost), rows: newProgram(inputs, sides...),
		hiddenStart: newProgram(startOfHidden, p.Start[visible:]...),
	}
}

// program lists nodes, inputs first. Step i writes to register i+1, and register 0 stands for a nil node.
type program struct {
	steps   []step
	results []int32
}

type step struct {
	node   *expr.Node
	inputs []int32
}

// inputs lists what a node is worked out from.
func inputs(n *expr.Node) []*expr.Node {
	if n.Op == expr.Array {
		return n.Array.Inputs()
	}
	return n.Operands()
}

// newProgram works out the roots. An unknown that has an input stands for that input.
func newProgram(inputs func(*expr.Node) []*expr.Node, roots ...*expr.Node) program {
	var p program
	register := map[*expr.Node]int32{nil: 0}
	known := func(n *expr.Node) bool { _, found := register[n]; return found }
	registers := func(nodes []*expr.Node) []int32 {
		list := make([]int32, len(nodes))
		for i, n := range nodes {
			list[i] = register[n]
		}
		return list
	}
	pending := slices.Clone(roots)
	for slices.Reverse(pending); len(pending) > 0; {
		top := len(pending) - 1
		if n := pending[top]; !known(n) {
			needed := inputs(n)
			for _, input := range slices.Backward(needed) {
				if !known(input) {
					pending = append(pending, input)
				}
			}
			if len(pending) > top+1 {
				continue
			}
			p.steps = append(p.steps, step{n, registers(needed)})
			register[n] = int32(len(p.steps))
		}
		pending = pending[:top]
	}
	p.results = registers(roots)
	return p
}

// machine holds the registers of one run.
type machine struct {
	params  []float64
	x       []reference.Number
	numbers []reference.Number
	arrays  map[int32][]float64
}

// run gives the value of each root.
func (p *program) run(params []float64, x []reference.Number) []reference.Number {
	m := machine{params, x, make([]reference.Number, 1+len(p.steps)), map[int32][]float64{}}
	for i, s := range p.steps {
		if s.node.Op == expr.Array {
			m.arrays[int32(i+1)] = m.array(s)
		} else {
			m.numbers[i+1] = m.number(s)
		}
	}
	return m.read(p.results)
}

func (m *machine) read(registers []int32) []reference.Number {
	numbers := make([]reference.Number, len(registers))
	for i, r := range registers {
		numbers[i] = m.numbers[r]
	}
	return numbers
}

func (m *machine) array(s step) []float64 {
	switch entries := s.node.Array; {
	case entries.Numbers() != nil:
		return entries.Numbers()
	case entries.Of != nil:
		moments, grid := make([]float64, entries.Len()), m.arrays[s.inputs[1]]
		runtime.SplineMoments(moments, m.arrays[s.inputs[0]], grid, entries.Stride, make([]float64, len(grid)))
		return moments
	}
	return values(m.read(s.inputs))
}

func (m *machine) number(s step) reference.Number {
	var in [3]reference.Number
	for i, r := range s.inputs {
		in[i] = m.numbers[r]
	}
	switch n := s.node; n.Op {
	case expr.Const:
		return reference.Const(n.Value)
	case expr.Param:
		return reference.Const(m.params[n.Index])
	case expr.Var:
		if len(s.inputs) > 0 {
			return in[0]
		}
		return m.x[n.Index]
	case expr.Select:
		return reference.If(in[0], in[1], in[2])
	case expr.Piece:
		return in[1].Piece(m.arrays[s.inputs[0]])
	case expr.Entry:
		return in[1].Entry(m.arrays[s.inputs[0]])
	}
	if len(s.inputs) == 1 {
		return unary[s.node.Op](in[0])
	}
	return binary[s.node.Op](in[0], in[1])
}

// The other operations that a spec can hold. A condition is 1 or 0.
var (
	unary = [...]func(reference.Number) reference.Number{
		expr.Neg: reference.Number.Neg, expr.Abs: reference.Number.Abs, expr.Sign: reference.Number.Sign,
		expr.Sin: reference.Number.Sin, expr.Cos: reference.Number.Cos, expr.Tan: reference.Number.Tan,
		expr.Asin: reference.Number.Asin, expr.Acos: reference.Number.Acos, expr.Atan: reference.Number.Atan,
		expr.Sinh: reference.Number.Sinh, expr.Cosh: reference.Number.Cosh, expr.Tanh: reference.Number.Tanh,
		expr.Exp: reference.Number.Exp, expr.Log: reference.Number.Log, expr.Log1p: reference.Number.Log1p,
		expr.Sqrt: reference.Number.Sqrt, expr.Not: reference.Const(0).Equal,
	}
	binary = [...]func(a, b reference.Number) reference.Number{
		expr.Add: reference.Number.Add, expr.Sub: reference.Number.Sub,
		expr.Mul: reference.Number.Mul, expr.Div: reference.Number.Div,
		expr.Pow: reference.Number.Pow, expr.Atan2: reference.Number.Atan2,
		expr.Min: reference.Number.Min, expr.Max: reference.Number.Max,
		expr.Less: reference.Number.Less, expr.AtMost: reference.Number.AtMost, expr.Equal: reference.Number.Equal,
		expr.And: reference.Number.Min, expr.Or: reference.Number.Max,
	}
)

func constants(values []float64) []reference.Number {
	numbers := make([]reference.Number, len(values))
	for i, v := range values {
		numbers[i] = reference.Const(v)
	}
	return numbers
}

func values(constants []reference.Number) []float64 {
	list := make([]float64, len(constants))
	for i, c := range constants {
		list[i] = c.Value()
	}
	return list
}
