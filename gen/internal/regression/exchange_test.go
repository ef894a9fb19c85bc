package regression

import "github.com/quadgen/quadgen/runtime"

// This file is also compiled into the driver, which reads requests and writes outcomes with encoding/gob.

// request is one call to Solve.
type request struct {
	Params []float64 // all of them, flattened
	Along  []float64 // the direction for Sensitivity, if any
	Reset  bool
	Budget int // 0 for the spec's
}

// outcome is what a solver says after a call.
type outcome struct {
	Status                         runtime.Status
	Certificate                    string
	Vars, Multipliers, Sensitivity []float64
	Cost                           float64
	Iterations, Allocations        int
}
