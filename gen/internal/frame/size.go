package frame

import (
	"fmt"
	"slices"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// Fresh gives a name that no function, table or field of the workspace has: the prefix, with a number if that is taken.
func (fr *Frame) Fresh(prefix string) string {
	var taken []string
	for _, f := range fr.funcs {
		taken = append(taken, f.Name)
	}
	for _, m := range fr.members {
		taken = append(taken, m.Name)
	}
	for _, t := range fr.tables {
		taken = append(taken, t.Name)
	}
	for _, g := range fr.globals {
		taken = append(taken, g.name)
	}
	slices.Sort(taken)
	for name, number := prefix, 2; ; number++ {
		if _, found := slices.BinarySearch(taken, name); !found {
			return name
		}
		if name = fmt.Sprint(prefix, number); strings.Contains(prefix, "_") {
			name = fmt.Sprint(prefix, "_", number)
		}
	}
}

// Bytes is the size of a Solver on a 64-bit processor, but for its few words of state.
func (p *Package) Bytes() int64 {
	size := p.bytes(Vars) + p.bytes(Multipliers)
	for _, m := range p.Members {
		size += p.bytes(m.Type)
	}
	return size
}

func (p *Package) bytes(t code.Type) (size int64) {
	if array, ok := t.(code.ArrayType); ok {
		return int64(array.Len) * p.bytes(array.Elem)
	}
	if t == code.Float && p.Problem.Options.Float32 {
		return 4
	}
	structs := map[code.Type][]spec.Field{Params: p.Problem.Params, Vars: p.Problem.Vars, Multipliers: p.Problem.Multipliers}
	for _, field := range structs[t] {
		size += int64(field.Size()) * p.bytes(code.Float)
	}
	return size + map[code.Type]int64{code.Float: 8, code.Int: 8, code.Int32: 4, code.Uint16: 2, code.Uint8: 1, code.Bool: 1}[t]
}
