package spec

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/numeric"
)

func cube(n int) float64 { return float64(n) * float64(n) * float64(n) }

func constantMatrix(v value) numeric.Matrix { return numeric.New(v.rows, v.columns, v.numbers()) }

// constants checks that the arguments of a call are finite constants.
func (c *checker) constants(e *call, arguments []value) {
	for i, v := range arguments {
		c.requireStage(e.arguments[i], v, expr.Constant, e.function+" takes only constants")
		if slices.ContainsFunc(v.entries, isInfinite) {
			c.fail(e.arguments[i].position(), "%s takes only finite numbers", e.function)
		}
	}
}

func (c *checker) fromMatrix(pos Pos, s shape, m numeric.Matrix) value {
	return c.build(pos, s, func(i int) *expr.Node { return c.checked(pos, c.graph.Const(m.Entries[i])) })
}

// iterationSteps is what expm and dare are charged for each cubed row. They take some tens to hundreds of products, but a
// multiplication in one takes a fiftieth of the time of a step.
const iterationSteps = 2

func (c *checker) expm(e *call, v []value) value {
	if c.constants(e, v); !c.spend(e.Pos, iterationSteps*cube(v[0].rows)) {
		return value{}
	}
	return c.fromMatrix(e.Pos, v[0].shape, numeric.Exp(constantMatrix(v[0])))
}

func (c *checker) dare(e *call, v []value) value {
	a, b, q, r := v[0], v[1], v[2], v[3]
	if b.rows != a.rows || !q.matches(a.shape) || r.rows != b.columns || r.columns != b.columns {
		return c.fail(e.Pos, "dare(A, B, Q, R) takes matrices of n×n, n×m, n×n and m×m, but has %s, %s, %s and %s",
			a.shape, b.shape, q.shape, r.shape)
	}
	if c.constants(e, v); !c.spend(e.Pos, iterationSteps*cube(max(a.rows, r.rows))) {
		return value{}
	}
	p, err := numeric.Riccati(constantMatrix(a), constantMatrix(b), constantMatrix(q), constantMatrix(r))
	if err != nil {
		return c.fail(e.Pos, "dare has no solution: %v", err)
	}
	return c.fromMatrix(e.Pos, a.shape, p)
}

// maxCramer is the largest matrix that is solved by determinants, which need no pivots.
const maxCramer = 4

// solve is A⁻¹b.
func (c *checker) solve(e *call, v []value) value {
	a, b := v[0], v[1]
	switch {
	case b.rows != a.rows:
		return c.fail(e.Pos, "solve(A, b) needs a row of b for each row of A, but has %s and %s", a.shape, b.shape)
	case a.stage() == expr.Constant:
		return c.solveConstant(e, a, b)
	case a.rows <= maxCramer:
		return c.cramer(e.Pos, a, b)
	}
	return c.substitute(e.Pos, c.factorSymmetric(e, a), b)
}

func (c *checker) solveConstant(e *call, a, b value) value {
	if c.constants(e, []value{a}); !c.spend(e.Pos, cube(a.rows)/3) {
		return value{}
	}
	factors := constantMatrix(a).Factor()
	if factors.Singular() {
		return c.build(e.Pos, b.shape, func(int) *expr.Node { return c.undefined(e.Pos, "the matrix of solve is singular") })
	}
	ordered := c.build(e.Pos, b.shape, func(i int) *expr.Node { return b.at(factors.Order[i/b.columns], i%b.columns) })
	return c.substitute(e.Pos, c.fromMatrix(e.Pos, a.shape, factors.LU), ordered)
}

// cramer multiplies b by the adjugate of a, and divides by the determinant.
func (c *checker) cramer(pos Pos, a, b value) value {
	n := a.rows
	adjugate := c.build(pos, shape{matrix, n, n}, func(k int) *expr.Node {
		minor := value{shape: shape{matrix, n - 1, n - 1}}
		for i, entry := range a.entries {
			if i/n != k%n && i%n != k/n {
				minor.entries = append(minor.entries, entry)
			}
		}
		if (k/n+k%n)%2 == 1 {
			return c.graph.Neg(c.expandByMinors(pos, minor))
		}
		return c.expandByMinors(pos, minor)
	})
	determinant := c.sumOfProducts(pos, n, func(k int) (_, _ *expr.Node) { return a.at(0, k), adjugate.at(k, 0) })
	if determinant.IsConst(0) {
		return c.fail(pos, "the matrix of solve is singular")
	}
	inverse := c.apply(pos, expr.Div, c.graph.Const(1), determinant)
	return c.build(pos, b.shape, func(i int) *expr.Node {
		return c.graph.Mul(inverse, c.sumOfProducts(pos, n, func(k int) (_, _ *expr.Node) {
			return adjugate.at(i/b.columns, k), b.at(k, i%b.columns)
		}))
	})
}

// factorSymmetric is Gaussian elimination without pivoting, which is stable for a positive definite matrix. It gives L below
// the diagonal, and U on and above it.
func (c *checker) factorSymmetric(e *call, a value) value {
	g, n := c.graph, a.rows
	if c.requireDefinite(e, a); !c.spend(e.Pos, cube(n)/3) {
		return value{}
	}
	lu := value{a.shape, slices.Clone(a.entries)}
	for k := 0; k < n && c.spend(e.Pos, 1); k++ {
		inverse := c.apply(e.Pos, expr.Div, g.Const(1), lu.at(k, k))
		for i := k + 1; i < n; i++ {
			lu.entries[i*n+k] = g.Mul(lu.at(i, k), inverse)
			for j := k + 1; j < n; j++ {
				if j < i && a.at(i, j) == a.at(j, i) {
					lu.entries[i*n+j] = lu.at(j, i)
				} else {
					lu.entries[i*n+j] = g.Sub(lu.at(i, j), g.Mul(lu.at(i, k), lu.at(k, j)))
				}
			}
		}
	}
	return lu
}

// substitute solves L·U·x = b, forwards and then backwards.
func (c *checker) substitute(pos Pos, lu, b value) value {
	n, x := lu.rows, value{b.shape, slices.Clone(b.entries)}
	rest := func(i, j, from, to int) *expr.Node {
		known := c.sumOfProducts(pos, to-from, func(k int) (_, _ *expr.Node) { return lu.at(i, from+k), x.at(from+k, j) })
		return c.apply(pos, expr.Sub, x.at(i, j), known)
	}
	for j := 0; j < x.columns && !c.failed; j++ {
		for i := range n {
			x.entries[i*x.columns+j] = rest(i, j, 0, i)
		}
		for i := n - 1; i >= 0; i-- {
			x.entries[i*x.columns+j] = c.apply(pos, expr.Div, rest(i, j, i+1, n), lu.at(i, i))
		}
	}
	return c.build(pos, x.shape, x.spread)
}

// requireDefinite refuses a matrix that is plainly not symmetric and definite at the defaults and the start. One that is zero
// or undefined there passes.
func (c *checker) requireDefinite(e *call, a value) {
	if c.trusted[e] || c.outside != nil {
		return
	}
	c.trusted[e] = true // a horizon has the same matrix at every stage
	numbers := c.numbersAt(e.Pos, a.entries, c.startOf)
	if m := numeric.New(a.rows, a.columns, numbers); m.Norm() > 0 && m.Norm() < math.Inf(1) && (!m.Symmetric() || m.Indefinite()) {
		c.fail(e.arguments[0].position(), "solve takes a matrix that is constant, at most 4×4, or symmetric positive definite, "+
			"and at the start this is none of them; write a new unknown y with the constraint A*y = b")
	}
}

// startOf is the default of a param, or the start of an unknown. That of a stage of radau is not known yet.
func (c *checker) startOf(leaf *expr.Node) float64 {
	switch p := c.problem; {
	case leaf.Op == expr.Param:
		return p.Defaults[leaf.Index]
	case leaf.Index < len(p.Start):
		return new(expr.Graph).Evaluate(p.Start[leaf.Index:][:1], c.startOf)[0]
	}
	return math.NaN()
}
