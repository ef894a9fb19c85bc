package kkt

import "github.com/quadgen/quadgen/runtime/internal/num"

// factorPlain is the left-looking LDL': each column takes its updates from the finished columns, and is then scaled.
func (s *System[F]) factorPlain() (negative int, sound bool) {
	s.assemble()
	p, f := s.plan, &s.high
	var pivots Tally[F]
	for j, slot := range p.order {
		shift, unknown := s.shift[slot], int(slot) < p.unknowns
		if LeftOut(shift) {
			f.leaveOut(p, j)
			continue
		}
		if !unknown {
			shift = -shift
		}
		column := f.values[p.start[j]:p.start[j+1]]
		summed := num.Abs(column[0]) + num.Abs(shift)
		column[0] += shift
		if first, partial := p.firstUpdate[j], p.firstPartial[j]; first < partial {
			summed += f.updateWhole(column, p.updates[first:partial])
		}
		if partial, end := p.firstPartial[j], p.firstUpdate[j+1]; partial < end {
			summed += f.updateParts(p.rows, p.start[j], column, p.updates[partial:end])
		}
		if d, least := column[0], s.least[slot]; !(num.Abs(d) > Intact[F]()*summed+least+Smallest[F]()) {
			column[0] = pivots.Admit(d, num.Rounding[F]()*summed, summed, least, unknown)
		} else if d < 0 {
			pivots.Negative++
		}
		inverse := 1 / column[0]
		f.inverse[j] = inverse
		for i := 1; i < len(column); i++ {
			column[i] *= inverse
		}
	}
	return pivots.Negative, !pivots.Doubtful
}

// updateWhole applies updates that reach every entry of the column, and so need no indexes. It takes four in a pass,
// which spares most loads and stores. It returns the magnitudes that went into the pivot.
func (f *storage[F]) updateWhole(column []F, updates []update) (summed F) {
	var from [4]int32
	var by [4]F
	values, held := f.values, 0
	for _, u := range updates {
		l := values[u.at]
		if l == 0 {
			continue
		}
		weight := l * values[u.pivot]
		summed += num.Abs(l * weight)
		from[held&3], by[held&3] = u.at, weight
		if held++; held == len(from) {
			subtractFour(column, values[from[0]:], values[from[1]:], values[from[2]:], values[from[3]:], &by)
			held = 0
		}
	}
	for k, at := range from[:held] {
		weight := by[k]
		for i, l := range values[at:][:len(column)] {
			column[i] -= weight * l
		}
	}
	return summed
}

// subtractFour takes multiples of a, b, c and d from column.
func subtractFour[F num.Float](column, a, b, c, d []F, by *[4]F) {
	a, b, c, d = a[:len(column)], b[:len(column)], c[:len(column)], d[:len(column)]
	byA, byB, byC, byD := by[0], by[1], by[2], by[3]
	for i := range column {
		column[i] -= (byA*a[i] + byB*b[i]) + (byC*c[i] + byD*d[i])
	}
}

// updateParts applies the other updates of a column, which starts at first. It goes through work, which is zero before and after.
func (f *storage[F]) updateParts(rows []int32, first int32, column []F, updates []update) (summed F) {
	values, work := f.values[:len(rows)], f.work
	var diagonal F
	for _, u := range updates {
		l := values[u.at]
		if l == 0 {
			continue
		}
		weight := l * values[u.pivot]
		diagonal, summed = diagonal+l*weight, summed+num.Abs(l*weight)
		for at := u.at + 1; at < u.end; at++ {
			work[rows[at]] += weight * values[at]
		}
	}
	column[0] -= diagonal
	below := column[1:]
	for i, row := range rows[first+1:][:len(below)] {
		below[i] -= work[row]
		work[row] = 0
	}
	return summed
}

// solvePlain solves with L, D and L' in turn.
func (s *System[F]) solvePlain() {
	order, rows, step := s.plan.order, s.plan.rows, s.step
	values, inverse, x := s.high.values[:len(rows)], s.high.inverse[:len(order)], s.high.work[:len(order)]
	start, ends := s.plan.start[:len(order)], s.plan.start[1:][:len(order)]
	for j, slot := range order {
		x[j] = step[slot]
	}
	for j, v := range x {
		if v == 0 || inverse[j] == 0 {
			x[j] = 0
			continue
		}
		x[j] = v * inverse[j]
		for at, end := start[j]+1, ends[j]; at < end; at++ {
			x[rows[at]] -= values[at] * v
		}
	}
	for j := len(x) - 1; j >= 0; j-- {
		v := x[j]
		if inverse[j] != 0 {
			// The entry found last comes last, so that the others need not wait.
			for at, diagonal := ends[j]-1, start[j]; at > diagonal; at-- {
				v -= values[at] * x[rows[at]]
			}
		}
		x[j], step[order[j]] = v, v
	}
}
