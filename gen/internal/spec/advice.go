package spec

import (
	"maps"
	"slices"
	"strings"
)

// The forms that several messages point to.
const (
	choiceForm = "if(a < b, x, y)"
	rangeForms = "a slice is written x[1..3] or A[:,0], and a range of values [k for k = a..b] or linspace(a, b, n)"
)

// callForms shows the calls whose arguments other languages order or count differently.
var callForms = map[string]string{
	"if": choiceForm, "huber": "huber(x, d)", "clamp": "clamp(x, lo, hi)", "atan2": "atan2(y, x)", "atan": "atan(x) or atan2(y, x)",
	"linspace": "linspace(a, b, n)", "solve": "solve(A, b)", "dare": "dare(A, B, Q, R)",
	"norm": "norm(x), norm(x, 1) or norm(x, inf)",
	"sum":  "sum(A) for all entries, or sum(A[:,k] for k = a..b) for a sum of columns", "log": "log(x)/log(base)",
}

// foreignFunctions says what to write for the functions that users know from MATLAB, NumPy, CasADi and CVXPY.
var foreignFunctions = []struct{ names, form string }{
	{"ln", "log(x)"},
	{"log10", "log(x)/log(10)"},
	{"log2", "log(x)/log(2)"},
	{"expm1", "exp(x) - 1"},
	{"asinh arcsinh", "log(x + sqrt(x^2 + 1))"},
	{"acosh arccosh", "log(x + sqrt(x^2 - 1))"},
	{"atanh arctanh", "(log1p(x) - log1p(-x))/2"},
	{"softplus logistic", "log1p(exp(x))"},
	{"sigmoid expit", "1/(1 + exp(-x))"},
	{"logsumexp log_sum_exp", "log(sum(exp(x)))"},
	{"pow", "x^y"},
	{"power", "x.^y"},
	{"square", "x.^2"},
	{"hypot", "norm([x, y])"},
	{"arcsin", "asin(x)"},
	{"arccos", "acos(x)"},
	{"arctan", "atan(x)"},
	{"arctan2", "atan2(y, x)"},
	{"deg2rad radians", "x*pi/180"},
	{"rad2deg degrees", "x*180/pi"},
	{"polyval", "sum(c[k]*x^k for k = 0..n)"},
	{"fabs absolute", "abs(x)"},
	{"sgn", "sign(x)"},
	{"maximum fmax mmax amax", "max(a, b), or max(x) over all entries"},
	{"minimum fmin mmin amin", "min(a, b), or min(x) over all entries"},
	{"pos relu", "max(x, 0)"},
	{"clip sat saturate", "clamp(x, lo, hi)"},
	{"if_else ifelse where heaviside", choiceForm},
	{"norm1 norm_1", "norm(x, 1)"},
	{"norm2 norm_2", "norm(x)"},
	{"norm_inf", "norm(x, inf)"},
	{"sum_squares sumsqr", "sumsq(x)"},
	{"quad_form bilin", "x'*P*x"},
	{"mean", "sum(x)/n"},
	{"sum1 sum2", callForms["sum"]},
	{"cumsum", "[sum(x[0..k]) for k = 0..n-1]"},
	{"diff", "x[1..n-1] - x[0..n-2]"},
	{"flip", "[x[n-1-k] for k = 0..n-1]"},
	{"range arange", "[k for k = a..b] or linspace(a, b, n)"},
	{"len length size numel shape", "the size as a const, as in const n = 4 and var x[n]"},
	{"transpose", "A'"},
	{"identity", "eye(n)"},
	{"mtimes matmul", "A*B"},
	{"multiply times", "A.*B"},
	{"outer", "x*y'"},
	{"inv mldivide linsolve", "solve(A, b) for the inverse of A times b"},
	{"repmat tile", "hcat(x for k = 1..n)"},
	{"reshape", "hcat(x[m*k..m*k+m-1] for k = 0..n-1) for n columns of m"},
	{"vec flatten ravel", "vcat(A[:,k] for k = 0..n-1)"},
	{"blkdiag block_diag diagcat", "vcat(hcat(A, zeros(n, m)), hcat(zeros(m, n), B))"},
	{"vertcat vstack", "vcat(A, B) or [u; v]"},
	{"horzcat hstack column_stack", "hcat(A, B)"},
	{"concatenate cat", "[u; v]"},
	{"interp1 interp1d interpolant", "interp(grid, values, x)"},
	{"interp2 interp2d interpn", "interp(gx, gy, V, x, y)"},
	{"pchip cubicspline", "spline(grid, values, x)"},
	{"idare solve_discrete_are dlqr", "dare(A, B, Q, R) for the matrix P of the cost to go"},
	{"c2d", "expm(A*h), or rk4(f, x, u, h)"},
	{"ode45 odeint solve_ivp integrator", "rk4(f, x, u, h)"},
	{"ode15s", "radau(f, x, u, h)"},
}

func writeAs(form string) string {
	if form == "" {
		return ""
	}
	return "; write " + form
}

func (c *checker) functionAdvice(word string) string {
	lower := strings.ToLower(word)
	for _, f := range foreignFunctions {
		if slices.Contains(strings.Fields(f.names), lower) {
			return writeAs(f.form)
		}
	}
	_, defined := c.names()
	return didYouMean(word, slices.AppendSeq(defined, maps.Keys(builtins)))
}

// foreignOperators are the words that join expressions in other languages.
var foreignOperators = map[string]string{
	"if":     "a choice is written " + choiceForm + ", also among the terms of a for",
	"and":    "give each constraint a line of its own, and each condition an if of its own",
	"or":     "for either of two conditions, put one if inside another",
	"in":     "limits are written lo <= x <= hi, on a line after subject to",
	"lambda": "a function is written let f(a, b) = e",
}
