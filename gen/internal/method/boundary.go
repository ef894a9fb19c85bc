package method

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/frame"
	"github.com/quadgen/quadgen/gen/internal/linalg"
	"github.com/quadgen/quadgen/gen/internal/method/unrolled"
)

// boundary writes the functions that pass between the user's structs and the workspace.
type boundary struct{ *unrolled.Writer }

func writeBoundary(w *unrolled.Writer) frame.Boundary {
	b := boundary{w}
	name := b.name()
	return frame.Boundary{Prepare: b.prepare(), Start: b.start(), Limits: b.limits(), Load: b.load(), Publish: b.publish(name),
		Name: name, Cost: b.cost(), Violation: b.violation(), Rates: b.rates()}
}

// method starts one that takes p.
func (b boundary) method(name, doc string, results ...code.Type) *code.Func {
	f := b.Frame.Method(name, doc)
	b.Frame.TakeParams(f)
	f.Returns(results...)
	return f
}

func (b boundary) takeVars(f *code.Func) []code.Value {
	return b.Frame.Members(f.Param("v", code.Pointer(frame.Vars)), b.Vars)
}

// maxPlainChecks is the most values for which checking each is as quick as checking their sum.
const maxPlainChecks = 2

func (b boundary) prepare() *code.Func {
	g, f := b.G, b.method("prepare", "reports whether the parameters are valid.", code.Bool)
	var values []code.Value
	for i := range b.Defaults {
		values = append(values, g.Param(i))
	}
	values = append(values, b.Start...)
	for _, slot := range b.Slots {
		values = append(values, slot.Lower, slot.Upper)
	}
	seen := map[code.Value]bool{}
	values = slices.DeleteFunc(values, func(n code.Value) bool {
		repeated := seen[n]
		seen[n] = true
		return repeated || n.Op == expr.Const
	})
	if len(values) > maxPlainChecks {
		f.Comment("A finite sum has only finite terms. It may overflow, though, and then each term is checked.")
		f.If(g.Finite(linalg.Total(g, values)), func() { f.Return(g.Bool(true)) })
	}
	f.Return(b.allFinite(values))
	return f
}

// allFinite is the condition that none of the values is NaN or infinite.
func (b boundary) allFinite(values []code.Value) code.Value {
	all := b.G.Bool(true)
	for _, value := range values {
		all = b.G.All(all, b.G.Finite(value))
	}
	return all
}

func (b boundary) start() *code.Func {
	f := b.method("loadStart", "makes the spec's start the point.")
	for j, start := range b.Start {
		f.Set(b.Frame.Entry(b.Frame.Point, j), start, b.Slots[j].Name)
	}
	return f
}

func (b boundary) limits() *code.Func {
	fr, f := b.Frame, b.method("setLimits", "stores the start and the limits, where the runtime reads them.")
	for j, start := range b.Start {
		f.Set(fr.Entry(fr.Start, j), start, b.Slots[j].Name)
	}
	f.Range("k", fr.Int(len(b.Slots)), func(k code.Value) {
		f.Set(fr.Index(fr.Lower, k), b.G.Neg(b.Infinity), "")
		f.Set(fr.Index(fr.Upper, k), b.Infinity, "")
	})
	for k, slot := range b.Slots {
		if slot.HasLower() {
			f.Set(fr.Entry(fr.Lower, k), slot.Lower, slot.Name)
		}
		if slot.HasUpper() {
			f.Set(fr.Entry(fr.Upper, k), slot.Upper, slot.Name)
		}
	}
	return f
}

func (b boundary) load() *code.Func {
	f := b.Frame.Method("load", "makes v the point, and reports whether it is finite.")
	f.Returns(code.Bool)
	vars := b.takeVars(f)
	unrolled.Store(f, b.Unknowns(b.Frame.Point), vars)
	f.Return(b.allFinite(vars))
	return f
}

func (b boundary) publish(name *code.Func) *code.Func {
	fr, f := b.Frame, b.method("publish", "copies the point and the multipliers out, under the spec's names.")
	f.Call(name.Ref(), fr.Address(fr.Point), f.Param("v", code.Pointer(frame.Vars)))
	unrolled.Store(f, fr.Members(f.Param("m", code.Pointer(frame.Multipliers)), b.Multipliers), b.Published(fr.Entries(fr.Dual)))
	return f
}

func (b boundary) name() *code.Func {
	f := b.Frame.Method("name", "copies values for the unknowns out, under the spec's names.")
	values := f.Param("values", code.Pointer(b.Frame.TypeOf(b.Frame.Point)))
	unrolled.Store(f, b.takeVars(f), b.Frame.Entries(values))
	return f
}

func (b boundary) cost() *code.Func {
	f := b.method("cost", "is the cost as written.", code.Float)
	f.Return(b.Place([]code.Value{b.Cost}, b.takeVars(f), nil)...)
	return f
}

func (b boundary) violation() *code.Func {
	g, f := b.G, b.method("violation", "is the most by which a constraint fails, as written.", code.Float)
	var excesses []code.Value
	for _, r := range b.Problem.Rows {
		if r.Lower == r.Upper {
			excesses = append(excesses, g.Abs(g.Sub(r.Body, r.Upper)))
			continue
		}
		if r.Lower != nil {
			excesses = append(excesses, g.Sub(r.Lower, r.Body))
		}
		if r.Upper != nil {
			excesses = append(excesses, g.Sub(r.Body, r.Upper))
		}
	}
	worst := b.Zero
	for _, excess := range b.Place(excesses, b.takeVars(f), nil) {
		worst = g.Max(worst, excess)
	}
	f.Return(worst)
	return f
}

// rates writes the right side of the system that Sensitivity solves.
func (b boundary) rates() *code.Func {
	fr, g := b.Frame, b.G
	f := b.method("rates", "finds how fast the Lagrangian's gradient, the rows and the limits change along dp, at a fixed point.")
	dp := fr.Members(f.Param("dp", code.Pointer(frame.Params)), b.Params)
	var places []code.Value
	for _, name := range []string{"rates", "lower", "upper"} {
		places = append(places, fr.Entries(f.Param(name, code.Pointer(fr.TypeOf(fr.Point))))...)
	}
	moving := slices.Concat(b.Gradient, b.Values)
	for _, e := range b.Jacobian {
		moving[e.Column] = g.Add(moving[e.Column], g.Mul(b.Dual(e.Row), e.Value))
	}
	for _, slot := range b.Slots {
		moving = append(moving, slot.Lower)
	}
	for _, slot := range b.Slots {
		moving = append(moving, slot.Upper)
	}
	rates := g.Along(moving, func(leaf code.Value) code.Value {
		if leaf.Op == expr.Param {
			return dp[leaf.Index]
		}
		return nil
	})
	for i, rate := range b.Place(rates, fr.Entries(fr.Point), b.Rows(fr.Dual)) {
		if !rate.IsConst(0) {
			f.Set(places[i], rate, b.Slots[i%len(b.Slots)].Name)
		}
	}
	return f
}
