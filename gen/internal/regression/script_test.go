package regression

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/gen/internal/listing"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime/solvertest"
)

var folder = flag.String("folder", "testdata", "where the groups of problems are")

// defaultTolerance leaves three digits between the solver's tolerance and the judge's, for conditioning.
const defaultTolerance = 1e-6

// problem is a spec with its script.
type problem struct {
	name      string // such as "hard/budget"
	spec      *gen.Spec
	written   *solvertest.Problem // for the judge
	single    bool
	tolerance float64
	mayFail   bool
	calls     []call
}

// call is a request, and what must come out of it. A nil slice is not checked.
type call struct {
	request
	statuses, certificates         []string
	cost, costAtMost               []float64 // one number
	vars, multipliers, sensitivity []float64
	iterations                     []float64 // the least and the most
	planted, within                []float64 // the answer, and how far each entry may be from it
	remark                         string
}

// loadProblems reads all of testdata.
func loadProblems(t *testing.T) []*problem {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(*folder, "*", "*.quad"))
	if err != nil || len(files) == 0 {
		t.Fatalf("no problems in testdata: %v", err)
	}
	problems := plantedProblems(t)
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		p, err := parseProblem(file, string(text))
		if err != nil {
			t.Errorf("%s: %v", file, err)
			continue
		}
		problems = append(problems, p)
	}
	return problems
}

// newProblem is a spec without calls.
func newProblem(name, text string) (p *problem, err error) {
	p = &problem{name: name, tolerance: defaultTolerance}
	if p.spec, err = gen.Parse(name, []byte(text)); err != nil {
		return nil, err
	}
	checked, err := spec.Parse(name, []byte(text))
	if err != nil {
		return nil, err
	}
	p.single = checked.Options.Float32
	p.written, err = solvertest.NewProblem(listing.Write(checked), checked.Defaults)
	return p, err
}

func parseProblem(file, text string) (*problem, error) {
	p, err := newProblem(filepath.Base(filepath.Dir(file))+"/"+strings.TrimSuffix(filepath.Base(file), ".quad"), text)
	if err != nil {
		return nil, err
	}
	s := script{problem: *p, next: request{Params: p.spec.Defaults()}}
	for _, words := range commands(text) {
		if err := s.do(words[0], words[1:]); err != nil {
			return nil, fmt.Errorf("%s: %w", strings.Join(words, " "), err)
		}
	}
	if len(s.calls) == 0 {
		return nil, errors.New("the script has no call")
	}
	return &s.problem, nil
}

// commands splits the script in a spec's comments into the words of each command.
func commands(text string) (all [][]string) {
	var joined strings.Builder
	for line := range strings.Lines(text) {
		if line, ok := strings.CutPrefix(strings.TrimSpace(line), "#>"); ok {
			joined.WriteString(line + ";")
		}
	}
	for command := range strings.SplitSeq(strings.ReplaceAll(joined.String(), `\;`, " "), ";") {
		if words := strings.Fields(command); len(words) > 0 {
			all = append(all, words)
		}
	}
	return all
}

// script is a problem whose commands are being read.
type script struct {
	problem
	next request
}

func (s *script) do(command string, args []string) (err error) {
	switch command {
	case "tolerance":
		s.tolerance, err = strconv.ParseFloat(strings.Join(args, " "), 64)
	case "may-fail":
		s.mayFail = true
	case "set":
		err = s.assign(s.next.Params, args)
	case "along":
		if s.next.Along == nil {
			s.next.Along = make([]float64, len(s.next.Params))
		}
		err = s.assign(s.next.Along, args)
	case "reset":
		s.next.Reset = true
	case "budget":
		s.next.Budget, err = strconv.Atoi(strings.Join(args, " "))
	case "want":
		s.calls = append(s.calls, call{request: s.next, statuses: args})
		s.next = request{Params: slices.Clone(s.next.Params)}
	default:
		if len(s.calls) == 0 {
			return errors.New("unknown before the first call")
		}
		err = s.calls[len(s.calls)-1].expect(command, args)
	}
	return err
}

// assign writes "NAME V…" into flattened parameters.
func (s *script) assign(params []float64, args []string) error {
	for _, field := range s.spec.Params() {
		if len(args) > 0 && field.Name == args[0] {
			values, err := numbers(args[1:], field.Size())
			copy(params[field.Offset:], values)
			return err
		}
	}
	return errors.New("no such parameter")
}

func (c *call) expect(what string, args []string) (err error) {
	switch what {
	case "cost":
		c.cost, err = numbers(args, 1)
	case "cost-at-most":
		c.costAtMost, err = numbers(args, 1)
	case "vars":
		c.vars, err = numbers(args, len(args))
	case "multipliers":
		c.multipliers, err = numbers(args, len(args))
	case "sensitivity":
		c.sensitivity, err = numbers(args, len(args))
	case "iterations":
		c.iterations, err = numbers(args, 2)
	case "certificate":
		c.certificates = args
	default:
		err = errors.New("unknown command")
	}
	return err
}

func numbers(words []string, count int) (values []float64, err error) {
	if len(words) != count {
		return nil, fmt.Errorf("%d numbers, want %d", len(words), count)
	}
	values = make([]float64, count)
	for i, word := range words {
		if values[i], err = strconv.ParseFloat(word, 64); err != nil {
			return nil, err
		}
	}
	return values, nil
}
