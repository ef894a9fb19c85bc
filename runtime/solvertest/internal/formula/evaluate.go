package formula

import (
	"math"
	"slices"
	"sort"

	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/precise"
)

// An Instance is a Formula at one set of params.
type Instance struct {
	*Formula
	Known  []precise.Real    // the values of the steps that no unknown changes
	Tables map[int][]float64 // by step
	Work   int               // counts the operations on its Points, roughly
}

// A Point holds the value of every step at some unknowns.
type Point struct {
	*Instance
	X, Values []precise.Real
	partner   map[int]precise.Real // the cosine that goes with a sine, and so on
	slopes    [][2]precise.Real
}

// functionWork is the number of plain operations that an elementary function takes.
const functionWork = 80

// With works out all that depends on the params alone.
func (f *Formula) With(params []float64) *Instance {
	in := &Instance{Formula: f, Known: make([]precise.Real, len(f.Steps)), Tables: map[int][]float64{}}
	p := Point{Instance: in, Values: in.Known, partner: map[int]precise.Real{}}
	for k, s := range f.Steps {
		switch {
		case s.Op == Param:
			in.Known[k] = precise.Of(params[s.Index])
		case s.Op == Table:
			for _, entry := range s.List {
				in.Tables[k] = append(in.Tables[k], in.Known[entry].Float())
			}
		case s.Op == Moments:
			values, grid := in.Tables[s.A], in.Tables[s.B]
			in.Tables[k] = make([]float64, len(values))
			runtime.SplineMoments(in.Tables[k], values, grid, s.Index, make([]float64, len(grid)))
		case s.Degree == Known:
			in.Known[k] = p.evaluate(k)
		}
	}
	return in
}

// At evaluates every step, for visible and hidden unknowns.
func (in *Instance) At(x []precise.Real) *Point {
	p := &Point{Instance: in, X: x, Values: slices.Clone(in.Known), partner: map[int]precise.Real{}}
	for k := range in.Steps {
		if in.Steps[k].Degree > Known {
			p.Values[k] = p.evaluate(k)
		}
	}
	return p
}

// WithHidden is the visible unknowns, followed by the start of the hidden ones.
func (in *Instance) WithHidden(visible []float64) []float64 {
	x := append(slices.Clone(visible), make([]float64, len(in.Start)-len(visible))...)
	p := &Point{Instance: in, X: precise.All(x), Values: slices.Clone(in.Known), partner: map[int]precise.Real{}}
	done := make([]bool, len(in.Steps))
	var need func(k int)
	need = func(k int) {
		if s := &in.Steps[k]; s.Degree > Known && !done[k] {
			need(s.A)
			need(s.B)
			need(s.C)
			p.Values[k], done[k] = p.evaluate(k), true
		}
	}
	for j := len(visible); j < len(x); j++ {
		need(in.Start[j])
		p.X[j] = p.Values[in.Start[j]]
		x[j] = p.X[j].Float()
	}
	return x
}

var unary = map[Op]func(precise.Real) precise.Real{
	Sinh: precise.Real.Sinh, Cosh: precise.Real.Cosh, Tanh: precise.Real.Tanh,
	Exp: precise.Real.Exp, Log: precise.Real.Log, Log1p: precise.Real.Log1p, Sqrt: precise.Real.Sqrt,
}

func (p *Point) evaluate(k int) precise.Real {
	s := &p.Steps[k]
	a, b := p.Values[s.A], p.Values[s.B]
	p.Work++
	switch s.Op {
	case Const:
		return precise.Of(s.Value)
	case Unknown:
		return p.X[s.Index]
	case Neg:
		return a.Neg()
	case Add:
		return a.Add(b)
	case Sub:
		return a.Sub(b)
	case Mul:
		return a.Mul(b)
	case Div:
		return a.Div(b)
	}
	if s.Op >= Abs {
		return p.branch(s, a, b)
	}
	p.Work += functionWork
	return p.elementary(k, a, b)
}

func (p *Point) elementary(k int, a, b precise.Real) (value precise.Real) {
	switch op := p.Steps[k].Op; op {
	case Pow:
		return a.Pow(b)
	case Atan2:
		return a.Atan2(b)
	case Atan:
		return a.Atan2(precise.One)
	case Asin:
		return a.Atan2(otherLeg(a))
	case Acos:
		return otherLeg(a).Atan2(a)
	case Sin:
		value, p.partner[k] = a.SinCos()
	case Cos:
		p.partner[k], value = a.SinCos()
	case Tan:
		sin, cos := a.SinCos()
		return sin.Div(cos)
	default:
		return unary[op](a)
	}
	return value
}

// otherLeg is sqrt(1 - a²).
func otherLeg(a precise.Real) precise.Real { return precise.One.Sub(a.Mul(a)).Sqrt() }

// branch evaluates an operation with kinks.
func (p *Point) branch(s *Step, a, b precise.Real) precise.Real {
	switch s.Op {
	case Abs:
		return a.Abs()
	case Sign:
		return precise.Of(a.Sign())
	case Less:
		return truth(a.Less(b))
	case AtMost:
		return truth(a.Less(b) || a.Equal(b))
	case Equal:
		return truth(a.Equal(b))
	case Piece:
		grid := p.Steps[s.C].List
		return precise.Of(float64(sort.Search(len(grid)-2, func(i int) bool { return a.Less(p.Values[grid[i+1]]) })))
	case Entry:
		if i, table := int(a.Float()), p.Tables[s.C]; i >= 0 && i < len(table) {
			return precise.Of(table[i])
		}
		return precise.Of(math.NaN())
	}
	if p.takesA(s) {
		return a
	}
	return b
}

// takesA reports whether a Min, Max or Choose has the value of its operand A.
func (p *Point) takesA(s *Step) bool {
	switch a, b := p.Values[s.A], p.Values[s.B]; {
	case s.Op == Choose:
		return !p.Values[s.C].IsZero()
	case math.IsNaN(b.Sign()):
		return false
	case s.Op == Min:
		return !b.Less(a)
	default:
		return !a.Less(b)
	}
}

func truth(holds bool) precise.Real {
	if holds {
		return precise.One
	}
	return precise.Real{}
}
