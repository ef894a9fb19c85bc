package sqp

import "github.com/quadgen/quadgen/runtime/internal/num"

// extrapolate goes beyond an accepted whole step where that is better in cost or violation and worse in neither, and
// returns the multiple of the step that it has taken. Toward a degenerate minimum, or down an exponential, Newton's steps
// fall far short.
func (m *Method[F]) extrapolate(from *origin[F], length F) F {
	const (
		beyond   = 4  // the radius may be passed by this factor
		vanishes = 64 // in tolerances: unknowns this near zero, and still moving, are tried at zero
	)
	it := &m.Iterate
	stretch := m.Course.history.stretch(from.length)
	snap := from.length <= vanishes*it.Tolerance && !m.Course.history.contracts(from.length)
	if stretch == 1 && !snap {
		return 1
	}
	best, taken := m.spare[:it.N], F(1)
	copy(best, it.Point)
	cost, least := it.Cost, m.hardViolation()
	isBetter := func() bool {
		if !it.Values() {
			return false
		}
		v := m.hardViolation()
		lower := it.Cost < cost && from.cost-it.Cost > from.noise && v <= max(least, it.Tolerance)
		if !lower && !(it.Cost <= cost && v < least) || !it.Evaluate() {
			return false
		}
		cost, least = it.Cost, v
		copy(best, it.Point)
		return true
	}
	doubling, most := stretch == 2, min(beyond*m.Course.region.radius/length, firstStride/m.turn())
	for ; stretch > 1 && stretch <= most; stretch *= 2 {
		if m.moveTo(stretch); !isBetter() {
			break
		}
		if taken = stretch; !doubling {
			break
		}
	}
	if snap {
		for j, x := range best {
			if it.Point[j] = x; num.Abs(x) <= vanishes*it.Tolerance*it.Floor(j) {
				it.Point[j] = it.Clipped(j, 0)
			}
		}
		isBetter()
	}
	m.Course.leapt = m.Course.leapt || snap || taken > 1 && !doubling
	copy(it.Point, best)
	it.Evaluate()
	return taken
}

// hardViolation is that of the rows, if they are hard.
func (m *Method[F]) hardViolation() F {
	if m.Iterate.Restoring() {
		return 0
	}
	return violation(&m.Iterate, m.rowScale)
}
