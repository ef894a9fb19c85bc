package quadric

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quadgen/quadgen/runtime/internal/num"
)

// randomPencil gives a definite pair with small whole entries, often singular or indefinite, with repeated eigenvalues.
func randomPencil[F num.Float](r *rand.Rand, n int) *Pencil[F] {
	p := &Pencil[F]{N: n, Cost: make([]F, n*n), Row: make([]F, n*n), Basis: make([]F, n*n),
		Costs: make([]F, n), Rows: make([]F, n)}
	shift, v := r.IntN(5)-2, make([]int, n)
	for k := range n {
		for i := range v {
			v[i] = r.IntN(5) - 2
		}
		v[k] = 2*n + 1
		row := r.IntN(5) - 2
		cost := 1 + r.IntN(2) - shift*row
		for i := range n * n {
			p.Cost[i] += F(cost * v[i/n] * v[i%n])
			p.Row[i] += F(row * v[i/n] * v[i%n])
		}
	}
	return p
}

// The checksums pin the bits, which must not depend on the processor or on fused multiply-adds.
func TestDiagonalize(t *testing.T) {
	t.Run("float64", func(t *testing.T) { testDiagonalize[float64](t, 0x7f4d990b6939bb02) })
	t.Run("float32", func(t *testing.T) { testDiagonalize[float32](t, 0x591d38590d44d4cb) })
}

func testDiagonalize[F num.Float](t *testing.T, wantSum uint64) {
	r, sum := rand.New(rand.NewPCG(1, 1)), fnv.New64a()
	for trial := range 300 {
		n := 1 + trial%12 + trial/295*28
		p := randomPencil[F](r, n)
		if !p.Diagonalize() {
			t.Fatalf("trial %d: refused", trial)
		}
		fmt.Fprintf(sum, "%x %x %x %x", p.Basis, p.Costs, p.Rows, p.Shift)
		for i := range n {
			if weight := p.Costs[i] + p.Shift*p.Rows[i]; num.Abs(weight-1) > 100*num.Epsilon[F]() {
				t.Errorf("trial %d: vector %d has the weight %g", trial, i, weight)
			}
			for j := range i + 1 {
				if e := max(pencilError(p, p.Cost, p.Costs, i, j), pencilError(p, p.Row, p.Rows, i, j)); !(e < 100) {
					t.Errorf("trial %d: entry %d, %d is off by %g epsilons", trial, i, j, e)
				}
			}
		}
	}
	if sum.Sum64() != wantSum {
		t.Errorf("the results sum to %#x, want %#x on every processor", sum.Sum64(), wantSum)
	}
}

// pencilError compares an entry of a matrix in the basis with that of its diagonal form, in epsilons of the largest.
func pencilError[F num.Float](p *Pencil[F], lower, diagonal []F, i, j int) float64 {
	var got, size float64
	for k, u := range p.vector(i) {
		size = max(size, math.Abs(float64(diagonal[k])))
		for l, v := range p.vector(j) {
			got += float64(u) * float64(lower[max(k, l)*p.N+min(k, l)]) * float64(v)
		}
	}
	if i == j {
		got -= float64(diagonal[i])
	}
	if got == 0 {
		return 0
	}
	return math.Abs(got) / size / float64(num.Epsilon[F]())
}

func TestDiagonalizeRefusesIndefinitePairs(t *testing.T) {
	for _, pair := range [][2][]float64{
		{{1, 0, 0, -1}, {0, 1, 1, 0}},
		{{1, 0, 0, -1}, {-1, 0, 0, 1}},
		{{1, 2, 2, 1}, {2, 4, 4, 2}},
		{{0, 1, 1, 0}, {1, 0, 0, 0}},
		{{1, 1, 1, 1}, {2, 2, 2, 2}},
		{{1, 0, math.NaN(), 1}, {1, 0, 0, 2}},
		{{1, 0, 0, 1}, {1, 0, math.Inf(1), 2}},
	} {
		name := fmt.Sprint(pair)
		p := Pencil[float64]{N: 2, Cost: pair[0], Row: pair[1], Basis: make([]float64, 4),
			Costs: make([]float64, 2), Rows: make([]float64, 2)}
		if p.Diagonalize() {
			t.Errorf("%s was accepted", name)
		}
	}
}
