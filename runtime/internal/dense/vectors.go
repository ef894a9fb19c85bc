package dense

import "github.com/quadgen/quadgen/runtime/internal/num"

// subtractLines takes Σ weights[j]·(line lines[j] of the table) from target. Lines begin stride apart.
func subtractLines[F num.Float](target, table []F, stride int, lines []int32, weights []F) {
	weights = weights[:len(lines)]
	line := func(j int) []F { return table[int(lines[j])*stride:] }
	j := 0
	for ; j+3 < len(lines); j += 4 {
		subtractFour(target, line(j), line(j+1), line(j+2), line(j+3), weights[j], weights[j+1], weights[j+2], weights[j+3])
	}
	for ; j < len(lines); j++ {
		a, w := line(j)[:len(target)], weights[j]
		for i := range target {
			target[i] -= w * a[i]
		}
	}
}

// subtractFour takes four vectors from target, with their weights. Inlined into a loop, it would run out of registers.
//
//go:noinline
func subtractFour[F num.Float](target, a, b, c, d []F, wa, wb, wc, wd F) {
	a, b, c, d = a[:len(target)], b[:len(target)], c[:len(target)], d[:len(target)]
	for i := range target {
		target[i] -= wa*a[i] + wb*b[i] + (wc*c[i] + wd*d[i])
	}
}

// dot is num.Dot in two sums, which do not wait for each other.
func dot[F num.Float](a, b []F) F {
	b = b[:len(a)]
	var even, odd F
	for i := 1; i < len(a); i += 2 {
		even, odd = even+a[i-1]*b[i-1], odd+a[i]*b[i]
	}
	if len(a)&1 == 1 {
		even += a[len(a)-1] * b[len(a)-1]
	}
	return even + odd
}

// sumColumns sets each of the sums to Σ weights[j]·(its column's entry of line lines[j] of the table).
func sumColumns[F num.Float](sums []F, columns []int32, table []F, stride int, lines []int32, weights []F) {
	weights, sums = weights[:len(lines)], sums[:len(columns)]
	for i := 0; i < len(columns); i += 2 {
		next := min(i+1, len(columns)-1)
		first, second := int(columns[i]), int(columns[next])
		var a, b F
		for j, k := range lines {
			at, w := int(k)*stride, weights[j]
			a, b = a+w*table[at+first], b+w*table[at+second]
		}
		sums[i], sums[next] = a, b
	}
}

// sumColumn is Σ weights[j]·(a column's entry of line lines[j] of the table).
func sumColumn[F num.Float](table []F, column, stride int, lines []int32, weights []F) (sum F) {
	weights = weights[:len(lines)]
	for j, k := range lines {
		sum += weights[j] * table[int(k)*stride+column]
	}
	return sum
}

// multiply gives the four rows of a panel at x.
func multiply[F num.Float](columns []int32, quads [][lanes]F, x []F) (a, b, c, d F) {
	quads = quads[:len(columns)]
	for i, j := range columns {
		q, v := &quads[i], x[j]
		a += q[0] * v
		b += q[1] * v
		c += q[2] * v
		d += q[3] * v
	}
	return a, b, c, d
}

// addRows adds the four rows of a panel to sum, with the weights a to d.
func addRows[F num.Float](sum []F, columns []int32, quads [][lanes]F, a, b, c, d F) {
	quads = quads[:len(columns)]
	for i, j := range columns {
		q := &quads[i]
		sum[j] += q[0]*a + q[1]*b + (q[2]*c + q[3]*d)
	}
}
