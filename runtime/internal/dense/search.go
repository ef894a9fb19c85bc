package dense

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// dependent is the share of its magnitudes below which a pivot of the working set is rounding error.
func dependent[F num.Float]() F { return num.ByPrecision[F](0x1p-42, 0x1p-19) }

// stepsPerLimit bounds the search. The dual cost rises with every step, so that no working set comes back, and a limit is
// seldom taken up more than twice. Only rounding could make it go on.
const stepsPerLimit = 8

// entriesPerStep is the number of entries of the Jacobian that are multiplied in the time of a step of the search. Where
// many bounds are violated, a look at all slots saves the steps that would be taken back later.
const entriesPerStep = 350

// search finds the active set, and leaves the point in x. Solved stands for a point that is still to be judged.
//
// It looks for violated limits in three widening circles: the pool, by entries of the Gram matrix; the free unknowns, by
// the core's values; and all slots, by the rows themselves.
func (c *call[F]) search() model.Status {
	c.steps = stepsPerLimit * (len(c.limits) + 1)
	clear(c.listed)
	if !c.chooseKeys() {
		return 0
	}
	c.warmStart()
	for {
		if status := c.settle(); status != model.Solved {
			return status
		}
		c.locate()
		bounds := c.enlist(&c.boundScan)
		if bounds > 0 && bounds*entriesPerStep < len(c.Jacobian) {
			continue
		}
		if c.complete(); bounds+c.enlist(&c.otherScan) == 0 {
			return model.Solved
		}
	}
}

// limit is the upper side of limit k for a positive side, else the lower one.
func (c *call[F]) limit(k int32, side F) F {
	if side > 0 {
		return c.Upper[c.limits[k]]
	}
	return c.Lower[c.limits[k]]
}

// pressing lists the limits that have multipliers, and those.
func (c *call[F]) pressing() ([]int32, []F) {
	return c.withKeys(c.held.limits, c.held.forces, c.Linear)
}

// findFalls works out how far the multipliers make some listed limits fall below their bases.
func (c *call[F]) findFalls(falls []F, limits []int32) {
	if len(c.slacks) == 0 {
		sumColumns(falls, limits, c.gram, len(c.limits), c.held.limits, c.held.forces)
		return
	}
	pressing, amounts := c.pressing()
	sumColumns(falls, limits, c.gram, len(c.limits), pressing, amounts)
	c.addSlacks(falls, limits, pressing, amounts)
}

// locate sets the core's values, and the free unknowns in x, for the present multipliers.
func (c *call[F]) locate() {
	copy(c.values, c.relaxed)
	if pressing, amounts := c.pressing(); c.beforehand != nil {
		subtractLines(c.values, c.beforehand.responses, c.core, pressing, amounts)
	} else {
		subtractLines(c.values, c.lines, c.core, pressing, amounts)
		c.unfold(c.values, c.gaps)
	}
	c.snap()
	c.scatter(c.x, c.values)
}

// snap puts the free unknowns that are held exactly on their limits.
func (c *call[F]) snap() {
	for i, k := range c.held.limits {
		if int(k) < c.bounds {
			c.values[c.place[c.limits[k]]] = c.held.goals[i]
		}
	}
}

// enlist puts those of some limits that x violates into the pool, and counts the new ones.
func (c *call[F]) enlist(slots *scan) int {
	outside, old := appendOutside(c.found, slots, c.x, c.Lower, c.Upper), len(c.pool)
	for _, k := range outside {
		if c.listed[k] == 0 {
			c.fill(k)
			c.addToPool(k)
		}
	}
	fresh := c.pool[old:]
	if len(fresh) == 0 {
		return 0
	}
	falls := c.gradient[:len(fresh)]
	pressing, amounts := c.pressing()
	sumColumns(falls, fresh, c.gram, len(c.limits), pressing, amounts)
	for i, k := range fresh {
		c.base[k] = c.x[c.limits[k]] + falls[i]
		if g := c.slackOf[k]; g >= 0 {
			c.base[k] -= c.weightIn(k) * c.x[c.slacks[g].unknown]
		}
	}
	return len(fresh)
}

// release moves a member of the working set to the pool.
func (c *call[F]) release(place int) {
	c.addToPool(c.held.limits[place])
	c.held.drop(place)
}

func (c *call[F]) addToPool(k int32) {
	own := num.Abs(c.gram[int(k)*(len(c.limits)+1)]) + dependent[F]()*c.size[k]
	if len(c.slacks) > 0 {
		own += c.magnitude(k) - c.size[k]
	}
	c.pool, c.listed[k], c.priority[k] = push(c.pool, k), 1, 1/own
}

// settle holds the most violated limit of the pool until none is left.
func (c *call[F]) settle() model.Status {
	for len(c.pool) > 0 {
		worst, excess := c.mostViolated()
		if worst < 0 {
			break
		}
		k, last := c.pool[worst], len(c.pool)-1
		c.pool[worst], c.pool = c.pool[last], c.pool[:last]
		if status := c.hold(k, num.Sign(excess), num.Abs(excess)); status != model.Solved {
			return status
		}
	}
	return model.Solved
}

// mostViolated gives a place in the pool, and how far that slot lies above its limits, or below if negative. The place is
// -1 if rounding explains all violations.
func (c *call[F]) mostViolated() (worst int, excess F) {
	worst = -1
	var score F
	falls := c.gradient[:len(c.pool)]
	c.findFalls(falls, c.pool)
	limits, bases, lower, upper := c.limits, c.base[:len(c.limits)], c.Lower, c.Upper[:len(c.Lower)]
	for i, k := range c.pool {
		slot, base := limits[k], bases[k]
		value := base - falls[i]
		over := value - upper[slot]
		if !(over > 0) {
			if over = value - lower[slot]; !(over < 0) {
				continue
			}
		}
		merit := over * c.priority[k] * over
		if merit >= score && num.Abs(over) > num.Rounding[F]()*(num.Abs(value)+num.Abs(base)) {
			worst, excess, score = i, over, merit
		}
	}
	return worst, excess
}

// try returns the pivot that limit k would get in the working set.
func (c *call[F]) try(k int32) (pivot F) {
	s, gram := &c.held, c.gramRow(k)
	tried, own := s.tried[:len(s.limits)], gram[k]
	if len(c.slacks) > 0 {
		own = c.lessKeys(k, tried)
	} else {
		for i, j := range s.limits {
			tried[i] = gram[j]
		}
	}
	return own - s.border(tried)
}

// add puts the limit that has just been tried into the working set.
func (c *call[F]) add(k int32, pivot, side, force F) {
	s, i := &c.held, len(c.held.limits)
	copy(s.row(i), s.tried)
	s.limits = s.with(k, force)
	s.inverses[i], s.sides[i], s.goals[i], s.sizes[i] = 1/pivot, side, c.limit(k, side), c.magnitude(k)
}

// hold raises the multiplier of limit k until it is met, and releases each member whose own falls to zero on the way. It
// gives Solved if the search can go on.
func (c *call[F]) hold(k int32, side, excess F) model.Status {
	s, force := &c.held, F(0)
	for c.steps--; c.steps >= 0; c.steps-- {
		pivot := c.try(k)
		rates, summed := s.findRates(), c.magnitude(k)
		summed += weighSquares(rates, s.sizes)
		step, independent := excess/pivot, !s.full() && pivot > dependent[F]()*summed
		if !independent {
			if force == 0 && c.implied(k, side, excess) {
				c.waived = true
				return model.Solved
			}
			step = num.Inf[F]()
			c.clearSlightRates(summed)
		}
		step, member := firstToFall(s.forces, s.sides, rates, side, step)
		slack := -1
		if len(c.slacks) > 0 {
			step, slack = c.firstKeyToFall(k, side, force, step)
		}
		if !independent && member < 0 && slack < 0 {
			return c.refute(k, side)
		}
		change := side * step
		subtract(s.forces[:len(rates)], rates, change)
		switch force, excess = force+change, excess-step*pivot; {
		case slack >= 0 && !c.changeKey(slack, k, side):
			return 0
		case slack >= 0 && c.keys.limits[slack] == k:
			return model.Solved
		case slack >= 0:
		case member >= 0:
			c.release(member)
		default:
			c.add(k, pivot, side, force)
			return model.Solved
		}
	}
	return 0
}

// implied reports whether limit k, which depends on the working set, is missed by so little that it is redundant and no
// contradiction. The search then leaves it to the judge.
func (c *call[F]) implied(k int32, side, excess F) bool {
	s := &c.held
	terms := 1 + num.Abs(c.base[k]) + num.Abs(c.limit(k, side))
	for i, j := range s.limits {
		terms += num.Abs(s.rates[i]) * (num.Abs(c.base[j]) + num.Abs(s.goals[i]))
	}
	return excess <= cancelled[F]()*terms
}

// clearSlightRates clears the rates of a dependent limit that are only rounding error, which would make its step huge.
func (c *call[F]) clearSlightRates(summed F) {
	s := &c.held
	for i := range s.limits {
		if s.rates[i]*s.rates[i]*s.sizes[i] <= cancelled[F]()*cancelled[F]()*summed {
			s.rates[i] = 0
		}
	}
}
