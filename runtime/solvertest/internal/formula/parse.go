package formula

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"strconv"
	"strings"
)

// functions are the operations that a listing calls by name, with the number of their operands.
var functions = map[string]struct {
	op    Op
	count int
}{
	"pow": {Pow, 2}, "atan2": {Atan2, 2}, "sin": {Sin, 1}, "cos": {Cos, 1}, "tan": {Tan, 1}, "asin": {Asin, 1},
	"acos": {Acos, 1}, "atan": {Atan, 1}, "sinh": {Sinh, 1}, "cosh": {Cosh, 1}, "tanh": {Tanh, 1}, "exp": {Exp, 1},
	"log": {Log, 1}, "log1p": {Log1p, 1}, "sqrt": {Sqrt, 1}, "abs": {Abs, 1}, "sign": {Sign, 1}, "min": {Min, 2},
	"max": {Max, 2},
}

// operators has && and || as a product and a maximum of conditions.
var operators = map[token.Token]Op{
	token.ADD: Add, token.SUB: Sub, token.MUL: Mul, token.QUO: Div,
	token.LSS: Less, token.LEQ: AtMost, token.EQL: Equal, token.LAND: Mul, token.LOR: Max,
}

var constants = map[string]float64{"inf": math.Inf(1), "nan": math.NaN()}

// reader turns syntax into steps. After a fault it goes on with step 0.
type reader struct {
	*Formula
	positions *token.FileSet
	named     map[string]map[int]int // the steps behind p[i], x[j], t[k] and s[k]
	fields    map[string]field       // by names such as p.Torque
	declared  map[string]int         // the entries of the fields of p and of x
	k         int                    // the turn of the loop
	err       error
}

// A field is a name for some params or unknowns.
type field struct {
	offset int
	dims   []int
}

// Parse reads a listing.
func Parse(listing string) (*Formula, error) {
	r := reader{Formula: &Formula{Steps: []Step{{}}}, positions: token.NewFileSet()}
	r.named = map[string]map[int]int{"p": {}, "x": {}, "t": {}, "s": {}}
	r.fields, r.declared = map[string]field{}, map[string]int{}
	syntax, err := parser.ParseExprFrom(r.positions, "listing", "func() {"+listing+"\n}", parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	whole, ok := syntax.(*ast.FuncLit)
	if !ok {
		return nil, fmt.Errorf("listing: unbalanced braces")
	}
	r.block(whole.Body)
	r.Params = max(r.Params, r.declared["p"])
	for j := range r.Start {
		r.Unknowns = append(r.Unknowns, r.leaf("x", Unknown, j))
	}
	if len(r.named["x"]) != len(r.Start) {
		r.fail(whole, "an unknown has no start")
	}
	return r.Formula, r.err
}

func (r *reader) fail(at ast.Node, fault string) int {
	r.err = cmp.Or(r.err, fmt.Errorf("%v: %s", r.positions.Position(at.Pos()), fault))
	return 0
}

func (r *reader) block(b *ast.BlockStmt) {
	for _, statement := range b.List {
		switch s := statement.(type) {
		case *ast.RangeStmt:
			for r.k = range r.whole(s.X) {
				r.block(s.Body)
			}
		case *ast.AssignStmt:
			if term, ok := s.Lhs[0].(*ast.IndexExpr); ok && (nameOf(term.X) == "t" || nameOf(term.X) == "s") {
				r.named[nameOf(term.X)][r.whole(term.Index)] = r.step(s.Rhs[0])
				continue
			}
			r.fail(s, "only t[k] and s[k] can be assigned to")
		case *ast.ExprStmt:
			if call, ok := s.X.(*ast.CallExpr); ok && nameOf(call.Fun) == "declare" {
				r.declare(call.Args)
			} else if !ok || !r.state(nameOf(call.Fun), r.steps(call.Args)) {
				r.fail(s, "unknown statement")
			}
		default:
			r.fail(s, "unknown statement")
		}
	}
}

// declare gives the next params or unknowns to each field, whose indexes are its dimensions.
func (r *reader) declare(fields []ast.Expr) {
	for _, e := range fields {
		name, dims := r.indexed(e)
		list, _, _ := strings.Cut(name, ".")
		size := 1
		for _, d := range dims {
			size *= d
		}
		r.fields[name] = field{r.declared[list], dims}
		r.declared[list] += size
	}
}

// indexed splits an expression such as x.A[1][2] into its name and its indexes.
func (r *reader) indexed(e ast.Expr) (name string, indexes []int) {
	switch e := e.(type) {
	case *ast.IndexExpr:
		name, indexes = r.indexed(e.X)
		return name, append(indexes, r.whole(e.Index))
	case *ast.SelectorExpr:
		return nameOf(e.X) + "." + e.Sel.Name, nil
	}
	return nameOf(e), nil
}

// state takes in a start, the cost or a row, and reports whether it is one.
func (r *reader) state(word string, e []int) bool {
	visible := func(row Row) { r.Rows, r.VisibleRows = append(r.Rows, row), len(r.Rows)+1 }
	switch word + "/" + strconv.Itoa(len(e)) {
	case "start/1":
		r.Start, r.VisibleUnknowns = append(r.Start, e[0]), len(r.Start)+1
	case "hidden/1":
		r.Start = append(r.Start, e[0])
	case "minimize/1", "maximize/1":
		r.Cost, r.Maximize = e[0], word == "maximize"
	case "free/0":
		visible(Row{None, 0, None})
	case "equal/2":
		visible(Row{e[1], e[0], e[1]})
	case "atMost/2":
		visible(Row{None, e[0], e[1]})
	case "atLeast/2":
		visible(Row{e[1], e[0], None})
	case "between/3":
		visible(Row{e[0], e[1], e[2]})
	case "implicit/2":
		r.Rows = append(r.Rows, Row{e[1], e[0], e[1]})
	default:
		return false
	}
	return true
}

func nameOf(e ast.Expr) string {
	if id, ok := e.(*ast.Ident); ok {
		return id.Name
	}
	return ""
}

func (r *reader) steps(list []ast.Expr) (steps []int) {
	for _, e := range list {
		steps = append(steps, r.step(e))
	}
	return steps
}

func (r *reader) step(e ast.Expr) int {
	if value, ok := r.number(e); ok {
		return r.push(Step{Value: value})
	}
	switch e := e.(type) {
	case *ast.ParenExpr:
		return r.step(e.X)
	case *ast.IndexExpr, *ast.SelectorExpr:
		return r.element(e)
	case *ast.CallExpr:
		return r.call(e)
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			return r.push(Step{Op: Sub, A: r.push(Step{Value: 1}), B: r.step(e.X)})
		} else if e.Op == token.SUB {
			return r.push(Step{Op: Neg, A: r.step(e.X)})
		}
	case *ast.BinaryExpr:
		if op, ok := operators[e.Op]; ok {
			return r.push(Step{Op: op, A: r.step(e.X), B: r.step(e.Y)})
		}
	}
	return r.fail(e, "unknown expression")
}

func (r *reader) element(e ast.Expr) int {
	name, indexes := r.indexed(e)
	if f, ok := r.fields[name]; ok && len(indexes) == len(f.dims) {
		entry := 0
		for d, size := range f.dims {
			entry = entry*size + indexes[d]
		}
		name, indexes = name[:1], []int{f.offset + entry}
	}
	if len(indexes) != 1 || indexes[0] < 0 {
		return r.fail(e, "unknown term")
	}
	switch i := indexes[0]; {
	case name == "p":
		r.Params = max(r.Params, i+1)
		return r.leaf(name, Param, i)
	case name == "x":
		return r.leaf(name, Unknown, i)
	default:
		if step, ok := r.named[name][i]; ok {
			return step
		}
	}
	return r.fail(e, "unknown term")
}

func (r *reader) leaf(name string, op Op, index int) int {
	if r.named[name][index] == 0 {
		r.named[name][index] = r.push(Step{Op: op, Index: index})
	}
	return r.named[name][index]
}

func (r *reader) call(e *ast.CallExpr) int {
	name, a := nameOf(e.Fun), r.steps(e.Args)
	isTable := func(i int) bool { return r.Steps[a[i]].Op >= Table }
	switch f, plain := functions[name]; {
	case plain && len(a) == f.count:
		return r.push(Step{Op: f.op, A: a[0], B: append(a, 0)[1]})
	case name == "square" && len(a) == 1:
		return r.push(Step{Op: Mul, A: a[0], B: a[0]})
	case name == "choose" && len(a) == 3:
		return r.push(Step{Op: Choose, A: a[1], B: a[2], C: a[0]})
	case name == "table" && len(a) > 1:
		return r.push(Step{Op: Table, List: a})
	case name == "moments" && len(a) == 3 && isTable(0) && isTable(1):
		return r.push(Step{Op: Moments, A: a[0], B: a[1], Index: r.whole(e.Args[2])})
	case name == "piece" && len(a) == 2 && r.Steps[a[0]].Op == Table:
		return r.push(Step{Op: Piece, A: a[1], C: a[0]})
	case name == "entry" && len(a) == 2 && isTable(0):
		return r.push(Step{Op: Entry, A: a[1], C: a[0]})
	}
	return r.fail(e, "unknown function, or wrong operands")
}

// number reads a constant, if the expression is one.
func (r *reader) number(e ast.Expr) (value float64, ok bool) {
	switch e := e.(type) {
	case *ast.BasicLit:
		value, err := strconv.ParseFloat(e.Value, 64)
		return value, err == nil
	case *ast.Ident:
		if e.Name == "k" {
			return float64(r.k), true
		}
		value, ok = constants[e.Name]
		return value, ok
	case *ast.UnaryExpr:
		value, ok = r.number(e.X)
		return -value, ok && e.Op == token.SUB
	case *ast.CallExpr:
		if nameOf(e.Fun) == "pick" && r.k+1 < len(e.Args) {
			return r.number(e.Args[r.k+1])
		}
	}
	return 0, false
}

// whole reads an index or a count: a sum of products of constants.
func (r *reader) whole(e ast.Expr) int {
	if u, ok := e.(*ast.UnaryExpr); ok && u.Op == token.SUB {
		return -r.whole(u.X)
	}
	if b, ok := e.(*ast.BinaryExpr); ok {
		switch b.Op {
		case token.ADD:
			return r.whole(b.X) + r.whole(b.Y)
		case token.SUB:
			return r.whole(b.X) - r.whole(b.Y)
		case token.MUL:
			return r.whole(b.X) * r.whole(b.Y)
		}
	}
	if value, ok := r.number(e); ok && value >= 0 && value == float64(int32(value)) {
		return int(value)
	}
	return r.fail(e, "not an index")
}
