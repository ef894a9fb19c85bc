package spec

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

const (
	defaultTolerance        = 1e-9
	defaultToleranceFloat32 = 1e-5 // about a hundred roundings
	defaultMaxIterations    = 200
	mostIterations          = 1_000_000_000 // fits an int of 32 bits
)

var (
	optionNames = []string{"method", "alpha", "stop", "tolerance", "max_iterations", "precision"}
	methodNames = []string{Auto: "auto", Interpolated: "interpolated", Newton: "newton"}

	// foreignOptions are what other solvers call the options.
	foreignOptions = map[string]string{
		"tol": "tolerance", "maxiter": "max_iterations", "max_iter": "max_iterations", "iterations": "max_iterations",
		"algorithm": "method", "solver": "method", "α": "alpha",
	}
)

func (c *checker) option(s *statement) {
	o, option := &c.problem.Options, s.name.text
	if old, set := c.options[option]; set {
		c.add(s.name.pos, "option %s is already set on line %d", option, old.Line)
		return
	}
	switch option {
	case "method":
		o.Method, o.MethodPos = Method(c.choice(s, methodNames...)), s.value.position()
	case "stop":
		o.StopFeasible = c.choice(s, "optimal", "feasible") == 1
	case "precision":
		o.Float32 = c.choice(s, "float64", "float32") == 1
	case "alpha":
		if word, ok := s.value.(*name); ok && word.text == "auto" {
			o.EstimateAlpha = true
			break
		}
		o.Alpha = c.setting(s, "auto, or a number in [0, 1)", func(x float64) bool { return x >= 0 && x < 1 })
	case "tolerance":
		o.Tolerance = c.setting(s, "a positive number", func(x float64) bool { return x > 0 && !math.IsInf(x, 0) })
	case "max_iterations":
		o.MaxIterations = int(c.setting(s, "a whole number from 1 to 1e9", func(x float64) bool {
			return x >= 1 && x <= mostIterations && x == math.Trunc(x)
		}))
	default:
		advice := "; the options are " + strings.Join(optionNames, ", ")
		if meant := cmp.Or(foreignOptions[strings.ToLower(option)], Nearest(option, optionNames)); meant != "" {
			advice = "; did you mean " + meant + "?"
		}
		c.add(s.name.pos, "unknown option %s%s", option, advice)
		return
	}
	c.options[option] = s.value.position()
}

// choice is the place of the option's value among the words, or 0 after a fault.
func (c *checker) choice(s *statement, words ...string) int {
	advice := ""
	if word, ok := s.value.(*name); ok {
		if i := slices.Index(words, word.text); i >= 0 {
			return i
		}
		advice = didYouMean(word.text, words)
	}
	last := len(words) - 1
	c.add(s.value.position(), "%s must be %s or %s%s", s.name, strings.Join(words[:last], ", "), words[last], advice)
	return 0
}

// setting is the option's value as a number, or 0 after a fault.
func (c *checker) setting(s *statement, rule string, valid func(float64) bool) float64 {
	if word, ok := s.value.(*name); ok && c.symbols[nameKey(word.text)] == nil {
		c.add(word.Pos, "%s must be %s, but is %s", s.name, rule, word.text)
	} else {
		c.resolve(s.value)
	}
	x := c.constant(s.value, s.name.text)
	if !valid(x) {
		c.fail(s.value.position(), "%s must be %s, but is %v", s.name, rule, x)
		return 0
	}
	return x
}

// finishOptions fills in the defaults, and checks the options against each other and the problem.
func (c *checker) finishOptions() {
	o := &c.problem.Options
	if _, set := c.options["alpha"]; !set {
		o.EstimateAlpha = true
	}
	if o.Float32 {
		o.Tolerance = cmp.Or(o.Tolerance, defaultToleranceFloat32)
	}
	o.Tolerance = cmp.Or(o.Tolerance, defaultTolerance)
	o.MaxIterations = cmp.Or(o.MaxIterations, defaultMaxIterations)
	switch {
	case o.Tolerance >= 1 && !o.StopFeasible:
		c.add(c.options["tolerance"], "tolerance is relative and must be below 1, but is %v", o.Tolerance)
	case o.Float32 && !fitsFloat32(o.Tolerance):
		c.add(c.options["tolerance"], "tolerance %v is outside the range of float32", o.Tolerance)
	}
	if c.inequality.Line > 0 && o.Method != Auto {
		c.add(c.inequality, "method %s (line %d) takes only equalities; for an inequality, use option method = auto",
			methodNames[o.Method], o.MethodPos.Line)
	}
}

// fitsFloat32 reports whether float32 holds x without making it infinite or zero.
func fitsFloat32(x float64) bool {
	return x == 0 || math.Abs(x) <= math.MaxFloat32 && math.Abs(x) >= math.SmallestNonzeroFloat32
}

// checkFloat32 refuses the constants under the roots that overflow float32, and divisors that vanish in it.
func (c *checker) checkFloat32(roots []*expr.Node) {
	for _, array := range expr.Arrays(roots...) {
		roots = append(roots, array.Array.Values...)
	}
	for _, n := range expr.Order(roots...) {
		switch {
		case n.Op == expr.Div && n.B.Op == expr.Const && n.B.Value < 1 && !fitsFloat32(n.B.Value):
			n = n.B
		case n.Op == expr.Piece && c.coarse[n.A].Line > 0:
			c.add(c.coarse[n.A], "two knots of this grid are the same in float32; shift the grid, or use precision = float64")
			delete(c.coarse, n.A)
			continue
		case n.Op != expr.Const || math.Abs(n.Value) <= math.MaxFloat32 || !isFinite(n.Value):
			continue
		}
		pos := cmp.Or(c.extremes[math.Abs(n.Value)], c.options["precision"])
		c.add(pos, "%v is outside the range of float32; rescale the problem, or use precision = float64", n.Value)
	}
}
