package gen

import (
	"fmt"
	"go/token"

	"github.com/quadgen/quadgen/gen/internal/emit"
	"github.com/quadgen/quadgen/gen/internal/method"
)

// maxParamNames bounds the fields of Params. The Go compiler searches them one by one at each use.
const maxParamNames = 20_000

// Generate writes the solver's package in memory. The same spec and options give the same bytes on every host.
//
// The stages are the packages in gen/internal: spec checks the text, kinks makes it smooth, lower finds its structure,
// kernels differentiates it, method writes the functions, code schedules them, and emit prints them.
func (s *Spec) Generate(options Options) ([]File, error) {
	if !token.IsIdentifier(options.Package) || options.Package == "_" {
		return nil, fmt.Errorf("%q cannot be the name of a Go package", options.Package)
	}
	solver, err := s.build()
	if err != nil {
		return nil, err
	}
	source, err := emit.Source(solver.Package, emit.Target{Package: options.Package})
	if err != nil {
		return nil, err
	}
	tables, err := emit.Tables(solver.Package, emit.Target{Package: options.Package})
	if err != nil {
		return nil, err
	}
	test, err := emit.Test(solver.Package, s.problem, emit.Target{Package: options.Package})
	if err != nil {
		return nil, err
	}
	files := []File{{"solver.go", source}, {"solver_tables.go", tables}, {"solver_test.go", test}}
	if options.Standalone {
		return standAlone(files, emit.Header(solver.File))
	}
	return files, nil
}

func (s *Spec) build() (*method.Solver, error) {
	if params := s.problem.Params; len(params) > maxParamNames {
		return nil, s.problem.Errorf(params[maxParamNames].Pos,
			"the solver would be too large: it passes the limit of %d named params; gather them into vectors", maxParamNames)
	}
	// The stages extend the graph, and what it holds already can change their output. So they get a new one.
	return method.Build(s.problem.Clone())
}
