package kkt

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/runtime/internal/model"
)

// A row that is held has nothing on the diagonal until its unknowns are eliminated, and an unknown may have nothing there
// until its squares are. So a slot waits for those neighbours, unless that fills L too much. A patience says who waits.
type patience uint8

const (
	allWait        patience = iota
	notForHubs              // no slot waits for one that has far more neighbours than most, such as a free final time
	onlyEqualities          // and inequalities, which are seldom held, do not wait at all
	noneWait
)

const (
	// worthWaiting is how many times the work may grow for the sake of pivots that need not be replaced. A replaced
	// pivot costs about as much, in doubled precision and refinement.
	worthWaiting = 8
	// slightWork is the work for a slot below which the rest of an iteration costs as much as the factors.
	slightWork = 128
	// A hub has more than leastHub neighbours, and more than hubRatio times the mean.
	leastHub, hubRatio = 16, 4
)

// Ordering picks an order of elimination that keeps L sparse and its pivots away from zero. The list inequality, which
// may be nil, marks the rows that are known not to be equalities.
func Ordering(p *model.Pattern, inequality []bool) []int32 {
	return newGraph(p).ordering(p, inequality)
}

func (g *graph) ordering(p *model.Pattern, inequality []bool) []int32 {
	attempt := func(level patience, limit int64) ([]int32, int64) {
		order := minimumDegree(g, g.waiting(p, inequality, level), limit)
		if order == nil {
			return nil, math.MaxInt64
		}
		_, work := g.count(order, limit)
		return order, work
	}
	slight := slightWork * int64(g.slots())
	if order, work := attempt(allWait, slight); work <= slight {
		return order
	}
	sparsest, least := attempt(noneWait, math.MaxInt64)
	limit := max(worthWaiting*least, slight)
	for level := range noneWait {
		if order, work := attempt(level, limit); work <= limit {
			return order
		}
	}
	return sparsest
}

// waiting returns the rule by which a slot waits for a neighbour.
func (g *graph) waiting(p *model.Pattern, inequality []bool, level patience) func(slot, neighbour int32) bool {
	firstRow, firstSquare := int32(p.Unknowns), int32(p.Unknowns+p.Rows-p.Squares)
	hubDegree := max(leastHub, hubRatio*len(g.joined)/max(int(g.slots()), 1))
	slackOf := g.slacks(p, inequality)
	needs := func(slot, neighbour int32) bool {
		if slackOf[slot] >= 0 {
			return neighbour == slackOf[slot]
		}
		if slot < firstRow {
			return neighbour >= firstSquare
		}
		return slot < firstSquare && (level < onlyEqualities || inequality == nil || !inequality[slot-firstRow])
	}
	isHub := func(slot int32) bool { return len(g.neighbours(slot)) > hubDegree }
	sparesHubs := make([]bool, g.slots()) // a row that has only hubs must wait for them
	for slot := range g.slots() {
		sparesHubs[slot] = level >= notForHubs &&
			(slot < firstRow || slices.ContainsFunc(g.neighbours(slot), func(k int32) bool { return !isHub(k) }))
	}
	return func(slot, neighbour int32) bool {
		return level < noneWait && needs(slot, neighbour) && !(sparesHubs[slot] && isHub(neighbour))
	}
}

// slacks gives for each inequality an unknown that has no curvature and is in no other kind of row, and -1 for other slots.
// That unknown's pivot will be replaced in any order, so the row gains nothing by waiting for the rest.
func (g *graph) slacks(p *model.Pattern, inequality []bool) []int32 {
	slackOf, n := slices.Repeat([]int32{-1}, int(g.slots())), int32(p.Unknowns)
	curved := make([]bool, n)
	for _, e := range p.Hessian {
		curved[e.Row], curved[e.Column] = true, true
	}
	for j := int32(0); j < n && inequality != nil; j++ {
		rows := g.neighbours(j)
		if curved[j] || len(rows) > leastHub || slices.ContainsFunc(rows, func(k int32) bool { return !inequality[k-n] }) {
			continue
		}
		for _, k := range rows {
			if len(g.neighbours(k)) <= leastHub {
				slackOf[k] = j
			}
		}
	}
	return slackOf
}
