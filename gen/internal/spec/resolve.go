package spec

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// resolve binds the names in the expressions to their symbols, and reports all that are unknown. Unlike evaluation, it
// also reaches the body of a loop that never runs.
func (c *checker) resolve(expressions ...syntax) {
	for _, e := range expressions {
		switch e := e.(type) {
		case *name:
			c.resolveName(e)
		case *negation:
			c.resolve(e.operand)
		case *chain:
			c.resolve(e.first)
			for _, l := range e.links {
				c.resolve(l.operand)
			}
		case *suffixed:
			c.resolve(e.operand)
			for _, s := range e.suffixes {
				c.resolve(s.indexes...)
			}
		case *span:
			c.resolve(e.from, e.to)
		case *comparison:
			c.resolve(e.left, e.right)
		case *literal:
			c.resolveInLoops(e.loops, slices.Concat(e.rows...)...)
		case *call:
			c.resolveCall(e)
		}
	}
}

func (c *checker) resolveInLoops(loops []loop, body ...syntax) {
	defer c.forget(len(c.hidden))
	for _, l := range loops {
		c.resolve(l.from, l.to)
		key := nameKey(l.index.text)
		if old := c.symbols[key]; old != nil && !c.mayHide(old) {
			c.add(l.index.Pos, "%s is already declared on line %d; give the loop's index another name",
				l.index.text, old.pos.Line)
			continue
		}
		l.index.symbol = c.declareLocal(key, l.index.Pos)
	}
	c.resolve(body...)
}

// namedNumbers are the names that need no declaration. Infinity has the spellings of MATLAB, NumPy and JSON.
var namedNumbers = map[string]float64{
	"pi": math.Pi, "π": math.Pi, "inf": math.Inf(1), "Inf": math.Inf(1), "Infinity": math.Inf(1),
}

func isPi(word string) bool { return namedNumbers[word] == math.Pi }

func (c *checker) resolveName(n *name) {
	n.symbol = c.symbols[nameKey(n.text)]
	switch {
	case n.symbol == nil && namedNumbers[n.text] != 0:
		n.symbol = &symbol{word: "const", value: scalarValue(c.graph.Const(namedNumbers[n.text]))}
	case n.symbol == nil && c.isFunction(n.text):
		c.unknown(n.Pos, n.text, func() string { return n.text + " is a function; write " + n.text + "(...)" })
	case n.symbol == nil:
		c.unknown(n.Pos, n.text, func() string { return n.text + " is not declared" + c.nameAdvice(n.text) })
	case !n.symbol.local && n.symbol.value.entries == nil:
		c.failed = true // its declaration has been reported
	case n.symbol.stage > expr.Constant:
		c.runTimeNames = append(c.runTimeNames, n)
	}
}

func (c *checker) resolveCall(e *call) {
	arguments := e.arguments
	switch {
	case c.function(e.function) != nil || builtins[e.function] == nil:
		e.defined = c.resolveFunction(e.Pos, e.function)
	case builtins[e.function].steps && len(arguments) > 0:
		e.builtin, e.defined, arguments = builtins[e.function], c.resolveStepped(e), arguments[1:]
	default:
		e.builtin = builtins[e.function]
	}
	c.resolveInLoops(e.loops, arguments...)
}

// resolveStepped finds the function that is the first argument of an integrator.
func (c *checker) resolveStepped(e *call) *function {
	n, isName := e.arguments[0].(*name)
	if !isName || c.function(n.text) == nil && (builtins[n.text] != nil || c.symbols[nameKey(n.text)] != nil) {
		c.add(e.arguments[0].position(), "the first argument of %s is the name of a function of the spec, "+
			"as in %[1]s(f, x, u, h) after let f(x, u) = e", e.function)
		return nil
	}
	return c.resolveFunction(n.Pos, n.text)
}

// resolveFunction finds a function that the spec defines.
func (c *checker) resolveFunction(pos Pos, word string) *function {
	f := c.function(word)
	switch {
	case f != nil:
		c.failed = c.failed || f.broken // its fault has been reported
	case slices.ContainsFunc(c.definitions, func(d definition) bool { return d.name.text == word }):
		c.add(pos, "%s calls itself, but there is no recursion; repeat with for, as in sum(e for k = a..b)", word)
	case c.symbols[nameKey(word)] != nil || isPi(word):
		c.add(pos, "%s is not a function; an index is written %[1]s[0] and starts at 0, and a product %[1]s*(...)", word)
	default:
		c.unknown(pos, functionKey(word), func() string { return "unknown function " + word + c.functionAdvice(word) })
	}
	return f
}

// unknown reports a name at its first use only.
func (c *checker) unknown(pos Pos, word string, message func() string) {
	c.failed = true
	if _, seen := c.undeclared[word]; !seen && !c.done() {
		c.undeclared[word] = len(c.faults)
		c.add(pos, "%s", message())
	}
}

// excuse keeps quiet about a name that a statement with a fault may have meant to declare.
func (c *checker) excuse(word string) {
	for _, key := range []string{word, functionKey(word)} {
		if _, seen := c.undeclared[key]; !seen {
			c.undeclared[key] = -1
		}
	}
}

// noteLateDeclaration gives the true cause to an earlier report that the name is not declared.
func (c *checker) noteLateDeclaration(t token, key string) {
	if i, seen := c.undeclared[key]; seen && i >= 0 {
		c.faults[i].message = fmt.Sprintf("%s is used before its declaration on line %d is complete", t, t.pos.Line)
		if c.faults[i].pos.before(t.pos) {
			c.faults[i].message = fmt.Sprintf("%s is used before it is declared on line %d", t, t.pos.Line)
		}
		if key != t.text {
			c.faults[i].message += "; a function sees only what stands before it, so there is no recursion"
		}
	}
}

func (c *checker) nameAdvice(word string) string {
	switch strings.ToLower(word) {
	case "inf", "infinity":
		return "; did you mean inf?"
	case "nan":
		return "; numbers must be finite, or inf for no limit"
	case "e":
		return "; Euler's number is exp(1)"
	case "end":
		return "; the last index of n entries is n - 1"
	}
	values, _ := c.names()
	return didYouMean(word, append(values, "pi"))
}

// requireStage fails unless v, the value of e, is known by the stage. It blames the first name that is known later.
func (c *checker) requireStage(e syntax, v value, stage expr.Stage, rule string) {
	if c.failed || v.stage() <= stage {
		return
	}
	for _, n := range c.runTimeNames {
		if n.symbol.stage > stage && !n.before(e.position()) {
			what := map[expr.Stage]string{expr.PerCall: "a param", expr.PerUpdate: "an unknown"}[n.symbol.stage]
			verb := "is"
			if n.symbol.word == "let" {
				verb = "depends on"
			}
			c.fail(n.Pos, "%s %s %s, but %s", n.text, verb, what, rule)
			return
		}
	}
	c.fail(e.position(), "%s", rule)
}
