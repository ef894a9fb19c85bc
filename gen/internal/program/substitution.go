package program

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/runtime"
)

// maxWrittenTerms bounds the substitution that is written out. It allows a dense plant of about 40 states. Beyond that the
// runtime's loops over tables do it, in about three times as long.
const maxWrittenTerms = 2500

// term is a slope in a pivot's row.
type term struct {
	row, column, entry int     // a slot, an unknown, and a place in the Jacobian
	slope              float64 // 0 if it depends on params
	gives, aimless     bool    // its unknown is the one that the row gives; the row's target is zero
}

// run is a stage of pivots that repeats. Each round has the terms of the first, with their numbers moved on by the strides'.
type run struct {
	first, strides []term
	rounds         int
}

// findRuns gathers the stages into runs.
func (p *Plan) findRuns(stages [][]runtime.Entry) (runs []run) {
	starts := make([]int, p.M+1)
	for i, slopes := range p.Slopes {
		starts[i+1] = starts[i] + len(slopes)
	}
	for _, stage := range stages {
		var terms []term
		for _, pivot := range stage {
			for i, d := range p.Slopes[pivot.Row] {
				t := term{row: p.N + int(pivot.Row), column: d.Index, entry: starts[pivot.Row] + i, gives: d.Index == int(pivot.Column)}
				if t.aimless = p.Slots[t.row].Lower.IsConst(0); !varies(d.Value) {
					t.slope, t.entry = d.Value.Value, 0
				}
				terms = append(terms, t)
			}
		}
		if len(runs) == 0 || !runs[len(runs)-1].extend(terms) {
			runs = append(runs, run{first: terms, strides: make([]term, len(terms)), rounds: 1})
		}
	}
	return runs
}

// extend adds a stage as the next round, if it is that.
func (r *run) extend(terms []term) bool {
	if len(terms) != len(r.first) {
		return false
	}
	strides := r.strides
	if r.rounds == 1 {
		strides = make([]term, len(terms))
		for i, t := range r.first {
			strides[i] = term{row: terms[i].row - t.row, column: terms[i].column - t.column, entry: terms[i].entry - t.entry}
		}
	}
	for i, t := range r.first {
		s := strides[i]
		t.row, t.column, t.entry = t.row+r.rounds*s.row, t.column+r.rounds*s.column, t.entry+r.rounds*s.entry
		if t != terms[i] {
			return false
		}
	}
	if !slices.Equal(sharing(terms), sharing(r.first)) {
		return false
	}
	r.strides, r.rounds = strides, r.rounds+1
	return true
}

// sharing gives, for each term, the first that has its row and the first that has its column.
func sharing(terms []term) (firsts [][2]int) {
	rows, columns := map[int]int{}, map[int]int{}
	for i, t := range slices.Backward(terms) {
		rows[t.row], columns[t.column] = i, i
	}
	for _, t := range terms {
		firsts = append(firsts, [2]int{rows[t.row], columns[t.column]})
	}
	return firsts
}

// placed is a term in one round of a loop.
type placed struct {
	term
	rowAt, columnAt, value code.Value
}

// substitution writes the two ways through the pivots, unless they are too long.
func (w writer) substitution() code.Value {
	fr, written := w.fr, 0
	for _, r := range w.runs {
		written += len(r.first)
	}
	if written == 0 || written > maxWrittenTerms {
		return fr.Struct(code.Generic("Substitution"))
	}
	forward := w.sweep("solverSubstitute", "works out the unknowns that equalities give, stage by stage.",
		"x", "targets", 1, w.forward)
	backward := w.sweep("solverFindMultipliers", "goes the other way, and finds the multipliers of those equalities.",
		"gradient", "y", -1, w.backward)
	return fr.Struct(code.Generic("Substitution"),
		code.Item{Name: "Forward", Value: forward}, code.Item{Name: "Backward", Value: backward})
}

// sweep writes a function of two vectors and the slopes, which visits the stages in a direction.
func (w writer) sweep(name, doc, first, second string, direction int,
	stage func(*code.Func, code.Value, code.Value, []placed)) code.Value {
	fr, f := w.fr, w.fr.Function(name, doc)
	array := func(name string) code.Value {
		local := fr.Variable(name, code.Pointer(fr.TypeOf(fr.Point)))
		f.Define(local, fr.Convert(fr.TypeOf(local), f.Param(name+"Slots", code.SliceOf(code.Float))), "")
		return local
	}
	a, b, slopes, runs := array(first), array(second), f.Param("slopes", code.SliceOf(code.Float)), slices.Clone(w.runs)
	if direction < 0 {
		slices.Reverse(runs)
	}
	for _, r := range runs {
		round := func(k code.Value) { stage(f, a, b, w.place(r, k, slopes)) }
		switch {
		case r.rounds == 1:
			round(fr.Zero)
			f.Commit()
		case direction > 0:
			f.Range("k", fr.Int(r.rounds), round)
		default:
			f.For("k", fr.Int(r.rounds-1), fr.Int(-1), -1, round)
		}
	}
	fr.Root(f)
	return f.Ref()
}

func (w writer) place(r run, k, slopes code.Value) (terms []placed) {
	g := w.Graph
	at := func(first, stride int) code.Value { return g.Add(g.Mul(w.fr.Int(stride), k), w.fr.Int(first)) }
	for i, t := range r.first {
		p := placed{t, at(t.row, r.strides[i].row), at(t.column, r.strides[i].column), g.Const(t.slope)}
		if t.slope == 0 {
			p.value = w.fr.Index(slopes, at(t.entry, r.strides[i].entry))
		}
		terms = append(terms, p)
	}
	return terms
}

func (w writer) forward(f *code.Func, x, targets code.Value, terms []placed) {
	fr, g := w.fr, w.Graph
	var sums []sum
	at := map[int]int{}
	for _, t := range terms {
		if t.gives {
			s := sum{place: fr.Index(x, t.columnAt), value: fr.Zero, divisor: t.value, name: w.Slots[t.column].Name}
			if !t.aimless {
				s.value = fr.Index(targets, t.rowAt)
			}
			at[t.row], sums = len(sums), append(sums, s)
		}
	}
	for _, t := range terms {
		if s := &sums[at[t.row]]; !t.gives {
			s.subtract(g, t.value, fr.Index(x, t.columnAt))
		}
	}
	w.store(f, sums)
}

func (w writer) backward(f *code.Func, gradient, y code.Value, terms []placed) {
	fr, g := w.fr, w.Graph
	var sums []sum
	at, pulls := map[int]int{}, map[int]code.Value{} // a pull is minus the multiplier
	for _, t := range terms {
		entry := fr.Index(gradient, t.columnAt)
		if _, listed := at[t.column]; t.gives {
			pulls[t.row] = g.Div(entry, t.value)
			f.Set(fr.Index(y, t.rowAt), g.Neg(pulls[t.row]), w.Slots[t.row].Name)
		} else if !listed {
			at[t.column] = len(sums)
			sums = append(sums, sum{place: entry, value: entry, divisor: fr.One, name: "by " + w.Slots[t.column].Name})
		}
	}
	for _, t := range terms {
		if !t.gives {
			sums[at[t.column]].subtract(g, t.value, pulls[t.row])
		}
	}
	w.store(f, sums)
}

// sum stands for place = (value + Σ products)/divisor.
type sum struct {
	place, value, divisor code.Value
	products              []*expr.Node
	name                  string
}

// subtract takes a slope times a value from the sum.
func (s *sum) subtract(g *expr.Graph, slope, value *expr.Node) {
	s.products = append(s.products, g.Mul(g.Neg(slope), value))
}

// Long sums are worked out so many side by side, and so many products at a time. Those and their factors then stay in registers.
const sumsAtOnce, productsAtOnce, longSum = 8, 3, 10

func (w writer) store(f *code.Func, sums []sum) {
	g, longest := w.Graph, 0
	for _, s := range sums {
		longest = max(longest, len(s.products))
	}
	groups := (len(sums) + sumsAtOnce - 1) / sumsAtOnce
	for i := range groups {
		group := sums[i*len(sums)/groups : (i+1)*len(sums)/groups]
		if longest >= longSum {
			f.Commit()
		}
		for left := longest; left > productsAtOnce && longest >= longSum; left -= productsAtOnce {
			for j := range group {
				if s := &group[j]; len(s.products) > productsAtOnce {
					s.value = f.Let(g.Add(s.value, g.Sum(s.products[:productsAtOnce]...)), "")
					s.products = s.products[productsAtOnce:]
				}
			}
		}
		for _, s := range group {
			f.Set(s.place, g.Div(g.Add(s.value, linalg.Total(g, s.products)), s.divisor), s.name)
		}
	}
}
