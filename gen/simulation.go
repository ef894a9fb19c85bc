package gen

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/horizon"
	"github.com/quadgen/quadgen/gen/internal/kinks"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/reference"
)

// Simulation is a closed loop around the reference solver. Each tick solves, gives some params their next values, and shifts
// the answer one stage for the next tick to start from.
//
// Its expressions may use all of the spec's names and functions, and tick, which counts from 0.
type Simulation struct {
	spec    *Spec
	solver  *reference.Solver
	params  []float64
	tick    int
	updates []update
	shown   []shown
	signals []signal

	laterVars, laterConstraints []int
}

// update gives some params their next values.
type update struct {
	formula *spec.Formula
	field   spec.Field
	places  []int
}

// shown is an expression whose entries are recorded.
type shown struct {
	formula *spec.Formula
	field   spec.Field // its text, and its dimensions at the first tick
}

// Simulation starts a loop from a copy of the given params.
func (s *Spec) Simulation(params []float64) *Simulation {
	sim := &Simulation{spec: s, solver: s.Solver(), params: slices.Clone(params)}
	sim.laterVars, sim.laterConstraints = s.later()
	return sim
}

// later gives, for each unknown and constraint of the reference's problem, the one a stage later, or else itself.
func (s *Spec) later() (unknowns, constraints []int) {
	smooth, _ := kinks.Smooth(s.problem.Clone())
	m, err := lower.New(smooth)
	if err != nil { // too large to generate, and to search for stages
		for j := range smooth.Start {
			unknowns = append(unknowns, j)
		}
		return unknowns, nil
	}
	h := horizon.Find(m)
	return h.Later[:m.N], h.Constraints
}

// Next gives a param, or the part of one that the name picks as for Set, the value of the expression after each solve. All
// such expressions see the params as that solve had them. Errors in it are shown as in a file called label.
func (sim *Simulation) Next(name, expression, label string) (err error) {
	var u update
	if u.field, u.places, err = sim.spec.target(name); err != nil {
		return fmt.Errorf("%s: %w", label, err)
	}
	for _, other := range sim.updates {
		if slices.ContainsFunc(u.places, func(place int) bool { return slices.Contains(other.places, place) }) {
			return fmt.Errorf("%s: %s has a next value already", label, other.field.Name)
		}
	}
	if u.formula, err = sim.spec.problem.Formula(label, expression); err == nil {
		sim.updates = append(sim.updates, u)
	}
	return err
}

// Show records the expression after each solve. Errors in it are shown as in a file called label.
func (sim *Simulation) Show(expression, label string) error {
	formula, err := sim.spec.problem.Formula(label, expression)
	if err == nil {
		sim.shown = append(sim.shown, shown{formula, spec.Field{Name: strings.Join(strings.Fields(expression), " ")}})
	}
	return err
}

// Tick is the outcome of one solve of a Simulation.
type Tick struct {
	Status     runtime.Status
	Iterations int
	Cost       float64
	// Samples has the params that have a next value, as this solve had them, then what is shown, and then the inputs.
	Samples []Sample
}

// Sample is the value of one number of the loop, with the limits that the spec gives it. Without one, a limit is infinite.
type Sample struct {
	Name                string
	Value, Lower, Upper float64
	// Input marks an unknown that nobody asked for: the first of a horizon, which a controller would apply.
	Input bool
}

// Step runs one tick. A solve that fails is no error: the loop goes on with the point that it left.
func (sim *Simulation) Step() (Tick, error) {
	problem := sim.spec.Problem(sim.params)
	t := Tick{Status: sim.solver.Solve(problem), Cost: math.NaN()}
	if t.Iterations = sim.solver.Iterations; t.Status != runtime.InvalidInput {
		t.Cost = sim.solver.Cost(problem)
	}
	values, err := sim.observe()
	if err != nil {
		return t, err
	}
	if sim.tick == 0 {
		sim.signals = sim.findSignals()
	}
	t.Samples = sim.sample(values)
	if err := sim.advance(); err != nil {
		return t, err
	}
	sim.solver.Shift(sim.laterVars, sim.laterConstraints)
	return t, nil
}

// observe gives the params that have a next value, and the entries of what is shown.
func (sim *Simulation) observe() (values []float64, err error) {
	for _, u := range sim.updates {
		for _, place := range u.places {
			values = append(values, sim.params[place])
		}
	}
	for i := range sim.shown {
		s := &sim.shown[i]
		keepsShape := &s.field
		if sim.tick == 0 {
			keepsShape = nil
		}
		var entries []float64
		if entries, s.field.Dims, err = s.formula.At(sim.params, sim.solver.Vars, sim.tick, keepsShape); err != nil {
			return nil, err
		}
		values = append(values, entries...)
	}
	return values, nil
}

func (sim *Simulation) advance() error {
	next := slices.Clone(sim.params)
	for _, u := range sim.updates {
		entries, _, err := u.formula.At(sim.params, sim.solver.Vars, sim.tick, &u.field)
		if err != nil {
			return err
		}
		for i, place := range u.places {
			next[place] = entries[i]
		}
	}
	sim.params = next
	sim.tick++
	return nil
}

// sample joins the observed values to their names and limits, and adds the inputs.
func (sim *Simulation) sample(values []float64) []Sample {
	var limits []*expr.Node
	for _, s := range sim.signals {
		limits = append(limits, s.lower, s.upper)
	}
	var g expr.Graph
	numbers := g.Evaluate(limits, func(leaf *expr.Node) float64 { return sim.params[leaf.Index] })
	samples := make([]Sample, len(sim.signals))
	for i, s := range sim.signals {
		samples[i] = Sample{Name: s.name, Lower: numbers[2*i], Upper: numbers[2*i+1], Input: i >= len(values)}
		if samples[i].Input {
			samples[i].Value = sim.solver.Vars[s.unknown]
		} else {
			samples[i].Value = values[i]
		}
	}
	return samples
}
