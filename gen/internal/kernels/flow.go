package kernels

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/chain"
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/roll"
)

// flow is a value that a block adds to an array, at one place in each round.
type flow struct {
	from   *derived
	places []int
	value  *expr.Node
	remark func(round int) string
}

func (d *derived) flow(value *expr.Node, place func(round int) int, remark func(round int) string) flow {
	f := flow{d, make([]int, d.rounds()), value, remark}
	for round := range f.places {
		f.places[round] = place(round)
	}
	return f
}

// rowFlows lead to the values of the rows.
func (k *Kernels) rowFlows(d *derived) (flows []flow) {
	for _, o := range d.outputs {
		if o.rows[0] >= 0 {
			flows = append(flows, d.flow(o.value, func(round int) int { return k.model.N + o.rows[round] },
				func(round int) string { return rowName(k.model, o.rows[round]) }))
		}
	}
	return flows
}

// slopeFlows lead to the Jacobian, or to the gradient of the cost, where that depends on the point.
func (k *Kernels) slopeFlows(d *derived, of chain.Derivatives, cost bool) (flows []flow) {
	for i, o := range d.outputs {
		for _, s := range d.inOrder(of.Jacobian[i]) {
			if o.rows[0] < 0 != cost || d.steady[[2]*expr.Node{o.weight, s.By}] {
				continue
			}
			flows = append(flows, d.flow(s.Value, func(round int) int {
				if cost {
					return d.At(s.By, round).Index
				}
				return k.jacobianAt[place(o.rows[round], d.At(s.By, round).Index)]
			}, func(round int) string { return rowName(k.model, o.rows[round]) + " by " + d.unknownName(s.By, round) }))
		}
	}
	return flows
}

func (b *block) inOrder(slopes []chain.Slope) []chain.Slope {
	return slices.SortedStableFunc(slices.Values(slopes), func(s, t chain.Slope) int {
		return b.At(s.By, 0).Index - b.At(t.By, 0).Index
	})
}

// curvatureFlows lead to the Hessian. A mixed derivative counts twice in a round in which its two unknowns are one.
func (k *Kernels) curvatureFlows(d *derived, of chain.Derivatives) (flows []flow) {
	g := k.model.Graph
	for _, c := range of.Hessian {
		if _, ok := k.hessianAt[d.pair(c, 0)]; !ok { // it has cancelled in the order of elimination that set the pattern
			continue
		}
		times := d.each(func(round int) *expr.Node {
			if c.By != c.And && d.At(c.By, round) == d.At(c.And, round) {
				return g.Const(2)
			}
			return g.Const(1)
		})
		flows = append(flows, d.flow(g.Mul(times, c.Value), func(round int) int { return k.hessianAt[d.pair(c, round)] },
			func(round int) string {
				return "by " + d.unknownName(c.By, round) + " and " + d.unknownName(c.And, round)
			}))
	}
	return flows
}

// target is an array that one kernel fills.
type target struct {
	heading string
	array   code.Value
	base    func(place int) *expr.Node // what a place holds before the flows
	own     func(place int) bool       // whether the kernel must write a place even if no flow leads there
	flows   []flow
}

// leastCleared is the least number of zeros that are worth a call of clear.
const leastCleared = 8

// settle starts the places at their base, where no flow can simply set them, and gives each flow to its block as a step.
func (w *kernelWriter) settle(t target) {
	size := len(w.fr.Entries(t.array))
	arriving, started := make([]int, size), make([]bool, size)
	for _, f := range t.flows {
		for _, at := range f.places {
			arriving[at]++
		}
	}
	for _, f := range t.flows {
		step := roll.Step{Action: roll.Set, Value: f.value, Remark: f.remark, Heading: t.heading,
			Place: f.from.each(func(round int) *expr.Node { return w.fr.Entry(t.array, f.places[round]) })}
		base := t.base(f.places[0])
		if slices.ContainsFunc(f.places, func(at int) bool { return arriving[at] > 1 || t.base(at) != base }) {
			step.Action = roll.Add
			for _, at := range f.places {
				started[at] = true
			}
		} else {
			step.Value = w.g.Add(step.Value, base)
		}
		w.steps[f.from] = append(w.steps[f.from], step)
	}
	var zeros []int
	for at := range size {
		if started[at] = started[at] || arriving[at] == 0 && t.own(at); started[at] && t.base(at).IsConst(0) {
			zeros = append(zeros, at)
		}
	}
	cleared := w.clear(t, zeros, arriving)
	var stores []roll.Store
	for at := range size {
		if started[at] && !(cleared && t.base(at).IsConst(0)) {
			stores = append(stores, roll.Store{Place: w.fr.Entry(t.array, at), Value: t.base(at)})
		}
	}
	w.Store(w.f, stores)
}

// clear clears the stretch that holds the given places, if there are many and nothing in it must be kept.
func (w *kernelWriter) clear(t target, places, arriving []int) bool {
	if len(places) < leastCleared {
		return false
	}
	from, to := places[0], places[len(places)-1]+1
	for at := from; at < to; at++ {
		if arriving[at] == 0 && !t.own(at) {
			return false
		}
	}
	w.f.Clear(w.fr.Slice(t.array, w.fr.Int(from), w.fr.Int(to)))
	return true
}
