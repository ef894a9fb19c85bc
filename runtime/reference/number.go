package reference

import "math"

// Number is a constant, or an expression in the unknowns. The zero Number is the constant 0.
type Number struct {
	tape  *tape   // nil for a constant
	place int     // on the tape
	value float64 // of a constant
}

// Const is the constant v.
func Const(v float64) Number { return Number{value: v} }

// Value is that of a constant, and NaN for a number that depends on the unknowns.
func (a Number) Value() float64 {
	if !a.isConstant() {
		return math.NaN()
	}
	return a.value
}

// Sum adds the terms from left to right.
func Sum(terms ...Number) Number {
	var sum Number
	for _, term := range terms {
		sum = sum.Add(term)
	}
	return sum
}

// Add is a + b.
func (a Number) Add(b Number) Number {
	switch {
	case a.is(0):
		return b
	case b.is(0):
		return a
	}
	return apply(add, a, b)
}

// Sub is a - b.
func (a Number) Sub(b Number) Number {
	if b.is(0) {
		return a
	}
	return apply(sub, a, b)
}

// Mul is a·b.
func (a Number) Mul(b Number) Number {
	switch {
	case a.is(1):
		return b
	case b.is(1):
		return a
	}
	return apply(mul, a, b)
}

// Pow is a to the power b. A negative a needs a constant, whole b.
func (a Number) Pow(b Number) Number {
	switch {
	case b.is(0):
		return Const(1)
	case b.is(1):
		return a
	case b.is(2):
		return a.Square()
	}
	return apply(pow, a, b)
}

// Div is a/b.
func (a Number) Div(b Number) Number { return apply(div, a, b) }

// Atan2 is the angle of the point (b, a), as math.Atan2(a, b).
func (a Number) Atan2(b Number) Number { return apply(atan2, a, b) }

// Neg is -a.
func (a Number) Neg() Number { return a.Scale(-1) }

// Scale is k·a.
func (a Number) Scale(k float64) Number { return a.Mul(Const(k)) }

// Square is a·a.
func (a Number) Square() Number { return a.Mul(a) }

// Sin is the sine of a, in radians.
func (a Number) Sin() Number { return apply(sin, a, a) }

// Cos is the cosine of a, in radians.
func (a Number) Cos() Number { return apply(cos, a, a) }

// Tan is the tangent of a, in radians.
func (a Number) Tan() Number { return apply(tan, a, a) }

// Asin is the arcsine of a.
func (a Number) Asin() Number { return apply(asin, a, a) }

// Acos is the arccosine of a.
func (a Number) Acos() Number { return apply(acos, a, a) }

// Atan is the arctangent of a.
func (a Number) Atan() Number { return apply(atan, a, a) }

// Sinh is the hyperbolic sine of a.
func (a Number) Sinh() Number { return apply(sinh, a, a) }

// Cosh is the hyperbolic cosine of a.
func (a Number) Cosh() Number { return apply(cosh, a, a) }

// Tanh is the hyperbolic tangent of a.
func (a Number) Tanh() Number { return apply(tanh, a, a) }

// Exp is e to the power a.
func (a Number) Exp() Number { return apply(exp, a, a) }

// Log is the natural logarithm of a.
func (a Number) Log() Number { return apply(log, a, a) }

// Log1p is the natural logarithm of 1 + a.
func (a Number) Log1p() Number { return apply(log1p, a, a) }

// Sqrt is the square root of a.
func (a Number) Sqrt() Number { return apply(sqrt, a, a) }

// Abs is the magnitude of a. Its slope at 0 is taken as 0.
func (a Number) Abs() Number { return apply(abs, a, a) }

func (a Number) isConstant() bool  { return a.tape == nil }
func (a Number) is(v float64) bool { return a.isConstant() && a.value == v }

// apply works out an operation on constants, and records any other. A function of one argument gets it as both.
func apply(o op, a, b Number) Number {
	t := a.tape
	if t == nil {
		t = b.tape
	}
	if t == nil {
		return Const(o.value(a.value, b.value))
	}
	return Number{tape: t, place: t.push(o, t.operand(a), t.operand(b))}
}
