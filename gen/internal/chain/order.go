package chain

import (
	"cmp"
	"container/heap"
)

// orders are the ways to eliminate all inner vertices. The first is the one that is never far from the best.
var orders = []func(*graph){
	greedy((*graph).growth, 1), greedy((*graph).growth, -1), greedy((*graph).products, 1), greedy((*graph).products, -1),
	func(e *graph) {
		for v := e.outputs - 1; v >= 0; v-- {
			e.eliminate(v)
		}
	},
	func(e *graph) {
		for v := range e.outputs {
			e.eliminate(v)
		}
	},
}

// growth is how many more edges and couplings there may be once v is eliminated.
func (e *graph) growth(v int) int {
	x := &e.vertices[v]
	return e.products(v) - len(x.in) - len(x.out) - len(x.couplings)
}

// greedy always eliminates the vertex with the least price, as Markowitz's rule does. Among equals it takes the oldest
// where direction is 1, and the youngest where it is -1.
func greedy(price func(e *graph, v int) int, direction int) func(*graph) {
	return func(e *graph) {
		var q queue
		offer := func(v int) {
			if v < e.outputs && len(e.vertices[v].in) > 0 {
				heap.Push(&q, candidate{price(e, v), direction * v})
			}
		}
		for v := range e.outputs {
			offer(v)
		}
		for len(q) > 0 && e.left >= 0 {
			c := heap.Pop(&q).(candidate)
			v := direction * c.rank
			x := e.vertices[v]
			if len(x.in) == 0 || price(e, v) != c.price {
				continue
			}
			touched := append([]int(nil), x.out...)
			for _, edges := range [...][]edge{x.in, x.couplings} {
				for _, other := range edges {
					touched = append(touched, other.to)
				}
			}
			e.eliminate(v)
			for _, other := range touched {
				offer(other)
			}
		}
	}
}

type candidate struct{ price, rank int }

// queue is a heap of candidates.
type queue []candidate

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(c any)   { *q = append(*q, c.(candidate)) }

func (q queue) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(q[i].price, q[j].price), cmp.Compare(q[i].rank, q[j].rank)) < 0
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
