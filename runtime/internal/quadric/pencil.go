package quadric

import (
	"github.com/quadgen/quadgen/runtime/internal/num"
)

// Every product in this file that meets a sum is rounded by F(a*b), so that no processor fuses the two.

const (
	// pencilSweeps bounds the work. Repeated eigenvalues are slowest: up to 8 sweeps at n = 6, and 27 at n = 250.
	pencilSweeps = 60
	// pencilNoise is the rounding error of a quadratic form, in epsilons of the sum of its terms' magnitudes.
	pencilNoise = 2
)

// Pencil is a pair of symmetric N×N matrices, P and C, and a basis in which both are diagonal.
// The caller provides all the slices. Matrices are stored by rows.
type Pencil[F num.Float] struct {
	N         int
	Cost, Row []F // N²: P and C in the lower triangles, which are kept; the entries above the diagonals are scratch

	Basis       []F // N²: the vectors v, one after the other, scaled so that v'(P + Shift·C)v = 1
	Costs, Rows []F // N: v'Pv and v'Cv, each exactly 0 where it is only rounding
	Shift       F   // makes P + Shift·C positive definite; 0 where P is clearly so by itself
}

// Diagonalize sets Basis, Costs, Rows and Shift. It reports false if no λ makes P + λC positive definite.
//
// It uses the Jacobi method for pairs, of Falk and Langemeyer, which needs neither matrix to be definite and no λ
// beforehand, and whose steps do not depend on units. The result has the same bits on every processor.
func (p *Pencil[F]) Diagonalize() bool {
	if !p.equilibrate() {
		return false
	}
	for range pencilSweeps {
		settled := true
		for j := range p.N {
			for i := range j {
				cost, row := p.block(p.Cost, p.Costs, i, j), p.block(p.Row, p.Rows, i, j)
				if cost.diagonal() && row.diagonal() {
					continue
				}
				alpha, beta := pencilStep(cost, row)
				if !num.Finite(alpha) || !num.Finite(beta) {
					return false
				}
				p.combine(i, j, alpha, beta)
				settled = false
			}
		}
		if settled {
			return p.normalize()
		}
	}
	return false
}

// equilibrate starts from the unit vectors, scaled to keep products within the range of F.
func (p *Pencil[F]) equilibrate() bool {
	n := p.N
	clear(p.Basis)
	for j := range n {
		size := num.Abs(p.Cost[j*n+j]) + num.Abs(p.Row[j*n+j])
		if size == 0 || !num.Finite(size) {
			return false
		}
		scale := 1 / num.Sqrt(size)
		p.Basis[j*n+j], p.Costs[j], p.Rows[j] = scale, p.Cost[j*n+j]/size, p.Row[j*n+j]/size
		for i := range j {
			p.Cost[i*n+j] = p.Cost[j*n+i] * scale * p.Basis[i*n+i]
			p.Row[i*n+j] = p.Row[j*n+i] * scale * p.Basis[i*n+i]
		}
	}
	return true
}

// pencilBlock is a symmetric 2×2 matrix, up to a factor.
type pencilBlock[F num.Float] struct{ ii, ij, jj F }

// block cuts rows and columns i < j from a matrix in the present basis.
func (p *Pencil[F]) block(upper, diagonal []F, i, j int) pencilBlock[F] {
	size := num.Abs(diagonal[i]) + num.Abs(upper[i*p.N+j]) + num.Abs(diagonal[j])
	if size == 0 {
		return pencilBlock[F]{}
	}
	return pencilBlock[F]{diagonal[i] / size, upper[i*p.N+j] / size, diagonal[j] / size}
}

// diagonal reports whether the entry off the diagonal is only rounding.
func (b pencilBlock[F]) diagonal() bool {
	return b.ij*b.ij <= num.Epsilon[F]()*num.Epsilon[F]()*num.Abs(b.ii*b.jj)
}

// pencilStep finds the α and β for which (1, β) and (α, 1) are orthogonal under both blocks: (α, 1 + αβ, β) must be
// parallel to their cross product. The results are not finite if no combination of the blocks is definite.
func pencilStep[F num.Float](a, b pencilBlock[F]) (alpha, beta F) {
	if a == (pencilBlock[F]{}) {
		a, b = b, a
	}
	if left, right := F(a.jj*b.ii), F(a.ii*b.jj); 2*num.Abs(left-right) < num.Abs(left) {
		// The blocks may be nearly parallel. Taking a multiple of a from b keeps the cross product from cancelling.
		ratio := b.ii / a.ii
		b.ij -= F(ratio * a.ij)
		if b.diagonal() {
			b.ij = 0
		}
		b.ii, b.jj = 0, b.jj-F(ratio*a.jj)
	}
	x, y, z := F(a.ij*b.jj)-F(a.jj*b.ij), F(a.jj*b.ii)-F(a.ii*b.jj), F(a.ii*b.ij)-F(a.ij*b.ii)
	size := num.Abs(x) + num.Abs(y) + num.Abs(z)
	if size == 0 {
		return -a.ij / a.ii, 0
	}
	x, y, z = x/size, y/size, z/size
	root := num.Sqrt(F(y*y) - F(4*x*z))
	if y < 0 {
		root = -root
	}
	return 2 * x / (y + root), 2 * z / (y + root)
}

// combine replaces the vectors u and v at i < j by u + βv and αu + v, which both matrices make orthogonal.
func (p *Pencil[F]) combine(i, j int, alpha, beta F) {
	n := p.N
	mix := func(u, v *F) { *u, *v = *u+F(beta**v), F(alpha**u)+*v }
	for _, m := range [...]struct{ upper, diagonal []F }{{p.Cost, p.Costs}, {p.Row, p.Rows}} {
		ii, ij, jj := m.diagonal[i], m.upper[i*n+j], m.diagonal[j]
		m.diagonal[i] = ii + F(beta*(ij+(ij+F(beta*jj))))
		m.diagonal[j] = jj + F(alpha*(ij+(ij+F(alpha*ii))))
		m.upper[i*n+j] = 0
		for k := range n {
			if k != i && k != j {
				mix(&m.upper[min(i, k)*n+max(i, k)], &m.upper[min(j, k)*n+max(j, k)])
			}
		}
	}
	for k := range n {
		mix(&p.Basis[i*n+k], &p.Basis[j*n+k])
	}
}

// normalize computes the diagonals afresh from the given matrices, chooses Shift, and scales the basis to suit it.
func (p *Pencil[F]) normalize() bool {
	definite := true
	for i := range p.N {
		var terms F
		p.Rows[i], _ = pencilForm(p.Row, p.vector(i))
		p.Costs[i], terms = pencilForm(p.Cost, p.vector(i))
		definite = definite && p.Costs[i] > num.Sqrt(num.Epsilon[F]())*terms
	}
	p.Shift = 0
	if !definite {
		p.Shift = p.interior()
	}
	for i := range p.N {
		weight := p.Costs[i] + F(p.Shift*p.Rows[i])
		if weight <= 0 || !num.Finite(weight) {
			return false
		}
		p.Costs[i] /= weight
		p.Rows[i] /= weight
		v, length := p.vector(i), num.Sqrt(weight)
		for k := range v {
			v[k] /= length
		}
	}
	return true
}

// vector returns one vector of the basis.
func (p *Pencil[F]) vector(i int) []F { return p.Basis[i*p.N : (i+1)*p.N] }

// poles returns the ends of the interval of λ in which P + λC is positive definite, if it is anywhere.
func (p *Pencil[F]) poles() (low, high F) {
	low, high = -num.Inf[F](), num.Inf[F]()
	for i, row := range p.Rows {
		if row > 0 {
			low = max(low, -p.Costs[i]/row)
		} else if row < 0 {
			high = min(high, -p.Costs[i]/row)
		}
	}
	return low, high
}

// interior returns a λ well away from the poles.
func (p *Pencil[F]) interior() F {
	var reach F
	for i, row := range p.Rows {
		if row != 0 {
			reach = max(reach, num.Abs(p.Costs[i]/row))
		}
	}
	if reach == 0 {
		reach = 1
	}
	switch low, high := p.poles(); {
	case num.Finite(low) && num.Finite(high):
		return F((low + high) / 2)
	case num.Finite(low):
		return low + reach + reach
	case num.Finite(high):
		return high - reach - reach
	}
	return 0
}

// pencilForm returns v'Mv, or 0 if that is only rounding, and the size of its terms. It reads M's lower triangle.
func pencilForm[F num.Float](lower, v []F) (value, terms F) {
	for i, vi := range v {
		var sum, size F
		for j, entry := range lower[i*len(v):][:i] {
			term := F(entry * v[j])
			sum, size = sum+term, size+num.Abs(term)
		}
		term := F(lower[i*len(v)+i] * vi)
		value += F(vi * (sum + sum + term))
		terms += F(num.Abs(vi) * (size + size + num.Abs(term)))
	}
	if num.Abs(value) <= pencilNoise*num.Epsilon[F]()*terms {
		value = 0
	}
	return value, terms
}
