package spec

import (
	"fmt"
	"math"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// builtin is a function of the language.
type builtin struct {
	least, most int  // arguments
	loops       bool // it takes "e for k = a..b"
	steps       bool // its first argument names a function
	expand      func(c *checker, e *call) value
}

// many is the most arguments of a function that takes any number.
const many = math.MaxInt

var builtins map[string]*builtin

// The table is filled here because its functions evaluate calls, which look at it.
func init() {
	builtins = map[string]*builtin{
		"array": onValues(1, 1, func(_ *checker, _ *call, v []value) value { return v[0] }), // as NumPy prints it
		"atan2": onValues(2, 2, func(c *checker, e *call, v []value) value {
			return c.pairwise(e.Pos, e.function, expr.Atan2, v[0], v[1])
		}),
		"clamp": onValues(3, 3, (*checker).clamp),
		"huber": onValues(2, 2, (*checker).huber),
		"if":    {least: 3, most: 3, expand: (*checker).ifElse},

		"sum":   {least: 1, most: 1, loops: true, expand: (*checker).sum},
		"sumsq": {least: 1, most: 1, loops: true, expand: (*checker).sumsq},
		"prod":  onValues(1, 1, (*checker).prod).withLoops(),
		"min":   onValues(1, many, (*checker).extreme).withLoops(),
		"max":   onValues(1, many, (*checker).extreme).withLoops(),
		"norm":  {least: 1, most: 2, expand: (*checker).norm},
		"dot":   onValues(2, 2, (*checker).innerProduct),
		"cross": onValues(2, 2, (*checker).cross),

		"eye":      {least: 1, most: 2, expand: (*checker).filled},
		"zeros":    {least: 1, most: 2, expand: (*checker).filled},
		"ones":     {least: 1, most: 2, expand: (*checker).filled},
		"linspace": {least: 3, most: 3, expand: (*checker).linspace},
		"diag":     onValues(1, 1, func(c *checker, e *call, v []value) value { return c.diag(e.Pos, v[0]) }),
		"hcat":     onValues(1, many, (*checker).hcat).withLoops(),
		"vcat":     onValues(1, many, func(c *checker, e *call, v []value) value { return c.vcat(e.Pos, v) }).withLoops(),

		"trace": onSquare(1, func(c *checker, e *call, v []value) value { return c.total(e.Pos, c.diag(e.Pos, v[0])) }),
		"det":   onSquare(1, func(c *checker, e *call, v []value) value { return scalarValue(c.determinant(e.Pos, v[0])) }),
		"solve": onSquare(2, (*checker).solve),
		"expm":  onSquare(1, (*checker).expm),
		"dare":  onSquare(4, (*checker).dare),

		"interp": onValues(0, many, (*checker).lookUp),
		"spline": onValues(0, many, (*checker).lookUp),

		"euler": integrator((*checker).euler),
		"rk4":   integrator((*checker).rk4),
		"radau": integrator((*checker).radau),
	}
	for word, op := range entryFunctions {
		builtins[word] = onValues(1, 1, func(c *checker, e *call, v []value) value { return c.each(e.Pos, op, v[0]) })
	}
}

// entryFunctions go entry by entry, and take one argument.
var entryFunctions = map[string]expr.Op{
	"sin": expr.Sin, "cos": expr.Cos, "tan": expr.Tan, "asin": expr.Asin, "acos": expr.Acos, "atan": expr.Atan,
	"sinh": expr.Sinh, "cosh": expr.Cosh, "tanh": expr.Tanh,
	"exp": expr.Exp, "log": expr.Log, "log1p": expr.Log1p, "sqrt": expr.Sqrt, "abs": expr.Abs, "sign": expr.Sign,
}

// onValues is a function that needs only the values of its arguments.
func onValues(least, most int, apply func(c *checker, e *call, arguments []value) value) *builtin {
	return &builtin{least: least, most: most, expand: func(c *checker, e *call) value {
		if arguments := c.values(e.loops, e.arguments); !c.failed {
			return apply(c, e, arguments)
		}
		return value{}
	}}
}

// onSquare is a function whose first argument is a square matrix.
func onSquare(arguments int, apply func(c *checker, e *call, arguments []value) value) *builtin {
	return onValues(arguments, arguments, func(c *checker, e *call, v []value) value {
		if v[0].rows != v[0].columns {
			return c.fail(e.Pos, "%s takes a square matrix, but this is %s", e.function, v[0].shape)
		}
		return apply(c, e, v)
	})
}

func (b *builtin) withLoops() *builtin {
	b.loops = true
	return b
}

// values evaluates the expressions, once for each turn of the loops.
func (c *checker) values(loops []loop, expressions []syntax) (values []value) {
	c.repeat(loops, func() {
		for _, e := range expressions {
			values = append(values, c.evaluate(e))
		}
		if len(values) > maxEntries {
			c.fail(expressions[0].position(), "this is too large: the limit is %d entries", maxEntries)
		}
	})
	return values
}

func (c *checker) call(e *call) value {
	switch b, n := e.builtin, len(e.arguments); {
	case e.loops != nil && (b == nil || !b.loops):
		return c.fail(e.Pos, "%s does not take a for; give it a vector, as in %[1]s([e for k = a..b])", e.function)
	case b == nil:
		return c.invoke(e.Pos, e.defined, c.values(nil, e.arguments))
	case n < b.least || n > b.most:
		return c.fail(e.Pos, "%s takes %s, but has %d%s", e.function, b.arity(), n, writeAs(callForms[e.function]))
	case e.loops != nil && n > 1:
		return c.fail(e.Pos, "a for repeats one argument, as in %s(e for k = a..b)", e.function)
	}
	return e.builtin.expand(c, e)
}

func (b *builtin) arity() string {
	switch {
	case b.most == many:
		return "at least " + count(b.least, "argument", "arguments")
	case b.least < b.most:
		return fmt.Sprintf("%d or %d arguments", b.least, b.most)
	}
	return count(b.most, "argument", "arguments")
}
