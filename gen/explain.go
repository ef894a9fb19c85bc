package gen

import (
	"fmt"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/horizon"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/method"
)

// Explanation is what the generator finds in a spec, and what it makes of it.
type Explanation struct {
	Facts    []Fact
	Warnings []string // of what will hurt; each begins with file:line:column
}

// Fact is a few sentences on one topic.
type Fact struct{ Topic, Text string }

// Explain says what Generate would find and choose. It fails where Generate would.
func (s *Spec) Explain() (*Explanation, error) {
	solver, err := s.build()
	if err != nil {
		return nil, err
	}
	facts := []Fact{{"problem", class(solver.Model)}, {"size", size(solver)}, {"stages", stages(solver)}, {"loops", loops(solver)}}
	facts = append(append(facts, methods(solver)...), Fact{"iteration", iteration(solver)},
		Fact{"memory", fmt.Sprintf("%s in a Solver; no allocation.", bytesText(solver.Package.Bytes()))})
	return &Explanation{Facts: facts, Warnings: warnings(solver)}, nil
}

// methods lists the ways that a call may take. Each leaves to the next what it cannot settle.
func methods(s *method.Solver) (facts []Fact) {
	topic := "method"
	for _, text := range s.Methods {
		facts, topic = append(facts, Fact{topic, text}), "fallback"
	}
	if s.Missed != "" {
		facts = append(facts, Fact{"note", "Here " + s.Missed + "."})
	}
	return facts
}

func class(m *lower.Model) string {
	name := "a nonlinear program"
	switch limited := m.M > m.Squares; {
	case m.LinearRows() && m.CostDegree <= 1:
		name = "a linear program"
	case m.Convex:
		name = "a convex quadratic program"
	case m.LinearRows() && m.Quadratic():
		name = "a quadratic program, not known to be convex"
	case m.OneQuadric():
		name = "a quadratic cost on one quadric"
	case m.Quadratic():
		name = "a quadratically constrained quadratic program"
	case m.Squares > 0 && len(m.Rest.Terms) == 0 && !limited:
		name = "nonlinear least squares"
	case limited && m.LinearRows():
		name = "a nonlinear cost under linear constraints"
	}
	if m.Written != nil {
		name += ", once its kinks are rewritten"
	}
	return strings.ToUpper(name[:1]) + name[1:] + "."
}

func size(s *method.Solver) string {
	visible, _ := s.Visible()
	var bounded, equalities int
	for k, slot := range s.Slots[:len(s.Slots)-s.Squares] {
		if k < s.N && (slot.HasLower() || slot.HasUpper()) {
			bounded++
		} else if k >= s.N && slot.Fixed() {
			equalities++
		}
	}
	text := count(s.N, "unknown", "unknowns")
	if s.N > visible {
		text += fmt.Sprintf(" (%d of them hidden)", s.N-visible)
	}
	text += fmt.Sprintf(", %d with bounds; %s and %s", bounded, count(equalities, "equality", "equalities"),
		count(s.M-s.Squares-equalities, "inequality", "inequalities"))
	if s.Squares > 0 {
		text += "; " + count(s.Squares, "squared residual", "squared residuals")
	}
	pattern := s.Package.Structure
	return fmt.Sprintf("%s. Nonzeros: %d in the Jacobian, %d in the Hessian's lower triangle.", text, len(pattern.Jacobian),
		len(pattern.Hessian))
}

func stages(s *method.Solver) string {
	h := s.Horizon
	if h.Stages == 0 {
		return "No horizon, so Shift does nothing."
	}
	widths := map[int]int{}
	for _, stage := range h.Stage[:s.N] {
		widths[stage]++
	}
	text := fmt.Sprintf("%d stages of %s", h.Stages, count(widths[(h.Stages-1)/2], "unknown", "unknowns"))
	if shared := widths[horizon.Shared]; shared > 0 {
		text += fmt.Sprintf(", and %d that all share", shared)
	}
	return text + ". Shift moves the answer one stage earlier."
}

func loops(s *method.Solver) string {
	var list []string
	for _, l := range s.Evaluation.Loops {
		list = append(list, fmt.Sprintf("%s, %d times %d operations", l.Subject, l.Rounds, l.Work))
	}
	if list == nil {
		return "No nonlinear work is rolled into a loop."
	}
	return "Written once and run in a loop: " + strings.Join(list, "; ") + "."
}

func iteration(s *method.Solver) string {
	return fmt.Sprintf("About %d operations for the derivatives, and %d multiplications for a general factorisation.",
		s.Evaluation.Run, s.FactorWork)
}

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprint(n, " ", many)
}

func bytesText(n int64) string {
	switch {
	case n >= 1<<20:
		return fmt.Sprintf("%.1f MiB", float64(n)/(1<<20))
	case n >= 1<<10:
		return fmt.Sprintf("%.1f KiB", float64(n)/(1<<10))
	}
	return fmt.Sprint(n, " bytes")
}
