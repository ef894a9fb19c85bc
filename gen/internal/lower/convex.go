package lower

import (
	"cmp"
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// findConvexity sets Convex. Squares are convex by their form, and are left out at first, so that a stiff one cannot
// hide a saddle in its rounding. Where the other terms need their help, the whole must be definite.
func (m *Model) findConvexity() {
	if !m.LinearRows() || m.CostDegree > 2 {
		return
	}
	var all, unsure []Term
	for _, t := range m.Split(m.Objective).Terms {
		weight, r := m.square(t)
		if r == nil || !neverNegative(weight) {
			all, unsure = append(all, t), append(unsure, t)
		} else if line := m.Split(r).Linear; weight.Op == expr.Const && !slices.ContainsFunc(line, isParametric) {
			if all = append(all, t); len(line) == 1 {
				unsure = append(unsure, t)
			}
		}
	}
	known, semidefinite, _ := Definiteness(m.N, m.Curvature(unsure))
	if m.Convex = semidefinite; known && !semidefinite && len(all) > len(unsure) {
		_, _, m.Convex = Definiteness(m.N, m.Curvature(all))
	}
}

// OnlySquares reports whether the Objective is a sum of squares whose weights are never negative, and nothing else.
func (m *Model) OnlySquares() bool {
	sum := m.Split(m.Objective)
	return sum.Known.IsConst(0) && len(sum.Linear) == 0 && !slices.ContainsFunc(sum.Terms, func(t Term) bool {
		weight, r := m.square(t)
		return r == nil || !neverNegative(weight)
	})
}

func isParametric(d expr.Partial) bool { return d.Value.Op != expr.Const }

// neverNegative reports whether the form of n shows that it is at least 0.
func neverNegative(n *expr.Node) bool {
	for n.Op == expr.Mul && n.A.Op == expr.Const && n.A.Value > 0 {
		n = n.B
	}
	switch n.Op {
	case expr.Const:
		return n.Value >= 0
	case expr.Mul:
		return n.A == n.B
	}
	return n.Op == expr.Abs || n.Op == expr.Sqrt || n.Op == expr.Exp
}

const (
	// definitePivot is the share of its diagonal entry that a pivot must keep to count as more than rounding error.
	definitePivot = 1e-14
	// maxEnvelopeWork bounds the test for definiteness to about a second. A dense matrix of 1,000 rows takes a third of it.
	maxEnvelopeWork = 1e9
)

// Definiteness classifies a symmetric matrix of n rows, given by its lower triangle. Nothing is known unless its entries
// are constants, and its envelope is of moderate size.
func Definiteness(n int, entries []Entry) (known, semidefinite, definite bool) {
	rows := envelope(n, entries)
	if rows == nil {
		return false, false, false
	}
	diagonal, pivots := make([]float64, n), make([]float64, n)
	definite = true
	for i, row := range rows {
		first, last := i+1-len(row), len(row)-1
		diagonal[i], pivots[i] = row[last], row[last]
		for j := first; j < i; j++ { // row holds L·D while it is worked on, and earlier rows hold L
			above := rows[j]
			for back := 1; back <= min(j-first, len(above)-1); back++ {
				row[j-first] -= float64(row[j-first-back] * above[len(above)-1-back])
			}
		}
		for j := first; j < i; j++ {
			entry := row[j-first]
			if row[j-first] = 0; pivots[j] > 0 {
				row[j-first] = entry / pivots[j]
				pivots[i] -= float64(entry * row[j-first])
			} else if math.Abs(entry) > definitePivot*math.Sqrt(math.Abs(diagonal[i]*diagonal[j])) {
				return true, false, false
			}
		}
		if math.Abs(pivots[i]) <= definitePivot*diagonal[i] {
			pivots[i], definite = 0, false
		} else if !(pivots[i] > 0) {
			return true, false, false
		}
	}
	return true, true, definite
}

// envelope stores each row from its first nonzero to its diagonal, with unknowns that are coupled next to each other.
func envelope(n int, entries []Entry) [][]float64 {
	coupled, order, position := NewSets(n), make([]int, n), make([]int, n)
	for _, e := range entries {
		if e.Value.Op != expr.Const {
			return nil
		}
		coupled.Join(e.Row, e.Column)
	}
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(coupled.Find(a), coupled.Find(b)) })
	for at, j := range order {
		position[j] = at
	}
	widths, work := make([]int, n), 0.0
	for _, e := range entries {
		i := position[e.Row]
		widths[i] = max(widths[i], i-position[e.Column])
	}
	rows := make([][]float64, n)
	for i, width := range widths {
		if work += float64(width * width); work > maxEnvelopeWork {
			return nil
		}
		rows[i] = make([]float64, width+1)
	}
	for _, e := range entries {
		i := position[e.Row]
		rows[i][widths[i]-(i-position[e.Column])] = e.Value.Value
	}
	return rows
}

// Sets is a partition of the numbers from 0, each of which starts in a set of its own.
type Sets []int

// NewSets makes n sets of one number each.
func NewSets(n int) Sets {
	s := make(Sets, n)
	for i := range s {
		s[i] = i
	}
	return s
}

// Find gives the least number in the set of i.
func (s Sets) Find(i int) int {
	for s[i] != i {
		s[i], i = s[s[i]], s[s[i]]
	}
	return i
}

// Join merges the sets of i and j.
func (s Sets) Join(i, j int) {
	i, j = s.Find(i), s.Find(j)
	s[max(i, j)] = min(i, j)
}
