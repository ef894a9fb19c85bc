package iterate

import "github.com/quadgen/quadgen/runtime/internal/num"

// Rescale sets Unit, Force and CostScale from the measured point. All follow the units of the problem, so rescaling a
// row, the cost, or an unknown with its start changes no step. They guide the steps, and no verdict rests on them.
func (it *Iterate[F]) Rescale() {
	for j, x := range it.Point[:it.N] {
		it.Unit[j] = num.Max(num.Abs(x), it.Typical(j))
	}
	it.sizeRows()
	it.weighUnknowns()
	if it.stretchUnits() {
		it.sizeRows()
	}
	it.weighRows()
}

// sizeRows gives each row the change that one unit of each unknown makes to it.
func (it *Iterate[F]) sizeRows() {
	rows := it.Unit[it.N:]
	clear(rows)
	for i := 0; i < len(it.Jacobian); {
		row, sum := it.Jacobian[i].Row, F(0)
		for ; i < len(it.Jacobian) && it.Jacobian[i].Row == row; i++ {
			sum += num.Abs(it.Slopes[i]) * it.Unit[it.Jacobian[i].Column]
		}
		rows[row] = sum
	}
}

// weighUnknowns sets CostScale, and the force and stiffness of the unknowns. One that has no terms of its own borrows
// those of the unknown that matters least.
func (it *Iterate[F]) weighUnknowns() {
	n, force := it.N, it.Force
	for j, slope := range it.Gradient {
		force[j], it.stiffness[j] = num.Abs(it.CostWeight*slope), 0
	}
	it.AddMagnitudes(force, it.Unit)
	for i := len(it.Jacobian) - 1; i >= 0 && n+int(it.Jacobian[i].Row) >= it.FirstSoft; i-- {
		k, j, slope := n+int(it.Jacobian[i].Row), it.Jacobian[i].Column, it.Slopes[i]
		force[j] += num.Abs(slope * it.Pull(k))
		it.stiffness[j] += num.Abs(slope / it.Softness[k] * slope)
	}
	total, least := F(0), num.Inf[F]()
	for j, unit := range it.Unit[:n] {
		weight := (force[j] + it.stiffness[j]*unit) * unit
		if total += weight; weight > 0 && weight < least {
			least = weight
		}
	}
	if total == 0 { // the objective is flat, and has no scale
		total, least = 1, 1
	}
	it.CostScale = total
	for j, unit := range it.Unit[:n] {
		own := force[j] + it.stiffness[j]*unit
		force[j] += it.Terms[j] + num.Rounding[F]()*it.stiffness[j]*unit
		if own == 0 {
			force[j] = num.Max(force[j], least/unit)
		}
	}
}

// stretchUnits lengthens the unit of an unknown by which it would hardly change the objective or any row, and reports
// whether there is one.
func (it *Iterate[F]) stretchUnits() (stretched bool) {
	const (
		noticeable = 0.25 // the share by which a unit should change something
		maxStretch = 1e4  // one that may only seem idle gets no more than this, or the unit of a start of 0
	)
	n, effect := it.N, it.Step // the largest relative change for a change of 1
	for j, slope := range it.Gradient {
		effect[j] = it.CostWeight * num.Abs(slope) / it.CostScale
	}
	for i, e := range it.Jacobian {
		if slope, unit := num.Abs(it.Slopes[i]), it.Unit[n+int(e.Row)]; slope > effect[e.Column]*unit {
			effect[e.Column] = slope / unit
		}
	}
	for i, e := range it.Hessian {
		if h := num.Abs(it.Curvature[i]) / it.CostScale; h > 0 {
			// Both unknowns may be stretched, so each takes the root of the entry's effect.
			share := num.Sqrt(h * it.Unit[e.Row] * it.Unit[e.Column])
			effect[e.Row] = num.Max(effect[e.Row], share/it.Unit[e.Row])
			effect[e.Column] = num.Max(effect[e.Column], share/it.Unit[e.Column])
		}
	}
	for j, unit := range it.Unit[:n] {
		if effect[j] > 0 && effect[j]*unit < noticeable {
			it.Unit[j], stretched = min(noticeable/effect[j], max(maxStretch*unit, 1)), true
		}
	}
	return stretched
}

// weighRows gives each row the least multiplier that matches the force on one of its unknowns, and its pivot.
func (it *Iterate[F]) weighRows() {
	for k := it.N; k < len(it.Point); k++ {
		it.Force[k], it.stiffness[k] = num.Inf[F](), 1 // a flat row meets no other
	}
	for i := 0; i < len(it.Jacobian); {
		row, sway, cost := it.Jacobian[i].Row, F(0), F(0)
		for ; i < len(it.Jacobian) && it.Jacobian[i].Row == row; i++ {
			j := it.Jacobian[i].Column
			if slope := num.Abs(it.Slopes[i]); slope > sway*it.Force[j] {
				sway = slope / it.Force[j]
			}
			cost += (it.Force[j] + it.stiffness[j]*it.Unit[j]) * it.Unit[j]
		}
		k := it.N + int(row)
		if pivot := it.Unit[k] / cost * it.Unit[k]; pivot > 0 && num.Finite(pivot) {
			it.Force[k], it.stiffness[k] = 1/sway, pivot
		}
	}
}

// NaturalPivot is the size that the pivot of slot k can be expected to have. The curvature that an unknown has from the
// soft rows counts by the given share.
func (it *Iterate[F]) NaturalPivot(k int, softShare F) F {
	if k >= it.N {
		return it.stiffness[k]
	}
	return it.Force[k]/it.Unit[k] + softShare*it.stiffness[k]
}

// NaturalPivots sets out to a share of each slot's NaturalPivot.
func (it *Iterate[F]) NaturalPivots(out []F, share, softShare F) {
	n, stiffness := it.N, it.stiffness[:len(out)]
	force := it.Force[:n]
	for j, unit := range it.Unit[:n] {
		out[j] = share * (force[j]/unit + softShare*stiffness[j])
	}
	for k := n; k < len(out); k++ {
		out[k] = share * stiffness[k]
	}
}

// Length is the largest change that v makes to an unknown, in its unit.
func (it *Iterate[F]) Length(v []F) F { return longest(v, it.Unit[:it.N]) }

// RelativeLength is the largest change that v makes to an unknown, over its size.
func (it *Iterate[F]) RelativeLength(v []F) F { return longest(v, it.Size[:it.N]) }

func longest[F num.Float](v, scale []F) (length F) {
	for j, s := range scale {
		if d := num.Abs(v[j]); !(d <= length*s) {
			if length = d / s; length != length {
				break
			}
		}
	}
	return length
}
