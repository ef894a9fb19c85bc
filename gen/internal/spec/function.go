package spec

import (
	"slices"
	"strings"
)

// function is one that the spec defines. Its names are resolved once, and each call expands its body anew.
type function struct {
	name      token
	spelled   []string // its arguments
	arguments []*symbol
	lets      []*symbol
	result    syntax
	inner     bool // it is defined inside another
	broken    bool // its definition has a fault
}

// String is the function with its arguments, for a message.
func (f *function) String() string { return f.name.text + "(" + strings.Join(f.spelled, ", ") + ")" }

func (c *checker) beginFunction(s *statement) {
	f := &function{name: s.name, inner: c.defining() != nil}
	c.definitions = append(c.definitions, definition{f, len(c.hidden)})
	for _, argument := range s.arguments {
		f.spelled, f.arguments = append(f.spelled, argument.text), append(f.arguments, c.ownName(argument, nameKey(argument.text)))
	}
	f.broken = c.failed
}

// ownName declares an argument, a let or an inner function of the function that is being defined.
func (c *checker) ownName(t token, key string) *symbol {
	if old := c.symbols[key]; old != nil && !c.mayHide(old) {
		c.add(t.pos, "%s is already declared on line %d", t, old.pos.Line)
	}
	return c.declareLocal(key, t.pos)
}

// endFunction declares the function that is being defined.
func (c *checker) endFunction() {
	d := c.definitions[len(c.definitions)-1]
	c.definitions = c.definitions[:len(c.definitions)-1]
	c.forget(d.hidden)
	if d.name.kind != nameToken {
		return
	}
	c.ownName(d.name, functionKey(d.name.text)).function = d.function
	c.noteLateDeclaration(d.name, functionKey(d.name.text))
}

// shortFunction is let f(a, b) = e.
func (c *checker) shortFunction(s *statement) {
	c.beginFunction(s)
	c.resolve(s.value)
	c.defining().result, c.defining().broken = s.value, c.failed
	c.endFunction()
}

// functionLine takes the statement into the function that is being defined, and reports whether it belongs there.
func (c *checker) functionLine(s *statement) bool {
	f := c.defining()
	c.failed = false
	switch returned := f.result != nil; {
	case s.word == "end":
		if !returned && !f.broken {
			c.add(s.Pos, "%s has no result; write return e before its end", f.name)
		}
		c.endFunction()
	case s.word == "return" && returned:
		c.add(s.Pos, "a function has one return; to choose between values, write return if(a < b, x, y)")
	case s.word == "return":
		c.resolve(s.value)
		f.result = s.value
	case returned || !slices.Contains([]string{"let", "const", ""}, s.word):
		c.missingEnd()
		return false
	case s.word != "let":
		c.add(s.Pos, "a function holds only let lines and a return; name a value with let, as in let y = e")
		if c.excuse(s.name.text); s.sides != nil {
			if n, isName := s.sides.first.(*name); isName {
				c.excuse(n.text)
			}
		}
	case s.arguments != nil:
		c.shortFunction(s)
	default:
		c.resolve(s.dims...)
		c.resolve(s.value)
		let := c.ownName(s.name, nameKey(s.name.text))
		let.statement, f.lets = s, append(f.lets, let)
	}
	f.broken = f.broken || c.failed
	return true
}

func (c *checker) missingEnd() {
	switch f := c.defining(); {
	case f.broken:
	case f.result == nil:
		c.add(f.name.pos, "function %s has no return and no end; it holds let lines, then return e, then end", f.name)
	default:
		c.add(f.name.pos, "function %s has no end; write end on a line of its own, after its return", f.name)
	}
	c.defining().broken = true
	c.endFunction()
}

// abandon notes a statement that could not be read, so that the other lines of its function are not taken for faults.
func (c *checker) abandon(s *statement) {
	if s.word == "function" && c.defining() == nil {
		c.beginFunction(&statement{name: s.name})
	}
	if f := c.defining(); f != nil {
		f.broken = true
	}
}

// invoke expands a call. A fault inside also names the place of the outermost call.
func (c *checker) invoke(pos Pos, f *function, arguments []value) value {
	switch {
	case !c.spend(pos, callSteps):
		return value{}
	case len(arguments) != len(f.arguments):
		return c.fail(pos, "%s, on line %d, takes %s, but has %d", f, f.name.pos.Line,
			count(len(f.arguments), "argument", "arguments"), len(arguments))
	}
	return c.inside(token{text: f.name.text, pos: pos}, func() value {
		for i, argument := range f.arguments {
			c.bound[argument] = arguments[i]
		}
		for _, let := range f.lets {
			c.bound[let] = c.declaredValue(let.statement)
		}
		return c.evaluate(f.result)
	})
}

// inside evaluates what stands in another statement, which the current one uses.
func (c *checker) inside(use token, evaluate func() value) value {
	if c.depth == maxNesting {
		return c.fail(use.pos, "calls are nested too deeply: the limit is %d", maxNesting)
	}
	names, faults := c.runTimeNames, len(c.faults)
	c.runTimeNames = nil // they are not the ones to blame in there
	c.depth++
	v := evaluate()
	c.depth--
	c.runTimeNames = names
	if len(c.faults) > faults {
		c.faults[faults].use = use
	}
	return v
}
