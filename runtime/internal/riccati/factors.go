package riccati

import (
	"github.com/quadgen/quadgen/runtime/internal/kkt"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// factors is a view of the memory that holds one factorisation. The numbers in it that count or index are whole.
type factors[F num.Float] struct {
	*Plan[F]
	blocks, vectors []F
	weights         []F // for each limit, that of its square in the Hessian; 0 if it is left out
	weighted        []F // for each term, its slope times that weight
	out             []F // how many unknowns are left out, and then which

	// The rows and states to be held are listed by step. An item is 1 + the index of a limit, or -1 - that of a state.
	firstItem, nextOfLimit, nextOfState []F

	seated, eliminated []F // for each step, how many held rows it has, and how many of them get their pivot there
	tape               []F // their records, step by step
}

// sizes lists the lengths of the arrays of factors, but for the tape.
func (p *Plan[F]) sizes() [10]int {
	steps, unknowns := p.Stages+1, len(p.place)-len(p.dynamics)-len(p.limits)
	return [...]int{
		int(p.spareEntry) + diagonalCells, steps, steps,
		steps, int(p.firstStateCell()) + len(p.states), len(p.limits), len(p.terms), 1 + unknowns, len(p.limits), len(p.states),
	}
}

// firstStateCell is where the vectors have the multipliers of the states that are held.
func (p *Plan[F]) firstStateCell() int32 { return p.spareCell + 1 + int32(len(p.limits)) }

// Size is the number of floats that the factors need, with room for that many held rows in the mean step.
func (p *Plan[F]) Size(held int) int {
	size := min(held, p.seats) * (p.Stages + 1) * p.recordSize()
	for _, length := range p.sizes() {
		size += length
	}
	return size
}

func (f *factors[F]) view(p *Plan[F], memory []F) {
	arena, sizes := num.Arena[F](memory), p.sizes()
	f.Plan, f.blocks, f.firstItem, f.seated = p, arena.Take(sizes[0]), arena.Take(sizes[1]), arena.Take(sizes[2])
	f.eliminated, f.vectors, f.weights = arena.Take(sizes[3]), arena.Take(sizes[4]), arena.Take(sizes[5])
	f.weighted, f.out, f.nextOfLimit = arena.Take(sizes[6]), arena.Take(sizes[7]), arena.Take(sizes[8])
	f.nextOfState = arena.Take(sizes[9])
	f.tape = arena
}

// Matrix is the Newton matrix, in the arrays of a model.Problem.
type Matrix[F num.Float] struct{ Slopes, Curvature, Shift, Least []F }

// Factor factors the matrix into memory, as model.Factors describes. It returns kkt.Declined if a row of the dynamics has
// a shift, a fixed unknown is not left out, an entry is not finite, or the held rows do not fit.
func (p *Plan[F]) Factor(memory []F, m Matrix[F]) (negative int, sound bool) {
	if !p.suits(m.Shift) {
		return kkt.Declined, false
	}
	var f factors[F]
	f.view(p, memory)
	f.assemble(&m)
	pivots := kkt.Tally[F]{Negative: len(p.dynamics) - f.shiftUnknowns(&m) + f.condense(&m)}
	var held holder[F]
	for step, item := range f.firstItem {
		if !p.front(step).Factor(f.blocks[step*p.Stage.Block:]) {
			return kkt.Declined, false
		}
		if (held.count > 0 || item != 0) && !held.advance(&f, &m, step, &pivots) {
			return kkt.Declined, false
		}
	}
	if !f.judgeInputs(&pivots) {
		return kkt.Declined, false
	}
	return pivots.Negative, !pivots.Doubtful
}

// judgeInputs counts the pivots of the inputs. It reports false if a NaN has reached one, or the last cost to go.
func (f *factors[F]) judgeInputs(pivots *kkt.Tally[F]) bool {
	for _, u := range f.inputs {
		cells := (*[diagonalCells]F)(f.blocks[u.diagonal:])
		if d, summed, least := cells[0], cells[summedCell], cells[leastCell]; !(d >= kkt.Intact[F]()*summed+least) {
			if !num.Finite(d) {
				return false
			}
			pivots.Admit(d, num.Rounding[F]()*summed, summed, least, true)
		}
	}
	for c := range f.Carried {
		if d := f.blocks[f.Stages*f.Stage.Block+f.diagonal(c)]; d != d {
			return false
		}
	}
	return true
}

func (p *Plan[F]) suits(shift []F) bool {
	for _, slot := range p.dynamics {
		if shift[slot] != 0 {
			return false
		}
	}
	for _, slot := range p.fixed {
		if !kkt.LeftOut(shift[slot]) {
			return false
		}
	}
	return true
}

// Solve replaces step by the solution for that right side, with the factors in memory.
func (p *Plan[F]) Solve(memory, step []F) {
	var f factors[F]
	f.view(p, memory)
	f.gather(step)
	var held heldRows[F]
	block, vector, records := p.Stage.Block, p.Stage.vector(), 0
	for k, count := range f.seated {
		p.front(k).Backward(f.blocks[k*block:], f.vectors[k*vector:])
		if count > 0 {
			held.view(&f, k, records)
			held.backward(step)
			records += int(count)
		}
	}
	for k := p.Stages; k >= 0; k-- {
		if count := f.seated[k]; count > 0 {
			records -= int(count)
			held.view(&f, k, records)
			held.forward()
		}
		p.front(k).Forward(f.blocks[k*block:], f.vectors[k*vector:])
	}
	f.scatter(step)
}
