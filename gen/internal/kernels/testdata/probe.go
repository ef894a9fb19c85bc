package solver

import "math"

// Probe calls the kernels of a generated package near its start, and gives all that they read and write.
func Probe() map[string][]float64 {
	var s Solver
	p, w, out := DefaultParams(), &s.work, map[string][]float64{}
	s.Certify(&p) // which sets all up
	note := func(name string, values ...float64) { out[name] = append([]float64{}, values...) }
	for _, kernel := range []struct {
		name string
		call func() float64
	}{{"Evaluate", func() float64 { return w.Evaluate(0.5) }}, {"Values", w.Values}, {"Linearize", w.Linearize}} {
		for k := range w.point {
			w.point[k], w.dual[k] = math.NaN(), math.Cos(float64(k))
		}
		for j, start := range w.start {
			w.point[j] = start + 0.1*math.Sin(float64(j+len(kernel.name)))
		}
		note(kernel.name+" cost", kernel.call())
		note(kernel.name+" point", w.point[:]...)
		note(kernel.name+" gradient", w.gradient[:]...)
		note(kernel.name+" jacobian", w.jacobian[:]...)
		note(kernel.name+" hessian", w.hessian[:]...)
	}
	w.name(&w.point, &s.Vars)
	note("measures", s.Cost(&p), s.Violation(&p))
	var rates, lower, upper [len(w.point)]float64
	type slots = *[len(w.point)]float64
	type rater interface {
		rates(p, dp *Params, rates, lower, upper slots)
	}
	if r, ok := any(w).(rater); ok { // it is left out where no param moves anything
		r.rates(&p, &p, &rates, &lower, &upper)
	}
	note("rates", rates[:]...)
	note("dual", w.dual[:]...)
	return out
}
