package judge

import (
	"fmt"
	"slices"

	"github.com/quadgen/quadgen/runtime/solvertest/internal/formula"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/precise"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/sparse"
)

// give is how much a held condition yields, as a share of its span, squared. It lets rows that are dependent to within
// the rounding of float64 be held together, and still tells apart rows that differ by 1e-12.
const give = 0x1p-92

// A face is the set of points near a site at which some conditions keep a gap of 0.
type face struct {
	*site
	held       []condition
	normals    []sparse.Vector // their gradients
	spans      []float64
	projection *sparse.Factors // finds the shortest step with given changes of the gaps
}

// face holds the conditions. The metric has a size for each unknown, in which the projection measures its steps.
func (s *site) face(held []condition, metric []float64) (*face, error) {
	f := &face{site: s, held: held}
	for _, c := range held {
		normal := s.gradient(c)
		f.normals, f.spans = append(f.normals, normal), append(f.spans, normal.Weigh(s.size))
	}
	var err error
	f.projection, err = f.factor(nil, metric, precise.One, precise.One)
	return f, err
}

// factor factors [H + damping/metric², J'; J, -give·span²/scale], where H is given by its lower triangle.
func (f *face) factor(hessian []sparse.Vector, metric []float64, damping, scale precise.Real) (*sparse.Factors, error) {
	n := len(f.X)
	m := sparse.NewMatrix(n + len(f.held))
	for i, row := range hessian {
		for _, e := range row {
			m.Add(i, e.Index, e.Value, precise.One)
		}
	}
	for i, size := range precise.All(metric) {
		m.Add(i, i, damping.Div(size), precise.One.Div(size))
	}
	for i, normal := range f.normals {
		for _, e := range normal {
			m.Add(n+i, e.Index, e.Value, precise.One)
		}
		span := precise.Of(f.spans[i])
		if span.IsZero() {
			span = precise.One
		}
		m.Add(n+i, n+i, span.Scale(-give), span.Div(scale))
	}
	factors, ok := m.Factor(f.judge.limit - f.Work)
	if f.Work += factors.Work; !ok {
		return nil, fmt.Errorf("%w: the problem is too large, or its numbers are", ErrUndecided)
	}
	return factors, nil
}

// solve gives the step that undoes a slope and closes the gaps, and the change of the multipliers. Nil stands for zeros.
func (f *face) solve(factors *sparse.Factors, slope, gaps []precise.Real) (step, multipliers []precise.Real) {
	n := len(f.X)
	right := make([]precise.Real, n+len(f.held))
	for i, v := range slope {
		right[i] = v.Neg()
	}
	for i, v := range gaps {
		right[n+i] = v.Neg()
	}
	f.Work += 2 * factors.Size
	solution := factors.Solve(right)
	return solution[:n:n], solution[n:]
}

func (f *face) gaps(p *formula.Point) []precise.Real {
	gaps := make([]precise.Real, len(f.held))
	for i, c := range f.held {
		gaps[i] = c.gap(p)
	}
	return gaps
}

// restore corrects x, which lies a share of the sizes away from a point of the face, until each held condition but the
// released ones has its wanted gap, to within what was left at that point. It returns nil if that fails.
func (f *face) restore(x []precise.Real, away float64, wanted []precise.Real, left []float64, released []int) *formula.Point {
	const mostSteps, closeEnough = 12, 0x1p-50
	for range mostSteps {
		p := f.At(x)
		misses, restored := moved(f.gaps(p), wanted, -1), true
		for i := range misses {
			if slices.Contains(released, i) {
				misses[i] = precise.Real{}
			}
			restored = restored && misses[i].Size() <= 2*left[i]+closeEnough*away*f.spans[i]
		}
		if restored && f.defined(p) {
			return p
		}
		step, _ := f.solve(f.projection, nil, misses)
		if restored || !(f.length(step) < 4*away) || f.Work > f.judge.limit {
			return nil
		}
		x = moved(x, step, 1)
	}
	return nil
}

// keepsOtherRows reports whether the rows that are not held, or are released, hold at a point.
func (f *face) keepsOtherRows(p *formula.Point, released []int) bool {
	held := map[condition]bool{}
	for i, c := range f.held {
		held[c] = !slices.Contains(released, i)
	}
	return !slices.ContainsFunc(f.conditions, func(c condition) bool { return !held[c] && c.violation(p) > 0 })
}

// bends bounds how far each held condition departs from its tangent within reach, by a generous multiple of some samples.
func (f *face) bends() []float64 {
	const samples, generous = 3, 10
	bends := make([]float64, len(f.held))
	for range samples {
		away := f.judge.scatter(f.size)
		ahead, behind := f.At(moved(f.X, away, f.judge.reach())), f.At(moved(f.X, away, -f.judge.reach()))
		for i, c := range f.held {
			bends[i] += generous * c.gap(ahead).Add(c.gap(behind)).Sub(c.gap(f.Point).Scale(2)).Size()
		}
	}
	return bends
}

// checkDistanceToRows looks for a combination of the held rows that no point within reach satisfies. Rows that are nearly
// parallel can each be all but satisfied, far from where they meet.
func (f *face) checkDistanceToRows() error {
	if slices.ContainsFunc(f.held, func(c condition) bool { return c.row == formula.None }) {
		return nil // at a kink, the gradients do not bound the change of a row
	}
	gaps := f.gaps(f.Point)
	step, weights := f.solve(f.projection, nil, gaps)
	if f.length(step) <= f.judge.reach() {
		return nil
	}
	var miss precise.Real
	bends := f.bends()
	combined, explained := make([]precise.Real, len(f.X)), 0.0
	for i, c := range f.held {
		if weights[i].Sign()*c.side < 0 || f.spans[i] == 0 {
			continue
		}
		miss, explained = miss.Add(weights[i].Mul(gaps[i])), explained+weights[i].Size()*f.noise(c)
		explained += weights[i].Size() * bends[i]
		for _, e := range f.normals[i].Scaled(weights[i]) {
			combined[e.Index] = combined[e.Index].Add(e.Value)
		}
	}
	for i, slope := range combined {
		explained += slope.Size() * f.size[i] * f.judge.reach()
	}
	if miss.Float() > explained {
		return fmt.Errorf("the constraints hold together only %.3g of the unknowns' sizes away", f.length(step))
	}
	return nil
}
