package sqp

import (
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// Restoration is the same iteration on another objective, half the square of the violation, with the bounds as its only
// hard limits. Its minima get the same verdict as any other.

// beginRestoring turns to the violation, until that is gone if asked, or else has been halved: once the first time,
// and twice as often each time after, since the steps have failed again.
func (m *Method[F]) beginRestoring(fully bool) {
	it, course := &m.Iterate, &m.Course
	resetScales(it, m.rowScale)
	course.restoring, course.restoreUntil = true, 0
	if !fully {
		course.restoreUntil = violation(it, m.rowScale) * course.restoreShare
		course.restoreShare *= course.restoreShare
	}
	it.AimAtRows(m.rowScale)
	clear(it.Dual)
	m.startAfresh()
	for k := it.N; k < it.Limited; k++ {
		if !it.IsEquality(k) {
			m.Sub.Guess[k] = num.Sign(it.Excess(k, it.Point[k]))
		}
	}
}

// relaxRows lets the scale of a nearly satisfied row follow its terms. Otherwise one whose terms grow would wall in a narrow
// valley, and one whose slope fades would be forgotten.
func (m *Method[F]) relaxRows() {
	const worthwhile = 4
	it := &m.Iterate
	if renewScales(it, m.rowScale, 1.0/worthwhile, worthwhile) {
		it.AimAtRows(m.rowScale)
		clear(it.Dual[it.N:])
		m.evaluate()
		m.measure()
	}
}

func (m *Method[F]) isRestored() bool {
	it := &m.Iterate
	if m.StopFeasible {
		return false
	}
	// With no cost to take up again, it goes on for as long as it is quick.
	ends := m.Course.region.curved || it.Squares > 0 || !num.AllZero(it.Gradient)
	return it.Infeasibility <= it.Tolerance || ends && violation(it, m.rowScale) < m.Course.restoreUntil
}

func (m *Method[F]) endRestoring() {
	it := &m.Iterate
	m.Course.restoring = false
	m.Course.funnel.narrow(violation(it, m.rowScale))
	it.AimAtCost()
	clear(it.Dual)
	m.startAfresh()
}

// noteConflict keeps the multipliers of the least violation, without those that are only its error.
func (m *Method[F]) noteConflict() {
	if m.Conflict == nil {
		return
	}
	it := &m.Iterate
	it.Evaluate()
	worst := violation(it, m.rowScale)
	clear(m.Conflict)
	for k := it.N; k < it.Limited; k++ {
		if e := num.Abs(it.Excess(k, it.Point[k])); e > num.Sqrt(it.Tolerance)*worst*m.rowScale[k] && e > num.Rounding[F]()*it.Terms[k] {
			m.Conflict[k] = it.Pull(k)
		}
	}
	it.SubtractPulls(m.Conflict, m.Conflict)
	for j, y := range m.Conflict[:it.N] {
		if it.Point[j] != it.Limit(j, y) || num.Abs(y) <= num.Sqrt(it.Tolerance)*it.Terms[j] {
			m.Conflict[j] = 0
		}
	}
}
