package exact

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"testing"
)

type function func(x, y float64) float64

func unary(f func(float64) float64) function { return func(x, _ float64) float64 { return f(x) } }

var functions = []struct {
	name           string
	exact, library function
}{
	{"sin", unary(Sin), unary(math.Sin)}, {"cos", unary(Cos), unary(math.Cos)}, {"tan", unary(Tan), unary(math.Tan)},
	{"asin", unary(Asin), unary(math.Asin)}, {"acos", unary(Acos), unary(math.Acos)},
	{"atan", unary(Atan), unary(math.Atan)}, {"sinh", unary(Sinh), unary(math.Sinh)},
	{"cosh", unary(Cosh), unary(math.Cosh)}, {"tanh", unary(Tanh), unary(math.Tanh)},
	{"exp", unary(Exp), unary(math.Exp)}, {"log", unary(Log), unary(math.Log)},
	{"pow", Pow, math.Pow}, {"atan2", Atan2, math.Atan2},
}

// arguments are the same on every host. They have either sign, and sizes from 2^-spread to 2^spread.
func arguments(n, spread int) (pairs [][2]float64) {
	random := rand.New(rand.NewPCG(1, uint64(spread)))
	next := func() float64 {
		return math.Ldexp(float64(random.Int64N(1<<54)-1<<53), int(random.Int64N(int64(2*spread)))-spread-53)
	}
	for range n {
		pairs = append(pairs, [2]float64{next(), next()})
	}
	return pairs
}

func TestAgreesWithMath(t *testing.T) {
	pairs := arguments(500, 5)
	special := []float64{0, 1, -1, 2, -3, 0.5, 1e-300, -1000, 1000, math.Inf(1), math.Inf(-1), math.NaN()}
	for _, x := range special {
		for _, y := range special {
			pairs = append(pairs, [2]float64{x, y})
		}
	}
	for _, f := range functions {
		for _, p := range pairs {
			got, want := f.exact(p[0], p[1]), f.library(p[0], p[1])
			if got != want && !(math.Abs(got/want-1) < 1e-12) && !(math.IsNaN(got) && math.IsNaN(want)) {
				t.Errorf("%s%v = %v, but package math gives %v", f.name, p, got, want)
			}
		}
	}
}

func TestNearestValues(t *testing.T) {
	for i, c := range [][2]float64{
		{Log1p(1), math.Ln2}, {Log1p(0x1p-30), 0x1p-30 - 0x1p-61}, {Log1p(-0.5), -math.Ln2}, {Log1p(1e-300), 1e-300},
		{Pow(2, 3), 8}, {Pow(-3, 3), -27}, {Pow(27, 1.0/3), 3}, {Pow(16, 0.75), 8}, {Pow(2, 0.5), math.Sqrt2},
		{Pow(2, 1023), 0x1p1023}, {Pow(2, -1074), 0x1p-1074}, {Pow(10, 23), 1e23}, {Pow(10, -3), 1e-3},
		{Pow(10, 308), 1e308}, {Pow(10, -300), 1e-300}, {Pow(-1, 1e300), 1}, {Pow(10, 1e10), math.Inf(1)},
		{Exp(1), math.E}, {Log(2), math.Ln2}, {Log(10), math.Ln10}, {Log(math.E), 1},
		{Atan(1), math.Pi / 4}, {Acos(-1), math.Pi}, {Asin(1), math.Pi / 2}, {Atan2(-1, -1), -3 * math.Pi / 4},
		{Sin(math.Pi), 1.2246467991473532e-16}, {Cos(math.Pi), -1}, {Sin(1e22), -0.8522008497671888},
		{Cos(6381956970095103 * 0x1p797), -4.687165924254628e-19}, // the float64 nearest to a multiple of π/2
	} {
		if c[0] != c[1] {
			t.Errorf("case %d: got %v, want %v", i, c[0], c[1])
		}
	}
}

// The digest is that of the results of mpmath at 2,400 bits, rounded to float64, where they are real and normal.
func TestSameBitsOnEveryHost(t *testing.T) {
	digest := fnv.New64a()
	for _, f := range functions {
		for _, spread := range []int{3, 12, 60, 1000} {
			for _, p := range arguments(200, spread) {
				if y := f.exact(p[0], p[1]); finite(y) && math.Abs(y) >= 0x1p-1022 {
					fmt.Fprintln(digest, math.Float64bits(y))
				}
			}
		}
	}
	if got, want := digest.Sum64(), uint64(0x6ee5305079d055cd); got != want {
		t.Errorf("digest %#x, want %#x", got, want)
	}
}

func BenchmarkFunctions(b *testing.B) {
	for _, f := range functions {
		b.Run(f.name, func(b *testing.B) {
			for b.Loop() {
				f.exact(0.9, 1.3)
			}
		})
	}
}
