package iterate

import "github.com/quadgen/quadgen/runtime/internal/num"

// Extend sets the rows of v to J times its unknowns.
func (it *Iterate[F]) Extend(v []F) {
	rows, entries, slopes := v[it.N:], it.Jacobian, it.Slopes[:len(it.Jacobian)]
	clear(rows)
	for i := 0; i < len(entries); {
		row, sum := entries[i].Row, F(0)
		for ; i < len(entries) && entries[i].Row == row; i++ {
			sum += slopes[i] * v[entries[i].Column]
		}
		rows[row] = sum
	}
}

// SubtractPulls takes J' times the rows of y from the unknowns of out.
func (it *Iterate[F]) SubtractPulls(out, y []F) {
	rows, slopes := y[it.N:], it.Slopes[:len(it.Jacobian)]
	for i, e := range it.Jacobian {
		out[e.Column] -= rows[e.Row] * slopes[i]
	}
}

// SubtractCurved takes H·v from the unknowns of out.
func (it *Iterate[F]) SubtractCurved(out, v []F) {
	curvature := it.Curvature[:len(it.Hessian)]
	for i, e := range it.Hessian {
		out[e.Row] -= curvature[i] * v[e.Column]
		if e.Row != e.Column {
			out[e.Column] -= curvature[i] * v[e.Row]
		}
	}
}

// AddMagnitudes adds |H|·|v| to the unknowns of out.
func (it *Iterate[F]) AddMagnitudes(out, v []F) {
	curvature := it.Curvature[:len(it.Hessian)]
	for i, e := range it.Hessian {
		out[e.Row] += num.Abs(curvature[i] * v[e.Column])
		if e.Row != e.Column {
			out[e.Column] += num.Abs(curvature[i] * v[e.Row])
		}
	}
}

// CurvatureAlong is the Lagrangian's second derivative along the extended v, with the sum of the magnitudes in it. Of the
// soft rows it counts those that have a side.
func (it *Iterate[F]) CurvatureAlong(v, side []F) (sum, terms F) {
	for i, e := range it.Hessian {
		term := it.Curvature[i] * v[e.Row] * v[e.Column]
		if e.Row != e.Column {
			term *= 2
		}
		sum, terms = sum+term, terms+num.Abs(term)
	}
	for k := it.FirstSoft; k < len(v); k++ {
		if side[k] != 0 {
			term := v[k] / it.Softness[k] * v[k]
			sum, terms = sum+term, terms+num.Abs(term)
		}
	}
	return sum, terms
}

// Gain is the fall of the objective along the extended v, to first order.
func (it *Iterate[F]) Gain(v []F) F {
	gain := -it.CostWeight * num.Dot(it.Gradient, v)
	for k := it.FirstSoft; k < len(v); k++ {
		gain -= it.Pull(k) * v[k]
	}
	return gain
}
