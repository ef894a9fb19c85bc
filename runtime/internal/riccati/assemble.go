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
	blocks, out, shifts, least := f.blocks, f.out[:1], m.Shift, m.Least[:len(m.Shift)]
	for _, cell := range f.absent {
		blocks[cell], blocks[cell+summedCell] = num.Inf[F](), num.Inf[F]()
	}
	for _, u := range f.inputs {
		cells, shift := (*[diagonalCells]F)(blocks[u.diagonal:]), shifts[u.slot]
		if kkt.LeftOut(shift) {
			cells[0], shift, out = 0, num.Inf[F](), append(out, F(u.slot))
		}
		cells[0], cells[summedCell], cells[leastCell] = cells[0]+shift, num.Abs(cells[0])+num.Abs(shift), least[u.slot]
	}
	for i, u := range f.states {
		curvature, shift := blocks[u.diagonal], shifts[u.slot]
		if shift == 0 {
			blocks[u.diagonal+summedCell] = num.Abs(curvature)
			continue
		}
		if kkt.LeftOut(shift) {
			curvature, shift, out = 0, heldWeight(stateLeast(least[u.slot])), append(out, F(u.slot))
			step, _ := f.home(int(u.slot))
			f.nextOfState[i], f.firstItem[step] = f.firstItem[step], F(-1-i)
			held++
		}
		blocks[u.diagonal], blocks[u.diagonal+summedCell] = curvature+shift, num.Abs(curvature)+num.Abs(shift)
	}
	out[0] = F(len(out) - 1)
	return held
}

// condense adds the squares of the limits to the Hessian, and returns the number of negative pivots that this stands
// for. A limit whose shift is too small to divide by is held.
func (f *factors[F]) condense(m *Matrix[F]) (negative int) {
	blocks, slopes, weights := f.blocks, m.Slopes, f.weights[:len(f.limits)]
	clear(f.weighted)
	for i := range weights {
		l := &f.limits[i]
		shift := m.Shift[l.slot]
		var weight F
		if least := m.Least[l.slot]; num.Abs(shift) < least {
			weight = heldWeight(least)
			f.nextOfLimit[i], f.firstItem[l.step] = f.firstItem[l.step], F(1+i)
		} else if weight = 1 / shift; weight > 0 {
			negative++
		}
		if weights[i] = weight; weight == 0 {
			continue
		}
		terms, products := f.terms[l.firstTerm:l.endTerm], f.products[l.firstProduct:]
		for a := range terms {
			slope := slopes[terms[a].entry]
			weighted, diagonal := weight*slope, products[a]
			f.weighted[int(l.firstTerm)+a] = weighted
			for b, cell := range products[:a] {
				blocks[cell] += weighted * slopes[terms[b].entry]
			}
			blocks[diagonal] += weighted * slope
			blocks[diagonal+summedCell] += num.Abs(weighted * slope)
			products = products[a+1:]
		}
	}
	return negative
}

// gather puts a right side into the vectors, with the share of the limits' squares.
func (f *factors[F]) gather(step []F) {
	vectors, terms := f.vectors, f.terms[:len(f.weighted)]
	clear(vectors)
	step = step[:len(f.place)]
	for slot, cell := range f.place {
		vectors[cell] = step[slot]
	}
	f.zeroLeftOut()
	for i, weighted := range f.weighted {
		if t := &terms[i]; weighted != 0 {
			vectors[t.place] += weighted * step[t.slot]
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
	vectors, terms, limits := f.vectors, f.terms[:len(f.weighted)], f.limits[:len(f.weights)]
	f.zeroLeftOut()
	multipliers := vectors[f.spareCell+1:][:len(limits)]
	for i, weight := range f.weights {
		if weight != 0 {
			multipliers[i] -= weight * step[limits[i].slot]
		}
	}
	for i, weighted := range f.weighted {
		if t := &terms[i]; weighted != 0 {
			vectors[t.multiplier] += weighted * vectors[t.place]
		}
	}
	step = step[:len(f.place)]
	for slot, cell := range f.place {
		step[slot] = vectors[cell]
	}
}
