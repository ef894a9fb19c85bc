package kkt

import "github.com/quadgen/quadgen/runtime/internal/model"

// graph joins the slots that share an entry of the matrix.
type graph struct {
	start, joined []int32 // the neighbours of slot k are joined[start[k]:start[k+1]]
}

func newGraph(p *model.Pattern) *graph {
	slots := p.Unknowns + p.Rows
	start := make([]int32, slots+2)
	eachEdge(p, func(a, b int32) { start[a+2]++; start[b+2]++ })
	for k := range slots {
		start[k+2] += start[k+1]
	}
	joined := make([]int32, start[slots+1])
	eachEdge(p, func(a, b int32) {
		joined[start[a+1]], joined[start[b+1]] = b, a
		start[a+1]++
		start[b+1]++
	})
	return &graph{start[:slots+1], joined}
}

func eachEdge(p *model.Pattern, visit func(a, b int32)) {
	for _, e := range p.Hessian {
		if e.Row != e.Column {
			visit(int32(e.Row), int32(e.Column))
		}
	}
	for _, e := range p.Jacobian {
		visit(int32(p.Unknowns)+int32(e.Row), int32(e.Column))
	}
}

func (g *graph) slots() int32 { return int32(len(g.start) - 1) }

func (g *graph) neighbours(slot int32) []int32 { return g.joined[g.start[slot]:g.start[slot+1]] }

// placesIn gives the place of each slot in an order.
func placesIn(order []int32) []int32 {
	places := make([]int32, len(order))
	for j, slot := range order {
		places[slot] = int32(j)
	}
	return places
}

// eachFill visits the nonzeros of L below the diagonal, row by row, until visit returns false. Those of a row lie on the
// paths that lead up the elimination tree from its entries in the matrix (Liu, 1990).
func (g *graph) eachFill(order []int32, visit func(row, column int32) bool) {
	places := placesIn(order)
	parent, seenIn := make([]int32, len(order)), make([]int32, len(order))
	for row := range g.slots() {
		seenIn[row] = row
		for _, slot := range g.neighbours(order[row]) {
			for k := places[slot]; k < row && seenIn[k] != row; k = parent[k] {
				if parent[k] == 0 {
					parent[k] = row
				}
				if seenIn[k] = row; !visit(row, k) {
					return
				}
			}
		}
	}
}

// count gives the entries below the diagonal in each column of L, and the multiplications that factoring takes.
// It gives up once they pass limit.
func (g *graph) count(order []int32, limit int64) (below []int32, work int64) {
	below, work = make([]int32, len(order)), int64(len(order))
	g.eachFill(order, func(_, column int32) bool {
		below[column]++
		work += int64(below[column]) + 1
		return work <= limit
	})
	return below, work
}
