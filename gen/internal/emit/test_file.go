package emit

import (
	"bytes"
	"embed"
	"fmt"
	"go/format"
	"go/parser"
	"go/token"
	"slices"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/method"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

//go:embed testsource/*.go
var testSource embed.FS

// Test prints solver_test.go: what is special to the spec, and then the files of testsource that apply.
func Test(s *method.Solver, target Target) ([]byte, error) {
	files := []string{"answers", "reference", "kernels", "trials", "model"}
	if s.Options.Method == spec.Interpolated {
		files = slices.Insert(files, 2, "interpolated")
	}
	imports, body, err := readTestSource(files)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	fmt.Fprintf(&out, "%s\n\npackage %s\n\nimport (\n%s)\n", Header(s.File), target.Package, imports)
	fmt.Fprintf(&out, "\n// solverTestProblem restates the spec, so that the tests can work it out another way than the solver.\n"+
		"const solverTestProblem = `\n%s`\n", restate(s.Problem))
	writeTestSettings(&out, s)
	writeReferenceSettings(&out, s)
	out.WriteString("\n// The rest of this file is the same for every spec.\n" + body)
	return format.Source(out.Bytes())
}

// readTestSource gives the imports of the files, the standard library's first, and all that follows them.
func readTestSource(files []string) (imports, body string, err error) {
	var standard, others []string
	for _, name := range files {
		text, err := testSource.ReadFile("testsource/" + name + ".go")
		if err != nil {
			return "", "", err
		}
		source := strings.ReplaceAll(string(text), "\r\n", "\n")
		syntax, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil {
			return "", "", err
		}
		for _, i := range syntax.Imports {
			if line := source[i.Pos()-1:i.End()-1] + "\n"; strings.Contains(line, runtimePath) {
				others = append(others, line)
			} else {
				standard = append(standard, line)
			}
		}
		end := syntax.Name.End()
		if len(syntax.Decls) > 0 {
			end = syntax.Decls[len(syntax.Decls)-1].End()
		}
		body += source[end-1:]
	}
	slices.Sort(standard)
	return strings.Join(slices.Concat(slices.Compact(standard), []string{"\n"}, slices.Compact(others)), ""), body, nil
}

// TestTolerance is the tolerance that the test solves to: the spec's, unless that is too loose to tell right from wrong.
func TestTolerance(o spec.Options) float64 {
	const loosest = 1e-5
	if o.StopFeasible {
		return o.Tolerance
	}
	return min(o.Tolerance, loosest)
}

// TestBudget is the most iterations of a call in the test, whatever the spec allows. It is the default.
const TestBudget = 200

func writeTestSettings(out *bytes.Buffer, s *method.Solver) {
	const trials, fewTrials, manySlots = 8, 2, 200 // the reference's time grows with the cube of the slots
	count := trials
	if len(s.Slots) > manySlots {
		count = fewTrials
	}
	fmt.Fprintf(out, `
// How the solver works, and how it is tested.
const (
	solverTestNewton = %t // the method is newton, which has no safeguards
	solverTestStopFeasible = %t
	solverTestTolerance = %g // the spec's, unless that is too loose to test
	solverTestBudget = %d // iterations of a call
	solverTestCount = %d // sets of params
)

type solverTestFloat = %s
`, s.Options.Method == spec.Newton, s.Options.StopFeasible, TestTolerance(s.Options), TestBudget, count, map[bool]string{false: "float64", true: "float32"}[s.Options.Float32])
}

func writeReferenceSettings(out *bytes.Buffer, s *method.Solver) {
	const perLine = 10
	var rows []string
	for _, slot := range s.Slots[s.N : len(s.Slots)-s.Squares] {
		constraint, upper := slot.Origin()
		side := 0
		if upper {
			side = 2
		}
		rows = append(rows, fmt.Sprintf("{%d, %d}", constraint, side))
	}
	o := s.Options
	fields := [...]string{spec.Interpolated: "Method: quadref.Interpolated", spec.Newton: "Method: quadref.Newton"}[o.Method]
	if o.Method == spec.Interpolated {
		fields += fmt.Sprintf(", Alpha: %g, EstimateAlpha: %t", o.Alpha, o.EstimateAlpha)
	}
	if o.StopFeasible {
		fields = strings.TrimPrefix(fields+", StopFeasible: true", ", ")
	}
	fmt.Fprintf(out, `
// solverTestRows says for each row of the solver which constraint it is, less which limit: 0 is the lower, 2 the upper.
var solverTestRows = [][2]int%s

// solverTestReference is a reference solver with the spec's method.
func solverTestReference() *quadref.Solver {
	return &quadref.Solver{%s}
}
`, braced(rows, perLine), fields)
}

// braced is list for text.
func braced(items []string, perLine int) string {
	if len(items) <= perLine {
		return "{" + strings.Join(items, ", ") + "}"
	}
	var out strings.Builder
	for line := range slices.Chunk(items, perLine) {
		out.WriteString(strings.Join(line, ", ") + ",\n")
	}
	return "{\n" + out.String() + "}"
}
