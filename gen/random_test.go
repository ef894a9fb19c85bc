package gen

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/usermodule"
)

var (
	randomCount = flag.Int("specs", 4, "how many random specs TestRandomSpecs compiles")
	randomSeed  = flag.Int("seed", 0, "the seed of the first of them")
)

// TestRandomSpecs runs the generated tests, which compare with the reference, for specs that nobody chose.
// For a long run: go test ./gen -run RandomSpecs -specs 200 -timeout 0
func TestRandomSpecs(t *testing.T) {
	module, sources := usermodule.New(t), map[string]string{}
	for seed := *randomSeed; seed < *randomSeed+*randomCount; seed++ {
		name := fmt.Sprint("seed", seed)
		sources[name] = randomSpec(seed)
		write(module, generate(t, sources[name], Options{Package: name}), name)
	}
	out, err := module.Go("test", "-ldflags=-s -w", "./...")
	for name, source := range sources {
		if !strings.Contains(out, "ok  \t"+usermodule.Path+"/"+name+"\t") {
			t.Errorf("%s fails:\n%s", name, source)
		}
	}
	if err != nil {
		t.Errorf("%v\n%s", err, regexp.MustCompile(`(?m)^ok .*\n`).ReplaceAllString(out, ""))
	}
}

// randomSpec is a valid spec, though it may be undefined at its start, infeasible, unbounded or degenerate.
func randomSpec(seed int) string {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	for {
		w := specWriter{Rand: random, unknowns: 1 + random.IntN(5), params: random.IntN(4)}
		source := w.spec()
		if _, err := Parse("random.quad", []byte(source)); err == nil { // a constant such as log(x - x) is refused
			return source
		}
	}
}

type specWriter struct {
	*rand.Rand
	unknowns, params, lets int
}

func (w *specWriter) pick(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w *specWriter) spec() string {
	method := w.pick("auto", "auto", "auto", "auto", "newton", "interpolated")
	lines := []string{
		"option method = " + method,
		w.pick("", "", "", "option precision = float32"),
		w.pick("", "", "", "", "", "option stop = feasible"),
		w.pick("", "", "", "", "option tolerance = 1e-3", "option tolerance = 1e-13", "option max_iterations = 2",
			"option alpha = 0.4"),
	}
	for i := range w.params {
		lines = append(lines, fmt.Sprintf("param p%d = %s", i, w.pick("0", "1", w.number(), w.number())))
	}
	for j := range w.unknowns {
		lines = append(lines, fmt.Sprintf("var x%d = %s", j, w.pick("0", "1", "0.001", w.number(), w.number(), w.known())))
	}
	for ; w.IntN(3) == 0; w.lets++ {
		lines = append(lines, fmt.Sprintf("let e%d = %s", w.lets, w.expression(2)))
	}
	cost := w.cost(method)
	lines = append(lines, w.pick("minimize "+cost, "minimize "+cost, "maximize -("+cost+")"), "subject to")
	for range w.IntN(w.unknowns + 1) {
		lines = append(lines, w.constraint(method))
	}
	for method == "auto" && w.IntN(2) == 0 {
		lines = append(lines, fmt.Sprintf(w.pick("%s <= %s", "-2*%s <= %s", "-3 <= %s <= %s", "%s = %s"), w.unknown(), w.known()))
	}
	return strings.Join(lines, "\n") + "\n"
}

func (w *specWriter) cost(method string) string {
	var terms []string
	for j := range w.unknowns {
		if method == "interpolated" || w.IntN(8) > 0 {
			terms = append(terms, fmt.Sprintf("%s*(x%d - %s)^2", w.pick("1", "1", "0.3", "20"), j, w.known()))
		}
	}
	if method == "interpolated" {
		terms = append(terms, "("+w.linear()+")^2")
	} else {
		terms = append(terms, w.function())
	}
	return w.scaled(strings.Join(terms, " + "))
}

func (w *specWriter) constraint(method string) string {
	body := w.scaled(w.function() + " - " + w.known())
	if method != "auto" {
		return body + " = " + w.pick("0", "0", w.unknown())
	}
	limit := w.pick("0", "0", w.known(), w.unknown())
	form := w.pick("%s = %s", "%s = %s", "%s <= %s", "%s >= %s", "%[2]s <= %[1]s <= 2", "%[2]s - 1 <= %[1]s <= %[2]s")
	return fmt.Sprintf(form, body, limit)
}

func (w *specWriter) scaled(e string) string {
	return w.pick("1", "1", "1", "1", "1", "1e-6", "1e6") + "*(" + e + ")"
}

func (w *specWriter) function() string {
	return w.pick(w.linear(), w.linear()+" + "+w.unknown()+"*"+w.unknown(), w.linear()+" + "+w.expression(2), w.expression(3))
}

func (w *specWriter) linear() string {
	return fmt.Sprintf("%s*%s + %s*%s", w.known(), w.unknown(), w.number(), w.unknown())
}

func (w *specWriter) expression(depth int) string {
	switch kind := w.IntN(8); {
	case depth == 0 && w.lets > 0 && kind == 0:
		return fmt.Sprint("e", w.IntN(w.lets))
	case depth == 0 || kind == 0:
		return w.pick(w.unknown(), w.unknown(), w.unknown(), w.known())
	case kind < 4:
		return fmt.Sprintf(w.pick("sin(%s)", "cos(%s)", "tan(%s/4)", "asin(%s/4)", "acos(%s/4)", "atan(%s)", "sinh(%s)", "cosh(%s)",
			"tanh(%s)", "exp(%s)", "log(%s)", "log(3 + %s)", "sqrt(%s)", "sqrt(1 + (%s)^2)", "abs(%s)", "(-%s)", "(%s)^2", "(%s)^3",
			"(%s)^4", "(%s)^-1", "(2 + %s)^1.5", "2^(%s)", "huber(%s, 0.5)", "clamp(%s, -1, 1)", "log1p((%s)^2)",
			"interp([-1, 0, 2], [1, 0.2, 3], %s)", "spline([-2, 0, 1, 3], [2, 0, 1, 5], %s)"), w.expression(depth-1))
	}
	form := w.pick("(%s + %s)", "(%s - %s)", "(%s*%s)", "(%s*%s)", "(%s/%s)", "(%s/(2 + (%s)^2))", "atan2(%s, %s)", "(2 + %s)^(%s)",
		"max(%s, %s)", "min(%s, %s)", "norm([%s, %s])")
	return fmt.Sprintf(form, w.expression(depth-1), w.expression(depth-1))
}

func (w *specWriter) unknown() string { return fmt.Sprint("x", w.IntN(w.unknowns)) }

// known is a param or a number.
func (w *specWriter) known() string {
	if w.params > 0 && w.IntN(2) == 0 {
		return fmt.Sprint("p", w.IntN(w.params))
	}
	return w.number()
}

func (w *specWriter) number() string { return fmt.Sprintf("(%g)", float64(w.IntN(41)-15)/10) }
