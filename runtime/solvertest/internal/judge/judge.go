// Package judge decides whether a solver's verdicts are true. It works on the problem as written, in high precision, and
// shares no method with the solver.
//
// It calls a verdict false only where it holds a witness: a combination of rows that no nearby point satisfies, or a path
// of feasible points along which the cost keeps falling, past the tolerance and by more than rounding could explain. So a
// right answer passes however degenerate it is, and where the search for a witness cannot be made, the result is
// ErrUndecided.
package judge

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quadgen/quadgen/runtime/solvertest/internal/formula"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/precise"
)

// ErrUndecided says that the judge could not examine a verdict. It is no fault of the solver.
var ErrUndecided = errors.New("undecided")

var errTooLarge = fmt.Errorf("%w: the problem is too large", ErrUndecided)

const (
	leeway    = 10        // an unknown may be off by so many tolerances, since a solver can only estimate its distance
	mostWork  = 5_000_000 // operations for one verdict: a second or two
	probeWork = 300_000   // of those, for the probes along edges, of which there may be very many
)

// A Judge judges the answers to one instance of a problem.
type Judge struct {
	*formula.Instance
	Start []float64 // of all unknowns

	tolerance float64
	rounding  float64 // the error of a few operations in the solver's precision
	smallest  float64 // the least number that has all its digits there
	random    *rand.Rand
	limit     int // of Work, for the present verdict
}

// New makes a judge for a solver that works to the tolerance, in float32 if single is set.
func New(in *formula.Instance, tolerance float64, single bool) *Judge {
	j := &Judge{Instance: in, tolerance: tolerance, rounding: 0x1p-49, smallest: 0x1p-1022, random: rand.New(rand.NewPCG(1, 2))}
	if single {
		j.rounding, j.smallest = 0x1p-21, 0x1p-126
	}
	for _, k := range in.Start[:in.VisibleUnknowns] {
		j.Start = append(j.Start, in.Known[k].Float())
	}
	j.Start = in.WithHidden(j.Start)
	return j
}

// Size is what a change of unknown i is measured against, at the value x.
func (j *Judge) Size(i int, x float64) float64 {
	if floor := math.Abs(j.Start[i]); floor > 0 {
		return max(math.Abs(x), min(floor, 1))
	}
	return max(math.Abs(x), 1)
}

// reach is the share of its size by which an unknown may be off.
func (j *Judge) reach() float64 { return leeway * max(j.tolerance, j.rounding) }

// Feasible checks that each row holds at x to within the tolerance, unscaled.
func (j *Judge) Feasible(x []float64) error {
	s, err := j.begin(x)
	if err != nil {
		return err
	}
	for _, c := range s.conditions {
		if miss := c.violation(s.Point); miss > j.tolerance+s.noise(c) {
			return fmt.Errorf("constraint %d fails by %g", c.row, miss)
		}
	}
	return nil
}

// Stationary checks that x is feasible, and that the multipliers balance the cost's gradient there.
func (j *Judge) Stationary(x, multipliers []float64) error {
	_, err := j.stationary(x, multipliers)
	return err
}

func (j *Judge) stationary(x, multipliers []float64) (*model, error) {
	s, err := j.begin(x)
	if err != nil {
		return nil, err
	}
	if err := s.checkRows(); err != nil {
		return nil, err
	}
	m, err := s.model(multipliers)
	if err != nil || multipliers == nil {
		return m, err
	}
	return m, m.checkMultipliers(multipliers)
}

// Minimum checks that x is within the tolerance of a local minimum, or as near as rounding allows. Unless the multipliers
// are nil, it checks them as Stationary does.
func (j *Judge) Minimum(x, multipliers []float64) error {
	m, err := j.stationary(x, multipliers)
	if err != nil {
		return err
	}
	if err := m.checkDistanceToRows(); err != nil {
		return err
	}
	return m.checkDescent()
}

// Unbeaten checks that the other point, if it is feasible, has no lower cost than x beyond what the tolerance explains.
func (j *Judge) Unbeaten(x, other []float64) error {
	var costs, doubts [2]float64
	for i, point := range [2][]float64{x, other} {
		s, err := j.begin(point)
		if err != nil || s.checkRows() != nil {
			return fmt.Errorf("%w: a point is not feasible", ErrUndecided)
		}
		m, err := s.model(nil)
		if err != nil {
			return err
		}
		costs[i] = j.Sense() * s.Values[j.Cost].Float()
		doubts[i] = j.rounding*s.errors[j.Cost] + j.reach()*float64(len(x))*m.scale
	}
	if costs[1] < costs[0]-doubts[0]-doubts[1] {
		return fmt.Errorf("the cost is %g, and %g at %.6g", j.Sense()*costs[0], j.Sense()*costs[1], short(other))
	}
	return nil
}

// Measures checks the cost and the largest violation of a visible row that a solver gives for x.
func (j *Judge) Measures(x []float64, cost, violation float64) error {
	s, err := j.begin(x)
	if err != nil || len(s.kinks(nil)) > 0 && j.hasJumps() || !s.inRange() {
		return fmt.Errorf("%w: rounding may decide the values", ErrUndecided)
	}
	slack := j.smallest / j.rounding
	if len(x) < len(s.X) { // the solver's hidden unknowns are good to the tolerance only
		slack = math.Inf(1)
	}
	if want := s.Values[j.Cost].Float(); !(math.Abs(cost-want) <= j.rounding*s.errors[j.Cost]+slack) {
		return fmt.Errorf("the cost is given as %g, and is %g", cost, want)
	}
	var least, most float64
	for _, c := range s.conditions {
		miss := c.violation(s.Point)
		least, most = max(least, miss-s.noise(c)-slack), max(most, miss+s.noise(c)+slack)
	}
	if !(least <= violation && violation <= most) {
		return fmt.Errorf("the violation is given as %g, and is between %g and %g", violation, least, most)
	}
	return nil
}

// hasJumps reports whether the problem may be discontinuous.
func (j *Judge) hasJumps() bool {
	return slices.ContainsFunc(j.Steps, func(s formula.Step) bool {
		return s.Degree > formula.Known && (s.Op == formula.Sign || s.Op == formula.Choose)
	})
}

// scatter is a random direction, in which each unknown moves by about its size.
func (j *Judge) scatter(size []float64) []precise.Real {
	direction := make([]precise.Real, len(size))
	for i := range direction {
		direction[i] = precise.Of(size[i] * j.random.NormFloat64())
	}
	return direction
}

// short is as much of a point as a message should show.
func short(x []float64) []float64 { return x[:min(len(x), 12)] }
