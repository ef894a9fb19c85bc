package kkt

import "github.com/quadgen/quadgen/runtime/internal/num"

// Faint is the share of its Least up to which an unknown's pivot counts as zero, even if nothing cancelled in it.
// Dividing by less would swamp the entries that come after it.
const Faint = 0x1p-16

// Intact is the share of what was summed into it that a sound pivot keeps: half of the digits, the root of epsilon.
func Intact[F num.Float]() F { return num.ByPrecision[F](0x1p-26, 0x1.6a09e6p-12) }

// Smallest is the least normal number. The reciprocal of a pivot below it may overflow.
func Smallest[F num.Float]() F { return num.ByPrecision[F](0x1p-1022, 0x1p-126) }

// Tally keeps count of the pivots of one factorisation.
type Tally[F num.Float] struct {
	Negative int
	Doubtful bool // one was replaced, or mostly cancelled
}

// Admit judges the pivot d, which has an error of up to noise and came from terms whose magnitudes add up to summed.
// It returns the pivot to use, which is d unless that is zero or NaN.
func (t *Tally[F]) Admit(d, noise, summed, least F, unknown bool) F {
	replacement := -least
	if unknown {
		noise, replacement = max(noise, Faint*least), least
	}
	size := num.Abs(d)
	if !(size > noise+Smallest[F]()) {
		d, t.Doubtful = replacement, true
	}
	if size < Intact[F]()*summed {
		t.Doubtful = true
	}
	if d < 0 {
		t.Negative++
	}
	return d
}

// LeftOut reports whether a slot with this shift takes no part.
func LeftOut[F num.Float](shift F) bool { return num.Abs(shift) == num.Inf[F]() }
