package table

import (
	"math"
	"testing"
)

var grids = [][]float64{{0, 1}, {-1, 0.5, 4}, {0, 1, 2.5, 3}, {0, 1, 2, 3, 4, 5, 6}, {-9, 0, 0.01, 0.02, 1, 2.5, 3, 40}}

func TestPieceAgreesWithAScan(t *testing.T) {
	for _, grid := range grids {
		points := []float64{math.Inf(-1), math.Inf(1), math.NaN()}
		for _, knot := range grid {
			points = append(points, knot, math.Nextafter(knot, 100), math.Nextafter(knot, -100), knot+0.3)
		}
		for _, x := range points {
			want := 0
			for want < len(grid)-2 && grid[want+1] <= x {
				want++
			}
			if got := Piece(grid, x); got != want {
				t.Errorf("%v in %v: got piece %d, want %d", x, grid, got, want)
			}
		}
	}
}

// A not-a-knot spline through a polynomial of degree 3, or of the most that its knots allow, is that polynomial.
func TestMomentsOfPolynomials(t *testing.T) {
	const lines = 3
	for _, grid := range grids {
		cubic, square := float64(min(len(grid)/4, 1)), float64(min(len(grid)/3, 1))
		for _, stride := range []int{1, lines} {
			values, want := make([]float64, lines*len(grid)), make([]float64, lines*len(grid))
			for k := range values {
				x, scale := grid[k/stride%len(grid)], float64(1+k%stride+k/(stride*len(grid)))
				values[k], want[k] = scale*(cubic*x*x*x-square*x*x+x), scale*(6*cubic*x-2*square)
			}
			got := make([]float64, len(values))
			Moments(got, values, grid, stride, make([]float64, len(grid)))
			for k := range got {
				if !(math.Abs(got[k]-want[k]) < 1e-8) {
					t.Fatalf("grid %v, stride %d: got %v, want %v", grid, stride, got, want)
				}
			}
		}
	}
}
