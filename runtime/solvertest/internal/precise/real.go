// Package precise is arithmetic of 256 bits on top of math/big, with the infinities and the NaN of float64.
package precise

import (
	"math"
	"math/big"
)

// Bits is the precision. It leaves digits to spare where a condition number of 1e12 is squared twice.
const Bits = 256

// A Real is a number that never changes. The zero Real is 0.
type Real struct {
	digits  *big.Float // nil for a special value
	special float64    // 0, an infinity or NaN
}

// One is 1.
var One = Of(1)

// Of converts a float64 exactly.
func Of(v float64) Real {
	if v == 0 || v*0 != 0 {
		return Real{special: v}
	}
	return Real{digits: fresh().SetFloat64(v)}
}

// All converts each value.
func All(values []float64) []Real {
	out := make([]Real, len(values))
	for i, v := range values {
		out[i] = Of(v)
	}
	return out
}

func fresh() *big.Float { return new(big.Float).SetPrec(Bits) }

func wrap(f *big.Float) Real {
	if f.Sign() == 0 || f.IsInf() {
		v, _ := f.Float64()
		return Real{special: v}
	}
	return Real{digits: f}
}

// Float is the nearest float64.
func (a Real) Float() float64 {
	if a.digits == nil {
		return a.special
	}
	v, _ := a.digits.Float64()
	return v
}

// Size is the magnitude as a float64.
func (a Real) Size() float64 { return math.Abs(a.Float()) }

// kind stands for a in arithmetic with a special value, where only its sign matters.
func (a Real) kind() float64 {
	if a.digits == nil {
		return a.special
	}
	return float64(a.digits.Sign())
}

// IsZero reports whether a is exactly 0.
func (a Real) IsZero() bool { return a.kind() == 0 }

// Finite reports whether a is neither infinite nor NaN.
func (a Real) Finite() bool { return a.kind()*0 == 0 }

// Less reports whether a < b.
func (a Real) Less(b Real) bool {
	if a.digits == nil || b.digits == nil {
		return a.kind() < b.kind()
	}
	return a.digits.Cmp(b.digits) < 0
}

// Equal reports whether a = b.
func (a Real) Equal(b Real) bool {
	if a.digits == nil || b.digits == nil {
		return a.kind() == b.kind()
	}
	return a.digits.Cmp(b.digits) == 0
}

// Sign is -1, 0 or 1, and NaN for NaN.
func (a Real) Sign() float64 { return max(-1, min(a.kind(), 1)) }

// Neg is -a.
func (a Real) Neg() Real {
	if a.digits == nil {
		return Real{special: -a.special}
	}
	return Real{digits: fresh().Neg(a.digits)}
}

// Abs is |a|.
func (a Real) Abs() Real {
	if a.kind() < 0 {
		return a.Neg()
	}
	return a
}

// dwarfs reports whether b is lost in a + b. Package big would first form that sum exactly, at any length.
func dwarfs(a, b *big.Float) bool { return a.MantExp(nil) > b.MantExp(nil)+Bits+1 }

// Add is a + b.
func (a Real) Add(b Real) Real {
	switch {
	case b.IsZero():
		return a
	case a.IsZero():
		return b
	case a.digits == nil || b.digits == nil:
		return Of(a.kind() + b.kind())
	case dwarfs(a.digits, b.digits):
		return a
	case dwarfs(b.digits, a.digits):
		return b
	}
	return wrap(fresh().Add(a.digits, b.digits))
}

// Sub is a - b.
func (a Real) Sub(b Real) Real {
	if a.digits == nil || b.digits == nil || dwarfs(a.digits, b.digits) || dwarfs(b.digits, a.digits) {
		return a.Add(b.Neg())
	}
	return wrap(fresh().Sub(a.digits, b.digits))
}

// Mul is a·b.
func (a Real) Mul(b Real) Real {
	switch {
	case a.digits == nil || b.digits == nil:
		return Of(a.kind() * b.kind())
	case a == One:
		return b
	case b == One:
		return a
	}
	return wrap(fresh().Mul(a.digits, b.digits))
}

// Scale is k·a.
func (a Real) Scale(k float64) Real { return a.Mul(Of(k)) }

// Div is a/b.
func (a Real) Div(b Real) Real {
	if a.digits == nil || b.digits == nil {
		return Of(a.kind() / b.kind())
	}
	return wrap(fresh().Quo(a.digits, b.digits))
}

// Sqrt is the square root.
func (a Real) Sqrt() Real {
	if a.digits == nil || a.kind() < 0 {
		return Of(math.Sqrt(a.kind()))
	}
	return wrap(fresh().Sqrt(a.digits))
}

// shift is a·2ⁿ.
func (a Real) shift(n int) Real {
	if a.digits == nil {
		return a
	}
	return wrap(fresh().SetMantExp(a.digits, n))
}

// exponent is the least n with |a| < 2ⁿ, for an a that is not special.
func (a Real) exponent() int { return a.digits.MantExp(nil) }
