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
	switch len(lines) - j {
	case 1:
		subtract(target, line(j), weights[j])
	case 2:
		a, b, wa, wb := line(j)[:len(target)], line(j + 1)[:len(target)], weights[j], weights[j+1]
		for i := range target {
			target[i] -= wa*a[i] + wb*b[i]
		}
	case 3:
		subtractFour(target, line(j), line(j+1), line(j+2), line(j), weights[j], weights[j+1], weights[j+2], 0)
	}
}

// subtract takes a vector from target, with a weight.
func subtract[F num.Float](target, v []F, weight F) {
	v = v[:len(target)]
	for i := range target {
		target[i] -= weight * v[i]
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

// sumColumns gathers from each of some lines of a square table.
func sumColumns[F num.Float](sums []F, columns []int32, table []F, stride int, lines []int32, weights []F) {
	if len(lines) == 0 {
		clear(sums)
		return
	}
	i := 0
	for ; i < len(columns)-3; i += 4 {
		gatherFour((*[4]F)(sums[i:]), (*[4]int32)(columns[i:]), table, stride, lines, weights)
	}
	for ; i < len(columns); i++ {
		sums[i] = gather(table[int(columns[i])*stride:], lines, weights)
	}
}

// gather is Σ weights[j]·v[places[j]].
func gather[F num.Float](v []F, places []int32, weights []F) (sum F) {
	weights = weights[:len(places)]
	for j, k := range places {
		sum += weights[j] * v[k]
	}
	return sum
}

// gatherFour is gather for four lines of a table.
//
//go:noinline
func gatherFour[F num.Float](sums *[4]F, lines *[4]int32, table []F, stride int, places []int32, weights []F) {
	line := func(i int) []F { return table[int(lines[i])*stride:][:stride] }
	a, b, c, d, weights := line(0), line(1), line(2), line(3), weights[:len(places)]
	var sumA, sumB, sumC, sumD F
	for j, k := range places {
		w := weights[j]
		sumA, sumB, sumC, sumD = sumA+w*a[k], sumB+w*b[k], sumC+w*c[k], sumD+w*d[k]
	}
	sums[0], sums[1], sums[2], sums[3] = sumA, sumB, sumC, sumD
}

// diagonalSlope sets the gradient of linear'x + Σ diagonal·x²/2, and returns twice that.
//
//go:noinline
func diagonalSlope[F num.Float](gradient, x, diagonal, linear []F) (sum F) {
	x, diagonal, linear = x[:len(gradient)], diagonal[:len(gradient)], linear[:len(gradient)]
	for j, v := range x {
		slope := linear[j] + diagonal[j]*v
		gradient[j], sum = slope, sum+v*(slope+linear[j])
	}
	return sum
}

// pureSlope is diagonalSlope without a linear part.
//
//go:noinline
func pureSlope[F num.Float](gradient, x, diagonal []F) F {
	x, diagonal = x[:len(gradient)], diagonal[:len(gradient)]
	var even, odd F
	j := 0
	for ; j < len(x)-1; j += 2 {
		a, b := diagonal[j]*x[j], diagonal[j+1]*x[j+1]
		even, odd = even+a*x[j], odd+b*x[j+1]
		gradient[j], gradient[j+1] = a, b
	}
	if j < len(x) {
		gradient[j] = diagonal[j] * x[j]
		even += gradient[j] * x[j]
	}
	return even + odd
}

// mapRows is the number of sums that applyMap keeps in registers, beside as many products.
const mapRows = 7

// applyMap sets the sums to Σ amounts[j]·columns[j].
//
//go:noinline
func applyMap[F num.Float](sums *[mapRows]F, columns [][mapRows]F, amounts []F) {
	var s0, s1, s2, s3, s4, s5, s6 F
	columns = columns[:len(amounts)]
	for j, a := range amounts {
		c := &columns[j]
		s0 += c[0] * a
		s1 += c[1] * a
		s2 += c[2] * a
		s3 += c[3] * a
		s4 += c[4] * a
		s5 += c[5] * a
		s6 += c[6] * a
	}
	sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6] = s0, s1, s2, s3, s4, s5, s6
}

// weighSquares is Σ weights[i]·v[i]².
func weighSquares[F num.Float](v, weights []F) (sum F) {
	weights = weights[:len(v)]
	for i, a := range v {
		sum += a * a * weights[i]
	}
	return sum
}

// dotFour gives the products of x with four rows that are as long, and follow each other.
//
//go:noinline
func dotFour[F num.Float](rows, x []F) (a, b, c, d F) {
	n := len(x)
	r0, r1, r2, r3 := rows[:n], rows[n:][:n], rows[2*n:][:n], rows[3*n:][:n]
	for j, v := range x {
		a, b, c, d = a+r0[j]*v, b+r1[j]*v, c+r2[j]*v, d+r3[j]*v
	}
	return a, b, c, d
}

// dotAndAdd gives the product of a row with x, and adds the row to a sum, times a weight.
//
//go:noinline
func dotAndAdd[F num.Float](sum, row, x []F, weight F) (product F) {
	sum, x = sum[:len(row)], x[:len(row)]
	for j, v := range row {
		product, sum[j] = product+v*x[j], sum[j]+v*weight
	}
	return product
}
