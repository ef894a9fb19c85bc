package gen

import (
	"flag"
	"fmt"
	"go/ast"
	"go/types"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/usermodule"
)

var damaged = flag.String("damage", "", "shipped specs, with commas between, in which TestDamageIsFound tries every assignment")

// twoRows has two rows that are always active, so that every entry matters at its answer.
const twoRows = `param a = 3, b = 4
var x = 1, y = 1.5, z = 0.5
minimize 2*x^2 + x*y + y^2 + 3*z^2 + y*z + b*x - 2*z
subject to
  x*y + y*z + x^2 = a
  x - y^2 + 2*x*z = -0.5
`

// victims are the specs to damage, with the assignments that matter to them as "function: target".
var victims = map[string]struct{ source, sites string }{
	"auto": {`param a = 3, b = 4
var x = 1, y = 1.5, z = 0.5
minimize exp(x) + x*y + y^2 + 3*z^2 + y*z + b*x - 2*z
subject to
  x*y + y*z + x^2 = a
`, `^(Evaluate|Linearize|publish|name|rates): (w\.(point|gradient|jacobian|hessian)|v\.|m\.|rates)`},
	"quadric": {`param a = 3, b = 4
var x = 1, y = 1.5
minimize b*x^2 + x*y + y^2 + a*x - b*y
subject to
  x*y + a*x^2 + y^2 + y = a
`, `^minimizeQuadric: (w\.(point|dual)|[pcghjlu]\d|(df|inv|normal)\d|gap)`},
	"interpolated": {twoRows + "option method = interpolated", `^iterate: ([js]\d+_\d+|[gv]\d|l1_0|inv0)$`},
}

// TestDamageIsFound shows that the generated test can fail. It makes one assignment after another wrong by a quarter.
func TestDamageIsFound(t *testing.T) {
	t.Parallel()
	module, chosen := usermodule.New(t), victims
	if *damaged != "" {
		chosen = map[string]struct{ source, sites string }{}
		for name := range strings.SplitSeq(*damaged, ",") {
			chosen[name] = struct{ source, sites string }{source: shipped(t, name)}
		}
	}
	sites := map[string][]string{}
	for name, victim := range chosen {
		files := generate(t, victim.source, Options{Package: "p"})
		files[0].Content, sites[name] = damageable(t, files[0], regexp.MustCompile(victim.sites))
		write(module, append(files, File{"damage.go", testdata(t, "damage.go.txt")}), name)
	}
	succeed(t, module, "test", "-c", "-vet=off", "-ldflags=-s -w", "-o", "bin/", "./...")
	for name := range chosen {
		run := func(site int) string {
			cmd := exec.Command(filepath.Join(module.Dir, "bin", name+".test"), "-test.failfast")
			cmd.Env = append(cmd.Environ(), fmt.Sprint("DAMAGED_SITE=", site))
			out, _ := cmd.CombinedOutput()
			return string(out)
		}
		if out := run(-1); out != "PASS\n" {
			t.Fatalf("%s fails without damage:\n%s", name, out)
		}
		found := 0
		for i, site := range sites[name] {
			if out := run(i); strings.Contains(out, "--- FAIL: TestGenerated") {
				found++
			} else if strings.Contains(out, "damaged") {
				t.Errorf("%s: the generated test misses damage to %s", name, site)
			}
		}
		const least = 8
		if t.Logf("%s: %d found", name, found); found < least {
			t.Errorf("%s: only %d assignments were damaged, so the pattern no longer fits", name, found)
		}
	}
}

// damageable passes the result of each chosen assignment through the function damage, and lists those sites.
func damageable(t *testing.T, f File, chosen *regexp.Regexp) (source []byte, sites []string) {
	copied := 0
	for _, decl := range parseGo(t, f).Decls {
		function, ok := decl.(*ast.FuncDecl)
		if !ok {
			continue
		}
		for node := range ast.Preorder(function) {
			assignment, ok := node.(*ast.AssignStmt)
			if !ok {
				continue
			}
			target, end := types.ExprString(assignment.Lhs[0]), positions.Position(assignment.End())
			rest, _, _ := strings.Cut(string(f.Content[end.Offset:]), "\n")
			if site := function.Name.Name + ": " + target; chosen.MatchString(site) && !strings.HasPrefix(rest, ";") {
				source = fmt.Appendf(source, "%s; %s = damage(%d, %[2]s)", f.Content[copied:end.Offset], target, len(sites))
				sites, copied = append(sites, fmt.Sprintf("%s, in line %d", site, end.Line)), end.Offset
			}
		}
	}
	return append(source, f.Content[copied:]...), sites
}
