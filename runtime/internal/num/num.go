// Package num holds the arithmetic helpers that all of the runtime shares.
package num

import "math"

// Float is a precision that a solver can work in.
type Float interface{ float32 | float64 }

// ByPrecision picks the value that suits F. The compiler folds it to a constant.
func ByPrecision[F Float](double, single F) F {
	if F(1+1e-10) == 1 {
		return single
	}
	return double
}

// Epsilon is the gap between 1 and the next number.
func Epsilon[F Float]() F { return ByPrecision[F](0x1p-52, 0x1p-23) }

// Rounding is the error of a computed sum, as a share of the magnitudes of its terms: a few roundings in each term, and
// as many in adding them up.
func Rounding[F Float]() F { return ByPrecision[F](0x1p-49, 0x1p-21) }

// Inf is positive infinity.
func Inf[F Float]() F { return F(math.Inf(1)) }

// Abs is |v|.
func Abs[F Float](v F) F { return F(math.Abs(float64(v))) }

// Max is the larger of a and b, or a if either is NaN. The built-in takes several times as long.
func Max[F Float](a, b F) F {
	if b > a {
		return b
	}
	return a
}

// Sqrt is the square root of v.
func Sqrt[F Float](v F) F { return F(math.Sqrt(float64(v))) }

// Finite reports whether v is neither NaN nor infinite.
func Finite[F Float](v F) bool { return v*0 == 0 }

// AllFinite reports whether no value is NaN or infinite.
func AllFinite[F Float](values []F) bool {
	var a, b F // two sums, so that the additions overlap
	for ; len(values) >= 4; values = values[4:] {
		a += values[0]*0 + values[1]*0
		b += values[2]*0 + values[3]*0
	}
	for _, v := range values {
		a += v * 0
	}
	return a+b == 0
}

// AllZero reports whether every value is 0.
func AllZero[F Float](values []F) bool {
	for _, v := range values {
		if v != 0 {
			return false
		}
	}
	return true
}

// Sign is -1, 0 or 1.
func Sign[F Float](v F) F {
	switch {
	case v > 0:
		return 1
	case v < 0:
		return -1
	}
	return 0
}

// Dot is the sum of a[i]·b[i] over the length of a.
func Dot[F Float](a, b []F) (sum F) {
	b = b[:len(a)]
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// Add adds b to a, over the length of a.
func Add[F Float](a, b []F) {
	b = b[:len(a)]
	for i := range a {
		a[i] += b[i]
	}
}

// Scatter is a fixed sequence of numbers that look random, between 0.5 and 1 in magnitude and of either sign.
// It breaks symmetries the same way on every run.
func Scatter[F Float](round, index int) F {
	const golden, mixer = 0x9E3779B1, 0x85EBCA6B // multipliers of well-known integer hashes
	h := uint32(round<<16+index+1) * golden
	h = (h ^ h>>15) * mixer
	h ^= h >> 13
	v := 0.5 + F(h>>8&0xffff)/0x20000
	if h>>31 == 1 {
		return -v
	}
	return v
}

// Arena hands out the pieces of one array, so that nothing is allocated.
type Arena[F Float] []F

// Take cuts off the next size entries. They hold whatever was left there.
func (a *Arena[F]) Take(size int) []F {
	piece := (*a)[:size:size]
	*a = (*a)[size:]
	return piece
}
