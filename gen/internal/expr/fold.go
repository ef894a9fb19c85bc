package expr

import (
	"math"

	"github.com/quadgen/quadgen/gen/internal/exact"
)

// fold is the value of the function op on constants, with the same bits on every host. Functions of one argument
// ignore b.
func fold(op Op, a, b float64) float64 {
	switch op {
	case Pow:
		return exact.Pow(a, b)
	case Atan2:
		return exact.Atan2(a, b)
	case Sign:
		if a == 0 || math.IsNaN(a) {
			return a
		}
		return math.Copysign(1, a)
	}
	return functions[op](a)
}

var functions = map[Op]func(float64) float64{
	Sin: exact.Sin, Cos: exact.Cos, Tan: exact.Tan, Asin: exact.Asin, Acos: exact.Acos, Atan: exact.Atan,
	Sinh: exact.Sinh, Cosh: exact.Cosh, Tanh: exact.Tanh, Exp: exact.Exp, Log: exact.Log, Log1p: exact.Log1p,
	Sqrt: math.Sqrt, Abs: math.Abs, // IEEE 754 fixes these
}
