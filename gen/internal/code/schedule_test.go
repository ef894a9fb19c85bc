package code

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// begin starts a function of a and b that returns a float.
func begin() (u *Unit, f *Func, a, b Value) {
	u = NewUnit(new(expr.Graph), false)
	f = u.Func(nil, "f", "")
	f.Returns(Float)
	return u, f, f.Param("a", Float), f.Param("b", Float)
}

func TestStoresActAsOneUntilACommit(t *testing.T) {
	for commit, want := range map[bool]float64{false: 21, true: 22} {
		u, f, a, b := begin()
		if f.Set(a, b, ""); commit {
			f.Commit()
		}
		f.Set(b, a, "")
		f.Commit()
		f.Return(u.G.Add(u.G.Mul(u.Int(10), a), b))
		if got, _ := run(f, 1, 2); got != want {
			t.Errorf("with commit = %v: got %v, want %v", commit, got, want)
		}
	}
}

func TestSharedValuesAreWorkedOutOnceAndUnusedOnesNever(t *testing.T) {
	u, f, a, b := begin()
	sum := u.G.Add(a, b)
	f.Let(u.G.Div(a, b), "unused")
	f.Declare("dead", u.G.Mul(a, b), "")
	f.Return(u.G.Mul(sum, sum))
	if got, m := run(f, 1, 2); got != 9 || m.operations != 2 {
		t.Errorf("got %v in %d operations, want 9 in 2", got, m.operations)
	}
}

func TestACostlyArmIsWorkedOutOnlyWhereItIsChosen(t *testing.T) {
	for a, want := range map[float64][2]float64{4: {2, 2}, -6: {-3, 2}} {
		u, f, x, y := begin()
		f.Return(u.G.Select(u.G.Less(u.Int(0), x), u.G.Call(expr.Sqrt, x), u.G.Div(x, y)))
		if got, m := run(f, a, 2); [2]float64{got, float64(m.operations)} != want {
			t.Errorf("at %v: got %v in %d operations, want %v", a, got, m.operations, want)
		}
	}
}

func TestAStoreAtAComputedIndexOutdatesEveryEntry(t *testing.T) {
	u, f, a, _ := begin()
	array := f.Var("array", Array(Float, 3))
	twice := u.G.Add(u.Entry(array, 2), u.Entry(array, 2))
	before := f.Declare("before", twice, "")
	f.Range("k", u.Int(3), func(k Value) { f.Set(u.Index(array, k), a, "") })
	f.Return(u.G.Sub(twice, before))
	if got, _ := run(f, 5, 0); got != 10 {
		t.Errorf("got %v, want 10", got)
	}
}

func TestALongFunctionIsSplitAndKeepsItsValue(t *testing.T) {
	u, f, a, b := begin()
	x, y, wantX, wantY := a, b, 1.0, 2.0
	for range longFunc / 2 {
		x, y = y, u.G.Div(u.G.Add(x, u.Int(1)), y)
		wantX, wantY = wantY, (wantX+1)/wantY
	}
	f.Return(y)
	if got, m := run(f, 1, 2); got != wantY || len(m.routines) < 3 {
		t.Errorf("got %v from %d routines, want %v from several", got, len(m.routines), wantY)
	}
}

// script writes a random function, and gives a closure for what each part of it should do.
type script struct {
	*rand.Rand
	u      *Unit
	f      *Func
	locals []Value
	state  [3]float64
}

func (s *script) expression(depth int) (Value, func() float64) {
	if i := s.IntN(len(s.locals)); depth == 0 {
		return s.locals[i], func() float64 { return s.state[i] }
	}
	a, left := s.expression(s.IntN(depth))
	b, right := s.expression(s.IntN(depth))
	switch g := s.u.G; s.IntN(3) {
	case 0:
		return g.Add(a, b), func() float64 { return left() + right() }
	case 1:
		return g.Sub(g.Sub(a, b), s.u.Int(1)), func() float64 { return left() - right() - 1 }
	default:
		return g.Select(g.Less(a, b), g.Add(a, a), b), func() float64 {
			if left() < right() {
				return 2 * left()
			}
			return right()
		}
	}
}

func (s *script) block(depth int) func() {
	var parts []func()
	for range 1 + s.IntN(3) {
		parts = append(parts, s.statement(depth))
	}
	return func() {
		for _, part := range parts {
			part()
		}
	}
}

func (s *script) statement(depth int) func() {
	var yes, no func()
	a, left := s.expression(2)
	switch b, right := s.expression(1); s.IntN(1 + 2*min(depth, 1)) {
	case 1:
		s.f.IfElse(s.u.G.Less(a, s.u.G.Add(b, s.u.G.Const(0.5))),
			func() { yes = s.block(depth - 1) }, func() { no = s.block(depth - 1) })
		return func() { map[bool]func(){true: yes, false: no}[left() <= right()]() }
	case 2:
		s.f.Range("k", s.u.Int(2), func(Value) { yes = s.block(depth - 1) })
		return func() { yes(); yes() }
	}
	i := s.IntN(len(s.locals))
	s.f.Set(s.locals[i], a, "")
	s.f.Commit()
	return func() { s.state[i] = left() }
}

func TestRandomFunctionsKeepTheirMeaning(t *testing.T) {
	for seed := range uint64(300) {
		u, f, a, b := begin()
		s := script{Rand: rand.New(rand.NewPCG(seed, 0)), u: u, f: f, state: [3]float64{3, -2, 0}}
		s.locals = []Value{a, b, u.Entry(f.Var("array", Array(Float, 1)), 0)}
		body := s.block(2)
		result, want := s.expression(3)
		f.Return(result)
		body()
		if got, _ := run(f, 3, -2); math.Abs(got-want()) > 1e-12*math.Abs(got) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want())
		}
	}
}
