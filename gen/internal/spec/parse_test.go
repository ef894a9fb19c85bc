package spec

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

func mustParse(t *testing.T, source string) *Problem {
	t.Helper()
	p, err := Parse("test.quad", []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// atStart evaluates n at the default parameters and the start. An absent node is NaN.
func atStart(p *Problem, n *expr.Node) float64 {
	if n == nil {
		return math.NaN()
	}
	return p.Graph.Substitute([]*expr.Node{n}, func(leaf *expr.Node) *expr.Node {
		switch leaf.Op {
		case expr.Var:
			return p.Graph.Const(atStart(p, p.Start[leaf.Index]))
		case expr.Param:
			return p.Graph.Const(p.Defaults[leaf.Index])
		}
		return leaf
	})[0].Value
}

// expressions maps an expression to its dimensions and entries.
var expressions = map[string]string{
	"-a^2": "[] [-4]", "2^3^2": "[] [512]", "a**-1": "[] [0.5]", "2^-a^2": "[] [0.0625]", "1/2": "[] [0.5]",
	"8/a/a": "[] [2]", "1 - a - 3": "[] [-4]", "- -+a": "[] [2]", "a*-3": "[] [-6]", "(-a)^3": "[] [-8]",
	".5e1 + 1. + 1.E+1 + 007": "[] [23]", "2.**3": "[] [8]", "cos(pi)": "[] [-1]", "a +\n # why\n 1": "[] [3]",
	"(a\n + 1)": "[] [3]", "a ... % more\n + 1": "[] [3]", "a \\\n + 1": "[] [3]",
	"−a × 3 · 1e−1 ÷ 0.1\u00A0– π/π": "[] [-7]", "u’*u\u200B": "[] [14]",

	"[1, 2, 3]": "[3] [1 2 3]", "[1 2 3]": "[3] [1 2 3]", "[1; 2; 3;]": "[3] [1 2 3]", "[1,\n 2,\n]": "[2] [1 2]",
	"[1 -2]": "[2] [1 -2]", "[1 - 2]": "[1] [-1]", "[1-2]": "[1] [-1]", "[1 +a -a]": "[3] [1 2 -2]",
	"[a (1) (a -1)]": "[3] [2 1 1]", "[u[2 -1] a' 1 +\n 2]": "[3] [2 2 3]", "[1 0; 0 -1]": "[2 2] [1 0 0 -1]",
	"[\n 1 2 % first row\n\n 3 4;\n]": "[2 2] [1 2 3 4]", "[[1, 2], [3, 4]]": "[2 2] [1 2 3 4]",
	"[[1. 2.\n  3.]\n [4. 5.\n -6.]]": "[2 3] [1 2 3 4 5 -6]", "[\n [\n 1,\n 2\n ],\n [3, 4]\n]": "[2 2] [1 2 3 4]",
	"[[1, 2]]": "[1 2] [1 2]", "[[1], [2]]": "[2 1] [1 2]", "np.array([[1, 2],\n [3, 4]])": "[2 2] [1 2 3 4]",

	"M[1,2]": "[] [6]", "M[1,:]": "[3] [4 5 6]", "M[:,1]": "[2] [2 5]", "M'[2,:]": "[2] [3 6]", "(M*u)[1]": "[] [32]",
	"u[0.3/0.1 - 1]": "[] [3]", "M'": "[3 2] [1 4 2 5 3 6]", "u'": "[1 3] [1 2 3]", "u.''": "[3] [1 2 3]",
	"M*u": "[2] [14 32]", "u'*M'": "[1 2] [14 32]", "u'*M'*M*u": "[] [1220]", "M*M'": "[2 2] [14 32 32 77]",
	"[1, a]*u'": "[2 3] [1 2 3 2 4 6]", "[[1], [2]]*[a]": "[2] [2 4]", "[a]'*[a]": "[] [4]", "u'*u*u": "[3] [14 28 42]",
	"1 - u/a": "[3] [0.5 0 -0.5]", "6./u": "[3] [6 3 2]", "2.^u": "[3] [2 4 8]", "-u.^2.*u": "[3] [-1 -8 -27]",

	"sum(M)": "[] [21]", "sumsq(M)": "[] [91]", "dot(u, M[1,:])": "[] [32]", "norm([3, 2*a])": "[] [5]",
	"norm(-a)": "[] [2]", "cross(u, M[1,:])": "[3] [-3 6 -3]", "trace(M*M')": "[] [91]", "det(M*M')": "[] [54]",
	"diag([1, a])": "[2 2] [1 0 0 2]", "diag(M)": "[2] [1 5]", "eye(2)": "[2 2] [1 0 0 1]", "zeros(2)": "[2] [0 0]",
	"ones(1, 2)": "[1 2] [1 1]", "sqrt(abs(-u.^2))": "[3] [1 2 3]", "atan2([0, a], a)*4/pi": "[2] [0 1]",
	"norm(u)^4": "[] [196]", "abs(-a)^3": "[] [8]",

	"sum(k*u[k] for k = 0..2)": "[] [8]", "sum(u[9] for k = 1..0)": "[] [0]", "sum(k for k = -2..-1)": "[] [-3]",
	"sum(M[i,:] for i = 0..1)": "[3] [5 7 9]", "sumsq(M[i,:] for i = 0..1)": "[] [91]",
	"sum(M[i,j] for i = 0..1 for j = i..2)": "[] [17]", "sum(M[i,j]\n for i = 0..1, j = 0..i)": "[] [10]",

	"u[1..2]": "[2] [2 3]", "u[1..1]": "[1] [2]", "M[0..1, 2]": "[2] [3 6]", "M[1, 0..1]": "[2] [4 5]",
	"M[:, 1..2]": "[2 2] [2 3 5 6]", "M[1..1, :]": "[1 3] [4 5 6]", "[u; a; -u[0..1]]": "[6] [1 2 3 2 -1 -2]",
	"[[7, 8]; u]": "[5] [7 8 1 2 3]", "[u; [7, 8]]": "[5] [1 2 3 7 8]", "[M; u'; 0 0 a]": "[4 3] [1 2 3 4 5 6 1 2 3 0 0 2]",
	"vcat(u', M)": "[3 3] [1 2 3 1 2 3 4 5 6]", "hcat(M, [7, 8])": "[2 4] [1 2 3 7 4 5 6 8]", "hcat(a, 1)": "[1 2] [2 1]",
	"[a*k for k = 1..3 -1]": "[2] [2 4]", "[M[i,j]\n for j = 0..1\n for i = 0..1]": "[4] [1 4 2 5]",
	"[[k for k = 1..2], [a, 0]]": "[2 2] [1 2 2 0]", "hcat(k*u for k = 1..2)": "[3 2] [1 2 2 4 3 6]",
	"vcat(k*u[0..1] for k = 1..2)": "[4] [1 2 2 4]", "linspace(a, 3, 5)": "[5] [2 2.25 2.5 2.75 3]",

	"min(u, a)": "[3] [1 2 2]", "max(u, a, 2.5)": "[3] [2.5 2.5 3]", "max(M)": "[] [6]", "min(-k*u for k = 1..2)": "[] [-6]",
	"norm(u - 3*a, 1)": "[] [12]", "norm(-u, inf)": "[] [3]", "clamp(u, 1.5, a)": "[3] [1.5 2 2]", "max(a, -inf)": "[] [2]",
	"sign(u - a)": "[3] [-1 0 1]", "log1p(1e-20*a)": "[] [2e-20]", "prod(M)": "[] [720]", "prod(a for k = 1..0)": "[] [1]",
	"huber(-u, a)": "[3] [0.5 2 4]", "if(a < 2, 1, u)": "[3] [1 2 3]", "if(a >= 2, 1, log(0)*a)": "[] [1]",
	"[if(a == 2, 1, 0) if(a != 2, 1, 0) if(a > 2, 1, 0) if(a <= 2, 1, 0)]": "[4] [1 0 0 1]",
	"[if(k < 3, u[k], 0) for k = 2..3]":                                    "[2] [3 0]",

	"twice(u)": "[3] [2 4 6]", "twice(twice(a))": "[] [8]", "shifted(u, a)": "[] [21]", "euler(decay, u, a, 0.25)": "[3] [0.5 1 1.5]",
	"rk4(decay, a, 1, a/2)": "[] [0.75]",

	"interp([0, 1, 3], u, [-1, 1, 2, 5])": "[4] [0 2 2.5 4]", "interp([0, 4], [0, 1, 3], [1 2 3; 4 5 6], a, a)": "[] [4]",
	"spline([0, 1, 3], [1, 2, 3], a)": "[] [2.66666666667]", "spline([0, 1, 3, 4, 6], [0, 1, 27, 64, 216], [a, 7])": "[2] [8 343]",
	"spline([0, 1, 3, 4], [0, 1, 4], [0, 1, 27, 64]*[0, 1, 16]', a, u)": "[3] [8 32 72]",

	"solve(a, 1)": "[] [0.5]", "solve([0 a; 1 1], M)": "[2 3] [3.5 4 4.5 0.5 1 1.5]",
	"solve(a*eye(4) + ones(4, 4), [u; 3])": "[4] [-0.25 0.25 0.75 0.75]",
	"solve(a*eye(6) + ones(6, 6), [u; u])": "[6] [-0.25 0.25 0.75 -0.25 0.25 0.75]",
	"expm([0 3; 0 0])":                     "[2 2] [1 3 0 1]", "dare(1, 1, 1, 2)": "[] [2]",
}

const functions = `const h = 100
let twice(h) = 2*h
let decay(x, rate) = -rate*x
function shifted(v, by)
  let h[3] = by, twice(x) = sum(x + h)  # both hide others
  return twice(v) + sum(k^2 for k = 3..3)
end
`

// Each expression must give the same whether its operands are folded or stay symbols.
func TestExpressions(t *testing.T) {
	const head = " a = 2, u = [1, 2, 3], M = [1, 2, 3; 4, 5, 6]\nvar x\nminimize x\nsubject to\n0 = "
	for source, want := range expressions {
		for _, word := range []string{"const", "param", "var"} {
			p := mustParse(t, functions+word+head+source)
			var entries []float64
			for _, row := range p.Rows {
				entries = append(entries, atStart(p, row.Upper))
			}
			if got := fmt.Sprintf("%d %.12g", p.Multipliers[0].Dims, entries); got != want {
				t.Errorf("%s with %s: got %s, want %s", source, word, got, want)
			}
		}
	}
}

// L has a unit diagonal, so the determinant of L*D*L' is that of D. P swaps two rows.
func TestDeterminants(t *testing.T) {
	for _, n := range []int{2, 3, 6, maxExpanded, maxExpanded + 1, maxExpanded + 2} {
		var lower, swap strings.Builder
		for i := range n {
			for j := range n {
				fmt.Fprint(&lower, map[int]int{0: 1, 1: (i+j)%3 - 1}[min(i-j, 1)], " ")
				fmt.Fprint(&swap, map[bool]int{true: 1}[i > 1 && i == j || i+j == 1], " ")
			}
			lower.WriteString(";")
			swap.WriteString(";")
		}
		for _, word := range []string{"const", "var"} {
			p := mustParse(t, fmt.Sprintf("const L = [%s], P = [%s]\n%s A = P*L*(2*L')\nvar x\nminimize det(A)",
				&lower, &swap, word))
			if got, want := atStart(p, p.Cost), -math.Ldexp(1, n); math.Abs(got/want-1) > 1e-10 {
				t.Errorf("%s of size %d: got %v, want %v", word, n, got, want)
			}
		}
	}
}

func TestSquaredNormsAreSmoothAtZero(t *testing.T) {
	for _, cost := range []string{"norm(x)^2", "norm(x)*norm(x)", "sum(abs(x).^2)"} {
		p := mustParse(t, "var x[2]\nminimize "+cost)
		slope := p.Graph.Gradient(p.Cost)[0].Value
		if got := atStart(p, p.Graph.Gradient(slope)[0].Value); got != 2 {
			t.Errorf("%s: the curvature is %v, want 2", cost, got)
		}
	}
}

const wholeSpec = `# The heading.
param max_speed = 3, gain[2] = 0.5   # rad/s
# A matrix,
// over two lines.
param A = [1, 2; 3, 4];
var x[2] = gain*max_speed, func
var Y[2,2] = A % the ` + "\x07" + `last
maximize -sumsq(x)
subject to
  x = 1
  let top = max_speed
  func: 0 ≤ func <= top  # a range
  top >= x[k] >= k for k = 0..1
  rows: Y[k,:] >= A[:,k] for k = 1..1
  none: x[k] == 0 for k = 1..0
  func <= 7
  option precision = float32, max_iterations = 1e3
`

func TestFieldsAndRows(t *testing.T) {
	p := mustParse(t, wholeSpec)
	var got []string
	for _, f := range slices.Concat(p.Params, p.Vars, p.Multipliers) {
		got = append(got, strings.TrimSpace(fmt.Sprintln(f.Name, f.GoName, f.Dims, f.Offset, f.Pos, f.Doc)))
	}
	for _, r := range p.Rows {
		got = append(got, fmt.Sprint(atStart(p, r.Lower), atStart(p, r.Body), atStart(p, r.Upper), r.Pos.Line))
	}
	got = append(got, fmt.Sprint(p.Defaults, p.Maximize, atStart(p, p.Cost), p.CostPos))
	want := []string{
		"max_speed MaxSpeed [] 0 {2 7} rad/s", "gain Gain [2] 1 {2 22} rad/s",
		"A A [2 2] 3 {5 7} A matrix, over two lines.",
		"x X [2] 0 {6 5}", "func Func [] 2 {6 28}", "Y Y [2 2] 3 {7 5} the \uFFFDlast",
		"C1 C1 [2] 0 {10 3}", "func Func [] 2 {12 3} a range", "C3 C3 [2] 3 {13 3}", "rows Rows [1 2] 5 {14 3}",
		"none None [0] 7 {15 3}", "C6 C6 [] 7 {16 3}",
		"1 1.5 1 10", "1 1.5 1 10", "0 0 3 12", "0 1.5 3 13", "1 1.5 3 13", "2 3 NaN 14", "4 4 NaN 14", "NaN 0 7 16",
		"[3 0.5 0.5 1 2 3 4] true -4.5 {8 1}",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestOptions(t *testing.T) {
	for source, want := range map[string]Options{
		"":                           {EstimateAlpha: true, Tolerance: 1e-9, MaxIterations: 200},
		"option precision = float32": {EstimateAlpha: true, Tolerance: 1e-5, MaxIterations: 200, Float32: true},
		"option method = interpolated, alpha = 0\noption stop = feasible, tolerance = 2^-3, max_iterations = 7": {
			Method: Interpolated, MethodPos: Pos{3, 17}, StopFeasible: true, Tolerance: 0.125, MaxIterations: 7,
		},
	} {
		if got := mustParse(t, "var x\nminimize x^2\n"+source).Options; got != want {
			t.Errorf("%s: got %+v, want %+v", source, got, want)
		}
	}
}

func TestNames(t *testing.T) {
	for name, want := range map[string]string{
		"θ": "Θ", "ω_max": "ΩMax", "速度": "X速度", "_x": "X", "_": "X", "_1": "X1", "ß": "Xß", "i_d_": "ID", "µ": "Μ",
		"type": "Type", "sum": "Sum", "pi": "Pi", "to": "To", "min": "Min", "np": "Np", "モーター": "Xモーター",
	} {
		p := mustParse(t, strings.ReplaceAll("var @ = 3\nminimize sum(@)\nsubject to\n@ >= 1\n@: @ = 1", "@", name))
		if got := p.Vars[0].GoName; got != want || atStart(p, p.Cost) != 3 {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
	mustParse(t, "var \u00B5\nminimize \u03BC")
}

func TestCommentsThatReadAsArithmetic(t *testing.T) {
	const head = "const N = 8, A = [1, 2]\nparam m = 0.5, s, r\nvar x[2]\n"
	for _, line := range []string{
		"const h = N // 2", "const h = N//2", "const h = 7 % 2", "const h = N   % 3 # odd", "const h = 9 % N",
		"const h = (N + 1) // (2*N) - 1", "const h = N // 2, g = 1", "const h = N % -2;", "let h = x[0] % r",
		"let h = N % sqrt(4)", "let h = N % A[0]", "var y[N // 2]", "const h = [1, N % 3, 2]", "const h = N  % N",
		"let h = sum(x[k % 2] for k = 0..3)", "let h = sum(N % k for k = 1..3)", "let h = sum(k for k = 0..N // 2)",
		"let h = sum(x[(k + 1) % N] for k = 0..3)", "subject to\nx[k] = k % N for k = 0..1", "0 <= x[0] % 2 <= 1",
		"let f(i, n) = i % 2", "function f(i, n)\nreturn i % n\nend",
	} {
		if _, err := Parse("", []byte(head+line)); err == nil || !strings.Contains(err.Error(), "reads as arithmetic") {
			t.Errorf("%s: got %v", line, err)
		}
	}
	for _, line := range []string{
		"param i = 1 // A", "param i = 1 % Nm", "const p = 1 // 2 poles", "const B = [1 2 % first row\n3 4]",
		"param l = 2 // m", "param v = 2 // m/s", "param v = 2 % (m/s)", "param f = 2.5 % N", "param f = 2  % N",
		"param l = 2 % [m]", "param g = 1 % 5% margin", "param g = 1 // 0..1", "param g = 1 // -1 = reverse",
		"param g = 1 // 1/min", "var y // N", "var y[2] % 2", "param g = 1, h = 2 // r, s", "param g = 1 # 2",
		"let g = r*r  // m", "param g = 1 + // 2\n 1", "% 2", "param g = 1 %% 2", "param g = 1 // r is the radius",
		"const B = [1 2  % r\n3 4  % s\n]", "const B = [1 2 % 1) first\n3 4]", "param g = 1 //", "param g = 1 % 1st",
		"param g = 1 % max(N)", "param g = 1 // 2 for a pair", "param g = 1 // see https://example.com/a%20b",
	} {
		if _, err := Parse("", []byte(head+line+"\nminimize x[0]")); err != nil {
			t.Errorf("%s: %v", line, err)
		}
	}
}

func TestValue(t *testing.T) {
	p := mustParse(t, "const k = 3, v = [1, 2]\nparam s, u[2], A[2,2]\nlet f(a) = k*a, g(a) = s*a\n"+
		"var x\nminimize x\noption precision = float32")
	size := p.Graph.Size()
	for _, c := range []struct {
		field      int
		text, want string
	}{
		{0, " -k/2 ", "[-1.5]"}, {1, "7", "[7 7]"}, {1, "k*v'", "[3 6]"}, {2, "[[1, 2],\r\n [3, 4]]\n", "[1 2 3 4]"},
		{2, "[1 2; 3 -4]", "[1 2 3 -4]"}, {2, "[1, 2, 3, 4]", "A is a 2×2 matrix, but its value is a vector of 4"},
		{0, "", "expected a number"}, {0, "1,5", "decimal point"}, {0, "1 2", "operator is missing"},
		{0, "-inf", "[-Inf]"}, {0, "f(2)", "[6]"}, {0, "f(v)", "scalar"}, {0, "g(2)", "constant"},
		{0, "2*s", "s is a param"}, {0, "NaN", "finite"}, {0, "1/0", "division by zero"}, {0, "1e39", "float32"},
		{0, "7 % 2", "reads as arithmetic"}, {0, "50%", "comment"}, {1, "2*vv", "not declared"}, {0, "K", "mean k?"},
	} {
		values, err := p.Value(p.Params[c.field], c.text)
		if got := fmt.Sprint(values, err); !strings.Contains(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
	if p.Graph.Size() != size {
		t.Error("Value changed the problem's graph")
	}
}
