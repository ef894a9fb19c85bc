package num

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestSinCosAgreesWithTheStandardLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200_000 {
		x := math.Ldexp(random.NormFloat64(), random.IntN(50)-25)
		sin, cos := SinCos(x)
		for _, pair := range [][2]float64{{sin, math.Sin(x)}, {cos, math.Cos(x)}} {
			if !(math.Abs(pair[0]-pair[1]) <= 0x1p-51*math.Abs(pair[1])) {
				t.Fatalf("at %v: got %v, want %v", x, pair[0], pair[1])
			}
		}
	}
}

func TestSinCosAtItsEdges(t *testing.T) {
	for x, want := range map[float64][2]float64{
		0: {0, 1}, math.Pi: {1.2246467991473532e-16, -1}, -math.Pi / 2: {-1, 6.123233995736766e-17},
	} {
		if sin, cos := SinCos(x); sin != want[0] || cos != want[1] {
			t.Errorf("at %v: got %v and %v, want %v", x, sin, cos, want)
		}
	}
	for _, x := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		if sin, cos := SinCos(x); !math.IsNaN(sin) || !math.IsNaN(cos) {
			t.Errorf("at %v: got %v and %v, want NaN", x, sin, cos)
		}
	}
}
