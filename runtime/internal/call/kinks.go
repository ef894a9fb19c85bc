package call

import (
	"github.com/quadgen/quadgen/runtime/internal/model"
	"github.com/quadgen/quadgen/runtime/internal/num"
	"github.com/quadgen/quadgen/runtime/internal/pieces"
	"github.com/quadgen/quadgen/runtime/internal/sqp"
)

// holdsPieces reports whether the method alone could be misled by a kink.
func (c *Call[F]) holdsPieces() bool { return c.Kinks != nil && (c.Untrusted || !c.Kinks.IsSmooth()) }

func (c *Call[F]) search(r *run[F]) pieces.Search[F] {
	return pieces.New(&r.method, &c.Problem, c.Kinks, c.Untrusted, num.Arena[F](c.KinksScratch))
}

// minimize runs the method from Point and Dual, from piece to piece if need be.
func (c *Call[F]) minimize(r *run[F], budget int, start sqp.Start) model.Status {
	if !c.holdsPieces() {
		return r.method.Run(budget, start)
	}
	s := c.search(r)
	return s.Run(budget, start)
}

// holdAnswer narrows the method's limits to the pieces of the answer, and likewise their rates, which may be nil. It reports
// whether what is shown for those pieces holds for the problem.
func (c *Call[F]) holdAnswer(r *run[F], lowerRates, upperRates []F) bool {
	if c.Kinks == nil {
		return true
	}
	s := c.search(r)
	strict := s.Hold()
	s.Rates(lowerRates, upperRates)
	return strict
}
