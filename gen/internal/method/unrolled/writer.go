// Package unrolled writes Newton's method for a small problem in scalar locals: the derivatives at a point, the factors of
// the system, and the test of whether its step is short enough for a solution. The one-quadric paths and the paper's
// methods are built from these.
package unrolled

import (
	"fmt"
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

// Writer holds a model with all its derivatives, and the frame that its functions go into.
type Writer struct {
	*lower.Derived
	Frame *frame.Frame
	G     *expr.Graph

	Zero, One, Infinity, Tolerance code.Value

	order []int // of the slots; an unknown that is always fixed is left out
}

// New makes a Writer.
func New(fr *frame.Frame, model *lower.Derived) *Writer {
	return &Writer{Derived: model, Frame: fr, G: fr.G, Zero: fr.Zero, One: fr.One, Infinity: fr.G.Const(math.Inf(1)),
		Tolerance: fr.Tolerance}
}

// Plan chooses the order of elimination, and reports whether factoring takes at most this many multiplications. Rows wait
// for their unknowns, so that a row's pivot vanishes only if it depends on others.
func (w *Writer) Plan(work int) bool {
	var indexes []int
	for k, slot := range w.Slots {
		if k >= w.N || !slot.Fixed() {
			indexes = append(indexes, k)
		}
	}
	ordering, ok := linalg.MinimumDegree(w.Matrix(w.Hessian(w.Functions, w.One), w.Jacobian), indexes, w.N, work)
	w.order = ordering.Order
	return ok
}

// Matrix is [H J'; J 0].
func (w *Writer) Matrix(hessian, jacobian []lower.Entry) linalg.Symmetric {
	a := linalg.NewSymmetric(len(w.Slots))
	for _, e := range hessian {
		a.Set(e.Row, e.Column, e.Value)
	}
	for _, e := range jacobian {
		a.Set(w.N+e.Row, e.Column, e.Value)
	}
	return a
}

// Scale is k·v.
func (w *Writer) Scale(k float64, v code.Value) code.Value { return w.Frame.Scale(k, v) }

// Zeros is a vector of n zeros.
func (w *Writer) Zeros(n int) []code.Value { return w.Frame.Zeros(n) }

// Magnitudes is |x|, entry by entry.
func (w *Writer) Magnitudes(x []code.Value) []code.Value {
	sizes := make([]code.Value, len(x))
	for j := range x {
		sizes[j] = w.G.Abs(x[j])
	}
	return sizes
}

// Larger is the greater of a and b, or a if either is NaN. It is quicker than Go's max, which takes care of NaNs and zeros.
func (w *Writer) Larger(a, b code.Value) code.Value { return w.G.Select(w.G.Less(a, b), b, a) }

// Unknowns lists the first entries of an array, one for each unknown.
func (w *Writer) Unknowns(array code.Value) []code.Value {
	return slices.Clip(w.Frame.Entries(array)[:w.N])
}

// Rows lists those entries of an array of slots that belong to the model's rows.
func (w *Writer) Rows(array code.Value) []code.Value { return w.Frame.Entries(array)[w.N:len(w.Slots)] }

// DeclareUnknowns gives each unknown a local, named by the letter and its number.
func (w *Writer) DeclareUnknowns(f *code.Func, letter string, values []code.Value) []code.Value {
	x := make([]code.Value, w.N)
	for j, slot := range w.Slots[:w.N] {
		if x[j] = slot.Upper; !slot.Fixed() {
			x[j] = f.Declare(fmt.Sprint(letter, j), values[j], slot.Name)
		}
	}
	return x
}

// DeclareMultipliers is DeclareUnknowns for the rows.
func (w *Writer) DeclareMultipliers(f *code.Func, letter string, values []code.Value) []code.Value {
	y := make([]code.Value, w.M)
	for i := range y {
		y[i] = f.Declare(fmt.Sprint(letter, i), values[i], w.Slots[w.N+i].Name)
	}
	return y
}

// Store sets places to values, entry by entry.
func Store(f *code.Func, places, values []code.Value) {
	for i, place := range places {
		f.Set(place, values[i], "")
	}
}

// LetAll works out a vector here, under a name with one %d.
func LetAll(f *code.Func, vector []code.Value, format string) []code.Value {
	for j, value := range vector {
		f.Let(value, format, j)
	}
	return vector
}

// CountStep adds one to the iterations of the call.
func (w *Writer) CountStep(f *code.Func) {
	f.Set(w.Frame.Iterations, w.G.Add(w.Frame.Iterations, w.One), "")
}

// Spent is the condition that the call has used up its budget.
func (w *Writer) Spent() code.Value { return w.G.Not(w.G.Less(w.Frame.Iterations, w.Frame.Budget)) }
