package chain

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// graph is a linearised block. The gradient of each vertex is the sum of those of its in-edges, times their values.
type graph struct {
	arithmetic
	vertices []vertex
	outputs  int // the first vertex that is an output
	left     int // the products that elimination may still take
}

type vertex struct {
	node      *expr.Node
	in        []edge // none for an unknown, or once it is eliminated
	out       []int  // sorted
	couplings []edge // each is listed at both of its ends
}

func (e *graph) clone(limit int) *graph {
	c := *e
	c.vertices, c.left = slices.Clone(e.vertices), limit
	for i := range c.vertices {
		v := &c.vertices[i]
		v.in, v.out, v.couplings = slices.Clone(v.in), slices.Clone(v.out), slices.Clone(v.couplings)
	}
	return &c
}

// add adds a value to the edge that leads to a vertex, and gives the sum.
func (e *graph) add(edges *[]edge, to int, value guarded) guarded {
	at, exists := find(*edges, to)
	if exists {
		(*edges)[at].value = e.plus((*edges)[at].value, value)
	} else {
		*edges = slices.Insert(*edges, at, edge{to, value})
	}
	return (*edges)[at].value
}

func (e *graph) link(from, to int, value guarded) {
	e.add(&e.vertices[to].in, from, value)
	out := &e.vertices[from].out
	if at, exists := slices.BinarySearch(*out, to); !exists {
		*out = slices.Insert(*out, at, to)
	}
}

// couple adds to W(p,q) and W(q,p).
func (e *graph) couple(p, q int, value guarded) {
	if value.value.IsConst(0) {
		return
	}
	if e.add(&e.vertices[p].couplings, q, value); p != q {
		e.add(&e.vertices[q].couplings, p, value)
	}
}

// couplePair adds value·(∇p·∇q' + ∇q·∇p') to the Hessian, where p may be q.
func (e *graph) couplePair(p, q int, value guarded) {
	if p == q {
		value = e.scale(value, e.g.Const(2))
	}
	e.couple(p, q, value)
}

func take(edges *[]edge, to int) (value guarded, found bool) {
	at, found := find(*edges, to)
	if found {
		value = (*edges)[at].value
		*edges = slices.Delete(*edges, at, at+1)
	}
	return value, found
}

// products is how many the elimination of v takes.
func (e *graph) products(v int) int {
	x := &e.vertices[v]
	count := len(x.in) * (len(x.out) + len(x.couplings))
	if _, curved := find(x.couplings, v); curved {
		count += len(x.in) * (len(x.in) + 1) / 2
	}
	return count
}

// eliminate replaces the gradient of v, wherever it is used, by those of its in-edges. It leaves an unknown alone.
func (e *graph) eliminate(v int) {
	if e.left -= e.products(v); e.left < 0 || len(e.vertices[v].in) == 0 {
		return
	}
	x := e.vertices[v]
	e.vertices[v] = vertex{}
	for _, in := range x.in {
		out := &e.vertices[in.to].out
		at, _ := slices.BinarySearch(*out, v)
		*out = slices.Delete(*out, at, at+1)
	}
	for _, to := range x.out {
		slope, _ := take(&e.vertices[to].in, v)
		for _, in := range x.in {
			e.link(in.to, to, e.times(slope, in.value))
		}
	}
	own, curved := take(&x.couplings, v)
	for _, w := range x.couplings {
		take(&e.vertices[w.to].couplings, v)
		for _, in := range x.in {
			e.couplePair(in.to, w.to, e.times(w.value, in.value))
		}
	}
	for i := 0; curved && i < len(x.in); i++ {
		scaled := e.times(own, x.in[i].value)
		for _, other := range x.in[:i+1] {
			e.couple(x.in[i].to, other.to, e.times(scaled, other.value))
		}
	}
}
