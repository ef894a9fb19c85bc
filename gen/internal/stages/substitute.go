package stages

import (
	"cmp"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// substitution is the dynamics of a stage, E·x + Q·z = b, solved for its states: x = E⁻¹b + Z·z. Here z stands for the
// inputs and the carried unknowns. All values are as the solves read them from the block.
type substitution struct {
	pivots    []statePivot      // E = LU, in the order of elimination
	response  map[int][]element // the row of Z for the cell of each state
	curvature map[int][]element // its row of the Hessian
}

// statePivot is one step of the LU factors of E. Where the dynamics are explicit, it is a constant alone.
type statePivot struct {
	state, row   int // cells
	inverse      *expr.Node
	lower, upper []element // by the cells of later rows, and of later states
}

// substitute takes the states out of the matrix: with H split between x and z, it leaves Hzz + Z'(Hxx·Z + Hxz) + Hzx·Z.
// No pivot of H is needed for that.
func (e *elimination) substitute() {
	if len(e.states) == 0 {
		return
	}
	e.remove(e.states...)
	e.comment("Solve the dynamics for the states: x = Z·z, where z is the inputs and the carried unknowns.")
	z := e.solveDynamics()
	e.dynamics.response, e.dynamics.curvature = map[int][]element{}, map[int][]element{}
	kept := map[pair]*expr.Node{}
	for _, x := range e.states {
		for _, cell := range slices.Concat(e.states, e.live) {
			if p := pairOf(x, cell); !e.at(x, cell).IsConst(0) {
				if kept[p] == nil {
					kept[p] = e.keep(e.at(x, cell))
				}
				e.dynamics.curvature[x] = append(e.dynamics.curvature[x], element{cell, kept[p]})
			}
		}
	}
	for _, cell := range e.live {
		for _, el := range z[cell] {
			e.dynamics.response[el.cell] = append(e.dynamics.response[el.cell], element{cell, e.keep(el.value)})
		}
	}
	e.comment("Substitute them, column by column: w = H·Z, and m = Z'·w.")
	// An entry costs as much as the column of Z that meets w, so the fullest columns become w first.
	order := slices.SortedStableFunc(slices.Values(e.live), func(a, b int) int { return len(z[b]) - len(z[a]) })
	for i, cell := range order {
		e.substituteColumn(z, cell, order[i:])
	}
}

// substituteColumn works out the entries of a cell with the given others.
func (e *elimination) substituteColumn(z map[int][]element, cell int, others []int) {
	w := map[int]*expr.Node{}
	for _, x := range e.states {
		curved := e.dot(z[cell], func(other int) *expr.Node { return e.at(x, other) })
		w[x] = e.let(e.Add(curved, e.at(x, cell)), "w%d_%d", x, cell)
	}
	for _, other := range others {
		through := e.dot(z[other], func(x int) *expr.Node { return w[x] })
		change := e.Add(through, e.dot(z[cell], func(x int) *expr.Node { return e.at(x, other) }))
		e.add(cell, other, change)
		e.let(e.at(cell, other), "m%d_%d", max(cell, other), min(cell, other))
		if other == cell {
			e.addSummed(cell, e.Abs(change))
		}
	}
	if cell >= e.cells() { // carried on, these magnitudes would grow as the plant does without control
		return
	}
	for _, el := range z[cell] {
		e.addSummed(cell, e.Mul(e.Mul(el.value, el.value), e.summed[el.cell]))
	}
}

// solveDynamics factors E, and returns the columns of Z by their cells.
func (e *elimination) solveDynamics() map[int][]element {
	var waiting []statePivot
	entry, summed := map[int]*expr.Node{}, map[int]*expr.Node{}
	for i, x := range e.states {
		waiting = append(waiting, statePivot{state: x, row: e.unknowns + i})
		entry[x] = e.at(e.unknowns+i, x)
		summed[x] = e.Abs(entry[x])
	}
	var inverses []*expr.Node
	for len(waiting) > 0 {
		p := slices.MinFunc(waiting, func(a, b statePivot) int { return cmp.Compare(e.fill(a, waiting), e.fill(b, waiting)) })
		waiting = slices.DeleteFunc(waiting, func(other statePivot) bool { return other.row == p.row })
		d := e.let(e.at(p.row, p.state), "e%d", p.state)
		room := e.Mul(e.Const(e.growth), e.Min(e.Abs(d), e.Abs(entry[p.state])))
		e.result = e.All(e.result, e.Less(summed[p.state], room))
		inverses = append(inverses, e.let(e.Div(e.Const(1), d), "inverse%d", p.state))
		e.dynamics.pivots = append(e.dynamics.pivots, e.eliminateState(p, inverses[len(inverses)-1], waiting, summed))
	}
	z := map[int][]element{}
	for _, cell := range e.live {
		for i, p := range slices.Backward(e.dynamics.pivots) {
			rest := e.Add(e.at(p.row, cell), e.dot(z[cell], func(x int) *expr.Node { return e.at(p.row, x) }))
			if !rest.IsConst(0) {
				value := e.Neg(e.Mul(rest, inverses[i]))
				z[cell] = append(z[cell], element{p.state, e.let(value, "z%d_%d", p.state, cell)})
			}
		}
	}
	return z
}

// fill is Markowitz's bound on the entries that a pivot adds to E.
func (e *elimination) fill(p statePivot, waiting []statePivot) int {
	inRow, inColumn := -1, -1
	for _, other := range waiting {
		if !e.at(p.row, other.state).IsConst(0) {
			inRow++
		}
		if !e.at(other.row, p.state).IsConst(0) {
			inColumn++
		}
	}
	return inRow * inColumn
}

// eliminateState takes a state out of the rows that wait, and returns its part of the factors.
func (e *elimination) eliminateState(p statePivot, inverse *expr.Node, waiting []statePivot,
	summed map[int]*expr.Node) statePivot {
	p.inverse = e.keep(inverse)
	columns := slices.Clone(e.live)
	for _, other := range waiting {
		if u := e.at(p.row, other.state); !u.IsConst(0) {
			p.upper, columns = append(p.upper, element{other.state, e.keep(u)}), append(columns, other.state)
		}
	}
	for _, other := range waiting {
		if e.at(other.row, p.state).IsConst(0) {
			continue
		}
		l := e.let(e.Mul(e.at(other.row, p.state), inverse), "l%d_%d", other.row, p.state)
		p.lower = append(p.lower, element{other.row, e.keep(l)})
		summed[other.state] = e.Add(summed[other.state], e.Abs(e.Mul(l, e.at(p.row, other.state))))
		for _, cell := range columns {
			e.add(other.row, cell, e.Neg(e.Mul(l, e.at(p.row, cell))))
		}
	}
	return p
}
