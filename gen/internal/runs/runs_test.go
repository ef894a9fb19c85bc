package runs

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/runtime"
)

func narrow(values []int) (out []int32) {
	for _, v := range values {
		out = append(out, int32(v))
	}
	return out
}

// staged is a table of some odd values, then of stages in which each entry has a stride of its own.
func staged(seed uint64, stages int) []int {
	random := rand.New(rand.NewPCG(seed, 0))
	values, first := random.Perm(random.IntN(20)), random.Perm(1+random.IntN(50))
	for k := range stages {
		for i, v := range first {
			values = append(values, v+k*(i%3))
		}
	}
	return append(values, random.Perm(random.IntN(20))...)
}

func TestExpandUndoesCompress(t *testing.T) {
	for seed := range uint64(100) {
		values := staged(seed, int(seed%10))
		if got := runtime.Expand(narrow(Compress(values))); !slices.Equal(got, narrow(values)) {
			t.Fatalf("got %v, want %v", got, values)
		}
	}
}

func TestCodeDoesNotGrowWithTheStages(t *testing.T) {
	for seed := range uint64(20) {
		if short, long := len(Compress(staged(seed, 10))), len(Compress(staged(seed, 400))); long > short+4 {
			t.Errorf("seed %d: %d numbers for 10 stages, and %d for 400", seed, short, long)
		}
	}
}
