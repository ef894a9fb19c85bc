package emit

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/listing"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

const solvertestPath = runtimePath + "/solvertest"

func fromSolvertest(name string) *jen.Statement { return jen.Qual(solvertestPath, name) }

// Test prints solver_test.go: calls to the checks of runtime/solvertest, and the problem as it was written. A user's files
// may share the package, so each name at the top level starts with solverTest, TestGenerated or BenchmarkGenerated.
func Test(solver *frame.Package, written *spec.Problem, target Target) ([]byte, error) {
	p := newPrinter(solver, target)
	p.file.ImportName(solvertestPath, "solvertest")
	p.check("Verdicts", "has a judge examine the verdicts of cold, warm and random starts, in high precision.")
	p.check("Answers", "compares with the minima that the reference solver finds.")
	p.check("Sensitivity", "compares with the derivative of the solution that the judge works out.")
	if written.Options.Method != spec.Auto {
		p.check("Steps", "compares the first steps of the iteration with the reference's.")
	}
	p.directCheck()
	p.allocationCheck()
	p.benchmarks()
	p.suite(written.Options)
	p.declare(jen.Const().Id("solverTestProblem").Op("=").Op("`\n"+listing.Write(written)+"`"),
		"solverTestProblem restates the spec, so that the tests can work it out another way than the solver.")
	return p.render()
}

func (p *printer) test(name, doc string, body ...jen.Code) {
	name = "TestGenerated" + name
	p.declare(jen.Func().Id(name).Params(jen.Id("t").Op("*").Qual("testing", "T")).Block(body...), name+" "+doc)
}

func (p *printer) check(name, doc string, arguments ...jen.Code) {
	p.test(name, doc, jen.Id("solverTestSuite").Dot(name).Call(append([]jen.Code{jen.Id("t")}, arguments...)...))
}

// method is a call of one of the Solver s.
func method(name string, arguments ...jen.Code) *jen.Statement {
	return jen.Id("s").Dot(name).Call(arguments...)
}

func address(name string) *jen.Statement { return jen.Op("&").Id(name) }

func newSolverAndParams() *jen.Statement {
	return jen.List(jen.Id("s"), jen.Id("p")).Op(":=").List(jen.New(jen.Id("Solver")), jen.Id("DefaultParams").Call())
}

// directCheck tests the direct way for one quadric by itself. Solve would hide its faults, since the runtime takes over.
func (p *printer) directCheck() {
	const way = "minimizeQuadric"
	if !slices.ContainsFunc(p.Routines, func(r *code.Routine) bool { return r.Name == way }) {
		return
	}
	work := func(name string, arguments ...jen.Code) *jen.Statement {
		return jen.Id("s").Dot("work").Dot(name).Call(arguments...)
	}
	takes := jen.Func().Params(jen.Id("s").Op("*").Id("Solver"), jen.Id("p").Op("*").Id("Params")).Bool().Block(
		jen.Return(work(way, jen.Id("p"), jen.Id("s").Dot("Options").Dot("Tolerance"))))
	p.check("Direct", "checks that the direct way to the minimum does not give up on clear cases.",
		fromSolvertest("Way").Call(takes))
}

func (p *printer) allocationCheck() {
	const mostOnStack = 8 << 10 // numbers; Go puts a larger literal on the heap, whoever gets it
	calls := []jen.Code{
		method("Reset"), method("Solve", address("p")), method("Cost", address("p")), method("Violation", address("p")),
		method("Certify", address("p")), method("Sensitivity", address("p"), address("p")), method("Conflict"),
		method("Shift"), method("Solve", address("p")), method("StartAt", jen.Id("s").Dot("Vars")),
	}
	if len(p.Problem.Defaults) <= mostOnStack {
		calls = append(calls, method("Solve", address("Params").Values()))
	}
	p.test("Allocations", "checks that no method allocates.",
		newSolverAndParams(), fromSolvertest("NoAllocations").Call(jen.Id("t"), jen.Func().Params().Block(calls...)))
}

func (p *printer) benchmarks() {
	b := func(name string) *jen.Statement { return jen.Id("b").Dot(name) }
	benchmark := func(name, doc string, setUp []jen.Code, loop *jen.Statement, iterations jen.Code) {
		body := append(setUp, b("ReportAllocs").Call(), b("ResetTimer").Call(), loop,
			b("ReportMetric").Call(iterations, jen.Lit("iterations/op")))
		name = "BenchmarkGenerated" + name
		p.declare(jen.Func().Id(name).Params(jen.Id("b").Op("*").Qual("testing", "B")).Block(body...), name+" "+doc)
	}
	benchmark("Cold", "solves at the defaults, from the spec's start.", []jen.Code{newSolverAndParams()},
		jen.For(jen.Range().Add(b("N"))).Block(method("Reset"), method("Solve", address("p"))),
		jen.Float64().Call(jen.Id("s").Dot("Iterations")))

	path := fromSolvertest("Swing").Call(jen.Id("DefaultParams").Call())
	benchmark("Warm", "solves from the last answer, while every param swings by 2%.",
		[]jen.Code{
			jen.List(jen.Id("s"), jen.Id("path"), jen.Id("iterations")).Op(":=").List(jen.New(jen.Id("Solver")), path, jen.Lit(0)),
			method("Solve", address("path").Index(jen.Len(jen.Id("path")).Op("-").Lit(1))),
		},
		jen.For(jen.Id("k").Op(":=").Range().Add(b("N"))).Block(
			method("Solve", address("path").Index(jen.Id("k").Op("%").Len(jen.Id("path")))),
			jen.Id("iterations").Op("+=").Id("s").Dot("Iterations")),
		jen.Float64().Call(jen.Id("iterations")).Op("/").Float64().Call(b("N")))
}

// suite prints what the checks need to know of the solver.
func (p *printer) suite(o spec.Options) {
	var fields []jen.Code
	field := func(name string, value jen.Code) { fields = append(fields, jen.Id(name).Op(":").Add(value)) }
	field("Listing", jen.Id("solverTestProblem"))
	field("Tolerance", jen.Lit(o.Tolerance))
	if o.Method != spec.Auto {
		field("Method", fromSolvertest([...]string{spec.Interpolated: "Interpolated", spec.Newton: "Newton"}[o.Method]))
	}
	if o.Method == spec.Interpolated {
		field("Alpha", jen.Lit(o.Alpha))
		field("EstimateAlpha", jen.Lit(o.EstimateAlpha))
	}
	if o.StopFeasible {
		field("StopFeasible", jen.True())
	}
	parts := []jen.Code{jen.Id("s")}
	for _, name := range []string{"Options", "Vars", "Multipliers", "Iterations"} {
		parts = append(parts, address("s").Dot(name))
	}
	field("New", jen.Func().Params().Op("*").Add(fromSolvertest("Solver")).Block(
		jen.Id("s").Op(":=").New(jen.Id("Solver")),
		jen.Return(fromSolvertest("Bind").Call(append(parts, jen.Id("DefaultParams").Call())...))))
	lines := jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}
	p.declare(jen.Var().Id("solverTestSuite").Op("=").Op("&").Add(fromSolvertest("Suite")).Custom(lines, fields...),
		"solverTestSuite describes the solver to the checks.")
}
