package spec

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func isInfinite(n *expr.Node) bool { return math.IsInf(n.Value, 0) }

// withoutInfiniteLimits drops the comparisons of a row that hold whatever the other side is.
func (c *checker) withoutInfiniteLimits(r Row) Row {
	if r.Lower == r.Upper {
		return r
	}
	holds := func(low, high *expr.Node) bool {
		switch {
		case low == nil || high == nil || low.IsConst(math.Inf(-1)) || high.IsConst(math.Inf(1)):
			return true
		case isInfinite(low) || isInfinite(high):
			c.fail(r.Pos, "nothing meets this limit; no limit is written x <= inf, or x >= -inf")
		}
		return false
	}
	if holds(r.Lower, r.Body) {
		r.Lower = nil
	}
	if holds(r.Body, r.Upper) {
		r.Upper = nil
	}
	if r.Lower == nil && r.Upper == nil {
		r.Body = c.graph.Const(0)
	}
	return r
}

// walker visits each node once, over all of its walks.
type walker struct {
	seen    []bool // by ID
	pending []*expr.Node
}

func (c *checker) newWalker() *walker { return &walker{seen: make([]bool, c.graph.Size()+1)} }

// walk calls visit for the roots and all that they need, tables included, unless an earlier walk has been there.
func (w *walker) walk(visit func(n *expr.Node), roots ...*expr.Node) {
	for w.pending = append(w.pending, roots...); len(w.pending) > 0; {
		n := w.pending[len(w.pending)-1]
		if w.pending = w.pending[:len(w.pending)-1]; n == nil || w.seen[n.ID] {
			continue
		}
		w.seen[n.ID] = true
		visit(n)
		switch {
		case n.Op == expr.Array:
			w.pending = append(w.pending, n.Array.Inputs()...)
		case n.A != nil:
			w.pending = append(w.pending, n.A, n.B, n.C)
		}
	}
}

// checkInfinities refuses inf anywhere but in a limit, and finds the params that stand nowhere else.
func (c *checker) checkInfinities() {
	p, w := c.problem, c.newWalker()
	needed, limiting := make([]bool, len(p.Defaults)), make([]bool, len(p.Defaults))
	finite := func(pos Pos, where string, roots ...*expr.Node) {
		w.walk(func(n *expr.Node) {
			if isInfinite(n) {
				c.add(pos, "inf cannot stand in %s, which must be finite; it can only be a limit, as in x <= inf", where)
			} else if n.Op == expr.Param {
				needed[n.Index] = true
			}
		}, roots...)
	}
	finite(p.CostPos, "the cost", p.Cost)
	for _, f := range p.Vars {
		finite(f.Pos, "a start", p.Start[f.Offset:][:f.Size()]...)
	}
	var limits []*expr.Node
	for _, r := range p.Rows {
		sides := []*expr.Node{r.Lower, r.Body, r.Upper}
		varies := func(n *expr.Node) bool { return n != nil && n.Stage == expr.PerUpdate }
		for _, side := range sides {
			switch {
			case r.Lower == r.Upper:
				finite(r.Pos, "an equality", side)
			case varies(side) || !slices.ContainsFunc(sides, varies):
				finite(r.Pos, "what a constraint limits", side)
			default:
				limits = append(limits, side)
			}
		}
	}
	w.walk(func(n *expr.Node) {
		if n.Op == expr.Param {
			limiting[n.Index] = true
		}
	}, limits...)
	c.findUnlimited(needed, limiting)
}

// findUnlimited lets a param be infinite unless it is needed outside limits. An entry that is not used at all goes with the
// others of its name.
func (c *checker) findUnlimited(needed, limiting []bool) {
	p := c.problem
	p.Unlimited = make([]bool, len(p.Defaults))
	for _, f := range p.Params {
		isLimit, refused := slices.Contains(limiting[f.Offset:][:f.Size()], true), false
		for i := f.Offset; i < f.Offset+f.Size(); i++ {
			p.Unlimited[i] = isLimit && !needed[i]
			refused = refused || !p.Unlimited[i] && !isFinite(p.Defaults[i])
		}
		if refused {
			c.add(f.Pos, "%s must be finite: a param may be inf only where it is used as a limit, and as nothing else", f.Name)
		}
	}
}
