package gen

import (
	"bytes"
	"go/ast"
	"go/format"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/usermodule"
)

func generate(t *testing.T, source string, options Options) []File {
	t.Helper()
	return generateFrom(t, "test.quad", source, options)
}

func generateFrom(t *testing.T, name, source string, options Options) []File {
	t.Helper()
	s, err := Parse(name, []byte(source))
	if err != nil {
		t.Fatal(err)
	}
	files, err := s.Generate(options)
	if err != nil {
		t.Fatalf("%v\n%s", err, source)
	}
	return files
}

func write(module *usermodule.Module, files []File, folder string) {
	for _, f := range files {
		module.Write(folder+"/"+f.Name, f.Content)
	}
}

// shipped is the text of a spec in ../specs.
func shipped(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", "specs", name+".quad"))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func testdata(t *testing.T, name string) []byte {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func parseGo(t *testing.T, f File) *ast.File {
	t.Helper()
	syntax, err := parser.ParseFile(positions, f.Name, f.Content, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	return syntax
}

func TestOutputIsRepeatableAndFormatted(t *testing.T) {
	for seed := range 16 {
		s, err := Parse("random.quad", []byte(randomSpec(seed)))
		if err != nil {
			t.Fatal(err)
		}
		options := Options{Package: "p", Standalone: seed == 0}
		first, err := s.Generate(options)
		if err != nil {
			t.Fatal(err)
		}
		if second, _ := s.Generate(options); !reflect.DeepEqual(first, second) {
			t.Errorf("seed %d: the second output differs from the first", seed)
		}
		for _, f := range first {
			if formatted, err := format.Source(f.Content); err != nil || !bytes.Equal(formatted, f.Content) {
				t.Errorf("seed %d: gofmt would change %s (%v)", seed, f.Name, err)
			}
			if !ast.IsGenerated(parseGo(t, f)) {
				t.Errorf("seed %d: %s is not marked as generated", seed, f.Name)
			}
		}
	}
}

func TestUsersTextStaysInComments(t *testing.T) {
	withoutComments := func(f File) string {
		syntax, err := parser.ParseFile(token.NewFileSet(), f.Name, f.Content, 0)
		if err != nil {
			t.Fatal(err)
		}
		var out strings.Builder
		if err := format.Node(&out, token.NewFileSet(), syntax); err != nil {
			t.Fatal(err)
		}
		return strings.Join(strings.Fields(out.String()), " ")
	}
	const form = "#TEXT\nparam a = 1 #TEXT\nvar x #TEXT\nminimize (x - a)^4 #TEXT\nsubject to\n#TEXT\nc: x^2 <= 4 #TEXT\n"
	options := Options{Package: "p"}
	want := generate(t, strings.ReplaceAll(form, "TEXT", " plain"), options)
	directive := regexp.MustCompile(`(?m)^\s*//(go:|line |export |\s*\+build)|[\x00\x{202e}\x{2028}\x{feff}]`)
	for _, text := range []string{
		"*/ func init() { panic(1) } /*", "go:build ignore", "go:generate echo", " +build ignore", "line other.go:1",
		"` + x + `", `"\`, "\u202eevil", "a\ufeffb", "%s %d %!", strings.Repeat("long", 60) + " go:embed x",
	} {
		got := generateFrom(t, text+"\n\u2028\x00\xffvar c int\r.quad", strings.ReplaceAll(form, "TEXT", text), options)
		for i, f := range got {
			if withoutComments(f) != withoutComments(want[i]) || directive.Match(f.Content) {
				t.Errorf("%q changes the meaning of %s", text, f.Name)
			}
		}
	}
}

// everyFunction has each function of the language, limits and a start that uses a param.
const everyFunction = `param a = 0.5, b[2] = [1, 2]
var x = a, y = 0.3
minimize sin(x) + cos(x) + tan(y) + asin(y) + acos(x/2) + atan(x) + sinh(y) + cosh(x) + tanh(y) + exp(x) + x^4 + y^-3 + 2^x
subject to
  log(x) + sqrt(y) + abs(x - y) + atan2(x, y) + x^b[0] <= b[1]/3
  0.1 <= y <= 0.9
`

var (
	positions = token.NewFileSet()
	libraries = importer.ForCompiler(positions, "gc", func(path string) (io.ReadCloser, error) {
		file, err := exec.Command("go", "list", "-export", "-f", "{{.Export}}", path).Output()
		if err != nil {
			return nil, err
		}
		return os.Open(strings.TrimSpace(string(file)))
	})
)

func isTest(f File) bool { return strings.HasSuffix(f.Name, "_test.go") }

// typeCheck generates a package, and checks all but its test, which is far quicker than compiling it.
func typeCheck(t *testing.T, source string, standalone bool, info *types.Info) (syntax []*ast.File) {
	t.Helper()
	files, config := generate(t, source, Options{Package: "p", Standalone: standalone}), types.Config{Importer: libraries}
	for _, f := range slices.DeleteFunc(files, isTest) {
		syntax = append(syntax, parseGo(t, f))
	}
	if _, err := config.Check("p", positions, syntax, info); err != nil {
		t.Fatal(err)
	}
	return syntax
}

func TestFloat32HasNoFloat64Arithmetic(t *testing.T) {
	for _, source := range []string{
		everyFunction, shipped(t, "eesm"), shipped(t, "eesm_drifting"), shipped(t, "eesm_newton"), shipped(t, "eesm_interpolated"),
	} {
		info := types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
		for _, file := range typeCheck(t, source+"option precision = float32\n", source == everyFunction, &info) {
			inSolver := positions.Position(file.Pos()).Filename == "solver.go"
			ast.Inspect(file, func(n ast.Node) bool {
				_, arithmetic := n.(*ast.BinaryExpr)
				_, variable := n.(*ast.Ident)
				if e, _ := n.(ast.Expr); arithmetic || variable && inSolver {
					if typed := info.Types[e]; typed.IsValue() && typed.Value == nil && typed.Type == types.Typ[types.Float64] {
						t.Errorf("%v: %s is a float64", positions.Position(e.Pos()), types.ExprString(e))
					}
				}
				f, ok := n.(*ast.FuncDecl) // of the runtime's, the generic ones solve; the others make tables at start-up
				return !ok || inSolver || f.Type.TypeParams != nil ||
					f.Recv != nil && strings.Contains(types.ExprString(f.Recv.List[0].Type), "[")
			})
		}
	}
}

func TestStandaloneSuitsFirmware(t *testing.T) {
	pure := []string{"math", "math/bits", "slices", "cmp"} // these need no operating system, and do nothing at start-up
	for _, f := range generate(t, everyFunction, Options{Package: "p", Standalone: true}) {
		if isTest(f) {
			continue
		}
		ast.Inspect(parseGo(t, f), func(n ast.Node) bool {
			if i, ok := n.(*ast.ImportSpec); ok && !slices.Contains(pure, strings.Trim(i.Path.Value, `"`)) {
				t.Errorf("%s imports %s", f.Name, i.Path.Value)
			}
			if _, ok := n.(*ast.GoStmt); ok {
				t.Errorf("%s starts a goroutine", f.Name)
			}
			return true
		})
	}
}

func TestTheTestLeavesEverydayNamesToTheUser(t *testing.T) {
	own := regexp.MustCompile(`^(solverTest|TestGenerated|BenchmarkGenerated)`)
	for _, standalone := range []bool{false, true} {
		files := generate(t, shipped(t, "eesm_interpolated"), Options{Package: "p", Standalone: standalone})
		ast.Inspect(parseGo(t, files[slices.IndexFunc(files, isTest)]), func(n ast.Node) bool {
			var names []*ast.Ident
			switch n := n.(type) {
			case *ast.FuncDecl:
				if n.Recv == nil {
					names = append(names, n.Name)
				}
			case *ast.TypeSpec:
				names = append(names, n.Name)
			case *ast.ValueSpec:
				names = n.Names
			default:
				return true
			}
			if i := slices.IndexFunc(names, func(name *ast.Ident) bool { return !own.MatchString(name.Name) }); i >= 0 {
				t.Errorf("the test declares %s", names[i])
			}
			return false
		})
	}
}

func TestOddSpecsGiveValidGo(t *testing.T) {
	const plane = "var x = 1, y = 2\nminimize x^2 + y^4\nsubject to\n"
	for name, source := range map[string]string{
		"always optimal":             "var x\nminimize x^4\nsubject to\nx = 1",
		"never optimal":              plane + "0 = 1",
		"never optimal, found later": plane + "x*y <= 1\nx + y <= 1\n0 = 1",
		"a kink under interpolated":  "var x = 1, y = 2\nminimize x^2 + y^2\nsubject to\nabs(x) + y = 1\noption method = interpolated",
	} {
		t.Run(name, func(t *testing.T) { typeCheck(t, source, false, nil) })
	}
}

func TestGenerateRefusesABadPackageName(t *testing.T) {
	s, err := Parse("test.quad", []byte("var x\nminimize x^2"))
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"", "_", "func", "a b", "p\nvar x int"} {
		if _, err := s.Generate(Options{Package: name}); err == nil {
			t.Errorf("the package %q is accepted", name)
		}
	}
}
