package kkt

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/runtime/internal/model"
)

// Plan is an order of elimination, with the pattern of L that follows from it. It never changes, so solvers can share it.
// Its tables number rows and columns by their place in the order.
type Plan struct {
	Slopes, Curvature Index // of J with its transpose, and of H. These go by slot

	unknowns int
	order    []int32 // the slot at each place
	work     int64

	start, rows           []int32 // column j of L has the rows rows[start[j]:start[j+1]], rising from j itself
	hessianAt, jacobianAt []int32 // where in L each entry of the pattern starts out

	// Column j takes updates[firstUpdate[j]:firstUpdate[j+1]]. Those before firstPartial[j] reach all of its entries.
	updates                   []update
	firstUpdate, firstPartial []int32
}

// update is a nonzero L[j, k] at a place in L. From there to its end, column k is subtracted from column j.
type update struct{ pivot, at, end int32 }

// NewPlan works out the tables for eliminating the slots of p in the given order, which it keeps. If the order is nil,
// it takes that of Ordering.
func NewPlan(p *model.Pattern, order []int32) *Plan {
	g := newGraph(p)
	if order == nil {
		order = g.ordering(p, nil)
	}
	plan := &Plan{unknowns: p.Unknowns, order: order}
	plan.layOut(g)
	plan.locate(p)
	plan.Slopes, plan.Curvature = newIndex(len(order), p.Unknowns, p.Jacobian), newIndex(p.Unknowns, 0, p.Hessian)
	return plan
}

// Measure gives the Size and Work of the plan for an order, without building its tables. Once the work passes limit it
// gives up, and both figures are lower bounds.
func Measure(p *model.Pattern, order []int32, limit int64) (size, work int64) {
	below, work := newGraph(p).count(order, limit)
	entries := int64(len(order))
	for _, count := range below {
		entries += int64(count)
	}
	return memoryFor(entries, int64(len(order))), work
}

// memoryFor counts the floats of a System: L, the reciprocals of D and a work vector, each in two words. Generated code
// has this number in the sizes of its arrays, so it must never grow.
func memoryFor(entries, slots int64) int64 { return 2 * (entries + 2*slots) }

// Order lists the slots in their order of elimination. The caller must not change it.
func (p *Plan) Order() []int32 { return p.order }

// Size is the number of floats that a System needs. It depends on the pattern and the order alone.
func (p *Plan) Size() int { return int(memoryFor(int64(len(p.rows)), int64(len(p.order)))) }

// Work is the number of multiplications in a factorisation that leaves no slot out.
func (p *Plan) Work() int { return int(min(p.work, math.MaxInt)) }

// layOut finds the pattern of L, by columns and by rows.
func (p *Plan) layOut(g *graph) {
	slots := len(p.order)
	var below []int32
	below, p.work = g.count(p.order, math.MaxInt64)
	p.start = make([]int32, slots+1)
	for j, count := range below {
		p.start[j+1] = p.start[j] + count + 1
	}
	p.rows, p.updates = make([]int32, p.start[slots]), make([]update, 0, int(p.start[slots])-slots)
	p.firstUpdate, p.firstPartial = make([]int32, slots+1), make([]int32, slots)
	last := slices.Clone(p.start)
	g.eachFill(p.order, func(row, column int32) bool {
		last[column]++
		p.rows[last[column]] = row
		p.updates = append(p.updates, update{p.start[column], last[column], p.start[column+1]})
		p.firstUpdate[row+1]++
		return true
	})
	for j := range slots {
		p.rows[p.start[j]] = int32(j)
		p.firstUpdate[j+1] += p.firstUpdate[j]
		p.putWholeFirst(j)
	}
}

// putWholeFirst sorts the updates of column j. The rows of an update are among those of the column, so it reaches all of
// them if it has as many.
func (p *Plan) putWholeFirst(j int) {
	partial := p.firstUpdate[j]
	for i := partial; i < p.firstUpdate[j+1]; i++ {
		if u := p.updates[i]; u.end-u.at == p.start[j+1]-p.start[j] {
			p.updates[i], p.updates[partial] = p.updates[partial], u
			partial++
		}
	}
	p.firstPartial[j] = partial
}

// locate finds the entries of the pattern in L.
func (p *Plan) locate(pattern *model.Pattern) {
	places := placesIn(p.order)
	find := func(a, b int) int32 {
		row, column := max(places[a], places[b]), min(places[a], places[b])
		i, _ := slices.BinarySearch(p.rows[p.start[column]:p.start[column+1]], row)
		return p.start[column] + int32(i)
	}
	p.hessianAt, p.jacobianAt = make([]int32, len(pattern.Hessian)), make([]int32, len(pattern.Jacobian))
	for i, e := range pattern.Hessian {
		p.hessianAt[i] = find(int(e.Row), int(e.Column))
	}
	for i, e := range pattern.Jacobian {
		p.jacobianAt[i] = find(p.unknowns+int(e.Row), int(e.Column))
	}
}
