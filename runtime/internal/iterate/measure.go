package iterate

import "github.com/quadgen/quadgen/runtime/internal/num"

// rowCap is the most that a row counts as large. Users read violations in the spec's units, however large the terms are.
const rowCap = 500

// Typical is the size that the spec's start suggests for unknown j. One so small that its powers underflow counts as 0.
func (it *Iterate[F]) Typical(j int) F {
	if start := num.Abs(it.Start[j]); start > num.ByPrecision[F](1e-40, 1e-13) {
		return start
	}
	return 1
}

// Floor is the least size of unknown j.
func (it *Iterate[F]) Floor(j int) F {
	if typical := it.Typical(j); typical < 1 {
		return typical
	}
	return 1
}

// Balance sets Residual at the evaluated point. The other measures stay as they were, but Infeasibility becomes unknown.
func (it *Iterate[F]) Balance() {
	residual, weight := it.Residual[:len(it.Gradient)], it.CostWeight
	for j, slope := range it.Gradient {
		residual[j] = weight * slope
	}
	rows, slopes := it.Dual[it.N:], it.Slopes[:len(it.Jacobian)]
	for i, e := range it.Jacobian {
		residual[e.Column] += rows[e.Row] * slopes[i]
	}
	it.Infeasibility = num.Inf[F]()
}

// Measure sets Residual, Terms, Size, Energy and Infeasibility at the evaluated point.
func (it *Iterate[F]) Measure() {
	n := len(it.Gradient)
	x, residual, terms, size := it.Point[:n], it.Residual[:n], it.Terms[:n], it.Size[:n]
	for j, slope := range it.Gradient {
		residual[j] = it.CostWeight * slope
		terms[j], size[j] = num.Abs(residual[j]), num.Max(num.Abs(x[j]), it.Floor(j))
	}
	it.AddMagnitudes(terms, x)
	entries, slopes, i := it.Jacobian, it.Slopes[:len(it.Jacobian)], 0
	for row, value := range it.Point[n:] {
		y, rowTerms, rowSize := it.Dual[n+row], num.Abs(value), num.Abs(value)
		for ; i < len(entries) && int(entries[i].Row) == row; i++ {
			j, slope := entries[i].Column, slopes[i]
			residual[j] += y * slope
			terms[j] += num.Abs(y * slope)
			rowTerms += num.Abs(slope * x[j])
			rowSize += num.Abs(slope) * size[j]
		}
		it.Terms[n+row], it.Size[n+row] = rowTerms, rowSize
	}
	var energy F
	for j, t := range terms {
		energy += t * num.Abs(x[j])
	}
	it.capRows()
	it.Energy, it.Infeasibility = energy, it.WorstViolation()
}

// capRows limits the size of the rows, but not below what their rounding asks for. One without terms counts as 1.
func (it *Iterate[F]) capRows() {
	rounding := num.Rounding[F]() / it.Tolerance
	for k := it.N; k < len(it.Size); k++ {
		if it.Size[k] == 0 {
			it.Size[k] = 1
		} else if it.Size[k] > rowCap {
			it.Size[k] = rowCap + rounding*it.Terms[k]
		}
	}
}

// WorstViolation is the largest violation of a row at Point, over its size as of the latest Measure.
func (it *Iterate[F]) WorstViolation() (worst F) {
	for k := it.N; k < it.Limited; k++ {
		if e := num.Abs(it.Excess(k, it.Point[k])); e > worst*it.Size[k] {
			worst = e / it.Size[k]
		}
	}
	return worst
}

// Feasible reports whether the hard rows hold to the tolerance.
func (it *Iterate[F]) Feasible() bool { return it.Restoring() || it.Infeasibility <= it.Tolerance }

// Unbalanced is what no bound takes up of unknown j's residual.
func (it *Iterate[F]) Unbalanced(j int) F {
	if r := it.Residual[j]; it.Point[j] != it.Limit(j, -r) {
		return num.Abs(r)
	}
	return 0
}

// Mismatch is how far row k is from where its multiplier says that it is: at a limit, or for a soft row past it.
func (it *Iterate[F]) Mismatch(k int) F {
	switch y, softness := it.Dual[k], it.Softness[k]; {
	case !num.Finite(softness):
		return 0
	case y == 0:
		return num.Abs(it.Excess(k, it.Point[k]))
	default:
		return num.Abs(it.Point[k] - it.Limit(k, y) - softness*y)
	}
}

// Stationarity is the largest residual of the optimality conditions at the measured point, in the latest units.
func (it *Iterate[F]) Stationarity() (worst F) {
	for j, force := range it.Force[:it.N] {
		worst = num.Max(worst, it.Unbalanced(j)/force)
	}
	for k := it.N; k < len(it.Point); k++ {
		if k >= it.FirstSoft || it.Dual[k] != 0 && !it.IsEquality(k) {
			worst = num.Max(worst, it.Mismatch(k)/(it.Unit[k]+it.Size[k]))
		}
	}
	return worst
}

// CostNoise is the error that rounding the unknowns and the last operations leaves in the objective. A cost whose terms
// cancel can have more, up to Rounding·Energy.
func (it *Iterate[F]) CostNoise() F {
	sum := num.Abs(it.Cost) + num.Rounding[F]()*it.Energy
	for j, slope := range it.Gradient {
		sum += num.Abs(it.CostWeight * slope * it.Point[j])
	}
	for k := it.N; k < len(it.Point); k++ {
		y := it.Dual[k]
		if k >= it.FirstSoft {
			y = (num.Abs(it.Excess(k, it.Point[k])) + num.Rounding[F]()*it.Terms[k]) / it.Softness[k]
		}
		sum += num.Abs(y) * it.Terms[k]
	}
	return num.Rounding[F]() * sum
}

// BackwardError is the largest residual of an unknown at the measured point, over the terms that it would have if every
// unknown were of its size. It says how far the problem is from one that the point solves, not how far the point is from
// the solution.
func (it *Iterate[F]) BackwardError() (worst F) {
	terms := it.Step[:it.N]
	for j, slope := range it.Gradient {
		terms[j] = num.Abs(it.CostWeight * slope)
	}
	it.AddMagnitudes(terms, it.Size)
	least := num.Inf[F]() // an unknown without terms borrows those of the one that matters least
	for j, t := range terms {
		if t > 0 {
			least = min(least, t*it.Size[j])
		}
	}
	if !num.Finite(least) {
		least = 1
	}
	for j, t := range terms {
		worst = max(worst, it.Unbalanced(j)/max(t, it.Terms[j], least/it.Size[j]))
	}
	return worst
}
