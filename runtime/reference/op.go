package reference

import (
	"math"

	"github.com/quadgen/quadgen/runtime/internal/num"
)

// op is what a node of the tape computes from its operands a and b.
type op uint8

const (
	constant op = iota
	unknown
	add
	sub
	mul
	div
	pow
	atan2
	isLess // 1 or 0, as are the next two
	isAtMost
	isEqual
	choice     // a where the node's condition is not 0, else b
	tablePiece // the interval of the node's table in which a lies
	tableEntry // entry number a of the node's table
	sin        // from here on, functions of a alone
	cos
	tan
	asin
	acos
	atan
	sinh
	cosh
	tanh
	exp
	log
	log1p
	sqrt
	abs
	sign
)

var functions = [...]func(float64) float64{
	sin: math.Sin, cos: math.Cos, tan: math.Tan, asin: math.Asin, acos: math.Acos, atan: math.Atan,
	sinh: math.Sinh, cosh: math.Cosh, tanh: math.Tanh, exp: math.Exp, log: math.Log, sqrt: math.Sqrt, abs: math.Abs,
	log1p: math.Log1p, sign: num.Sign[float64],
}

func (o op) isUnary() bool { return o >= sin }

// isStep reports whether the operation is constant between its jumps, so that it has no derivatives.
func (o op) isStep() bool { return o >= isLess && o <= tableEntry && o != choice || o == sign }

func (o op) value(a, b float64) float64 {
	switch o {
	case add:
		return a + b
	case sub:
		return a - b
	case mul:
		return a * b
	case div:
		return a / b
	case pow:
		return math.Pow(a, b)
	case atan2:
		return math.Atan2(a, b)
	case isLess, isAtMost, isEqual:
		if o != isEqual && a < b || o != isLess && a == b {
			return 1
		}
		return 0
	}
	return functions[o](a)
}

// partials are the first and second derivatives of an operation by its operands.
type partials struct{ a, b, aa, ab, bb float64 }

// partials differentiates the operation at a and b, where its value is v.
func (o op) partials(a, b, v float64) partials {
	switch o {
	case add:
		return partials{a: 1, b: 1}
	case sub:
		return partials{a: 1, b: -1}
	case mul:
		return partials{a: b, b: a, ab: 1}
	case div:
		return partials{a: 1 / b, b: -v / b, ab: -1 / (b * b), bb: 2 * v / (b * b)}
	case pow:
		below, logarithm := math.Pow(a, b-1), math.Log(a)
		return partials{
			a: times(b, below), aa: times(b*(b-1), math.Pow(a, b-2)),
			b: times(v, logarithm), bb: times(v, logarithm*logarithm), ab: times(below, 1+b*logarithm),
		}
	case atan2:
		c, s := b/(a*a+b*b), a/(a*a+b*b)
		return partials{a: c, b: -s, aa: -2 * s * c, ab: s*s - c*c, bb: 2 * s * c}
	}
	slope, curvature := o.derivatives(a, v)
	return partials{a: slope, aa: curvature}
}

// derivatives differentiates a function of one argument at a, where its value is v.
func (o op) derivatives(a, v float64) (slope, curvature float64) {
	switch o {
	case sin:
		return math.Cos(a), -v
	case cos:
		return -math.Sin(a), -v
	case tan:
		return 1 + v*v, 2 * v * (1 + v*v)
	case asin, acos:
		slope = 1 / math.Sqrt((1-a)*(1+a))
		if o == acos {
			slope = -slope
		}
		return slope, a * slope * slope * slope
	case atan:
		slope = 1 / (1 + a*a)
		return slope, -2 * a * slope * slope
	case sinh:
		return math.Cosh(a), v
	case cosh:
		return math.Sinh(a), v
	case tanh:
		sech := 1 / math.Cosh(a) // 1 - v² would cancel to nothing
		return sech * sech, -2 * v * sech * sech
	case exp:
		return v, v
	case log:
		return 1 / a, -1 / (a * a)
	case log1p:
		return 1 / (1 + a), -1 / ((1 + a) * (1 + a))
	case sqrt:
		return 0.5 / v, -0.25 / (v * a)
	}
	if a == 0 {
		return 0, 0
	}
	return math.Copysign(1, a), 0
}

// curvature has a 1 for each second derivative that is not zero everywhere.
func (o op) curvature() partials {
	switch o {
	case abs, choice:
		return partials{}
	case mul:
		return partials{ab: 1}
	case div:
		return partials{ab: 1, bb: 1}
	case pow, atan2:
		return partials{aa: 1, ab: 1, bb: 1}
	}
	return partials{aa: 1}
}

// times is k·v, and 0 for k = 0 even where v is infinite or undefined.
func times(k, v float64) float64 {
	if k == 0 {
		return 0
	}
	return k * v
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func allFinite(values []float64) bool {
	for _, v := range values {
		if !isFinite(v) {
			return false
		}
	}
	return true
}

// zeroed is a slice of n zeros, in the memory of old if that has room.
func zeroed[T any](old []T, n int) []T {
	if cap(old) < n {
		return make([]T, n)
	}
	clear(old[:n])
	return old[:n]
}
