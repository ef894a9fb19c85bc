package riccati

import (
	"github.com/quadgen/quadgen/runtime/internal/kkt"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// A held row has a record in each step from the one that takes it up to the one that gives it a pivot. The record has these
// cells, then the row's entries with each held row of the step, and then its slopes, laid out as the step's vector.
const (
	slotField    = iota // the slot of a limit that the step takes up; else -1
	placeField          // the cell in the vectors of its right side, and later of its multiplier
	summedField         // the magnitudes that went into its pivot
	leastField          // its Least
	inverseField        // the reciprocal of its pivot, once it has one
	fields
)

func (p *Plan[F]) recordSize() int {
	return fields + p.seats + max(p.Stage.vector()+p.Carried, p.Head.vector())
}

// heldRows is a view of the records of one step.
type heldRows[F num.Float] struct {
	*Plan[F]
	front                   *Front[F]
	block, vectors, records []F

	step, count, eliminated int
	size                    int // of a record
	onward                  int // how many unknowns the step carries on
}

// view shows the rows of a step, whose records come after that many others.
func (r *heldRows[F]) view(f *factors[F], step, before int) {
	r.Plan, r.front, r.size, r.onward = f.Plan, f.front(step), f.recordSize(), f.Carried*min(f.Stages-step, 1)
	r.block, r.vectors, r.records = f.blocks[step*f.Stage.Block:], f.vectors, f.tape[before*r.size:]
	r.step, r.count, r.eliminated = step, int(f.seated[step]), int(f.eliminated[step])
}

func (r *heldRows[F]) record(i int) []F  { return r.records[i*r.size:][:r.size] }
func (r *heldRows[F]) entries(i int) []F { return r.record(i)[fields:][:r.count] }
func (r *heldRows[F]) slopes(i int) []F  { return r.record(i)[fields+r.seats:] }
func (r *heldRows[F]) carried(i int) []F { return r.slopes(i)[r.front.vector():][:r.onward] }
func (r *heldRows[F]) value(i int) *F    { return &r.vectors[int(r.record(i)[placeField])] }

// response is how far a row with the slopes a moves under the right side b, with the carried unknowns at zero.
// Both have been through Backward.
func (r *heldRows[F]) response(a, b []F) (sum, summed F) {
	for i, cell := range r.front.States {
		sum += a[cell] * b[r.front.Unknowns+i]
	}
	for _, cell := range r.front.Inputs {
		term := a[cell] * b[cell] * r.block[r.diagonal(int(cell))+inverseCell]
		sum, summed = sum+term, summed+num.Abs(term)
	}
	return sum, summed
}

// backward takes the right sides of the rows through the step, whose own vector has been through Backward.
func (r *heldRows[F]) backward(step []F) {
	vector := r.vectors[r.step*r.Stage.vector():]
	for i := range r.count {
		if slot := int(r.record(i)[slotField]); slot >= 0 {
			*r.value(i) = step[slot]
		}
		moved, _ := r.response(r.slopes(i), vector)
		*r.value(i) -= moved
	}
	for e := range r.eliminated {
		scaled := *r.value(e) * r.record(e)[inverseField]
		subtract(vector[r.front.vector():], scaled, r.carried(e))
		for i := e + 1; i < r.count; i++ {
			*r.value(i) -= scaled * r.entries(e)[i]
		}
	}
}

// forward finds the multipliers of the rows that the step eliminates, and moves those of all to its right side.
func (r *heldRows[F]) forward() {
	vector := r.vectors[r.step*r.Stage.vector():]
	for e := r.eliminated - 1; e >= 0; e-- {
		rest := *r.value(e) - num.Dot(r.carried(e), vector[r.front.vector():])
		for i := e + 1; i < r.count; i++ {
			rest -= r.entries(e)[i] * *r.value(i)
		}
		*r.value(e) = rest * r.record(e)[inverseField]
	}
	for i := range r.count {
		subtract(vector, *r.value(i), r.slopes(i)[:r.front.Unknowns])
	}
}

// subtract takes times·b from a.
func subtract[F num.Float](a []F, times F, b []F) {
	a = a[:len(b)]
	for i, v := range b {
		a[i] -= times * v
	}
}

// eliminateFit gives a pivot to each row that has a good one, the best first. It goes on with bad ones while there are
// more rows than carried unknowns, since so many cannot be independent. It returns how many it has eliminated.
func (r *heldRows[F]) eliminateFit(pivots *kkt.Tally[F]) int {
	for e := range r.count {
		best, most := e, r.fitness(e)
		for i := e + 1; i < r.count && most < 1; i++ {
			if fitness := r.fitness(i); fitness > most {
				best, most = i, fitness
			}
		}
		if most < 1 && r.count-e <= r.onward {
			return e
		}
		r.exchange(e, best)
		r.eliminate(e, pivots)
	}
	return r.count
}

// growth is how much a pivot that could wait may magnify the cost to go. It costs a fifth of the digits.
func growth[F num.Float]() F { return num.ByPrecision[F](0x1p10, 0x1p5) }

// fitness is at least 1 if a row's pivot has not cancelled, and would not make the cost to go grow too much.
func (r *heldRows[F]) fitness(i int) F {
	needed := r.record(i)[summedField]
	for c, slope := range r.carried(i) {
		if square, summed := slope*slope, r.block[r.front.Block+r.diagonal(c)+summedCell]; square > needed*summed {
			needed = square / summed
		}
	}
	return growth[F]() * num.Abs(r.entries(i)[i]) / needed
}

func (r *heldRows[F]) exchange(a, b int) {
	if a == b {
		return
	}
	first, second := r.record(a), r.record(b)
	for k := range first {
		first[k], second[k] = second[k], first[k]
	}
	for i := range r.count {
		entries := r.entries(i)
		entries[a], entries[b] = entries[b], entries[a]
	}
}

// eliminate takes row e out of the rows after it, and adds its effect to the cost to go.
func (r *heldRows[F]) eliminate(e int, pivots *kkt.Tally[F]) {
	record, entries, carried := r.record(e), r.entries(e), r.carried(e)
	summed := record[summedField]
	inverse := 1 / pivots.Admit(entries[e], num.Rounding[F]()*summed, summed, record[leastField], false)
	record[inverseField] = inverse
	for i := e + 1; i < r.count; i++ {
		times := entries[i] * inverse
		subtract(r.entries(i)[e+1:], times, entries[e+1:])
		subtract(r.carried(i), times, carried)
		r.record(i)[summedField] += num.Abs(times * entries[i])
	}
	next := r.block[r.front.Block:]
	for c, slope := range carried {
		times := slope * inverse
		subtract(next[triangle(c):], times, carried[:c])
		next[r.diagonal(c)] -= times * slope
		next[r.diagonal(c)+summedCell] += num.Abs(times * slope)
	}
}
