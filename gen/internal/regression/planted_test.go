package regression

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var plantings = flag.Int("plantings", 12, "how many solutions are planted in each family of problems")

// A family is a problem in u whose only minimum is u = best, for any of the params in plantedHead. Those hide it: the solver
// sees x = offset + unit·u, and M'M has a large condition number.
type family struct {
	name, text string
	unknowns   int
	single     bool
}

const plantedHead = `const n = %d
param offset[n], unit[n] = 1, best[n], from[n], M[n,n] = eye(n), Q[n,n] = eye(n), weight = 1
var x[n] = from
let u = (x - offset)./unit, d = u - best
`

// Q is orthogonal, so each row that is made from one of its rows is pressed with the multiplier that its term in the cost has.
var families = []family{
	{name: "squares", unknowns: 3, text: "minimize weight*sumsq(M*u - M*best)"},
	{name: "expanded", unknowns: 3, text: "minimize weight*d'*(M'*M)*d"},
	{name: "robust", unknowns: 3, text: "minimize weight*(sumsq(M*d) + sum(sqrt(1 + d.^2)))"},
	{name: "exponential", unknowns: 3, text: "minimize weight*(sumsq(M*d) + sum(log(1 + exp(d)) - d/2))"},
	{name: "equalities", unknowns: 3, text: "minimize weight*sum(Q*u)\nsubject to\nM*u = M*best"},
	{name: "vertex", unknowns: 3,
		text: "minimize weight*(sum(Q*u) + sumsq(M)*dot(Q[0,:], u))\nsubject to\nQ*u >= Q*best\nabs(u) <= 5"},
	{name: "program", unknowns: 3, text: program},
	{name: "large-program", unknowns: 14, text: program},
	{name: "sphere", unknowns: 3, text: "minimize weight*(sumsq(M*d) + dot(Q[0,:], u))\nsubject to\nsumsq(d - Q[0,:]) = 1"},
	{name: "ball", unknowns: 3, text: "minimize weight*(sumsq(M*d) + dot(Q[0,:], u))\nsubject to\nsumsq(d - Q[0,:]) <= 1\nd >= -1"},
	{name: "kink", unknowns: 3, text: "minimize weight*(sumsq(M*d) + abs(d[0]) + d[0]/2)"},
	{name: "squares32", unknowns: 3, single: true, text: "minimize weight*sumsq(M*u - M*best)"},
	{name: "program32", unknowns: 3, single: true, text: program},
	{name: "sphere32", unknowns: 3, single: true,
		text: "minimize weight*(sumsq(M*d) + dot(Q[0,:], u))\nsubject to\nsumsq(d - Q[0,:]) = 1"},
}

const program = `minimize weight*(sumsq(M*d) + dot(Q[0,:], u) - u[1])
subject to
  dot(Q[0,:], d) >= 0
  x[1] <= offset[1] + unit[1]*best[1]
  -3 <= Q*d <= 3`

// plantedProblems gives each family a run of calls: for each planting a cold one, and warm ones after ever smaller changes.
func plantedProblems(t *testing.T) (problems []*problem) {
	t.Helper()
	for _, f := range families {
		text := fmt.Sprintf(plantedHead, f.unknowns) + f.text + "\n"
		if f.single {
			text += "option precision = float32\n"
		}
		p, err := newProblem("planted/"+f.name, text)
		if err != nil {
			t.Fatal(err)
		}
		for seed := range *plantings {
			h := f.hide(seed)
			for _, change := range []float64{0, 1e-2, 1e-4} {
				h.best = h.near(h.best, change)
				p.calls = append(p.calls, h.call(change == 0))
			}
		}
		problems = append(problems, p)
	}
	return problems
}

// hiding is the params of one planting.
type hiding struct {
	family
	*rand.Rand
	seed                           int
	offset, unit, best, from, m, q []float64
	weight                         float64
}

// hide shares the digits that the precision can spare between an offset and a condition number. Units cost none.
func (f family) hide(seed int) *hiding {
	n, digits, largestOffset, tiniest := f.unknowns, 12.0, 9.0, 12.0
	if f.single {
		digits, largestOffset, tiniest = 3, 2, 6
	}
	h := &hiding{family: f, Rand: rand.New(rand.NewPCG(uint64(seed), 0)), seed: seed, weight: 1}
	share := []float64{0, 1, h.Float64()}[seed%3]
	offset, condition := math.Pow(10, share*largestOffset), math.Pow(10, (1-share)*digits)
	h.best, h.q, h.m = h.near(make([]float64, n), 1), h.orthogonal(), h.orthogonal()
	for i := range h.m {
		h.m[i] *= math.Pow(condition, float64(i/n)/float64(2*n-2))
	}
	if h.IntN(2) == 0 { // the rows become nearly parallel
		h.rotate(h.m)
	}
	scaled, fromZero := h.IntN(2) == 0, h.IntN(2) == 0
	for j, start := range h.near(h.best, 2) {
		unit := 1.0
		if scaled {
			unit, h.weight = math.Pow(10, -tiniest*h.Float64()), math.Pow(10, tiniest*(2*h.Float64()-1))
		}
		h.unit, h.offset = append(h.unit, unit), append(h.offset, unit*offset*h.Float64())
		if h.from = append(h.from, h.offset[j]+unit*start); fromZero {
			h.from[j] = 0
		}
	}
	return h
}

func (h *hiding) near(x []float64, most float64) []float64 {
	x = slices.Clone(x)
	for j := range x {
		x[j] += most * (2*h.Float64() - 1)
	}
	return x
}

// orthogonal is a random such matrix, row by row.
func (h *hiding) orthogonal() []float64 {
	q := make([]float64, h.unknowns*h.unknowns)
	for i := range h.unknowns {
		q[i*h.unknowns+i] = 1
	}
	h.rotate(q)
	return q
}

// rotate turns each pair of a matrix's rows by a random angle.
func (h *hiding) rotate(m []float64) {
	n := h.unknowns
	for i := range n {
		for j := range i {
			sin, cos := math.Sincos(2 * math.Pi * h.Float64())
			for k := range n {
				m[i*n+k], m[j*n+k] = cos*m[i*n+k]+sin*m[j*n+k], cos*m[j*n+k]-sin*m[i*n+k]
			}
		}
	}
}

func (h *hiding) call(cold bool) call {
	c := call{request: request{Reset: cold}, statuses: []string{"solved"}, remark: fmt.Sprint(" of seed ", h.seed)}
	c.Params = slices.Concat(h.offset, h.unit, h.best, h.from, h.m, h.q, []float64{h.weight})
	for i := 0; h.single && i < len(c.Params); i++ {
		c.Params[i] = float64(float32(c.Params[i]))
	}
	// The judge measures an unknown against its size, which need not show its unit. This is the check that a user would make.
	allowed := 1e-3
	if h.single {
		allowed = 1e-2
	}
	for j, unit := range h.unit {
		c.planted, c.within = append(c.planted, h.offset[j]+unit*h.best[j]), append(c.within, allowed*unit)
	}
	return c
}
