package quadric

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// quadricCase is: minimise ½x'Px + q'x subject to ½x'Cx + b'x = level.
type quadricCase struct {
	p, c, q, b []float64
	level      float64
}

func quadricValue(m, v, x []float64) (value, terms float64) {
	for i := range x {
		value, terms = value+v[i]*x[i], terms+math.Abs(v[i]*x[i])
		for j := range x {
			term := m[i*len(x)+j] * x[i] * x[j] / 2
			value, terms = value+term, terms+math.Abs(term)
		}
	}
	return value, terms
}

// quadricKernels evaluates a case densely.
type quadricKernels[F num.Float] struct {
	quadricCase
	problem *model.Problem[F]
}

func (k *quadricKernels[F]) Evaluate(weight F) (cost F) {
	p, n := k.problem, len(k.q)
	p.Point[n] = 0
	for i := range n {
		p.Gradient[i], p.Slopes[i] = F(k.q[i]), F(k.b[i])
		for j := range n {
			p.Gradient[i] += F(k.p[i*n+j]) * p.Point[j]
			p.Slopes[i] += F(k.c[i*n+j]) * p.Point[j]
		}
		cost += (p.Gradient[i] + F(k.q[i])) * p.Point[i] / 2
		p.Point[n] += (p.Slopes[i] + F(k.b[i])) * p.Point[i] / 2
	}
	for at, e := range p.Hessian {
		i := int(e.Row)*n + int(e.Column)
		p.Curvature[at] = weight*F(k.p[i]) + p.Dual[n]*F(k.c[i])
	}
	return cost
}

func quadricConvert[To, From num.Float](from []From) []To {
	to := make([]To, len(from))
	for i, v := range from {
		to[i] = To(v)
	}
	return to
}

func quadricProblem[F num.Float](c quadricCase, start []float64) (p *model.Problem[F], work []F) {
	n := len(c.q)
	shape := model.Pattern{Unknowns: n, Rows: 1, Quadratic: true, OneQuadric: true}
	for i := range uint16(n) {
		shape.Jacobian = append(shape.Jacobian, model.Entry{Column: i})
		for j := range i + 1 {
			shape.Hessian = append(shape.Hessian, model.Entry{Row: i, Column: j})
		}
	}
	p = &model.Problem[F]{
		Pattern: shape, Start: quadricConvert[F](start),
		Lower: make([]F, n+1), Point: make([]F, n+1), Dual: make([]F, n+1),
		Gradient: make([]F, n), Slopes: make([]F, n), Curvature: make([]F, len(shape.Hessian)),
	}
	p.Lower[n], p.Kernels = F(c.level), &quadricKernels[F]{c, p}
	work = make([]F, WorkSize(n))
	for i := range work {
		work[i] = F(math.NaN())
	}
	return p, work
}

func quadricSolve[F num.Float](c quadricCase, last, start []float64) (x []float64, multiplier float64, ok bool) {
	p, work := quadricProblem[F](c, start)
	ok = Minimize(p, work, quadricConvert[F](last))
	return quadricConvert[float64](p.Point[:len(c.q)]), float64(p.Dual[len(c.q)]), ok
}

func quadricNormal(r *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = r.NormFloat64()
	}
	return v
}

// quadricAround builds a case around a point that meets Moré's conditions. The Lagrangian's Hessian has the eigenvalue
// gap, repeated times, and the cost is definite, semidefinite or indefinite as it comes.
func quadricAround(r *rand.Rand, n, repeated int, gap float64) (c quadricCase, x []float64) {
	c = quadricCase{p: make([]float64, n*n), c: make([]float64, n*n), q: make([]float64, n), b: make([]float64, n)}
	multiplier, side := r.NormFloat64()*float64(r.IntN(4)), float64(2*r.IntN(2)-1)
	for k := range n {
		curvature, row := 0.1+r.Float64(), r.NormFloat64()*float64(r.IntN(3))
		if k < repeated {
			curvature, row = gap, side*(0.5+r.Float64())
		}
		v := quadricNormal(r, n)
		v[k] = math.Copysign(2*math.Sqrt(float64(n)), v[k]) + v[k]
		for i := range n * n {
			c.p[i] += (curvature - multiplier*row) * (v[i/n] * v[i%n])
			c.c[i] += row * (v[i/n] * v[i%n])
		}
	}
	x = quadricNormal(r, n)
	if repeated == 0 || r.IntN(2) == 0 {
		c.b = quadricNormal(r, n)
	}
	for i := range n {
		c.q[i] = -multiplier * c.b[i]
		for j := range n {
			c.q[i] -= (c.p[i*n+j] + multiplier*c.c[i*n+j]) * x[j]
		}
	}
	c.level, _ = quadricValue(c.c, c.b, x)
	return c, x
}

// inUnits returns the case for the unknowns x/unit, with the cost and the row multiplied.
func (c quadricCase) inUnits(unit []float64, cost, row float64) quadricCase {
	d := quadricCase{level: c.level * row}
	for i, u := range unit {
		d.q, d.b = append(d.q, c.q[i]*u*cost), append(d.b, c.b[i]*u*row)
		for j, w := range unit {
			d.p, d.c = append(d.p, c.p[i*len(unit)+j]*u*w*cost), append(d.c, c.c[i*len(unit)+j]*u*w*row)
		}
	}
	return d
}

// quadricError is the largest relative error in feasibility, in stationarity and in the cost, against a known minimum.
func quadricError(c quadricCase, x []float64, multiplier float64, best []float64) float64 {
	row, rowTerms := quadricValue(c.c, c.b, x)
	cost, costTerms := quadricValue(c.p, c.q, x)
	least, leastTerms := quadricValue(c.p, c.q, best)
	var residual, terms float64
	for i := range x {
		sum := c.q[i] + multiplier*c.b[i]
		terms += math.Abs(c.q[i]) + math.Abs(multiplier*c.b[i])
		for j := range x {
			p, c := c.p[i*len(x)+j]*x[j], multiplier*c.c[i*len(x)+j]*x[j]
			sum, terms = sum+p+c, terms+math.Abs(p)+math.Abs(c)
		}
		residual += math.Abs(sum)
	}
	const floor = 1e-300 // for 0/0
	return max(math.Abs(row-c.level)/(rowTerms+floor), residual/(terms+floor),
		math.Abs(cost-least)/(costTerms+leastTerms+math.Abs(multiplier)*rowTerms+floor))
}

func quadricBothPrecisions(t *testing.T, double, single func(*testing.T)) {
	t.Run("float64", double)
	t.Run("float32", single)
}

func TestQuadricFindsKnownMinimaInAnyUnits(t *testing.T) {
	quadricBothPrecisions(t, quadricKnownMinima[float64], quadricKnownMinima[float32])
}

func quadricKnownMinima[F num.Float](t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for trial := range 4000 {
		n := 1 + r.IntN(8)
		gap := math.Pow(10, -18*r.Float64()) * float64(r.IntN(2))
		c, best := quadricAround(r, n, r.IntN(min(n, 4)), gap)
		scale := func() float64 { return math.Pow(1e10, float64(trial%2*(r.IntN(3)-1))) }
		unit, cost, row := make([]float64, n), scale(), scale()
		last := quadricNormal(r, n)
		for i := range unit {
			unit[i] = scale()
			last[i] /= unit[i]
		}
		x, multiplier, ok := quadricSolve[F](c.inUnits(unit, cost, row), last, last)
		for i := range x {
			x[i] *= unit[i]
		}
		if e := quadricError(c, x, multiplier*row/cost, best); !ok || !(e < 5000*float64(num.Epsilon[F]())) {
			t.Errorf("trial %d: n %d, gap %g, ok %v, error %g", trial, n, gap, ok, e)
		}
	}
}

func TestQuadricBeatsBruteForce(t *testing.T) {
	quadricBothPrecisions(t, quadricBruteForce[float64], quadricBruteForce[float32])
}

// quadricBruteForce compares with the points at which lines through the origin meet the quadric.
func quadricBruteForce[F num.Float](t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	zero, solved := make([]float64, 2), 0
	for trial := range 300 {
		v := quadricNormal(r, 7)
		c := quadricCase{[]float64{v[0], v[1], v[1], v[2]}, []float64{v[3], v[4], v[4], v[5]},
			quadricNormal(r, 2), quadricNormal(r, 2), v[6]}
		x, multiplier, ok := quadricSolve[F](c, zero, zero)
		cost, terms := quadricValue(c.p, c.q, x)
		definite, feasible := false, false
		for angle := 0.001; angle < math.Pi; angle += 0.005 {
			l := 1 / math.Tan(angle)
			definite = definite || v[0]+l*v[3] > 0 && (v[0]+l*v[3])*(v[2]+l*v[5]) > (v[1]+l*v[4])*(v[1]+l*v[4])
			d := []float64{math.Cos(angle), math.Sin(angle)}
			a, _ := quadricValue(c.c, zero, d)
			b := num.Dot(c.b, d)
			for _, sign := range []float64{-1, 1} {
				s := (sign*math.Sqrt(b*b+4*a*c.level) - b) / (2 * a)
				feasible = feasible || num.Finite(s)
				if other, _ := quadricValue(c.p, c.q, []float64{s * d[0], s * d[1]}); ok && other < cost-1e-4*terms {
					t.Fatalf("trial %d: cost %g, but %g is possible", trial, cost, other)
				}
			}
		}
		if !ok && definite && feasible || ok && !(quadricError(c, x, multiplier, x) < 1000*float64(num.Epsilon[F]())) {
			t.Errorf("trial %d: ok %v, x %v", trial, ok, x)
		}
		if ok {
			solved++
		}
	}
	if solved < 100 {
		t.Errorf("only %d cases were solved", solved)
	}
}

func quadricDiagonal(d ...float64) []float64 {
	m := make([]float64, len(d)*len(d))
	for i, v := range d {
		m[i*len(d)+i] = v
	}
	return m
}

func quadricMachine(torque float64) quadricCase {
	const rs, re, reluctance, field = 3 * 0.00775, 2 * 7.4, 12 * (0.1488e-3 - 0.2264e-3), 12 * 9.069e-3
	return quadricCase{quadricDiagonal(rs, rs, re), []float64{0, reluctance, 0, reluctance, 0, field, 0, field, 0},
		make([]float64, 3), make([]float64, 3), torque}
}

func TestQuadricAnswers(t *testing.T) {
	quadricBothPrecisions(t, quadricAnswers[float64], quadricAnswers[float32])
}

func quadricAnswers[F num.Float](t *testing.T) {
	type v = []float64
	const id, iq, ie = -10.045547154511691, 47.604010586157635, 1.8443040463083356
	zero, start, eye := v{0, 0, 0}, v{-1, 1, 0.5}, quadricDiagonal(1, 1, 1)
	circle := quadricCase{eye, quadricDiagonal(2, 2, -1), zero, zero, 25}
	rankOne := v{0.01, 0.03, 0.07, 0.03, 0.09, 0.21, 0.07, 0.21, 0.49}
	for _, c := range []struct {
		name              string
		problem           quadricCase
		last, start, want v // want is nil for a refusal
	}{
		{"cold", quadricMachine(10), start, start, v{id, iq, ie}},
		{"stays on its branch", quadricMachine(10), v{1, -5, -0.2}, start, v{-id, -iq, -ie}},
		{"reversal", quadricMachine(-10), v{id, iq, ie}, start, v{id, -iq, ie}},
		{"reversal from the other branch", quadricMachine(-10), v{-id, -iq, -ie}, start, v{id, -iq, ie}},
		{"zero demand", quadricMachine(0), v{id, iq, ie}, start, zero},
		{"restart", quadricMachine(1e-7), zero, v{1, -1, -1}, v{-id * 1e-4, -iq * 1e-4, -ie * 1e-4}},
		{"projection", circle, v{-0.3, 0.4, 7}, start, v{-3, 4, 0}},
		{"start decides", circle, v{0, 0, 7}, v{4, -3, 1}, v{4, -3, 0}},
		{"the last axis that leans decides", circle, zero, zero, v{0, 5, 0}},
		{"moved sphere", quadricCase{eye, eye, v{-9, 0, 0}, v{-9, 0, 0}, -28}, v{6, 4, 0}, start, v{6, 4, 0}},
		{"nearly hard", quadricCase{eye, quadricDiagonal(2, 1, 1), v{1e-4, 0, 0}, zero, 1},
			v{1, 0, 0}, start, v{-1, 0, 0}},
		{"linear cost", quadricCase{make(v, 9), eye, v{3, 0, -4}, zero, 0.5}, start, start, v{-0.6, 0, 0.8}},
		{"linear row", quadricCase{eye, make(v, 9), zero, v{3, 0, 4}, 25}, start, start, v{3, 0, 4}},
		{"out of reach", quadricCase{eye, eye, v{1, 0, 0}, zero, -1}, start, start, nil},
		{"out of reach but for rounding", quadricCase{eye, rankOne, zero, zero, -1}, start, start, nil},
		{"no multiplier", quadricCase{eye, eye, v{1, 0, 0}, zero, 0}, start, start, nil},
		{"unbounded", quadricCase{quadricDiagonal(-1, -1, 1), quadricDiagonal(1, -1, 0), zero, zero, 1},
			start, start, nil},
		{"unused unknown", quadricCase{quadricDiagonal(1, 1, 0), quadricDiagonal(1, 2, 0), zero, zero, 1},
			start, start, nil},
		{"unused direction", quadricCase{rankOne, rankOne, zero, zero, 1}, start, start, nil},
		{"NaN demand", quadricMachine(math.NaN()), start, start, nil},
		{"NaN slope", quadricCase{eye, eye, v{math.NaN(), 0, 0}, zero, 1}, start, start, nil},
		{"infinite slope", quadricCase{eye, eye, v{math.Inf(1), 0, 0}, zero, 1}, start, start, nil},
	} {
		x, _, ok := quadricSolve[F](c.problem, c.last, c.start)
		good := ok == (c.want != nil)
		for i, want := range c.want {
			good = good && math.Abs(x[i]-want) <= 50*float64(num.Epsilon[F]())*math.Abs(want)
		}
		if !good {
			t.Errorf("%s: got %v, %v, want %v", c.name, x, ok, c.want)
		}
	}
}

func TestQuadricKeepsAnAnswerAmongEquals(t *testing.T) {
	quadricBothPrecisions(t, quadricKeepsAnswer[float64], quadricKeepsAnswer[float32])
}

func quadricKeepsAnswer[F num.Float](t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for trial := range 1000 {
		n := 2 + r.IntN(6)
		c, best := quadricAround(r, n, 1+r.IntN(min(n-1, 3)), 0)
		x, _, ok := quadricSolve[F](c, best, make([]float64, n))
		for i := range x {
			if !ok || math.Abs(x[i]-best[i]) > 0.05 {
				t.Errorf("trial %d: jumped from %v to %v (%v)", trial, best, x, ok)
				break
			}
		}
	}
}

func TestQuadricFitsExactEllipses(t *testing.T) {
	quadricBothPrecisions(t, quadricEllipses[float64], quadricEllipses[float32])
}

func quadricEllipses[F num.Float](t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for trial := range 300 {
		c := quadricCase{make([]float64, 36), make([]float64, 36), make([]float64, 6), make([]float64, 6), -1}
		c.c[2], c.c[7], c.c[12] = -4, 2, -4
		a, b, shear, points := 1+r.Float64(), math.Pow(100, -r.Float64()), r.NormFloat64(), 5+r.IntN(10)
		for k := range points {
			sin, cos := math.Sincos(5 * float64(k) / float64(points))
			x, y := a*(cos+shear*sin), b*sin
			d := [...]float64{x * x, x * y, y * y, x, y, 1}
			for i := range c.p {
				c.p[i] += d[i/6] * d[i%6]
			}
		}
		want := []float64{b / a / 2, -shear, (1 + shear*shear) * a / b / 2, 0, 0, -a * b / 2}
		x, _, ok := quadricSolve[F](c, want, want)
		for i := range x {
			size := want[0] * math.Sqrt(c.p[0]/c.p[7*i])
			if !ok || math.Abs(x[i]-want[i]) > 1e5*float64(num.Epsilon[F]())*size {
				t.Errorf("trial %d: got %v, %v, want %v", trial, x, ok, want)
				break
			}
		}
	}
}

func TestQuadricDoesNotAllocate(t *testing.T) {
	p, work := quadricProblem[float64](quadricMachine(10), []float64{-1, 1, 1})
	if count := testing.AllocsPerRun(10, func() { Minimize(p, work, p.Start) }); count != 0 {
		t.Errorf("%v allocations", count)
	}
}

func BenchmarkQuadricMachine(b *testing.B) {
	p, work := quadricProblem[float64](quadricMachine(10), []float64{-1, 1, 1})
	for b.Loop() {
		Minimize(p, work, p.Start)
	}
}
