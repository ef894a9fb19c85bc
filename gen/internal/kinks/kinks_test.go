package kinks

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime"
)

const declarations = "param w = 2, s = -1, used = 0\nvar x = 0.3, y = -0.7, z = 1.9\n"

func parse(t *testing.T, text string) *spec.Problem {
	t.Helper()
	p, err := spec.Parse("test.quad", []byte(strings.ReplaceAll(text, " st ", "\nsubject to\n")))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// form counts what the pass has added.
type form struct{ unknowns, rows, switches, tips, choices int }

var forms = map[string]form{
	"minimize x^2 st abs(x) <= 80":                     {rows: 1},
	"minimize x^2 st w >= norm([x, y, z], inf)":        {rows: 5},
	"minimize x^2 st x <= min(y, z, 3)":                {rows: 2},
	"minimize x^2 st max(y, z) <= x <= min(1, y + 4)":  {rows: 3},
	"minimize x^2 st abs(x) + abs(y) <= 1":             {unknowns: 2, rows: 4},
	"minimize abs(x - y)":                              {unknowns: 1, rows: 2},
	"minimize sqrt(2*(x - 1)^2)":                       {unknowns: 1, rows: 2},
	"minimize abs(x) st x >= 0":                        {},
	"minimize 9*max(0, abs(x) - 5)":                    {unknowns: 1, rows: 3},
	"minimize max(0, x - y)^2":                         {unknowns: 1, rows: 1},
	"minimize (s*min(0, x - y))^2":                     {unknowns: 1, rows: 1},
	"maximize min(x, y, 2*z)":                          {unknowns: 1, rows: 3},
	"minimize huber(x - y, 0.1)":                       {unknowns: 2, rows: 2},
	"minimize huber(sin(x), 0.1)":                      {},
	"minimize log(1 + abs(x))*(1 + y^2)":               {unknowns: 1, rows: 2},
	"minimize w^2*abs(x)":                              {unknowns: 1, rows: 2},
	"minimize w*abs(x) - s*abs(y)":                     {unknowns: 2, rows: 4, choices: 2},
	"minimize s*abs(x)":                                {switches: 1},
	"minimize y*abs(x)":                                {switches: 1},
	"minimize min(abs(x), 1)":                          {unknowns: 1, rows: 1, switches: 2},
	"minimize abs(x - 5)^1.5 + abs(x - 6)^1.5":         {switches: 1},
	"minimize sqrt(abs(x - 1)) + abs(y - z)^w":         {unknowns: 1, rows: 1, switches: 2},
	"minimize (clamp(x, -1, 1) - y)^2":                 {switches: 1},
	"minimize (clamp(x + z, -w, w) - y)^2":             {unknowns: 2, rows: 2, switches: 2},
	"minimize y^2 st y = abs(x - z)":                   {unknowns: 1, rows: 1, switches: 1},
	"minimize x^2 st abs(x) >= 0.5":                    {switches: 1},
	"minimize interp([0, 1, 2, 3], [3, 1, 2, w], x*y)": {unknowns: 1, rows: 1, switches: 1},
	"minimize spline([0, 1, 2, 3], [3, 1, 2, w], x*y)": {},
	"minimize if(x < y, x^2, sign(z))":                 {unknowns: 1, rows: 1, switches: 2},
	"minimize if(used > 0, abs(log(y)), 0)":            {unknowns: 1, rows: 2},
	"minimize if(y > 0, abs(log(y)), 0)":               {unknowns: 1, rows: 1, switches: 2},
	"minimize norm([x - 1, 2*y]) + norm([x, y - z])":   {unknowns: 2, rows: 2, tips: 2},
	"minimize sqrt(x^2 + y^2 + 1)":                     {},
	"minimize (norm([x, y]) - w)^2 + 1/norm([y, z])":   {},
	"minimize x st 1 <= norm([x, y - z]) <= 3":         {rows: 1},
	"minimize x st 2*norm([x, y - z]) - 9 <= w":        {rows: 2},
	"minimize x st norm([x, y]) <= z":                  {unknowns: 1, rows: 1, tips: 1},
	"minimize x st norm([x, y]) >= 1":                  {},
}

func TestEachKinkGetsTheLeastThatItNeeds(t *testing.T) {
	for text, want := range forms {
		p := parse(t, declarations+text)
		smooth, table := Smooth(p)
		got := form{len(smooth.Start) - len(p.Start), len(smooth.Rows) - len(p.Rows),
			len(table.Switches), len(table.Tips), len(table.Choices)}
		if got != want {
			t.Errorf("%s: got %+v, want %+v", text, got, want)
		}
	}
}

// At its start, where the hidden unknowns have the values that they stand for, the smooth problem is the one as written.
func TestTheSmoothProblemAgreesWithTheWrittenOne(t *testing.T) {
	for text := range forms {
		p := parse(t, declarations+text)
		smooth, _ := Smooth(p)
		var x []float64
		for _, start := range smooth.Start {
			x = append(x, valueOf(p, start, x))
		}
		if got, want := valueOf(p, smooth.Cost, x), valueOf(p, p.Cost, x); !(math.Abs(got-want) <= 1e-14) {
			t.Errorf("%s: the cost is %v, want %v", text, got, want)
		}
		if got, want := violation(smooth, x), violation(p, x); !(math.Abs(got-want) <= 1e-14) {
			t.Errorf("%s: the violation is %v, want %v", text, got, want)
		}
	}
}

func valueOf(p *spec.Problem, n *expr.Node, x []float64) float64 {
	var g expr.Graph
	return g.Evaluate([]*expr.Node{n}, func(leaf *expr.Node) float64 {
		if leaf.Op == expr.Param {
			return p.Defaults[leaf.Index]
		}
		return x[leaf.Index]
	})[0]
}

func violation(p *spec.Problem, x []float64) (worst float64) {
	for _, r := range p.Rows {
		if r.Lower != nil {
			worst = max(worst, valueOf(p, r.Lower, x)-valueOf(p, r.Body, x))
		}
		if r.Upper != nil {
			worst = max(worst, valueOf(p, r.Body, x)-valueOf(p, r.Upper, x))
		}
	}
	return worst
}

func TestAProblemWithoutKinksIsLeftAlone(t *testing.T) {
	for _, text := range []string{"minimize abs(w)*x^2 + max(s, 0)*y", "minimize abs(x)\noption method = newton"} {
		p := parse(t, declarations+text)
		if smooth, table := Smooth(p); smooth != p || !table.Empty() {
			t.Errorf("%s was rewritten", text)
		}
	}
}

func TestWeightsAreTrustedWhileTheyKeepTheirSigns(t *testing.T) {
	p := parse(t, declarations+"minimize w*abs(x) - s*abs(y)")
	_, table := Smooth(p)
	for weights, want := range map[[2]float64]float64{{2, -1}: 1, {0, 0}: 1, {-1, -1}: 0, {2, 1}: 0} {
		copy(p.Defaults, weights[:])
		if got := valueOf(p, table.Trusted, nil); got != want {
			t.Errorf("weights %v: trusted is %v, want %v", weights, got, want)
		}
	}
}

func TestUnknownsUnderAbsAreListed(t *testing.T) {
	_, table := Smooth(parse(t, declarations+"minimize abs(2*y) + abs(x - 1) + abs(x - z)"))
	if want := (runtime.Zero{Unknown: 1, Slack: 3, Row: 7}); len(table.Zeros) != 1 || table.Zeros[0] != want {
		t.Errorf("got %+v, want only %+v", table.Zeros, want)
	}
}

func TestTheGraphGrowsInProportion(t *testing.T) {
	growth := func(n int) int {
		p := parse(t, fmt.Sprintf("param w[%d] = 1\nvar x[%[1]d], y[%[1]d]\nlet top = max(x)\n"+
			"minimize dot(w, abs(x)) + norm(y, inf) st top <= y\nsum(y) + max(y - x) <= 1", n))
		before := p.Graph.Size()
		Smooth(p)
		return p.Graph.Size() - before
	}
	if small, large := growth(100), growth(1000); large > 11*small {
		t.Errorf("%d nodes for 100 entries, but %d for 1000", small, large)
	}
}
