package short

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/lower"
)

// This file writes the small choices that the kernels make many times. Each is a function, so that it takes a reader one line.

// helper calls the function of this name, whose result body gives. If no argument depends on the point, it is the result itself.
func (l *Loop) helper(name, doc string, body func(v ...code.Value) code.Value, arguments ...code.Value) code.Value {
	if !slices.ContainsFunc(arguments, lower.Varies) {
		return body(arguments...)
	}
	if l.helpers[name] == nil {
		f := l.fr.Function("solver"+name, doc)
		for i, v := range arguments {
			if letter := string(rune('a' + i)); l.fr.TypeOf(v) == code.Int {
				f.Param(letter, code.Int)
			} else {
				f.Param(letter, code.Float)
			}
		}
		f.Returns(code.Float)
		result := body(f.Params()...)
		f.If(result.A, func() { f.Return(result.B) })
		f.Return(result.C)
		l.helpers[name] = f
	}
	return l.fr.Result(l.helpers[name].Ref(), arguments...)
}

func (l *Loop) larger(a, b code.Value) code.Value {
	return l.helper("Max", "is the larger of a and b, or a if either is NaN. The built-in takes several times as long.",
		func(v ...code.Value) code.Value { return l.g.Select(l.g.Less(v[0], v[1]), v[1], v[0]) }, a, b)
}

func (l *Loop) smaller(a, b code.Value) code.Value {
	return l.helper("Min", "is the smaller of a and b, or a if either is NaN.",
		func(v ...code.Value) code.Value { return l.g.Select(l.g.Less(v[1], v[0]), v[1], v[0]) }, a, b)
}

func (l *Loop) nonzero(a, b code.Value) code.Value {
	return l.helper("Nonzero", "is a, or b if that is 0.",
		func(v ...code.Value) code.Value { return l.g.Select(l.g.Equal(v[0], l.zero), v[1], v[0]) }, a, b)
}

func (l *Loop) onSide(a, below, otherwise code.Value) code.Value {
	return l.helper("OnSide", "is b if the side a is negative, and else c.",
		func(v ...code.Value) code.Value { return l.g.Select(l.g.Less(v[0], l.zero), v[1], v[2]) }, a, below, otherwise)
}

func (l *Loop) moved(from, change code.Value) code.Value {
	g := l.g
	return l.helper("Moved", "is a + b, or 0 if that is only what is left of a cancellation.", func(v ...code.Value) code.Value {
		sum := g.Add(v[0], v[1])
		return g.Select(g.AtMost(g.Abs(sum), l.fr.Scale(l.fr.Rounding(), g.Abs(v[0]))), l.zero, sum)
	}, from, change)
}
