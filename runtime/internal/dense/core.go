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
	for j, e := range c.diagonal {
		if e >= 0 {
			c.curvature[j] = c.Curvature[e]
		}
	}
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
	for _, r := range c.curved {
		if i := c.place[r.unknown]; i >= 0 {
			c.pickFree(c.system.row(int(i)), c.hessian.columns[r.from:r.to], c.Curvature[r.from:r.to])
		}
	}
	for i, j := range c.free {
		c.system.inverses[i], c.step[i] = c.curvature[j], num.Abs(c.curvature[j])
	}
	for _, b := range c.squares {
		if b.width > 0 && c.allFree(c.counting[b.column:][:b.width]) {
			c.addFullSquares(b)
			continue
		}
		for i := range b.rows {
			c.addSquare(b.row + i)
		}
	}
	for i, slot := range c.kept {
		from, to := c.row(slot)
		c.pickFree(c.system.row(len(c.free)+i), c.jacobian.columns[from:to], c.Slopes[from:to])
	}
}

// allFree reports whether there are columns, which are free unknowns that follow each other.
func (c *call[F]) allFree(columns []int32) bool {
	last := len(columns) - 1
	return last >= 0 && int(columns[last]-columns[0]) == last && c.place[columns[0]] >= 0 &&
		int(c.place[columns[last]]-c.place[columns[0]]) == last
}

// pickFree copies a row's entries for the free unknowns into their places.
func (c *call[F]) pickFree(row []F, columns []int32, values []F) {
	if c.allFree(columns) {
		copy(row[c.place[columns[0]]:], values)
		return
	}
	for e, column := range columns {
		if j := c.place[column]; j >= 0 {
			row[j] = values[e]
		}
	}
}

// addSquare adds the curvature of a row's square.
func (c *call[F]) addSquare(row int) {
	from, to := c.jacobian.starts[row], c.jacobian.starts[row+1]
	columns, slopes, weight := c.jacobian.columns[from:to], c.Slopes[from:to], 2*c.Weight[row-c.Rows+c.Squares]
	for e, column := range columns {
		i, a := c.place[column], weight*slopes[e]
		if i < 0 {
			continue
		}
		c.system.inverses[i], c.step[i] = c.system.inverses[i]+a*slopes[e], c.step[i]+num.Abs(a*slopes[e])
		for f, column := range columns[:e] {
			if j := c.place[column]; j >= 0 {
				c.system.row(int(i))[j] += a * slopes[f]
			}
		}
	}
}

// addFullSquares is addSquare for a full block of free unknowns.
func (c *call[F]) addFullSquares(b block) {
	slopes, weights := c.Slopes[c.jacobian.starts[b.row]:], c.Weight[b.row-c.Rows+c.Squares:][:b.rows]
	first, amounts := int(c.place[b.column]), c.gradient[:b.rows]
	for e := range b.width {
		var own, summed F
		for s, weight := range weights {
			slope := slopes[s*b.width+e]
			amounts[s] = -2 * weight * slope
			own, summed = own-amounts[s]*slope, summed+num.Abs(amounts[s]*slope)
		}
		c.system.inverses[first+e], c.step[first+e] = c.system.inverses[first+e]+own, c.step[first+e]+summed
		subtractLines(c.system.row(first + e)[first:], slopes, b.width, c.counting[:b.rows], amounts)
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
		for s, weight := range c.Weight[:c.Squares] {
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
	free := len(c.free)
	for i, diagonal := range f.inverses {
		row := f.row(i)
		taken := f.border(row)
		pivot, summed := diagonal-taken, taken
		if f.inverses[i] = 1 / pivot; i < free {
			c.scale[c.free[i]] = f.inverses[i]
		} else { // the earlier equalities have given back some of what the free unknowns took
			pivot, summed = -pivot, taken-2*weighSquares(row[free:], c.step[free:])
		}
		if !(pivot > intact[F]()*(c.step[i]+summed)) {
			return false
		}
		c.step[i] = diagonal - taken
	}
	for j, square := range c.scale {
		c.scale[j] = num.Sqrt(square)
	}
	return true
}
