package pieces

import "github.com/quadgen/quadgen/runtime/internal/num"

// cell is the number of the switch's knots that are not above x.
func cell[F num.Float](w *Switch, x F) int {
	low, high := 0, len(w.Knots)
	for low < high {
		if middle := (low + high) / 2; F(w.Knots[middle]) <= x {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// leastGap keeps a piece off a knot at 0. Its square does not underflow.
func leastGap[F num.Float]() F { return num.ByPrecision[F](1e-100, 1e-18) }

// beside is a value right next to a knot that is surely on one side of it.
func (s *Search[F]) beside(w *Switch, knot, side F) F {
	gap := leastGap[F]()
	if w.Jumps && w.Row != 0 { // the expression may differ from its unknown by rounding
		gap = max(gap, 2*num.Rounding[F]()*s.terms[w.Row])
	}
	if w.Cusp { // any nearer, its slope would drown all others
		gap = s.Tolerance * s.Floor(w.Unknown)
	}
	return knot + side*max(gap, num.Epsilon[F]()*num.Abs(knot))
}

// touched gives the knot that the switch's unknown is at, to the tolerance.
func (s *Search[F]) touched(w *Switch) (knot F, ok bool) {
	x := s.Point[w.Unknown]
	i := cell(w, x)
	if i == len(w.Knots) || i > 0 && x-F(w.Knots[i-1]) < F(w.Knots[i])-x {
		i--
	}
	knot = F(w.Knots[i])
	reach := s.Tolerance*max(num.Abs(x), s.Floor(w.Unknown)) + 2*(s.beside(w, knot, 1)-knot)
	return knot, num.Abs(x-knot) <= reach
}

// touchesKnot reports whether any switch does.
func (s *Search[F]) touchesKnot() bool {
	for i := range s.table.Switches {
		if _, ok := s.touched(&s.table.Switches[i]); ok {
			return true
		}
	}
	return false
}

// allows reports whether unknown j may have the value x, as far as the problem and the held tips go.
func (s *Search[F]) allows(j int, x F) bool { return s.pinned.lower[j] <= x && x <= s.pinned.upper[j] }

// knotIsPiece reports whether a knot can have a formula of its own, as that of sign has, and the unknown can be kept on it.
func knotIsPiece(w *Switch) bool { return w.Cusp || w.Jumps && w.Row == 0 }

// hold keeps a switch in the piece that its unknown is in.
func (s *Search[F]) hold(w *Switch) {
	j := w.Unknown
	s.release(w)
	x := s.Clipped(j, s.Point[j])
	i := cell(w, x)
	if i > 0 && F(w.Knots[i-1]) == x {
		switch {
		case knotIsPiece(w):
			s.Lower[j], s.Upper[j] = x, x
		case !s.allows(j, s.beside(w, x, 1)):
			i--
		}
	}
	lower, upper := s.Lower[j], s.Upper[j]
	if i > 0 {
		lower = max(lower, s.beside(w, F(w.Knots[i-1]), 1))
	}
	if i < len(w.Knots) {
		upper = min(upper, s.beside(w, F(w.Knots[i]), -1))
	}
	if lower <= upper {
		s.Lower[j], s.Upper[j] = lower, upper
	}
	s.Point[j] = s.Clipped(j, x)
}

func (s *Search[F]) release(w *Switch) {
	j := w.Unknown
	s.Lower[j], s.Upper[j] = s.pinned.lower[j], s.pinned.upper[j]
}

// holdSwitches holds them all, and reports whether an answer may no longer stand. The last step to it may have passed a
// knot that was not held.
func (s *Search[F]) holdSwitches() (unsettled bool) {
	for i := range s.table.Switches {
		w := &s.table.Switches[i]
		j, x := w.Unknown, s.Point[w.Unknown]
		knot, touches := s.touched(w)
		wasFree := s.Lower[j] < knot && knot < s.Upper[j]
		s.hold(w)
		unsettled = unsettled || touches && wasFree || s.Point[j] != x
	}
	return unsettled
}

// restInCusps holds the cusps that are touched at their bottom, which no step reaches, and reports whether any has moved.
func (s *Search[F]) restInCusps() (moved bool) {
	for i := range s.table.Switches {
		w := &s.table.Switches[i]
		if knot, ok := s.touched(w); ok && w.Cusp && s.Point[w.Unknown] != knot && s.allows(w.Unknown, knot) {
			s.Point[w.Unknown], moved = knot, true
			s.hold(w)
		}
	}
	return moved
}

// holdTouched holds the switches that are at a knot, and releases the rest.
func (s *Search[F]) holdTouched() {
	for i := range s.table.Switches {
		w := &s.table.Switches[i]
		if _, ok := s.touched(w); ok {
			s.hold(w)
		} else {
			s.release(w)
		}
	}
}

// holdChoices makes an equality of the slot of each choice that is nearest to its limit, or farthest past it.
func (s *Search[F]) holdChoices() {
	for _, choice := range s.table.Choices {
		best := choice[0]
		for _, k := range choice {
			if s.Point[k]-s.Lower[k] < s.Point[best]-s.Lower[best] {
				best = k
			}
		}
		s.choose(choice, best)
	}
}

func (s *Search[F]) choose(choice Choice, slot int) {
	for _, k := range choice {
		s.Upper[k] = s.pinned.upper[k]
	}
	s.Upper[slot] = s.Lower[slot]
}

// chosen is the slot of a choice that is held.
func (s *Search[F]) chosen(choice Choice) int {
	for _, k := range choice {
		if s.IsEquality(k) {
			return k
		}
	}
	return choice[0]
}

// restsBeside gives the knot that a switch is held next to.
func (s *Search[F]) restsBeside(w *Switch) (knot F, ok bool) {
	j := w.Unknown
	knot, ok = s.touched(w)
	x := s.Point[j]
	return knot, ok && (x == s.Lower[j] || x == s.Upper[j]) && x != knot && s.allows(j, knot)
}

// jumpsAt reports whether the values at a knot differ from those at the marked answer beside it.
func (s *Search[F]) jumpsAt(w *Switch, knot F) bool {
	if !w.Jumps {
		return false
	}
	defer s.load(s.answer)
	return s.jumpTo(w.Unknown, knot) != none
}

// isAttained reports false if the marked answer is pressed against a jump whose edge belongs to the other side: the cost then
// falls all the way to the edge, and has no minimum there.
func (s *Search[F]) isAttained() bool {
	for i := range s.table.Switches {
		w := &s.table.Switches[i]
		knot, ok := s.restsBeside(w)
		if ok && num.Abs(s.residual[w.Unknown]) > s.Tolerance*s.terms[w.Unknown] && s.jumpsAt(w, knot) {
			return false
		}
	}
	return true
}

// snap puts the unknowns of the marked answer that rest beside a knot on it, where that changes no value.
func (s *Search[F]) snap() {
	continuous := true
	for i := range s.table.Switches {
		w := &s.table.Switches[i]
		continuous = continuous && !w.Jumps
		if knot, ok := s.restsBeside(w); ok && (!w.Jumps || knotIsPiece(w)) && !s.jumpsAt(w, knot) {
			s.Point[w.Unknown], s.answer.point[w.Unknown] = knot, knot
		}
	}
	for j, x := range s.Point[:s.N] {
		if continuous && num.Abs(x) == leastGap[F]() && s.allows(j, 0) { // a row has passed the gap on to it
			s.Point[j] = 0
		}
	}
}
