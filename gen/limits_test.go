package gen

import (
	"fmt"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/lower"
)

// chain is n lets, each of which is the formula with the one before for @, and a cost that is the last.
func chain(formula string, n int) string {
	var out strings.Builder
	out.WriteString("var a0 = 0.1\n")
	for i := range n {
		fmt.Fprintf(&out, "let a%d = %s\n", i+1, strings.ReplaceAll(formula, "@", fmt.Sprint("a", i)))
	}
	return fmt.Sprintf("%sminimize a%d", &out, n)
}

func TestAwkwardShapesGiveASolverOfTheirOwnSize(t *testing.T) {
	const bytesPerOperation = 2000
	for source, operations := range map[string]int{
		chain("@*@ + @", 200):                                    400, // as a tree it has 2^200
		"var x\nminimize x^2" + strings.Repeat(" + x", 5000):     5000,
		"var x = 1\nminimize " + strings.Repeat("x^", 100) + "x": 200,
		"var x = 1\nminimize x^1000000000 + x^-999999 + x^1e300": 50,
	} {
		for _, f := range generate(t, source, Options{Package: "p"}) {
			if len(f.Content) > bytesPerOperation*operations {
				t.Errorf("%.40q: %s has %d bytes", source, f.Name, len(f.Content))
			}
		}
	}
}

func TestTooLargeASolverIsRefused(t *testing.T) {
	const interpolated = "option method = interpolated\nvar x[500] = 1\nminimize sumsq(x)\nsubject to\n"
	for name, source := range map[string]string{
		"a dense Hessian":          "var x[900] = 1\nminimize exp(sumsq(x))",
		"a dense factor of JP⁻¹J'": interpolated + "x[0]*x[k] = 1 for k = 1..200",
		"the products of JP⁻¹J'":   interpolated + "sum(x) = k for k = 1..60",
	} {
		s, err := Parse("big.quad", []byte(source))
		if err != nil {
			t.Fatal(err)
		}
		_, err = s.Generate(Options{Package: "p"})
		if message := fmt.Sprint(err); !strings.Contains(message, fmt.Sprint("limit of ", lower.MaxOperations)) || len(message) > 500 {
			t.Errorf("%s: got %.600v, want a short refusal that names the limit", name, err)
		}
	}
}

func TestTooManyNamedParamsAreRefused(t *testing.T) {
	var source strings.Builder
	for i := range maxParamNames + 1 {
		fmt.Fprintf(&source, "param p%d\n", i)
	}
	_, err := mustParse(t, source.String()+"var x\nminimize x^2").Generate(Options{Package: "p"})
	const want = "sample.quad:20001:7: the solver would be too large: it passes the limit of 20000 named params"
	if !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("got %v, want a refusal at the last param", err)
	}
}
