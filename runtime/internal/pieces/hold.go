package pieces

import "github.com/quadgen/quadgen/runtime/internal/model"

// Hold narrows the limits to the pieces of the solution in Point and Dual, and gives the new limits their multipliers. What
// is then shown of the smooth problem holds for the one with kinks, if Hold reports true: all neighbours lead up.
func (s *Search[F]) Hold() (strict bool) {
	s.freeTips()
	s.pinTips(0)
	copy(s.Lower, s.pinned.lower)
	copy(s.Upper, s.pinned.upper)
	s.Values()
	s.Measure()
	copy(s.terms, s.Terms)
	if s.untrusted {
		s.holdChoices()
	}
	s.holdSwitches()
	s.mark()
	s.Rescale()
	strict = s.lookAround().doubtful == 0 && s.isFinal(model.Solved, rising) && s.isAttained()
	s.measure()
	for j, x := range s.Point[:s.N] {
		pressed := s.Limit(j, -s.Residual[j])
		if x == pressed && pressed != s.given.lower[j] && pressed != s.given.upper[j] || s.IsEquality(j) {
			s.Dual[j] = -s.Residual[j]
		}
	}
	s.pinLooseSlacks()
	return strict
}

// pinLooseSlacks fixes the slacks that nothing presses on. Any larger value would do for them, which says nothing about
// whether the solution is unique. Their rows then bind nothing.
func (s *Search[F]) pinLooseSlacks() {
	const slack, pressed = 1, 2
	marks := s.targets
	clear(marks)
	for _, j := range s.table.Slacks {
		if marks[j] = slack; s.Gradient[j] != 0 || s.Dual[j] != 0 {
			marks[j] = pressed
		}
	}
	for _, e := range s.Jacobian {
		if marks[e.Column] == slack && s.Dual[s.N+int(e.Row)] != 0 {
			marks[e.Column] = pressed
		}
	}
	for _, j := range s.table.Slacks {
		if marks[j] == slack {
			s.Lower[j], s.Upper[j] = s.Point[j], s.Point[j]
		}
	}
}

// Rates turns the rates at which the problem's limits move into those of the held limits.
func (s *Search[F]) Rates(lower, upper []F) {
	for k := range lower {
		movesUp, movesDown := s.Upper[k] == s.given.upper[k], s.Lower[k] == s.given.lower[k]
		switch {
		case k >= s.N && !movesUp, s.IsEquality(k) && movesDown && !movesUp:
			upper[k] = lower[k]
		case !movesUp && !movesDown:
			lower[k], upper[k] = 0, 0
		case !movesUp:
			upper[k] = 0
		case !movesDown:
			lower[k] = 0
		}
	}
}
