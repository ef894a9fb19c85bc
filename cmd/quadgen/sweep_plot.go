package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/quadgen/quadgen/cmd/internal/cli"
	"github.com/quadgen/quadgen/cmd/internal/plot"
)

// maxPlotted is how many results a picture shows, the cost among them.
const maxPlotted = 12

// sweepPlot gathers a picture of a sweep in constant memory: a curve or a heat map for each result.
type sweepPlot struct {
	inputs  []int // the one or two of grid.varied that change
	sides   []plot.Side
	results []plotted
	curves  []*plot.Curve
	maps    []*plot.HeatMap
}

// plotted is the cost or an entry of a var.
type plotted struct {
	name, field string
	offset      int // in the vars; -1 for the cost
}

func newSweepPlot(g *grid, notes io.Writer) (*sweepPlot, error) {
	p := &sweepPlot{}
	for i, v := range g.varied {
		if centers := v.centers(g.axes[v.axis]); len(centers) > 1 {
			p.inputs, p.sides = append(p.inputs, i), append(p.sides, plot.Side{Label: v.name, Centers: centers})
		}
	}
	if len(p.inputs) != 1 && len(p.inputs) != 2 {
		return nil, cli.Usagef("-plot needs one or two params that change, and here %d do", len(p.inputs))
	}
	p.chooseResults(g, notes)
	for _, r := range p.results {
		if x := p.sides[0]; len(p.sides) == 1 {
			p.curves = append(p.curves, plot.NewCurve(x.Centers[0], x.Centers[len(x.Centers)-1]))
		} else {
			p.maps = append(p.maps, plot.NewHeatMap(r.name, x, p.sides[1]))
		}
	}
	return p, nil
}

// chooseResults takes the cost, then the first entry of every var, then the second, until the picture is full.
func (p *sweepPlot) chooseResults(g *grid, notes io.Writer) {
	p.results = []plotted{{"cost", "cost", -1}}
	fields := g.spec.Vars()
	names := flatNames(fields...)
	for entry := range maxPlotted {
		for _, f := range fields {
			if entry < f.Size() && len(p.results) < maxPlotted {
				p.results = append(p.results, plotted{names[f.Offset+entry], f.Name, f.Offset + entry})
			}
		}
	}
	slices.SortFunc(p.results, func(a, b plotted) int { return a.offset - b.offset })
	if shown := len(p.results) - 1; shown < len(names) {
		fmt.Fprintf(notes, "quadgen sweep: the plot shows %d of the %d unknowns: the first entries of each var\n",
			shown, len(names))
	}
}

// centers returns the distinct values in ascending order or, if they are too many for a heat map, evenly spaced ones.
func (v varied) centers(count int64) []float64 {
	values := slices.Compact(slices.Sorted(slices.Values(v.listed)))
	values = slices.DeleteFunc(values, func(v float64) bool { return math.IsInf(v, 0) })
	if v.listed != nil && len(values) <= plot.MaxCells {
		return values
	}
	cells := min(count, plot.MaxCells)
	if v.listed != nil {
		v = varied{from: values[0], to: values[len(values)-1]}
		cells = min(cells, int64(math.Sqrt(float64(count)))) // scattered points then fill most cells
	}
	values = values[:0]
	for i := range cells {
		values = append(values, v.value(i, cells))
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// add leaves out a point with an infinite limit, which has no place on an axis.
func (p *sweepPlot) add(row sweepRow) {
	if slices.ContainsFunc(p.inputs, func(i int) bool { return math.IsInf(row.params[i], 0) }) {
		return
	}
	for i, r := range p.results {
		value := row.cost
		if row.vars == nil {
			value = math.NaN()
		} else if r.offset >= 0 {
			value = row.vars[r.offset]
		}
		if p.curves != nil {
			p.curves[i].Add(row.params[p.inputs[0]], value)
		} else {
			p.maps[i].Add(row.params[p.inputs[0]], row.params[p.inputs[1]], value)
		}
	}
}

func (p *sweepPlot) figure(spec string) plot.Figure {
	var inputs []string
	for _, side := range p.sides {
		inputs = append(inputs, side.Label)
	}
	f := plot.Figure{Title: spec + " over " + strings.Join(inputs, " and "), Columns: 2}
	for _, m := range p.maps {
		f.Panels = append(f.Panels, m)
	}
	// The entries of one var share a chart.
	var chart plot.Chart
	for i, curve := range p.curves {
		r := p.results[i]
		chart.Series = append(chart.Series, curve.Series(r.name, plot.Line))
		if i == 0 || i+1 == len(p.curves) || p.results[i+1].field != r.field || len(chart.Series) == plot.MaxSeries {
			chart.XLabel, chart.YLabel = inputs[0], r.field
			chart.Series = append(chart.Series, curve.Failures("failed"))
			f.Panels, chart = append(f.Panels, chart), plot.Chart{}
		}
	}
	return f
}
