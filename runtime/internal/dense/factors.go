package dense

import "github.com/quadgen/quadgen/runtime/internal/num"

// factors is the LDL' of a symmetric matrix that is built up row by row.
type factors[F num.Float] struct {
	lower    []F // L without its diagonal, row after row
	inverses []F // of D
}

func factorsSize(rows int) int { return rows * (rows + 1) / 2 }

func (f *factors[F]) init(floats *num.Arena[F], rows int) {
	f.lower, f.inverses = floats.Take(rows*(rows-1)/2), floats.Take(rows)
}

// row gives row i of L.
func (f *factors[F]) row(i int) []F { return f.lower[i*(i-1)>>1:][:i] }

// forward replaces v by L⁻¹v, with as many rows as v is long. It takes four at a time, so that their sums overlap.
func (f *factors[F]) forward(v []F) {
	odd := len(v) & 3
	if odd > 1 {
		if v[1] -= f.lower[0] * v[0]; odd > 2 {
			v[2] -= f.lower[1]*v[0] + f.lower[2]*v[1]
		}
	}
	for i := odd; i < len(v); i += 4 {
		forwardFour(f.lower[i*(i-1)>>1:], v, i)
	}
}

func forwardFour[F num.Float](rows, v []F, i int) {
	r0, r1, r2, r3, known, next := rows[:i], rows[i:][:i+1], rows[2*i+1:][:i+2], rows[3*i+3:][:i+3], v[:i], (*[4]F)(v[i:])
	a, b, c, d := next[0], next[1], next[2], next[3]
	s1, s2, s3 := r1[:i], r2[:i], r3[:i]
	for j, x := range known {
		a, b, c, d = a-r0[j]*x, b-s1[j]*x, c-s2[j]*x, d-s3[j]*x
	}
	b -= r1[i] * a
	c = c - r2[i]*a - r2[i+1]*b
	next[0], next[1], next[2], next[3] = a, b, c, d-r3[i]*a-r3[i+1]*b-r3[i+2]*c
}

// backward replaces v by L'⁻¹v.
func (f *factors[F]) backward(v []F) {
	odd := len(v) & 3
	for i := len(v) - 4; i >= odd; i -= 4 {
		backwardFour(f.lower[i*(i-1)>>1:], v, i)
	}
	if odd > 2 {
		v[0], v[1] = v[0]-f.lower[1]*v[2], v[1]-f.lower[2]*v[2]
	}
	if odd > 1 {
		v[0] -= f.lower[0] * v[1]
	}
}

func backwardFour[F num.Float](rows, v []F, i int) {
	r0, r1, r2, r3, open, last := rows[:i], rows[i:][:i+1], rows[2*i+1:][:i+2], rows[3*i+3:][:i+3], v[:i], (*[4]F)(v[i:])
	d := last[3]
	c := last[2] - r3[i+2]*d
	b := last[1] - r3[i+1]*d - r2[i+1]*c
	a := last[0] - r3[i]*d - r2[i]*c - r1[i]*b
	last[0], last[1], last[2] = a, b, c
	r1, r2, r3 = r1[:i], r2[:i], r3[:i]
	for j := range open {
		open[j] -= r0[j]*a + r1[j]*b + (r2[j]*c + r3[j]*d)
	}
}

// divide replaces v by D⁻¹v.
func (f *factors[F]) divide(v []F) {
	for i, inverse := range f.inverses[:len(v)] {
		v[i] *= inverse
	}
}

// solve replaces v by the solution of the factored system.
func (f *factors[F]) solve(v []F) {
	f.forward(v)
	f.divide(v)
	f.backward(v)
}

// border turns the entries of a further row, up to its diagonal, into its row of L. It returns what the earlier rows take
// from its diagonal entry.
func (f *factors[F]) border(row []F) (taken F) {
	f.forward(row)
	for i, inverse := range f.inverses[:len(row)] {
		v := row[i]
		row[i] = v * inverse
		taken += v * row[i]
	}
	return taken
}

// remove takes one of so many rows out. Those after it move up, and take its column in by an update of rank one (Gill,
// Golub, Murray and Saunders, 1974, method C1), here done row by row. It needs two vectors of scratch.
func (f *factors[F]) remove(place, rows int, column, gains []F) {
	weight := 1 / f.inverses[place]
	for i := place; i < rows-1; i++ {
		from, to := f.row(i+1), f.row(i)
		copy(to, from[:place])
		v := updateRow(to[place:], from[place+1:], column[place:], gains[place:], from[place])
		share := 1 / (1 + weight*v*v*f.inverses[i+1]) // the old pivot over the new
		f.inverses[i] = f.inverses[i+1] * share
		column[i], gains[i] = v, weight*v*f.inverses[i]
		weight *= share
	}
}

// updateRow is the part of remove for one row, whose entry in the column that goes is v. It returns what is left of that.
//
//go:noinline
func updateRow[F num.Float](to, from, column, gains []F, v F) F {
	from, column, gains = from[:len(to)], column[:len(to)], gains[:len(to)]
	for j, l := range from {
		v -= column[j] * l
		to[j] = l + gains[j]*v
	}
	return v
}
