package spec

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/text"
)

// Parse reads and checks a spec. Its error lists the first few faults, each as "file:line:column: message" with the
// source line and a caret.
func Parse(file string, data []byte) (*Problem, error) { return parse(file, data, fullBudget) }

func parse(file string, data []byte, budget budget) (*Problem, error) {
	problem := &Problem{File: file, Graph: &expr.Graph{}}
	if len(data) > MaxFileSize {
		return nil, problem.Errorf(Pos{1, 1}, "the file is too large: the limit is %d MiB", MaxFileSize>>20)
	}
	source, err := text.Decode(data)
	if err != nil {
		return nil, problem.Errorf(Pos{1, 1}, "%v", err)
	}
	problem.Source = source
	c := newChecker(problem)
	c.budget = budget
	p := newParser(source, c.scope)
	for !c.done() {
		s := p.statement()
		if s == nil {
			break
		}
		if p.fault != nil {
			c.faults = append(c.faults, *p.fault)
			c.damaged = true
			c.abandon(s)
			p.skipStatement(c.excuse)
			continue
		}
		c.statement(s)
	}
	if c.finish(); len(c.faults) > 0 {
		slices.SortStableFunc(c.faults, func(a, b fault) int { return a.place().compare(b.place()) })
		return nil, problem.report(c.faults)
	}
	c.attachDocs(p)
	problem.symbols = c.symbols
	return problem, nil
}
