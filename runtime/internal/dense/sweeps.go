package dense

// scatter puts the free unknowns among the core's values into x.
func (c *call[F]) scatter(x, values []F) {
	values = values[:len(c.free)]
	for i, j := range c.free {
		x[j] = values[i]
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
	quads, inverses := c.quads, c.inverses
	for i := range c.pivots {
		b, inverse := &c.pivots[i], &inverses[i]
		s0, s1, s2, s3 := multiply(b.columns, quads[b.first:], x)
		t0, t1, t2, t3 := targets[b.slots[0]], targets[b.slots[1]], targets[b.slots[2]], targets[b.slots[3]]
		x[b.gives[3]] = (t3 - s3) * inverse[3] // the first lane comes last, as others may repeat its slot
		x[b.gives[2]] = (t2 - s2) * inverse[2]
		x[b.gives[1]] = (t1 - s1) * inverse[1]
		x[b.gives[0]] = (t0 - s0) * inverse[0]
	}
}

// complete gives all other unknowns in x from the free ones, and the rows that have limits.
func (c *call[F]) complete() {
	c.substitute(c.x, c.Lower)
	c.evaluate(c.inequalities, c.x)
	c.placeSlacks(c.x, c.Lower, c.Upper)
}

// evaluate puts the values of rows into x.
func (c *call[F]) evaluate(panels []panel, x []F) {
	quads := c.quads
	for i := range panels {
		b := &panels[i]
		s0, s1, s2, s3 := multiply(b.columns, quads[b.first:], x)
		x[b.slots[3]], x[b.slots[2]], x[b.slots[1]], x[b.slots[0]] = s3, s2, s1, s0
	}
}

// slope sets the gradient to the cost's at x, and the multipliers of the squares. It returns the cost less its Offset.
func (c *call[F]) slope(linear, targets []F) (cost F) {
	g := c.gradient[:c.Unknowns]
	x, diagonal, linear := c.x[:len(g)], c.curvature[:len(g)], linear[:len(g)]
	for j, v := range x {
		slope := linear[j] + diagonal[j]*v
		g[j], cost = slope, cost+v*(slope+linear[j])
	}
	for i := range c.hessian {
		b := &c.hessian[i]
		x0, x1, x2, x3 := x[b.slots[0]], x[b.slots[1]], x[b.slots[2]], x[b.slots[3]]
		s0, s1, s2, s3 := multiply(b.columns, c.quads[b.first:], x)
		addRows(g, b.columns, c.quads[b.first:], x0, x1, x2, x3)
		g[b.slots[0]] += s0
		g[b.slots[1]] += s1
		g[b.slots[2]] += s2
		g[b.slots[3]] += s3
		cost += 2 * (s0*x0 + s1*x1 + (s2*x2 + s3*x3))
	}
	if c.Squares > 0 {
		c.evaluate(c.squares, c.x)
		first := len(c.x) - c.Squares
		for i, weight := range c.weights {
			miss := c.x[first+i] - targets[first+i]
			c.y[first+i] = 2 * weight * miss
			cost += c.y[first+i] * miss
		}
		c.press(c.squares, c.y)
	}
	return cost / 2
}

// press adds rows to the gradient, times their multipliers.
func (c *call[F]) press(panels []panel, y []F) {
	for i := range panels {
		b := &panels[i]
		y0, y1, y2, y3 := y[b.slots[0]], y[b.slots[1]], y[b.slots[2]], y[b.slots[3]]
		if y0 != 0 || y1 != 0 || y2 != 0 || y3 != 0 {
			addRows(c.gradient, b.columns, c.quads[b.first:], y0, y1, y2, y3)
		}
	}
}

// reduce gives the pivots and the fixed unknowns the multipliers that cancel their unknowns' part of the gradient, and
// puts the part of the free unknowns into the residual.
func (c *call[F]) reduce() {
	g, y := c.gradient, c.y
	if c.written.Backward != nil {
		c.written.Backward(g, y, c.Slopes)
	} else {
		c.reducePivots()
	}
	for _, j := range c.fixed {
		y[j] = -g[j]
	}
	residual := c.residual[:len(c.free)]
	for i, j := range c.free {
		residual[i] = g[j]
	}
}

func (c *call[F]) reducePivots() {
	g, y, quads, inverses := c.gradient, c.y, c.quads, c.inverses
	for i := len(c.pivots) - 1; i >= 0; i-- {
		b, inverse := &c.pivots[i], &inverses[i]
		y0, y1 := -g[b.gives[0]]*inverse[0], -g[b.gives[1]]*inverse[1]
		y2, y3 := -g[b.gives[2]]*inverse[2], -g[b.gives[3]]*inverse[3]
		y[b.slots[3]], y[b.slots[2]], y[b.slots[1]], y[b.slots[0]] = y3, y2, y1, y0
		addRows(g, b.columns, quads[b.first:], y0, y1, y2, y3)
	}
}

// balance finishes the residual of the core's equations, for a gradient that holds the cost's and that of the held limits.
func (c *call[F]) balance(targets []F) {
	c.evaluate(c.equalities, c.x)
	for i, k := range c.kept {
		c.y[k], c.residual[len(c.free)+i] = c.values[len(c.free)+i], c.x[k]-targets[k]
	}
	c.press(c.equalities, c.y)
	c.reduce()
}

// sweep sets x and the residual for the core's values, while no limit is held.
func (c *call[F]) sweep(linear, targets []F) {
	c.scatter(c.x, c.values)
	c.substitute(c.x, targets)
	c.slope(linear, targets)
	c.balance(targets)
}
