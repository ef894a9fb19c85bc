package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/quadgen/quadgen/cmd/internal/cli"
)

// solver is one that can be timed.
type solver struct {
	name, title string
	*peer       // nil for those in Go
}

// peer is a solver in C or C++.
type peer struct {
	source    string   // in the folder c
	settings  []string // each is tried on each workload, and the best one counts; the source looks for words in them
	header    string   // below a prefix's include folder: the peer is installed where this is
	includes  []string // further folders there that hold its headers
	libraries []string
	tolerance float64 // if it is looser than the judge's, which then allows for it
	debian    string  // the package that holds it, if there is one; pkg-config then knows it too

	// Set once it is found and built.
	flags   []string
	env     []string // lets its program find libraries under a prefix
	version string
}

// The names of the solvers.
const (
	generated       = "generated"
	referenceSolver = "reference"
	hand            = "hand"
	nlopt           = "nlopt"
	ipopt           = "ipopt"
	daqp            = "daqp"
	osqp            = "osqp"
	acados          = "acados"
)

// prefixVariable lists, as PATH does, folders under which peers are installed.
const prefixVariable = "PEERBENCH_PREFIX"

func allSolvers() []solver {
	return []solver{
		{generated, "generated", nil},
		{referenceSolver, "reference", nil},
		{nlopt, "NLopt", &peer{
			source: "nlopt.c", header: "nlopt.h", libraries: []string{"nlopt"}, debian: "libnlopt-dev",
			settings: []string{"relative rows", "absolute rows", "tight rows"},
		}},
		{daqp, "DAQP", &peer{
			source: "daqp.c", header: "daqp/eq_elim.h", libraries: []string{"daqp"},
			settings: []string{"warm", "warm, shifted", "cold", "warm, eliminating", "cold, eliminating"},
		}},
		{osqp, "OSQP", &peer{
			source: "osqp.c", header: "osqp/osqp_api_functions.h", libraries: []string{"osqp"}, tolerance: leastAllowance,
			settings: []string{"testing every 25", "testing every 5", "testing every 5, polishing"},
		}},
		{acados, "acados", &peer{
			source: "acados.c", header: "acados_c/ocp_nlp_interface.h", includes: []string{"blasfeo/include", "hpipm/include"},
			libraries: []string{"acados", "hpipm", "blasfeo"},
			settings: []string{
				"HPIPM, full condensing", "HPIPM, full condensing, warm", "HPIPM, partial condensing", "HPIPM, no condensing",
				"DAQP, full condensing", "DAQP, full condensing, warm",
			},
		}},
		{ipopt, "Ipopt", &peer{
			source: "ipopt.cpp", header: "coin-or/IpTNLP.hpp", includes: []string{"coin-or"}, libraries: []string{"ipopt", "stdc++"},
			debian: "coinor-libipopt-dev", settings: []string{"warm barrier gone", "warm barrier 1e-4", "adaptive barrier"},
		}},
		{hand, "by hand", nil},
	}
}

func (s solver) isPeer() bool { return s.peer != nil }

func solverNames() (names []string) {
	for _, s := range allSolvers() {
		names = append(names, s.name)
	}
	return names
}

// findSolvers gives those of a list that are installed, and a message for each that is not.
func findSolvers(list string) (found []solver, missing []string, err error) {
	names := strings.Split(list, ",")
	for _, name := range names {
		if !slices.Contains(solverNames(), name) {
			return nil, nil, cli.Usagef("there is no solver %q; there are %s", name, strings.Join(solverNames(), ", "))
		}
	}
	_, noCompiler := exec.LookPath(compiler)
	for _, s := range allSolvers() {
		switch {
		case !slices.Contains(names, s.name):
		case !s.isPeer() || noCompiler == nil && s.find():
			found = append(found, s)
		case s.debian != "":
			missing = append(missing, fmt.Sprintf(
				"%s is missing. On Debian or Ubuntu: sudo apt-get install g++ pkg-config %s", s.title, s.debian))
		default:
			missing = append(missing, fmt.Sprintf("%s is missing. It needs %s, and include/%s under a folder that %s names.",
				s.title, compiler, s.header, prefixVariable))
		}
	}
	return found, missing, nil
}

// find looks under the user's prefixes, and then asks pkg-config or looks under the usual ones.
func (s solver) find() bool {
	prefixes := filepath.SplitList(os.Getenv(prefixVariable))
	if s.debian == "" {
		prefixes = append(prefixes, os.Getenv("ACADOS_SOURCE_DIR"), "/usr/local", "/usr")
	}
	for _, prefix := range prefixes {
		whole, err := filepath.Abs(prefix)
		include := filepath.Join(whole, "include")
		if _, absent := os.Stat(filepath.Join(include, s.header)); prefix == "" || err != nil || absent != nil {
			continue
		}
		lib := filepath.Join(whole, "lib")
		s.flags, s.env = []string{"-I", include, "-L", lib, "-Wl,-rpath," + lib}, []string{"LD_LIBRARY_PATH=" + lib}
		for _, folder := range s.includes {
			s.flags = append(s.flags, "-I", filepath.Join(include, folder))
		}
		return true
	}
	// Debian's --libs for Ipopt names libraries that its package does not bring, and that a shared one does not need.
	flags, err := output(exec.Command("pkg-config", "--cflags", "--libs-only-L", s.name))
	s.flags = strings.Fields(flags)
	return s.debian != "" && err == nil
}

// output runs a command and gives what it printed. If it fails, the error holds its messages.
func output(cmd *exec.Cmd) (string, error) {
	var messages strings.Builder
	cmd.Stderr = &messages
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", strings.Join(cmd.Args, " "), err, &messages)
	}
	return strings.TrimSpace(string(out)), nil
}
