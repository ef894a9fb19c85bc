package riccati

import (
	"slices"

	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// Plan is a Layout with the tables that take a problem's arrays into it. It never changes, so solvers can share it.
type Plan[F num.Float] struct {
	Layout[F]

	place          []int32 // as Place, but a limit has a cell after the head's, and the fixed unknowns share the spare cell
	states, inputs []unknown
	fixed          []int32
	dynamics       []int32 // the slots of the states' rows
	absent         []int32 // the diagonal entries of inputs that their stage lacks
	hessian        []int32 // the cell in the blocks of each entry
	slopes         []slope // those of the dynamics that are not constants
	limits         []limit
	terms          []term  // of the limits
	products       []int32 // for each limit, the cells in the blocks of the products of its terms, as a lower triangle

	spareCell, spareEntry int32 // where the vectors and the blocks take what belongs to a fixed unknown
	seats                 int   // the most rows that can be held in one step
}

type unknown struct{ slot, diagonal int32 }

type slope struct{ entry, cell int32 }

// limit is a row that is not of the dynamics. It is taken up in the first step that has one of its unknowns.
type limit struct{ slot, step, firstTerm, endTerm, firstProduct int32 }

// term is a slope of a limit, which has a slot and a place for its multiplier. Its unknown has a place too, and a cell as the
// limit's step counts them.
type term struct{ entry, slot, multiplier, place, cell int32 }

// NewPlan works out the tables for a pattern and its layout.
func NewPlan[F num.Float](pattern *model.Pattern, layout Layout[F]) *Plan[F] {
	p := &Plan[F]{Layout: layout, place: slices.Clone(layout.Place)}
	p.spareCell = int32(p.Stages*p.Stage.vector() + p.Head.vector())
	p.spareEntry = int32(p.Stages*p.Stage.Block + p.Head.Block)
	p.sortUnknowns(pattern.Unknowns)
	at := newLocator(&p.Layout)
	for _, e := range pattern.Hessian {
		p.hessian = append(p.hessian, p.entryOrSpare(at, int(e.Row), int(e.Column)))
	}
	end := 0
	for row := range pattern.Rows {
		first := end
		for end < len(pattern.Jacobian) && int(pattern.Jacobian[end].Row) == row {
			end++
		}
		if slot := pattern.Unknowns + row; p.Place[slot] >= 0 {
			p.addDynamics(at, slot, first, pattern.Jacobian[first:end])
		} else {
			p.addLimit(at, slot, first, pattern.Jacobian[first:end])
		}
	}
	p.seats = p.Carried + max(len(p.Stage.States)+len(p.Stage.Inputs), len(p.Head.Inputs))
	return p
}

// sortUnknowns lists the states, the inputs and the fixed unknowns, and the inputs that no unknown stands for.
func (p *Plan[F]) sortUnknowns(n int) {
	taken := make([]bool, p.spareCell)
	for slot, place := range p.Place[:n] {
		if place < 0 {
			p.fixed, p.place[slot] = append(p.fixed, int32(slot)), p.spareCell
			continue
		}
		taken[place] = true
		step, cell := p.home(slot)
		u := unknown{int32(slot), int32(step*p.Stage.Block + p.diagonal(cell))}
		if slices.Contains(p.front(step).States, int32(cell)) {
			p.states = append(p.states, u)
		} else {
			p.inputs = append(p.inputs, u)
		}
	}
	for step := range p.Stages {
		for _, cell := range p.Stage.Inputs {
			if !taken[step*p.Stage.vector()+int(cell)] {
				p.absent = append(p.absent, int32(step*p.Stage.Block+p.diagonal(int(cell))))
			}
		}
	}
}

func (p *Plan[F]) entryOrSpare(at *locator[F], a, b int) int32 {
	if cell, ok := at.entry(a, b); ok {
		return int32(cell)
	}
	return p.spareEntry
}

func (p *Plan[F]) addDynamics(at *locator[F], slot, first int, entries []model.Entry) {
	p.dynamics = append(p.dynamics, int32(slot))
	for i, e := range entries {
		if cell, ok := at.entry(slot, int(e.Column)); ok {
			p.slopes = append(p.slopes, slope{int32(first + i), int32(cell)})
		}
	}
}

func (p *Plan[F]) addLimit(at *locator[F], slot, first int, entries []model.Entry) {
	var unknowns []int
	p.place[slot] = p.spareCell + 1 + int32(len(p.limits))
	step, firstTerm, firstProduct := p.Stages, len(p.terms), len(p.products)
	for i, e := range entries {
		if j := int(e.Column); p.Place[j] >= 0 {
			home, _ := p.home(j)
			step, unknowns = min(step, home), append(unknowns, j)
			p.terms = append(p.terms, term{int32(first + i), int32(slot), p.place[slot], p.Place[j], 0})
		}
	}
	for i, j := range unknowns {
		p.terms[firstTerm+i].cell = int32(at.cell(j, step))
		for _, k := range unknowns[:i+1] {
			p.products = append(p.products, p.entryOrSpare(at, j, k))
		}
	}
	p.limits = append(p.limits, limit{int32(slot), int32(step), int32(firstTerm), int32(len(p.terms)), int32(firstProduct)})
}

// home is the step that eliminates a slot, and its cell there.
func (l *Layout[F]) home(slot int) (step, cell int) {
	step = min(int(l.Place[slot])/l.Stage.vector(), l.Stages)
	return step, int(l.Place[slot]) - step*l.Stage.vector()
}

// locator finds the cells of slots and of entries.
type locator[F num.Float] struct {
	*Layout[F]
	listed map[*Front[F]]map[model.Entry]int // the index of each of a front's Entries
}

func newLocator[F num.Float](l *Layout[F]) *locator[F] {
	at := &locator[F]{l, map[*Front[F]]map[model.Entry]int{&l.Stage: {}, &l.Head: {}}}
	for front, indexes := range at.listed {
		for i, e := range front.Entries {
			indexes[e] = i
		}
	}
	return at
}

// cell is that of a slot as a step counts them. The step must eliminate the slot or carry it on.
func (at *locator[F]) cell(slot, step int) int {
	home, cell := at.home(slot)
	if home == step {
		return cell
	}
	for ; home > step+1 && int(at.Stage.Passed[cell]) != cell; home-- {
		cell = slices.Index(at.Stage.Passed, int32(cell))
	}
	return at.Stage.vector() + cell
}

// entry is the cell in the blocks of the entry that two slots share, if it has one.
func (at *locator[F]) entry(a, b int) (cell int, ok bool) {
	if at.Place[a] < 0 || at.Place[b] < 0 {
		return 0, false
	}
	stepA, _ := at.home(a)
	stepB, _ := at.home(b)
	step := min(stepA, stepB)
	i, j := at.cell(a, step), at.cell(b, step)
	row, column, block := max(i, j), min(i, j), step*at.Stage.Block
	switch {
	case row == column:
		return block + at.diagonal(row), true
	case row < at.Carried:
		return block + triangle(row) + column, true
	}
	front := at.front(step)
	index, ok := at.listed[front][model.Entry{Row: uint16(row), Column: uint16(column)}]
	return block + at.diagonal(front.Unknowns) + index, ok
}
