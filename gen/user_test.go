package gen

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/usermodule"
)

// parallelMain runs two solvers in several goroutines each. It imports little, since the race detector recompiles it all.
const parallelMain = `package main

import (
	"math"

	"user/circle"
	"user/motor"
)

func main() {
	done := make(chan bool)
	for k := range 4 {
		go func() {
			var c circle.Solver
			var m motor.Solver
			ok := true
			for tick := range 50 {
				r := 1 + float64(k+tick)/20
				ok = ok && c.Solve(&circle.Params{Radius: r}) == circle.Solved && math.Abs(c.Vars.X-0.6*r) < 1e-7
				ok = ok && m.Solve(&motor.Params{Torque: 10 * r * r}) == motor.Solved && math.Abs(m.Vars.Iq-47.6*r) < 0.1*r
			}
			done <- ok
		}()
	}
	println(<-done && <-done && <-done && <-done)
}
`

const circle = "param radius = 1\nvar x, y\nminimize (x - 3)^2 + (y - 4)^2\nsubject to\nx^2 + y^2 <= radius^2\n"

// TestInstalled does what a user does: build the command, run it under go generate, and use two solvers at once.
func TestInstalled(t *testing.T) {
	t.Parallel()
	module, command := usermodule.New(t), filepath.Join(t.TempDir(), "quadgen.exe")
	build := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", command, "../cmd/quadgen")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for name, source := range map[string]string{"circle": circle, "motor": shipped(t, "eesm")} {
		module.Write(name+"/"+name+".quad", []byte(source))
		const file = "package %s\n\n//go:generate %q generate %[1]s.quad\n\nvar reference, parser, token, model, trial, cmp int\n"
		module.Write(name+"/own.go", fmt.Appendf(nil, file, name, command))
	}
	succeed(t, module, "generate", "./...")
	out := succeed(t, module, "test", "-ldflags=-s -w", "-bench=.", "-benchtime=3x", "./motor")
	if strings.Count(out, " 0 allocs/op") != 2 {
		t.Errorf("want a cold and a warm benchmark without allocation:\n%s", out)
	}

	module.Write("main.go", []byte(parallelMain))
	out, err := module.Go("run", "-race", ".")
	if err != nil && (strings.Contains(out, "-race requires cgo") || strings.Contains(out, "-race is not supported")) {
		t.Log("without the race detector: ", out)
		out, err = module.Go("run", ".")
	}
	if err != nil || strings.TrimSpace(out) != "true" {
		t.Errorf("two solvers in parallel: %v\n%s", err, out)
	}
}

func TestStandaloneNeedsNoModule(t *testing.T) {
	t.Parallel()
	module := usermodule.New(t)
	module.Write("go.mod", []byte("module "+usermodule.Path+"\n\ngo 1.24\n"))
	write(module, generate(t, dense+"option precision = float32", Options{Package: "single", Standalone: true}), "single")
	write(module, generate(t, shipped(t, "eesm"), Options{Package: "motor", Standalone: true}), "motor")
	out := succeed(t, module, "test", "-vet=all", "-ldflags=-s -w", "-v", "-run=Generated", "./...")
	if strings.Count(out, "8 of 8 comparisons agree") != 2 {
		t.Errorf("want each package compared with the reference:\n%s", out)
	}
}

func succeed(t *testing.T, module *usermodule.Module, args ...string) string {
	t.Helper()
	out, err := module.Go(args...)
	if err != nil {
		t.Fatalf("go %s: %v\n%s", args[0], err, out)
	}
	return out
}
