// Package gen is the public face of the generator. It turns the text of a spec into Go source files in memory, or into
// a problem that package reference solves at once.
package gen

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/quadgen/quadgen/gen/internal/method"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// MaxFileSize is the size in bytes of the largest spec. Parse refuses a longer text, so nobody need read further than
// one byte past it.
const MaxFileSize = spec.MaxFileSize

// Spec is a checked spec. Its params, unknowns and multipliers are each flattened into one slice of numbers: the fields
// in the spec's order, and a matrix row by row.
type Spec struct {
	problem  *spec.Problem
	programs func() *programs   // made on first use
	smooth   func() *smoothForm // likewise
}

// Parse reads and checks a spec, in any of the usual encodings. The file's name is for messages and generated comments.
// The error lists the faults, each as file:line:column: message, with the line and a caret.
func Parse(file string, text []byte) (*Spec, error) {
	problem, err := spec.Parse(file, text)
	if err != nil {
		return nil, err
	}
	if err := method.Check(problem); err != nil {
		return nil, err
	}
	programs := sync.OnceValue(func() *programs { return compile(problem) })
	smooth := sync.OnceValue(func() *smoothForm { return smoothen(problem) })
	return &Spec{problem: problem, programs: programs, smooth: smooth}, nil
}

// Field is a named scalar or array.
type Field struct {
	Name   string // as in the spec; C1, C2, … for a constraint without a label
	Dims   []int  // empty for a scalar
	Offset int    // of its first entry in the flattened slice
	Doc    string // its comment
}

// Size is the number of entries.
func (f Field) Size() int { return spec.Field{Dims: f.Dims}.Size() }

// EntryName names entry number i, as in x, v[0] and A[0,1].
func (f Field) EntryName(i int) string {
	if len(f.Dims) == 0 {
		return f.Name
	}
	indexes := make([]string, len(f.Dims))
	for d, size := range slices.Backward(f.Dims) {
		indexes[d], i = strconv.Itoa(i%size), i/size
	}
	return f.Name + "[" + strings.Join(indexes, ",") + "]"
}

// Params lists the params.
func (s *Spec) Params() []Field { return publish(s.problem.Params) }

// Vars lists the unknowns.
func (s *Spec) Vars() []Field { return publish(s.problem.Vars) }

// Multipliers lists the constraints.
func (s *Spec) Multipliers() []Field { return publish(s.problem.Multipliers) }

// ConstraintLine is the line of the constraint at this place in Multipliers.
func (s *Spec) ConstraintLine(place int) int { return s.problem.Multipliers[place].Pos.Line }

// Defaults is a new slice with the default value of every param.
func (s *Spec) Defaults() []float64 { return slices.Clone(s.problem.Defaults) }

func publish(fields []spec.Field) []Field {
	out := make([]Field, len(fields))
	for i, f := range fields {
		out[i] = Field{Name: f.Name, Dims: slices.Clone(f.Dims), Offset: f.Offset, Doc: f.Doc}
	}
	return out
}

// Options says how to generate.
type Options struct {
	Package    string // the name of the Go package
	Standalone bool   // carry the runtime's source, and import the standard library alone
}

// File is a generated file.
type File struct {
	Name    string // without a folder
	Content []byte
}
