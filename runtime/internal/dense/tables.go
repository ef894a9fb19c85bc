package dense

import "github.com/quadgen/quadgen/runtime/internal/num"

// tables is what follows from the matrices.
type tables[F num.Float] struct {
	quads     [][lanes]F
	inverses  [][lanes]F // of the pivots' slopes, one for each panel
	curvature []F        // the Hessian's diagonal
	weights   []F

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

func (p *plan) tableSize() int {
	return 2*p.Unknowns + p.Squares + len(p.kept) + factorsSize(p.core) + len(p.limits)*(p.core+len(p.limits)+1)
}

func (t *tables[F]) init(p *plan, floats *num.Arena[F], quads [][lanes]F) {
	limits := len(p.limits)
	t.inverses, t.quads = quads[:len(p.pivots)], quads[len(p.pivots):]
	t.curvature, t.weights, t.scale = floats.Take(p.Unknowns), floats.Take(p.Squares), floats.Take(p.Unknowns)
	t.system.init(floats, p.core)
	t.penalties = floats.Take(len(p.kept))
	t.lines, t.gram, t.size = floats.Take(limits*p.core), floats.Take(limits*limits), floats.Take(limits)
}

// setUp brings the tables up to date with the matrices, and reports whether they can be used. It does only what the
// changes since the last call ask for.
func (c *call[F]) setUp() bool {
	limits, core := c.load(c.inequalities, c.Slopes), c.loadCore()
	if readiness := &c.Ints[noteTables]; core || *readiness == unset {
		if *readiness, limits = refused, true; c.factorCore() {
			*readiness = ready
		}
	}
	if limits {
		c.held.truncate(0)
		c.Ints[noteHeld] = 0
	}
	return c.Ints[noteTables] == ready
}

// forgetLines empties the tables of the limits. That is done whenever no member is kept, so that a cold call does not depend
// on earlier ones, even in its rounding.
func (c *call[F]) forgetLines() { clear(c.size) }

// load copies values into the quads of panels, and reports whether any has changed.
func (c *call[F]) load(panels []panel, values []F) (changed bool) {
	if len(panels) == 0 {
		return false
	}
	last := &panels[len(panels)-1]
	from, to := panels[0].first, last.first+len(last.columns)
	if last.gives[0] >= 0 {
		to++
	}
	entries := c.entries[from:to]
	quads := c.quads[from:to][:len(entries)]
	for i := range entries {
		e, q := &entries[i], &quads[i]
		v0, v1, v2, v3 := entry(values, e[0]), entry(values, e[1]), entry(values, e[2]), entry(values, e[3])
		changed = changed || q[0] != v0 || q[1] != v1 || q[2] != v2 || q[3] != v3
		q[0], q[1], q[2], q[3] = v0, v1, v2, v3
	}
	return changed
}

// entry is values[i], or 0 for a negative i.
func entry[F num.Float](values []F, i int32) F {
	if uint(i) < uint(len(values)) {
		return values[i]
	}
	return 0
}

// loadCore loads all that the core's equations depend on, and reports whether any of it has changed.
func (c *call[F]) loadCore() (changed bool) {
	if c.load(c.pivots, c.Slopes) {
		changed = true
		for i := range c.pivots {
			b := &c.pivots[i]
			for lane, slope := range c.quads[b.first+len(b.columns)][:b.rows] {
				c.inverses[i][lane] = 1 / slope
			}
		}
	}
	changed = c.load(c.equalities, c.Slopes) || changed
	changed = c.load(c.squares, c.Slopes) || changed
	changed = c.load(c.hessian, c.Curvature) || changed
	for j, e := range c.diagonal {
		if e >= 0 && c.curvature[j] != c.Curvature[e] {
			c.curvature[j], changed = c.Curvature[e], true
		}
	}
	for i, weight := range c.Weight {
		if c.weights[i] != weight {
			c.weights[i], changed = weight, true
		}
	}
	return changed
}

// line gives the line of limit k.
func (c *call[F]) line(k int32) []F { return c.lines[int(k)*c.core:][:c.core] }

// gramRow gives the entries of limit k.
func (c *call[F]) gramRow(k int32) []F { return c.gram[int(k)*len(c.limits):][:len(c.limits)] }

// fill puts limit k into the tables, unless it is there. It spoils the gradient, the residual and y.
func (c *call[F]) fill(k int32) {
	if c.size[k] != 0 || c.beforehand != nil {
		return
	}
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
	entries, slopes := c.Jacobian[from:to], c.Slopes[from:to]
	for i, e := range entries {
		vector[e.Column] = slopes[i]
	}
}

// spread is the natural unit of a slot: the sum of the scales of its terms, as if none of them cancelled.
func (c *call[F]) spread(slot int32) F {
	if int(slot) >= c.Unknowns {
		return c.terms(slot, c.scale)
	}
	row := c.pivotRow[slot]
	if row < 0 {
		return c.scale[slot]
	}
	e, _ := c.row(int32(c.Unknowns) + row)
	for int32(c.Jacobian[e].Column) != slot {
		e++
	}
	return c.terms(int32(c.Unknowns)+row, c.scale) / num.Abs(c.Slopes[e])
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
