package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/template"
	"time"

	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/gen/cmodel"
)

const (
	project   = "github.com/quadgen/quadgen"
	compiler  = "cc"
	goProgram = "timed.exe" // Windows needs the suffix, and other systems ignore it
)

// workshop is a temporary Go module, named timed, in which the programs that are timed are built and run.
type workshop struct {
	ctx       context.Context
	root, dir string   // of the checkout, and its own
	env       []string // further variables for what is run
}

// findCheckout gives the root of the checkout that the working directory is in.
func findCheckout() (string, error) {
	root, err := output(exec.Command("go", "list", "-m", "-f", "{{.Dir}}", project))
	if err != nil {
		return "", fmt.Errorf("peerbench needs Go, and must run inside a checkout of quadgen: %w", err)
	}
	return root, nil
}

// source is the path of one of peerbench's own files.
func (s workshop) source(name string) string { return filepath.Join(s.root, "cmd/peerbench", name) }

func (s workshop) write(name string, content []byte) error {
	file := filepath.Join(s.dir, name)
	return errors.Join(os.MkdirAll(filepath.Dir(file), 0o777), os.WriteFile(file, content, 0o666))
}

func (s workshop) command(name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(s.ctx, name, args...)
	cmd.Dir = s.dir
	flags := "GOFLAGS=" + os.Getenv("GOFLAGS") + " -mod=mod -buildvcs=false"
	cmd.Env = append(cmd.Environ(), "GOWORK=off", flags, "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	cmd.Env = append(cmd.Env, s.env...)
	return cmd
}

func (s workshop) run(name string, args ...string) error {
	_, err := output(s.command(name, args...))
	return err
}

// open makes the folder a module that depends on the checkout.
func (s workshop) open() error {
	sums, err := os.ReadFile(s.source("go.sum"))
	if err != nil {
		return err
	}
	module := "module timed\n\ngo 1.24\n"
	for _, m := range [][2]string{{"", s.root}, {"/cmd/peerbench", s.source("")}, {"/gen/cmodel", s.source("cmodel")}} {
		module += fmt.Sprintf("\nrequire %s v0.0.0\n\nreplace %[1]s => %q\n", project+m[0], m[1])
	}
	return errors.Join(s.write("go.mod", []byte(module)), s.write("go.sum", sums))
}

// generate writes a workload's solver.
func (s workshop) generate(w *workload) error {
	files, err := w.spec.Generate(gen.Options{Package: w.ID})
	for _, f := range files {
		err = errors.Join(err, s.write(filepath.Join(w.ID, f.Name), f.Content))
	}
	return err
}

// buildGo builds one program for all solvers in Go.
func (s workshop) buildGo(workloads []*workload, withGenerated bool) error {
	layout, err := template.ParseFiles(s.source("driver/main.go.tmpl"))
	if err != nil {
		return err
	}
	var text strings.Builder
	err = layout.Execute(&text, struct {
		Workloads []*workload
		Generated bool
	}{workloads, withGenerated})
	if err := errors.Join(err, s.write("main.go", []byte(text.String()))); err != nil {
		return err
	}
	return s.run("go", "build", "-o", goProgram, ".")
}

// printModel gives a workload's C.
func (s workshop) printModel(w *workload) (string, error) {
	file, text := w.file, []byte(w.Text)
	if w.slack != "" {
		var err error
		if text, err = os.ReadFile(w.slack); err != nil {
			return "", err
		}
		file = w.slack
	}
	model, err := cmodel.Print(file, text, cmodel.Options{Name: w.ID, Horizon: w.horizon, Stages: w.isFor(acados)})
	w.quadratic = model.Quadratic
	return model.Source, err
}

// buildPeers builds a program for each peer, and gives the faults of those that it could not.
func (s workshop) buildPeers(workloads []*workload, peers []solver) (faults map[string]error, err error) {
	text, table := "#include \"harness.h\"\n\n", ""
	for _, w := range workloads {
		if w.only == nil || slices.ContainsFunc(peers, func(peer solver) bool { return w.isFor(peer.name) }) {
			model, err := s.printModel(w)
			if err != nil {
				return nil, err
			}
			text, table = text+model, table+fmt.Sprintf("\t[%s] = &%s,\n", w.ID[1:], w.ID)
		}
	}
	if err := s.write("c/models.c", []byte(text+"const struct model *const models[] = {\n"+table+"\tNULL};\n")); err != nil {
		return nil, err
	}
	if err := s.compile("-O2", "-I", s.source("c"), "-c", "c/models.c", s.source("c/harness.c")); err != nil {
		return nil, err
	}
	faults = map[string]error{}
	for _, peer := range peers {
		args := append([]string{"-O3", "-o", peer.name, s.source("c/" + peer.source), "models.o", "harness.o"}, peer.flags...)
		for _, library := range peer.libraries {
			args = append(args, "-l"+library)
		}
		s.env = nil
		if faults[peer.name] = s.compile(append(args, "-lm")...); faults[peer.name] == nil {
			s.env = peer.env
			peer.version, faults[peer.name] = output(s.command(filepath.Join(s.dir, peer.name)))
		}
	}
	return faults, nil
}

// compile runs the C compiler, for this very processor.
func (s workshop) compile(args ...string) error {
	return s.run(compiler, append([]string{"-march=native", "-fno-math-errno"}, args...)...)
}

// buildCost is what it takes to go from a spec to compiled code.
type buildCost struct {
	seconds float64
	bytes   float64 // the peak of the largest process; NaN where the system does not tell

	lines, tableLines int // of generated code, tests apart
}

// freshFile differs from run to run, which keeps its package out of Go's cache.
const freshFile = "fresh.go"

// timeBuild runs quadgen generate and go build as a user would, with only the runtime in Go's cache.
func (s workshop) timeBuild(w *workload) (cost buildCost, err error) {
	quadgen := filepath.Join(s.dir, "quadgen.exe")
	file := w.ID + ".quad"
	err = errors.Join(
		s.write(file, []byte(w.Text)),
		s.write(filepath.Join(w.ID, freshFile), fmt.Appendf(nil, "package %s // in %q\n", w.ID, s.dir)),
		s.run("go", "build", "-o", quadgen, project+"/cmd/quadgen"))
	if err != nil {
		return cost, err
	}
	begin := time.Now()
	for _, cmd := range []*exec.Cmd{s.command(quadgen, "generate", "-o", w.ID, file), s.command("go", "build", "./"+w.ID)} {
		if _, err := output(cmd); err != nil {
			return cost, err
		}
		cost.bytes = max(cost.bytes, peakMemory(cmd.ProcessState))
	}
	cost.seconds = time.Since(begin).Seconds()
	return cost, cost.count(filepath.Join(s.dir, w.ID))
}

func (c *buildCost) count(folder string) error {
	files, err := os.ReadDir(folder)
	for _, file := range files {
		text, failed := os.ReadFile(filepath.Join(folder, file.Name()))
		switch err = errors.Join(err, failed); {
		case strings.HasSuffix(file.Name(), "_tables.go"):
			c.tableLines += bytes.Count(text, []byte("\n"))
		case !strings.HasSuffix(file.Name(), "_test.go") && file.Name() != freshFile:
			c.lines += bytes.Count(text, []byte("\n"))
		}
	}
	return err
}

// codeSizes gives, by package path, the bytes of machine code that the linker kept in the Go program.
func (s workshop) codeSizes() (map[string]float64, error) {
	symbols, err := output(s.command("go", "tool", "nm", "-size", goProgram))
	sizes := map[string]float64{}
	for line := range strings.Lines(symbols) {
		if f := strings.Fields(line); len(f) >= 4 && f[2] == "T" { // address, size, kind, name
			size, _ := strconv.ParseFloat(f[1], 64)
			owner, _, _ := strings.Cut(f[3], ".")
			sizes[owner] += size
		}
	}
	return sizes, err
}
