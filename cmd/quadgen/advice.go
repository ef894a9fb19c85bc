package main

import (
	"fmt"
	"io"
	"math"

	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/reference"
)

var failures = map[runtime.Status]string{
	runtime.IterationLimit: `the iterations ran out.
Raise 'option max_iterations', or give the vars a start nearer the answer. -trace shows the progress.`,
	runtime.Infeasible: `the constraints do not hold, and no point nearby comes closer.
Those under 'conflict' contradict each other: loosen one, or make it a cost. If they are not linear, try another start too.`,
	runtime.Unbounded: `the cost improves without end.
Look for a missing constraint or limit, a wrong sign, or minimize in place of maximize.`,
	runtime.Stalled: `no step helps from this point.
Start where all functions have derivatives (log, sqrt and division have none at 0), or loosen 'option tolerance'.
-trace shows where the progress ends.`,
	runtime.InvalidInput: `a param, a start, or a value worked out from them is NaN or infinite.
Look for a division by zero, or a log or sqrt of a negative number, at these params.`,
}

// advise says what the user can try next. For a status that is no solution, that is an error.
func (r *result) advise(w io.Writer) error {
	method := r.spec.Solver().Method
	advice, failed := failures[r.status]
	switch {
	case !failed && r.certificate == runtime.NotMinimum && method != reference.Auto:
		fmt.Fprintln(w, "quadgen solve: this point is not optimal. Try 'option method = auto'.")
		return nil
	case !failed:
		return nil
	case r.status == runtime.InvalidInput && invalidParam(r.spec, r.params) != nil:
		advice = invalidParam(r.spec, r.params).Error()
	case r.status == runtime.InvalidInput && method == reference.Interpolated:
		advice += "\nOr the cost is not positive definite, as interpolated needs: try 'option method = auto'."
	case r.status != runtime.InvalidInput && method != reference.Auto:
		advice += "\nThe spec's method has no safeguards: try 'option method = auto' first."
	}
	return fmt.Errorf("%v: %s", r.status, advice)
}

// invalidParam names the first param that is infinite though it is more than a limit.
func invalidParam(spec *gen.Spec, params []float64) error {
	for i, v := range params {
		if math.IsInf(v, 0) && !spec.MayBeInfinite(i) {
			return fmt.Errorf("%s is infinite, which a param may be only if it is used as a limit, and as nothing else",
				flatNames(spec.Params()...)[i])
		}
	}
	return nil
}
