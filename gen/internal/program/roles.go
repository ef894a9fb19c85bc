package program

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/runtime"
)

// findRoles gives each slot its role.
func (p *Plan) findRoles() {
	roles := make([]int32, len(p.Slots))
	for k, slot := range p.Slots[:len(p.Slots)-p.Squares] {
		switch {
		case slot.Fixed():
			roles[k] = runtime.Fixed
		case slot.Switches():
			roles[k] = runtime.Limited
		}
	}
	p.layout.Roles = roles
	for j, slack := range p.findSlacks() {
		if slack {
			roles[j] = runtime.Slack
			p.slacks++
		} else if roles[j] != runtime.Fixed {
			p.free++
		}
	}
}

// curved tells which unknowns are in the Hessian.
func (p *Plan) curved() []bool {
	curved := make([]bool, p.N)
	for _, e := range p.layout.Pattern.Hessian {
		curved[e.Row], curved[e.Column] = true, true
	}
	return curved
}

// findSlacks tells which unknowns have only a linear cost, and constant slopes in inequalities that hold no other such one.
func (p *Plan) findSlacks() []bool {
	slack, roles := p.curved(), p.layout.Roles
	for j, curved := range slack {
		slack[j] = !curved && roles[j] != runtime.Fixed && !p.linear[j].IsConst(0)
	}
	for i, slopes := range p.Slopes {
		for _, d := range slopes {
			slack[d.Index] = slack[d.Index] && roles[p.N+i] == runtime.Limited && !varies(d.Value)
		}
	}
	for _, slopes := range p.Slopes {
		if flat := slices.DeleteFunc(slices.Clone(slopes), func(d expr.Partial) bool { return !slack[d.Index] }); len(flat) > 1 {
			for _, d := range flat {
				slack[d.Index] = false
			}
		}
	}
	return slack
}

// flatUnknown gives an unknown along which the structure alone shows the cost to be flat, or -1. Each that has no
// curvature of its own needs an equality or a square to itself. The runtime finds any other flat direction.
func (p *Plan) flatUnknown() int {
	roles, rowsOf := p.layout.Roles, make([][]int, p.N)
	for _, e := range p.layout.Pattern.Jacobian {
		if row := int(e.Row); roles[p.N+row] == runtime.Fixed || row >= p.M-p.Squares {
			rowsOf[e.Column] = append(rowsOf[e.Column], row)
		}
	}
	m := matching{rowsOf: rowsOf, owner: make([]int, p.M), seen: make([]int, p.M)}
	for j, curved := range p.curved() {
		if !curved && roles[j] != runtime.Fixed && roles[j] != runtime.Slack && !m.augment(j, j+1) {
			return j
		}
	}
	return -1
}

// matching gives unknowns a row each, by augmenting paths.
type matching struct {
	rowsOf [][]int
	owner  []int // of each row: 1 + its unknown, or 0
	seen   []int // the latest search that has visited each row
}

func (m *matching) augment(j, search int) bool {
	for _, i := range m.rowsOf[j] {
		if m.owner[i] == 0 {
			m.owner[i] = j + 1
			return true
		}
	}
	for _, i := range m.rowsOf[j] {
		if m.seen[i] != search {
			if m.seen[i] = search; m.augment(m.owner[i]-1, search) {
				m.owner[i] = j + 1
				return true
			}
		}
	}
	return false
}
