package dense

import "github.com/quadgen/quadgen/runtime/internal/num"

// cancelled is the share of its terms below which a sum is taken for zero. It lies far enough above rounding that what
// passes has some true digits.
func cancelled[F num.Float]() F { return num.ByPrecision[F](0x1p-36, 0x1p-15) }

// intact is the share of its terms that a pivot of the core must keep: half of the digits.
func intact[F num.Float]() F { return num.ByPrecision[F](0x1p-26, 0x1p-12) }

// factorCore factors the core's matrix [Z'HZ, Z'E'; EZ, 0], where Z gives all unknowns from the free ones and E holds
// the kept equalities. It reports whether the cost is strictly convex under the equalities, and these are independent.
func (c *call[F]) factorCore() bool {
	clear(c.penalties)
	if c.formCore(); c.eliminate() {
		return true
	}
	if len(c.kept) == 0 {
		return false
	}
	c.formCore()
	c.augment()
	return c.eliminate()
}

// augment serves a cost that is convex only where the equalities hold. It adds the square of each that is kept, with a
// penalty that makes it as stiff as the stiffest unknown. That moves no solution.
func (c *call[F]) augment() {
	f, free := &c.system, len(c.free)
	var stiffest F
	for _, summed := range c.step {
		stiffest = max(stiffest, summed)
	}
	for e := range c.kept {
		slopes := f.row(free + e)[:free]
		c.penalties[e] = stiffest / dot(slopes, slopes)
		for i, slope := range slopes {
			a, row := c.penalties[e]*slope, f.row(i)
			f.inverses[i], c.step[i] = f.inverses[i]+a*slope, c.step[i]+a*slope
			for j := range row {
				row[j] += a * slopes[j]
			}
		}
	}
}

// unfold turns a vector that is given times L', as the lines are, into the core's values. Penalties make the factors give
// multipliers that are too large by their product with the equalities' residuals, which are the right side's last part.
func (c *call[F]) unfold(v, residual []F) {
	c.system.backward(v)
	for i := len(c.free); i < len(residual); i++ {
		v[i] -= c.penalties[i-len(c.free)] * residual[i]
	}
}

// formCore writes the core's matrix into the place of its factors. It leaves the magnitudes that went into the diagonal
// in step, and in scale the sum of Z²/those for each substituted unknown.
func (c *call[F]) formCore() {
	clear(c.system.lower)
	clear(c.system.inverses)
	clear(c.scale)
	clear(c.step)
	if len(c.pivots) == 0 {
		c.formByEntries()
	} else {
		c.formByColumns()
	}
}

// formByEntries is formCore where Z only picks unknowns.
func (c *call[F]) formByEntries() {
	lower, place, curvature := c.system.lower, c.place, c.Curvature[:len(c.Hessian)]
	for e, entry := range c.Hessian {
		if i, j := int(place[entry.Row]), int(place[entry.Column]); j >= 0 && i > j {
			lower[i*(i-1)>>1+j] = curvature[e]
		}
	}
	for i, j := range c.free {
		c.system.inverses[i], c.step[i] = c.curvature[j], num.Abs(c.curvature[j])
	}
	for i := range c.squares {
		c.addSquares(&c.squares[i])
	}
	for i, slot := range c.kept {
		from, to := c.row(slot)
		row, slopes := c.system.row(len(c.free)+i), c.Slopes[from:to]
		for e, entry := range c.Jacobian[from:to] {
			if j := place[entry.Column]; j >= 0 {
				row[j] = slopes[e]
			}
		}
	}
}

// addSquares adds the curvature of a panel of squares.
func (c *call[F]) addSquares(b *panel) {
	first, quads, place := int32(len(c.x)-c.Squares), c.quads[b.first:][:len(b.columns)], c.place
	w0, w1 := 2*c.weights[b.slots[0]-first], 2*c.weights[b.slots[1]-first]
	w2, w3 := 2*c.weights[b.slots[2]-first], 2*c.weights[b.slots[3]-first]
	for e, column := range b.columns {
		i, q := place[column], &quads[e]
		if i < 0 {
			continue
		}
		a0, a1, a2, a3, row := w0*q[0], w1*q[1], w2*q[2], w3*q[3], c.system.row(int(i))
		c.system.inverses[i] += a0*q[0] + a1*q[1] + (a2*q[2] + a3*q[3])
		c.step[i] += num.Abs(a0*q[0]) + num.Abs(a1*q[1]) + (num.Abs(a2*q[2]) + num.Abs(a3*q[3]))
		for f, column := range b.columns[:e] {
			if j, q := place[column], &quads[f]; j >= 0 {
				row[j] += a0*q[0] + a1*q[1] + (a2*q[2] + a3*q[3])
			}
		}
	}
}

// formByColumns is formCore by the residuals that a unit of each free unknown leaves.
func (c *call[F]) formByColumns() {
	x, free := c.x[:c.Unknowns], len(c.free)
	for j := range free {
		clear(c.values)
		c.values[j] = 1
		c.sweep(c.zeros, c.zeros)
		copy(c.system.row(j), c.residual)
		c.system.inverses[j] = c.residual[j]
		for i, slot := range c.kept {
			if slope := c.residual[free+i]; num.Abs(slope) > cancelled[F]()*c.terms(slot, x) {
				c.system.row(free + i)[j] = slope
			}
		}

		var summed F
		for k, v := range x {
			summed += num.Abs(c.curvature[k]) * v * v
		}
		for s, weight := range c.weights {
			terms := c.terms(int32(len(c.x)-c.Squares+s), x)
			summed += 2 * num.Abs(weight) * terms * terms
		}
		if c.step[j] = summed; summed > 0 {
			inverse := 1 / summed
			for k, v := range x {
				c.scale[k] += v * v * inverse
			}
		}
	}
}

// eliminate turns the core's matrix into its factors, and finishes the scales. It reports whether the free unknowns have
// positive pivots and the equalities negative ones, all of them intact.
func (c *call[F]) eliminate() bool {
	f := &c.system
	for i, diagonal := range f.inverses {
		taken, summed := f.border(f.row(i))
		pivot := diagonal - taken
		if f.inverses[i] = 1 / pivot; i < len(c.free) {
			c.scale[c.free[i]] = f.inverses[i]
		} else {
			pivot = -pivot
		}
		if !(pivot > intact[F]()*(c.step[i]+summed)) {
			return false
		}
	}
	for j, square := range c.scale {
		c.scale[j] = num.Sqrt(square)
	}
	return true
}
