// Sizes prints how much memory and machine code each of the given generated packages takes, as a Markdown table. It
// links each into a program that only calls Solve, and reads the program's symbols. Run it in the module's root.
package main

import (
	"debug/elf"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
)

const module = "github.com/quadgen/quadgen"

const program = `package main

import generated %q

var (
	solver generated.Solver
	params generated.Params
)

func main() { solver.Solve(&params) }
`

// sizes are in bytes.
type sizes struct{ solver, generated, runtime uint64 }

func main() {
	arch := flag.String("arch", "", "the `GOARCH` to build for (default: this machine's)")
	flag.Parse()
	if err := write(os.Stdout, *arch, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "sizes:", err)
		os.Exit(1)
	}
}

func write(w io.Writer, arch string, folders []string) error {
	scratch, err := os.MkdirTemp("", "sizes")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	fmt.Fprintln(w, "| Spec | `Solver`, bytes | Generated code, kB | Runtime code, kB |\n|---|--:|--:|--:|")
	for _, folder := range folders {
		importPath := path.Join(module, filepath.ToSlash(folder))
		binary, err := link(importPath, arch, scratch)
		if err != nil {
			return err
		}
		s, err := measure(binary, importPath)
		if err != nil {
			return err
		}
		fmt.Fprintf(w, "| `%s` | %d | %.1f | %.1f |\n",
			path.Base(importPath), s.solver, float64(s.generated)/1e3, float64(s.runtime)/1e3)
	}
	return nil
}

// link builds the program for Linux, so that it is an ELF file on any host.
func link(importPath, arch, scratch string) (binary string, err error) {
	source, binary := filepath.Join(scratch, "main.go"), filepath.Join(scratch, "program")
	if err := os.WriteFile(source, fmt.Appendf(nil, program, importPath), 0o666); err != nil {
		return "", err
	}
	build := exec.Command("go", "build", "-o", binary, source)
	build.Env, build.Stderr = append(build.Environ(), "GOOS=linux", "GOARCH="+arch), os.Stderr
	return binary, build.Run()
}

func measure(binary, importPath string) (s sizes, err error) {
	file, err := elf.Open(binary)
	if err != nil {
		return s, err
	}
	defer file.Close()
	symbols, err := file.Symbols()
	if err != nil {
		return s, err
	}
	for _, symbol := range symbols {
		switch {
		case symbol.Name == "main.solver":
			s.solver = symbol.Size
		case elf.ST_TYPE(symbol.Info) != elf.STT_FUNC:
		case strings.HasPrefix(symbol.Name, importPath+"."):
			s.generated += symbol.Size
		case strings.HasPrefix(symbol.Name, module+"/runtime"): // and the packages below it
			s.runtime += symbol.Size
		}
	}
	if s.solver == 0 || s.generated == 0 {
		return s, errors.New("found no solver among the symbols of " + importPath)
	}
	return s, nil
}
