package dense

// scatter puts the free unknowns among the core's values into x.
func (c *call[F]) scatter(x, values []F) {
	for _, s := range c.freeSpans {
		copy(x[s.from:s.to], values[s.place:])
	}
}

// substitute gives the unknowns in x that are not free, from their equalities, whose right sides are the targets. The
// slacks become zero.
func (c *call[F]) substitute(x, targets []F) {
	for _, j := range c.fixed {
		x[j] = targets[j]
	}
	for i := range c.slacks {
		x[c.slacks[i].unknown] = 0
	}
	if c.written.Forward != nil {
		c.written.Forward(x, targets, c.Slopes)
		return
	}
	for _, p := range c.pivots {
		from, to := c.row(p.slot)
		x[p.unknown] = 0
		x[p.unknown] = (targets[p.slot] - gather(x, c.jacobian.columns[from:to], c.Slopes[from:])) / c.Slopes[p.entry]
	}
}

// complete gives all other unknowns in x from the free ones, and the rows that have limits.
func (c *call[F]) complete() {
	c.substitute(c.x, c.Lower)
	c.evaluate(c.inequalities, c.x)
	c.placeSlacks(c.x, c.Lower, c.Upper)
}

// evaluate puts the values of rows into x.
func (c *call[F]) evaluate(rows []block, x []F) {
	if len(rows) > 0 {
		multiply(x[c.Unknowns:], &c.jacobian, rows, c.Slopes, x)
	}
}

// press adds rows to the gradient, times their multipliers in y.
func (c *call[F]) press(rows []block) {
	if len(rows) > 0 {
		addRows(c.gradient, &c.jacobian, rows, c.Slopes, c.y[c.Unknowns:])
	}
}

// slope sets the gradient to the cost's at x, and the multipliers of the squares. It returns the cost less its Offset.
func (c *call[F]) slope(linear, targets []F) (cost F) {
	g, x := c.gradient[:c.Unknowns], c.x
	if &linear[0] == &c.zeros[0] {
		cost = pureSlope(g, x, c.curvature)
	} else {
		cost = diagonalSlope(g, x, c.curvature, linear)
	}
	for _, r := range c.curved {
		var sum F
		if columns, values := c.hessian.columns[r.from:r.to], c.Curvature[r.from:r.to]; r.full {
			sum = dotAndAdd(g[columns[0]:], values, x[columns[0]:], x[r.unknown])
		} else {
			sum = gather(x, columns, values)
			addEntries(g, columns, values, x[r.unknown])
		}
		g[r.unknown], cost = g[r.unknown]+sum, cost+2*sum*x[r.unknown]
	}
	if c.Squares > 0 {
		c.evaluate(c.squares, x)
		first := len(x) - c.Squares
		for i, weight := range c.Weight[:c.Squares] {
			miss := x[first+i] - targets[first+i]
			c.y[first+i] = 2 * weight * miss
			cost += c.y[first+i] * miss
		}
		c.press(c.squares)
	}
	return cost / 2
}

// reduce gives the pivots and the fixed unknowns the multipliers that cancel their unknowns' part of the gradient, and
// puts the part of the free unknowns into the residual.
func (c *call[F]) reduce() {
	g, y := c.gradient, c.y
	if c.written.Backward != nil {
		c.written.Backward(g, y, c.Slopes)
	} else {
		for i := len(c.pivots) - 1; i >= 0; i-- {
			p := c.pivots[i]
			from, to := c.row(p.slot)
			y[p.slot] = -g[p.unknown] / c.Slopes[p.entry]
			addEntries(g, c.jacobian.columns[from:to], c.Slopes[from:], y[p.slot])
		}
	}
	for _, j := range c.fixed {
		y[j] = -g[j]
	}
	for _, s := range c.freeSpans {
		copy(c.residual[s.place:], g[s.from:s.to])
	}
}

// balance finishes the residual of the core's equations, for a gradient that holds the cost's and that of the held limits.
func (c *call[F]) balance(targets []F) {
	c.evaluate(c.equalities, c.x)
	for i, k := range c.kept {
		c.y[k], c.residual[len(c.free)+i] = c.values[len(c.free)+i], c.x[k]-targets[k]
	}
	c.press(c.equalities)
	c.reduce()
}

// sweep sets x and the residual for the core's values, while no limit is held.
func (c *call[F]) sweep(linear, targets []F) {
	c.scatter(c.x, c.values)
	c.substitute(c.x, targets)
	c.slope(linear, targets)
	c.balance(targets)
}
