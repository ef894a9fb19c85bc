package qp

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// interior is Mehrotra's predictor-corrector method. Each finite limit of an inequality has a slack and a multiplier,
// both positive, whose products it drives to zero together. It need not start within the limits.
type interior[F num.Float] struct {
	step, dual []F // as the Solver's Step and Target
	sides      [2]barrier[F]
	pairs      int
}

// barrier holds the lower or the upper limits. A slot without one has the multiplier 0.
type barrier[F num.Float] struct {
	sign                F
	slack, pull         []F
	slackRate, pullRate []F
}

func (p *interior[F]) init(slots int, memory *num.Arena[F]) {
	p.step, p.dual = memory.Take(slots), memory.Take(slots)
	for i := range p.sides {
		p.sides[i] = barrier[F]{F(2*i - 1), memory.Take(slots), memory.Take(slots), memory.Take(slots), memory.Take(slots)}
	}
}

func (p *interior[F]) ready() bool { return p.step != nil }

// solve runs until the working set is plain to see, and leaves that in the solver's Side.
func (p *interior[F]) solve(it *iterate.Iterate[F], s *Solver[F]) Outcome {
	const (
		iterations = 60
		runaway    = 1e8   // products that grow by this much show limits that exclude each other
		inside     = 0.995 // the share of the way to the boundary that a step may go
	)
	enough := num.ByPrecision[F](1e-11, 1e-5) // of the first products and residuals
	p.begin(it, s)
	first, left := p.product(0), F(1) // left is the share of the first residuals that remains
	for range iterations {
		mean := p.product(0)
		if left <= enough && mean <= enough*first {
			break
		}
		if mean > runaway*first && left > enough {
			return Inconsistent
		}
		if extra := p.factor(it, s); extra > 0 {
			return NotConvex
		}
		p.direction(it, s, 0, false)
		fall := p.product(min(1, p.room())) / mean
		p.direction(it, s, fall*fall*fall*mean, true)
		share := min(1, max(inside, 1-fall)*p.room()*(1-num.Rounding[F]()))
		if !num.AllFinite(it.Step) || !(share > 0) {
			break
		}
		p.advance(it, s, share)
		left *= 1 - share
	}
	copy(p.step, s.Step)
	copy(p.dual, s.Target)
	if left > num.Sqrt(enough) {
		return Inconsistent
	}
	p.guess(it, s.Side)
	return Found
}

// begin gives every limit a slack of a good share of its slot's unit, and all of them the same product.
func (p *interior[F]) begin(it *iterate.Iterate[F], s *Solver[F]) {
	const clearance = 0.1
	clear(s.Step)
	clear(s.Target)
	p.pairs = 0
	product := clearance * (it.CostScale/F(it.N) + s.Damping)
	for i := range p.sides {
		b := &p.sides[i]
		clear(b.pull)
		clear(b.pullRate)
		clear(b.slackRate)
		for k, value := range it.Point {
			limit := it.Limit(k, b.sign)
			if b.slack[k] = 1; it.IsEquality(k) || !num.Finite(limit) || !num.Finite(it.Softness[k]) || it.Unit[k] == 0 {
				continue
			}
			b.slack[k] = max(num.Abs(limit-value), clearance*min(it.Unit[k], it.Upper[k]-it.Lower[k]))
			b.pull[k] = product / b.slack[k]
			s.Target[k] += b.sign * b.pull[k]
			p.pairs++
		}
	}
	for j, x := range it.Point[:it.N] {
		if it.IsEquality(j) {
			s.Step[j] = it.Upper[j] - x
		}
	}
	it.Extend(s.Step)
}

// product is the mean product of slack and multiplier, this far along the latest direction.
func (p *interior[F]) product(share F) (sum F) {
	for i := range p.sides {
		b := &p.sides[i]
		for k, pull := range b.pull {
			sum += (pull + share*b.pullRate[k]) * (b.slack[k] + share*b.slackRate[k])
		}
	}
	return sum / F(max(1, p.pairs))
}

// weight is how hard the limits of slot k resist a change of its value.
func (p *interior[F]) weight(k int) F {
	return p.sides[0].pull[k]/p.sides[0].slack[k] + p.sides[1].pull[k]/p.sides[1].slack[k]
}

func (p *interior[F]) factor(it *iterate.Iterate[F], s *Solver[F]) int {
	for k := range it.Shift {
		switch {
		case k < it.N && it.IsEquality(k):
			it.Shift[k] = num.Inf[F]()
		case k < it.N:
			it.Shift[k] = s.added(it, k) + p.weight(k)
		case it.IsEquality(k):
			it.Shift[k] = it.Softness[k]
		default:
			it.Shift[k] = it.Softness[k] + 1/p.weight(k)
		}
	}
	return s.FactorShifted(it)
}

// direction leaves Newton's direction toward the given products in the iterate's Step, and in the rates. A corrector
// makes up for the products of the rates before.
func (p *interior[F]) direction(it *iterate.Iterate[F], s *Solver[F], product F, corrector bool) {
	n, offset := it.N, p.dual // a multiplier changes by its offset, plus its weight times the change of its slot
	clear(offset)
	for i := range p.sides {
		b := &p.sides[i]
		for k, pull := range b.pull {
			if pull == 0 {
				continue
			}
			aim := product
			if corrector {
				aim -= b.slackRate[k] * b.pullRate[k]
			}
			value := it.Point[k] + s.Step[k] - it.Softness[k]*s.Target[k]
			b.slackRate[k] = b.sign*(it.Limit(k, b.sign)-value) - b.slack[k]
			b.pullRate[k] = (aim-pull*b.slackRate[k])/b.slack[k] - pull
			offset[k] += b.sign * b.pullRate[k]
		}
	}
	s.descent(it, it.Step)
	for k := range it.Step {
		switch {
		case k < n:
			it.Step[k] -= s.Target[k] + offset[k]
		case !num.Finite(it.Shift[k]):
			it.Step[k] = 0
		case it.IsEquality(k):
			it.Step[k] = it.Upper[k] - it.Point[k] - s.Step[k] + it.Softness[k]*s.Target[k]
		default:
			it.Step[k] = -offset[k] / p.weight(k)
		}
	}
	s.SolveFactored()
	p.spread(it, offset)
}

// spread works out the changes of the slots' values in step, and from them the rates.
func (p *interior[F]) spread(it *iterate.Iterate[F], offset []F) {
	copy(p.step, it.Step[:it.N])
	it.Extend(p.step)
	for i := range p.sides {
		b := &p.sides[i]
		for k, pull := range b.pull {
			if pull == 0 {
				continue
			}
			change := p.step[k]
			if k >= it.N { // from the multiplier, which stays accurate where the row is nearly active
				change = (it.Step[k] - offset[k]) / p.weight(k)
			}
			b.slackRate[k] -= b.sign * change
			b.pullRate[k] += b.sign * change * pull / b.slack[k]
		}
	}
}

// room is how far the rates can go before a slack or a multiplier reaches zero.
func (p *interior[F]) room() F {
	room := num.Inf[F]()
	for i := range p.sides {
		b := &p.sides[i]
		for k, pull := range b.pull {
			if -b.pullRate[k]*room > pull {
				room = pull / -b.pullRate[k]
			}
			if -b.slackRate[k]*room > b.slack[k] {
				room = b.slack[k] / -b.slackRate[k]
			}
		}
	}
	return room
}

func (p *interior[F]) advance(it *iterate.Iterate[F], s *Solver[F], share F) {
	for i := range p.sides {
		b := &p.sides[i]
		for k := range b.pull {
			b.pull[k] += share * b.pullRate[k]
			b.slack[k] += share * b.slackRate[k]
		}
	}
	for k := range s.Step {
		s.Step[k] += share * p.step[k]
		if k >= it.N && it.IsEquality(k) {
			s.Target[k] += share * it.Step[k]
		} else {
			s.Target[k] = p.sides[1].pull[k] - p.sides[0].pull[k]
		}
	}
}

// guess takes a limit as active if its slack was falling faster than its multiplier, which no unit can disturb.
func (p *interior[F]) guess(it *iterate.Iterate[F], side []F) {
	for k := range side {
		if side[k] = 0; it.IsEquality(k) && num.Finite(it.Softness[k]) {
			side[k] = 1
		}
		for i := range p.sides {
			if b := &p.sides[i]; b.pull[k] > 0 && b.slackRate[k]/b.slack[k] < b.pullRate[k]/b.pull[k] {
				side[k] = b.sign
			}
		}
	}
}
