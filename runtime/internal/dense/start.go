package dense

import "github.com/quadgen/quadgen/runtime/internal/num"

// warmStart holds the limits that the Guess names, as far as they are independent and press the right way.
func (c *call[F]) warmStart() {
	s := &c.held
	c.keepGuessed()
	for _, g := range c.keys.rows {
		c.fill(c.keys.limits[g])
	}
	if c.addGuessed(); c.beforehand != nil {
		c.relaxByMaps()
	} else {
		c.relax()
	}
	for len(s.limits) > 0 {
		forces, falls := s.forces[:len(s.limits)], s.rates[:len(s.limits)]
		if clear(falls); len(c.slacks) > 0 {
			clear(forces)
			c.findFalls(falls, s.limits)
		}
		for i, k := range s.limits {
			forces[i] = c.base[k] - falls[i] - s.goals[i]
		}
		if s.solve(forces); !c.releaseWrong() {
			break
		}
	}
}

// releaseWrong releases the members whose multipliers, or whose keys', have the wrong sign, and reports whether there were any.
func (c *call[F]) releaseWrong() (released bool) {
	s := &c.held
	if len(c.slacks) > 0 {
		c.balanceKeys(c.keys.forces, s.limits, s.forces, c.Linear)
	}
	for i := len(s.limits) - 1; i >= 0; i-- {
		if !(s.forces[i]*s.sides[i] > 0) || c.overdraws(s.limits[i]) {
			c.release(i)
			released = true
		}
	}
	return released
}

// guessedSide is the side at which the Guess holds limit k, or 0.
func (c *call[F]) guessedSide(k int32) F {
	if side := num.Sign(c.Guess[c.limits[k]]); num.Finite(c.limit(k, side)) {
		return side
	}
	return 0
}

// rowsPerDrop is the number of rows of the factors that are made anew in about the time that it takes to drop one.
const rowsPerDrop = 4

// keepGuessed keeps the members of the last call that the Guess names, with their factors, as far as that saves work.
func (c *call[F]) keepGuessed() {
	s := &c.held
	worthwhile, saving, most := 0, 0, 0
	for i, k := range s.limits {
		if s.sides[i] = c.guessedSide(k); s.sides[i] == 0 {
			saving -= rowsPerDrop
		} else if saving++; saving > most {
			worthwhile, most = i+1, saving
		}
	}
	s.truncate(worthwhile)
	for i := worthwhile - 1; i >= 0; i-- {
		if s.sides[i] == 0 {
			s.drop(i)
		} else {
			c.listed[s.limits[i]], s.goals[i] = 1, c.limit(s.limits[i], s.sides[i])
		}
	}
}

// addGuessed adds the other limits that the Guess names.
func (c *call[F]) addGuessed() {
	s := &c.held
	for _, k := range appendNonzero(appendNonzero(c.found, &c.boundScan, c.Guess), &c.otherScan, c.Guess) {
		if c.listed[k] != 0 || s.full() {
			continue
		}
		if side := c.guessedSide(k); side != 0 {
			c.fill(k)
			if pivot := c.try(k); pivot > intact[F]()*c.magnitude(k) {
				c.add(k, pivot, side, 0)
				c.listed[k] = 1
			}
		}
	}
}

// relax finds the minimum under the equalities alone, and the base of each limit that is held.
func (c *call[F]) relax() {
	clear(c.values)
	c.sweep(c.Linear, c.Lower)
	c.descend(c.relaxed)
	pressing, _ := c.pressing()
	for _, k := range pressing {
		c.base[k] = c.valueOf(c.limits[k]) + dot(c.relaxed, c.line(k))
	}
	c.system.divide(c.relaxed)
	copy(c.gaps, c.residual)
}

// descend sets v to -L⁻¹·residual.
func (c *call[F]) descend(v []F) {
	for i, r := range c.residual[:len(v)] {
		v[i] = -r
	}
	c.system.forward(v)
}

// valueOf works out the value of a slot from the unknowns in x.
func (c *call[F]) valueOf(slot int32) (sum F) {
	if int(slot) < c.Unknowns {
		return c.x[slot]
	}
	if len(c.free) < c.Unknowns { // else all are zero
		for e, to := c.row(slot); e < to; e++ {
			sum += c.Slopes[e] * c.x[c.Jacobian[e].Column]
		}
	}
	return sum
}

// relaxByMaps is relax for constant matrices.
func (c *call[F]) relaxByMaps() {
	b := c.beforehand
	amounts := c.gradient[:len(b.sources)]
	for i, k := range b.sources[:b.fromCost] {
		amounts[i] = c.Linear[k]
	}
	for i, k := range b.sources[b.fromCost:] {
		amounts[b.fromCost+i] = c.Lower[k]
	}
	for i := 0; i < c.core; i += mapRows {
		applyMap((*[mapRows]F)(c.relaxed[i:i+mapRows]), b.coreMap[i/mapRows*len(amounts):], amounts)
	}
	pressing, _ := c.pressing()
	for _, k := range pressing {
		if int(k) < c.bounds {
			c.base[k] = c.relaxed[c.place[c.limits[k]]]
		} else {
			c.base[k] = dot(amounts, b.limitMap[int(k)*len(amounts):])
		}
	}
}
