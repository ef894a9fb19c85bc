package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Figures that could not be measured are NaN, and print as this.
const absent = "–"

// named finds a workload. One that did not run has no results.
func (b *bench) named(name string) *workload {
	for _, w := range b.workloads {
		if w.name == name {
			return w
		}
	}
	return &workload{name: name}
}

// inGroups lists the workloads of some groups.
func (b *bench) inGroups(groups ...string) []*workload {
	return slices.DeleteFunc(slices.Clone(b.workloads), func(w *workload) bool { return !slices.Contains(groups, w.group()) })
}

// speedup is how many times as fast the generated solver is as the fastest of some others, on whichever form of the
// problem suits them.
func (b *bench) speedup(w *workload, others ...string) float64 {
	var ratios []float64
	for _, name := range others {
		for _, r := range b.forms(w, name) {
			ratios = append(ratios, slowdown(r, w.results[generated]))
		}
	}
	return least(ratios)
}

// worstSpeedup is another solver's worst right call over the generated solver's.
func (b *bench) worstSpeedup(w *workload, other string) float64 {
	var ratios []float64
	for _, r := range b.forms(w, other) {
		ratios = append(ratios, greatest(r.times())/greatest(w.results[generated].times()))
	}
	return least(ratios)
}

// forms lists another solver's results on a workload and, if it gets no fewer calls right there, on its scaled form.
func (b *bench) forms(w *workload, other string) []*result {
	plain, scaled := w.results[other], b.named(w.scaled).results[other]
	if other != generated && len(scaled.times()) >= len(plain.times()) {
		return []*result{plain, scaled}
	}
	return []*result{plain}
}

func (b *bench) speedups(workloads []*workload, other string) (ratios []float64) {
	for _, w := range workloads {
		ratios = append(ratios, b.speedup(w, other))
	}
	return ratios
}

// measured leaves out the NaNs, and sorts the rest.
func measured(values []float64) []float64 {
	return slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(values), math.IsNaN)))
}

// quantile is the value at a share of the way from the least to the greatest.
func quantile(values []float64, share float64) float64 {
	if values = measured(values); len(values) == 0 {
		return math.NaN()
	}
	return values[int(math.Round(share*float64(len(values)-1)))]
}

func least(values []float64) float64    { return quantile(values, 0) }
func median(values []float64) float64   { return quantile(values, 0.5) }
func greatest(values []float64) float64 { return quantile(values, 1) }

func mean(values []float64) (sum float64) {
	for _, v := range values {
		sum += v
	}
	return sum / float64(len(values))
}

func geometricMean(values []float64) float64 {
	values = measured(values)
	for i, v := range values {
		values[i] = math.Log(v)
	}
	return math.Exp(mean(values))
}

// digits prints three significant digits with no exponent, and a unit.
func digits(v float64, unit string) string {
	if math.IsNaN(v - v) {
		return absent
	}
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', 2, 64), 64)
	decimals := 0
	for scaled := v; scaled > 0 && scaled < 99.95; scaled *= 10 {
		decimals++
	}
	return strconv.FormatFloat(v, 'f', decimals, 64) + unit
}

func times(ratio float64) string { return digits(ratio, "×") }

func duration(seconds float64) string {
	v := seconds * 1e9
	for _, unit := range []string{" ns", " µs", " ms"} {
		if v < 999.5 {
			return digits(v, unit)
		}
		v /= 1000
	}
	return digits(v, " s")
}

func outOf(part, whole int) string { return fmt.Sprintf("%d of %d", part, whole) }
