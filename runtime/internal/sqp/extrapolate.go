package sqp

import "github.com/quadgen/quadgen/runtime/internal/num"

// extrapolate goes beyond an accepted whole step where that is lower still and no less feasible, and returns the multiple
// of the step that it has taken. Toward a degenerate minimum, or down an exponential, Newton's steps fall far short.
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
	cost, allowed := it.Cost, m.hardViolation()
	isBetter := func() bool {
		better := it.Values() && it.Cost < cost && (from.cost-it.Cost > from.noise) && m.hardViolation() <= allowed && it.Evaluate()
		if better {
			cost = it.Cost
			copy(best, it.Point)
		}
		return better
	}
	for doubling := stretch == 2; stretch > 1 && stretch*length <= beyond*m.Course.region.radius && stretch*m.turn() <= firstStride; stretch *= 2 {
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
	copy(it.Point, best)
	it.Evaluate()
	return taken
}

// hardViolation is that of the rows, if they are hard, and no less than rounding.
func (m *Method[F]) hardViolation() F {
	if m.Iterate.Restoring() {
		return 0
	}
	return max(violation(&m.Iterate, m.rowScale), num.Rounding[F]())
}
