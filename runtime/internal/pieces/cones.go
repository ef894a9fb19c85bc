package pieces

import "github.com/quadgen/quadgen/runtime/internal/num"

// lookOutOfTips gives the worst outlook over the ways out of the held tips. At a tip the norm's own slope counts as 0, so the
// residual there is that of all else, and the steepest way out is against it. One evaluation along it adds the norm's share.
func (s *Search[F]) lookOutOfTips() outlook {
	s.mark()
	worst := s.around
	if s.tipsOverlap() {
		worst = falling
	}
	for _, tip := range s.table.Tips {
		if s.isPinned(tip) {
			s.stepOut(tip)
		}
	}
	s.measure()
	for _, tip := range s.table.Tips {
		var slope, others, terms F
		for _, c := range tip {
			move := s.Point[c.Unknown] - s.answer.point[c.Unknown]
			slope += move * s.Residual[c.Unknown]
			others += move * s.residual[c.Unknown]
			terms += num.Abs(move) * (s.terms[c.Unknown] + num.Abs(s.residual[c.Unknown]))
		}
		if !s.isPinned(tip) || length(tip, s.Point) == 0 {
			continue
		}
		o := outlookOf(slope, s.Tolerance*terms)
		if o == falling && slope-others < -num.Sqrt(s.Tolerance)*terms {
			o = ridge
		}
		worst = max(worst, o)
	}
	s.load(s.answer)
	s.Cost = s.cost
	return worst
}

// tipsOverlap reports whether an unknown of a held tip belongs to another one too, or is on a knot. No single way out is then
// known to be the steepest.
func (s *Search[F]) tipsOverlap() bool {
	uses := s.targets[:s.N]
	clear(uses)
	for i := range s.table.Switches {
		if _, ok := s.touched(&s.table.Switches[i]); ok {
			uses[s.table.Switches[i].Unknown] = 1
		}
	}
	for _, tip := range s.table.Tips {
		if !s.isPinned(tip) {
			continue
		}
		for _, c := range tip {
			if uses[c.Unknown]++; uses[c.Unknown] > 1 && s.given.lower[c.Unknown] < s.given.upper[c.Unknown] {
				return true
			}
		}
	}
	return false
}

// stepOut leaves a tip by the tolerance, against the residual as far as the limits allow. Where they allow no such way, it
// goes along the unknown that resists least.
func (s *Search[F]) stepOut(tip Tip) {
	var distance, steepness F
	easiest, side, resistance := -1, F(0), num.Inf[F]()
	for _, c := range tip {
		j, scale := c.Unknown, F(c.Scale)
		distance = max(distance, s.Tolerance*scale*max(num.Abs(s.Point[j]), s.Floor(j)))
		for way := F(-1); way <= 1; way += 2 {
			if slope := way * s.residual[j] / scale; s.hasRoom(j, way) {
				steepness = max(steepness, -slope)
				if slope < resistance {
					easiest, side, resistance = j, way/scale, slope
				}
			}
		}
	}
	for _, c := range tip {
		j, scale := c.Unknown, F(c.Scale)
		if r := s.residual[j]; steepness > 0 && s.hasRoom(j, -r) {
			s.Point[j] -= distance * (r / scale / steepness) / scale
		} else if steepness == 0 && j == easiest {
			s.Point[j] += distance * side
		}
	}
}

// hasRoom reports whether the problem's limits let unknown j move the way of a sign.
func (s *Search[F]) hasRoom(j int, way F) bool {
	return way < 0 && s.given.lower[j] < s.Point[j] || way > 0 && s.Point[j] < s.given.upper[j]
}
