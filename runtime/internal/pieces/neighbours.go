package pieces

import "github.com/quadgen/quadgen/runtime/internal/num"

// outlook is what the evaluation of a neighbouring piece shows of it.
type outlook uint8

const (
	none    outlook = iota // of a jump: there is none
	rising                 // with the answer's own multipliers, every way into it leads up
	level                  // it has no slope
	falling                // it may lead down. Where multipliers are not unique, it may also not
	ridge                  // of a tip: the norm itself falls
)

// move leads to a neighbouring piece: it gives an unknown a value beyond its knot, or holds another slot of a choice.
type move[F num.Float] struct {
	kink   int // counts the switches, and then the choices
	target F   // the value, or the slot
}

// mostMoves is the length of a list of moves whose every combination is worth solving.
const mostMoves = 5

// moves is the start of a list.
type moves[F num.Float] struct {
	first [mostMoves]move[F]
	count int
}

func (l *moves[F]) add(m move[F]) {
	if l.count < mostMoves {
		l.first[l.count] = m
	}
	l.count++
}

// neighbours are the pieces that the answer touches. Beside these lists, the search's targets hold one move for each kink
// that has a neighbour that is not rising, and +Inf for the others.
type neighbours[F num.Float] struct {
	all, falling moves[F]
	doubtful     int // how many are not rising
}

func (s *Search[F]) note(found *neighbours[F], m move[F], o outlook) {
	found.all.add(m)
	if s.around = max(s.around, o); o == rising {
		return
	}
	if found.doubtful++; o == falling {
		found.falling.add(m)
	}
	if o == falling || !num.Finite(s.targets[m.kink]) {
		s.targets[m.kink] = m.target
	}
}

// lookAround evaluates the neighbours of the marked answer. If all are rising, the answer is a minimum: one set of
// multipliers then serves every combination of pieces.
func (s *Search[F]) lookAround() (found neighbours[F]) {
	s.around = rising
	for i := range len(s.table.Switches) + len(s.table.Choices) {
		s.targets[i] = num.Inf[F]()
	}
	if s.untrusted {
		s.lookAtChoices(&found)
	}
	s.lookAcrossBends(&found)
	for i := range s.table.Switches {
		if w := &s.table.Switches[i]; w.Jumps || w.Cusp {
			s.lookAcrossJump(&found, i, w)
		}
	}
	return found
}

// lookAtChoices needs no evaluation: a held slot that is pressed as an inequality would be can be let go at no loss.
func (s *Search[F]) lookAtChoices(found *neighbours[F]) {
	for i, choice := range s.table.Choices {
		held := s.chosen(choice)
		o := outlookOf(-s.Dual[held], s.Tolerance*s.Force[held])
		for _, k := range choice {
			if k != held && s.Point[k]-s.Lower[k] <= s.Tolerance*s.Size[k] {
				s.note(found, move[F]{len(s.table.Switches) + i, F(k)}, o)
			}
		}
	}
}

func outlookOf[F num.Float](slope, noise F) outlook {
	switch {
	case slope > noise:
		return rising
	case slope >= -noise:
		return level
	}
	return falling
}

// across gives the value beyond the knot that a switch touches at the answer, if the limits allow it.
func (s *Search[F]) across(w *Switch) (beyond F, ok bool) {
	j := w.Unknown
	at := s.Point[j]
	s.Point[j] = s.answer.point[j]
	knot, ok := s.touched(w)
	side := num.Sign(knot - s.Point[j])
	if s.Point[j] = at; !ok || side == 0 {
		return 0, false
	}
	beyond = s.beside(w, knot, side)
	return beyond, s.allows(j, beyond)
}

// lookAcrossBends passes all knots without a jump at once. Each changes only the slope along its own unknown.
func (s *Search[F]) lookAcrossBends(found *neighbours[F]) {
	passed := false
	for i := range s.table.Switches {
		if w := &s.table.Switches[i]; !w.Jumps && !w.Cusp {
			if beyond, ok := s.across(w); ok {
				s.Point[w.Unknown], passed = beyond, true
			}
		}
	}
	if !passed {
		return
	}
	s.measure()
	for i := range s.table.Switches {
		if j := s.table.Switches[i].Unknown; s.Point[j] != s.answer.point[j] {
			s.note(found, move[F]{i, s.Point[j]}, s.slopeFromAnswer(j))
		}
	}
	s.load(s.answer)
}

// slopeFromAnswer judges the slope of the Lagrangian at a point where unknown j has left the answer.
func (s *Search[F]) slopeFromAnswer(j int) outlook {
	return outlookOf(num.Sign(s.Point[j]-s.answer.point[j])*s.Residual[j], s.Tolerance*s.terms[j])
}

// lookAcrossJump looks at the knot itself and at both of its sides, but for where the answer is.
func (s *Search[F]) lookAcrossJump(found *neighbours[F], i int, w *Switch) {
	knot, ok := s.touched(w)
	if !ok {
		return
	}
	j, own := w.Unknown, num.Sign(s.Point[w.Unknown]-knot)
	for side := F(-1); side <= 1; side++ {
		x := knot
		if side != 0 {
			x = s.beside(w, knot, side)
		}
		if side == own || side == 0 && !knotIsPiece(w) || !s.allows(j, x) {
			continue
		}
		o := s.jumpTo(j, x)
		if o == none && side != 0 {
			o = s.bendAfterJump(j)
		}
		if s.load(s.answer); o != none {
			s.note(found, move[F]{i, x}, o)
		}
	}
}

// jumpTo evaluates the answer with unknown j at x, which is next to it, and tells how the values have jumped.
func (s *Search[F]) jumpTo(j int, x F) outlook {
	s.Point[j] = x
	s.measure()
	if !num.Finite(s.Cost) || !num.AllFinite(s.Point) {
		return rising // nothing is defined there
	}
	for k := s.N; k < s.Limited; k++ {
		matters := s.Dual[k] != 0 || s.Excess(k, s.Point[k]) != 0
		if matters && num.Abs(s.Point[k]-s.answer.point[k]) > 2*s.Tolerance*s.Size[k] {
			return falling
		}
	}
	slide := (num.Abs(s.Residual[j]) + s.terms[j]) * num.Abs(x-s.answer.point[j])
	if o := outlookOf(s.Cost-s.cost, s.noise+2*slide); o != level {
		return o
	}
	return none
}

// bendAfterJump judges a condition whose branches have the same value. The slope along its unknown tells all, unless the
// branches differ along others too.
func (s *Search[F]) bendAfterJump(j int) outlook {
	for k, before := range s.residual[:s.N] {
		if k != j && !(num.Abs(s.Residual[k]-before) <= num.Sqrt(s.Tolerance)*s.terms[k]) {
			return falling
		}
	}
	return s.slopeFromAnswer(j)
}
