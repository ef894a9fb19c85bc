package pieces

import "slices"

// Numbered is an entry of a Table. Along a horizon many differ only in their slots.
type Numbered[T any] interface {
	// WithSlots is a copy in which each slot k, in a fixed order, has become slot(k).
	WithSlots(slot func(k int) int) T
}

// Spread lists entries that are each given by the index of their kind, and then by their slots.
func Spread[T Numbered[T]](kinds []T, numbers []int32) (entries []T) {
	next := func(int) int {
		first := numbers[0]
		numbers = numbers[1:]
		return int(first)
	}
	for len(numbers) > 0 {
		entries = append(entries, kinds[next(0)].WithSlots(next))
	}
	return entries
}

// WithSlots implements Numbered.
func (s Switch) WithSlots(slot func(int) int) Switch {
	s.Unknown, s.Row = slot(s.Unknown), slot(s.Row)
	return s
}

// WithSlots implements Numbered.
func (t Tip) WithSlots(slot func(int) int) Tip {
	t = slices.Clone(t)
	for i := range t {
		t[i].Unknown = slot(t[i].Unknown)
	}
	return t
}

// WithSlots implements Numbered.
func (c Choice) WithSlots(slot func(int) int) Choice {
	c = slices.Clone(c)
	for i := range c {
		c[i] = slot(c[i])
	}
	return c
}

// WithSlots implements Numbered.
func (z Zero) WithSlots(slot func(int) int) Zero {
	return Zero{slot(z.Unknown), slot(z.Slack), slot(z.Row)}
}
