package formula

import "github.com/quadgen/quadgen/runtime/solvertest/internal/precise"

var minusOne = precise.One.Neg()

// Slopes gives the derivatives of step k by its operands A and B. One that does not exist is given as 0.
func (p *Point) Slopes(k int) [2]precise.Real {
	if p.slopes == nil {
		p.slopes = make([][2]precise.Real, len(p.Steps))
		for k := range p.Steps {
			a, b := p.firstDerivatives(k)
			p.slopes[k] = [2]precise.Real{finiteOrZero(a), finiteOrZero(b)}
		}
	}
	return p.slopes[k]
}

func finiteOrZero(v precise.Real) precise.Real {
	if v.Finite() {
		return v
	}
	return precise.Real{}
}

// Singular reports whether step k is a root, a power or an arc that lacks a first or second derivative by A here.
func (p *Point) Singular(k int) bool {
	if op := p.Steps[k].Op; op != Sqrt && op != Pow && op != Asin && op != Acos {
		return false
	}
	slope, _ := p.firstDerivatives(k)
	curvature, _, _ := p.secondDerivatives(k)
	return !slope.Finite() || !curvature.Finite()
}

func (p *Point) firstDerivatives(k int) (byA, byB precise.Real) {
	s, one := &p.Steps[k], precise.One
	a, b, v := p.Values[s.A], p.Values[s.B], p.Values[k]
	switch s.Op {
	case Neg:
		byA = minusOne
	case Add:
		return one, one
	case Sub:
		return one, minusOne
	case Mul:
		return b, a
	case Div:
		return one.Div(b), v.Div(b).Neg()
	case Pow:
		return b.Mul(lowerPower(a, b, v, 1)), v.Mul(p.logOfBase(k))
	case Atan2:
		radius := a.Mul(a).Add(b.Mul(b))
		return b.Div(radius), a.Div(radius).Neg()
	case Abs:
		byA = precise.Of(a.Sign())
	case Min, Max, Choose:
		return truth(p.takesA(s)), truth(!p.takesA(s))
	default:
		byA = p.elementarySlope(k, a, v)
	}
	return byA, byB
}

func (p *Point) elementarySlope(k int, a, v precise.Real) (slope precise.Real) {
	switch one := precise.One; p.Steps[k].Op {
	case Sin:
		_, slope = p.sinCos(k)
	case Cos:
		sin, _ := p.sinCos(k)
		return sin.Neg()
	case Tan:
		return one.Add(v.Mul(v))
	case Asin:
		return one.Div(otherLeg(a))
	case Acos:
		return minusOne.Div(otherLeg(a))
	case Atan:
		return one.Div(one.Add(a.Mul(a)))
	case Sinh:
		return one.Add(v.Mul(v)).Sqrt()
	case Cosh:
		return a.Sinh()
	case Tanh:
		cosh := a.Cosh()
		return one.Div(cosh.Mul(cosh))
	case Exp:
		return v
	case Log:
		return one.Div(a)
	case Log1p:
		return one.Div(one.Add(a))
	case Sqrt:
		return precise.Of(0.5).Div(v)
	}
	return slope
}

// sinCos gives both functions of the operand of step k, which is one of them.
func (p *Point) sinCos(k int) (sin, cos precise.Real) {
	switch partner, kept := p.partner[k]; {
	case !kept:
		return p.Values[p.Steps[k].A].SinCos()
	case p.Steps[k].Op == Sin:
		return p.Values[k], partner
	default:
		return partner, p.Values[k]
	}
}

// lowerPower is a^(b-n), where v is a^b.
func lowerPower(a, b, v precise.Real, n float64) precise.Real {
	if a.IsZero() {
		return a.Pow(b.Sub(precise.Of(n)))
	}
	return v.Div(a.Pow(precise.Of(n)))
}

// logOfBase serves the derivatives of a power by its exponent. It is 0 where that is a plain constant.
func (p *Point) logOfBase(k int) precise.Real {
	if s := &p.Steps[k]; p.Steps[s.B].Op != Const {
		return finiteOrZero(p.Values[s.A].Log())
	}
	return precise.Real{}
}

func (p *Point) secondDerivatives(k int) (aa, ab, bb precise.Real) {
	s, one := &p.Steps[k], precise.One
	a, b, v := p.Values[s.A], p.Values[s.B], p.Values[k]
	switch byA, byB := p.Slopes(k)[0], p.Slopes(k)[1]; s.Op {
	case Mul:
		ab = one
	case Div:
		ab, bb = byA.Mul(byA).Neg(), byB.Mul(byA).Scale(-2)
	case Pow:
		log := p.logOfBase(k)
		if factor := b.Mul(b.Sub(one)); !factor.IsZero() {
			aa = factor.Mul(lowerPower(a, b, v, 2))
		}
		ab, bb = lowerPower(a, b, v, 1).Add(byA.Mul(log)), byB.Mul(log)
	case Atan2:
		bb, ab = byA.Mul(byB).Scale(-2), byB.Mul(byB).Sub(byA.Mul(byA))
		aa = bb.Neg()
	case Sin, Cos:
		aa = v.Neg()
	case Tan:
		aa = v.Mul(byA).Scale(2)
	case Asin, Acos:
		aa = a.Mul(byA).Mul(byA).Mul(byA)
	case Atan:
		aa = a.Mul(byA).Mul(byA).Scale(-2)
	case Sinh, Cosh, Exp:
		aa = v
	case Tanh:
		aa = v.Mul(byA).Scale(-2)
	case Log, Log1p:
		aa = byA.Mul(byA).Neg()
	case Sqrt:
		aa = byA.Div(a).Scale(-0.5)
	}
	return aa, ab, bb
}
