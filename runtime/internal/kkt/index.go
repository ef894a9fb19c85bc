package kkt

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// Index lists the entries of a sparse matrix by slot, so that one entry of a product costs only its own terms.
type Index struct {
	start   []int32
	entries []indexed
}

// indexed is where an entry has its value, and the other slot that it belongs to.
type indexed struct{ at, other int32 }

// Product is entry k of the matrix with these values, times v.
func Product[F num.Float](index *Index, k int, values, v []F) (sum F) {
	for _, e := range index.entries[index.start[k]:index.start[k+1]] {
		sum += values[e.at] * v[e.other]
	}
	return sum
}

// newIndex lists the symmetric matrix that has these entries below its diagonal, with their rows counted from firstRow.
func newIndex(slots, firstRow int, entries []model.Entry) Index {
	each := func(visit func(slot int, e indexed)) {
		for at, e := range entries {
			row, column := firstRow+int(e.Row), int(e.Column)
			if visit(row, indexed{int32(at), int32(column)}); row != column {
				visit(column, indexed{int32(at), int32(row)})
			}
		}
	}
	next := make([]int32, slots+2) // one place ahead, so that filling the lists leaves their starts
	each(func(slot int, _ indexed) { next[slot+2]++ })
	for k := range slots {
		next[k+2] += next[k+1]
	}
	index := Index{next[:slots+1], make([]indexed, next[slots+1])}
	each(func(slot int, e indexed) {
		index.entries[next[slot+1]] = e
		next[slot+1]++
	})
	return index
}
