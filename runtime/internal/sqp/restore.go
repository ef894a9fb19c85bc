package sqp

import (
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// Restoration is the same iteration on another objective, half the square of the violation, with the bounds as its only
// hard limits. Its minima get the same verdict as any other.

// beginRestoring turns to the violation, until that has fallen well, or fully if asked.
func (m *Method[F]) beginRestoring(fully bool) {
	const goal = 0.5 // the share of the violation at which the cost is taken up again
	it, course := &m.Iterate, &m.Course
	resetScales(it, m.rowScale)
	course.restoring, course.restoreUntil = true, 0
	if !fully {
		course.restoreUntil = goal * violation(it, m.rowScale)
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

// relaxRows lets the scale of a nearly satisfied row grow with its terms, as it does in the funnel. Otherwise such rows
// would wall in a narrow valley.
func (m *Method[F]) relaxRows() {
	const worthwhile = 4
	it := &m.Iterate
	if growScales(it, m.rowScale, worthwhile) {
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
	return it.Infeasibility <= it.Tolerance || violation(it, m.rowScale) <= m.Course.restoreUntil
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
