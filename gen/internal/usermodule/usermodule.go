// Package usermodule gives a test a temporary Go module that depends on this checkout, as a user's module does, so that
// the test can compile and run generated code. It never uses the network.
package usermodule

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Path is the temporary module's path: the package in its folder "fit" is imported as Path + "/fit".
const Path = "user"

const project = "github.com/quadgen/quadgen"

// Module is a module in a folder that is removed when the test ends.
type Module struct {
	Dir string
	t   testing.TB
}

// New makes an empty module. It skips the test under -short, since compiling is slow.
func New(t testing.TB) *Module {
	t.Helper()
	if testing.Short() {
		t.Skip("compiles generated code")
	}
	out, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", project).Output()
	if err != nil {
		t.Fatalf("finding the checkout: %v", err)
	}
	checkout := strings.TrimSpace(string(out))
	sums, err := os.ReadFile(filepath.Join(checkout, "go.sum"))
	if err != nil {
		t.Fatal(err)
	}

	m := &Module{Dir: t.TempDir(), t: t}
	const goMod = "module %s\n\ngo 1.24\n\nrequire %s v0.0.0\n\nreplace %[2]s => %q\n"
	m.Write("go.mod", fmt.Appendf(nil, goMod, Path, project, checkout))
	m.Write("go.sum", sums)
	return m
}

// Write creates or replaces a file, and the folders on its path. The name is slash-separated, from the module's root.
func (m *Module) Write(name string, content []byte) {
	m.t.Helper()
	path := filepath.Join(m.Dir, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		m.t.Fatal(err)
	}
	if err := os.WriteFile(path, content, 0o644); err != nil {
		m.t.Fatal(err)
	}
}

// Go runs the go command in the module's root, and returns all that it printed.
func (m *Module) Go(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir = m.Dir
	cmd.Env = append(cmd.Environ(), "GOPROXY=off", "GOWORK=off", "GOFLAGS=-mod=mod -buildvcs=false -trimpath")
	out, err := cmd.CombinedOutput()
	return string(out), err
}

// Build compiles the main package in the module's root, and returns the program's path. It ends the test if that fails.
func (m *Module) Build() string {
	m.t.Helper()
	program := filepath.Join(m.Dir, "program.exe") // Windows needs the suffix, and other systems ignore it
	// Debugging information is left out of the module's own packages, since it only costs time.
	out, err := m.Go("build", "-gcflags", Path+"/...=-dwarf=false", "-ldflags=-s -w", "-o", program, ".")
	if err != nil {
		m.t.Fatalf("go build: %v\n%s", err, out)
	}
	return program
}
