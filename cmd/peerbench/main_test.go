package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/quadgen/quadgen/cmd/internal/cli"
)

// peerbench runs the command briefly, and checks its exit status.
func peerbench(t *testing.T, status int, args ...string) (out, messages string) {
	t.Helper()
	var o, m strings.Builder
	if got := run(t.Context(), append([]string{"-time", "1ms"}, args...), cli.Streams{Out: &o, Err: &m}); got != status {
		t.Fatalf("peerbench %q exits with %d, want %d\n%s%s", args, got, status, &o, &m)
	}
	return o.String(), m.String()
}

func write(t *testing.T, folder, name, text string) string {
	t.Helper()
	file := filepath.Join(folder, name)
	if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return file
}

func read(t *testing.T, file string) string {
	t.Helper()
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// expect looks for each pattern, with runs of spaces taken as one. TIME stands for a time.
func expect(t *testing.T, text string, patterns ...string) {
	t.Helper()
	squeezed := regexp.MustCompile(` +`).ReplaceAllString(text, " ")
	for _, pattern := range patterns {
		if !regexp.MustCompile(strings.ReplaceAll(pattern, "TIME", `[\d.]+ [nµm]?s`)).MatchString(squeezed) {
			t.Errorf("no match for %s in\n%s", pattern, text)
		}
	}
}

// installed counts the solvers that take any spec.
func installed(t *testing.T) int {
	found, missing, err := findSolvers("generated,reference,nlopt,ipopt")
	if err != nil {
		t.Fatal(err)
	}
	for _, message := range missing {
		t.Log(message)
	}
	return len(found)
}

func TestBuiltInWorkloadsRewriteThePage(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	before := read(t, "../../docs/performance.md")
	page, chart := write(t, folder, "page.md", before), filepath.Join(folder, "speed.svg")
	out, _ := peerbench(t, cli.Done, "-run", "paper/eesm_(currents|interpolated|newton)|tracking/", "-docs", page, "-plot", chart)
	after := read(t, page)
	expect(t, out, `hand-written loop's \| ≤ 1.25× \| [\d.]+× \| (met|missed) \|`, `allocations in Solve \| 0 \| 0 \| met`)
	for _, text := range []string{out, after} {
		expect(t, text,
			`paper/eesm_currents \| cold`+strings.Repeat(` \| TIME`, installed(t))+` \|`,
			`scaled/eesm \| cold \| TIME`,
			`paper/eesm \| interpolated \| TIME \| 7 \| [1-9]\d+ \| [1-9]\d+ \| [\d.]+×`,
			`paper/eesm \| newton \| TIME \| 7 `,
			`interpolated, by hand \| TIME \| 7 `)
	}
	if marked.ReplaceAllString(before, "") != marked.ReplaceAllString(after, "") || strings.Contains(after, "| loop/pendulum40") {
		t.Errorf("the prose must stay, and the old figures go:\n%s", after)
	}
	if err := xml.Unmarshal([]byte(read(t, chart)), new(struct{})); err != nil {
		t.Error(err)
	}
	expect(t, read(t, chart), `Motor currents</text>`, `>TIME</text>`)
}

// Each peer that is installed must get every call right, on constant matrices, on changing ones, and on a horizon.
func TestPeersOnTheirOwnKindsOfWork(t *testing.T) {
	t.Parallel()
	found, _, err := findSolvers("generated,daqp,osqp,acados")
	must(t, err)
	out, _ := peerbench(t, cli.Done, "-solvers", "generated,daqp,osqp,acados", "-run", "qp/(copter|thrust)|rti/cartpole")
	expect(t, out, `qp/copter \| [1-9]\d+ \| \d+ \| TIME`, `qp/copter \| lines of code`)
	for _, s := range found {
		if s.name != acados {
			expect(t, out, `qp/copter \| `+s.title+` \| 100 of 100 \| TIME`, `qp/thrust \| `+s.title+` \| 100 of 100 \| TIME`)
		}
		if s.name == acados || s.name == generated {
			expect(t, out, `rti/cartpole \| `+s.title+` \| 100 of 100 \| TIME`)
		}
	}
}

func TestAcadosLeavesAStateWithoutWeightFree(t *testing.T) {
	t.Parallel()
	found, missing, err := findSolvers(acados)
	if must(t, err); len(missing) > 0 {
		t.Skip(missing[0])
	}
	root, err := findCheckout()
	must(t, err)
	w := &workload{
		name: "free/cartpole", file: filepath.Join(root, "specs/cartpole.quad"), edit: [2]string{"1e-2, 1e-2]", "0, 1e-2]"},
		path: path{calls: 3, scenario: cartpole}, horizon: 40, only: []string{acados},
	}
	var messages strings.Builder
	b := bench{
		options: &options{time: time.Millisecond}, workshop: workshop{ctx: t.Context(), root: root, dir: t.TempDir()},
		messages: &messages, solvers: found, workloads: []*workload{w},
	}
	if must(t, b.perform()); !w.results[acados].allRight() {
		t.Errorf("acados has %d of 3 calls right\n%s", len(w.results[acados].times()), &messages)
	}
}

// These specs hold each way in which a spec reaches the peers' C. Every solver must get every call right.
func TestUsersSpecsAlongAPath(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	write(t, folder, "limits.quad", `param a = 1, last = 0
var x = 5, y = 0.5, z = 0.1, u
maximize -(x - 3)^2 - (y - 2)^2 - (z + 2)^2 - (u - last/2)^2
subject to
  0 <= x <= a
  -a <= y + z <= a/10
  -a <= y - z <= 3*a
  1 <= u + y + x^2 <= 20
  u + z/10 = a/2`)
	write(t, folder, "functions.quad", `param a = 1, last = 0
var x = 0.3
minimize 20*(x - a/4 - last/10)^2 + sin(x) + cos(x) + tan(x) + asin(x/2) + acos(x/3) + atan(x) + atan2(x, a) +
  sinh(x) - cosh(x) + tanh(x) + exp(x) - 9*log(x + 1) - sqrt(x + a) + abs(x + 2) + (x + 1)^1.5 + 1/(x + 2)
subject to
  -0.5 <= x <= 0.9
  abs(x + 3) <= 9`)
	write(t, folder, "single.quad", "param a = 1, last = 0\nvar x\nminimize (x - a)^2 + (x - last)^2\noption precision = float32")
	write(t, folder, "bad.quad", "var x\nminimize y")
	out, messages := peerbench(t, cli.Failed, folder, "-calls", "7", "-swing", "a=1:1.5:1", "-feed", "last=x")
	expect(t, messages, `bad.quad:2:10: `, `1 of the specs or solvers could not be run`)
	for _, name := range []string{"limits", "functions", "single"} {
		expect(t, out, name+` \| 7`+strings.Repeat(` \| TIME`, installed(t))+` \|`)
	}
}

func TestMissingPeersAndWrongAnswers(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("PKG_CONFIG_LIBDIR", folder)
	t.Setenv("PKG_CONFIG_PATH", folder)
	t.Setenv(prefixVariable, folder)
	write(t, folder, "right.quad", "param a\nvar x\nminimize (x - 1)^2 + a\n#> set a 3; want solved; cost 3")
	write(t, folder, "local.quad", "var x = 1\nminimize (x^2 - 1)^2 + x/10\n#> want solved; cost -0.1")
	write(t, folder, "none.quad", "var x = 1\nminimize x\nx^2 = -1")
	write(t, folder, "endless.quad", "var x = 1, y\nminimize y^2 - x")
	out, _ := peerbench(t, cli.Done, "-solvers", "reference,nlopt,ipopt", folder)
	expect(t, out, `right \| cold \| TIME`, `local \| cold \| wrong`, `none \| cold \| TIME`,
		`endless \| cold \| failed`, `reference \| 2 of 4`,
		`NLopt is missing.*apt-get install .*libnlopt-dev`, `Ipopt is missing.*apt-get install .*coinor-libipopt-dev`)
}

func TestRefusals(t *testing.T) {
	folder := t.TempDir()
	spec := write(t, folder, "a.quad", "param p\nvar x[2]\nminimize sumsq(x - p)")
	for _, c := range []struct {
		status  int
		message string
		args    []string
	}{
		{cli.BadUsage, `no solver "slsqp"`, []string{"-solvers", "slsqp"}},
		{cli.BadUsage, `no workload's name matches`, []string{"-run", "nothing"}},
		{cli.BadUsage, `-run: `, []string{"-run", "("}},
		{cli.BadUsage, `need a spec`, []string{"-swing", "p=0:1:1"}},
		{cli.BadUsage, `-calls from 1`, []string{spec, "-swing", "p=0:1:1", "-calls", "0"}},
		{cli.Failed, `cannot read .*absent`, []string{filepath.Join(folder, "absent")}},
		{cli.Failed, `holds no .quad file`, []string{t.TempDir()}},
		{cli.Failed, `not PARAM=LOW:HIGH:CYCLES`, []string{spec, "-swing", "p=0:1"}},
		{cli.Failed, `"q" is neither a scalar param`, []string{spec, "-swing", "q=0:1:1"}},
		{cli.Failed, `"x\[2\]" is neither a scalar var`, []string{spec, "-feed", "p=x[2]"}},
		{cli.Failed, `no param q`, []string{write(t, folder, "b.quad", "var x\nminimize x^2\n#> set q 1")}},
		{cli.Failed, `must have each table between`, []string{"-docs", write(t, folder, "a.md", "<!-- peerbench times -->")}},
		{cli.Failed, `no table "tims"`, []string{"-docs", write(t, folder, "b.md", "<!-- peerbench tims --><!-- end -->")}},
	} {
		_, messages := peerbench(t, c.status, c.args...)
		expect(t, messages, c.message)
	}
}
