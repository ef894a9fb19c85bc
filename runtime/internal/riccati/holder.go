package riccati

import (
	"github.com/quadgen/quadgen/runtime/internal/kkt"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// holder takes the held rows from step to step while the factors are made.
type holder[F num.Float] struct {
	records int // on the tape
	count   int // the last of those, which still wait for a pivot
}

// advance takes the waiting rows and those that start here through a step that has just been factored.
// It reports false if they do not fit.
func (h *holder[F]) advance(f *factors[F], m *Matrix[F], step int, pivots *kkt.Tally[F]) bool {
	count := h.count
	for item := f.firstItem[step]; item != 0; item = f.nextItem(item) {
		count++
	}
	if count > f.seats || (h.records+count)*f.recordSize() > len(f.tape) {
		return false
	}
	f.seated[step] = F(count)
	var r, before heldRows[F]
	r.view(f, step, h.records)
	clear(r.records[:count*r.size])
	if h.count > 0 {
		before.view(f, step-1, h.records-int(f.seated[step-1]))
		r.inherit(&before, h.count)
	}
	for i, item := h.count, f.firstItem[step]; item != 0; i, item = i+1, f.nextItem(item) {
		r.seat(i, int(item), m)
	}
	r.pullBack()
	eliminated := r.eliminateFit(pivots)
	f.eliminated[step], h.records, h.count = F(eliminated), h.records+count, count-eliminated
	return true
}

func (f *factors[F]) nextItem(item F) F {
	if item > 0 {
		return f.nextOfLimit[int(item)-1]
	}
	return f.nextOfState[-1-int(item)]
}

// inherit starts the first records from the last ones of the step before.
func (r *heldRows[F]) inherit(before *heldRows[F], count int) {
	first := before.count - count
	for i := range count {
		copy(r.record(i), before.record(first + i)[:fields])
		copy(r.entries(i), before.entries(first + i)[first:])
		copy(r.slopes(i), before.carried(first+i))
		r.record(i)[slotField] = -1
	}
}

// seat starts record i for an item of the step's list.
func (r *heldRows[F]) seat(i, item int, m *Matrix[F]) {
	record, slopes := r.record(i), r.slopes(i)
	if item > 0 {
		l := r.limits[item-1]
		record[slotField], record[placeField], record[leastField] = F(l.slot), F(r.place[l.slot]), m.Least[l.slot]
		shift := m.Shift[l.slot]
		r.entries(i)[i] = -shift / (1 - shift*heldWeight(m.Least[l.slot])) // its square has taken a part of the weight 1/shift
		for _, t := range r.terms[l.firstTerm:l.endTerm] {
			slopes[t.cell] = m.Slopes[t.entry]
		}
	} else {
		slot := r.states[-1-item].slot
		record[slotField], record[placeField] = -1, F(int(r.firstStateCell())-1-item)
		record[leastField] = stateLeast(m.Least[slot])
		slopes[int(r.place[slot])-r.step*r.Stage.vector()] = 1
	}
	record[summedField] = record[leastField] * kkt.Faint // so that a pivot made of rounding errors in the slopes is zero
}

// pullBack takes the rows through the step's factors. What its inputs can do to them goes into their entries.
func (r *heldRows[F]) pullBack() {
	for i := range r.count {
		r.front.Backward(r.block, r.slopes(i))
		for k := range i + 1 {
			moved, summed := r.response(r.slopes(i), r.slopes(k))
			r.entries(i)[k] -= moved
			r.entries(k)[i] = r.entries(i)[k]
			if k == i {
				r.record(i)[summedField] += summed
			}
		}
	}
}
