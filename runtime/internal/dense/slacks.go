package dense

import "github.com/quadgen/quadgen/runtime/internal/num"

// A slack has no curvature, so one of its limits must always be held: its key, which gives it its value. Any other of its
// limits then acts as its difference from the key, and takes its multiplier from the key's. When that is used up, the key
// changes. These are the generalised upper bounds of Dantzig and Van Slyke (1967). The tables take all slacks for zero.

// slack is an unknown with the role Slack.
type slack struct {
	unknown int32
	limits  []int32 // its own, and then those of its rows
}

// keys is a call's state of the slacks.
type keys[F num.Float] struct {
	limits        []int32
	sides, forces []F
	rates         []F // as those of the working set

	pressing []int32 // the results of withKeys
	amounts  []F
}

// weightIn is the slope of limit k by its slack.
func (c *call[F]) weightIn(k int32) F {
	if e := c.slackEntry[k]; e >= 0 {
		return c.Slopes[e]
	}
	return 1
}

// chooseKeys gives each slack the first limit that the Guess names, or else the first that can bear its cost. It reports false
// if there is none, or the slack costs nothing.
func (c *call[F]) chooseKeys() bool {
	for g, s := range c.slacks {
		key, cost := int32(-1), c.Linear[s.unknown]
		for _, k := range s.limits {
			side := -num.Sign(cost * c.weightIn(k))
			if named := c.Guess[c.limits[k]]*side > 0; (named || key < 0) && num.Finite(c.limit(k, side)) {
				if key, c.keys.sides[g] = k, side; named {
					break
				}
			}
		}
		if key < 0 || cost == 0 {
			return false
		}
		if c.keys.limits[g] != key {
			c.held.truncate(0)
		}
		c.keys.limits[g], c.listed[key] = key, 1
	}
	return true
}

// isRow reports whether a slack's limit k is that of a row. The slack's own has only zeros in the tables.
func (c *call[F]) isRow(k int32) bool { return c.slackEntry[k] >= 0 }

// partner gives the key that limit k is taken from, and how many times. That is 0 if there is none, or it is no row.
func (c *call[F]) partner(k int32) (key int32, times F) {
	if g := c.slackOf[k]; g >= 0 && c.isRow(c.keys.limits[g]) {
		key = c.keys.limits[g]
		return key, c.weightIn(k) / c.weightIn(key)
	}
	return k, 0
}

// balanceKeys sets the multipliers of the keys that go with those of other limits, and with a linear cost.
func (c *call[F]) balanceKeys(keyForces []F, limits []int32, forces, linear []F) {
	for g := range keyForces {
		keyForces[g] = -linear[c.slacks[g].unknown]
	}
	for i, k := range limits {
		if g := c.slackOf[k]; g >= 0 {
			keyForces[g] -= c.weightIn(k) * forces[i]
		}
	}
	for g, key := range c.keys.limits {
		if c.isRow(key) {
			keyForces[g] /= c.weightIn(key)
		}
	}
}

// withKeys adds the keys that are rows to a list of limits and their multipliers. It sets the multipliers of all keys.
func (c *call[F]) withKeys(limits []int32, forces, linear []F) ([]int32, []F) {
	if len(c.slacks) == 0 {
		return limits, forces
	}
	return c.appendKeys(limits, forces, linear)
}

func (c *call[F]) appendKeys(limits []int32, forces, linear []F) ([]int32, []F) {
	c.balanceKeys(c.keys.forces, limits, forces, linear)
	pressing, amounts, size := c.keys.pressing, c.keys.amounts, len(limits)
	copy(pressing, limits)
	copy(amounts, forces[:size])
	for g, key := range c.keys.limits {
		if c.isRow(key) {
			pressing[size], amounts[size] = key, c.keys.forces[g]
			size++
		}
	}
	return pressing[:size], amounts[:size]
}

// addSlacks takes the slacks' part out of how far some limits fall below their bases, under these multipliers.
func (c *call[F]) addSlacks(falls []F, limits, pressing []int32, amounts []F) {
	for i, k := range limits {
		g := c.slackOf[k]
		if g < 0 {
			continue
		}
		key := c.keys.limits[g]
		gap := c.limit(key, c.keys.sides[g])
		if c.isRow(key) {
			gap = (gap - c.base[key] + gather(c.gramRow(key), pressing, amounts)) / c.weightIn(key)
		}
		falls[i] -= c.weightIn(k) * gap
	}
}

// placeSlacks gives the slacks in x, which are zero, the values that put their keys on these limits, and adds them to the rows.
func (c *call[F]) placeSlacks(x, lower, upper []F) {
	for g, key := range c.keys.limits {
		slot := c.limits[key]
		value := lower[slot]
		if c.keys.sides[g] > 0 {
			value = upper[slot]
		}
		if c.isRow(key) {
			value = (value - x[slot]) / c.weightIn(key)
		}
		if value != 0 {
			for _, k := range c.slacks[g].limits {
				x[c.limits[k]] += c.weightIn(k) * value
			}
		}
	}
}

// lessKeys turns the entries of limit k with the members, and its own, into those of their differences from their keys.
func (c *call[F]) lessKeys(k int32, entries []F) (own F) {
	key, times := c.partner(k)
	row, keyRow := c.gramRow(k), c.gramRow(key)
	for i, j := range c.held.limits {
		other, share := c.partner(j)
		entries[i] = row[j] - share*row[other] - times*(keyRow[j]-share*keyRow[other])
	}
	return row[k] - times*row[key] - times*(keyRow[k]-times*keyRow[key])
}

// magnitude is the sum of the magnitudes in the own entry of limit k, less its key.
func (c *call[F]) magnitude(k int32) F {
	if len(c.slacks) == 0 {
		return c.size[k]
	}
	key, times := c.partner(k)
	return c.size[k] + times*times*c.size[key]
}

// firstKeyToFall is firstToFall for the keys, while limit k is raised from a force. It gives a slack, or -1.
func (c *call[F]) firstKeyToFall(k int32, side, force, most F) (step F, blocker int) {
	s := &c.held
	limits := s.with(k, force)
	s.rates[len(s.limits)] = -1
	c.balanceKeys(c.keys.forces, limits, s.forces, c.Linear)
	c.balanceKeys(c.keys.rates, limits, s.rates, c.zeros)
	return firstToFall(c.keys.forces, c.keys.sides, c.keys.rates, side, most)
}

// changeKey replaces the key of slack g, whose multiplier has fallen to zero. A member takes its place, or else limit k,
// which is then met. It reports false if rounding is in the way.
func (c *call[F]) changeKey(g int, k int32, side F) (sound bool) {
	s, old := &c.held, c.keys.limits[g]
	if !c.isRow(old) {
		c.fill(old)
		c.base[old] = 0
	}
	others := 0 // wait in the lists of withKeys
	c.keys.limits[g], c.keys.sides[g] = k, side
	for i := len(s.limits) - 1; i >= 0; i-- {
		if j := s.limits[i]; int(c.slackOf[j]) == g {
			if c.keys.limits[g] == k {
				c.keys.limits[g], c.keys.sides[g] = j, s.sides[i]
			} else {
				c.keys.pressing[others], c.keys.amounts[2*others], c.keys.amounts[2*others+1] = j, s.sides[i], s.forces[i]
				others++
			}
			s.drop(i)
		}
	}
	for i, j := range c.keys.pressing[:others] {
		pivot := c.try(j)
		if !(pivot > 0) {
			return false
		}
		c.add(j, pivot, c.keys.amounts[2*i], c.keys.amounts[2*i+1])
	}
	c.addToPool(old)
	return int(c.slackOf[c.keys.limits[g]]) == g
}

// overdraws reports whether limit k belongs to a slack whose key has a multiplier of the wrong sign.
func (c *call[F]) overdraws(k int32) bool {
	g := c.slackOf[k]
	return g >= 0 && !(c.keys.forces[g]*c.keys.sides[g] > 0)
}
