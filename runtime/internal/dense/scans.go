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

// shortSpan is the length up to which a span is not worth a call.
const shortSpan = 3

// appendOutside adds the places of the slots whose values are outside their limits to a list that has room for them.
func appendOutside[F num.Float](list []int32, spans []span, x, lower, upper []F) []int32 {
	lower, upper = lower[:len(x)], upper[:len(x)]
	for _, s := range spans {
		for k := s.from; k < s.to; k++ {
			if v := x[k]; v > upper[k] || v < lower[k] {
				list = list[:len(list)+1]
				list[len(list)-1] = int32(s.place + k - s.from)
			} else if k+shortSpan < s.to {
				k += countWithin(x[:s.to], lower, upper, k+1)
			}
		}
	}
	return list
}

// countWithin counts the values, from a place on, that are within their limits before one is not.
//
//go:noinline
func countWithin[F num.Float](x, lower, upper []F, from int) int {
	lower, upper = lower[:len(x)], upper[:len(x)]
	k := max(from, 0)
	for ; k < len(x); k++ {
		if v := x[k]; v > upper[k] || v < lower[k] {
			break
		}
	}
	return k - from
}

// appendNonzero adds the places of the slots whose values are not zero to a list that has room for them.
func appendNonzero[F num.Float](list []int32, spans []span, values []F) []int32 {
	for _, s := range spans {
		for k := s.from; k < s.to; k++ {
			if values[k] != 0 {
				list = list[:len(list)+1]
				list[len(list)-1] = int32(s.place + k - s.from)
			} else if k+shortSpan < s.to {
				k += firstNonzero(values[k+1 : s.to])
			}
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
