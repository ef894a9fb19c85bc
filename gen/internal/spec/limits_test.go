package spec

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

func nested(open, middle, close string, depth int) string {
	return strings.Repeat(open, depth) + middle + strings.Repeat(close, depth)
}

// numbered repeats the format n times, with i and i + 1 as its arguments.
func numbered(format string, n int) string {
	var out strings.Builder
	for i := range n {
		fmt.Fprintf(&out, format, i, i+1)
	}
	return out.String()
}

const costOfX = "var x\nminimize "

func TestWithinTheLimits(t *testing.T) {
	const long = 20_000
	for name, source := range map[string]string{
		"brackets":       costOfX + nested("(", "x^2", ")", maxNesting),
		"calls":          costOfX + nested("sin(", "x", ")", maxNesting),
		"sum":            costOfX + strings.Repeat("x + ", long) + "x",
		"signs":          costOfX + strings.Repeat("-", long) + "x",
		"powers":         costOfX + strings.Repeat("x^", long) + "x",
		"transposes":     costOfX + "x" + strings.Repeat("'", long),
		"huge power":     costOfX + "x^1000000000",
		"doubling lets":  "var a0\n" + numbered("let a%[2]d = a%[1]d*a%[1]d + a%[1]d\n", 2000) + "minimize a2000",
		"rows":           "var x[20000]\nminimize x[0]\nsubject to\nx[1..10000] >= k for k = 1..5",
		"quadratic form": "param P[500,500] = eye(500)\nvar x[500]\nminimize x'*P*x",
		"determinant":    "var A[22,22]\nminimize det(A)",
	} {
		if _, err := Parse(name, []byte(source)); err != nil {
			t.Error(err)
		}
	}
}

// smallBudget is reached in no time.
var smallBudget = budget{steps: 1_100_000, operations: 100_000}

func TestPastTheLimits(t *testing.T) {
	for source, limit := range map[string]int{
		costOfX + nested("(", "x", ")", maxNesting+1):                         maxNesting,
		costOfX + strings.Repeat("[", 100_000):                                maxNesting,
		costOfX + strings.Repeat("x[", 100_000):                               maxNesting,
		costOfX + "sum(x " + numbered("for k%d = 0..%d ", 1000) + ")":         maxNesting,
		costOfX + strings.Repeat("x", 1000):                                   maxNameLength,
		costOfX + "x #" + strings.Repeat(" ", MaxFileSize):                    MaxFileSize >> 20,
		"var x[10000], y[10001]":                                              maxUnknowns,
		"var x[1e9]":                                                          maxUnknowns,
		costOfX + "x\nsubject to\nx >= k for k = 0..50000":                    maxRows,
		costOfX + "x\n" + strings.Repeat("x = 1 for k = 1..0\n", maxRows+1):   maxRows,
		"param P[100000,100000]":                                              maxEntries,
		"const I = eye(100000)":                                               maxEntries,
		"const A = ones(100000)*ones(100000)'":                                maxEntries,
		costOfX + "sum(0 for k = 0..4000000000)":                              smallBudget.steps,
		costOfX + "det(ones(500, 500))":                                       smallBudget.steps,
		"const A = ones(1000, 1000)\n" + numbered("let a%d = A # %d\n", 1000): smallBudget.steps,
		"param P[500,500]\nconst A = P*P":                                     smallBudget.operations,
		"let f0(x) = x\n" + numbered("let f%[2]d(x) = f%[1]d(x) + f%[1]d(x)\n", 60) + costOfX + "f60(x)": smallBudget.steps,
		"let f0(x) = x\n" + numbered("let f%[2]d(x) = f%[1]d(x)\n", 300) + costOfX + "f300(x)":           maxNesting,
		"let f(x) = -x\nvar x[19999]\nminimize radau(f, x[0], 1)":                                        maxUnknowns,
	} {
		_, err := parse("big.quad", []byte(source), smallBudget)
		named := regexp.MustCompile(fmt.Sprintf(`big.quad:\d+:\d+: .*limit.* %d\b`, limit))
		if message := fmt.Sprint(err); !named.MatchString(message) || len(message) > 1000 {
			t.Errorf("%.60q: got %.500v, want a short refusal that names the limit %d", source, err, limit)
		}
	}
}
