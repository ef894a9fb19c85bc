package pieces

import (
	"math"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/runtime/internal/kkt"
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/sqp"
)

// The slots of every problem here. Its cost is half the squared distance of (x, y) from a wish, plus a term with a kink.
const (
	x, y     = 0, 1
	extra    = 2 // a slack or the rounding
	row      = 3 // extra - x
	unknowns = 3
)

// term gives a value with its gradient and the lower triangle of its curvature.
type term func(v [unknowns]float64) (value float64, gradient [unknowns]float64, curvature [6]float64)

// bends is the broken line in x with these knots and slopes, which is 0 at the first knot.
func bends(knots, slopes []float64) (term, Table) {
	return func(v [unknowns]float64) (value float64, gradient [unknowns]float64, _ [6]float64) {
		value, gradient[x] = slopes[0]*(v[x]-knots[0]), slopes[0]
		for i, knot := range knots {
			if v[x] >= knot {
				value, gradient[x] = value+(slopes[i+1]-slopes[i])*(v[x]-knot), slopes[i+1]
			}
		}
		return value, gradient, [6]float64{}
	}, Table{Switches: []Switch{{Unknown: x, Knots: knots}}}
}

// step is 1 beyond x = 1, and on that edge if closed.
func step(closed bool) (term, Table) {
	return func(v [unknowns]float64) (value float64, _ [unknowns]float64, _ [6]float64) {
		if v[x] > 1 || closed && v[x] == 1 {
			value = 1
		}
		return
	}, Table{Switches: []Switch{{Unknown: x, Knots: []float64{1}, Jumps: true}}}
}

// cusp is sqrt(|x|).
func cusp() (term, Table) {
	return func(v [unknowns]float64) (root float64, gradient [unknowns]float64, curvature [6]float64) {
		if root = math.Sqrt(math.Abs(v[x])); root > 0 {
			gradient[x], curvature[0] = root/v[x]/2, -root/v[x]/v[x]/4
		}
		return
	}, Table{Switches: []Switch{{Unknown: x, Knots: []float64{0}, Cusp: true}}}
}

// cone is weight·|(x, y)|, rounded off by extra.
func cone(weight float64) (term, Table) {
	return func(v [unknowns]float64) (_ float64, gradient [unknowns]float64, curvature [6]float64) {
		r := math.Sqrt(v[x]*v[x] + v[y]*v[y] + v[extra]*v[extra])
		if r > 0 {
			gradient = [unknowns]float64{weight * v[x] / r, weight * v[y] / r}
			bend := weight / r / r / r
			curvature = [6]float64{weight/r - bend*v[x]*v[x], -bend * v[x] * v[y], weight/r - bend*v[y]*v[y]}
		}
		return weight * (r - v[extra]), gradient, curvature
	}, Table{Tips: []Tip{{{Unknown: x, Scale: 1}, {Unknown: y, Scale: 1}}}, Rounding: extra}
}

// magnitude is weight·|x|, as weight·(2·extra - x) with extra above 0 and above x.
func magnitude(weight float64) (term, Table) {
	return func(v [unknowns]float64) (float64, [unknowns]float64, [6]float64) {
		return weight * (2*v[extra] - v[x]), [unknowns]float64{-weight, 0, 2 * weight}, [6]float64{}
	}, Table{Choices: []Choice{{extra, row}}, Slacks: []int{extra}}
}

type kinked struct {
	term  term
	table Table
}

func with(t term, table Table) kinked { return kinked{t, table} }

type pair = [2]float64

type example struct {
	kinked
	wish, start, want pair
	status            model.Status // Solved if left out
}

var examples = map[string]example{
	"on a knot":                {with(bends([]float64{0.3}, []float64{-2, 2})), pair{1, 5}, pair{4}, pair{0.3, 5}, 0},
	"from a knot":              {with(bends([]float64{1}, []float64{-2, 2})), pair{-3, 0}, pair{1}, pair{-1}, 0},
	"over knots":               {with(bends([]float64{1, 2, 3}, []float64{0, 1, 2, 9})), pair{7, 1}, pair{1}, pair{3, 1}, 0},
	"off a ridge":              {with(bends([]float64{1}, []float64{2, 0})), pair{1, 0}, pair{1}, pair{-1}, 0},
	"on the edge of a step":    {with(step(false)), pair{1.5, 0}, pair{0.9}, pair{1}, 0},
	"beside a lost edge":       {with(step(true)), pair{1.5, 0}, pair{0.9}, pair{1}, model.Stalled},
	"in a cusp":                {with(cusp()), pair{0.1, 2}, pair{1}, pair{0, 2}, 0},
	"on a tip":                 {with(cone(6)), pair{3, 4}, pair{2, -1}, pair{}, 0},
	"out of a tip":             {with(cone(2.5)), pair{3, 4}, pair{}, pair{1.5, 2}, 0},
	"off a peak":               {with(cone(-5)), pair{3, 4}, pair{}, pair{6, 8}, 0},
	"on the kink of a slack":   {with(magnitude(2)), pair{1, 1}, pair{3}, pair{0, 1}, 0},
	"off the ridge of a slack": {with(magnitude(-2)), pair{3, 1}, pair{-1}, pair{5, 1}, 0},
}

// solver is an example with the memory to solve it.
type solver[F num.Float] struct {
	model.Problem[F]
	example
	method     sqp.Method[F]
	iterations int
	search     Search[F]
}

func (s *solver[F]) Evaluate(weight F) F {
	v := [unknowns]float64{float64(s.Point[x]), float64(s.Point[y]), float64(s.Point[extra])}
	value, gradient, curvature := s.term(v)
	for j, wish := range s.wish {
		value, gradient[j], curvature[2*j] = value+(v[j]-wish)*(v[j]-wish)/2, gradient[j]+v[j]-wish, curvature[2*j]+1
	}
	for j, slope := range gradient {
		s.Gradient[j] = F(slope)
	}
	for i := range s.Curvature {
		s.Curvature[i] = weight * F(curvature[i])
	}
	s.Point[row], s.Slopes[0], s.Slopes[1] = s.Point[extra]-s.Point[x], -1, 1
	return F(value)
}

func newSolver[F num.Float](e example) *solver[F] {
	s, memory, none := &solver[F]{example: e}, make(num.Arena[F], 1000), num.Inf[F]()
	slots := func() []F { return memory.Take(unknowns + 1) }
	s.Problem = model.Problem[F]{
		Pattern: model.Pattern{Unknowns: unknowns, Rows: 1, LinearRows: true, Jacobian: []model.Entry{{Column: x}, {Column: extra}},
			Hessian: []model.Entry{{Row: x, Column: x}, {Row: y, Column: x}, {Row: y, Column: y}}},
		Kernels: s, Start: memory.Take(unknowns), Lower: []F{-none, -none, 0, -none}, Upper: []F{none, none, 0, none},
		Point: []F{F(e.start[x]), F(e.start[y]), 0, 0}, Dual: slots(), Shift: slots(), Least: slots(), Step: slots(),
		Gradient: memory.Take(unknowns), Slopes: memory.Take(2), Curvature: memory.Take(3),
	}
	if e.table.Choices != nil {
		s.Upper[extra], s.Lower[row], s.Point[extra] = none, 0, max(0, s.Point[x])
	}
	s.method.Init(&s.Problem, kkt.NewPlan(&s.Pattern, nil), num.ByPrecision[F](1e-9, 1e-5), &memory)
	s.method.Iterations = &s.iterations
	s.search = New(&s.method, &s.Problem, &e.table, true, memory.Take(Vectors*len(s.Point)))
	return s
}

// solve makes calls of a budget until one ends otherwise.
func (s *solver[F]) solve(budget int) model.Status {
	status := s.search.Run(budget, sqp.Cold)
	for calls := 1; status == model.IterationLimit && calls*budget < 200; calls++ {
		s.iterations = 0
		status = s.search.Run(budget, sqp.Resumed)
	}
	return status
}

func checkExamples[F num.Float](t *testing.T, budget int) {
	for name, e := range examples {
		s := newSolver[F](e)
		limits := slices.Concat(s.Lower, s.Upper)
		status, want := s.solve(budget), max(e.status, model.Solved)
		off := math.Hypot(float64(s.Point[x])-e.want[x], float64(s.Point[y])-e.want[y])
		if status != want || !(off <= 10*float64(s.search.Tolerance)) {
			t.Errorf("%s: %v at %v, want %v at %v", name, status, s.Point[:extra], want, e.want)
		}
		if s.Dual[x] != 0 || !slices.Equal(limits, slices.Concat(s.Lower, s.Upper)) {
			t.Errorf("%s: the held piece shows in the multipliers %v or the limits %v, %v", name, s.Dual, s.Lower, s.Upper)
		}
		if strict := s.search.Hold(); strict != (want == model.Solved) {
			t.Errorf("%s: Hold reports %v after %v", name, strict, status)
		}
	}
}

func TestMinimaAreReachedAndRidgesLeft(t *testing.T) {
	t.Run("float64", func(t *testing.T) { checkExamples[float64](t, 200) })
	t.Run("float32", func(t *testing.T) { checkExamples[float32](t, 200) })
	t.Run("in calls of two iterations", func(t *testing.T) { checkExamples[float64](t, 2) })
}

func TestAnAnswerIsExactlyOnItsKink(t *testing.T) {
	for _, name := range []string{"on a knot", "on the edge of a step", "in a cusp", "on a tip"} {
		s := newSolver[float32](examples[name])
		if s.solve(200); s.Point[x] != float32(s.want[x]) {
			t.Errorf("%s: x is %v, want %v", name, s.Point[x], s.want[x])
		}
	}
}

func TestHoldRefusesARidge(t *testing.T) {
	for _, name := range []string{"off a ridge", "off a peak", "out of a tip"} {
		if newSolver[float64](examples[name]).search.Hold() {
			t.Errorf("%s: the start passes for a minimum", name)
		}
	}
}

func TestOnlyUnknownsThatBothLimitsHoldBecomeZero(t *testing.T) {
	for _, c := range []struct{ x, slack, multiplier, want float64 }{
		{-1e-17, 0, -1, 0}, {-1e-17, 0, 0, -1e-17}, {1e-17, 1e-17, -1, 1e-17}, {0.5, 0, -1, 0.5},
	} {
		point := []float64{c.x, c.slack, 0}
		if SetZeros([]Zero{{Unknown: 0, Slack: 1, Row: 2}}, point, []float64{0, 0, c.multiplier}); point[0] != c.want {
			t.Errorf("%+v: got %v", c, point[0])
		}
	}
}
