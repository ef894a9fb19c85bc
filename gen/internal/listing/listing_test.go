package listing

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime/solvertest"
)

func parse(t *testing.T, source string) *spec.Problem {
	t.Helper()
	p, err := spec.Parse("test.quad", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestText(t *testing.T) {
	got := Write(parse(t, `param top = 3
const w = [2, 3, 5, 7, 11]
var x[6] = 1, y = top
maximize -(y - 1)^2
subject to
  step: sin(w[k]*x[5-k]) <= x[k] for k = 0..4`))
	const want = `	declare(p.Top)
	declare(x.X[6], x.Y)
	for k := range 6 {
		start(1) // x
	}
	start(p.Top) // y
	maximize(-square(x.Y - 1))
	for k := range 5 {
		atMost(sin(pick(k, 2, 3, 5, 7, 11)*x.X[5-k]), x.X[k]) // step
	}
`
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

const horizon = `const N = %d
function cart(x, F)
  let c = cos(x[0]), s = sin(x[0])
  return [x[1]; (F*c + 10*s)/(1.1 - 0.1*c^2)]
end
param x0 = [1, 0], goal[N], Q[2,2] = eye(2), top = inf
var X[2, N+1] = hcat(x0 for k = 0..N), F[N]
minimize sum(X[:,k]'*Q*X[:,k] + abs(F[k] - goal[k]) for k = 0..N-1) + sumsq(F) + sum(cos(X[0,:]).^2)
subject to
  X[:,0] = x0
  X[:,k+1] = %s(cart, X[:,k], F[k], 0.1) for k = 0..N-1
  -top <= F <= top
`

func TestLengthDoesNotGrowWithTheHorizon(t *testing.T) {
	for _, step := range []string{"rk4", "radau"} {
		if lines := strings.Count(Write(parse(t, fmt.Sprintf(horizon, 500, step))), "\n"); lines > 100 {
			t.Errorf("%s: %d lines", step, lines)
		}
	}
}

func TestListingHasTheSpecsValues(t *testing.T) {
	for _, source := range []string{
		fmt.Sprintf(horizon, 12, "rk4"), fmt.Sprintf(horizon, 12, "radau"),
		`param a = 0.5, v = [1, 3, 2, 5], M[4,4] = eye(4) + 1
var x = a, y = 0.3
minimize sin(x) - (cos(x) - tan(y)) + asin(y)/(acos(x/2)/atan(x)) - -sinh(y)*cosh(x) + tanh(y) + exp(x) + y^-3 + 2^x + log1p(y)
subject to
  log(x) + sqrt(y) + abs(x - y) + atan2(x, y) + sign(x)*min(x, y) + max(x, -2) <= if(x != y, x, y)
  interp([0, 1, 2, 4], v, x) + spline([0, 1, 2, 4], a*v, y) + spline([0, 1, 2, 4], [0, 1, 2, 3], M, x, y) >= if(x >= a, 1, 2)
  x <= inf`,
	} {
		p := parse(t, source)
		listed, err := solvertest.NewProblem(Write(p), p.Defaults)
		if err != nil {
			t.Fatal(err)
		}
		x := make([]float64, len(p.Start))
		for j := range x {
			x[j] = 0.4 + 0.3*math.Sin(float64(j))
		}
		value := func(n *expr.Node) float64 {
			return new(expr.Graph).Evaluate([]*expr.Node{n}, func(leaf *expr.Node) float64 {
				return map[expr.Op][]float64{expr.Param: p.Defaults, expr.Var: x}[leaf.Op][leaf.Index]
			})[0]
		}
		at := listed.Reference().Linearize(x, nil)
		got, want := []float64{at.Cost}, []float64{value(p.Cost)}
		for i, r := range p.Rows {
			if r.Lower != nil {
				got, want = append(got, at.Lower[i]), append(want, value(r.Body)-value(r.Lower))
			}
			if r.Upper != nil {
				got, want = append(got, at.Upper[i]), append(want, value(r.Body)-value(r.Upper))
			}
		}
		if !slices.EqualFunc(got, want, func(g, w float64) bool { return g == w || math.Abs(g-w) < 1e-12*max(1, math.Abs(w)) }) {
			t.Errorf("%s\ngot  %v\nwant %v", source, got, want)
		}
	}
}
