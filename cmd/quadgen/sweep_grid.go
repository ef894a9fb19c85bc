package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/quadgen/quadgen/cmd/internal/cli"
	"github.com/quadgen/quadgen/cmd/internal/table"
	"github.com/quadgen/quadgen/gen"
)

// maxPoints is the size of the largest grid, which would take days.
const maxPoints int64 = 1e11

// grid is the points of a sweep, numbered from 0 with the last axis changing fastest.
type grid struct {
	spec   *gen.Spec
	params []float64 // the values of those that do not vary
	varied []varied
	axes   []int64 // the length of each axis; the rows of a table are one axis
	size   int64
}

// varied is an entry of a param that changes along one axis.
type varied struct {
	name     string
	offset   int // in the params
	axis     int
	from, to float64   // for -vary
	listed   []float64 // for -params
}

func newGrid(files []string, flags sweepFlags, streams cli.Streams) (*grid, error) {
	if len(flags.varies) == 0 && flags.params == "" {
		return nil, cli.Usagef("give the points with -vary or -params")
	}
	spec, params, err := loadWithParams(files, flags.sets)
	if err != nil {
		return nil, err
	}
	if len(params) == 0 {
		return nil, fmt.Errorf("%s has no param to vary; declare one with 'param' in place of 'const'", files[0])
	}
	g := &grid{spec: spec, params: params, size: 1}
	if flags.params != "" {
		if err := g.addTable(flags, streams); err != nil {
			return nil, err
		}
	}
	for _, vary := range flags.varies {
		if err := g.addRange(vary); err != nil {
			return nil, err
		}
	}
	return g, g.checkSets(flags.sets)
}

// addTable makes the rows of the -params file an axis.
func (g *grid) addTable(flags sweepFlags, streams cli.Streams) error {
	request := table.Request{Need: table.SomeNamed, Flags: flags.table}
	names := flatNames(g.spec.Params()...)
	request.Infinite = g.spec.MayBeInfinite
	for _, name := range names {
		request.Wants = append(request.Wants, table.Want{name, specPrefix + name})
	}
	t, err := request.ReadFile(flags.params, streams.In)
	if err != nil {
		return cli.Plain(err)
	}
	for offset, column := range t.Columns {
		if column.Values != nil {
			g.varied = append(g.varied, varied{name: names[offset], offset: offset, listed: column.Values})
		}
		if column.Unit != "" {
			fmt.Fprintf(streams.Err, "quadgen sweep: %s is in %q; its numbers go to the spec as they are\n",
				names[offset], column.Unit)
		}
	}
	if len(t.Unused) > 0 {
		const mostListed = 20
		fmt.Fprintf(streams.Err, "quadgen sweep: ignoring columns that name no param: %.60q\n",
			t.Unused[:min(len(t.Unused), mostListed)])
	}
	g.size = int64(len(t.Lines))
	g.axes = append(g.axes, g.size)
	return nil
}

// addRange makes the value of a -vary flag an axis.
func (g *grid) addRange(vary string) error {
	name, limits, _ := strings.Cut(vary, "=")
	parts := strings.Split(limits, ":")
	if len(parts) != 3 {
		return cli.Usagef("-vary takes NAME=FROM:TO:COUNT, such as torque=0:100:11, not %q", vary)
	}
	count, err := strconv.ParseFloat(strings.TrimSpace(parts[2]), 64)
	if err != nil || !(count >= 1) || count != math.Floor(count) {
		return cli.Usagef("-vary %s: COUNT is the number of points, a whole number from 1, not %q", name, parts[2])
	}
	if count*float64(g.size) > float64(maxPoints) {
		return fmt.Errorf("the grid has more than the limit of %g points", float64(maxPoints))
	}
	v := varied{axis: len(g.axes)}
	if v.offset, v.from, err = g.entry(name, parts[0]); err == nil {
		_, v.to, err = g.entry(name, parts[1])
	}
	if err != nil {
		return fmt.Errorf("-vary %s: %w", name, err)
	}
	if math.IsInf(v.from, 0) || math.IsInf(v.to, 0) {
		return fmt.Errorf("-vary %s: the ends must be finite; give inf with -set, or in a -params table", name)
	}
	v.name = flatNames(g.spec.Params()...)[v.offset]
	if count == 1 && v.from != v.to {
		return cli.Usagef("-vary %s: one point cannot include both ends; the form is FROM:TO:COUNT", name)
	}
	if slices.ContainsFunc(g.varied, func(other varied) bool { return other.offset == v.offset }) {
		return cli.Usagef("%s is varied twice", v.name)
	}
	g.varied, g.axes, g.size = append(g.varied, v), append(g.axes, int64(count)), g.size*int64(count)
	return nil
}

// entry returns the place of the one entry that a name picks, and the value of an expression for it.
func (g *grid) entry(name, expression string) (offset int, value float64, err error) {
	params := slices.Repeat([]float64{math.NaN()}, len(g.params))
	if err := g.spec.Set(params, name, expression); err != nil {
		return 0, 0, err
	}
	isSet := func(v float64) bool { return !math.IsNaN(v) }
	offset = slices.IndexFunc(params, isSet)
	if offset < 0 || slices.ContainsFunc(params[offset+1:], isSet) {
		return 0, 0, fmt.Errorf("vary one entry, such as %s", flatNames(g.spec.Params()...)[max(offset, 0)])
	}
	return offset, params[offset], nil
}

// checkSets refuses a -set that would have no effect. One for a whole array still gives its other entries.
func (g *grid) checkSets(sets []string) error {
	for _, set := range sets {
		name, value, _ := strings.Cut(set, "=")
		offset, _, err := g.entry(name, value)
		if err == nil && slices.ContainsFunc(g.varied, func(v varied) bool { return v.offset == offset }) {
			return cli.Usagef("%s is both set and varied", name)
		}
	}
	return nil
}

// at returns the values of the varied params at a point.
func (g *grid) at(point int64) []float64 {
	values := make([]float64, len(g.varied))
	for i, v := range g.varied {
		count := g.axes[v.axis]
		values[i] = v.value(point/g.stride(v.axis)%count, count)
	}
	return values
}

// stride is the number of points between two steps along an axis.
func (g *grid) stride(axis int) int64 {
	stride := int64(1)
	for _, count := range g.axes[axis+1:] {
		stride *= count
	}
	return stride
}

// value is the i-th of count values. Between the ends it is rounded, to give 0.3 and not 0.30000000000000004.
func (v varied) value(i, count int64) float64 {
	switch {
	case v.listed != nil:
		return v.listed[i]
	case i == 0:
		return v.from
	case i == count-1:
		return v.to
	}
	const digits = 14 // of the larger end: few enough to hide the rounding of the next lines
	share := float64(i) / float64(count-1)
	value := float64((1-share)*v.from) + float64(share*v.to)
	decimals := digits - int(math.Ceil(math.Log10(max(math.Abs(v.from), math.Abs(v.to), math.SmallestNonzeroFloat64))))
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'f', max(decimals, 0), 64), 64)
	return unsignedZero(rounded)
}

// flatNames names each entry of the fields, as in x, v[0] and A[0,1].
func flatNames(fields ...gen.Field) []string {
	var names []string
	for _, f := range fields {
		for i := range f.Size() {
			names = append(names, f.EntryName(i))
		}
	}
	return names
}
