package lower

import (
	"cmp"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// Slope is a quadratic's gradient where every unknown is 0.
func (a *analysis) Slope(sum Sum) []expr.Partial {
	g := a.g
	slope := slices.Clone(sum.Linear)
	for _, t := range sum.Terms {
		factors := [...]Sum{a.Split(t.Value.A), a.Split(t.Value.B)}
		for i, factor := range factors {
			weight := g.Mul(t.Weight, factors[1-i].Known)
			for _, d := range factor.Linear {
				slope = append(slope, expr.Partial{Index: d.Index, Value: g.Mul(weight, d.Value)})
			}
		}
	}
	return a.mergeLinear(slope)
}

// Curvature is the Hessian of a sum of terms of degree 2, as a lower triangle by rows.
func (a *analysis) Curvature(terms []Term) []Entry {
	sum := matrixSum{g: a.g, at: map[[2]int32]int{}}
	for _, t := range terms {
		left, right := a.Split(t.Value.A).Linear, a.Split(t.Value.B).Linear
		if a.visited += len(left) * len(right); max(len(sum.list), len(left)*len(right)/2) > MaxEntries {
			a.visited += maxVisits
		}
		if a.Spent() {
			return nil
		}
		for _, l := range left {
			weight := a.g.Mul(t.Weight, l.Value)
			twice := a.g.Mul(a.g.Const(2), weight)
			for _, r := range right {
				switch square := t.Value.A == t.Value.B; {
				case l.Index == r.Index, square && r.Index < l.Index:
					sum.add(l.Index, r.Index, twice, r.Value)
				case !square:
					sum.add(max(l.Index, r.Index), min(l.Index, r.Index), weight, r.Value)
				}
			}
		}
	}
	return sum.entries()
}

// matrixSum adds products to the entries of a sparse matrix. It keeps sums of numbers out of the graph until they are whole.
type matrixSum struct {
	g       *expr.Graph
	at      map[[2]int32]int
	list    []Entry
	numbers []float64
}

func (s *matrixSum) add(row, column int, a, b *expr.Node) {
	place := [2]int32{int32(row), int32(column)}
	i, ok := s.at[place]
	if !ok {
		i, s.at[place] = len(s.list), len(s.list)
		s.list, s.numbers = append(s.list, Entry{row, column, s.g.Const(0)}), append(s.numbers, 0)
	}
	if a.Op == expr.Const && b.Op == expr.Const {
		s.numbers[i] += float64(a.Value * b.Value)
	} else {
		s.list[i].Value = s.g.Add(s.list[i].Value, s.g.Mul(a, b))
	}
}

func (s *matrixSum) entries() []Entry {
	for i, number := range s.numbers {
		s.list[i].Value = s.g.Add(s.list[i].Value, s.g.Const(number))
	}
	slices.SortFunc(s.list, ByRow)
	return slices.DeleteFunc(s.list, func(e Entry) bool { return e.Value.IsConst(0) })
}

// ByRow orders entries by their rows, and then by their columns.
func ByRow(a, b Entry) int { return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column)) }
