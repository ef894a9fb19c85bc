// Package plot draws charts, heat maps and bar charts as small, self-contained SVG files.
package plot

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strings"
	"unicode/utf8"
)

// Sizes, in pixels.
const (
	figureWidth = 880.0
	titleHeight = 34.0
	lineHeight  = 18.0
	margin      = 16.0
	// letterWidth is generous for sans-serif fonts at 12 pixels. SVG cannot measure text.
	letterWidth = 7.7
)

// Colours other than those of data.
const (
	ink       = "#222"
	gridGrey  = "#e4e4e4"
	limitGrey = "#555"
	// failedColor stands out from the palette's first colours and from the heat map's.
	failedColor = "#d55e00"
)

// palette is from Okabe and Ito's set, whose colours stay apart under the common kinds of colour blindness.
var palette = [MaxSeries]string{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#000000", "#999999"}

// MaxSeries is how many series of one panel get a colour of their own.
const MaxSeries = 7

// Panel is one plot of a figure: a Chart, a *HeatMap or Bars.
type Panel interface {
	// draw puts the panel on the canvas with its top left corner at the origin, and returns its height.
	draw(c *canvas, width float64) float64
}

// Figure is a picture of one or more panels.
type Figure struct {
	Title   string
	Columns int // how many panels stand side by side; 0 means 1
	Panels  []Panel
}

// SVG draws the figure.
func (f Figure) SVG() []byte {
	var body canvas
	body.text(figureWidth/2, titleHeight-10, `text-anchor="middle" font-size="15" font-weight="bold"`,
		shorten(f.Title, figureWidth*3/4))
	columns := max(1, min(f.Columns, len(f.Panels)))
	width := figureWidth / float64(columns)
	top, bottom := titleHeight, titleHeight
	for i, panel := range f.Panels {
		if i%columns == 0 {
			top = bottom
		}
		fmt.Fprintf(&body, "<g transform=\"translate(%.0f %.0f)\">\n", float64(i%columns)*width, top)
		bottom = max(bottom, top+panel.draw(&body, width))
		body.WriteString("</g>\n")
	}

	var c canvas
	fmt.Fprintf(&c, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="12" fill="%s">`+"\n", figureWidth, bottom, ink)
	fmt.Fprintf(&c, "<title>%s</title>\n", escape(f.Title))
	c.rect(box{0, 0, figureWidth, bottom}, `fill="#fff"`)
	c.Write(body.Bytes())
	c.WriteString("</svg>\n")
	return c.Bytes()
}

// box is a rectangle in pixels.
type box struct{ left, top, right, bottom float64 }

func (b box) width() float64  { return b.right - b.left }
func (b box) height() float64 { return b.bottom - b.top }

// canvas collects SVG elements. Their attributes come from this package; only text comes from users.
type canvas struct{ bytes.Buffer }

func (c *canvas) text(x, y float64, attributes, text string) {
	if text != "" {
		fmt.Fprintf(c, "<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes, escape(text))
	}
}

// uprightText is centred on a point, and reads from the bottom up.
func (c *canvas) uprightText(x, y float64, text string) {
	c.text(x, y, fmt.Sprintf(`text-anchor="middle" transform="rotate(-90 %.1f %.1f)"`, x, y), text)
}

func (c *canvas) rect(b box, attributes string) {
	fmt.Fprintf(c, "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" %s/>\n",
		b.left, b.top, b.width(), b.height(), attributes)
}

func (c *canvas) path(data, attributes string) {
	if data != "" {
		fmt.Fprintf(c, "<path d=\"%s\" %s/>\n", data, attributes)
	}
}

// Attributes of text.
const (
	alignLeft   = `text-anchor="start"`
	alignCenter = `text-anchor="middle"`
	alignRight  = `text-anchor="end"`
	// halfText moves a baseline so that the text is centred on a height.
	halfText = 4.0
)

// escape also replaces characters that XML does not allow.
func escape(text string) string {
	var escaped strings.Builder
	xml.EscapeText(&escaped, []byte(text))
	return escaped.String()
}

func textWidth(text string) float64 { return letterWidth * float64(utf8.RuneCountInString(text)) }

// shorten cuts text to a width.
func shorten(text string, width float64) string {
	if textWidth(text) <= width {
		return text
	}
	return fmt.Sprintf("%.*s…", max(int(width/letterWidth)-1, 0), text)
}

// key is one entry of a legend.
type key struct {
	name  string
	style Style
	color string
}

// legend draws the named keys in rows between two margins, and returns its height.
func (c *canvas) legend(keys []key, left, right float64) float64 {
	const sample, gap = 22.0, 6.0
	x, y, height := left, lineHeight/2, 0.0
	for _, k := range keys {
		if k.name == "" {
			continue
		}
		name := shorten(k.name, right-left-sample-gap)
		width := sample + gap + textWidth(name)
		if x > left && x+width > right {
			x, y = left, y+lineHeight
		}
		points := []pixel{{x + sample/2, y}}
		if k.style.joined() {
			points = []pixel{{x, y}, {x + sample, y}}
		}
		c.marks(points, k.style, k.color)
		c.text(x+sample+gap, y+halfText, alignLeft, name)
		x, height = x+width+margin, y+lineHeight/2
	}
	return height
}
