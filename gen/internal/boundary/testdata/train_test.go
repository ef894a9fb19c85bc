package train

import (
	"math"
	"testing"
)

func near(a, b float64) bool { return math.Abs(a-b) < 1e-8 }

func TestInputIsChecked(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*Params)
		want   Status
	}{
		"no limit":             {func(p *Params) { p.Top = math.Inf(1) }, Solved},
		"a limit below all":    {func(p *Params) { p.Top = math.Inf(-1) }, InvalidInput},
		"a limit that is NaN":  {func(p *Params) { p.Top = math.NaN() }, InvalidInput},
		"in a long vector":     {func(p *Params) { p.Wind[15] = math.Inf(1) }, InvalidInput},
		"in a table":           {func(p *Params) { p.Price[0] = math.NaN() }, InvalidInput},
		"an infinite equality": {func(p *Params) { p.Goal = math.Inf(1) }, InvalidInput},
	} {
		var s Solver
		p := DefaultParams()
		c.change(&p)
		if got := s.Solve(&p); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestTablesFollowTheParams(t *testing.T) {
	var s Solver
	p, dearer := DefaultParams(), DefaultParams()
	for i := range dearer.Price {
		dearer.Price[i] *= 3
	}
	if s.Solve(&p) != Solved || !near(s.Cost(&p), 4) || !near(s.Cost(&dearer), 12) {
		t.Errorf("the costs are %g and %g, want 4 and 12", s.Cost(&p), s.Cost(&dearer))
	}
	if s.Solve(&p) != Solved || !near(s.Multipliers.Last, -1) {
		t.Errorf("the goal's multiplier is %g, want -1", s.Multipliers.Last)
	}
	if rate, ok := s.Sensitivity(&p, &Params{Goal: 16, Price: p.Price}); !ok || !near(rate.U[3], 1) || !near(rate.X[5], 5) {
		t.Errorf("the rates are %v, %t", rate, ok)
	}
}

func TestConflictNamesItsRowsAndThenNone(t *testing.T) {
	var s Solver
	p := DefaultParams()
	p.Top = 0.25
	status := s.Solve(&p)
	if c := s.Conflict(); status != Infeasible || c.First*c.Last*c.Step[7]*c.Speed[7] == 0 || c.Track != [17]float64{} {
		t.Errorf("%v with the conflict %v", status, c)
	}
	if p.Top = 1; s.Solve(&p) != Solved || s.Conflict() != (Multipliers{}) {
		t.Errorf("the conflict is still %v", s.Conflict())
	}
}

func TestShiftMovesTheStartAndLeavesTheAnswer(t *testing.T) {
	var s Solver
	p := DefaultParams()
	s.Solve(&p)
	s.Shift()
	if x := s.work.lastPoint; !near(x[0], 0.5) || !near(x[15], 8) || !near(x[16], 8) || !near(s.Vars.X[1], 0.5) {
		t.Errorf("the start is %v, and the answer %v", x, s.Vars)
	}
}
