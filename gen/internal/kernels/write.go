package kernels

import (
	"fmt"
	"slices"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/chain"
	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/roll"
)

// writer holds what the kernels of one solver share.
type writer struct {
	*Kernels
	*roll.Writer
	fr *frame.Frame
	g  *expr.Graph

	linearRows, weigh *code.Func // nil where they have nothing to do
	weighed           code.Value
	leastPace         code.Value
}

// Write writes the kernels, once the frame has the Pattern. They rely on the work that it returns, which must be done at the
// start of each call, in a function that has the parameters. The stores of constants need be done only once.
func (k *Kernels) Write(fr *frame.Frame, rolling *roll.Writer) (stores []roll.Store, rest func(f *code.Func)) {
	w := &writer{Kernels: k, Writer: rolling, fr: fr, g: fr.G}
	w.writeLinearRows()
	stores = append(w.writeWeigh(), w.steadyPace()...)
	for at, e := range k.Jacobian {
		if e.Value != nil && !e.Value.IsConst(0) {
			stores = append(stores, roll.Store{Place: fr.Entry(fr.Slopes, at), Value: e.Value,
				Remark: rowName(k.model, e.Row) + " by " + k.model.Slots[e.Column].Name})
		}
	}

	evaluate := fr.Method("Evaluate", "gives the cost at w.point, less its squares, and stores the rows and all derivatives.")
	w.kernel(evaluate, evaluate.Param("weight", code.Float), func(d *derived) *chain.Derivatives { return &d.whole })
	w.kernel(fr.Method("Values", "is Evaluate without the derivatives."), nil, nil)
	linearize := fr.Method("Linearize", "is Evaluate(1), and may leave out the curvature of the rows.")
	if k.savesByLinearizing() {
		w.kernel(linearize, fr.One, func(d *derived) *chain.Derivatives { return &d.plain })
	} else {
		linearize.Returns(code.Float)
		linearize.Return(linearize.Call(evaluate.Ref(), fr.One)...)
	}
	w.writeFaded()
	fr.Show("Extras", fr.W)
	return stores, func(f *code.Func) {
		w.writePerCallPace(f)
		if w.weigh != nil && slices.ContainsFunc(k.curvature, func(v *expr.Node) bool { return v.Op != expr.Const }) {
			f.Call(w.weigh.Ref(), fr.One)
		} else if w.weigh != nil {
			f.If(w.g.Not(w.g.Equal(w.weighed, fr.One)), func() { f.Call(w.weigh.Ref(), fr.One) })
		}
	}
}

// savesByLinearizing reports whether a loop works out the curvature of rows. Elsewhere that is not worth a second kernel.
func (k *Kernels) savesByLinearizing() bool {
	return slices.ContainsFunc(k.blocks, func(d *derived) bool {
		hasRows := slices.ContainsFunc(d.outputs, func(o output) bool { return o.rows[0] >= 0 })
		return hasRows && d.rounds() > 1 && len(d.whole.Hessian) > 0
	})
}

// kernelWriter writes one kernel.
type kernelWriter struct {
	*writer
	f      *code.Func
	weight code.Value // of the cost's curvature; nil without derivatives
	steps  map[*derived][]roll.Step
}

func (w *writer) kernel(f *code.Func, weight code.Value, of func(*derived) *chain.Derivatives) {
	k, fr := &kernelWriter{writer: w, f: f, weight: weight, steps: map[*derived][]roll.Step{}}, w.fr
	f.Returns(code.Float)
	never, zero := func(int) bool { return false }, func(int) *expr.Node { return fr.Zero }
	k.settle(target{"The rows.", fr.Point, zero, never, w.gather(w.rowFlows)})
	if weight != nil {
		k.derivatives(of)
	}
	if w.linearRows != nil {
		f.Call(w.linearRows.Ref())
	}
	cost := f.Declare("cost", w.model.Rest.Known, "")
	for _, d := range w.blocks {
		k.block(d, cost)
	}
	f.Return(cost)
}

func (w *writer) gather(flows func(*derived) []flow) (all []flow) {
	for _, d := range w.blocks {
		all = append(all, flows(d)...)
	}
	return all
}

func (w *kernelWriter) derivatives(of func(*derived) *chain.Derivatives) {
	fr := w.fr
	w.settle(target{heading: "The gradient of the cost.", array: fr.Gradient,
		base:  func(j int) *expr.Node { return w.gradient[j] },
		own:   func(int) bool { return true },
		flows: w.gather(func(d *derived) []flow { return w.slopeFlows(d, *of(d), true) })})
	w.settle(target{heading: "The Jacobian, but for the entries that setLimits has stored.", array: fr.Slopes,
		base:  func(at int) *expr.Node { return w.slopes[at] },
		own:   func(at int) bool { return w.Jacobian[at].Value == nil },
		flows: w.gather(func(d *derived) []flow { return w.slopeFlows(d, *of(d), false) })})
	w.settle(target{heading: "The Hessian of the Lagrangian.", array: fr.Curvature,
		base:  func(at int) *expr.Node { return w.g.Mul(w.weight, w.curvature[at]) },
		own:   func(at int) bool { return w.Hessian[at].Value == nil },
		flows: w.gather(func(d *derived) []flow { return w.curvatureFlows(d, *of(d)) })})
	if w.weigh != nil {
		w.f.If(w.g.Not(w.g.Equal(w.weighed, w.weight)), func() { w.f.Call(w.weigh.Ref(), w.weight) })
	}
	if w.leastPace != fr.Pace {
		w.f.Copy(fr.Pace, w.leastPace)
	}
	for _, d := range w.blocks {
		w.steps[d] = append(w.steps[d], w.paceSteps(d, *of(d))...)
	}
}

// ownMethodWork is the size from which a block that repeats has a method of its own.
const ownMethodWork = 20

func (w *kernelWriter) block(d *derived, cost code.Value) {
	fr, outer := w.fr, w.f
	if d.rounds() == 1 || d.Work < ownMethodWork {
		if d.rounds() > 1 {
			outer.Comment("For %s, in %d rounds.", d.origin(), d.rounds())
		}
		w.Loop(outer, w.body(d, cost))
		return
	}
	name := strings.ToLower(outer.Name) + "_" + d.subject() // no other method has an underscore
	f := fr.Method(fr.Fresh(name), fmt.Sprintf("is the part of %s for %s, in %d rounds.", outer.Name, d.origin(), d.rounds()))
	for _, p := range outer.Params() {
		f.Take(p)
	}
	if !slices.ContainsFunc(d.outputs, func(o output) bool { return o.rows[0] < 0 }) {
		w.Loop(f, w.body(d, nil))
		outer.Call(f.Ref(), outer.Params()...)
		return
	}
	own := f.Var("cost", code.Float)
	w.Loop(f, w.body(d, own))
	f.Returns(code.Float)
	f.Return(own)
	outer.Set(cost, w.g.Add(cost, outer.Call(f.Ref(), outer.Params()...)[0]), "")
	outer.Commit()
}

func (w *kernelWriter) body(d *derived, cost code.Value) roll.Body {
	body := roll.Body{Group: d.Group, Locals: d.locals()}
	for _, o := range d.outputs {
		if o.rows[0] < 0 {
			body.Steps = append(body.Steps, roll.Step{Action: roll.Add, Place: cost, Value: o.value, Heading: "The cost."})
		}
		local := d.multiplier(o, w.weight)
		switch {
		case w.weight == nil:
			continue
		case o.rows[0] >= 0 && w.weight.Op == expr.Const:
			local.Value = w.fr.Zero
		case o.rows[0] >= 0:
			local.Value = d.each(func(round int) *expr.Node { return w.fr.Entry(w.fr.Dual, w.model.N+o.rows[round]) })
		}
		body.Locals = append(body.Locals, local)
	}
	body.Steps = append(body.Steps, w.steps[d]...)
	return body
}

// writeWeigh writes the method that stores the entries of the Hessian that do not depend on the point, which are the last ones.
// It gives the stores that this method needs.
func (w *writer) writeWeigh() (stores []roll.Store) {
	fr, first := w.fr, slices.IndexFunc(w.Hessian, func(e lower.Entry) bool { return e.Value != nil })
	if first < 0 {
		return nil
	}
	steady := fr.Keep("steady", code.Array(code.Float, len(w.Hessian)-first), "the last entries of the Hessian, at a weight of 1")
	w.weighed = fr.Keep("weighed", code.Float, "the latest argument of weigh")
	w.weigh = fr.Method("weigh", "stores the entries of the Hessian that depend on nothing but the weight of the cost.")
	weight := w.weigh.Param("weight", code.Float)
	w.weigh.Set(w.weighed, weight, "")
	var weighed []roll.Store
	for i, e := range w.Hessian[first:] {
		weighed = append(weighed, roll.Store{Place: fr.Entry(fr.Curvature, first+i), Value: w.g.Mul(weight, fr.Entry(steady, i))})
		stores = append(stores, roll.Store{Place: fr.Entry(steady, i), Value: e.Value,
			Remark: "by " + w.model.Slots[e.Row].Name + " and " + w.model.Slots[e.Column].Name})
	}
	w.Store(w.weigh, weighed)
	return stores
}

// writeLinearRows writes the method that multiplies the point by the slopes of the long linear rows.
func (w *writer) writeLinearRows() {
	if len(w.longRows) == 0 {
		return
	}
	fr, g, m := w.fr, w.g, w.model
	var spans []int
	for _, i := range w.longRows {
		first := w.jacobianAt[place(i, m.Support[i][0])]
		spans = append(spans, m.N+i, first, first+len(m.Support[i]))
	}
	table := fr.Table("solverLinearRows", "holds the slot of each long linear row, and the two ends of its slopes.", spans)
	entries := fr.Field(fr.Pattern, "Jacobian", code.SliceOf(code.Runtime("Entry")))
	f := fr.Method("linearRows", "works out the long linear rows from their slopes.")
	f.For("r", fr.Zero, fr.Int(len(spans)), 3, func(r code.Value) {
		span := func(i int) code.Value { return fr.Index(table, g.Add(r, fr.Int(i))) }
		sum := f.Var("sum", code.Float)
		f.For("e", span(1), span(2), 1, func(e code.Value) {
			column := fr.Convert(code.Int, fr.Field(fr.Index(entries, e), "Column", code.Uint16))
			f.Set(sum, g.Add(sum, g.Mul(fr.Index(fr.Slopes, e), fr.Index(fr.Point, column))), "")
		})
		f.Set(fr.Index(fr.Point, span(0)), sum, "")
	})
	w.linearRows = f
}
