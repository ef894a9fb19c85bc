package main

import (
	"fmt"
	"io"
	"math"

	"github.com/quadgen/quadgen/cmd/internal/plot"
	"github.com/quadgen/quadgen/gen"
)

// maxPanels is how many numbers of a loop a picture shows: a quadrotor's states and inputs fit.
const maxPanels = 24

// loopFigure has a chart for each number, since each has a unit of its own.
func loopFigure(spec string, ticks []gen.Tick, notes io.Writer) plot.Figure {
	const fewPanels = 8 // more stand in three columns
	f, count := plot.Figure{Title: spec + " in a closed loop", Columns: 2}, len(ticks[0].Samples)
	if count > maxPanels {
		fmt.Fprintf(notes, "quadgen simulate: the plot shows only its first %d numbers\n", maxPanels)
	}
	if count > fewPanels {
		f.Columns = 3
	}
	failures := plot.NewCurve(0, float64(len(ticks)-1))
	for i, tick := range ticks {
		if !isSolution(tick.Status) {
			failures.Add(float64(i), math.NaN())
		}
	}
	for k := range min(count, maxPanels) {
		chart := loopChart(ticks, k)
		chart.Series = append(chart.Series, failures.Failures("failed"))
		f.Panels = append(f.Panels, chart)
	}
	return f
}

// loopChart draws sample number k of each tick between its limits.
func loopChart(ticks []gen.Tick, k int) plot.Chart {
	// A limit this many times the curve's own extent away would flatten it, and only says that there is room.
	const farthest = 20
	low, high := math.Inf(1), math.Inf(-1)
	for _, tick := range ticks {
		if v := tick.Samples[k].Value; !math.IsInf(v, 0) {
			low, high = min(low, v), max(high, v)
		}
	}
	reach := farthest * max(high-low, math.Abs(low), math.Abs(high))
	series := func(name string, style plot.Style, of func(gen.Sample) float64) plot.Series {
		curve, drawn := plot.NewCurve(0, float64(len(ticks)-1)), false
		for i, tick := range ticks {
			v := of(tick.Samples[k])
			if math.IsInf(v, 0) || reach > 0 && math.Abs(v) > reach {
				v = math.NaN()
			}
			curve.Add(float64(i), v)
			drawn = drawn || !math.IsNaN(v)
		}
		if !drawn {
			name = ""
		}
		return curve.Series(name, style)
	}
	lower := series("limit", plot.Limit, func(s gen.Sample) float64 { return s.Lower })
	upper := series("limit", plot.Limit, func(s gen.Sample) float64 { return s.Upper })
	if lower.Name != "" {
		upper.Name = ""
	}
	name := ticks[0].Samples[k].Name
	return plot.Chart{XLabel: "tick", YLabel: name, Series: []plot.Series{
		series(name, plot.Line, func(s gen.Sample) float64 { return s.Value }), lower, upper,
	}}
}
