package kkt

import (
	"math"
	"slices"
)

// crowded is the multiple of the root of the number of slots from which a slot has too many neighbours to keep track of.
// Such slots go last, as in AMD.
const crowded = 10

// elimination is what is left of a graph, in the quotient form of Amestoy, Davis and Duff (1996). Eliminating a slot joins
// all of its neighbours. They are listed once, as a clique under that slot's number, so the graph never grows.
type elimination struct {
	direct  [][]int32 // for each slot, its neighbours by an entry of the matrix that no clique covers
	cliques [][]int32 // for each slot, the cliques that it is in
	members [][]int32 // for each clique; nil once another has absorbed it
	degree  []int32   // an upper bound on a slot's neighbours
	left    int32     // the slots that are tracked and not eliminated

	// These hold for the latest pivot where their stamp is that pivot plus one.
	inLatest     []int32 // a stamp for the slots of the latest clique
	outside, met []int32 // how many members of a clique are not in the latest, and its stamp
}

// minimumDegree orders the slots of g, each time taking one with the fewest neighbours among those that wait for none.
// It returns nil once the work is sure to pass limit.
func minimumDegree(g *graph, waits func(slot, neighbour int32) bool, limit int64) []int32 {
	e := newElimination(g)
	ready, awaited := newQueue(g.slots()), make([]int32, g.slots())
	for slot := g.slots() - 1; slot >= 0; slot-- {
		for _, k := range g.neighbours(slot) {
			if waits(slot, k) {
				awaited[slot]++
			}
		}
		if awaited[slot] == 0 {
			ready.put(slot, e.degree[slot])
		}
	}
	order, work := make([]int32, 0, g.slots()), int64(0)
	for range g.slots() {
		pivot := ready.take()
		order = append(order, pivot)
		clique := e.eliminate(pivot)
		if work += int64(len(clique)) * int64(len(clique)) / 2; work > limit {
			return nil
		}
		for _, slot := range clique {
			if awaited[slot] == 0 {
				ready.put(slot, e.degree[slot])
			}
		}
		for _, slot := range g.neighbours(pivot) {
			if !waits(slot, pivot) {
				continue
			}
			if awaited[slot]--; awaited[slot] == 0 {
				ready.put(slot, e.degree[slot])
			}
		}
	}
	return order
}

func newElimination(g *graph) *elimination {
	slots := g.slots()
	e := &elimination{
		direct: make([][]int32, slots), cliques: make([][]int32, slots), members: make([][]int32, slots),
		degree: make([]int32, slots), inLatest: make([]int32, slots), outside: make([]int32, slots), met: make([]int32, slots),
	}
	most := int(crowded * math.Sqrt(float64(slots)))
	isCrowded := func(slot int32) bool { return len(g.neighbours(slot)) > most }
	copied := graph{g.start, slices.Clone(g.joined)}
	for slot := range slots {
		if isCrowded(slot) {
			e.degree[slot] = slots + min(slots, int32(len(g.neighbours(slot))))
			continue
		}
		e.direct[slot] = slices.DeleteFunc(copied.neighbours(slot), isCrowded)
		e.degree[slot] = min(slots-1, int32(len(e.direct[slot])))
		e.left++
	}
	return e
}

// eliminate removes a slot, and returns those whose degrees it has changed.
func (e *elimination) eliminate(pivot int32) []int32 {
	if e.left == 0 || int(e.degree[pivot]) >= len(e.degree) {
		return nil
	}
	e.left--
	clique, stamp := e.join(pivot), pivot+1
	if int32(len(clique)) == e.left { // all that is left is joined, so the order no longer matters
		e.left = 0
		return nil
	}
	for _, slot := range clique {
		for _, c := range e.cliques[slot] {
			if e.met[c] != stamp {
				e.met[c], e.outside[c] = stamp, int32(len(e.members[c]))
			}
			e.outside[c]--
		}
	}
	others := int32(len(clique) - 1)
	for _, slot := range clique {
		e.degree[slot] = min(e.left-1, e.degree[slot]+others, e.prune(slot, stamp)+others)
		e.cliques[slot] = append(e.cliques[slot], pivot)
	}
	e.members[pivot] = clique
	return clique
}

// join lists the neighbours of the pivot, and absorbs the cliques that it was in.
func (e *elimination) join(pivot int32) []int32 {
	clique, stamp := make([]int32, 0, e.degree[pivot]), pivot+1
	e.inLatest[pivot] = stamp
	add := func(slots []int32) {
		for _, slot := range slots {
			if e.inLatest[slot] != stamp {
				e.inLatest[slot] = stamp
				clique = append(clique, slot)
			}
		}
	}
	add(e.direct[pivot])
	for _, c := range e.cliques[pivot] {
		add(e.members[c])
		e.members[c] = nil
	}
	return clique
}

// prune drops from a slot's lists what the latest clique covers, and bounds the number of its other neighbours.
func (e *elimination) prune(slot, stamp int32) (others int32) {
	direct, cliques := e.direct[slot][:0], e.cliques[slot][:0]
	for _, k := range e.direct[slot] {
		if e.inLatest[k] != stamp {
			direct = append(direct, k)
		}
	}
	for _, c := range e.cliques[slot] {
		if e.outside[c] > 0 {
			cliques = append(cliques, c)
			others += e.outside[c]
		} else {
			e.members[c] = nil
		}
	}
	e.direct[slot], e.cliques[slot] = direct, cliques
	return others + int32(len(direct))
}
