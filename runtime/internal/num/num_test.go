package num

import (
	"math"
	"testing"
)

func TestEpsilonIsTheGapAboveOne(t *testing.T) {
	if got := Epsilon[float64](); 1+got != math.Nextafter(1, 2) {
		t.Errorf("float64: %g", got)
	}
	if got := Epsilon[float32](); 1+got != math.Nextafter32(1, 2) {
		t.Errorf("float32: %g", got)
	}
}

func TestAllFiniteLooksAtEveryPlace(t *testing.T) {
	for size := range 10 {
		values := make([]float64, size)
		for i := range values {
			values[i] = math.MaxFloat64
		}
		if !AllFinite(values) {
			t.Errorf("%d huge values count as infinite", size)
		}
		for i := range values {
			for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
				if values[i] = bad; AllFinite(values) {
					t.Errorf("missed %v at %d of %d", bad, i, size)
				}
			}
			values[i] = 1
		}
	}
}

func TestScatterHasBothSignsAndStaysInRange(t *testing.T) {
	negative := 0
	for i := range 1000 {
		v := Scatter[float64](i%7, i)
		if Abs(v) < 0.5 || Abs(v) > 1 {
			t.Fatalf("number %d is %v", i, v)
		}
		if v < 0 {
			negative++
		}
	}
	if negative < 400 || negative > 600 {
		t.Errorf("%d of 1000 are negative", negative)
	}
}

func TestPiecesOfAnArenaCannotGrowIntoEachOther(t *testing.T) {
	arena := make(Arena[float64], 5)
	first, second := arena.Take(2), arena.Take(3)
	if first = append(first, 7); second[0] != 0 || len(first) != 3 || len(arena) != 0 {
		t.Errorf("second %v, left %v", second, arena)
	}
}
