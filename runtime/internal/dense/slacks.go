package dense

import (
	"slices"

	"github.com/quadgen/quadgen/runtime/internal/num"
)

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
	rates         []F     // as those of the working set
	inverses      []F     // of their slopes by the slacks
	rows          []int32 // the slacks whose keys are rows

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
			c.dropMembersOf(int32(g))
		}
		c.setKey(int32(g), key)
	}
	return true
}

// dropMembersOf takes the limits of slack g out of the working set.
func (c *call[F]) dropMembersOf(g int32) {
	for i := len(c.held.limits) - 1; i >= 0; i-- {
		if c.slackOf[c.held.limits[i]] == g {
			c.held.drop(i)
		}
	}
}

// setKey makes a limit the key of slack g, which is not yet among the rows.
func (c *call[F]) setKey(g, key int32) {
	k := &c.keys
	if k.limits[g], k.inverses[g], c.listed[key] = key, 1, 1; c.isRow(key) {
		k.rows, k.inverses[g] = push(k.rows, g), 1/c.weightIn(key)
	}
}

// isRow reports whether a slack's limit k is that of a row. The slack's own has only zeros in the tables.
func (c *call[F]) isRow(k int32) bool { return c.slackEntry[k] >= 0 }

// partner gives the key that limit k is taken from, and how many times. That is 0 if there is none, or it is no row.
func (c *call[F]) partner(k int32) (key int32, times F) {
	if g := c.slackOf[k]; g >= 0 && c.isRow(c.keys.limits[g]) {
		return c.keys.limits[g], c.weightIn(k) * c.keys.inverses[g]
	}
	return k, 0
}

// loadKey gives the key of slack g the multiplier that bears a linear cost alone.
func (c *call[F]) loadKey(keyForces []F, g int32, linear []F) {
	keyForces[g] = -linear[c.slacks[g].unknown] * c.keys.inverses[g]
}

// balanceKeys sets the multipliers that go with those of some limits and a linear cost, for the keys of their slacks.
func (c *call[F]) balanceKeys(keyForces []F, limits []int32, forces, linear []F) {
	for _, k := range limits {
		if g := c.slackOf[k]; g >= 0 {
			c.loadKey(keyForces, g, linear)
		}
	}
	for i, k := range limits {
		if g := c.slackOf[k]; g >= 0 {
			keyForces[g] -= c.weightIn(k) * c.keys.inverses[g] * forces[i]
		}
	}
}

// withKeys adds the keys that are rows to a list of limits and their multipliers.
func (c *call[F]) withKeys(limits []int32, forces, linear []F) ([]int32, []F) {
	if len(c.slacks) == 0 {
		return limits, forces
	}
	return c.appendKeys(limits, forces, linear)
}

func (c *call[F]) appendKeys(limits []int32, forces, linear []F) ([]int32, []F) {
	k, size := &c.keys, len(limits)
	for _, g := range k.rows {
		c.loadKey(k.forces, g, linear)
	}
	c.balanceKeys(k.forces, limits, forces, linear)
	pressing, amounts := k.pressing[:size+len(k.rows)], k.amounts[:size+len(k.rows)]
	copy(pressing, limits)
	copy(amounts, forces[:size])
	for i, g := range k.rows {
		pressing[size+i], amounts[size+i] = k.limits[g], k.forces[g]
	}
	return pressing, amounts
}

// addSlacks takes the slacks' part out of how far some limits fall below their bases, under these multipliers. It spoils y.
func (c *call[F]) addSlacks(falls []F, limits, pressing []int32, amounts []F) {
	rows := c.found[:0:len(limits)]
	for _, k := range limits {
		if key, times := c.partner(k); times != 0 {
			rows = push(rows, key)
		}
	}
	keyFalls := c.y[:len(rows)]
	sumColumns(keyFalls, rows, c.gram, len(c.limits), pressing, amounts)
	for i, k := range limits {
		g := c.slackOf[k]
		if g < 0 {
			continue
		}
		key := c.keys.limits[g]
		gap := c.limit(key, c.keys.sides[g])
		if c.isRow(key) {
			gap, keyFalls = gap-c.base[key]+keyFalls[0], keyFalls[1:]
		}
		falls[i] -= c.weightIn(k) * c.keys.inverses[g] * gap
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
			value = (value - x[slot]) * c.keys.inverses[g]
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
	step, blocker = most, -1
	for _, j := range limits {
		if g := c.slackOf[j]; g >= 0 {
			if left, fall := c.keys.forces[g]*c.keys.sides[g], c.keys.rates[g]*side*c.keys.sides[g]; left < step*fall && fall > 0 {
				step, blocker = left/fall, int(g)
			}
		}
	}
	return step, blocker
}

// changeKey replaces the key of slack g, whose multiplier has fallen to zero. A member takes its place, or else limit k,
// which is then met. It reports false if rounding is in the way.
func (c *call[F]) changeKey(g int, k int32, side F) (sound bool) {
	s, old := &c.held, c.keys.limits[g]
	if at := slices.Index(c.keys.rows, int32(g)); at >= 0 {
		c.keys.rows = slices.Delete(c.keys.rows, at, at+1)
	} else {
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
	c.setKey(int32(g), c.keys.limits[g])
	for i, j := range c.keys.pressing[:others] {
		pivot := c.try(j)
		if !(pivot > 0) {
			return false
		}
		c.add(j, pivot, c.keys.amounts[2*i], c.keys.amounts[2*i+1])
	}
	c.addToPool(old)
	return true
}

// overdraws reports whether limit k belongs to a slack whose key has a multiplier of the wrong sign.
func (c *call[F]) overdraws(k int32) bool {
	g := c.slackOf[k]
	return g >= 0 && !(c.keys.forces[g]*c.keys.sides[g] > 0)
}
