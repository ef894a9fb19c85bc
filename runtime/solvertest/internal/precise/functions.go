package precise

import (
	"math"
	"math/big"
)

var (
	pi  = parse("3.14159265358979323846264338327950288419716939937510582097494459230781640628620899862803482534")
	ln2 = parse("0.69314718055994530941723212145817656807550013436025525412068000949339362196969471560586332699")

	// inverseFactorials holds 1/k!, as far as a series needs them for an argument below 2^small.
	inverseFactorials = func() []Real {
		list := []Real{One}
		for k := 1; list[k-1].exponent()+small*(k-2) > -Bits; k++ {
			list = append(list, list[k-1].Div(Of(float64(k))))
		}
		return list
	}()
)

// Arguments are halved until they are below 2^small, which balances the terms of a series against the doublings after it.
const small = -10

func parse(text string) Real {
	f, _ := fresh().SetString(text)
	return wrap(f)
}

// series is Σ xⁱ/(first + i·step)!.
func series(x Real, first, step int) (sum Real) {
	for k := first + (len(inverseFactorials)-1-first)/step*step; k >= first; k -= step {
		sum = sum.Mul(x).Add(inverseFactorials[k])
	}
	return sum
}

// expm1 is eᵃ - 1, for a regular a of moderate size. It keeps the digits of a tiny result.
func (a Real) expm1() Real {
	halvings := max(0, a.exponent()-small)
	x := a.shift(-halvings)
	e, two := x.Mul(series(x, 1, 1)), Of(2)
	for range halvings {
		e = e.Mul(e.Add(two))
	}
	return e
}

// Exp is eᵃ.
func (a Real) Exp() Real {
	const largest = 1e8 // the exponent of a big.Float must hold the result's square
	switch {
	case a.digits == nil || a.Size() > largest:
		return Of(math.Exp(a.Float()))
	case a.kind() < 0:
		return One.Div(a.Neg().Exp())
	}
	return a.expm1().Add(One)
}

// Sinh is the hyperbolic sine.
func (a Real) Sinh() Real {
	if a.digits == nil || a.Size() > 1 {
		return a.Exp().Sub(a.Neg().Exp()).shift(-1)
	}
	e := a.expm1()
	return e.Add(e.Div(e.Add(One))).shift(-1)
}

// Cosh is the hyperbolic cosine.
func (a Real) Cosh() Real {
	e := a.Exp()
	return e.Add(One.Div(e)).shift(-1)
}

// Tanh is the hyperbolic tangent.
func (a Real) Tanh() Real {
	if a.digits == nil || a.Size() > Bits {
		return Of(a.Sign())
	}
	e := a.Abs().shift(1).expm1()
	return e.Div(e.Add(Of(2))).Scale(a.Sign())
}

// Log is the natural logarithm.
func (a Real) Log() Real {
	if a.digits == nil || a.kind() < 0 {
		return Of(math.Log(a.kind()))
	}
	if a.exponent() == 1 {
		return a.Sub(One).Log1p()
	}
	return a.shift(-a.exponent()).Sub(One).Log1p().Add(ln2.Scale(float64(a.exponent())))
}

// Log1p is log(1 + a).
func (a Real) Log1p() Real {
	switch v := a.Float(); {
	case a.digits == nil:
		return Of(math.Log1p(v))
	case v < -0.5 || v > 1:
		return a.Add(One).Log()
	case a.exponent() < -Bits:
		return a
	}
	guess := Of(math.Log1p(a.Float()))
	e := guess.expm1()
	return guess.Add(oddSeries(a.Sub(e).Div(a.Add(e).Add(Of(2))), 1).shift(1)) // log(u/v) = 2·atanh((u - v)/(u + v))
}

// oddSeries is atanh(x) for the sign 1 and atan(x) for -1, where x is the error of a float64.
func oddSeries(x Real, sign float64) Real {
	square := x.Mul(x).Scale(sign)
	return x.Mul(One.Add(square.Div(Of(3))).Add(square.Mul(square).Div(Of(5))))
}

// SinCos gives the sine and the cosine.
func (a Real) SinCos() (sin, cos Real) {
	if a.digits == nil || a.exponent() > Bits/2 { // past that, π has too few digits
		return Of(math.Sin(a.Float())), Of(math.Cos(a.Float()))
	}
	if a.Size() > math.Pi {
		turns, _ := a.Div(pi.shift(1)).digits.Int(new(big.Int))
		return a.Sub(wrap(fresh().SetInt(turns)).Mul(pi.shift(1))).sinCos()
	}
	return a.sinCos()
}

func (a Real) sinCos() (sin, cos Real) {
	if a.IsZero() {
		return a, One
	}
	halvings := max(0, a.exponent()-small)
	x := a.shift(-halvings)
	square := x.Mul(x).Neg()
	sin, cos = x.Mul(series(square, 1, 2)), series(square, 0, 2)
	for range halvings {
		twice := sin.shift(1)
		sin, cos = twice.Mul(cos), One.Sub(twice.Mul(sin))
	}
	return sin, cos
}

// Atan2 is the angle of the point (b, a).
func (a Real) Atan2(b Real) Real {
	if a.digits == nil || b.digits == nil {
		quarters := math.Atan2(a.kind()+0, b.kind()) / (math.Pi / 4)
		return pi.Scale(math.Round(quarters) / 4)
	}
	n := -max(a.exponent(), b.exponent())
	guess := Of(math.Atan2(a.shift(n).Float(), b.shift(n).Float()))
	sin, cos := guess.sinCos()
	return guess.Add(oddSeries(a.Mul(cos).Sub(b.Mul(sin)).Div(b.Mul(cos).Add(a.Mul(sin))), -1))
}

// Pow is a to the power b. A negative a needs a whole b.
func (a Real) Pow(b Real) Real {
	const byProducts = 1 << 10
	switch n := b.Float(); {
	case a.digits == nil:
		return Of(math.Pow(a.special, n))
	case b.digits == nil:
		return Of(math.Pow(a.Float(), n))
	case b.digits.IsInt() && math.Abs(n) <= byProducts:
		return a.wholePower(int(n))
	case b.digits.IsInt() && a.kind() < 0:
		return a.Neg().Pow(b).Scale(math.Pow(-1, n))
	}
	return a.Log().Mul(b).Exp()
}

func (a Real) wholePower(n int) Real {
	if n < 0 {
		return One.Div(a.wholePower(-n))
	}
	power := One
	for ; n > 0; n, a = n/2, a.Mul(a) {
		if n%2 == 1 {
			power = power.Mul(a)
		}
	}
	return power
}
