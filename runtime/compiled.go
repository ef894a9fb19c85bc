package runtime

// The compiler inlines math.Abs into the copy below only if this package imports math itself.
import _ "math"

// Go compiles generic code anew in each package that instantiates it, which for this one takes most of a second. Through
// these types, whose methods must not be inlined, generated packages share one copy. A standalone package leaves them out.

// Call64 is a Call in double precision.
type Call64 Call[float64]

// Solve is Call.Solve.
//
//go:noinline
func (c *Call64) Solve() Status { return (*Call[float64])(c).Solve() }

// Resume is Call.Resume.
//
//go:noinline
func (c *Call64) Resume() Status { return (*Call[float64])(c).Resume() }

// Certify is Call.Certify.
//
//go:noinline
func (c *Call64) Certify() Certificate { return (*Call[float64])(c).Certify() }

// Sensitivity is Call.Sensitivity.
//
//go:noinline
func (c *Call64) Sensitivity(rates, lower, upper []float64) bool {
	return (*Call[float64])(c).Sensitivity(rates, lower, upper)
}

// Call32 is a Call in single precision.
type Call32 Call[float32]

// Solve is Call.Solve.
//
//go:noinline
func (c *Call32) Solve() Status { return (*Call[float32])(c).Solve() }

// Resume is Call.Resume.
//
//go:noinline
func (c *Call32) Resume() Status { return (*Call[float32])(c).Resume() }

// Certify is Call.Certify.
//
//go:noinline
func (c *Call32) Certify() Certificate { return (*Call[float32])(c).Certify() }

// Sensitivity is Call.Sensitivity.
//
//go:noinline
func (c *Call32) Sensitivity(rates, lower, upper []float32) bool {
	return (*Call[float32])(c).Sensitivity(rates, lower, upper)
}

// Problem64 is a Problem in double precision.
type Problem64 Problem[float64]

// Problem32 is a Problem in single precision.
type Problem32 Problem[float32]

// Resume is Problem.Resume.
//
//go:noinline
func (p *Problem64) Resume() Status { return (*Problem[float64])(p).Resume() }

// Certify is Problem.Certify.
//
//go:noinline
func (p *Problem64) Certify() Certificate { return (*Problem[float64])(p).Certify() }

// Sensitivity is Problem.Sensitivity.
//
//go:noinline
func (p *Problem64) Sensitivity(rates, lower, upper []float64) bool {
	return (*Problem[float64])(p).Sensitivity(rates, lower, upper)
}

// Resume is Problem.Resume.
//
//go:noinline
func (p *Problem32) Resume() Status { return (*Problem[float32])(p).Resume() }

// Certify is Problem.Certify.
//
//go:noinline
func (p *Problem32) Certify() Certificate { return (*Problem[float32])(p).Certify() }

// Sensitivity is Problem.Sensitivity.
//
//go:noinline
func (p *Problem32) Sensitivity(rates, lower, upper []float32) bool {
	return (*Problem[float32])(p).Sensitivity(rates, lower, upper)
}

// Short64 is a Short in double precision.
type Short64 Short[float64]

// Run is Short.Run.
//
//go:noinline
func (s *Short64) Run(tolerance float64, budget int) bool {
	return (*Short[float64])(s).Run(tolerance, budget)
}

// Short32 is a Short in single precision.
type Short32 Short[float32]

// Run is Short.Run.
//
//go:noinline
func (s *Short32) Run(tolerance float32, budget int) bool {
	return (*Short[float32])(s).Run(tolerance, budget)
}
