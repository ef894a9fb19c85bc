package gen

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/usermodule"
)

const circle = "param radius = 1\nvar x, y\nminimize (x - 3)^2 + (y - 4)^2\nsubject to\nx^2 + y^2 <= radius^2\n"

// everydayNames are some that a user's own files in a solver's package may declare.
const everydayNames = "reference, parser, token, model, trial, cmp, big, heap"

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
		const file = "package %s\n\n//go:generate %q generate %[1]s.quad\n\nvar " + everydayNames + " int\n"
		module.Write(name+"/own.go", fmt.Appendf(nil, file, name, command))
	}
	succeed(t, module, "generate", "./...")
	out := succeed(t, module, "test", "-ldflags=-s -w", "-bench=.", "-benchtime=3x", "./motor")
	if strings.Count(out, " 0 allocs/op") != 2 {
		t.Errorf("want a cold and a warm benchmark without allocation:\n%s", out)
	}

	module.Write("main.go", testdata(t, "parallel.go.txt"))
	if out := succeed(t, module, "run", "-ldflags=-s -w", "."); strings.TrimSpace(out) != "true" {
		t.Errorf("two solvers in parallel:\n%s", out)
	}
}

func TestStandaloneNeedsNoModule(t *testing.T) {
	t.Parallel()
	module := usermodule.New(t)
	module.Write("go.mod", []byte("module "+usermodule.Path+"\n\ngo 1.24\n"))
	const source = twoRows + "abs(z) <= 5\noption precision = float32"
	write(module, generate(t, source, Options{Package: "single", Standalone: true}), "single")
	module.Write("single/own.go", []byte("package single\n\nvar "+everydayNames+" int\n"))
	out := succeed(t, module, "test", "-vet=all", "-ldflags=-s -w", "-v", "-run=Answers", "./...")
	if !strings.Contains(out, "8 of 8 comparisons agree") {
		t.Errorf("want the package compared with the reference:\n%s", out)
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
