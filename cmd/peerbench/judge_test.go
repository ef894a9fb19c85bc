package main

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/cmd/peerbench/driver"
)

// verdict judges one answer to a spec, beside the reference's.
func verdict(t *testing.T, text string, a answer) bool {
	t.Helper()
	w := &workload{file: write(t, t.TempDir(), "a.quad", text)}
	if err := w.load(0); err != nil {
		t.Fatal(err)
	}
	w.tries = []*result{{answers: []answer{a}}}
	w.judge()
	return w.tries[0].allRight()
}

func TestJudge(t *testing.T) {
	const disc = "var x = 1, y = 1\nminimize k*(x + y)\nk*(x^2 + y^2) <= 2*k\n"
	for _, text := range []string{
		"const k = 1\n" + disc, "const k = 1e-10\n" + disc, "const k = 1e10\n" + disc,
		"const k = 1\n" + disc + "#> want solved; cost -2; want solved; cost 7",
		"const k = 1\n" + strings.Replace(disc, "minimize ", "maximize -", 1) + "#> want solved; cost 2",
	} {
		for _, c := range []struct {
			x       []float64
			outcome driver.Outcome
			right   bool
		}{
			{[]float64{-1, -1}, driver.Answered, true},
			{[]float64{-1 - 1e-7, -1}, driver.Answered, true},
			{[]float64{-1, -1}, driver.GaveUp, false},
			{[]float64{-1, -1}, driver.Infeasible, false},
			{[]float64{-1.0001, -1}, driver.Answered, false},
			{[]float64{-0.9999, -1}, driver.Answered, false},
			{[]float64{math.NaN(), -1}, driver.Answered, false},
			{[]float64{math.Inf(-1), -1}, driver.Answered, false},
		} {
			if got := verdict(t, text, answer{x: c.x, outcome: c.outcome}); got != c.right {
				t.Errorf("the verdict on %v is %v in\n%s", c, got, text)
			}
		}
	}
	const flat = "var x = 2, y = 3\nminimize (x - y)^4\n#> want solved; cost 0"
	if !verdict(t, flat, answer{x: []float64{1, 1.0001}, outcome: driver.Answered}) {
		t.Error("a flat minimum of 0 is refused")
	}
}

// A path that left the feasible region, or a spec that has changed under its workload, would leave nothing to compare.
func TestEveryBuiltInCallHasAnAnswer(t *testing.T) {
	t.Parallel()
	all, err := builtIn("../..")
	if err != nil {
		t.Fatal(err)
	}
	for i, w := range all {
		if w.path.scenario != nil {
			w.path.calls = 1 // the reference takes long over whole loops
		}
		if err := w.load(i); err != nil {
			t.Fatal(err)
		}
		if slices.Contains(publishedGroups, w.group()) {
			if math.IsNaN(w.calls[0].minimum) {
				t.Errorf("%s has no published minimum", w.name)
			}
			continue
		}
		for k, c := range w.calls {
			if s := rate(w.spec.Problem(c.params), c.reference); !(s.violation <= leastAllowance) {
				t.Fatalf("call %d of %s is left with a violation of %g", k, w.name, s.violation)
			}
			if k > 0 && slices.Equal(c.params, w.calls[k-1].params) {
				t.Fatalf("call %d of %s repeats the params", k, w.name)
			}
		}
	}
}

func TestImplicitStepsAreJudgedAsWritten(t *testing.T) {
	const decay = "let f(x) = -x\nvar a = 1, b\nminimize (a - 1)^2\nb = radau(f, a, 1)" // which multiplies by 4/11
	for b, want := range map[float64]bool{4.0 / 11: true, math.Exp(-1): false, 1: false} {
		if got := verdict(t, decay, answer{x: []float64{1, b}, outcome: driver.Answered}); got != want {
			t.Errorf("the verdict on %g is %v", b, got)
		}
	}
}

func TestLimitsAreActiveInMostTicks(t *testing.T) {
	t.Parallel()
	for i, w := range programs() {
		w.file, w.path.calls = "../../"+w.file, 12
		must(t, w.load(i))
		active := 0
		for _, c := range w.calls {
			l := w.spec.Problem(c.params).Linearize(c.reference, nil)
			for row, lower := range l.Lower {
				if lower != l.Upper[row] && min(lower, -l.Upper[row]) < 1e-9 {
					active++
					break
				}
			}
		}
		if active <= len(w.calls)/2 {
			t.Errorf("%s has an active limit in %d of %d ticks", w.name, active, len(w.calls))
		}
	}
}

func TestTheBestSettingCounts(t *testing.T) {
	try := func(setting string, seconds float64, right bool) *result {
		return &result{
			Summary: driver.Summary{Together: math.Inf(1)}, solver: solver{name: osqp}, setting: setting,
			answers: []answer{{gross: seconds, right: right}},
		}
	}
	w := workload{results: map[string]*result{}}
	w.tries = []*result{try("wrong", 1, false), try("slow", 3, true), try("best", 2, true), try("also wrong", 1, false)}
	if w.chooseResults(); w.results[osqp].setting != "best" {
		t.Errorf("the setting %q is chosen", w.results[osqp].setting)
	}
}

func TestOnlyRightWarmCallsCount(t *testing.T) {
	sequence := func(together float64, gross ...float64) *result {
		r := &result{Summary: driver.Summary{Together: together, Clock: 1}}
		for _, g := range gross {
			r.answers = append(r.answers, answer{gross: g, right: true})
		}
		r.settle()
		return r
	}
	fast, slow := sequence(2, 100, 2, 4), sequence(math.Inf(1), 100, 11, 11)
	if got := fast.times(); !slices.Equal(got, []float64{0.5, 1.5}) {
		t.Errorf("the times are %v, want 0.5 and 1.5", got)
	}
	slow.answers[2].right = false
	if got := slowdown(slow, fast); math.Abs(got-22) > 1e-9 {
		t.Errorf("the slowdown is %g, want 22", got)
	}
}

func TestVerdictsOnTargets(t *testing.T) {
	cold := func(seconds float64, right bool) *result {
		return &result{answers: []answer{{seconds: seconds, right: right}}}
	}
	for want, c := range map[string]struct{ own, plain, scaled *result }{
		`400× \| met`:                 {cold(1, true), cold(900, true), cold(400, true)},
		`200× \| missed`:              {cold(1, true), cold(900, true), cold(200, true)},
		`900× \| met`:                 {cold(1, true), cold(900, true), cold(200, false)},
		`– \| not measured`:           {cold(1, true), cold(900, false), cold(200, false)},
		`– \| missed: not all right `: {cold(1, false), cold(900, true), cold(400, true)},
	} {
		b := bench{builtIn: true, solvers: allSolvers(), workloads: []*workload{
			{name: "paper/eesm_currents", scaled: "scaled/eesm", results: map[string]*result{generated: c.own, nlopt: c.plain}},
			{name: "scaled/eesm", results: map[string]*result{nlopt: c.scaled}},
		}}
		expect(t, b.targets().String(), `≥ 300× \| `+want)
	}
}

func TestKinksStandBesideTheirSlackForms(t *testing.T) {
	all, err := builtIn("../..")
	must(t, err)
	b := bench{builtIn: true, solvers: allSolvers(), workloads: all}
	for i, pair := range kinkPairs {
		var costs [2]float64
		for form, w := range []*workload{b.named(pair.kinks), b.named(pair.slack)} {
			w.path.calls = 1
			must(t, w.load(i))
			costs[form] = rate(w.spec.Problem(w.calls[1].params), w.calls[1].reference).cost
			w.results[generated] = &result{answers: []answer{{seconds: float64(3 - form), right: true}}}
		}
		if !(math.Abs(costs[0]-costs[1]) <= leastAllowance*math.Abs(costs[1])) {
			t.Errorf("%v are not one problem: their least costs are %v", pair, costs)
		}
		expect(t, b.kinks().String(), pair.kinks+` \| 1 of 1 \| 3.00 s .*`+pair.slack+` \| 1 of 1 \| 2.00 s .* 1.50×`)
		expect(t, b.targets().String(), pair.kinks+` \| time over the slack form's \| ≤ 1× \| 1.50× \| missed`)
	}
}

func TestDigits(t *testing.T) {
	for _, c := range [][2]string{
		{times(241705), "242000×"}, {times(0.8), "0.800×"}, {times(9.996), "10.0×"}, {times(99.9), "99.9×"},
		{duration(999.6e-9), "1.00 µs"}, {duration(4.92), "4.92 s"}, {duration(math.NaN()), absent},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
