// Package sqp is the safeguarded method: sequential quadratic programming with a line search inside a funnel, after
// Kiessling, Leyffer and Vanaret, "A Unified Funnel Restoration SQP Algorithm". docs/methods.md describes it.
package sqp

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/kkt"
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/qp"
	"github.com/quadgen/quadgen/runtime/internal/verdict"
)

// Vectors is the least number of vectors, each with an entry for every slot, that a Method takes from its arena.
const Vectors = iterate.Vectors + qp.Vectors + 2

// Stepper is a quick way through the part of a run that needs no safeguard.
type Stepper[F num.Float] interface {
	// FullSteps iterates from Point and Dual while State.Iterations is below budget, and reports whether it has reached a
	// point that is Solved. It may give up at any time, at a point where the problem is defined, and may use the Kernels'
	// arrays.
	FullSteps(tolerance F, budget int) bool
}

// Progress describes one iterate.
type Progress[F num.Float] struct {
	Iteration     int
	Cost          F
	Infeasibility F    // the largest violation, relative to its row's terms
	Stationarity  F    // the largest derivative of the Lagrangian, relative to its terms
	StepLength    F    // the share of the last step that was taken
	Correction    F    // the curvature that was added for it, relative to the cost's
	Restoring     bool // the step only reduced the violation
}

// Course is what a run has learnt on its way. With it, many calls with a small budget get as far as one with a large one.
type Course[F num.Float] struct {
	funnel  funnel[F]
	region  region[F]
	history history[F]
	scales  scales[F]
	spread  spread[F]

	restoring    bool
	restoreUntil F    // the violation at which restoration ends
	restoreShare F    // the same for the next one, as a share of the violation at its start
	leapt        bool // to the end of a series of steps, so the solution may be degenerate
	forgot       bool // the multipliers have been reset once
}

// Start says what a run starts from.
type Start uint8

// The starts.
const (
	Cold    Start = iota
	Warm          // the answer to a problem like this one
	Shifted       // a prediction of this very answer, from the call before
	Resumed       // where the budget ran out, with the Course of that run
)

// Method is the method at work on one problem.
type Method[F num.Float] struct {
	Iterate iterate.Iterate[F]
	Sub     qp.Solver[F]
	Course  Course[F]

	Iterations   *int              // counts the steps
	Stepper      Stepper[F]        // may be nil
	Trace        func(Progress[F]) // if not nil, called at the start and after every step
	Conflict     []F               // if not nil, gets the multipliers of the violation after Infeasible
	StopFeasible bool              // end as Feasible once the 2-norm of the unscaled violations is within the tolerance
	GaussNewton  bool              // leave out the curvature of the rows, and so give no verdict

	// Wary ends the run, as IterationLimit and with Cut set, after a step that the line search had to cut, or a few that
	// do not converge. The Sub's Step is then the whole step from the Iterate's Base.
	Wary, Cut bool

	// Singular reports that the answer is a point without derivatives, which probes alone have shown to be a minimum.
	Singular bool

	// Measured reports whether the Iterate is evaluated and rescaled at the answer. It is not after the Stepper's.
	Measured bool

	budget      int
	wasFeasible bool // at some point of this run, so the problem is not infeasible
	left        F    // the cost at the last stationary point that a probe has led away from
	rowScale    []F  // a row's violation counts relative to this; it is part of the course
	spare       []F
}

// Init takes the method's memory, which must be the same in a call that resumes a run. The plan may be nil if the problem
// has Factors.
func (m *Method[F]) Init(p *model.Problem[F], plan *kkt.Plan, tolerance F, memory *num.Arena[F]) {
	m.rowScale, m.spare = memory.Take(len(p.Point)), memory.Take(len(p.Point))
	m.Iterate.Init(p, tolerance, memory)
	m.Sub.Init(&m.Iterate, plan, memory)
}

// proceed is the Status of a run that has not ended.
const proceed model.Status = 0

// Run iterates from Point and Dual until it has a verdict, or Iterations has reached the budget.
func (m *Method[F]) Run(budget int, start Start) model.Status {
	m.budget, m.left = budget, num.Inf[F]()
	m.Cut, m.Singular, m.wasFeasible = false, false, false
	status := m.begin(start)
	if status == proceed && (start == Warm || start == Shifted) && m.mayCruise() {
		status = m.cruise()
	}
	for stepper := m.Stepper; status == proceed; {
		if stepper != nil && m.Course.history.cruising() && !m.Course.restoring {
			if stepper.FullSteps(m.Iterate.Tolerance, budget) {
				m.Measured = false
				return model.Solved
			}
			stepper = nil // what stopped it will hardly go away
			m.Course.history = history[F]{}
			m.takeUp(true)
		}
		status = m.advance()
	}
	if m.Course.restoring && status != model.IterationLimit {
		clear(m.Iterate.Dual) // those of the violation mean nothing to the user
	}
	return status
}

func (m *Method[F]) begin(start Start) model.Status {
	it := &m.Iterate
	if start != Resumed {
		m.Course = Course[F]{restoreShare: 0.5, region: newRegion[F](), history: history[F]{steady: start != Cold},
			scales: m.Course.scales}
	}
	if it.AimAtCost(); m.Course.restoring {
		it.AimAtRows(m.rowScale)
	}
	if m.Measured = false; it.LimitsCross(m.Conflict) {
		for j, x := range it.Point[:it.N] {
			if within := min(max(x, min(it.Lower[j], it.Upper[j])), max(it.Lower[j], it.Upper[j])); num.Finite(within) {
				it.Point[j] = within
			}
		}
		clear(it.Dual)
		return model.Infeasible
	}
	it.Clip()
	if m.endsUnseen() {
		return model.IterationLimit
	}
	if !(start == Shifted && m.reuseScales()) && !m.takeUp(start == Warm || start == Shifted || *m.Iterations > 0) {
		return model.Stalled
	}
	if start == Cold {
		m.approach()
	}
	m.Measured = true
	return proceed
}

// approach leaves a cold start among many limits by an interior-point method, which counts as one iteration. That spares
// the many subproblems, each as dear, whose working sets would only be thrown away.
func (m *Method[F]) approach() {
	it := &m.Iterate
	if it.ModelIsExact() || m.StopFeasible || *m.Iterations+1 >= m.budget || !num.AllZero(it.Dual) || !m.Sub.NeedsApproach(it) {
		return
	}
	m.trace()
	it.Mark()
	if m.Course.history.steady = m.Sub.Approach(it, firstStride); m.Course.history.steady {
		*m.Iterations++
	} else {
		it.Return()
	}
	m.takeUp(false)
}

// takeUp goes on from a point that the method has not made itself, and reports whether the problem is defined there or
// nearby. If it is near an answer, the squares get the multipliers of their values.
func (m *Method[F]) takeUp(nearAnswer bool) bool {
	it := &m.Iterate
	if nearAnswer && it.Squares > 0 && !it.Restoring() && it.Values() {
		it.TrustSoftRows()
	}
	m.Sub.GuessFromDual(it)
	if !m.evaluate() {
		if !it.EnterDomain() {
			return false
		}
		m.Sub.GuessFromDual(it)
	}
	m.measure()
	return true
}

func (m *Method[F]) evaluate() bool {
	if m.GaussNewton {
		return m.Iterate.Linearize()
	}
	return m.Iterate.Evaluate()
}

// measure follows an evaluation.
func (m *Method[F]) measure() {
	it := &m.Iterate
	it.Measure()
	it.Rescale()
	m.wasFeasible = m.wasFeasible || it.Infeasibility == 0
	m.Course.spread.record(verdict.Growth(it))
	m.Course.scales = scales[F]{cost: it.CostWeight * it.CostScale, energy: it.Energy}
}

// endsUnseen reports whether a real-time iteration has had its one step. A look at the new point would cost another.
func (m *Method[F]) endsUnseen() bool {
	return m.budget == 1 && *m.Iterations >= 1 && !m.Iterate.ModelIsExact()
}

// advance takes one step from the measured point, or ends the run.
func (m *Method[F]) advance() model.Status {
	it := &m.Iterate
	if m.Course.restoring && m.isRestored() {
		m.endRestoring()
	} else if m.Course.restoring && !it.LinearRows {
		m.relaxRows()
	}
	m.trace()
	if m.StopFeasible && m.rawViolation() <= it.Tolerance {
		return model.Feasible
	}
	if m.Course.history.share < 1 && m.solvesEquations() { // whole steps have ceased to help
		return model.Solved
	}
	if m.StopFeasible && !m.Course.restoring && it.Feasible() {
		m.beginRestoring(true)
	}
	return m.follow(m.findStep())
}

// follow acts on the step, or on the failure to find one.
func (m *Method[F]) follow(found bool) model.Status {
	it, sub := &m.Iterate, &m.Sub
	if found && m.stepIsNewtons() && verdict.Near(it, sub.Step, sub.Side) {
		return m.conclude()
	}
	if found && m.stepIsNewtons() && verdict.LandsOnSingularMinimum(it, sub.Step, m.spare) {
		copy(it.Dual, sub.Target)
		m.Singular = true
		return m.minimum()
	}
	if found && m.runsAway() {
		return model.Unbounded
	}
	if *m.Iterations >= m.budget {
		return model.IterationLimit
	}
	switch {
	case found && (m.sidestep() || m.search()):
	case it.Feasible():
		return m.stagnate()
	default:
		m.beginRestoring(it.LinearRows)
		return proceed
	}
	if *m.Iterations++; m.endsUnseen() || m.Cut {
		return model.IterationLimit
	}
	return proceed
}

// runsAway reports whether the step shows that the cost falls without end.
func (m *Method[F]) runsAway() bool {
	it := &m.Iterate
	if it.Restoring() || !it.Feasible() {
		return false
	}
	suspect := it.ModelIsExact() && it.Length(m.Sub.Step) > 0.5 || !it.ModelIsExact() && m.Course.spread.isFar()
	return suspect && verdict.IsRay(it, m.Sub.Step, m.Sub.Side, m.spare)
}

// rawViolation is the 2-norm of the rows' violations, in their own units.
func (m *Method[F]) rawViolation() F {
	var sum F
	for k := m.Iterate.N; k < m.Iterate.Limited; k++ {
		e := m.Iterate.Excess(k, m.Iterate.Point[k])
		sum += e * e
	}
	return num.Sqrt(sum)
}

func (m *Method[F]) trace() {
	if m.Trace == nil {
		return
	}
	it, last := &m.Iterate, &m.Course.history
	progress := Progress[F]{*m.Iterations, it.Cost, it.Infeasibility, it.BackwardError(), last.share, last.damping, it.Restoring()}
	if it.Restoring() {
		it.AimAtCost()
		it.Values()
		progress.Cost = it.Cost
		it.AimAtRows(m.rowScale)
		it.Evaluate()
	}
	m.Trace(progress)
}
