package kkt

import "github.com/quadgen/quadgen/runtime/internal/num"

// doubledFactors is a view of a System's storage in doubled precision.
type doubledFactors[F num.Float] struct {
	*Plan
	values, inverse, x doubleWords[F]
}

func (s *System[F]) doubled() doubledFactors[F] {
	return doubledFactors[F]{
		Plan:    s.plan,
		values:  doubleWords[F]{s.high.values, s.low.values},
		inverse: doubleWords[F]{s.high.inverse, s.low.inverse},
		x:       doubleWords[F]{s.high.work, s.low.work},
	}
}

// factorDoubled is factorPlain in double words. The entries of H are known only to the working precision, so an
// unknown's pivot is still zero within the rounding of its own diagonal entry.
func (s *System[F]) factorDoubled() (negative int, sound bool) {
	s.assemble()
	clear(s.low.values)
	f, rounding := s.doubled(), num.Rounding[F]()
	var pivots Tally[F]
	for j, slot := range f.order {
		j, shift, unknown := int32(j), s.shift[slot], int(slot) < f.unknowns
		if LeftOut(shift) {
			s.high.leaveOut(f.Plan, int(j))
			s.low.leaveOut(f.Plan, int(j))
			continue
		}
		if !unknown {
			shift = -shift
		}
		diagonal := f.values.high[f.start[j]]
		f.values.set(f.start[j], exactSum(diagonal, shift))
		summed := num.Abs(diagonal) + num.Abs(shift) + f.update(j)
		d, noise := f.x.at(j), rounding*(rounding*summed+num.Abs(diagonal))
		if admitted := pivots.Admit(d.high, noise, summed, s.least[slot], unknown); admitted != d.high {
			d = doubleWord[F]{high: admitted}
		}
		f.scale(j, d)
	}
	return pivots.Negative, !pivots.Doubtful
}

// update leaves in x column j, less what the finished columns take from it. It returns the magnitudes that they took
// from the pivot.
func (f *doubledFactors[F]) update(j int32) (summed F) {
	for at := f.start[j]; at < f.start[j+1]; at++ {
		f.x.set(f.rows[at], f.values.at(at))
	}
	for _, u := range f.updates[f.firstUpdate[j]:f.firstUpdate[j+1]] {
		if l := f.values.at(u.at); l.high != 0 {
			weight := l.times(f.values.at(u.pivot))
			summed += num.Abs(l.high * weight.high)
			f.subtract(weight, u.at, u.end)
		}
	}
	return summed
}

// subtract takes a multiple of the entries of L in [from, end) from x.
func (f *doubledFactors[F]) subtract(weight doubleWord[F], from, end int32) {
	for at := from; at < end; at++ {
		if l := f.values.at(at); l.high != 0 {
			row := f.rows[at]
			f.x.set(row, f.x.at(row).lessProduct(weight, l))
		}
	}
}

// scale finishes column j from x, with the pivot d.
func (f *doubledFactors[F]) scale(j int32, d doubleWord[F]) {
	inverse := d.reciprocal()
	f.values.set(f.start[j], d)
	f.inverse.set(j, inverse)
	for at := f.start[j] + 1; at < f.start[j+1]; at++ {
		f.values.set(at, f.x.at(f.rows[at]).times(inverse))
	}
}

// solveDoubled is solvePlain in double words, rounded at the end.
func (s *System[F]) solveDoubled() {
	f := s.doubled()
	for j, slot := range f.order {
		f.x.set(int32(j), doubleWord[F]{high: s.step[slot]})
	}
	for j := range int32(len(f.order)) {
		var scaled doubleWord[F]
		if v := f.x.at(j); v.high != 0 && f.inverse.high[j] != 0 {
			f.subtract(v, f.start[j]+1, f.start[j+1])
			scaled = v.times(f.inverse.at(j))
		}
		f.x.set(j, scaled)
	}
	for j := int32(len(f.order)) - 1; j >= 0; j-- {
		v := f.x.at(j)
		for at := f.start[j] + 1; at < f.start[j+1]; at++ {
			if l := f.values.at(at); l.high != 0 {
				v = v.lessProduct(l, f.x.at(f.rows[at]))
			}
		}
		f.x.set(j, v)
		s.step[f.order[j]] = v.high
	}
}
