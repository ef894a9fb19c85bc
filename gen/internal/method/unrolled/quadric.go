package unrolled

import (
	"maps"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/linalg"
)

// Quadric is a problem with one row, by its coefficients: minimise ½x'Px + q'x + offset subject to ½x'Cx + b'x = level.
type Quadric struct {
	*Writer
	P, C                linalg.Symmetric
	CostSlope, RowSlope []code.Value // q and b
	Level, Offset       code.Value
}

// Quadric takes the coefficients from the derivatives at x = 0.
func (w *Writer) Quadric() *Quadric {
	at := w.At(w.Zeros(w.N), []code.Value{w.One})
	q := &Quadric{Writer: w, P: linalg.NewSymmetric(w.N), C: linalg.NewSymmetric(w.N), CostSlope: at.Gradient,
		RowSlope: w.Zeros(w.N), Level: w.G.Sub(w.Slots[w.N].Upper, at.Values[0]), Offset: at.Objective}
	for _, e := range at.CostHessian {
		q.P.Set(e.Row, e.Column, e.Value)
	}
	for _, e := range at.RowHessian {
		q.C.Set(e.Row, e.Column, e.Value)
	}
	for _, e := range at.Jacobian {
		q.RowSlope[e.Column] = e.Value
	}
	return q
}

// Homogeneous reports whether there are no linear terms.
func (q *Quadric) Homogeneous() bool {
	return !slices.ContainsFunc(slices.Concat(q.CostSlope, q.RowSlope), func(v code.Value) bool { return !v.IsConst(0) })
}

// Indexes lists those of the unknowns.
func (q *Quadric) Indexes() []int {
	indexes := make([]int, q.N)
	for j := range indexes {
		indexes[j] = j
	}
	return indexes
}

// Hub is the unknown that is in the most products of the row, and so the least likely to be 0 at the minimum.
func (q *Quadric) Hub() (best int) {
	most := -1
	for j, row := range q.C {
		count := 2 * len(row)
		if row[j] != nil { // its own square counts half
			count--
		}
		if count >= most {
			best, most = j, count
		}
	}
	return best
}

// Product is Ax.
func (q *Quadric) Product(a linalg.Symmetric, x []code.Value) []code.Value {
	product := make([]code.Value, len(a))
	for i, row := range a {
		var terms []code.Value
		for _, j := range slices.Sorted(maps.Keys(row)) {
			terms = append(terms, q.G.Mul(row[j], x[j]))
		}
		product[i] = linalg.Total(q.G, terms)
	}
	return product
}

// Form is ½x'Cx, with the hub factored out of all the products that it is in.
func (q *Quadric) Form(x []code.Value) code.Value {
	hub := q.Hub()
	rest, terms := slices.Clone(x), []code.Value{}
	for _, i := range append([]int{hub}, slices.Delete(q.Indexes(), hub, hub+1)...) {
		rest[i] = q.Scale(0.5, x[i])
		terms = append(terms, q.G.Mul(x[i], q.Product(q.C[i:i+1], rest)[0]))
		rest[i] = q.Zero
	}
	return linalg.Total(q.G, terms)
}
