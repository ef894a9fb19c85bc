package frame

import "github.com/quadgen/quadgen/gen/internal/code"

// Table is a read-only array of numbers at the top level of the package.
type Table struct {
	Name, Doc string
	Type      code.Type
	Values    []float64 // row by row
}

// Global is a variable at the top level of the package, which nothing changes.
type Global struct {
	Name, Doc string
	Value     *code.Tree
}

type global struct {
	name, doc string
	value     code.Value
}

// Floats adds a table. Without dimensions it is a vector. Its doc comment goes on after its name.
func (fr *Frame) Floats(name, doc string, values []float64, dims ...int) code.Value {
	return fr.table(name, doc, code.Float, values, dims)
}

// Ints is Floats for a type of integers.
func (fr *Frame) Ints(name, doc string, elem code.Type, values []int, dims ...int) code.Value {
	numbers := make([]float64, len(values))
	for i, v := range values {
		numbers[i] = float64(v)
	}
	return fr.table(name, doc, elem, numbers, dims)
}

func (fr *Frame) table(name, doc string, elem code.Type, values []float64, dims []int) code.Value {
	if len(dims) == 0 {
		dims = []int{len(values)}
	}
	fr.tables = append(fr.tables, Table{name, doc, code.Array(elem, dims...), values})
	return fr.Name(name, code.Array(elem, dims...))
}

// Global adds a variable whose value is a literal, or the result of a call.
func (fr *Frame) Global(name, doc string, value code.Value) code.Value {
	fr.globals = append(fr.globals, global{name, doc, value})
	return fr.Name(name, fr.TypeOf(value))
}
