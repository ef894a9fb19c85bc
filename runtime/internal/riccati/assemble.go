package riccati

import (
	"github.com/quadgen/quadgen/runtime/internal/kkt"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// A row that is held exactly may also have its square added to the cost, which changes neither the solution nor the
// inertia. That gives a pivot to an input that has no curvature, and that the row determines.
//
// stiffness is the weight of that square, as a share of the natural one, of which Least is about the root of epsilon.
// It is small so as not to drown the true curvature.
const stiffness = 0x1p-8

// stateLeast is the Least of the row that holds a state. A row's pivot has the reciprocal units of an unknown's.
func stateLeast[F num.Float](least F) F { return num.Epsilon[F]() / least }

// heldWeight is the weight of the square of a held row.
func heldWeight[F num.Float](least F) F { return stiffness * kkt.Intact[F]() / least }

// assemble puts the Hessian and the slopes of the dynamics into the blocks.
func (f *factors[F]) assemble(m *Matrix[F]) {
	blocks, slopes := f.blocks, m.Slopes
	clear(blocks)
	clear(f.firstItem)
	clear(f.seated)
	curvature := m.Curvature[:len(f.hessian)]
	for e, cell := range f.hessian {
		blocks[cell] = curvature[e]
	}
	for _, s := range f.slopes {
		blocks[s.cell] = slopes[s.entry]
	}
}

// shiftUnknowns completes the diagonal, and returns the number of states that are held. An input that is left out gets
// an infinite pivot, and so no effect.
func (f *factors[F]) shiftUnknowns(m *Matrix[F]) (held int) {
	blocks, out := f.blocks, f.out[:1]
	for _, cell := range f.absent {
		blocks[cell], blocks[cell+summedCell] = num.Inf[F](), num.Inf[F]()
	}
	for _, u := range f.inputs {
		cells, shift := (*[diagonalCells]F)(blocks[u.diagonal:]), m.Shift[u.slot]
		if kkt.LeftOut(shift) {
			cells[0], shift, out = 0, num.Inf[F](), append(out, F(u.slot))
		}
		cells[0], cells[summedCell], cells[leastCell] = cells[0]+shift, num.Abs(cells[0])+num.Abs(shift), m.Least[u.slot]
	}
	for i, u := range f.states {
		cells, shift := (*[diagonalCells]F)(blocks[u.diagonal:]), m.Shift[u.slot]
		if kkt.LeftOut(shift) {
			cells[0], shift, out = 0, heldWeight(stateLeast(m.Least[u.slot])), append(out, F(u.slot))
			step, _ := f.home(int(u.slot))
			f.nextOfState[i], f.firstItem[step] = f.firstItem[step], F(-1-i)
			held++
		}
		cells[0], cells[summedCell] = cells[0]+shift, num.Abs(cells[0])+num.Abs(shift)
	}
	out[0] = F(len(out) - 1)
	return held
}

// condense adds the squares of the limits to the Hessian, and returns the number of negative pivots that this stands
// for. A limit whose shift is too small to divide by is held.
func (f *factors[F]) condense(m *Matrix[F]) (negative int) {
	for i, l := range f.limits {
		shift := m.Shift[l.slot]
		if kkt.LeftOut(shift) {
			f.weights[i] = 0
			continue
		}
		if least := m.Least[l.slot]; num.Abs(shift) < least {
			f.weights[i] = heldWeight(least)
			f.nextOfLimit[i], f.firstItem[l.step] = f.firstItem[l.step], F(1+i)
		} else if f.weights[i] = 1 / shift; shift > 0 {
			negative++
		}
		f.addSquare(l, f.weights[i], m.Slopes)
	}
	return negative
}

func (f *factors[F]) addSquare(l limit, weight F, slopes []F) {
	blocks, kept, products := f.blocks, f.kept[l.firstTerm:l.endTerm], f.products[l.firstProduct:]
	for i, t := range f.terms[l.firstTerm:l.endTerm] {
		kept[i] = slopes[t.entry]
		weighted := weight * kept[i]
		for k, slope := range kept[:i+1] {
			blocks[products[k]] += weighted * slope
		}
		blocks[products[i]+summedCell] += num.Abs(weighted * kept[i])
		products = products[i+1:]
	}
}

// gather puts a right side into the vectors, with the share of the limits' squares.
func (f *factors[F]) gather(step []F) {
	vectors := f.vectors
	clear(vectors)
	for slot, v := range step[:len(f.place)] {
		vectors[f.place[slot]] = v
	}
	f.zeroLeftOut()
	for i, weight := range f.weights {
		if weight == 0 {
			continue
		}
		l := &f.limits[i]
		weighted, kept := weight*step[l.slot], f.kept[l.firstTerm:l.endTerm]
		for k, t := range f.terms[l.firstTerm:l.endTerm] {
			vectors[t.place] += weighted * kept[k]
		}
	}
	clear(vectors[f.spareCell:f.firstStateCell()])
}

func (f *factors[F]) zeroLeftOut() {
	for _, slot := range f.out[1:][:int(f.out[0])] {
		f.vectors[f.place[int(slot)]] = 0
	}
}

// scatter hands out the solution. A limit's multiplier is that of its square, plus what holding it has added.
func (f *factors[F]) scatter(step []F) {
	vectors := f.vectors
	f.zeroLeftOut()
	for i, weight := range f.weights {
		if weight == 0 {
			continue
		}
		l := &f.limits[i]
		excess, kept := -step[l.slot], f.kept[l.firstTerm:l.endTerm]
		for k, t := range f.terms[l.firstTerm:l.endTerm] {
			excess += kept[k] * vectors[t.place]
		}
		vectors[f.place[l.slot]] += weight * excess
	}
	step = step[:len(f.place)]
	for slot, cell := range f.place {
		step[slot] = vectors[cell]
	}
}
