package sqp

import (
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/qp"
	"github.com/quadgen/quadgen/runtime/internal/verdict"
)

// armijo is the share of the predicted gain that a step must deliver.
const armijo = 1e-4

// origin is the point that a line search starts from.
type origin[F num.Float] struct {
	cost, violation F
	gain            F // the fall of the objective that the whole step promises, to first order
	length          F // of the step, relative to the unknowns' sizes
	noise           F // a fall of the objective shows above this
	hidden          F // a rise can be rounding up to this
	stationarity    F
	feasible        bool
	rowsMatter      bool // the violation is more than rounding, and the step can show that it lowers it
}

// promised is the share of its linear fall that a residual must show, where noise could pass for less.
const promised = 0.25

// demand is the share of its linear fall that the violation must show.
func (o *origin[F]) demand() F {
	if o.feasible {
		return promised
	}
	return armijo
}

// search moves along the step as far as is acceptable, and measures the new point. If no length is acceptable, it returns
// false and leaves the point as it was.
func (m *Method[F]) search() bool {
	const (
		trials     = 30
		longestCut = 2 // in units: the second trial is no longer
	)
	it, sub := &m.Iterate, &m.Sub
	from, length := m.origin(), it.Length(sub.Step)
	longest := min(1, m.Course.region.stride/m.turn())
	shortest := m.shortestShare(longest, length > longestCut)
	it.Mark()
	for trial, share := 0, longest; trial < trials && share >= shortest; trial++ {
		accepted, defined := m.try(&from, share, trial == 0)
		if accepted {
			m.take(&from, share, longest, length)
			return true
		}
		if from.length <= num.Rounding[F]() || from.feasible && share*from.gain < from.noise && share < 1.0/8 {
			break
		}
		if !defined && share == 1 && m.landsOnBound() {
			share = 0.99 // a function may be singular on its bound, and the answer there all the same
			continue
		}
		share = min(share/2, longestCut/length)
	}
	it.Return()
	it.Measure()
	return false
}

// shortestShare is the share of a step below which restoring does better. That loses the progress on the cost, so it takes
// a deep cut, or a second one. A system of equations has nothing to lose, and if its step leads far away and fails, it is
// heading for a singularity.
func (m *Method[F]) shortestShare(longest F, far bool) F {
	const deep, deepest = 1.0 / 16, 1.0 / 512
	switch it, last := &m.Iterate, m.Course.history.share; {
	case it.Costless() && far:
		return max(longest, deepest)
	case it.Costless():
		return max(deep*longest, deepest)
	case it.Restoring() || it.Infeasibility <= qp.PivotFloor[F]():
		return 0
	case last > 0 && last < deep && m.Course.region.stride == firstStride:
		return deep
	}
	return deepest
}

func (m *Method[F]) origin() origin[F] {
	it, step := &m.Iterate, m.Sub.Step
	from := origin[F]{cost: it.Cost, gain: it.Gain(step), length: it.RelativeLength(step), noise: it.CostNoise(),
		stationarity: it.Stationarity(), feasible: it.Feasible()}
	from.hidden = from.noise + num.Rounding[F]()*it.Energy
	if !it.Restoring() {
		from.violation = fitFunnel(&m.Course.funnel, it, m.rowScale)
		from.rowsMatter = !it.Feasible() || from.length > num.Rounding[F]() && !verdict.RowsAtRounding(it)
	}
	return from
}

// try reports whether the point at this share of the step is acceptable, and whether the problem is defined there. An
// accepted point has its derivatives, unless the run ends there unseen. Most first trials pass, so they get them at once.
func (m *Method[F]) try(from *origin[F], share F, first bool) (accepted, defined bool) {
	it := &m.Iterate
	last := m.budget == 1 && !it.ModelIsExact()
	m.moveTo(share)
	if first = first && !last; first && !m.evaluate() || !first && !it.Values() {
		return false, false
	}
	if m.accept(from, share) {
		return first || last || m.evaluate(), true
	}
	if m.improvesResiduals(from, share) {
		return true, true
	}
	return m.followRows(from, share) && (last || m.evaluate()), true
}

// followRows bends a rejected trial back to the rows, for as long as the corrections shrink as they do where Newton's
// method converges, and reports whether that has made it acceptable. So a step follows a curved and narrow valley. In a
// system of equations a short correction is enough, as in Deuflhard's test, which no ill-conditioning can mislead.
func (m *Method[F]) followRows(from *origin[F], share F) bool {
	const corrections, contraction = 8, 0.5
	it := &m.Iterate
	if it.LinearRows && it.Squares == 0 {
		return false
	}
	longest, costless := share*it.Length(m.Sub.Step), from.gain == 0 && !from.feasible
	for range corrections {
		length := m.correct(share, longest)
		if !(length > 0) || !it.Values() {
			return false
		}
		if m.accept(from, share) || costless && length <= contraction*longest && m.Course.funnel.admits(violation(it, m.rowScale)) {
			return true
		}
		longest = contraction * length
	}
	return false
}

// take goes on from an accepted point.
func (m *Method[F]) take(from *origin[F], share, longest, length F) {
	it, sub, course := &m.Iterate, &m.Sub, &m.Course
	damping := sub.Damping / it.CostScale
	copy(sub.Guess, sub.Side)
	m.adaptStride(from, share, longest)
	course.region.adapt(share/longest, longest*length, damping)
	if share == 1 && !m.GaussNewton {
		share = m.extrapolate(from, length)
	}
	course.region.curved = !m.suitsGaussNewton(from, share)
	course.history.record(from.length, share, damping)
	m.Cut = m.Wary && (share < longest || course.history.lingers())
	if m.budget == 1 && !it.ModelIsExact() {
		return
	}
	if it.Costless() && !num.AllZero(it.Dual) { // as in a system of equations, no multipliers fit best
		clear(it.Dual)
		m.evaluate()
	}
	m.measure()
}

// moveTo puts the point and the multipliers at this share of the step.
func (m *Method[F]) moveTo(share F) {
	it, sub := &m.Iterate, &m.Sub
	it.Place(share, sub.Step)
	if share >= 1 {
		copy(it.Dual, sub.Target)
		for j, side := range sub.Side[:it.N] {
			if side != 0 {
				it.Point[j] = it.Limit(j, side)
			}
		}
		return
	}
	_, dual := it.Base()
	for k, from := range dual {
		to := sub.Target[k]
		if !it.IsEquality(k) && from*to <= 0 {
			from = 0
		}
		it.Dual[k] = (1-share)*from + share*to
	}
}

func (m *Method[F]) landsOnBound() bool {
	for j, side := range m.Sub.Side[:m.Iterate.N] {
		if side != 0 && m.Sub.Step[j] != 0 {
			return true
		}
	}
	return false
}

// accept judges a trial point. Inside the funnel, a step that promises much for the cost must deliver. Any other step
// must improve the cost or the violation, and narrows the funnel. A step of Newton's that is much shorter than the one
// before needs only the funnel, since so near a solution the rows' curvature outweighs the cost's fall.
func (m *Method[F]) accept(from *origin[F], share F) bool {
	it, funnel := &m.Iterate, &m.Course.funnel
	fall, gain := from.cost-it.Cost, share*from.gain
	delivers := fall > from.noise && fall >= armijo*gain
	if it.Restoring() {
		return delivers
	}
	v := violation(it, m.rowScale)
	switch {
	case !funnel.admits(v):
		return false
	case share == 1 && m.converges(from, v):
		return true
	case gain > it.CostScale*from.violation*from.violation && (gain > from.noise || !from.rowsMatter):
		return delivers
	case from.rowsMatter && v < (1-from.demand()*share)*from.violation, fall > from.noise+armijo*it.CostScale*from.violation:
		funnel.narrow(v)
		return true
	}
	return false
}

func (m *Method[F]) converges(from *origin[F], violation F) bool {
	const local = 1e-2 // of the unknowns' sizes
	it := &m.Iterate
	return from.rowsMatter && from.length < local && violation < from.length*local && m.Sub.Sound && m.Sub.Damping == 0 &&
		from.length < slow*m.Course.history.length && it.Cost-from.cost < from.hidden+num.Abs(from.gain)
}

// improvesResiduals judges a step whose effect on the cost is lost in rounding, such as one that only changes multipliers.
func (m *Method[F]) improvesResiduals(from *origin[F], share F) bool {
	it := &m.Iterate
	if it.Cost-from.cost > from.hidden || !it.Restoring() && violation(it, m.rowScale) > max(from.violation, num.Rounding[F]()*4) {
		return false
	}
	if max(from.length, from.stationarity) <= num.Rounding[F]() || !m.evaluate() {
		return false
	}
	it.Measure()
	return it.Stationarity() < (1-promised*share)*from.stationarity
}

// correct is the second-order correction: it takes out of the trial point what the curvature of the rows put in. It
// returns its length, or 0 in place of one that is too long.
func (m *Method[F]) correct(share, longest F) F {
	it, sub := &m.Iterate, &m.Sub
	base, _ := it.Base()
	clear(it.Step)
	for k := it.N; k < len(base); k++ {
		if sub.Side[k] != 0 {
			it.Step[k] = base[k] + share*sub.Step[k] - it.Point[k]
		}
	}
	sub.SolveFactored()
	length := it.Length(it.Step)
	if !(length <= longest) {
		return 0
	}
	for j, d := range it.Step[:it.N] {
		it.Point[j] = it.Clipped(j, it.Point[j]+d)
	}
	return length
}

// turn is the most radians by which the step of one unknown moves the argument of a sine or cosine.
func (m *Method[F]) turn() (radians F) {
	for j, pace := range m.Iterate.Pace {
		radians = num.Max(radians, pace*num.Abs(m.Sub.Step[j]))
	}
	return radians
}

// adaptStride doubles the stride after a step that it alone has cut and that did as promised, so that a solution many
// turns away is still reached soon.
func (m *Method[F]) adaptStride(from *origin[F], share, longest F) {
	const nearly = 0.8 // the share of the linearised fall of the violation that must come true
	r := &m.Course.region
	if longest < 1 && share == longest && (!from.rowsMatter || violation(&m.Iterate, m.rowScale) <= (1-nearly*longest)*from.violation) {
		r.stride *= 2
	} else {
		r.stride = max(firstStride, r.stride/2)
	}
}
