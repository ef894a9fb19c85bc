package spec

import (
	"strings"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// symbol is a declared name, a function, or a local name: the index of a loop, or a function's argument or let.
type symbol struct {
	word      string // const, param, var or let
	pos       Pos
	value     value // zero where the declaration has a fault, and for a local name
	stage     expr.Stage
	statement *statement
	local     bool
	depth     int // how many functions were being defined around it
	function  *function
}

// scope holds the names that the next statement can use. Functions have a name space of their own.
type scope struct {
	symbols     map[string]*symbol
	hidden      []hiddenSymbol // what each local name took the place of
	definitions []definition   // the functions that are being defined, the outermost first
}

type hiddenSymbol struct {
	key    string
	symbol *symbol // nil if there was none
}

// definition is a function whose end has not been reached.
type definition struct {
	*function
	hidden int // the length of scope.hidden before it
}

func functionKey(word string) string { return nameKey(word) + "(" }

// function is the spec's function of that name, or nil.
func (s *scope) function(word string) *function {
	if found := s.symbols[functionKey(word)]; found != nil {
		return found.function
	}
	return nil
}

func (s *scope) isFunction(word string) bool { return s.function(word) != nil || builtins[word] != nil }

// defining is the innermost function that is being defined, or nil.
func (s *scope) defining() *function {
	if len(s.definitions) == 0 {
		return nil
	}
	return s.definitions[len(s.definitions)-1].function
}

// mayHide reports whether a new name may take the place of an old one: a function's names may hide those from outside it.
func (s *scope) mayHide(old *symbol) bool { return old.depth < len(s.definitions) }

// declareLocal adds a name until forget takes it away.
func (s *scope) declareLocal(key string, pos Pos) *symbol {
	s.hidden = append(s.hidden, hiddenSymbol{key, s.symbols[key]})
	s.symbols[key] = &symbol{pos: pos, local: true, depth: len(s.definitions)}
	return s.symbols[key]
}

// forget takes away all local names but the first few.
func (s *scope) forget(kept int) {
	for ; len(s.hidden) > kept; s.hidden = s.hidden[:len(s.hidden)-1] {
		if last := s.hidden[len(s.hidden)-1]; last.symbol == nil {
			delete(s.symbols, last.key)
		} else {
			s.symbols[last.key] = last.symbol
		}
	}
}

// names lists the names of values and of functions, in no order.
func (s *scope) names() (values, functions []string) {
	for key := range s.symbols {
		if word, isFunction := strings.CutSuffix(key, "("); isFunction {
			functions = append(functions, word)
		} else {
			values = append(values, word)
		}
	}
	return values, functions
}
