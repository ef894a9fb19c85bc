package num

import "math"

// SinCos is math.Sincos to within two units in the last place, in about half the time. The stages of an integrator each wait
// for the sine of the one before, so its sums are short trees and not chains.
func SinCos(x float64) (sin, cos float64) {
	const (
		// A quarter turn in three parts. The first two have 33 bits, so their products with a count below 2^20 are exact.
		high, middle = 0x1.921fb544p0, 0x1.0b4611a6p-34
		low          = math.Pi/2 - high - middle
		reach        = 1 << 20
		rounder      = 0x1.8p52 // adding it rounds to a whole number, which is left in the last bits
	)
	var quarters uint64
	if size := math.Abs(x); !(size < reach) {
		return math.Sincos(x)
	} else if size > math.Pi/4 {
		shifted := x*(2/math.Pi) + rounder
		count := shifted - rounder
		x, quarters = x-count*high-count*middle-count*low, math.Float64bits(shifted)
	}

	// Taylor's series, whose next terms are below 1e-17 within an eighth of a turn.
	z := x * x
	z2 := z * z
	z4 := z2 * z2
	odd := -1.0/6 + z*(1.0/120) + z2*(-1.0/5040+z*(1.0/362880)) +
		z4*(-1.0/39916800+z*(1.0/6227020800)+z2*(-1.0/1307674368000+z*(1.0/355687428096000)))
	even := -1.0/2 + z*(1.0/24) + z2*(-1.0/720+z*(1.0/40320)) +
		z4*(-1.0/3628800+z*(1.0/479001600)+z2*(-1.0/87178291200+z*(1.0/20922789888000)))
	sin, cos = x+x*z*odd, 1+z*even
	if quarters&1 != 0 {
		sin, cos = cos, -sin
	}
	if quarters&2 != 0 {
		sin, cos = -sin, -cos
	}
	return sin, cos
}
