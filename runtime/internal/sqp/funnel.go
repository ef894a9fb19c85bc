package sqp

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/qp"
)

// funnel is the limit on the violation. Steps that do not lower the cost narrow it, so either the cost converges or the
// violation vanishes. The zero funnel has not been opened.
type funnel[F num.Float] struct{ width F }

// fitFunnel opens the funnel if that is still to do, lets the scales of nearly satisfied rows grow with their terms, and returns
// the violation. As a method, it would make each package that holds a funnel compile all of Iterate.
func fitFunnel[F num.Float](f *funnel[F], it *iterate.Iterate[F], scale []F) F {
	const (
		firstWidth = 4 // a row at twice its size counts about 1
		headroom   = 1.25
	)
	if f.width == 0 {
		f.width = firstWidth
		resetScales(it, scale)
	} else {
		renewScales(it, scale, 0, 1)
	}
	v := violation(it, scale)
	if v > f.width { // the parameters have changed, or the run has left a saddle
		f.width = headroom * v
	}
	return v
}

func (f *funnel[F]) admits(violation F) bool { return violation <= f.width }

// narrow halves the room above the violation, but leaves room for rounding errors.
func (f *funnel[F]) narrow(violation F) {
	if f.width > 0 {
		f.width = max((f.width+violation)/2, qp.PivotFloor[F]())
	}
}

func resetScales[F num.Float](it *iterate.Iterate[F], scale []F) {
	for k := it.N; k < it.Limited; k++ {
		scale[k] = naturalScale(it, k)
	}
}

// renewScales renews the scales of the nearly satisfied rows whose terms are no longer between these multiples of them, and
// reports whether there are any.
func renewScales[F num.Float](it *iterate.Iterate[F], scale []F, least, most F) (renewed bool) {
	const nearlySatisfied = 0.1
	for k := it.N; k < it.Limited; k++ {
		natural := naturalScale(it, k)
		if (natural > most*scale[k] || natural < least*scale[k]) && num.Abs(it.Excess(k, it.Point[k])) <= nearlySatisfied*natural {
			scale[k], renewed = natural, true
		}
	}
	return renewed
}

// naturalScale is the size of row k's terms and of its distance to the nearer limit. A row that has neither counts as 1.
func naturalScale[F num.Float](it *iterate.Iterate[F], k int) F {
	g := it.Point[k]
	distance := num.Abs(g - it.Lower[k])
	if above := num.Abs(g - it.Upper[k]); above < distance {
		distance = above
	}
	if scale := it.Unit[k] + num.Abs(g) + distance; scale > 0 {
		return scale
	}
	return 1
}

// violation is the 2-norm of the rows' scaled violations.
func violation[F num.Float](it *iterate.Iterate[F], scale []F) F {
	var sum F
	for k := it.N; k < it.Limited; k++ {
		if e := it.Excess(k, it.Point[k]); e != 0 {
			e /= scale[k]
			sum += e * e
		}
	}
	return num.Sqrt(sum)
}
