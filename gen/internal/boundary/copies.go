package boundary

import (
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/roll"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// A field of leastBlock entries is copied row by row, and a row of leastRow entries at once.
const leastBlock, leastRow = 16, 8

// copyOut gives the fields of a struct their values. Many of those lie side by side in an array, and are copied in blocks.
func (w writer) copyOut(f *code.Func, to code.Value, fields []spec.Field, values []code.Value) {
	var rest []roll.Store
	for _, field := range fields {
		member, own := w.fr.Member(to, field), values[:field.Size()]
		values = values[field.Size():]
		if array, first, ok := w.block(own); ok {
			w.copyRows(f, member, field.Dims, array, w.fr.Int(first), field.Size())
		} else {
			rest = append(rest, pair(w.fr.Entries(member), own)...)
		}
	}
	w.Store(f, rest)
}

// block reports whether there are enough values, and they are the entries of one array from some index on.
func (w writer) block(values []code.Value) (array code.Value, first int, ok bool) {
	if len(values) < leastBlock {
		return nil, 0, false
	}
	array, indexes, ok := w.fr.Place(values[0])
	if !ok || len(indexes) != 1 {
		return nil, 0, false
	}
	for i, v := range values {
		if v != w.fr.Entry(array, indexes[0]+i) {
			return nil, 0, false
		}
	}
	return array, indexes[0], true
}

func (w writer) copyRows(f *code.Func, to code.Value, dims []int, array, first code.Value, size int) {
	fr, g := w.fr, w.fr.G
	switch {
	case len(dims) > 1:
		size /= dims[0]
		f.Range("k", fr.Int(dims[0]), func(k code.Value) {
			w.copyRows(f, fr.Index(to, k), dims[1:], array, g.Add(first, g.Mul(fr.Int(size), k)), size)
		})
	case size >= leastRow:
		f.Copy(to, fr.Slice(array, first, g.Add(first, fr.Int(size))))
	default:
		for i := range size {
			f.Set(fr.Entry(to, i), fr.Index(array, g.Add(first, fr.Int(i))), "")
		}
	}
}
