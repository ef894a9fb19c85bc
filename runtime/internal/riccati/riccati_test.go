package riccati

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/runtime/internal/kkt"
	"github.com/quadgen/quadgen/runtime/internal/model"
)

// tank is a horizon of x[k+1] = a[k]·x[k] + u[k], with a limit on x[k+1] + u[k]. Its unknowns are x[0..stages] and then
// u; its rows are the dynamics and then the limits. The arithmetic is what the generator would write.
type tank struct {
	model.Problem[float64]
	plan   *Plan[float64]
	memory []float64
}

const stages = 9

func stateSlot(k int) int    { return k }
func inputSlot(k int) int    { return stages + 1 + k }
func dynamicsSlot(k int) int { return 2*stages + 1 + k }
func limitSlot(k int) int    { return 3*stages + 1 + k }

// The cells of a stage's vector, and those of its block.
const (
	x, u, y, earlier                     = 0, 1, 2, 3
	xx, uu, ux, minusA, gain, stageBlock = 0, 4, 8, 9, 10, 11
)

func tankStage() Front[float64] {
	return Front[float64]{
		Unknowns: 2, States: []int32{x}, Inputs: []int32{u}, Passed: []int32{-1}, Block: stageBlock,
		Entries: []model.Entry{{Row: u, Column: x}, {Row: earlier, Column: y}},
		Factor: func(b []float64) bool {
			a := -b[minusA]
			cross := a * (b[xx] + b[ux])
			b[uu], b[uu+summedCell] = b[uu]+b[xx]+2*b[ux], b[uu+summedCell]+b[xx+summedCell]
			b[uu+inverseCell] = 1 / Pivot(b[uu], b[uu+summedCell], b[uu+leastCell])
			b[gain] = cross * b[uu+inverseCell]
			b[stageBlock] += a*a*b[xx] - b[gain]*cross
			b[stageBlock+summedCell] += math.Abs(a*a*b[xx]) + math.Abs(b[gain]*cross)
			return true
		},
		Backward: func(b, v []float64) {
			rest := v[x] - b[xx]*v[y]
			v[u] += rest - b[ux]*v[y]
			v[earlier] -= b[minusA]*rest + b[gain]*v[u]
		},
		Forward: func(b, v []float64) {
			v[u] = v[u]*b[uu+inverseCell] - b[gain]*v[earlier]
			state := v[y] + v[u] - b[minusA]*v[earlier]
			v[x], v[y] = state, v[x]-b[xx]*state-b[ux]*v[u]
		},
	}
}

func tankHead() Front[float64] {
	return Front[float64]{
		Unknowns: 1, Block: diagonalCells,
		Factor: func([]float64) bool { return true }, Backward: func(_, _ []float64) {}, Forward: func(_, v []float64) { v[x] = 0 },
	}
}

// newTank has no curvature, x[0] fixed, and no limit held.
func newTank(room int) *tank {
	t := &tank{Problem: model.Problem[float64]{Pattern: model.Pattern{Unknowns: 2*stages + 1, Rows: 2 * stages}}}
	place := slices.Repeat([]int32{-1}, t.Unknowns+t.Rows)
	t.Shift, t.Least, t.Step = make([]float64, len(place)), slices.Repeat([]float64{1e-8}, len(place)), make([]float64, len(place))
	slope := func(slot, unknown int, value float64) {
		t.Jacobian = append(t.Jacobian, model.Entry{Row: uint16(slot - t.Unknowns), Column: uint16(unknown)})
		t.Slopes = append(t.Slopes, value)
	}
	for k := range stages {
		first := int32(3 * (stages - 1 - k))
		place[stateSlot(k+1)], place[inputSlot(k)], place[dynamicsSlot(k)] = first+x, first+u, first+y
		slope(dynamicsSlot(k), stateSlot(k), -0.7-0.05*float64(k))
		slope(dynamicsSlot(k), stateSlot(k+1), 1)
		slope(dynamicsSlot(k), inputSlot(k), -1)
	}
	for k := range stages {
		slope(limitSlot(k), stateSlot(k+1), 1)
		slope(limitSlot(k), inputSlot(k), 1)
		t.Shift[limitSlot(k)] = math.Inf(1)
	}
	for j := range uint16(t.Unknowns) {
		t.Hessian, t.Curvature = append(t.Hessian, model.Entry{Row: j, Column: j}), append(t.Curvature, 0)
	}
	t.Shift[stateSlot(0)] = math.Inf(1)
	t.plan = NewPlan(&t.Pattern, Layout[float64]{Stages: stages, Carried: 1, Stage: tankStage(), Head: tankHead(), Place: place})
	t.memory = slices.Repeat([]float64{math.NaN()}, t.plan.Size(room))
	return t
}

func (t *tank) factor() (negative int, sound bool) {
	return t.plan.Factor(t.memory, Matrix[float64]{t.Slopes, t.Curvature, t.Shift, t.Least})
}

// compare holds the stages to the tables in doubled precision, where a trace of curvature does no harm.
func (t *tank) compare(test *testing.T, name string, r *rand.Rand) {
	test.Helper()
	for k := range t.Step {
		t.Step[k] = r.NormFloat64()
	}
	got := slices.Clone(t.Step)
	negative, sound := t.factor()
	if !sound {
		test.Errorf("%s: not sound", name)
		return
	}
	t.plan.Solve(t.memory, got)
	for j := range t.Unknowns {
		t.Least[j] = 1e-15
	}
	var tables kkt.System[float64]
	plan := kkt.NewPlan(&t.Pattern, nil)
	tables.Init(&t.Problem, plan, make([]float64, plan.Size()))
	want, _ := tables.Factor(true)
	tables.Solve()
	for k, v := range t.Step {
		if negative != want || !(math.Abs(got[k]-v) <= 1e-9*(1+math.Abs(v))) {
			test.Errorf("%s: %d negative, want %d; slot %d is %g, want %g", name, negative, want, k, got[k], v)
			return
		}
	}
}

func TestAgreesWithTheTables(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		p := newTank(2)
		for j := range p.Curvature {
			p.Curvature[j] = r.NormFloat64()
		}
		for k := range stages { // one choice a stage keeps the held rows independent
			switch r.IntN(7) {
			case 0:
				p.Shift[inputSlot(k)] = math.Inf(1)
			case 1:
				p.Shift[stateSlot(k+1)] = math.Inf(1)
			case 2:
				p.Shift[limitSlot(k)] = 0
			case 3:
				p.Shift[limitSlot(k)] = 3e-9
			case 4:
				p.Shift[limitSlot(k)], p.Shift[inputSlot(k)] = r.NormFloat64(), r.Float64()
			}
		}
		p.compare(t, "random limits", r)
	}
}

// vertex is a corner of a linear program: the one free input is set by a state that is held many stages later.
func vertex(room int) *tank {
	p := newTank(room)
	for k := range stages {
		p.Shift[inputSlot(k)] = math.Inf(1)
	}
	p.Shift[inputSlot(1)], p.Shift[stateSlot(stages)] = 0, math.Inf(1)
	return p
}

func TestHeldRowWaitsForAFreeInput(t *testing.T) {
	vertex(1).compare(t, "vertex", rand.New(rand.NewPCG(3, 4)))
}

func TestSingularMatricesAreNotSound(t *testing.T) {
	dependent, flat := vertex(2), vertex(2)
	dependent.Shift[limitSlot(5)] = 0
	flat.Shift[inputSlot(4)] = 0
	for name, p := range map[string]*tank{"dependent rows": dependent, "a flat direction": flat} {
		if negative, sound := p.factor(); sound || negative == kkt.Declined {
			t.Errorf("%s: %d negative, sound %v", name, negative, sound)
		}
	}
}

func TestDeclinesWhatItCannotFactor(t *testing.T) {
	soft, loose, undefined := vertex(1), vertex(1), vertex(1)
	soft.Shift[dynamicsSlot(3)] = 1
	loose.Shift[stateSlot(0)] = 0
	undefined.Curvature[stateSlot(4)] = math.NaN()
	for name, p := range map[string]*tank{"soft dynamics": soft, "a freed start": loose, "a NaN": undefined, "no room": vertex(0)} {
		if negative, sound := p.factor(); sound || negative != kkt.Declined {
			t.Errorf("%s: %d negative, sound %v", name, negative, sound)
		}
	}
}

func TestNothingIsAllocated(t *testing.T) {
	p := vertex(1)
	if count := testing.AllocsPerRun(2, func() { p.factor(); p.plan.Solve(p.memory, p.Step) }); count != 0 {
		t.Errorf("%g allocations", count)
	}
}
