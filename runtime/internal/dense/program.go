package dense

import (
	"slices"

	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// Data is one call's problem. Its cost is Offset + Linear'x + x'Hx/2 and the squares; the rest is as in model.Problem.
type Data[F num.Float] struct {
	Slopes, Curvature, Weight []F // the matrices: the values of a Pattern's entries, and the weights of its squares

	Tolerance     F
	Offset        F
	Linear, Start []F // n; either may be nil where it is all zeros
	Lower, Upper  []F // n+m
	Guess         []F // n+m, or nil: multipliers whose signs are the active set to try first
	Point, Dual   []F // n+m: the answer, of which Point holds the unknowns only. They are spoiled without a verdict too
	Conflict      []F // n+m: the multipliers that prove the limits contradictory

	// What a solver keeps for this method between calls. It starts as zeros, and Size gives its lengths.
	Floats []F
	Ints   []int32
}

// Substitution is the way through the Pivots, written out. Where it is zero, loops over tables take its place.
type Substitution[F num.Float] struct {
	// Forward gives each pivot's unknown in x from the row's target.
	Forward func(x, targets, slopes []F)
	// Backward sets each pivot's multiplier in y so as to cancel its unknown's entry of the gradient, and adds the row times
	// that to the other entries.
	Backward func(gradient, y, slopes []F)
}

// Program is what all solvers of one quadratic program share. It does not change once it is made.
type Program[F num.Float] struct {
	plan
	written    Substitution[F]
	zeros      []F
	beforehand *beforehand[F] // nil unless the matrices are constant
}

// New plans a program. If its matrices are constant they are given, and all work on them is done here.
func New[F num.Float](l *Layout, written Substitution[F], constant *Data[F]) *Program[F] {
	p := &Program[F]{plan: newPlan(l), written: written, zeros: make([]F, len(l.Roles))}
	if constant != nil {
		floats, ints := p.sizes(false)
		d := *constant
		d.Floats, d.Ints = make([]F, floats), make([]int32, ints)
		d.Point, d.Dual = make([]F, len(l.Roles)), make([]F, len(l.Roles))
		var c call[F]
		c.init(p, &d)
		p.beforehand = c.workBeforehand(l)
	}
	return p
}

// Size gives the lengths of the Floats and Ints for this layout, and the most floats that constant matrices take
// once for all solvers.
func Size(l *Layout, constant bool) (floats, ints, shared int) {
	p := newPlan(l)
	floats, ints = p.sizes(constant)
	if constant {
		sources := int(slices.Max(append(l.Sources[:len(l.Sources):len(l.Sources)], 0)))
		shared = p.tableSize() + len(p.limits)*p.core + sources*(p.core+len(p.limits))
	}
	return floats, ints, shared
}

// sizes must agree with call.init.
func (p *plan) sizes(constant bool) (floats, ints int) {
	floats = len(p.counting) + 5*p.core + mapRows + 2*len(p.limits) + workingSetSize(p.capacity)
	floats += 5*len(p.slacks) + 2*p.spareForKeys()
	ints = notes + 3*len(p.limits) + p.capacity + 1 + 3*len(p.slacks) + p.spareForKeys()
	if constant {
		return floats, ints
	}
	return floats + p.tableSize() + p.matrixSize(), ints
}

// spareForKeys is the room for the working set and one more limit in a list with the keys.
func (p *plan) spareForKeys() int { return min(len(p.slacks), 1) * (p.capacity + 1) }

// The first Ints.
const (
	noteTables = iota // one of the readiness values
	noteHeld          // the size of the working set that is factored
	notes
)

// call is the view of all memory for the length of one call.
type call[F num.Float] struct {
	*Program[F]
	Data[F]
	tables[F]
	held workingSet[F]
	keys keys[F]

	steps  int  // that the search may still take
	atZero bool // see isZero
	waived bool // it has passed over a redundant limit

	x, y     []F // the slots' values and multipliers
	gradient []F // of the Lagrangian. It has room for all slots, and serves as scratch
	values   []F // of the core
	relaxed  []F // the same while no limit is held; times L' unless the matrices are constant
	gaps     []F // the residual where the values are zero
	residual []F // of the core's equations
	step     []F // Newton's, of the core

	// For each limit in the pool or the working set: its slot's value while none is held, and 1/its natural unit squared.
	base, priority []F
	listed         []int32 // for each limit, whether it has been in either
	pool           []int32 // the limits that the search looks at, but does not hold
	found          []int32 // empty, with room for all limits
}

func (c *call[F]) init(p *Program[F], d *Data[F]) {
	c.Program, c.Data = p, *d
	floats, ints, limits, slots := num.Arena[F](d.Floats), d.Ints[notes:], len(p.limits), len(p.counting)
	if c.x, c.y, c.gradient = d.Point, d.Dual, floats.Take(slots); d.Guess == nil {
		c.Guess = p.zeros
	}
	if d.Linear == nil {
		c.Linear = p.zeros
	}
	c.values, c.relaxed, c.gaps = floats.Take(p.core), floats.Take(p.core + mapRows)[:p.core], floats.Take(p.core)
	c.residual, c.step = floats.Take(p.core), floats.Take(p.core)
	c.base, c.priority = floats.Take(limits), floats.Take(limits)
	c.listed, c.pool, c.found = ints[:limits], ints[limits:limits:2*limits], ints[2*limits:2*limits:3*limits]
	c.held.init(&floats, ints[3*limits:], p.capacity, int(d.Ints[noteHeld]))
	if slacks, k := len(p.slacks), &c.keys; slacks > 0 {
		ints = ints[3*limits+p.capacity+1:]
		k.limits, k.rows, k.pressing = ints[:slacks], ints[slacks:slacks:2*slacks], ints[2*slacks:]
		k.amounts, k.inverses = floats.Take(slacks+2*p.spareForKeys()), floats.Take(slacks)
		k.sides, k.forces, k.rates = floats.Take(slacks), floats.Take(slacks), floats.Take(slacks)
	}
	if p.beforehand != nil {
		c.tables = p.beforehand.tables
	} else {
		c.tables.init(&p.plan, &floats)
	}
}

// Solve gives Solved or Infeasible, or 0 where it is in doubt.
func (p *Program[F]) Solve(d *Data[F]) model.Status {
	if p.beforehand != nil && !p.beforehand.sound {
		return 0
	}
	var c call[F]
	if c.init(p, d); p.beforehand == nil && !c.setUp() {
		return 0
	}
	status := c.search()
	if status == model.Solved && !c.judge() {
		status = 0
	}
	if d.Ints[noteHeld] = int32(len(c.held.limits)); status == 0 {
		d.Ints[noteHeld] = 0
	} else if status == model.Infeasible {
		copy(d.Conflict, c.y)
		clear(d.Dual)
	}
	return status
}
