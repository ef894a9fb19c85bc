package kkt

import (
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
)

func entry(row, column int) model.Entry { return model.Entry{Row: uint16(row), Column: uint16(column)} }

// randomPattern has each entry with the given chance, and always those that keep the first n rows independent.
func randomPattern(r *rand.Rand, n, m, squares int, chance float64) model.Pattern {
	p := model.Pattern{Unknowns: n, Rows: m, Squares: squares}
	for i := range n + m {
		for j := range min(i+1, n) {
			switch {
			case i%n != j && r.Float64() >= chance:
			case i < n:
				p.Hessian = append(p.Hessian, entry(i, j))
			default:
				p.Jacobian = append(p.Jacobian, entry(i-n, j))
			}
		}
	}
	return p
}

// horizon is the pattern of a controller with dense stages. With a border, one more unknown is in every row.
func horizon(stages, states, inputs int, border bool) model.Pattern {
	width := states + inputs
	p := model.Pattern{Unknowns: stages*width + states, Rows: stages * states}
	for i := range p.Unknowns {
		for j := i - i%width; j <= i; j++ {
			p.Hessian = append(p.Hessian, entry(i, j))
		}
	}
	for row := range p.Rows {
		first := row / states * width
		for j := range width {
			p.Jacobian = append(p.Jacobian, entry(row, first+j))
		}
		p.Jacobian = append(p.Jacobian, entry(row, first+width+row%states))
		if border {
			p.Jacobian = append(p.Jacobian, entry(row, p.Unknowns))
		}
	}
	if border {
		p.Unknowns++
	}
	return p
}

// randomProblem fills a pattern with numbers.
func randomProblem[F num.Float](r *rand.Rand, pattern model.Pattern) *model.Problem[F] {
	fill := func(count int, value func() float64) []F {
		values := make([]F, count)
		for i := range values {
			values[i] = F(value())
		}
		return values
	}
	slots := pattern.Unknowns + pattern.Rows
	return &model.Problem[F]{
		Pattern: pattern, Slopes: fill(len(pattern.Jacobian), r.NormFloat64), Curvature: fill(len(pattern.Hessian), r.NormFloat64),
		Shift: fill(slots, r.Float64), Least: fill(slots, func() float64 { return 1e-6 }), Step: fill(slots, r.NormFloat64),
	}
}

// systemFor gives p a system whose memory starts out as NaNs.
func systemFor[F num.Float](p *model.Problem[F], order []int32) *System[F] {
	plan, s := NewPlan(&p.Pattern, order), new(System[F])
	memory := make([]F, plan.Size())
	for i := range memory {
		memory[i] = F(math.NaN())
	}
	s.Init(p, plan, memory)
	return s
}

func wide[F num.Float](v F) *big.Float { return big.NewFloat(float64(v)).SetPrec(400) }

// augmented writes out the matrix of p with Step as a last column. A slot that is left out gets the equation x = 0.
func augmented[F num.Float](p *model.Problem[F]) [][]*big.Float {
	slots := len(p.Shift)
	a := make([][]*big.Float, slots)
	for i, shift := range p.Shift {
		for range slots + 1 {
			a[i] = append(a[i], wide(0.0))
		}
		switch {
		case LeftOut(shift):
			a[i][i] = wide(1.0)
		case i < p.Unknowns:
			a[i][i], a[i][slots] = wide(shift), wide(p.Step[i])
		default:
			a[i][i], a[i][slots] = wide(-shift), wide(p.Step[i])
		}
	}
	add := func(i, j int, v F) {
		if !LeftOut(p.Shift[i]) && !LeftOut(p.Shift[j]) {
			a[j][i].Set(a[i][j].Add(a[i][j], wide(v)))
		}
	}
	for k, e := range p.Hessian {
		add(int(e.Row), int(e.Column), p.Curvature[k])
	}
	for k, e := range p.Jacobian {
		add(p.Unknowns+int(e.Row), int(e.Column), p.Slopes[k])
	}
	return a
}

// solveWide solves the system of p by Gauss-Jordan elimination in 400 bits, and counts the negative pivots.
func solveWide[F num.Float](p *model.Problem[F]) (x []float64, negative int) {
	a := augmented(p)
	for k, pivotRow := range a {
		if pivotRow[k].Sign() < 0 {
			negative++
		}
		for i, row := range a {
			if i == k || row[k].Sign() == 0 {
				continue
			}
			ratio := new(big.Float).Quo(row[k], pivotRow[k])
			for j := k; j < len(row); j++ {
				row[j].Sub(row[j], new(big.Float).Mul(ratio, pivotRow[j]))
			}
		}
	}
	for k, row := range a {
		v, _ := new(big.Float).Quo(row[len(a)], row[k]).Float64()
		x = append(x, v)
	}
	return x, negative
}

// distance is the largest error of got, as a share of the largest entry of want.
func distance[F num.Float](got []F, want []float64) float64 {
	worst, size := 0.0, math.SmallestNonzeroFloat64
	for i, v := range want {
		worst, size = max(worst, math.Abs(float64(got[i])-v)), max(size, math.Abs(v))
	}
	return worst / size
}
