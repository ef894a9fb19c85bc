package runtime

import "github.com/quadgen/quadgen/runtime/internal/model"

// Status says how a call to Solve ended. The zero Status is none of the named ones.
type Status = model.Status

// The statuses.
const (
	Solved         = model.Solved         // within the tolerance of a local minimum, or as near as rounding allows
	Feasible       = model.Feasible       // the constraints hold; only with the option stop = feasible
	IterationLimit = model.IterationLimit // the budget ran out; the next call goes on from the latest point
	Infeasible     = model.Infeasible     // the violation cannot be made smaller from the returned point
	Unbounded      = model.Unbounded      // the cost falls without end
	Stalled        = model.Stalled        // no step helps, and no other verdict has been shown
	InvalidInput   = model.InvalidInput   // a parameter or start is not usable
)

// Certificate says what has been shown about a point.
type Certificate = model.Certificate

// The certificates.
const (
	Inconclusive = model.Inconclusive // nothing has been shown
	NotMinimum   = model.NotMinimum   // the cost falls along a feasible direction of negative curvature
	Local        = model.Local        // no feasible point nearby is better
	Global       = model.Global       // no feasible point is better
)
