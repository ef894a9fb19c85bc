package plot

import (
	"fmt"
	"math"
	"strings"
)

// Style is how a series is drawn.
type Style uint8

// The styles.
const (
	Line   Style = iota // through the points in order, broken at a NaN; a Curve keeps it short
	Dashed              // as Line
	Limit               // as Line, but thin and grey
	Dots                // thinned where they crowd
	Failed              // crosses along the bottom edge; Y is not used

	block // a bar's entry in a legend
)

func (s Style) joined() bool { return s == Line || s == Dashed || s == Limit }

// Series is a set of points with one entry in the legend, or none if it has no name.
type Series struct {
	Name  string
	Style Style
	X, Y  []float64
}

// Chart is a panel of lines and dots.
type Chart struct {
	XLabel, YLabel string
	Series         []Series
	// EqualScale gives a unit the same length on both axes, and makes the panel tall.
	EqualScale bool
}

func (ch Chart) draw(c *canvas, width float64) float64 {
	const usualHeight, tallHeight, padding, paddingX = 170.0, 540.0, 1.1, 1.03
	keys := make([]key, len(ch.Series))
	for i, s := range ch.Series {
		keys[i] = key{s.Name, s.Style, palette[i%MaxSeries]}
		switch s.Style {
		case Failed:
			keys[i].color = failedColor
		case Limit:
			keys[i].color = limitGrey
		}
	}
	top := c.legend(keys, 5*margin, width-margin) + halfText
	area := box{0, top, width - 2*margin, top + usualHeight}

	x, y := ch.extent()
	var f frame
	if ch.EqualScale {
		area.bottom = top + tallHeight
		f = equalFrame(area, x, y, padding)
	} else {
		x, y = x.opened(inputResolution), y.opened(resultResolution)
		f = newFrame(area, x.around(paddingX*x.span()), y.around(padding*y.span()))
	}
	c.axes(f, ch.XLabel, ch.YLabel)
	for i, s := range ch.Series {
		c.marks(s.pixels(f), s.Style, keys[i].color)
	}
	return f.bottom + footHeight
}

func (ch Chart) extent() (x, y interval) {
	x, y = emptyInterval(), emptyInterval()
	for _, s := range ch.Series {
		for _, v := range s.X {
			x.include(v)
		}
		for _, v := range s.Y {
			y.include(v)
		}
	}
	return x, y
}

// equalFrame widens the range of one axis until both have the same scale.
func equalFrame(area box, x, y interval, padding float64) frame {
	if !(max(x.span(), y.span()) > tiny+inputResolution*max(-x.low, x.high, -y.low, y.high)) {
		x, y = x.opened(inputResolution), y.opened(inputResolution)
	}
	const labelRoom = 10 * margin
	perPixel := padding * max(x.span()/(area.width()-labelRoom), y.span()/area.height())
	f := newFrame(area, x, y.around(perPixel*area.height()))
	f.x.interval = x.around(perPixel * f.width())
	return f
}

// pixel is a place on the canvas. One with a NaN breaks a line.
type pixel struct{ x, y float64 }

func (s Series) pixels(f frame) []pixel {
	const crossHeight = 7.0
	points := make([]pixel, len(s.X))
	for i, x := range s.X {
		switch {
		case s.Style == Failed && drawable(x):
			points[i] = pixel{f.x.pixel(x), f.bottom - crossHeight}
		case drawable(x) && drawable(s.Y[i]):
			points[i] = pixel{f.x.pixel(x), f.y.pixel(s.Y[i])}
		default:
			points[i] = pixel{math.NaN(), math.NaN()}
		}
	}
	return points
}

// marks draws points in a style.
func (c *canvas) marks(points []pixel, style Style, color string) {
	stroke := `fill="none" stroke-linecap="round" stroke-linejoin="round" stroke="` + color + `" `
	switch style {
	case Line:
		c.path(polyline(points), stroke+`stroke-width="2"`)
	case Dashed:
		c.path(polyline(points), stroke+`stroke-width="1.6" stroke-dasharray="5 4"`)
	case Limit:
		c.path(polyline(points), stroke+`stroke-width="1.2" stroke-dasharray="5 4"`)
	case Dots:
		const few = 200 // so many have room to be large
		size := `stroke-width="8"`
		if len(points) > few {
			size = `stroke-width="5"`
		}
		c.path(stamps(thin(points, 2), "h.01"), stroke+size)
	case Failed:
		c.path(stamps(thin(points, 8), "m-3-3l6 6m0-6l-6 6"), stroke+`stroke-width="1.5"`)
	case block:
		c.path(stamps(points, "m-6-5h12v10h-12z"), `fill="`+color+`"`)
	}
}

// polyline joins the points, less those within a pixel of the last. One alone between gaps becomes a small ring.
func polyline(points []pixel) string {
	var data strings.Builder
	var last pixel
	isGap := func(i int) bool { return i < 0 || i >= len(points) || math.IsNaN(points[i].x) }
	for i, p := range points {
		switch {
		case isGap(i), !isGap(i-1) && !isGap(i+1) && math.Hypot(p.x-last.x, p.y-last.y) < 1:
			continue
		case isGap(i-1) && isGap(i+1):
			fmt.Fprintf(&data, "M%.1f %.1fa1 1 0 1 0 0-.01", p.x-1, p.y)
		case isGap(i - 1):
			fmt.Fprintf(&data, "M%.1f %.1f", p.x, p.y)
		default:
			fmt.Fprintf(&data, " %.1f %.1f", p.x, p.y)
		}
		last = p
	}
	return data.String()
}

func stamps(points []pixel, shape string) string {
	var data strings.Builder
	for _, p := range points {
		fmt.Fprintf(&data, "M%.1f %.1f%s", p.x, p.y, shape)
	}
	return data.String()
}

// thin keeps one point in each square of a grid, so that outliers stay. It coarsens the grid until few are left.
func thin(points []pixel, side float64) []pixel {
	const most, coarser = 8000, 1.25
	var kept []pixel
	seen := map[pixel]bool{}
	for _, p := range points {
		if square := (pixel{math.Floor(p.x / side), math.Floor(p.y / side)}); !math.IsNaN(p.x) && !seen[square] {
			seen[square] = true
			kept = append(kept, p)
		}
	}
	if len(kept) > most {
		return thin(kept, coarser*side)
	}
	return kept
}
