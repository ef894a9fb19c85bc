// Package dense solves strictly convex quadratic programs by a dual active-set method (Goldfarb and Idnani, 1983), with
// the updated LDL' of Arnström, Bemporad and Axehill (2022).
//
// Equalities such as a plant's dynamics give most unknowns by substitution. What is left are the free unknowns and the
// multipliers of the other equalities, together the core, which one linear system determines. Through its factors, the
// Gram matrix says how far each limit's slot falls for a unit multiplier on another. The search for the active set only
// looks that up. Its answer is then substituted into the rows as they were written, and judged by the residuals there.
//
// Wherever the method is in doubt it says nothing, and leaves the call to the safeguarded one.
package dense

import (
	"slices"

	"github.com/quadgen/quadgen/runtime/internal/model"
)

// Role says what limits a slot has, whatever the parameters.
type Role = int32

// The roles.
const (
	Open    Role = iota // none; also a square
	Limited             // a lower or an upper one, or both
	Fixed               // two that are equal
	Slack               // an unknown with a linear cost only, in Limited rows only, none of which holds another Slack
)

// Layout is the structure of a quadratic program.
type Layout struct {
	Pattern *model.Pattern // with the entries of both matrices sorted by row, and then by column
	Roles   []Role         // one for each slot

	// Pivots lists equalities, each with the unknown that it gives. A row may hold the unknowns of earlier pivots only.
	Pivots []model.Entry

	// Sources is for constant matrices, and has a number for each slot. It stands for the value of a fixed slot, the target
	// of a square, or the linear cost of any other unknown but a slack. Slots whose numbers are equal have equal values on
	// every call, and 0 stands for zero or for none of these.
	Sources []int32
}

// plan is what follows from a Layout alone.
type plan struct {
	*model.Pattern
	jacobian, hessian sparse
	pivotOf           []int32 // for each unknown, the pivot that gives it, or -1

	fixed, free, kept []int32 // the slots of fixed and of free unknowns, and of the equalities that are no pivots
	core              int     // len(free) + len(kept)
	place             []int32 // for each unknown, its index among the free ones, or -1

	limits   []int32 // the slots that have limits: free unknowns, then other unknowns, then rows
	bounds   int     // how many of them are free unknowns
	capacity int     // how many can be independent
	counting []int32 // 0, 1, 2, …

	freeSpans            []span
	boundScan, otherScan scan // of the two parts of limits

	slacks              []slack
	slackOf, slackEntry []int32 // for each limit: its slack, and that slope's place in the Jacobian; or -1

	pivots                            []pivot
	inequalities, equalities, squares []block
	curved                            []hessianRow
	diagonal                          []int32 // for each unknown, the place of its curvature in the Hessian, or -1
	coreEntries, limitEntries         []span  // of the Jacobian: those that the core depends on, and the others
}

// pivot is an equality, with the unknown that it gives and the place of that slope in the Jacobian.
type pivot struct{ slot, unknown, entry int32 }

// hessianRow is the entries of the Hessian to the left of an unknown's own.
type hessianRow struct {
	unknown, from, to int32
	full              bool // they are in columns that follow each other
}

func newPlan(l *Layout) plan {
	p := plan{Pattern: l.Pattern}
	p.jacobian, p.hessian = newSparse(p.Rows, p.Jacobian), newSparse(p.Unknowns, p.Hessian)
	p.findPivots(l.Pivots)
	p.sortSlots(l)
	p.findSlacks(l.Roles)
	p.sortRows(l.Roles)
	p.splitHessian()
	return p
}

func (p *plan) findPivots(pivots []model.Entry) {
	p.pivotOf = filled(p.Unknowns, -1)
	for i, e := range pivots {
		slot := int32(p.Unknowns + int(e.Row))
		from, to := p.row(slot)
		p.pivots = append(p.pivots, pivot{slot, int32(e.Column), from + int32(slices.Index(p.Jacobian[from:to], e))})
		p.pivotOf[e.Column] = int32(i)
	}
}

// sortRows gathers the rows, and their entries, by the part that they play.
func (p *plan) sortRows(roles []Role) {
	var inequalities, coreEntries, limitEntries []int32
	for _, slot := range p.counting[p.Unknowns:] {
		entries := &coreEntries
		if roles[slot] == Limited {
			inequalities, entries = append(inequalities, slot), &limitEntries
		}
		for e, to := p.row(slot); e < to; e++ {
			*entries = append(*entries, e)
		}
	}
	p.coreEntries, p.limitEntries = findSpans(coreEntries, 0), findSpans(limitEntries, 0)
	p.inequalities, p.equalities = p.jacobian.blocks(inequalities, p.Unknowns), p.jacobian.blocks(p.kept, p.Unknowns)
	p.squares = p.jacobian.blocks(p.counting[len(p.counting)-p.Squares:], p.Unknowns)
}

// splitHessian finds its diagonal, and the rest of its rows.
func (p *plan) splitHessian() {
	p.diagonal = filled(p.Unknowns, -1)
	for _, j := range p.counting[:p.Unknowns] {
		from, to, columns := p.hessian.starts[j], p.hessian.starts[j+1], p.hessian.columns
		if from < to && columns[to-1] == j {
			to--
			p.diagonal[j] = to
		}
		if from < to {
			p.curved = append(p.curved, hessianRow{j, from, to, columns[to-1]-columns[from] == to-1-from})
		}
	}
}

// sortSlots lists the slots by the part that they play.
func (p *plan) sortSlots(l *Layout) {
	substituted := make([]bool, len(l.Roles))
	for _, e := range l.Pivots {
		substituted[e.Column], substituted[p.Unknowns+int(e.Row)] = true, true
	}
	p.place = filled(p.Unknowns, -1)
	var others []int32
	for k, role := range l.Roles {
		switch unknown := k < p.Unknowns; {
		case unknown && role == Fixed:
			p.fixed = append(p.fixed, int32(k))
		case role == Slack:
			others = append(others, int32(k))
		case unknown && !substituted[k]:
			p.place[k], p.free = int32(len(p.free)), append(p.free, int32(k))
			if role == Limited {
				p.limits = append(p.limits, int32(k))
			}
		case role == Fixed && !substituted[k]:
			p.kept = append(p.kept, int32(k))
		case role == Limited:
			others = append(others, int32(k))
		}
		p.counting = append(p.counting, int32(k))
	}
	p.core, p.bounds, p.limits = len(p.free)+len(p.kept), len(p.limits), append(p.limits, others...)
	p.freeSpans, p.boundScan, p.otherScan = findSpans(p.free, 0), newScan(p.limits[:p.bounds], 0), newScan(others, p.bounds)
	p.capacity = max(0, min(len(p.free)-len(p.kept), len(p.limits)))
}

// findSlacks lists the slacks with their limits.
func (p *plan) findSlacks(roles []Role) {
	p.slackOf, p.slackEntry = filled(len(p.limits), -1), filled(len(p.limits), -1)
	number := make([]int32, p.Unknowns)
	for k, slot := range p.limits {
		if roles[slot] == Slack {
			number[slot], p.slackOf[k] = int32(len(p.slacks)), int32(len(p.slacks))
			p.slacks = append(p.slacks, slack{slot, []int32{int32(k)}})
		}
		if int(slot) < p.Unknowns {
			continue
		}
		for e, to := p.row(slot); e < to; e++ {
			if j := p.Jacobian[e].Column; roles[j] == Slack {
				p.slackOf[k], p.slackEntry[k] = number[j], e
				p.slacks[number[j]].limits = append(p.slacks[number[j]].limits, int32(k))
			}
		}
	}
}

// row gives the range of a row's entries in the Jacobian.
func (p *plan) row(slot int32) (from, to int32) {
	i := int(slot) - p.Unknowns
	return p.jacobian.starts[i], p.jacobian.starts[i+1]
}

func filled(size int, value int32) []int32 {
	list := make([]int32, size)
	for i := range list {
		list[i] = value
	}
	return list
}
