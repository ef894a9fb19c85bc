package dense

import (
	"slices"

	"github.com/quadgen/quadgen/runtime/internal/num"
)

// tables is what follows from the matrices.
type tables[F num.Float] struct {
	curvature []F // the Hessian's diagonal

	system    factors[F] // of the core
	penalties []F        // on the squares of the kept equalities, in those factors
	scale     []F        // the natural unit of each unknown, in which the cost's curvature is about 1

	// For each limit, with the gradient a by the core, once it is filled in: its line D⁻¹L⁻¹a; its entries a'(LDL')⁻¹b with
	// the others that are; and the magnitudes that went into its own entry, or else 0.
	lines, gram, size []F
}

// The readiness of a solver's own tables.
const (
	unset = iota
	ready
	refused // the cost is not strictly convex, or rounding would spoil the factors
)

// matrixSize is the room for a copy of the matrices.
func (p *plan) matrixSize() int { return len(p.Jacobian) + len(p.Hessian) + p.Squares }

func (p *plan) tableSize() int {
	return 2*p.Unknowns + len(p.kept) + factorsSize(p.core) + len(p.limits)*(p.core+len(p.limits)+1)
}

func (t *tables[F]) init(p *plan, floats *num.Arena[F]) {
	limits := len(p.limits)
	t.curvature, t.scale = floats.Take(p.Unknowns), floats.Take(p.Unknowns)
	t.system.init(floats, p.core)
	t.penalties = floats.Take(len(p.kept))
	t.lines, t.gram, t.size = floats.Take(limits*p.core), floats.Take(limits*limits), floats.Take(limits)
}

// setUp brings the tables up to date with the matrices, and reports whether they can be used. It does only what the
// changes since the last call ask for.
func (c *call[F]) setUp() bool {
	before := num.Arena[F](c.Floats[len(c.Floats)-c.matrixSize():])
	slopes, curvature, weights := before.Take(len(c.Jacobian)), before.Take(len(c.Hessian)), before.Take(c.Squares)
	limits, core := renewSpans(slopes, c.Slopes, c.limitEntries), renewSpans(slopes, c.Slopes, c.coreEntries)
	core = renew(curvature, c.Curvature) || core
	core = renew(weights, c.Weight) || core
	if readiness := &c.Ints[noteTables]; core || *readiness == unset {
		if *readiness, limits = refused, true; c.factorCore() {
			*readiness = ready
		}
	}
	if limits || firstNonzero(c.Guess) == len(c.Guess) { // a cold call must not depend on earlier ones, even in its rounding
		clear(c.size)
		c.held.truncate(0)
		c.Ints[noteHeld] = 0
	}
	return c.Ints[noteTables] == ready
}

// renew brings a copy of some values up to date, and reports whether any has changed.
func renew[F num.Float](old, values []F) (changed bool) {
	if changed = !slices.Equal(old, values[:len(old)]); changed {
		copy(old, values)
	}
	return changed
}

func renewSpans[F num.Float](old, values []F, spans []span) (changed bool) {
	for _, s := range spans {
		changed = renew(old[s.from:s.to], values[s.from:]) || changed
	}
	return changed
}

// line gives the line of limit k.
func (c *call[F]) line(k int32) []F { return c.lines[int(k)*c.core:][:c.core] }

// gramRow gives the entries of limit k.
func (c *call[F]) gramRow(k int32) []F { return c.gram[int(k)*len(c.limits):][:len(c.limits)] }

// fill puts limit k into the tables, unless it is there. It spoils the gradient, the residual and y.
func (c *call[F]) fill(k int32) {
	if c.size[k] == 0 {
		c.findLine(k)
	}
}

func (c *call[F]) findLine(k int32) {
	half, line, own := c.residual, c.line(k), c.gramRow(k)
	c.reduceSlot(c.limits[k])
	c.system.forward(half)
	spread := c.spread(c.limits[k])
	size := spread*spread + leastSize
	for i, inverse := range c.system.inverses {
		line[i] = half[i] * inverse
		size += num.Abs(half[i] * line[i])
	}
	c.size[k] = size
	for j, size := range c.size {
		if size != 0 {
			own[j] = dot(half, c.line(int32(j)))
			c.gram[j*len(own)+int(k)] = own[j]
		}
	}
}

// leastSize marks a limit as filled in even if it holds no unknown. It is the least normal number of float32.
const leastSize = 0x1p-126

// reduceSlot sets the residual to the gradient of a slot by the core.
func (c *call[F]) reduceSlot(slot int32) {
	c.slopeOf(slot, c.gradient[:c.Unknowns])
	c.reduce()
	clear(c.residual[len(c.free):])
}

// slopeOf sets a vector to the gradient of a slot.
func (c *call[F]) slopeOf(slot int32, vector []F) {
	if clear(vector); int(slot) < c.Unknowns {
		vector[slot] = 1
		return
	}
	from, to := c.row(slot)
	addEntries(vector, c.jacobian.columns[from:to], c.Slopes[from:], 1)
}

// spread is the natural unit of a slot: the sum of the scales of its terms, as if none of them cancelled.
func (c *call[F]) spread(slot int32) F {
	if int(slot) >= c.Unknowns {
		return c.terms(slot, c.scale)
	}
	if c.pivotOf[slot] < 0 {
		return c.scale[slot]
	}
	p := c.pivots[c.pivotOf[slot]]
	return c.terms(p.slot, c.scale) / num.Abs(c.Slopes[p.entry])
}

// terms is the sum of the magnitudes of a row's terms at x.
func (c *call[F]) terms(slot int32, x []F) (sum F) {
	from, to := c.row(slot)
	entries, slopes := c.Jacobian[from:to], c.Slopes[from:to]
	for i, e := range entries {
		sum += num.Abs(slopes[i] * x[e.Column])
	}
	return sum
}
