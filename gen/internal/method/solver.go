// Package method writes the functions of a solver, in the form of package code: the kernels that the runtime calls, and
// the short loop of each method.
package method

import (
	"fmt"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// Solver is a whole solver, ready to be printed.
type Solver struct {
	*lower.Derived
	Float      string        // float64 or float32
	Funcs      []*code.Func  // the methods of the workspace, scheduled
	Parts      []*code.Func  // the pieces that long ones were cut into
	Hessian    []lower.Entry // the pattern of the Lagrangian's
	FullSteps  bool          // there is a method of that name
	Factors    int           // the entries of L that are stored
	PerCall    int           // the values that are worked out once a call
	Carried    code.Carried
	Operations int // in all functions together
}

// builder holds what the functions of one solver share.
type builder struct {
	*Solver
	g         *expr.Graph
	zero, one *expr.Node
	system    system

	paramPaths []string                  // the Go path of each parameter: Torque, M[0][1]
	kept       map[*expr.Node]*expr.Node // where prepare leaves each value for the loops
	keptOrder  []*expr.Node
	abandoned  bool         // a loop has been left unfinished, since it alone is past the budget
	required   []*expr.Node // conditions on the parameters, without which the input is invalid
}

// Build writes the solver of a problem, whose graph it extends.
func Build(p *spec.Problem) (*Solver, error) {
	model, err := derive(p)
	if err != nil {
		return nil, err
	}
	if err := checkCost(model); err != nil {
		return nil, err
	}
	g := p.Graph
	b := &builder{Solver: &Solver{Derived: model, Float: "float64"}, g: g, zero: g.Const(0), one: g.Const(1),
		paramPaths: goPaths(p.Params), kept: map[*expr.Node]*expr.Node{}}
	if p.Options.Float32 {
		b.Float = "float32"
	}
	if !b.planSystem() {
		return nil, lower.TooLarge(p)
	}
	factor, solve := b.factorKernels()
	loops := append(b.loop(), b.evaluateKernel(), factor, solve)
	quadric := b.quadricPath()
	others := []*code.Func{b.load(), b.publish(), b.name(), b.cost(), b.violation(), b.rates()}
	call := b.call(quadric != nil)
	if b.tooLarge(slices.Concat(quadric, loops, others, []*code.Func{b.limits(false)})) {
		return nil, lower.TooLarge(p)
	}
	b.schedule(b.keep, loops...)
	// The way for one quadric reads the parameters itself, so what the kernels keep can wait until the runtime is called.
	first := append([]*code.Func{b.prepare(quadric == nil), call}, quadric...)
	others = append([]*code.Func{b.limits(quadric != nil)}, others...)
	b.schedule(b.fromParams, slices.Concat(others, first)...)
	b.Funcs = slices.Concat(first, loops, others)
	return b.Solver, nil
}

// loop writes the short loop of the spec's method, if it has one.
func (b *builder) loop() []*code.Func {
	switch {
	case b.Options.Method == spec.Interpolated:
		return []*code.Func{b.interpolated()}
	case b.Options.Method == spec.Newton:
		return []*code.Func{b.newton()}
	case b.Options.StopFeasible || b.hasQuadricTheory() || b.system.work > maxLoopWork || b.limitsCross().IsConst(1):
		return nil
	}
	b.FullSteps = true
	return []*code.Func{b.fullSteps()}
}

func (b *builder) tooLarge(funcs []*code.Func) bool {
	var values [][]*expr.Node
	for _, f := range funcs {
		values = append(values, f.Values())
	}
	return b.abandoned || !lower.Affords(b.Problem, values...)
}

func (b *builder) schedule(known code.Known, funcs ...*code.Func) {
	for _, f := range funcs {
		code.Schedule(b.g, f, known)
		b.Operations += code.Operations(f.Body...)
		parts, carried := code.Split(f)
		b.Parts = append(b.Parts, parts...)
		b.Carried.Numbers = max(b.Carried.Numbers, carried.Numbers)
		b.Carried.Conditions = max(b.Carried.Conditions, carried.Conditions)
	}
}

// keep arranges for prepare to work out a value once a call, and gives its place.
func (b *builder) keep(n *expr.Node) *expr.Node {
	if n.IsCondition() {
		return nil
	}
	if b.kept[n] == nil {
		if n.Op == expr.Param {
			b.kept[n] = b.text("w.params.%s", b.paramPaths[n.Index])
		} else {
			b.kept[n] = b.g.Input("w.derived", b.PerCall)
			b.PerCall++
		}
		b.keptOrder = append(b.keptOrder, n)
	}
	return b.kept[n]
}

// fromParams reads parameters from the argument p.
func (b *builder) fromParams(n *expr.Node) *expr.Node {
	if n.Op != expr.Param {
		return nil
	}
	return b.text("p.%s", b.paramPaths[n.Index])
}

// text is a place, or a condition, given as Go text.
func (b *builder) text(format string, args ...any) *expr.Node {
	return b.g.Input(fmt.Sprintf(format, args...), -1)
}

// storable is a condition as a Go bool. In the graph, a constant one is a number.
func (b *builder) storable(condition *expr.Node) *expr.Node {
	if condition.Op != expr.Const {
		return condition
	}
	return b.text("%t", condition.Value != 0)
}

// array lists the first n entries of an array.
func (b *builder) array(name string, n int) []*expr.Node {
	entries := make([]*expr.Node, n)
	for i := range entries {
		entries[i] = b.g.Input(name, i)
	}
	return entries
}

// slots lists the entries of an array that has one for each slot.
func (b *builder) slots(name string) []*expr.Node { return b.array(name, len(b.Slots)) }

// fields lists the entries of a struct of the spec's fields.
func (b *builder) fields(name string, fields []spec.Field) []*expr.Node {
	var entries []*expr.Node
	for _, path := range goPaths(fields) {
		entries = append(entries, b.text("%s.%s", name, path))
	}
	return entries
}

func goPaths(fields []spec.Field) []string {
	var paths []string
	for _, f := range fields {
		for i := range f.Size() {
			path := f.GoName
			for _, index := range lower.Indexes(f, i) {
				path += fmt.Sprintf("[%d]", index)
			}
			paths = append(paths, path)
		}
	}
	return paths
}

// declare adds a local with a first value, and returns it.
func (b *builder) declare(f *code.Func, value *expr.Node, remark, format string, args ...any) *expr.Node {
	local := b.text(format, args...)
	f.Declare(local, value, remark)
	return local
}

func (b *builder) zeros(n int) []*expr.Node { return slices.Repeat([]*expr.Node{b.zero}, n) }

// epsilon is the gap between 1 and the next number.
func (b *builder) epsilon() float64 {
	if b.Options.Float32 {
		return 0x1p-23
	}
	return 0x1p-52
}

// scale is k·a.
func (b *builder) scale(k float64, a *expr.Node) *expr.Node { return b.g.Mul(b.g.Const(k), a) }

func derive(p *spec.Problem) (*lower.Derived, error) {
	model, err := lower.New(p)
	if err != nil {
		return nil, err
	}
	return model.Derive()
}
