package dense

import (
	"slices"

	"github.com/quadgen/quadgen/runtime/internal/num"
)

// beforehand is all that constant matrices allow to be worked out once: full tables, and short cuts past the factors.
type beforehand[F num.Float] struct {
	tables[F]
	sound bool // the rest is there

	responses []F // a line for each limit: how far the core's values fall for a unit multiplier on it

	sources  []int32      // a slot for each source
	fromCost int          // how many of them, the first, are linear costs
	coreMap  [][mapRows]F // what a unit of each source adds to the core's values: some rows at a time, source by source
	limitMap []F          // the same for the limits' slots, limit by limit

	// Residuals r of the core move unknown j by at most reach[j]·Σ gain[i]·|r[i]|. That sum bounds the root of r'd too.
	gain, reach        []F
	gainNorm, farthest F // the 2-norm of the gains, and the largest reach
}

func (c *call[F]) workBeforehand(l *Layout) *beforehand[F] {
	b := &beforehand[F]{sound: c.setUp()}
	if b.tables = c.tables; !b.sound {
		return b
	}
	for k := range c.limits {
		c.fill(int32(k))
	}
	linear := make([]F, c.Unknowns)
	for k, slot := range c.limits {
		c.slopeOf(slot, linear)
		for j := range linear {
			linear[j] = -linear[j]
		}
		c.minimize(linear, c.zeros, c.gramRow(int32(k)))
		b.responses = append(b.responses, c.values...)
	}
	c.mapSources(b, l)
	c.boundSteps(b)
	return b
}

// minimize sets the core's values to the minimum under the equalities alone, and gives those of the limits' slots. The
// errors of a solve grow with the condition number, so it takes a second step, which saves most calls one of their own.
func (c *call[F]) minimize(linear, targets, limited []F) {
	clear(c.values)
	for range 2 {
		c.sweep(linear, targets)
		c.solveCore()
		for i, step := range c.step {
			c.values[i] += step
		}
	}
	c.scatter(c.x, c.values)
	c.substitute(c.x, targets)
	c.evaluate(c.inequalities, c.x)
	for k, slot := range c.limits {
		limited[k] = c.x[slot]
	}
}

// solveCore sets the step that cancels the residual, while no limit is held.
func (c *call[F]) solveCore() {
	c.descend(c.step)
	c.system.divide(c.step)
	c.unfold(c.step, c.residual)
}

// mapSources works out what each source of the layout does, while no limit is held.
func (c *call[F]) mapSources(b *beforehand[F], l *Layout) {
	const cost, target = 0, 1
	members := map[[2]int32][]int32{} // by kind and number
	var order [2][]int32
	for k, source := range l.Sources {
		key := [2]int32{target, source}
		if k < c.Unknowns && l.Roles[k] != Fixed {
			key[0] = cost
		}
		if source != 0 && members[key] == nil {
			order[key[0]] = append(order[key[0]], source)
		}
		members[key] = append(members[key], int32(k))
	}
	b.fromCost = len(order[cost])
	count := len(order[cost]) + len(order[target])
	b.coreMap, b.limitMap = make([][mapRows]F, (c.core+mapRows-1)/mapRows*count), make([]F, len(c.limits)*count)
	limited := make([]F, len(c.limits))
	for kind, sources := range order {
		for _, source := range sources {
			data, slots := [2][]F{c.zeros, c.zeros}, members[[2]int32{int32(kind), source}]
			data[kind] = make([]F, len(c.zeros))
			for _, k := range slots {
				data[kind][k] = 1
			}
			c.minimize(data[cost], data[target], limited)
			for i, v := range c.values {
				b.coreMap[i/mapRows*count+len(b.sources)][i%mapRows] = v
			}
			for k, v := range limited {
				b.limitMap[k*count+len(b.sources)] = v
			}
			b.sources = append(b.sources, slots[0])
		}
	}
}

// boundSteps sets gain and reach. With T for the inverse of the core's matrix, whose block of the free unknowns is
// semidefinite, |a'Tb| is at most the root of a'Ta·b'Tb there. The gains of the kept equalities are raised to do as well.
func (c *call[F]) boundSteps(b *beforehand[F]) {
	free := len(c.free)
	b.gain, b.reach = make([]F, c.core), make([]F, c.Unknowns)
	for i := free; i < c.core; i++ {
		clear(c.residual)
		c.residual[i] = 1
		c.solveCore()
		b.gain[i] = num.Sqrt(num.Abs(c.step[i]))
	}
	for j := range b.reach {
		b.reach[j] = c.reachOf(b, int32(j))
	}
	for i, j := range c.free {
		b.gain[i] = b.reach[j]
	}
	for _, s := range c.slacks {
		for _, k := range s.limits[1:] {
			b.reach[s.unknown] = max(b.reach[s.unknown], c.reachOf(b, c.limits[k])/num.Abs(c.weightIn(k)))
		}
	}
	b.gainNorm, b.farthest = num.Sqrt(dot(b.gain, b.gain)), slices.Max(b.reach)
}

// reachOf gives the reach of a slot, and raises the gains of the kept equalities to go with it.
func (c *call[F]) reachOf(b *beforehand[F], slot int32) F {
	c.reduceSlot(slot)
	c.solveCore()
	reach := num.Sqrt(num.Abs(dot(c.residual, c.step)))
	if len(c.kept) > 0 { // a slot that they pin has a reach of mere rounding error, and gets its natural unit in place of that
		reach = max(reach, c.spread(slot))
	}
	for i := len(c.free); i < c.core && reach > 0; i++ {
		b.gain[i] = max(b.gain[i], num.Abs(c.step[i])/reach)
	}
	return reach
}
