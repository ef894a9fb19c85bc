package sqp

import "github.com/quadgen/quadgen/runtime/internal/num"

// ShortKernels is the unrolled arithmetic of a small problem's short loop. It works on Point and Dual, and on the Limits.
type ShortKernels[F num.Float] interface {
	// Begin moves the point inside its bounds, takes the working set from the multipliers, and gives the whole cost. That is
	// not finite if limits cross or the problem is undefined there.
	Begin() (cost F)
	// Rescale takes the units from the point. It gives the cost's scale, and the squared violation in those units.
	Rescale() (costScale, violation F)
	// Newton finds the step on the working set, with damping/unit² more curvature for each unknown. Its length is in
	// units, its gain is the fall of the cost to first order, and turn is the square of what it does to an angle.
	// The drift is the determinant of the latest factors over that of the new ones.
	Newton(damping F) (outcome Outcome, length, gain, turn, drift F)
	// Try moves to a share of that step, and gives the whole cost as Begin does, and the squared violation. The multipliers
	// are those of the whole step, or at a share of 0 none.
	Try(share F) (cost, violation F)
	// Conclude takes the step if it is Near in the sense of package verdict. Unless the steps have been steady,
	// it must be that of a quadratic program. It then frees the limits that are only touched, if they can hide a way down.
	Conclude(tolerance, cost F, steady bool) (near, freed bool)
	// AtRounding, after a whole step, may report that the problem is convex and the point is as package verdict's AtRounding asks.
	AtRounding() bool
	// Retreat goes back to the point and the multipliers of a Begin that was finite.
	Retreat()
}

// Outcome is what is wrong with a step of the short loop, as a set of bits.
type Outcome uint8

// The outcomes.
const (
	Curved    Outcome = 1 << iota // the cost does not clearly curve up along the working set; there is no step
	Dependent                     // the rows of the working set are not clearly independent
	Unsettled                     // some limit pulls the wrong way, or is passed
)

// Short is the short loop: Newton's method on the working set, in a few calls of unrolled code for each step. It has no
// verdict but Solved, and that only at a regular minimum. On any doubt it gives up, and Method goes on.
type Short[F num.Float] struct {
	Kernels    ShortKernels[F]
	Limits     []Limit[F] // one for each slot that may be active or not
	Iterations *int
	Freedom    int  // the unknowns less the equalities
	Exact      bool // the problem is a quadratic program
	Warm       bool // the start is the answer to a problem like this one

	cost, violation, costScale F // at the point; the violation is squared
	length, gain, turn, drift  F // of the step from it
	damping, lastDamping       F // relative to costScale
	moved                      F // the sum of the steps since the units were taken
	history                    history[F]
	cuts                       int  // the steps that had to be cut
	arriving                   bool // the last step was whole and local
}

// local is the length of a step, in units, within which a solution is likely to be near.
const local = 0.1

// Run iterates from Point and Dual while Iterations is below the budget, and reports whether it has reached a point that is
// Solved. If not, it leaves its progress where the budget has run out or the steps have become short. Elsewhere it has lost its
// way, and leaves the start.
func (s *Short[F]) Run(tolerance F, budget int) bool {
	if s.cost = s.Kernels.Begin(); !num.Finite(s.cost) {
		return false
	}
	s.history.steady = s.Warm
	if s.rescale(); s.iterate(tolerance, budget) {
		return true
	}
	if *s.Iterations < budget && (!s.arriving || s.swollen()) {
		s.Kernels.Retreat()
	}
	return false
}

// swollen reports whether the cost's scale has burst since the units were taken, as it does where multipliers have no limit.
func (s *Short[F]) swollen() bool {
	const burst = 1e6
	costScale, _ := s.Kernels.Rescale()
	return !(costScale < burst*s.costScale)
}

func (s *Short[F]) iterate(tolerance F, budget int) bool {
	const (
		maxSteps, maxCuts = 40, 3 // beyond these the problem is a hard one, and the budget is better left to Method
		maxRefusals       = 3     // of steps that are within the tolerance, but fail the rest of the test for a solution
		stale             = 1     // after moving this many units, they are taken anew
	)
	last, refusals := min(budget, *s.Iterations+maxSteps), 0
	for s.cuts <= maxCuts {
		s.damping = 0
		if outcome := s.newton(); outcome != 0 && !s.mend(outcome) || !num.Finite(s.length) {
			return false
		}
		if s.length <= tolerance && s.damping == 0 {
			if near, freed := s.Kernels.Conclude(tolerance, s.cost, s.isSteady()); near {
				return !freed || s.newton()&(Curved|Dependent) == 0
			}
			if refusals++; refusals > maxRefusals || s.history.ratio >= slow {
				return false
			}
		}
		if *s.Iterations >= last || !s.search() {
			return false
		}
		*s.Iterations++
		if s.Exact && s.damping == 0 && s.history.share == 1 && s.Kernels.AtRounding() {
			return true
		}
		if budget == 1 && !s.Exact { // a real-time iteration does not look at its new point
			return false
		}
		if s.moved += s.length * s.history.share; s.moved >= stale {
			s.rescale()
		}
	}
	return false
}

func (s *Short[F]) rescale() {
	s.costScale, s.violation = s.Kernels.Rescale()
	s.moved = 0
}

// isSteady reports whether the steps speak for a regular solution. Their lengths can hide one unknown that creeps toward an
// inflection, but the determinant cannot: on the way to a degenerate point it falls to a half or less with each step.
func (s *Short[F]) isSteady() bool {
	const slight = 1.5
	return s.history.contracts(s.length) && (s.history.share == 0 || s.drift < slight && slight*s.drift > 1)
}

func (s *Short[F]) newton() (outcome Outcome) {
	outcome, s.length, s.gain, s.turn, s.drift = s.Kernels.Newton(s.damping * s.costScale)
	return outcome
}

// mend settles the working set, with as much damping as makes the model convex on it, and reports whether it could.
func (s *Short[F]) mend(outcome Outcome) bool {
	const (
		first, growth, decay = 0.125, 8, 8 // of the damping, near to those of Method, so that both take like paths
		creeping             = 1e-3        // in units: damped steps shorter than this are near a saddle or in a valley
		passes               = 16          // and two more for each limit
	)
	exchanges, freedom := 0, s.Freedom
	for range passes + 2*len(s.Limits) {
		switch {
		case outcome&Curved != 0 && s.damping > 0:
			s.damping, exchanges = growth*s.damping, 0
		case outcome&Curved != 0:
			if s.moved > 0 { // the curvature may only seem faint, beside forces that have fallen since
				s.rescale()
			}
			if s.damping, exchanges = s.lastDamping/decay, 0; s.damping == 0 {
				s.damping = first
			}
		case outcome&Unsettled != 0 && exchange(s.Limits, freedom, exchanges, outcome&Dependent != 0):
			exchanges++
		case outcome&Dependent != 0 && freedom >= 0 && release(s.Limits):
			exchanges, freedom = 0, -1 // from now on one at a time, so that only what is needed enters
		case outcome&Dependent != 0:
			return false
		case s.damping > 0:
			s.lastDamping = s.damping
			return s.length > creeping
		default:
			return true
		}
		outcome = s.newton()
	}
	return false
}

// search moves along the step as far as is acceptable. If no length is, it returns false and leaves the point as it was,
// without the multipliers that have misled it.
func (s *Short[F]) search() bool {
	const (
		trials     = 10
		longestCut = 0.5 // in units: the second trial is no longer
	)
	share := F(1)
	if s.turn > firstStride*firstStride {
		share = firstStride / num.Sqrt(s.turn)
	} else if s.history.ratio >= slow && s.damping == 0 && s.length < local { // further off, steps shrink evenly too
		share = s.history.stretch(s.length)
	}
	for range trials {
		if cost, violation := s.Kernels.Try(share); s.accepts(share, cost, violation) {
			s.cost, s.violation = cost, violation
			s.arriving = share >= 1 && s.length < local
			if share < 1 {
				s.cuts++
			}
			s.history.record(s.length, share, s.damping)
			return true
		}
		if share > 1 {
			share = 1
		} else {
			share = min(share/2, longestCut/s.length)
		}
	}
	s.Kernels.Try(0)
	return false
}

// accepts judges a trial point against the one before. A step that promises much for the cost must deliver, and any other
// must improve the cost or the violation. That proves no convergence, which is left to Method's funnel.
func (s *Short[F]) accepts(share, cost, violation F) bool {
	const (
		far  = 16   // a squared violation beyond this has left the rows behind
		near = 1e-2 // in units: so near a solution, the rows' curvature outweighs the cost's fall
	)
	switch {
	case !num.Finite(cost) || !(violation <= far || violation < s.violation):
		return false
	case s.Exact, s.length < near && s.length < slow*s.history.length && share == 1 && s.damping == 0:
		return true
	}
	fall := s.cost - cost + num.Rounding[F]()*(num.Abs(s.cost)+s.costScale)
	if share*s.gain > s.costScale*s.violation {
		return fall >= armijo*share*s.gain
	}
	return violation < (1-2*armijo*share)*s.violation || fall >= armijo*s.costScale*num.Sqrt(s.violation)
}
