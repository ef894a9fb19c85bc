// Package exact has elementary functions that give the same bits on every host, which those of package math do not.
//
// They work in about twice the precision of float64 and round once. So a result is the nearest float64, unless the true
// value lies all but midway between two or is subnormal; then it may be the neighbour. Special arguments, such as NaN
// and infinities, give what package math gives.
package exact

import "math"

const (
	expRange = 800     // beyond it, eˣ is infinite or zero in float64
	tiny     = 0x1p-28 // below it, an odd function x + O(x³) rounds to x
)

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// exp is eˣ as fraction·2ⁿ.
func exp(x wide) (fraction wide, n int) {
	k := math.Round(x.hi / math.Ln2)
	return expSeries.at(x.sub(ln2.mul(wide{hi: k}))), int(k)
}

// Exp is eˣ.
func Exp(x float64) float64 {
	if !(math.Abs(x) < expRange) {
		return math.Exp(x)
	}
	fraction, n := exp(wide{hi: x})
	return math.Ldexp(fraction.hi, n)
}

// log uses ln(m) = 2·atanh((m − 1)/(m + 1)), for the m near 1 that is x over a power of two.
func log(x float64) wide {
	m, n := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, n = m+m, n-1
	}
	s := sum(m, -1).div(sum(m, 1))
	return s.mul(atanhSeries.at(s.mul(s))).scale(1).add(ln2.mul(wide{hi: float64(n)}))
}

// Log is the natural logarithm.
func Log(x float64) float64 {
	if x <= 0 || !finite(x) {
		return math.Log(x)
	}
	return log(x).hi
}

// Log1p is the natural logarithm of 1 + x.
func Log1p(x float64) float64 {
	switch {
	case x <= -1 || !finite(x):
		return math.Log1p(x)
	case math.Abs(x) < tiny*tiny:
		return x
	}
	whole := sum(1, x)
	lost := wide{hi: whole.lo}.div(wide{hi: whole.hi}) // so small that two terms give ln(1 + lost)
	return log(whole.hi).add(lost).sub(lost.mul(lost).scale(-1)).hi
}

// maxMultiplied bounds the whole exponents that are multiplied out, which is faster and rounds ties like 10²³ rightly.
const maxMultiplied = 64

// Pow is xʸ.
func Pow(x, y float64) float64 {
	whole := y == math.Trunc(y)
	switch {
	case x == 0 || x == 1 || !finite(x) || !finite(y) || x < 0 && !whole:
		return math.Pow(x, y)
	case x < 0 && math.Mod(y, 2) != 0:
		return -Pow(-x, y)
	case x < 0:
		return Pow(-x, y)
	case whole && math.Abs(y) <= maxMultiplied:
		return wholePower(x, int(y))
	}
	logarithm := log(x)
	if rough := logarithm.hi * y; math.Abs(rough) >= expRange {
		return Exp(rough)
	}
	fraction, n := exp(logarithm.mul(wide{hi: y}))
	return math.Ldexp(fraction.hi, n)
}

func wholePower(x float64, n int) float64 {
	fraction, exponent := math.Frexp(x)
	power, square := one, wide{hi: fraction}
	for rest := max(n, -n); rest > 0; rest /= 2 {
		if rest%2 == 1 {
			power = power.mul(square)
		}
		square = square.mul(square)
	}
	if n < 0 {
		power = one.div(power)
	}
	return math.Ldexp(power.hi, exponent*n)
}

// hyperbolic is sinh|x| and cosh|x| over 2ⁿ.
func hyperbolic(x float64) (sinh, cosh wide, n int) {
	up, n := exp(wide{hi: min(math.Abs(x), expRange)})
	down := one.div(up).scale(-2 * n)
	return up.sub(down), up.add(down), n - 1
}

// Sinh is the hyperbolic sine.
func Sinh(x float64) float64 {
	if !(math.Abs(x) > tiny) {
		return x
	}
	sinh, _, n := hyperbolic(x)
	return math.Copysign(math.Ldexp(sinh.hi, n), x)
}

// Cosh is the hyperbolic cosine.
func Cosh(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	_, cosh, n := hyperbolic(x)
	return math.Ldexp(cosh.hi, n)
}

// Tanh is the hyperbolic tangent.
func Tanh(x float64) float64 {
	if !(math.Abs(x) > tiny) {
		return x
	}
	sinh, cosh, _ := hyperbolic(x)
	return math.Copysign(sinh.div(cosh).hi, x)
}
