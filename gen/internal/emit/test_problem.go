package emit

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// longestTerm is the length at which a term of the restated problem gets a line of its own.
const longestTerm = 48

// listing restates a problem, as the spec has it and without derivatives, in the text that testsource/model.go reads. As
// text it costs the compiler nothing, and the test can run it on any kind of number.
type listing struct {
	out          strings.Builder
	params, vars []string
	uses         map[*expr.Node]int
	terms        map[*expr.Node]term
	lets         int
}

// term is an expression, with the precedence of its outermost operation.
type term struct {
	text  string
	level int
}

func restate(p *spec.Problem) string {
	l := listing{params: goNames("p.", p.Params), vars: goNames("x.", p.Vars), uses: map[*expr.Node]int{}, terms: map[*expr.Node]term{}}
	l.vars = append(l.vars, slices.Repeat([]string{"hidden"}, len(p.Start)-len(l.vars))...)
	roots := append(slices.Clone(p.Start), p.Cost)
	for _, r := range p.Rows {
		_, sides := relation(r)
		roots = append(roots, sides...)
	}
	order := expr.Order(roots...)
	for _, n := range roots {
		l.uses[n]++
	}
	for _, n := range order {
		l.uses[n.A]++
		l.uses[n.B]++
	}
	for _, n := range order {
		l.add(n)
	}
	for _, f := range p.Vars {
		for starts := range slices.Chunk(p.Start[f.Offset:][:f.Size()], 8) {
			l.statement("start", starts, f.Name)
		}
	}
	if p.Maximize {
		l.statement("maximize", []*expr.Node{p.Cost}, "the cost")
	} else {
		l.statement("minimize", []*expr.Node{p.Cost}, "the cost")
	}
	for i, name := range lower.EntryNames(p.Multipliers) {
		word, sides := relation(p.Rows[i])
		l.statement(word, sides, fmt.Sprintf("%d: %s", i, name))
	}
	return l.out.String()
}

func relation(r spec.Row) (word string, sides []*expr.Node) {
	switch {
	case r.Lower == r.Upper:
		return "equal", []*expr.Node{r.Body, r.Upper}
	case r.Lower == nil:
		return "atMost", []*expr.Node{r.Body, r.Upper}
	case r.Upper == nil:
		return "atLeast", []*expr.Node{r.Body, r.Lower}
	}
	return "between", []*expr.Node{r.Lower, r.Body, r.Upper}
}

// goNames lists the entries of a struct as Go writes them.
func goNames(prefix string, fields []spec.Field) (names []string) {
	for _, f := range fields {
		for i := range f.Size() {
			name := prefix + f.GoName
			for _, index := range lower.Indexes(f, i) {
				name += "[" + strconv.Itoa(index) + "]"
			}
			names = append(names, name)
		}
	}
	return names
}

// add makes the term of a node, and names it if it is long or shared.
func (l *listing) add(n *expr.Node) {
	t := term{level: unaryLevel}
	switch op, infix := operators[n.Op]; {
	case n.Op == expr.Const:
		t.text = strconv.FormatFloat(n.Value, 'g', -1, 64)
	case n.Op == expr.Param:
		t.text = l.params[n.Index]
	case n.Op == expr.Var:
		t.text = l.vars[n.Index]
	case n.Op == expr.Neg:
		t = term{"-" + l.operand(n.A, unaryLevel), productLevel}
	case infix && op.level == sumLevel:
		t = term{l.operand(n.A, op.level) + " " + op.symbol + " " + l.operand(n.B, op.level+1), op.level}
	case infix:
		t = term{l.operand(n.A, op.level) + op.symbol + l.operand(n.B, op.level+1), op.level}
	default:
		t.text = l.call(strings.ToLower(mathFunctions[n.Op]), n.Operands())
	}
	if n.A != nil && (l.uses[n] > 1 || len(t.text) > longestTerm) {
		l.lets++
		fmt.Fprintf(&l.out, "\tt%d := %s\n", l.lets, t.text)
		t = term{"t" + strconv.Itoa(l.lets), unaryLevel}
	}
	l.terms[n] = t
}

func (l *listing) operand(n *expr.Node, level int) string {
	if t := l.terms[n]; t.level < level {
		return "(" + t.text + ")"
	}
	return l.terms[n].text
}

func (l *listing) call(word string, arguments []*expr.Node) string {
	texts := make([]string, len(arguments))
	for i, n := range arguments {
		texts[i] = l.terms[n].text
	}
	return word + "(" + strings.Join(texts, ", ") + ")"
}

func (l *listing) statement(word string, arguments []*expr.Node, remark string) {
	fmt.Fprintf(&l.out, "\t%s // %s\n", l.call(word, arguments), remark)
}
