package lower

import (
	"fmt"
	"slices"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

func model(t *testing.T, source string) *Model {
	t.Helper()
	p, err := spec.Parse("test.quad", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	m, err := New(p)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func (m *Model) constants(values ...float64) (nodes []*expr.Node) {
	for _, v := range values {
		nodes = append(nodes, m.Graph.Const(v))
	}
	return nodes
}

const limited = `var x, y
minimize x^2 + y^2
subject to
  bound: 1 - 2*x <= 7
  above: x*y + 1 >= 2
  below: -(x*y) >= -4
  range: x <= y^2 <= 9
`

func TestConstraintsBecomeBoundsAndSharedRows(t *testing.T) {
	var got []string
	for _, s := range model(t, limited).Slots {
		got = append(got, fmt.Sprint(s.Lower.Value, " ", s.Name, " ", s.Upper.Value))
	}
	if want := []string{"-3 x +Inf", "-Inf y +Inf", "1 above 4", "0 range +Inf", "-Inf range 9"}; !slices.Equal(got, want) {
		t.Errorf("the slots are %q, want %q", got, want)
	}
	if m := model(t, "var x, y\nminimize y^2\nsubject to\nx = 1\nx = 1\noption method = newton"); m.M != 2 {
		t.Errorf("newton has %d rows, want both as they stand", m.M)
	}
}

func TestMultipliersGoToTheConstraintThatPresses(t *testing.T) {
	m := model(t, limited)
	if got, want := m.Published(m.constants(-1, 0, 3, -2, 0)), m.constants(0.5, 0, -3, -2); !slices.Equal(got, want) {
		t.Errorf("got %v %v %v %v, want 0.5 0 -3 -2", got[0].Value, got[1].Value, got[2].Value, got[3].Value)
	}
}

func TestDerivativesAtAPoint(t *testing.T) {
	m, err := model(t, "var x, y, z\nmaximize x^3 + z\nsubject to\nx*y + 5 = 1").Derive()
	if err != nil {
		t.Fatal(err)
	}
	at := m.At(m.constants(2, 3, 4), m.constants(10))
	show := func(entries []Entry) (text string) {
		for _, e := range entries {
			text += fmt.Sprintf("(%d,%d)=%g ", e.Row, e.Column, e.Value.Value)
		}
		return text
	}
	if !slices.Equal(slices.Concat(at.Values, at.Gradient), m.constants(6, -12, 0, -1)) {
		t.Error("the row or the gradient is wrong")
	}
	const want = "(0,0)=3 (0,1)=2 | (0,0)=-6 (1,0)=10 "
	if got := show(at.Jacobian) + "| " + show(m.Hessian(at, m.Graph.Const(0.5))); got != want {
		t.Errorf("the Jacobian and the Hessian are %s, want %s", got, want)
	}
}

func TestStructure(t *testing.T) {
	for rows, want := range map[string][2]bool{
		"x*y = 1": {true, true}, "x*y <= 1": {true, false}, "x + y = 1": {true, false}, "x*y = 1\nx >= 0": {true, false},
		"x*y*y = 1": {false, false}, "x/y = 1": {false, false},
	} {
		m := model(t, "var x, y\nminimize x^2 + y^2\nsubject to\n"+rows)
		if got := [2]bool{m.Quadratic(), m.OneQuadric()}; got != want {
			t.Errorf("%q: quadratic and one quadric are %v, want %v", rows, got, want)
		}
	}
}

func TestSquaresBecomeRows(t *testing.T) {
	m := model(t, "var x, y\nminimize 3*(x + 2*(y - 4))^2 + 2*(exp(x) - 5)*(exp(x) - 5) + (y - 1)^2 + 7*x")
	var got []string
	for i, s := range m.Slots[m.N:] {
		got = append(got, fmt.Sprint(m.Weights[i].Value, m.Linear(i), m.Support[i], s.Upper.Value))
	}
	if want := []string{"3 true [0 1] 8", "2 false [0] 5"}; !slices.Equal(got, want) || m.Squares != 2 {
		t.Errorf("the squares are %q, want %q", got, want)
	}
	if len(m.Rest.Terms) != 1 || len(m.Rest.Linear) != 1 || !m.Rest.Linear[0].Value.IsConst(7) {
		t.Errorf("the rest of the cost is %v", m.Rest)
	}
	if m := model(t, "var x, y\nminimize (x + y)^2 + x^2\nsubject to\nx*y = 1"); m.Squares != 0 {
		t.Error("one quadric has squares")
	}
}

func TestFormOfAQuadratic(t *testing.T) {
	m := model(t, "var x, y\nminimize 2*(x - 3*y + 1)^2 + (x + 2)*(x + y) - y")
	hessian, slope := m.Curvature(m.Split(m.Objective).Terms), m.Slope(m.Split(m.Objective))
	var got []float64
	for _, e := range hessian {
		got = append(got, e.Value.Value)
	}
	for _, d := range slope {
		got = append(got, d.Value.Value)
	}
	if want := []float64{6, -11, 36, 6, -11}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestConvexity(t *testing.T) {
	for cost, want := range map[string]bool{
		"x^2 + y^2 + x*y": true, "x^2 + y^2 + 3*x*y": false, "x + p*y": true, "(p*x - y)^2": true, "p*x^2": false,
		"p^2*(x - y)^2": true, "1e17*(x - y)^2 - x^2": false, "(x + y)^2 + (x - y)^2 + x*y + z^2": true, "x*y": false,
		"x^2 + 2*x*y + y^2": true, "x^2 + 2*x*y + y^2 + y*z + z^2": false, "x^2 + z^2 + x*z + y^2 + y*z": true,
	} {
		if got := model(t, "param p\nvar x, y, z\nminimize "+cost).Convex; got != want {
			t.Errorf("%s: convex is %v", cost, got)
		}
	}
}

func TestCrossedLimitsBlameBothConstraints(t *testing.T) {
	m := model(t, "var x\nminimize x^2\nsubject to\nx >= 2\nx <= 5\nx <= 1")
	if got, want := m.Blamed(m.constants(1)), m.constants(-1, 0, 1); !slices.Equal(got, want) {
		t.Errorf("got %v %v %v, want -1 0 1", got[0].Value, got[1].Value, got[2].Value)
	}
}

func TestLongArgumentsGetUnknowns(t *testing.T) {
	for source, hidden := range map[string]int{
		"var x[64]\nminimize exp(sum(x)) + sum(x)^4\nsubject to\nlog(sum(x) - x[0]/2) >= 0": 2,
		"var x[64]\nminimize sum(x)^2 + exp(sum(x[0..62]))":                                 0,
	} {
		p, err := spec.Parse("test.quad", []byte(source))
		if err != nil {
			t.Fatal(err)
		}
		lifted := Lift(p)
		if got := len(lifted.Start) - len(p.Start); got != hidden || len(lifted.Rows) != len(p.Rows)+hidden {
			t.Errorf("%q gets %d unknowns and has %d rows, want %d more of each", source, got, len(lifted.Rows), hidden)
		}
	}
}
