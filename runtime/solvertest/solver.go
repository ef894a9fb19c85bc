package solvertest

import (
	"reflect"

	"github.com/quadgen/quadgen/runtime"
)

// Generated is the part of a generated Solver that the checks use. P is its Params, and V its Vars.
type Generated[P, V any, F runtime.Float] interface {
	Solve(*P) runtime.Status
	StartAt(V)
	Shift()
	Cost(*P) F
	Violation(*P) F
	Certify(*P) runtime.Certificate
	Sensitivity(p, dp *P) (V, bool)
}

// A Solver is a generated one, with its structs flattened into slices.
type Solver struct {
	single   bool
	defaults []float64

	limit       func(tolerance float64, budget int)
	startAt     func(x []float64)
	shift       func()
	solve       func(params []float64) runtime.Status // the others work at these params
	outcome     func() (vars, multipliers []float64, iterations int)
	measures    func() (cost, violation float64)
	certify     func() runtime.Certificate
	sensitivity func(along []float64) ([]float64, bool)

	generated, params any // for a Way, which knows their types
}

// Bind wraps a generated solver, given its fields and its default params.
func Bind[P, V, M any, F runtime.Float](s Generated[P, V, F], options *runtime.Options[F], vars *V, multipliers *M,
	iterations *int, params P) *Solver {
	return &Solver{
		single:   reflect.TypeFor[F]().Kind() == reflect.Float32,
		defaults: flatten(&params),

		limit:   func(tolerance float64, budget int) { options.Tolerance, options.MaxIterations = F(tolerance), budget },
		startAt: func(x []float64) { s.StartAt(*fill(new(V), x)) },
		shift:   s.Shift,
		solve:   func(p []float64) runtime.Status { return s.Solve(fill(&params, p)) },
		outcome: func() ([]float64, []float64, int) { return flatten(vars), flatten(multipliers), *iterations },

		measures: func() (float64, float64) { return float64(s.Cost(&params)), float64(s.Violation(&params)) },
		certify:  func() runtime.Certificate { return s.Certify(&params) },
		sensitivity: func(along []float64) ([]float64, bool) {
			rates, ok := s.Sensitivity(&params, fill(new(P), along))
			return flatten(&rates), ok
		},
		generated: s, params: &params,
	}
}

// Way wraps a call of a solver's direct way to the minimum, which reports whether it has found it.
func Way[S, P any](way func(*S, *P) bool) func(*Solver) bool {
	return func(s *Solver) bool { return way(s.generated.(*S), s.params.(*P)) }
}

// rounded gives the values in the solver's precision.
func (s *Solver) rounded(values []float64) []float64 {
	for i := 0; s.single && i < len(values); i++ {
		values[i] = float64(float32(values[i]))
	}
	return values
}

// walk visits the numbers of a struct in the spec's order.
func walk(v reflect.Value, visit func(reflect.Value)) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			walk(v.Field(i), visit)
		}
	case reflect.Array:
		for i := range v.Len() {
			walk(v.Index(i), visit)
		}
	default:
		visit(v)
	}
}

func flatten[T any](from *T) []float64 {
	values := []float64{}
	walk(reflect.ValueOf(from).Elem(), func(v reflect.Value) { values = append(values, v.Float()) })
	return values
}

func fill[T any](to *T, values []float64) *T {
	walk(reflect.ValueOf(to).Elem(), func(v reflect.Value) { v.SetFloat(values[0]); values = values[1:] })
	return to
}
