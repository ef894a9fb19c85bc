package kkt

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// spoil leaves out some slots, and puts NaNs where they must not be read.
func spoil[F num.Float](r *rand.Rand, p *model.Problem[F]) {
	nan := F(math.NaN())
	for k := range p.Shift {
		if r.IntN(5) == 0 {
			p.Shift[k], p.Step[k] = num.Inf[F](), nan
		}
	}
	for k, e := range p.Hessian {
		if LeftOut(p.Shift[e.Row]) || LeftOut(p.Shift[e.Column]) {
			p.Curvature[k] = nan
		}
	}
	for k, e := range p.Jacobian {
		if LeftOut(p.Shift[p.Unknowns+int(e.Row)]) || LeftOut(p.Shift[e.Column]) {
			p.Slopes[k] = nan
		}
	}
}

func agreesWithWide[F num.Float](t *testing.T, doubled bool, tolerance float64) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 150 {
		n, m := 1+r.IntN(14), r.IntN(14)
		p := randomProblem[F](r, randomPattern(r, n, m, r.IntN(m+1), r.Float64()*r.Float64()))
		spoil(r, p)
		var order []int32
		for _, k := range r.Perm((n + m) * (trial % 2)) {
			order = append(order, int32(k))
		}
		want, wantNegative := solveWide(p)
		s := systemFor(p, order)
		negative, _ := s.Factor(doubled)
		s.Solve()
		if off := distance(p.Step, want); negative != wantNegative || !(off <= tolerance) {
			t.Errorf("trial %d: %d negative pivots, want %d; the solution is off by %g", trial, negative, wantNegative, off)
		}
	}
}

func TestAgreesWithWideArithmetic(t *testing.T) {
	t.Run("float64", func(t *testing.T) { agreesWithWide[float64](t, false, 1e-10) })
	t.Run("float32", func(t *testing.T) { agreesWithWide[float32](t, false, 1e-2) })
	t.Run("float64 doubled", func(t *testing.T) { agreesWithWide[float64](t, true, 0x1p-52) })
	t.Run("float32 doubled", func(t *testing.T) { agreesWithWide[float32](t, true, 0x1p-23) })
}

// lineFit fits a line to points whose abscissas start at offset. The normal equations lose twice the digits of offset.
func lineFit[F num.Float](offset F) *model.Problem[F] {
	const points = 8
	pattern := model.Pattern{Unknowns: 2, Rows: points, Squares: points}
	for i := range points {
		pattern.Jacobian = append(pattern.Jacobian, entry(i, 0), entry(i, 1))
	}
	p := randomProblem[F](rand.New(rand.NewPCG(3, 4)), pattern)
	for i := range points {
		p.Slopes[2*i], p.Slopes[2*i+1] = 1, offset+F(i)
	}
	p.Least[0], p.Least[1] = 1e-30, 1e-30
	return p
}

func recoversLostDigits[F num.Float](t *testing.T, offset F, tolerance float64) {
	p := lineFit(offset)
	p.Shift[0], p.Shift[1] = 1e-30, 1e-30
	want, _ := solveWide(p)
	s := systemFor(p, nil)
	if _, sound := s.Factor(false); sound {
		t.Error("factors that have lost all their digits are called sound")
	}
	s.Factor(true)
	s.Solve()
	if off := distance(p.Step, want); !(off <= tolerance) {
		t.Errorf("with an offset of %g the solution is off by %g", offset, off)
	}
}

func TestDoubledPrecisionRecoversLostDigits(t *testing.T) {
	recoversLostDigits[float64](t, 1.7e9, 1e-13)
	recoversLostDigits[float32](t, 1e4, 1e-5)
}

func TestPivotsAreJudged(t *testing.T) {
	const least = 1e-6
	for _, c := range []struct {
		name         string
		corner, last float64 // the matrix is [1, corner; corner, last], and the second slot is the one that is judged
		row          bool
		pivot        float64
		sound        bool
	}{
		{"whole", 1, 3, false, 2, true},
		{"negative", 1, -1, false, -2, true},
		{"mostly cancelled", 1, 1 + 0x1p-30, false, 0x1p-30, false},
		{"cancelled", 1024, 0x1p20 + 0x1p-31, false, least, false},
		{"small", 0, 1e-9, false, 1e-9, true},
		{"faint", 0, -1e-12, false, least, false},
		{"undefined", 0, math.NaN(), false, least, false},
		{"faint row", 1e-10, 0, true, -1e-20, true},
		{"empty row", 0, 0, true, -least, false},
		{"square of negative weight", 1, 3, true, 2, true},
	} {
		for _, doubled := range []bool{false, true} {
			p := &model.Problem[float64]{Shift: []float64{1, 0}, Least: []float64{least, least}, Step: []float64{0, 1}}
			if c.row {
				p.Pattern = model.Pattern{Unknowns: 1, Rows: 1, Jacobian: []model.Entry{entry(0, 0)}}
				p.Slopes, p.Shift[1] = []float64{c.corner}, -c.last
			} else {
				p.Pattern = model.Pattern{Unknowns: 2, Hessian: []model.Entry{entry(1, 0), entry(1, 1)}}
				p.Curvature = []float64{c.corner, c.last}
			}
			s := systemFor(p, []int32{0, 1})
			negative, sound := s.Factor(doubled)
			s.Solve()
			if !(math.Abs(p.Step[1]*c.pivot-1) < 1e-12) || sound != c.sound || (negative == 1) != (c.pivot < 0) {
				t.Errorf("%s, doubled %v: pivot %g, sound %v, %d negative", c.name, doubled, 1/p.Step[1], sound, negative)
			}
		}
	}
}

// recorder stands in for generated factors.
type recorder struct{ calls []string }

func (r *recorder) Factor() int { r.calls = append(r.calls, "factor"); return 7 }
func (r *recorder) Solve()      { r.calls = append(r.calls, "solve") }

func TestGeneratedFactorsServeTheWorkingPrecision(t *testing.T) {
	p, generated, sound := lineFit(0.0), new(recorder), true
	p.Factors, p.Sound = generated, &sound
	var planless System[float64]
	planless.Init(p, nil, nil)
	for _, c := range []struct {
		system         *System[float64]
		doubled, serve bool
	}{{systemFor(p, nil), false, true}, {systemFor(p, nil), true, false}, {&planless, true, true}} {
		generated.calls = nil
		negative, sound := c.system.Factor(c.doubled)
		c.system.Solve()
		served := slices.Equal(generated.calls, []string{"factor", "solve"})
		if served != c.serve || served != (negative == 7) || !sound {
			t.Errorf("doubled %v: calls %v, %d negative, sound %v", c.doubled, generated.calls, negative, sound)
		}
	}
}

func TestNothingIsAllocated(t *testing.T) {
	s := systemFor(randomProblem[float64](rand.New(rand.NewPCG(5, 6)), horizon(5, 3, 1, true)), nil)
	for _, doubled := range []bool{false, true} {
		if count := testing.AllocsPerRun(2, func() { s.Factor(doubled); s.Solve() }); count != 0 {
			t.Errorf("doubled %v: %g allocations", doubled, count)
		}
	}
}

func BenchmarkSystem(b *testing.B) {
	r := rand.New(rand.NewPCG(7, 8))
	for _, pattern := range []model.Pattern{
		randomPattern(r, 4, 2, 0, 1), randomPattern(r, 30, 20, 0, 1), randomPattern(r, 300, 300, 0, 1),
		randomPattern(r, 5, 1000, 1000, 1), horizon(40, 4, 1, false), horizon(20, 13, 4, false),
	} {
		p := randomProblem[float64](r, pattern)
		s, side := systemFor(p, nil), slices.Clone(p.Step)
		run := func(name string, work func()) {
			b.Run(fmt.Sprintf("%dx%d/work=%d/%s", p.Unknowns, p.Rows, s.plan.Work(), name), func(b *testing.B) {
				for b.Loop() {
					work()
				}
			})
		}
		run("plan", func() { NewPlan(&pattern, nil) })
		run("doubled", func() { s.Factor(true) })
		run("factor", func() { s.Factor(false) })
		run("solve", func() { copy(p.Step, side); s.Solve() })
	}
}
