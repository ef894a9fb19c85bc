package spec

import "cmp"

// syntax is an expression as written. Chains of operators are lists, so only brackets make the tree deeper.
type syntax interface{ position() Pos }

func (p Pos) position() Pos { return p }

func (p Pos) compare(q Pos) int { return cmp.Or(p.Line-q.Line, p.Column-q.Column) }

func (p Pos) before(q Pos) bool { return p.compare(q) < 0 }

type number struct {
	Pos
	value float64
}

type name struct {
	Pos
	text   string
	symbol *symbol // set by resolve
}

type negation struct {
	Pos
	operand syntax
}

// chain is operands joined by operators of one precedence. Powers group to the right, the others to the left.
type chain struct {
	Pos
	first syntax
	links []link
}

type link struct {
	Pos
	operator string
	negated  bool // an exponent has a minus, which covers the rest of the chain
	operand  syntax
}

// suffixed is an operand with transposes and indexes after it.
type suffixed struct {
	Pos
	operand  syntax
	suffixes []suffix
}

// suffix is a transpose where it has no indexes. A nil index is a colon.
type suffix struct {
	Pos
	indexes []syntax
}

// span is "from..to" as an index.
type span struct {
	Pos
	from, to syntax
}

// comparison is the condition of an if.
type comparison struct {
	Pos
	operator    string
	left, right syntax
}

type call struct {
	Pos
	function  string
	defined   *function // set by resolve: the spec's function that is called, or that an integrator steps
	builtin   *builtin  // set by resolve, unless the spec defines the function
	arguments []syntax
	loops     []loop
}

// loop is "for index = from..to".
type loop struct {
	index    *name
	from, to syntax
}

// literal is a vector or matrix in brackets.
type literal struct {
	Pos
	rows   [][]syntax
	nested bool   // written as a list of lists, so a matrix even with one row or column; each row holds one list
	loops  []loop // that repeat its only entry
}

// statement is one declaration, cost, constraint or option, or one line of a function. Those that share a line come one by one.
type statement struct {
	Pos
	word      string   // the statement word; empty for a constraint
	name      token    // what is declared, the option, or the label
	dims      []syntax // of a declaration
	arguments []token  // of a function; not nil even where it has none
	value     syntax   // of all but a constraint; nil if left out
	sides     *chain   // of a constraint: a chain of comparisons
	loops     []loop
	endLine   int
}
