package cmodel

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// share is a value that is added to an entry of a function's output.
type share struct {
	place int
	value *expr.Node
}

// part is shares that are computed together. Parts of one shape, such as the steps of a horizon, are printed once.
type part []share

type entry struct{ row, column int }

// derivatives holds the functions of a struct model, and the nonzeros of its matrices.
type derivatives struct {
	values, slopes, curvatures []part
	jacobian, hessian          []entry
}

func differentiate(f *form) (d derivatives) {
	shares := f.terms(f.cost, f.Const(1), map[*expr.Node]bool{})
	gradient := 1 + len(f.rows)
	slopesOf := make([][]share, 1+len(f.rows))
	for i, r := range f.rows {
		shares = append(shares, share{1 + i, r.body})
		for _, slope := range f.Gradient(r.body) {
			slopesOf[1+i] = append(slopesOf[1+i], share{gradient + len(f.start) + len(d.jacobian), slope.Value})
			d.jacobian = append(d.jacobian, entry{i, slope.Index})
		}
	}
	places := map[entry]int{}
	d.values = group(shares)
	for _, values := range d.values {
		slopes, cost, lagrangian := slices.Clone(values), f.Const(0), f.Const(0)
		for _, s := range values {
			slopes = append(slopes, slopesOf[s.place]...)
			lagrangian = f.Add(lagrangian, f.Mul(f.Input("y", s.place), s.value))
			if s.place == 0 {
				cost = f.Add(cost, s.value)
			}
		}
		for _, slope := range f.Gradient(cost) {
			slopes = append(slopes, share{gradient + slope.Index, slope.Value})
		}
		d.slopes, d.curvatures = append(d.slopes, slopes), append(d.curvatures, d.curvature(f, lagrangian, places))
	}
	return d
}

// curvature is the lower triangle of a function's Hessian. It adds the entries that no earlier part had.
func (d *derivatives) curvature(f *form, of *expr.Node, places map[entry]int) (shares part) {
	for _, first := range f.Gradient(of) {
		for _, second := range f.Gradient(first.Value) {
			e := entry{first.Index, second.Index}
			if e.column > e.row {
				continue
			}
			if _, ok := places[e]; !ok {
				places[e], d.hessian = len(d.hessian), append(d.hessian, e)
			}
			shares = append(shares, share{places[e], second.Value})
		}
	}
	return shares
}

// terms splits factor·n into the terms of the cost. A sum that occurs again is left whole, which bounds the work.
func (f *form) terms(n, factor *expr.Node, seen map[*expr.Node]bool) []share {
	again := seen[n]
	seen[n] = true
	switch {
	case again || n.Stage != expr.PerUpdate:
	case n.Op == expr.Add:
		return append(f.terms(n.A, factor, seen), f.terms(n.B, factor, seen)...)
	case n.Op == expr.Sub:
		return append(f.terms(n.A, factor, seen), f.terms(n.B, f.Neg(factor), seen)...)
	case n.Op == expr.Neg:
		return f.terms(n.A, f.Neg(factor), seen)
	case n.Op == expr.Mul && n.A.Stage != expr.PerUpdate:
		return f.terms(n.B, f.Mul(factor, n.A), seen)
	case n.Op == expr.Mul && n.B.Stage != expr.PerUpdate:
		return f.terms(n.A, f.Mul(factor, n.B), seen)
	}
	return []share{{0, f.Mul(factor, n)}}
}

// group puts shares that have work in common into one part. Work on a single unknown does not count, or a step length
// that is an unknown would join all steps.
func group(shares []share) (parts []part) {
	leader := make([]int, len(shares))
	find := func(i int) int {
		for leader[i] != i {
			leader[i], i = leader[leader[i]], leader[i]
		}
		return i
	}
	const several = -1
	unknown, user := map[*expr.Node]int{}, map[*expr.Node]int{}
	for i, s := range shares {
		leader[i] = i
		for _, n := range expr.Varying(s.value) {
			j, found := n.Index, false
			for _, a := range n.Operands() {
				if other, varies := unknown[a]; varies && found && other != j {
					j = several
				} else if varies {
					j, found = other, true
				}
			}
			if first, ok := user[n]; ok && j == several {
				leader[find(i)] = find(first)
			}
			unknown[n], user[n] = j, i
		}
	}
	number := map[int]int{}
	for i, s := range shares {
		if _, ok := number[find(i)]; !ok {
			number[find(i)], parts = len(parts), append(parts, nil)
		}
		parts[number[find(i)]] = append(parts[number[find(i)]], s)
	}
	return parts
}
