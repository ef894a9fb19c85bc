package kkt

import (
	"math"

	"github.com/quadgen/quadgen/runtime/internal/num"
)

// doubleWord is the number high + low, where low is within the rounding of high. It has twice the digits of F.
type doubleWord[F num.Float] struct{ high, low F }

// exactSum is a + b, without error (Knuth's two-sum).
func exactSum[F num.Float](a, b F) doubleWord[F] {
	sum := a + b
	fromB := sum - a
	return doubleWord[F]{sum, (a - (sum - fromB)) + (b - fromB)}
}

// normalised is a + b, without error if |a| >= |b|.
func normalised[F num.Float](a, b F) doubleWord[F] {
	sum := a + b
	return doubleWord[F]{sum, b - (sum - a)}
}

// product is a·b, with a low part that may be a few roundings of the high one.
func (a doubleWord[F]) product(b doubleWord[F]) (high, low F) {
	high = F(a.high * b.high) // the conversion keeps the compiler from fusing this product into a later sum
	return high, F(math.FMA(float64(a.high), float64(b.high), -float64(high))) + (a.high*b.low + a.low*b.high)
}

// times is a·b.
func (a doubleWord[F]) times(b doubleWord[F]) doubleWord[F] { return normalised(a.product(b)) }

// lessProduct is a - b·c, with an error of a few ε² of |a| + |b·c|.
func (a doubleWord[F]) lessProduct(b, c doubleWord[F]) doubleWord[F] {
	high, low := b.product(c)
	sum := exactSum(a.high, -high)
	return normalised(sum.high, sum.low+(a.low-low))
}

// reciprocal is 1/a, by one step of Newton's method from that of the high part.
func (a doubleWord[F]) reciprocal() doubleWord[F] {
	guess := doubleWord[F]{high: 1 / a.high}
	missing := doubleWord[F]{high: 1}.lessProduct(a, guess)
	return normalised(guess.high, guess.high*missing.high)
}

// doubleWords is an array of them, in two halves.
type doubleWords[F num.Float] struct{ high, low []F }

func (w *doubleWords[F]) at(i int32) doubleWord[F] { return doubleWord[F]{w.high[i], w.low[i]} }

func (w *doubleWords[F]) set(i int32, v doubleWord[F]) { w.high[i], w.low[i] = v.high, v.low }
