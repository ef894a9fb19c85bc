package sqp

import "github.com/quadgen/quadgen/runtime/internal/num"

// history is how the latest steps compare. Newton's method shrinks them ever faster toward a regular solution, and at an
// even ratio toward a degenerate one, which may be an inflection.
type history[F num.Float] struct {
	length F    // of the last step, relative to the unknowns' sizes; 0 if it was cut or stretched, or there is none
	ratio  F    // of that to the step before; 0 if there is none
	steady bool // the steps so far, or the answer that the run began at, speak for a regular solution

	share, damping F   // of the last step, as in Progress
	slowSteps      int // see lingers
}

// slow is the ratio of steps from which they are not converging quadratically. Toward a root of order k it is 1 - 1/k.
const slow = 0.4

// record notes a step of which this share was taken.
func (h *history[F]) record(length, share, damping F) {
	h.share, h.damping = share, damping
	switch {
	case share != 1:
		h.length, h.ratio, h.steady = 0, 0, false
	case h.length == 0:
		h.length, h.steady = length, h.steady && damping == 0
	default:
		h.length, h.ratio = length, length/h.length
		h.steady = h.ratio < slow && damping == 0
	}
}

// contracts reports whether a next step of this length shows quadratic convergence.
func (h *history[F]) contracts(length F) bool {
	quick := num.ByPrecision[F](1.0/32, 1.0/4) // in single precision the last step is mostly noise
	return h.steady && (h.length == 0 || length <= quick*h.length)
}

// lingers follows a step, and reports true for every few that do not converge quadratically.
func (h *history[F]) lingers() bool {
	const few = 3
	if h.ratio < slow && h.share == 1 {
		return false
	}
	h.slowSteps = (h.slowSteps + 1) % few
	return h.slowSteps == 0
}

// cruising reports whether the last step needed no safeguard, so that the next ones may not either.
func (h *history[F]) cruising() bool { return h.share == 1 && h.damping == 0 && h.ratio < slow }

// isSlowing reports whether the last step was taken whole, and was short.
func (h *history[F]) isSlowing() bool {
	const short = 1e-3
	return h.share == 1 && h.length < short
}

// stretch is the multiple of a step of this length that is worth a try, or 1. Steps that shrink at an even ratio add up
// to a geometric series. Those that do not shrink are doubled.
func (h *history[F]) stretch(length F) F {
	const even, endless = 0.05, 0.95
	ratio := length / h.length
	switch {
	case h.length == 0 || ratio < slow || h.ratio < slow:
		return 1
	case ratio < endless && num.Abs(ratio-h.ratio) < even*ratio:
		return 1 / (1 - ratio)
	}
	return 2
}
