package cmodel

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// printer writes the functions of one model. They share the array NAME_known, which holds the params and then the
// values that follow from them.
type printer struct {
	text   strings.Builder
	name   string
	params int
	known  []*expr.Node
	arrays []*expr.Node
	places map[*expr.Node]int // in NAME_known
}

func newPrinter(name string, params int) *printer {
	return &printer{name: name, params: params, places: map[*expr.Node]int{}}
}

func (p *printer) printf(format string, args ...any) { fmt.Fprintf(&p.text, format, args...) }

func (p *printer) source() string {
	declarations := fmt.Sprintf("static double %s_known[%d];\n", p.name, p.params+len(p.known)+1)
	for _, a := range p.arrays {
		declarations += fmt.Sprintf("static double %s[%d] = {%s0};\n", p.array(a), a.Array.Len()+1, items(a.Array.Numbers(), number))
	}
	return declarations + p.text.String()
}

// array names a table's grid or values.
func (p *printer) array(n *expr.Node) string {
	if !slices.Contains(p.arrays, n) {
		p.arrays = append(p.arrays, n)
	}
	return fmt.Sprintf("%s_array%d", p.name, n.Index)
}

// input is the array and the index from which a function reads a node. The array is empty if it has to compute it.
func (p *printer) input(n *expr.Node) (array string, index int) {
	switch {
	case n.Op == expr.Var:
		return "x", n.Index
	case n.Op == expr.Input:
		return n.Name, n.Index
	case n.Op == expr.Param:
		return p.name + "_known", n.Index
	case n.Stage == expr.PerUpdate:
		return "", 0
	}
	if _, ok := p.places[n]; !ok {
		p.places[n], p.known = p.params+len(p.known), append(p.known, n)
	}
	return p.name + "_known", p.places[n]
}

// function prints one that sums the parts in out. Each shape of part is a loop over a table of its indexes.
func (p *printer) function(name, arguments string, size int, parts []part) {
	var shapes []string
	tables := map[string][][]int{}
	for _, shares := range parts {
		var indexes []int
		b := p.block(p.input, func(i int) string {
			indexes = append(indexes, i)
			return fmt.Sprintf("at[%d]", len(indexes)-1)
		})
		for _, s := range shares {
			b.store(s.place, "+=", s.value)
		}
		if shape := b.String(); shape != "" {
			if tables[shape] == nil {
				shapes = append(shapes, shape)
			}
			tables[shape] = append(tables[shape], indexes)
		}
	}
	p.printf("static void %s_%s(%s, double *restrict out) {\n\tmemset(out, 0, %d * sizeof *out);\n", p.name, name, arguments, size)
	for i, shape := range shapes {
		table := tables[shape]
		p.printf("\tstatic const int table%d[][%d] = {\n", i, len(table[0]))
		for _, indexes := range table {
			p.printf("\t\t{%s},\n", items(indexes, strconv.Itoa))
		}
		p.printf("\t};\n\tfor (int k = 0; k < %d; k++) {\n\t\tconst int *at = table%d[k];\n%s\t}\n", len(table), i, shape)
	}
	p.printf("}\n")
}

// straight prints a function that writes the roots to out, with no loop.
func (p *printer) straight(name, arguments string, roots []*expr.Node) {
	b := p.block(p.input, strconv.Itoa)
	for i, root := range roots {
		b.store(i, "=", root)
	}
	p.printf("static void %s_%s(%s, double *restrict out) {\n%s}\n", p.name, name, arguments, b)
}

// prepare prints the function that takes the params. It comes last, once the others have said what they need.
func (p *printer) prepare(roots []*expr.Node) {
	b := p.block(func(n *expr.Node) (string, int) {
		return map[expr.Op]string{expr.Param: "p", expr.Var: "out"}[n.Op], n.Index // a start may use earlier unknowns
	}, strconv.Itoa)
	for _, a := range expr.Arrays(slices.Concat(p.arrays, p.known, roots)...) {
		for i, entry := range a.Array.Values {
			if a.Array.Numbers() == nil {
				fmt.Fprintf(b, "\t\t%s[%d] = %s;\n", p.array(a), i, b.value(entry))
			}
		}
	}
	for i, n := range p.known {
		fmt.Fprintf(b, "\t\t%s_known[%d] = %s;\n", p.name, p.params+i, b.value(n))
	}
	for i, root := range roots {
		b.store(i, "=", root)
	}
	p.printf("static void %s_prepare(const double *p, double *restrict out) {\n", p.name)
	p.printf("\tmemcpy(%s_known, p, %d * sizeof *p);\n%s}\n", p.name, p.params, b)
}

// block is statements, one for each operation. Its text depends only on the shape of what it computes.
type block struct {
	strings.Builder
	input func(*expr.Node) (array string, index int)
	array func(*expr.Node) string
	index func(int) string
	names map[*expr.Node]string
}

func (p *printer) block(input func(*expr.Node) (string, int), index func(int) string) *block {
	return &block{input: input, array: p.array, index: index, names: map[*expr.Node]string{}}
}

func (b *block) store(place int, operator string, n *expr.Node) {
	value := b.value(n)
	fmt.Fprintf(b, "\t\tout[%s] %s %s;\n", b.index(place), operator, value)
}

// value computes a node, unless the block has, and gives its name.
func (b *block) value(n *expr.Node) string {
	if n.Op == expr.Const {
		return "(" + number(n.Value) + ")"
	}
	if name, ok := b.names[n]; ok {
		return name
	}
	var formula string
	if array, index := b.input(n); array != "" {
		formula = array + "[" + b.index(index) + "]"
	} else {
		formula = b.operation(n)
	}
	b.names[n] = fmt.Sprintf("t%d", len(b.names))
	fmt.Fprintf(b, "\t\tdouble %s = %s;\n", b.names[n], formula)
	return b.names[n]
}

func (b *block) operation(n *expr.Node) string {
	switch n.Op {
	case expr.Piece:
		return fmt.Sprintf("piece(%s, %d, %s)", b.array(n.A), n.A.Array.Len(), b.value(n.B))
	case expr.Entry:
		return fmt.Sprintf("%s[(int)%s]", b.array(n.A), b.value(n.B))
	}
	formula := operations[n.Op]
	for i, a := range n.Operands() {
		formula = strings.ReplaceAll(formula, "$"+"abc"[i:i+1], b.value(a))
	}
	return formula
}

// operations holds the C for each operation on the operands a, b and c.
var operations = map[expr.Op]string{
	expr.Neg: "-$a", expr.Add: "$a + $b", expr.Sub: "$a - $b", expr.Mul: "$a * $b", expr.Div: "$a / $b",
	expr.Pow: "pow($a, $b)", expr.Atan2: "atan2($a, $b)",
	expr.Sin: "sin($a)", expr.Cos: "cos($a)", expr.Tan: "tan($a)",
	expr.Asin: "asin($a)", expr.Acos: "acos($a)", expr.Atan: "atan($a)",
	expr.Sinh: "sinh($a)", expr.Cosh: "cosh($a)", expr.Tanh: "tanh($a)",
	expr.Exp: "exp($a)", expr.Log: "log($a)", expr.Log1p: "log1p($a)", expr.Sqrt: "sqrt($a)",
	expr.Abs: "fabs($a)", expr.Sign: "($a > 0) - ($a < 0)", expr.Min: "fmin($a, $b)", expr.Max: "fmax($a, $b)",
	expr.Less: "$a < $b", expr.AtMost: "$a <= $b", expr.Equal: "$a == $b",
	expr.Not: "!$a", expr.And: "$a && $b", expr.Or: "$a || $b", expr.Select: "$a ? $b : $c",
}

// items puts a comma after each value. As C has no empty arrays, a 0 that is not counted follows them.
func items[T any](values []T, format func(T) string) string {
	var text strings.Builder
	for _, v := range values {
		text.WriteString(format(v) + ", ")
	}
	return text.String()
}

func doubles(values []float64) string { return "(const double[]){" + items(values, number) + "0}" }

func integers(values []int) string { return "(const int[]){" + items(values, strconv.Itoa) + "0}" }

func number(v float64) string {
	if math.IsInf(v, 0) || math.IsNaN(v) {
		return strings.NewReplacer("Inf", "INFINITY", "NaN", "NAN").Replace(fmt.Sprint(v))
	}
	return strconv.FormatFloat(v, 'e', -1, 64)
}
