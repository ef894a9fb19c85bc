package verdict

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// AtSingularRoot reports whether the rows hold at a measured point as well as they can where their slopes vanish. Rounding
// lets a point come only within the square root of the tolerance there. Each violation must still be within the tolerance
// of what its row changes by over a finite distance.
func AtSingularRoot[F num.Float](it *iterate.Iterate[F]) bool {
	if it.LinearRows || !(it.Infeasibility <= num.Sqrt(it.Tolerance)) {
		return false
	}
	it.Mark()
	defer it.Return()
	base, _ := it.Base()
	for j, x := range base[:it.N] {
		it.Point[j] = x + nearby*it.Size[j]*num.Scatter[F](0, j)
	}
	holds := it.Values()
	for k := it.N; k < it.Limited; k++ {
		change := num.Abs(it.Point[k] - base[k])
		holds = holds && num.Abs(it.Excess(k, base[k])) <= it.Tolerance*max(it.Size[k], min(change, 1))
	}
	return holds
}
