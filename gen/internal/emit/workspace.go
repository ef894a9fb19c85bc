package emit

import (
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime"
)

// The unexported names at the top level of solver.go. They are long, since the package may hold a user's files too.
const (
	workspaceType = "solverWorkspace"
	shapeVariable = "solverShape"
)

// sharedArray is an array of the workspace that runtime.Problem has a slice for.
type sharedArray struct {
	field, slice string
	length       int
}

func (p *printer) sharedArrays() []sharedArray {
	n, slots := p.N, len(p.Slots)
	shape := runtime.Shape{Unknowns: n, Rows: p.M, OneQuadric: p.OneQuadric()}
	return []sharedArray{
		{"point", "Point", slots}, {"dual", "Dual", slots}, {"lastPoint", "LastPoint", n}, {"lastDual", "LastDual", slots},
		{"anchor", "Anchor", n}, {"start", "Start", n}, {"lower", "Lower", slots}, {"upper", "Upper", slots},
		{"gradient", "Gradient", n}, {"jacobian", "Jacobian", len(p.Jacobian)}, {"hessian", "Hessian", len(p.Solver.Hessian)},
		{"closeness", "Closeness", n}, {"flatness", "Flatness", n}, {"pace", "Pace", n},
		{"shift", "Shift", slots}, {"least", "Least", slots}, {"step", "Step", slots},
		{"scratch", "Scratch", shape.ScratchSize()},
	}
}

func (p *printer) workspace() {
	array := func(g *jen.Group, name string, length int, element, remark string) {
		if length > 0 || remark == "" {
			field := g.Id(name).Index(jen.Lit(length)).Id(element)
			if remark != "" {
				field.Comment(remark)
			}
		}
	}
	p.declare(jen.Type().Id(workspaceType).StructFunc(func(g *jen.Group) {
		g.Id("state").Add(p.text("runtime.State[%s]", p.Float))
		g.Id("badStart").Bool().Comment("StartAt was given a point that is not finite")
		if p.FullSteps {
			g.Id("steps").Int().Comment("that FullSteps has taken")
			g.Id("flat").Bool().Comment("its factorisation has met a tiny pivot of an unknown")
			g.Id("dependent").Bool().Comment("or of a row")
			g.Id("global").Bool().Comment("FullSteps has shown its answer to be the global minimum")
		}
		if p.Predicts() {
			g.Id("hasTrend").Bool().Comment("the last two answers were alike")
			array(g, "trend", len(p.Slots), p.Float, "the next change of the unknowns and the rows' multipliers, as expected")
			array(g, "lastChange", len(p.Slots), p.Float, "their last change")
			array(g, "paramTrend", len(p.Defaults), p.Float, "that of the parameters")
			array(g, "lastParams", len(p.Defaults), p.Float, "those of the last call")
		}
		g.Id("negative").Int().Comment("counts pivots by their sign")
		g.Id("params").Id("Params").Comment("those that the loops read")
		array(g, "derived", p.PerCall, p.Float, "what prepare works out from the parameters")
		g.Line().Comment("As in runtime.Problem. The unknowns come first, then the rows.")
		for _, a := range p.sharedArrays() {
			array(g, a.field, a.length, p.Float, "")
		}
		g.Line()
		array(g, "inverse", len(p.Slots), p.Float, "the reciprocals of D")
		array(g, "factor", p.Factors, p.Float, "the nonzeros of L")
		array(g, code.CarriedNumbers, p.Carried.Numbers, p.Float, "passes between the parts of a long function")
		array(g, code.CarriedConditions, p.Carried.Conditions, "bool", "likewise")
	}), workspaceType+" is the memory behind a Solver. It holds no pointer, so that a Solver can be copied.")
}

// problemType is the runtime's view of the workspace; see runtime/compiled.go.
func (p *printer) problemType() string {
	return "runtime.Problem" + strings.TrimPrefix(p.Float, "float")
}

// view prints how the workspace is shown to the runtime.
func (p *printer) view() {
	receiver := func() *jen.Statement { return jen.Func().Params(jen.Id("w").Op("*").Id(workspaceType)) }
	if p.Options.Method == spec.Auto {
		p.declare(receiver().Add(p.text("safeguard(p *Params, tolerance %s, budget int) Status", p.Float)).Block(
			p.text("var problem %s", p.problemType()),
			p.text("w.show(&problem, p, tolerance, budget)"),
			p.text("return problem.Resume()"),
		), "safeguard finishes a call with the runtime's method: line search, added curvature, restoration.")
	}
	signature := p.text("show(to *%s, p *Params, tolerance %s, budget int)", p.problemType(), p.Float)
	p.declare(receiver().Add(signature).BlockFunc(func(g *jen.Group) {
		g.Op("w.setLimits(p)")
		g.Add(p.text("to.Shape, to.Kernels, to.State = &%s, w, &w.state", shapeVariable))
		g.Op("to.Options = Options{Tolerance: tolerance, MaxIterations: budget}")
		if p.FullSteps {
			g.Op("to.Stepper = w")
		}
		if p.Options.StopFeasible {
			g.Op("to.StopFeasible = true")
		}
		for _, a := range p.sharedArrays() {
			g.Add(p.text("to.%s = w.%s[:]", a.slice, a.field))
		}
	}), "show gives the runtime a view of the workspace.")
	p.shape()
}

func (p *printer) shape() {
	const perLine = 12
	var inCost []jen.Code
	for _, in := range p.InCost {
		inCost = append(inCost, jen.Lit(in))
	}
	field := func(name string, value jen.Code) jen.Code { return jen.Id(name).Op(":").Add(value) }
	p.declare(jen.Var().Id(shapeVariable).Op("=").Add(p.runtime("Shape"), list([]jen.Code{
		field("Unknowns", jen.Lit(p.N)),
		field("Rows", jen.Lit(p.M)),
		field("Jacobian", p.pattern(p.Jacobian)),
		field("Hessian", p.pattern(p.Solver.Hessian)),
		field("InCost", jen.Index().Bool().Add(list(inCost, perLine))),
		field("Quadratic", jen.Lit(p.Quadratic())),
		field("OneQuadric", jen.Lit(p.OneQuadric())),
	}, 1)), shapeVariable+" is the structure of the problem. Nothing changes it.")
}

func (p *printer) pattern(entries []lower.Entry) *jen.Statement {
	const perLine = 5
	var items []jen.Code
	for _, e := range entries {
		items = append(items, jen.Values(jen.Id("Row:").Lit(e.Row), jen.Id("Column:").Lit(e.Column)))
	}
	return jen.Index().Add(p.runtime("Entry"), list(items, perLine))
}
