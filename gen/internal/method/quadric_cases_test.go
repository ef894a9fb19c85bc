package method_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/quadgen/quadgen/gen"
)

// size is the number of unknowns of every structure.
const size = 3

const (
	unknowns = "param level, start[3]\nvar x[3] = start\n"
	machine  = "minimize 0.011625*(x[0]^2 + x[1]^2) + 7.4*x[2]^2\nsubject to\n(0.108828*x[2] - 0.0009312*x[0])*x[1] = level"
	bilinear = "param P[3,3], C[3,3]\n" + unknowns +
		"minimize sum(P[j,j]*x[j]^2 for j = 0..2)\nsubject to\nx[1]*(C[0,1]*x[0] + C[2,1]*x[2]) = level"
	dense   = "param P[3,3], C[3,3]\n" + unknowns + "minimize x'*P*x\nsubject to\nx'*C*x = level"
	general = "param P[3,3], C[3,3], q[3], b[3]\n" + unknowns + "minimize x'*P*x + q'*x\nsubject to\nx'*C*x + b'*x = level"

	// P is indefinite, and P + λC is definite for λ near 1.
	saddle = "const P = [1 2 0; 2 1 1; 0 1 5], C = [1 -2 0.5; -2 2 -1; 0.5 -1 -2]\n"
)

// withPole adds a term to the cost that leaves the minimum alone, but is infinite where the start is 0.
func withPole(text string) string {
	return strings.Replace(text, "minimize", "minimize 1/start[0] +", 1)
}

// structures have params named P, C, q, b, level and start, and may leave any out.
var structures = []structure{
	{name: "machine", text: withPole(unknowns + machine), decades: 100, quick: 0.9},
	{name: "machine32", text: unknowns + machine, single: true, decades: 16, quick: 0.7},
	{name: "saddle", decades: 10, quick: 0.7, text: saddle + "const D = diag([1e10, 1, 1e-10])\nparam level\nvar x[3]\n" +
		"maximize -1e-10*x'*D*P*D*x\nsubject to\n1e10*x'*D*C*D*x = level"},
	{name: "bilinear", text: withPole(bilinear), decades: 10, quick: 0.9},
	{name: "bilinear32", text: bilinear, single: true, decades: 4, quick: 0.8},
	{name: "dense", text: dense, decades: 10, quick: 0.8},
	{name: "dense32", text: dense, single: true, decades: 2, quick: 0.7},
	{name: "offset", decades: 10, quick: 0.8, text: saddle + "param q[3], b[3]\n" + unknowns +
		"minimize x'*P*x + q'*x\nsubject to\nx'*C*x + b'*x = level"},
	{name: "general", text: general, decades: 10, quick: 0.8},
	{name: "general32", text: general, single: true, decades: 2, quick: 0.7},
}

// story draws a sequence of calls, in which the problem drifts, jumps, reverses and degenerates.
type story struct {
	*rand.Rand
	structure
	spec *gen.Spec

	values    map[string][]float64 // of each param, before scaling
	unit      []float64
	cost, row float64
}

func (s *story) normal(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = s.NormFloat64()
	}
	return v
}

func (s *story) scale() float64 { return math.Pow(10, s.decades*(2*s.Float64()-1)) }

func (s *story) has(param string) bool {
	return slices.ContainsFunc(s.spec.Params(), func(f gen.Field) bool { return f.Name == param })
}

// jump draws a new problem in new units. Where the matrices are constants, only a common unit keeps it of its kind.
func (s *story) jump() {
	p, root := make([]float64, size*size), s.normal(size*size)
	for at := range p {
		for k := range size {
			p[at] += root[at/size*size+k] * root[at%size*size+k]
		}
	}
	s.values = map[string][]float64{"P": p, "C": s.normal(size * size), "q": s.normal(size), "b": s.normal(size),
		"level": s.normal(1), "start": s.normal(size)}
	if s.has("P") {
		s.unit, s.cost, s.row = []float64{s.scale(), s.scale(), s.scale()}, s.scale(), s.scale()
	} else {
		u := s.scale()
		s.unit, s.cost, s.row = []float64{u, u, u}, u*u, u*u
	}
}

// degenerate makes one of the cases at the edge of the theory, or outside it.
func (s *story) degenerate() {
	v := s.values
	switch s.IntN(6) {
	case 0: // the hard case
		clear(v["q"])
		clear(v["b"])
	case 1: // repeated eigenvalues
		copy(v["C"], v["P"])
	case 2: // an indefinite cost
		v["P"][0] = -v["P"][0]
	case 3: // an unknown that stands alone
		for _, at := range []int{2, 5, 6, 7} {
			v["P"][at], v["C"][at] = 0, 0
		}
	case 4: // a singular cost
		for at := range v["P"] {
			v["P"][at] = v["q"][at/size]*v["q"][at%size] + v["b"][at/size]*v["b"][at%size]
		}
	default:
		clear(v["start"])
	}
}

func (s *story) next(call int) (r request) {
	if call%16 == 0 {
		s.jump()
		if r.Reset = true; s.IntN(5) == 0 {
			s.degenerate()
		}
	}
	level := &s.values["level"][0]
	switch s.IntN(12) {
	case 0, 1:
		*level = -*level
	case 2:
		*level = 0
	case 3:
		r.Reset = true
	case 4:
		r.StartAt = s.scaled("start", s.normal(size))
	case 5:
		r.Budget = 1
	case 6:
		r.Tolerance = math.Pow(10, -3-14*s.Float64())
	case 7, 8:
		for _, name := range []string{"C", "q", "b"} {
			for i := range s.values[name] {
				s.values[name][i] *= 1 + 0.1*s.NormFloat64()
			}
		}
	default:
		*level = s.NormFloat64()
	}
	for _, f := range s.spec.Params() {
		r.Params = append(r.Params, s.scaled(f.Name, s.values[f.Name])...)
	}
	if s.IntN(40) == 0 {
		r.Params[s.IntN(len(r.Params))] = []float64{math.NaN(), math.Inf(1)}[s.IntN(2)]
	}
	return r
}

// scaled gives the values of a param in the present units, rounded to the solver's precision.
func (s *story) scaled(name string, values []float64) []float64 {
	values = slices.Clone(values)
	for at := range values {
		u, square := s.unit[at%size], s.unit[at%size]*s.unit[at/size]
		values[at] *= map[string]float64{"P": s.cost / square, "C": s.row / square, "q": s.cost / u, "b": s.row / u,
			"level": s.row, "start": u}[name]
		if s.single {
			values[at] = float64(float32(values[at]))
		}
	}
	return values
}
