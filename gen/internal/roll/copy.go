package roll

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
)

// This file speeds up the loops that only move numbers, which is much of the time of a quick call.

const (
	leastCopied = 17 // the shortest run that is worth a call of copy
	maxPeeled   = 16 // the longest inner loop of one short statement that is written out
)

// outer is the nest without its innermost loop, and the count of that.
func (n nest) outer() (outer nest, count int) {
	last := len(n.counts) - 1
	return nest{counts: n.counts[:last]}, n.counts[last]
}

// writeCopy writes the innermost loop as a call of copy, if it is one.
func (l *loop) writeCopy(n nest) bool {
	if len(n.counts) == 0 || len(l.Steps) > 1 || l.Steps[0].Action != Set {
		return false
	}
	outer, count := n.outer()
	to, from := l.run(n, l.Steps[0].Place), l.run(n, l.Steps[0].Value)
	if count < leastCopied || to == nil || from == nil {
		return false
	}
	outer.open(l.fr, l.f, func(counters []code.Value) {
		x := &indexer{Writer: l.Writer, f: l.f, nest: n, counters: append(counters, l.fr.Zero)}
		l.f.Copy(to(x), from(x))
		l.f.Remark(n.remark(l.Steps[0].Remark, counterNames[:len(counters)]...))
	})
	return true
}

// run gives the entries that a leaf takes in the innermost loop as a slice, if they lie side by side. Otherwise it is nil.
func (l *loop) run(n nest, leaf code.Value) func(*indexer) code.Value {
	at := slices.IndexFunc(l.columns, func(c column) bool { return c.leaf == leaf && c.array != nil })
	if at < 0 {
		return nil
	}
	c, last := l.columns[at], len(l.columns[at].indexes)-1
	for d, indexes := range c.indexes {
		strides := n.strides(indexes[n.first:][:n.size()])
		if inner := len(strides) - 1; strides == nil || d == last && strides[inner] != 1 || d < last && strides[inner] != 0 {
			return nil
		}
	}
	return func(x *indexer) code.Value {
		row := c.array
		for _, indexes := range c.indexes[:last] {
			row = l.fr.Index(row, x.sequence(indexes[n.first:][:n.size()]))
		}
		_, count := n.outer()
		from := x.sequence(c.indexes[last][n.first:][:n.size()])
		if array, ok := l.fr.TypeOf(row).(code.ArrayType); ok && array.Len == count {
			return row
		}
		return l.fr.Slice(row, from, l.g.Add(from, l.fr.Int(count)))
	}
}

// peels reports whether the innermost loop is so short that its own upkeep would take most of its time.
func (l *loop) peels(n nest) bool {
	return len(n.counts) > 1 && n.counts[len(n.counts)-1] <= maxPeeled && len(l.Steps) == 1 && l.Steps[0].Action == Set &&
		l.Group.Work == 1
}
