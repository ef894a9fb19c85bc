package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// checker builds a Problem statement by statement. The first fault in evaluating a statement ends that statement.
type checker struct {
	problem *Problem
	graph   *expr.Graph
	*scope
	budget budget
	steps  float64 // spent of it

	bound    map[*symbol]value   // the values of loops' indexes and of functions' own names
	outside  func(n *name) value // if not nil, it stands in for the values of the declared names
	depth    int                 // of calls
	branch   *expr.Node          // the condition under which the current expression counts; nil where it always does
	tables   map[tableKey]table
	implicit implicitSteps
	trusted  map[*call]bool // the calls of solve whose matrix has been looked at

	faults     []fault
	undeclared map[string]int // the names not to report again, with the index of their fault, or -1
	failed     bool           // the current statement has a fault
	damaged    bool           // a statement could not be read, so nothing is reported as missing
	stopped    bool           // a limit has been passed

	runTimeNames []*name             // the current statement's uses of names that are not constant
	fields       map[string]Field    // by struct and Go name
	endLines     map[Pos]int         // the last line of each field's statement
	extremes     map[float64]Pos     // where each size that float32 cannot hold arose
	norms        map[*expr.Node]bool // the square roots that norm has made
	coarse       map[*expr.Node]Pos  // the grids that do not rise in float32
	options      map[string]Pos
	subjectTo    Pos
	inequality   Pos // the first one
	constraints  int
	hasUnknowns  bool
}

func newChecker(p *Problem) *checker {
	return &checker{
		problem: p, graph: p.Graph, budget: fullBudget,
		scope: &scope{symbols: map[string]*symbol{}}, undeclared: map[string]int{},
		fields: map[string]Field{}, endLines: map[Pos]int{}, extremes: map[float64]Pos{}, options: map[string]Pos{},
		norms: map[*expr.Node]bool{}, bound: map[*symbol]value{}, tables: map[tableKey]table{},
		coarse: map[*expr.Node]Pos{}, trusted: map[*call]bool{},
	}
}

func (c *checker) done() bool { return c.stopped || len(c.faults) > maxErrors }

// add reports a fault that does not follow from an earlier one.
func (c *checker) add(pos Pos, format string, args ...any) {
	if !c.done() {
		c.faults = append(c.faults, fault{pos: pos, message: fmt.Sprintf(format, args...)})
	}
	c.failed = true
}

// fail reports the first fault of the statement. It returns the zero value, for the caller to pass on.
func (c *checker) fail(pos Pos, format string, args ...any) value {
	if !c.failed {
		c.add(pos, format, args...)
	}
	return value{}
}

// stop reports a limit that every later statement would pass too.
func (c *checker) stop(pos Pos, format string, args ...any) {
	c.add(pos, format, args...)
	c.stopped = true
}

func (c *checker) statement(s *statement) {
	if c.defining() != nil && c.functionLine(s) {
		return
	}
	anywhere := slices.Contains([]string{"", "let", "function", "option", "subject"}, s.word)
	if !anywhere && c.subjectTo.Line > 0 {
		c.add(s.Pos, "%s must come before subject to, which is on line %d", s.word, c.subjectTo.Line)
	}
	c.failed, c.runTimeNames = false, nil
	switch s.word {
	case "":
		c.constraint(s)
	case "minimize", "maximize":
		c.cost(s)
	case "subject":
		if c.subjectTo.Line == 0 {
			c.subjectTo = s.Pos
		}
	case "option":
		c.option(s)
	case "function":
		c.beginFunction(s)
	default:
		c.declaration(s)
	}
}

func (c *checker) declaration(s *statement) {
	if s.arguments != nil {
		c.shortFunction(s)
		return
	}
	key := nameKey(s.name.text)
	if old := c.symbols[key]; old != nil {
		c.add(s.name.pos, "%s is already declared on line %d", s.name, old.pos.Line)
		return
	}
	c.resolve(s.dims...)
	c.resolve(s.value)
	v := c.declaredValue(s)
	switch s.word {
	case "const":
		c.requireStage(s.value, v, expr.Constant, "a const must be known when generating; use let")
	case "param":
		c.requireStage(s.value, v, expr.Constant, "a param's default must be a constant; for a derived value, use let")
		v = c.param(s, v)
	case "var":
		c.hasUnknowns = true
		c.requireStage(s.value, v, expr.PerCall, "a start may use only consts and params")
		v = c.unknowns(s, v)
	}
	if !c.spend(s.Pos, float64(len(v.entries))) {
		v = value{}
	}
	c.symbols[key] = &symbol{word: s.word, pos: s.name.pos, value: v, stage: v.stage(), statement: s}
	c.noteLateDeclaration(s.name, s.name.text)
}

// declaredValue is the value after "=", or 0, in the declared shape.
func (c *checker) declaredValue(s *statement) value {
	declared := c.dimensions(s.dims)
	if s.value == nil {
		return c.build(s.name.pos, declared, scalarValue(c.graph.Const(0)).spread)
	}
	v := c.evaluate(s.value)
	if s.dims == nil {
		return v
	}
	return c.fit(s.value.position(), s.name.text, declared, v)
}

func (c *checker) param(s *statement, defaults value) value {
	p := c.problem
	offset := len(p.Defaults)
	if offset+defaults.size() > maxEntries {
		c.fail(s.name.pos, "too many parameters: the limit is %d entries in all", maxEntries)
	}
	if c.failed {
		return value{}
	}
	p.Params = append(p.Params, c.field("Params", s, s.name, defaults.dims(), offset))
	p.Defaults = append(p.Defaults, defaults.numbers()...)
	return c.build(s.name.pos, defaults.shape, func(i int) *expr.Node { return c.graph.Param(offset + i) })
}

func (c *checker) unknowns(s *statement, start value) value {
	p := c.problem
	offset := len(p.Start)
	if total := offset + start.size(); total > maxUnknowns && !c.failed {
		c.stop(s.name.pos, "too many unknowns: %s makes %d, and the limit is %d", s.name, total, maxUnknowns)
	}
	if c.failed {
		return value{}
	}
	p.Vars = append(p.Vars, c.field("Vars", s, s.name, start.dims(), offset))
	p.Start = append(p.Start, start.entries...)
	return c.build(s.name.pos, start.shape, func(i int) *expr.Node { return c.graph.Var(offset + i) })
}

// field makes a field of the Go struct, and checks that its name is new there.
func (c *checker) field(goStruct string, s *statement, name token, dims []int, offset int) Field {
	f := Field{Name: name.text, GoName: goName(nameKey(name.text)), Dims: dims, Offset: offset, Pos: name.pos}
	key := goStruct + "." + f.GoName
	switch old, taken := c.fields[key]; {
	case !taken:
		c.fields[key] = f
	case old.Name == f.Name && old.Name == f.GoName && goStruct == "Multipliers":
		c.add(f.Pos, "the constraint on line %d is already called %s; rename one", old.Pos.Line, f.Name)
	case old.Name == f.Name:
		c.add(f.Pos, "the label %s is already used on line %d", f.Name, old.Pos.Line)
	default:
		c.add(f.Pos, "%s and %s on line %d both give the Go field %s; rename one", f.Name, old.Name, old.Pos.Line, key)
	}
	c.endLines[f.Pos] = s.endLine
	return f
}

func (c *checker) attachDocs(p *parser) {
	docs := map[[2]int]string{} // names on one line share theirs
	for _, fields := range [][]Field{c.problem.Params, c.problem.Vars, c.problem.Multipliers} {
		for i, f := range fields {
			lines := [2]int{f.Pos.Line, c.endLines[f.Pos]}
			if _, found := docs[lines]; !found {
				docs[lines] = p.doc(lines[0], lines[1])
			}
			fields[i].Doc = docs[lines]
		}
	}
}

func (c *checker) cost(s *statement) {
	p := c.problem
	if p.CostPos.Line > 0 {
		c.add(s.Pos, "a spec has exactly one cost, and there is already one on line %d", p.CostPos.Line)
		return
	}
	p.CostPos, p.Maximize = s.Pos, s.word == "maximize"
	c.resolve(s.value)
	if v := c.evaluate(s.value); v.single() {
		p.Cost = v.entries[0]
	} else {
		c.fail(s.value.position(), "the cost must be a scalar, but this is %s; use sum or sumsq", v.shape)
	}
}

// finish checks what only the whole spec shows.
func (c *checker) finish() {
	p := c.problem
	if c.defining() != nil {
		c.missingEnd()
	}
	if p.CostPos.Line == 0 && !c.damaged {
		lastLine := 1 + strings.Count(strings.TrimRight(p.Source, "\n"), "\n")
		c.add(cmp.Or(c.subjectTo, Pos{lastLine, 1}), "the spec has no cost; add a line with minimize or maximize")
	}
	if !c.hasUnknowns && len(c.faults) == 0 {
		c.add(p.CostPos, "the spec has no unknowns; declare them with var")
	}
	if c.finishOptions(); len(c.faults) == 0 {
		c.addImplicitSteps()
		c.checkInfinities()
	}
	if len(c.faults) > 0 || !p.Options.Float32 {
		return
	}
	roots := p.Roots()
	for _, x := range p.Defaults {
		if !fitsFloat32(x) {
			roots = append(roots, c.graph.Const(x))
		}
	}
	c.checkFloat32(roots)
}
