package method_test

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
	Quick             bool // it was solved without the runtime

	// Of a quick call, what the runtime finds without any quick path: from the same state, and from the answer. Nil if not solved.
	Alone, Again []float64
}
