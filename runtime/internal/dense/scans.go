package dense

import (
	"math"

	"github.com/quadgen/quadgen/runtime/internal/num"
)

// span is a part of a list of slots that follow each other.
type span struct{ place, from, to int } // in the list, and among the slots

func findSpans(slots []int32, firstPlace int) (spans []span) {
	for i, slot := range slots {
		if i == 0 || slot != slots[i-1]+1 {
			spans = append(spans, span{firstPlace + i, int(slot), int(slot)})
		}
		spans[len(spans)-1].to++
	}
	return spans
}

// scan is a list of slots in the form in which it is quickest to go through: long spans, and single slots.
type scan struct {
	spans   []span
	singles []single
}

type single struct{ place, slot int32 }

func newScan(slots []int32, firstPlace int) (s scan) {
	const longSpan = 8 // a shorter one is not worth a call
	for _, part := range findSpans(slots, firstPlace) {
		if part.to-part.from >= longSpan {
			s.spans = append(s.spans, part)
			continue
		}
		for k := part.from; k < part.to; k++ {
			s.singles = append(s.singles, single{int32(part.place + k - part.from), int32(k)})
		}
	}
	return s
}

// push is append for a list that has room.
func push(list []int32, value int32) []int32 {
	list = list[:len(list)+1]
	list[len(list)-1] = value
	return list
}

// appendOutside adds the places of the slots whose values are outside their limits to a list.
func appendOutside[F num.Float](list []int32, slots *scan, x, lower, upper []F) []int32 {
	if !allWithin(slots.singles, x, lower, upper) {
		for _, s := range slots.singles {
			if v := x[s.slot]; v > upper[s.slot] || v < lower[s.slot] {
				list = push(list, s.place)
			}
		}
	}
	for _, s := range slots.spans {
		for k := firstOutside(x[:s.to], lower, upper, s.from); k < s.to; k = firstOutside(x[:s.to], lower, upper, k+1) {
			list = push(list, int32(s.place+k-s.from))
		}
	}
	return list
}

// allWithin is the quick way to see that no single slot is outside its limits. The loops of this file are kept apart so
// that each has the registers to itself.
//
//go:noinline
func allWithin[F num.Float](singles []single, x, lower, upper []F) bool {
	lower, upper = lower[:len(x)], upper[:len(x)]
	for _, s := range singles {
		if v := x[s.slot]; v > upper[s.slot] || v < lower[s.slot] {
			return false
		}
	}
	return true
}

// firstOutside gives the first place, from k on, whose value is outside its limits; or else the number of values.
//
//go:noinline
func firstOutside[F num.Float](x, lower, upper []F, k int) int {
	lower, upper = lower[:len(x)], upper[:len(x)]
	for k = max(k, 0); k < len(x); k++ {
		if v := x[k]; v > upper[k] || v < lower[k] {
			break
		}
	}
	return k
}

// appendNonzero adds the places of the slots whose values are not zero to a list.
func appendNonzero[F num.Float](list []int32, slots *scan, values []F) []int32 {
	for _, s := range slots.singles {
		if values[s.slot] != 0 {
			list = push(list, s.place)
		}
	}
	for _, s := range slots.spans {
		for k := s.from; ; k++ {
			if k += firstNonzero(values[k:s.to]); k == s.to {
				break
			}
			list = push(list, int32(s.place+k-s.from))
		}
	}
	return list
}

// firstNonzero gives the place of the first value that is not zero, or else their number.
//
//go:noinline
func firstNonzero[F num.Float](values []F) (i int) {
	bits := func(v F) uint64 { return math.Float64bits(float64(v)) }
	for ; i < len(values)-3; i += 4 {
		if bits(values[i])|bits(values[i+1])|bits(values[i+2])|bits(values[i+3]) != 0 {
			break
		}
	}
	for i < len(values) && values[i] == 0 {
		i++
	}
	return i
}
