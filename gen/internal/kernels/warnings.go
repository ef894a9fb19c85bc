package kernels

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/chain"
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/repeat"
	"github.com/quadgen/quadgen/gen/internal/roll"
)

// This file writes what warns the runtime of deceptive steps: the pace of angles, and functions that have faded.

// pace is the slopes of the angles that are linear in the unknowns.
type pace struct {
	model   *lower.Model
	numbers []float64      // for each unknown, the largest constant slope
	perCall []expr.Partial // the other slopes
	turns   []bool         // for each unknown, whether it has any
}

// angles lists the arguments of sin and cos that depend on the point, each once.
func angles(nodes []*expr.Node) (found []*expr.Node) {
	seen := map[*expr.Node]bool{}
	for _, n := range nodes {
		if (n.Op == expr.Sin || n.Op == expr.Cos) && !seen[n.A] {
			seen[n.A], found = true, append(found, n.A)
		}
	}
	return found
}

func findPace(m *lower.Model) pace {
	p := pace{model: m, numbers: make([]float64, m.N), turns: make([]bool, m.N)}
	for _, angle := range angles(lower.ByAge(m.Reach(lower.Varies, nil, append([]*expr.Node{m.Objective}, m.Values...)...))) {
		if m.Degree(angle) > 1 {
			continue
		}
		for _, d := range m.Split(angle).Linear {
			if p.turns[d.Index] = true; d.Value.Op == expr.Const {
				p.numbers[d.Index] = max(p.numbers[d.Index], math.Abs(d.Value.Value))
			} else {
				p.perCall = append(p.perCall, d)
			}
		}
	}
	return p
}

// changingAngles lists the angles of a block whose pace must be worked out at each point. An angle that only corrects a linear
// one, as the inner stages of an integrator do, has the pace of that.
func (p pace) changingAngles(b *block) []*expr.Node {
	m, all := p.model, angles(expr.Varying(b.values()...))
	first := repeat.Rebuilder(m.Graph, all)(func(leaf *expr.Node) *expr.Node { return b.At(leaf, 0) })
	var changing []*expr.Node
	for i, angle := range first {
		if m.Degree(angle) <= 1 {
			continue
		}
		if !slices.ContainsFunc(m.Split(angle).Linear, func(d expr.Partial) bool { return p.turns[d.Index] }) {
			changing = append(changing, all[i])
		}
	}
	return changing
}

// steadyPace gives the stores of the constant pace. Where some pace changes, it goes to an array from which the kernels start.
func (w *writer) steadyPace() (stores []roll.Store) {
	fr, perCall := w.fr, map[int]bool{}
	if w.leastPace = fr.Pace; slices.ContainsFunc(w.blocks, func(d *derived) bool { return len(d.angles) > 0 }) {
		w.leastPace = fr.Keep("leastPace", fr.TypeOf(fr.Pace), "that of the angles that are linear in the unknowns")
	}
	for _, d := range w.pace.perCall {
		perCall[d.Index] = true
	}
	for j, number := range w.pace.numbers {
		if number > 0 && !perCall[j] {
			stores = append(stores, roll.Store{Place: fr.Entry(w.leastPace, j), Value: w.g.Const(number), Remark: w.model.Slots[j].Name})
		}
	}
	return stores
}

// writePerCallPace stores the pace that depends on parameters.
func (w *writer) writePerCallPace(f *code.Func) {
	var starts, slopes []roll.Store
	started := map[int]bool{}
	for _, d := range w.pace.perCall {
		at := w.fr.Entry(w.leastPace, d.Index)
		if slopes = append(slopes, roll.Store{Place: at, Value: w.g.Abs(d.Value)}); !started[d.Index] {
			started[d.Index], starts = true, append(starts, roll.Store{Place: at, Value: w.g.Const(w.pace.numbers[d.Index])})
		}
	}
	w.Store(f, starts)
	w.Max(f, slopes)
}

func (w *writer) paceSteps(d *derived, of chain.Derivatives) (steps []roll.Step) {
	for _, slopes := range of.Jacobian[len(d.outputs):] {
		for _, s := range slopes {
			steps = append(steps, roll.Step{Action: roll.Max, Value: w.g.Abs(s.Value), Heading: "The pace of angles.",
				Place: d.each(func(round int) *expr.Node { return w.fr.Entry(w.fr.Pace, d.At(s.By, round).Index) })})
		}
	}
	return steps
}

func (w *writer) writeFaded() {
	f := w.fr.Method("Faded", "reports whether, at w.point, a function such as exp or tanh has lost its slope to underflow.")
	f.Returns(code.Bool)
	for _, d := range w.blocks {
		body, moves := roll.Body{Group: d.Group, Locals: d.locals()}, d.moving(d.values())
		for _, n := range expr.Varying(d.values()...) {
			if faded := w.faded(n, moves); faded != nil {
				body.Steps = append(body.Steps, roll.Step{Action: roll.Return, Place: w.g.Bool(true), Value: faded})
			}
		}
		w.Loop(f, body)
	}
	f.Return(w.g.Bool(false))
}

// faded is the condition under which n has no slope left, or nil if it never loses it.
func (w *writer) faded(n *expr.Node, moves map[*expr.Node]bool) *expr.Node {
	g, fr := w.g, w.fr
	beyond := func(a *expr.Node, double, single float64) *expr.Node {
		return g.Less(g.Const(fr.ByPrecision(double, single)), g.Abs(a))
	}
	switch {
	case n.Op == expr.Exp && moves[n]: // exp of more is not a normal number, or its reciprocal is not
		return beyond(n.A, 708, 87)
	case n.Op == expr.Tanh && moves[n]: // tanh of more rounds to 1
		return beyond(n.A, 18, 8)
	case n.Op == expr.Pow && moves[n.B]:
		return g.All(g.Less(fr.Zero, n.A), beyond(g.Mul(n.B, g.Call(expr.Log, n.A)), 708, 87))
	}
	return nil
}
