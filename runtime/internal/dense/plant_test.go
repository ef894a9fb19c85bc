package dense

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// kind is the shape of a random program.
type kind struct {
	free, fixed, given, slacks  int // unknowns
	equalities, limits, squares int // rows

	spread     float64 // the decades over which the curvature and the rows' scales vary
	full       bool    // no entry is left out
	zero       bool    // so is the solution
	degenerate bool    // rows repeat, and more limits are touched than can be independent
}

// planted is a program whose solution was chosen first. All of its numbers are exact in float32, but for the limits and
// the linear cost.
type planted struct {
	kind
	*rand.Rand
	Layout
	slopes, curvature, weights []float64

	x, y, linear, lower, upper []float64
}

func plant(k kind, seed uint64) *planted {
	p := &planted{kind: k, Rand: rand.New(rand.NewPCG(seed, 1))}
	curved := k.free + k.fixed + k.given
	p.Pattern = &model.Pattern{Unknowns: curved + k.slacks, Squares: k.squares}
	p.Roles = slices.Concat(filled(k.free, Limited), filled(k.fixed, Fixed), filled(k.given, Limited), filled(k.slacks, Slack))
	for j := k.free + k.fixed; j < curved; j++ {
		p.Pivots = append(p.Pivots, model.Entry{Row: uint16(p.Pattern.Rows), Column: uint16(j)})
		p.addRow(Fixed, j, 1/math.Sqrt(float64(j)))
		p.addSlope(j, 1+p.Float64())
	}
	for range k.equalities {
		p.addRow(Fixed, curved, p.scale())
	}
	for i := range k.limits {
		if p.addRow(Limited, curved, p.scale()); k.degenerate && i%3 == 0 {
			p.repeatRow()
		}
	}
	for j := curved; j < p.Pattern.Unknowns; j++ {
		for range 1 + p.IntN(3) {
			p.addRow(Limited, curved, 1)
			p.addSlope(j, (0.5+p.Float64())*float64(2*p.IntN(2)-1))
		}
	}
	for range k.squares {
		p.addRow(Open, curved, 1)
		p.weights = append(p.weights, short(p.Float64()))
	}
	p.addHessian(curved)
	p.Sources = make([]int32, len(p.Roles))
	for k, role := range p.Roles {
		if k < curved || role == Fixed || role == Open {
			p.Sources[k] = int32(k + 1)
		}
	}
	return p
}

func short(v float64) float64 { return float64(float32(v)) }

func (p *planted) scale() float64 { return math.Pow(10, p.spread*(p.Float64()-0.5)) }

func (p *planted) addRow(role Role, columns int, scale float64) {
	p.Roles = append(p.Roles, role)
	p.Pattern.Rows++
	for j := range columns {
		if p.full || j < p.equalities || p.IntN(4) > 0 {
			p.addSlope(j, scale*p.NormFloat64())
		}
	}
}

func (p *planted) addSlope(column int, slope float64) {
	p.Pattern.Jacobian = append(p.Pattern.Jacobian, model.Entry{Row: uint16(p.Pattern.Rows - 1), Column: uint16(column)})
	p.slopes = append(p.slopes, short(slope))
}

func (p *planted) repeatRow() {
	p.addRow(Limited, 0, 0)
	for i, e := range p.Pattern.Jacobian {
		if int(e.Row) == p.Pattern.Rows-2 {
			p.addSlope(int(e.Column), -2*p.slopes[i])
		}
	}
}

// addHessian makes one that its diagonal dominates, before it is scaled.
func (p *planted) addHessian(size int) {
	roots := make([]float64, size)
	for i := range size {
		roots[i] = math.Sqrt(p.scale())
		for j := range i + 1 {
			value := roots[i] * roots[j]
			if j < i {
				value *= (2*p.Float64() - 1) / float64(size)
			}
			if p.full || j == i || p.IntN(2) == 0 {
				p.Pattern.Hessian = append(p.Pattern.Hessian, model.Entry{Row: uint16(i), Column: uint16(j)})
				p.curvature = append(p.curvature, short(value))
			}
		}
	}
}

// values gives the slots for these unknowns.
func (p *planted) values(unknowns []float64) []float64 {
	n := p.Pattern.Unknowns
	x := append(slices.Clone(unknowns[:n]), make([]float64, p.Pattern.Rows)...)
	for i, e := range p.Pattern.Jacobian {
		x[n+int(e.Row)] += p.slopes[i] * x[e.Column]
	}
	return x
}

// pulls gives y[:n] + J'y[n:], and the magnitudes in that.
func (p *planted) pulls(y []float64) (sums, terms []float64) {
	n := p.Pattern.Unknowns
	sums, terms = slices.Clone(y[:n]), make([]float64, n)
	for i, e := range p.Pattern.Jacobian {
		sums[e.Column] += p.slopes[i] * y[n+int(e.Row)]
		terms[e.Column] += math.Abs(p.slopes[i] * y[n+int(e.Row)])
	}
	return sums, terms
}

// gradient gives that of the Lagrangian, and the magnitudes in it.
func (p *planted) gradient(x, y []float64) (sums, terms []float64) {
	sums, terms = p.pulls(y)
	add := func(j uint16, v float64) { sums[j], terms[j] = sums[j]+v, terms[j]+math.Abs(v) }
	for i, e := range p.Pattern.Hessian {
		if add(e.Row, p.curvature[i]*x[e.Column]); e.Row != e.Column {
			add(e.Column, p.curvature[i]*x[e.Row])
		}
	}
	for j, v := range p.linear {
		add(uint16(j), v)
	}
	return sums, terms
}

// move chooses another solution with its active set, and the limits and the linear cost that make it one.
func (p *planted) move() {
	n, slots := p.Pattern.Unknowns, len(p.Roles)
	p.x, p.y, p.lower, p.upper = make([]float64, n), make([]float64, slots), make([]float64, slots), make([]float64, slots)
	for j := range p.x {
		if !p.zero {
			p.x[j] = p.NormFloat64()
		}
	}
	p.x = p.values(p.x)
	room, pressed := p.free-p.equalities-1, p.pressSlacks()
	for _, k := range p.Perm(slots) {
		v, square := p.x[k], k-(slots-p.squares)
		p.lower[k], p.upper[k] = v-p.gap(), v+p.gap()
		switch side := float64(2*p.IntN(2) - 1); {
		case square >= 0:
			p.lower[k] = v - p.NormFloat64()
			p.upper[k], p.y[k] = p.lower[k], 2*p.weights[square]*(v-p.lower[k])
		case p.Roles[k] == Fixed:
			p.lower[k], p.upper[k], p.y[k] = v, v, p.NormFloat64()
		case pressed[k]:
			p.touch(k, side, 1)
		case room > 0 && p.IntN(3) == 0:
			p.touch(k, side, 1)
			room--
		case p.degenerate && p.IntN(2) == 0:
			p.touch(k, side, 0)
		}
	}
	p.linear = nil
	p.linear, _ = p.gradient(p.x, p.y)
	for j, v := range p.linear {
		p.linear[j] = -v
	}
}

// pressSlacks picks a limit of each slack.
func (p *planted) pressSlacks() map[int]bool {
	pressed, plan := map[int]bool{}, newPlan(&p.Layout)
	for _, s := range plan.slacks {
		pressed[int(plan.limits[s.limits[p.IntN(len(s.limits))]])] = true
	}
	return pressed
}

func (p *planted) gap() float64 {
	if p.IntN(3) == 0 {
		return math.Inf(1)
	}
	return 0.01 + p.Float64()
}

func (p *planted) touch(k int, side, weight float64) {
	if p.y[k] = side * weight * (0.1 + p.Float64()); side > 0 {
		p.upper[k] = p.x[k]
	} else {
		p.lower[k] = p.x[k]
	}
}

// contradict confines every unknown to near the solution, and asks more of a row than that allows.
func (p *planted) contradict() {
	n := p.Pattern.Unknowns
	for j, v := range p.x[:n] {
		p.lower[j], p.upper[j] = max(p.lower[j], v-1), min(p.upper[j], v+1)
	}
	row := p.given + p.equalities + p.IntN(p.limits)
	p.lower[n+row], p.upper[n+row] = p.x[n+row]+0.01, math.Inf(1)
	for i, e := range p.Pattern.Jacobian {
		if int(e.Row) == row {
			p.lower[n+row] += math.Abs(p.slopes[i])
		}
	}
}

// solver is the memory of one solver of a planted program.
type solver[F num.Float] struct {
	*Program[F]
	Data[F]
}

func convert[To, From num.Float](values []From) []To {
	converted := make([]To, len(values))
	for i, v := range values {
		converted[i] = To(v)
	}
	return converted
}

func newSolver[F num.Float](p *planted, constant bool) *solver[F] {
	floats, ints, _ := Size(&p.Layout, constant)
	slots := func() []F { return make([]F, len(p.Roles)) }
	s := &solver[F]{Data: Data[F]{Tolerance: num.ByPrecision[F](1e-9, 1e-5), Guess: slots(), Point: slots(), Dual: slots(),
		Conflict: slots(), Floats: make([]F, floats), Ints: make([]int32, ints)}}
	if s.load(p); constant {
		s.Program = New(&p.Layout, Substitution[F]{}, &s.Data)
	} else {
		s.Program = New(&p.Layout, Substitution[F]{}, nil)
	}
	return s
}

func (s *solver[F]) load(p *planted) {
	s.Slopes, s.Curvature, s.Weight = convert[F](p.slopes), convert[F](p.curvature), convert[F](p.weights)
	s.Linear, s.Lower, s.Upper = convert[F](p.linear), convert[F](p.lower), convert[F](p.upper)
}

// solve starts from the latest solution.
func (s *solver[F]) solve(p *planted) model.Status {
	s.load(p)
	status := s.Solve(&s.Data)
	if status == model.Solved {
		copy(s.Guess, s.Dual)
	}
	return status
}
