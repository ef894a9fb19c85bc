package quadric_test

// This file is also compiled into each generated package, which reads requests and writes outcomes with encoding/gob.

// request is one call to Solve.
type request struct {
	Params, StartAt []float64 // flattened; StartAt may be nil
	Reset           bool
	Tolerance       float64 // 0 for the spec's
	Budget          int     // likewise
}

// outcome is what a solver says after a call.
type outcome struct {
	Status            string
	Vars, Multipliers []float64
	Quick             bool      // the runtime was not called
	Residual          float64   // the larger of the runtime's two measures at the answer, over the tolerance
	RuntimeVars       []float64 // the answer of the runtime alone, from the same state
}
