package code

import (
	"math"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// machine runs scheduled routines. Every local is a slice, of one entry for a scalar, so that arrays can be passed.
type machine struct {
	routines   map[string]*Routine
	locals     map[*Tree][]float64
	operations int
}

// run schedules f, and gives its first result for these arguments.
func run(f *Func, arguments ...float64) (result float64, m *machine) {
	m = &machine{routines: map[string]*Routine{}, locals: map[*Tree][]float64{}}
	routines := Schedule(f, func(Value) Value { return nil })
	for _, r := range routines {
		m.routines[r.Name] = r
	}
	for i, p := range routines[0].Parameters {
		m.locals[p.Local] = []float64{arguments[i]}
	}
	_, result = m.block(routines[0].Body)
	return result, m
}

// block gives the kind of jump that has ended it, or Comment if none has.
func (m *machine) block(body []Stmt) (jump Kind, result float64) {
	for _, s := range body {
		if jump, result = m.statement(s); jump != Comment {
			break
		}
	}
	return jump, result
}

func (m *machine) statement(s Stmt) (jump Kind, result float64) {
	switch s.Kind {
	case Define:
		array, _ := s.Targets[0].Type.(ArrayType)
		if m.locals[s.Targets[0]] = make([]float64, max(1, array.Len)); len(s.Values) > 0 {
			*m.place(s.Targets[0]) = m.value(s.Values[0])
		}
	case Set:
		*m.place(s.Targets[0]) = m.value(s.Values[0])
	case Do: // a part, whose parameters are the very locals of the whole
		m.block(m.routines[s.Values[0].Operands[0].Name].Body)
	case If:
		if m.value(s.Values[0]) != 0 {
			return m.block(s.Body)
		}
		return m.block(s.Else)
	case Loop:
		return m.loop(s)
	case Return:
		return Return, m.value(s.Values[0])
	default:
		return s.Kind, 0
	}
	return Comment, 0
}

func (m *machine) loop(s Stmt) (jump Kind, result float64) {
	for k := m.value(s.Values[0]); k < m.value(s.Values[1]) && jump != Break; k += float64(s.Stride) {
		m.locals[s.Targets[0]] = []float64{k}
		if jump, result = m.block(s.Body); jump == Return {
			return jump, result
		}
	}
	return Comment, 0
}

func (m *machine) place(t *Tree) *float64 {
	if t.Form == Index {
		return &m.locals[t.Operands[0]][int(m.value(t.Operands[1]))]
	}
	return &m.locals[t][0]
}

func (m *machine) value(t *Tree) float64 {
	switch t.Form {
	case Number:
		return t.Value
	case Local, Index:
		return *m.place(t)
	}
	var v [2]float64
	for i, operand := range t.Operands {
		v[i] = m.value(operand)
	}
	m.operations++
	truth := map[bool]float64{true: 1}
	return map[expr.Op]float64{expr.Add: v[0] + v[1], expr.Sub: v[0] - v[1], expr.Mul: v[0] * v[1], expr.Div: v[0] / v[1],
		expr.Neg: -v[0], expr.Sqrt: math.Sqrt(v[0]), expr.Less: truth[v[0] < v[1]], expr.Not: truth[v[0] == 0]}[t.Op]
}
