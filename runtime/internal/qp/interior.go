package qp

import (
	"github.com/quadgen/quadgen/runtime/internal/iterate"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// interior is Mehrotra's predictor-corrector method. Each finite limit of an inequality has a slack and a multiplier, a
// pair, whose products it drives to zero together. It need not start within the limits of the rows.
type interior[F num.Float] struct {
	step, dual []F // as the Solver's Step and Target
	pairs      []F // their records, by slot

	// These borrow the Solver's vectors, for the length of one step.
	residual []F // the right side, without the pairs' share
	aim      []F // with it
	give     []F // for a row with pairs: how far it yields to a multiplier of 1

	product, first F    // the mean product of slack and multiplier, now and at the start
	left           F    // the share of the first residuals that remains
	shares         [2]F // of their way that the last two steps have gone
}

// pair is the record of a limit. Its slack and its multiplier are both positive at an upper limit, negative at a lower one.
type pair[F num.Float] = [pairFields]F

const (
	slotField = iota
	slackField
	pullField
	missField // by how much the distance to the limit exceeds the slack, as a share of that
	slackRate // of the latest direction, as a share of the slack
	pullRate  // likewise
	pairFields
)

func (p *interior[F]) init(slots int, memory *num.Arena[F]) {
	p.step, p.dual, p.pairs = memory.Take(slots), memory.Take(slots), memory.Take(2*pairFields*slots)
}

func (p *interior[F]) ready() bool { return p.step != nil }

func (p *interior[F]) count() F { return F(max(1, len(p.pairs)/pairFields)) }

// remaining is the share of the first products and residuals that remains.
func (p *interior[F]) remaining() F { return max(p.left, p.product/p.first) }

// isStuck reports whether the method behaves as it does among limits that exclude each other: the products soar, or the
// steps vanish.
func (p *interior[F]) isStuck() bool {
	const runaway, jammed = 1e8, 1e-7
	return (p.product > runaway*p.first || p.shares[0]*p.shares[1] < jammed) && p.left > converged[F]()
}

// begin gives every limit a slack of a good share of its slot's unit, and all of them the same product. A row that is flat
// takes part only if it will be linearised anew, and is not at its limit.
func (p *interior[F]) begin(it *iterate.Iterate[F], s *Solver[F], anew bool) {
	const clearance = 0.1
	p.residual, p.aim, p.give, p.pairs = s.Step, s.Target, s.allowed, p.pairs[:0]
	p.first = it.CostScale/F(it.N) + s.Damping
	p.product, p.left, p.shares = p.first, 1, [2]F{1, 1}
	clear(p.step)
	clear(p.dual)
	for k, value := range it.Point {
		lower, upper := it.Lower[k], it.Upper[k]
		if lower == upper && k < it.N {
			p.step[k] = upper - value
		}
		if lower == upper || !num.Finite(it.Softness[k]) || it.Unit[k] == 0 && (!anew || it.Touched(k) != 0) {
			continue
		}
		least := clearance * min(it.Unit[k], upper-lower)
		if k < it.N {
			p.step[k] = min(max(value, lower+least), upper-least) - value
		}
		if num.Finite(lower) {
			p.add(k, -max(num.Abs(lower-value-p.step[k]), least))
		}
		if num.Finite(upper) {
			p.add(k, max(num.Abs(upper-value-p.step[k]), least))
		}
	}
}

func (p *interior[F]) add(k int, slack F) {
	p.pairs = append(p.pairs, F(k), slack, p.product/slack, 0, 0, 0)
	p.dual[k] += p.product / slack
}

// linearize works out the residuals at step and dual, and the Shift of Newton's matrix.
func (p *interior[F]) linearize(it *iterate.Iterate[F], s *Solver[F]) {
	it.Extend(p.step)
	s.descent(it, p.residual, p.step, p.dual)
	n, absent, shift := it.N, num.Inf[F](), it.Shift
	slots := len(shift)
	lower, upper, point, softness := it.Lower[:slots], it.Upper[:slots], it.Point[:slots], it.Softness[:slots]
	residual, step, dual, give := p.residual[:slots], p.step[:slots], p.dual[:slots], p.give[:slots]
	for j := range n {
		if residual[j], shift[j] = residual[j]-dual[j], 0; lower[j] == upper[j] {
			shift[j] = absent
		}
	}
	s.damp(it, shift)
	for k := n; k < slots; k++ {
		if give[k] = 0; lower[k] == upper[k] && softness[k] < absent {
			shift[k], residual[k] = softness[k], upper[k]-point[k]-step[k]+softness[k]*dual[k]
		} else {
			shift[k], residual[k] = absent, 0
		}
	}
	for rest := p.pairs; len(rest) >= pairFields; rest = rest[pairFields:] {
		b := (*pair[F])(rest)
		k, inverse := int(b[slotField]), 1/b[slackField]
		distance := it.Limit(k, inverse) - point[k] - step[k]
		if weight := b[pullField] * inverse; k < n {
			shift[k] += weight
		} else {
			if give[k] != 0 { // the row's other limit
				weight += 1 / give[k]
			}
			give[k] = 1 / weight
			shift[k], distance = softness[k]+give[k], distance+softness[k]*dual[k]
		}
		b[missField] = distance*inverse - 1
	}
}

// direction leaves Newton's direction toward the given product in the iterate's Step, and in the rates. It makes up for a
// share of the products of the rates before. It returns the largest shares by which a slack and a multiplier fall.
func (p *interior[F]) direction(it *iterate.Iterate[F], s *Solver[F], product, makeUp F) (slackFall, pullFall F) {
	n, aim, give, change := it.N, p.aim, p.give, it.Step
	copy(aim, p.residual)
	for rest := p.pairs; len(rest) >= pairFields; rest = rest[pairFields:] {
		b := (*pair[F])(rest)
		k := int(b[slotField])
		b[pullRate] = product/(b[slackField]*b[pullField]) - 1 - makeUp*b[slackRate]*b[pullRate] // less slackRate, below
		offset := b[pullField] * (b[pullRate] - b[missField])
		if k >= n {
			offset *= give[k]
		}
		aim[k] -= offset
	}
	copy(change, aim)
	s.SolveFactored()
	for rest := p.pairs; len(rest) >= pairFields; rest = rest[pairFields:] {
		b := (*pair[F])(rest)
		k := int(b[slotField])
		moved := change[k]
		if k >= n { // from the multiplier, which stays accurate where the row is nearly active
			moved = moved*give[k] + aim[k]
		}
		rate := b[missField] - moved/b[slackField]
		b[slackRate], b[pullRate] = rate, b[pullRate]-rate
		slackFall, pullFall = num.Max(slackFall, -rate), num.Max(pullFall, -b[pullRate])
	}
	return slackFall, pullFall
}

// productAt is the mean product after these shares of the latest direction.
func (p *interior[F]) productAt(primal, dual F) (sum F) {
	for rest := p.pairs; len(rest) >= pairFields; rest = rest[pairFields:] {
		b := (*pair[F])(rest)
		sum += b[slackField] * b[pullField] * (1 + primal*b[slackRate]) * (1 + dual*b[pullRate])
	}
	return sum / p.count()
}

// predictAndCorrect finds the direction of a step from the factors, and the shares of it that the unknowns and the
// multipliers can take. Where the problem is not its model, products that fall ahead of the residuals would jam it against
// its limits, so their sum stays above caution times the work that the residuals do along the step.
func (p *interior[F]) predictAndCorrect(it *iterate.Iterate[F], s *Solver[F], caution F) (primal, dual F, ok bool) {
	const (
		inside   = 0.995 // the share of the way to the boundary that any step may go
		slowest  = 0.7   // caution leaves no more than this share of the product
		credible = 3     // a predictor that can go less than 1/credible of its way is corrected for in part only
	)
	slackFall, pullFall := p.direction(it, s, 0, 0)
	primal, dual = 1/max(1, slackFall), 1/max(1, pullFall)
	fall := min(1, p.productAt(primal, dual)/p.product)
	aim := fall * fall * fall * p.product
	if caution > 0 {
		var work F
		for k, r := range p.residual {
			work += num.Abs(r * it.Step[k])
		}
		aim = max(aim, min(slowest*p.product, caution*work/p.count()))
	}
	slackFall, pullFall = p.direction(it, s, aim, min(1, credible*min(primal, dual)))
	way := max(inside, 1-fall) * (1 - num.Rounding[F]())
	primal, dual = min(1, way/slackFall), min(1, way/pullFall)
	return primal, dual, min(primal, dual) > 0 && num.AllFinite(it.Step)
}

// advance takes these shares of the latest direction.
func (p *interior[F]) advance(it *iterate.Iterate[F], primal, dual F) {
	step, rows := p.step[:it.N], p.dual[it.N:]
	for j, change := range it.Step[:len(step)] {
		step[j] += primal * change
	}
	for i, change := range it.Step[it.N:][:len(rows)] {
		rows[i] += dual * change
	}
	sum, last := F(0), -1
	for rest := p.pairs; len(rest) >= pairFields; rest = rest[pairFields:] {
		b := (*pair[F])(rest)
		k, slack, pull := int(b[slotField]), b[slackField]*(1+primal*b[slackRate]), b[pullField]*(1+dual*b[pullRate])
		b[slackField], b[pullField], sum = slack, pull, sum+slack*pull
		if k == last {
			pull += p.dual[k]
		}
		p.dual[k], last = pull, k
	}
	p.product, p.left = sum/p.count(), p.left*(1-min(primal, dual))
	p.shares = [2]F{p.shares[1], primal}
}

// moveInto makes the method's point and multipliers those of the iterate.
func (p *interior[F]) moveInto(it *iterate.Iterate[F]) {
	for j, d := range p.step[:it.N] {
		it.Point[j] = it.Clipped(j, it.Point[j]+d)
	}
	clear(p.step)
	copy(it.Dual, p.dual)
}

// isPlain reports whether in every pair one of the two was falling much faster than the other.
func (p *interior[F]) isPlain() bool {
	const much = 0.5 // in the end, one rate is -1 and the other 0
	for rest := p.pairs; len(rest) >= pairFields; rest = rest[pairFields:] {
		if num.Abs(rest[slackRate]-rest[pullRate]) < much {
			return false
		}
	}
	return true
}

// guess takes a limit as active if its slack was falling faster than its multiplier, which no unit can disturb.
func (p *interior[F]) guess(it *iterate.Iterate[F], side []F) {
	for k := range side {
		if side[k] = 0; it.IsEquality(k) && num.Finite(it.Softness[k]) {
			side[k] = 1
		}
	}
	for rest := p.pairs; len(rest) >= pairFields; rest = rest[pairFields:] {
		if rest[slackRate] < rest[pullRate] {
			side[int(rest[slotField])] = num.Sign(rest[slackField])
		}
	}
}
