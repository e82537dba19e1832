package report

import (
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/internal/report/chart"
)

// maxPlot is the widest that a line is drawn: a wider one would look flat.
const maxPlot = 72

// plot draws a single line in braille, and returns its legend. Ticks are the
// same number of rows apart, so that their labels are exact.
func (s *screen) plot(l *chart.Lines) []string {
	const minHeight = 8
	gutter := 0
	for _, tick := range l.Ticks {
		gutter = max(gutter, width(tick.Text))
	}
	spans := len(l.Ticks) - 1
	perTick := (minHeight + spans - 1) / spans
	picture := newCanvas(min(s.free()-gutter-2, maxPlot), perTick*spans+1)
	picture.draw(l.Series[0])

	s.paragraph("", l.Axis, faint)
	s.paragraph("", l.Series[0].Label, plain)
	for y, row := range slices.Backward(picture) {
		axis := spaces(gutter) + " │"
		if y%perTick == 0 {
			axis = right(l.Ticks[y/perTick].Text, gutter) + " ┤"
		}
		s.line(s.paint(axis, faint), s.glyphs(row, barColor))
	}
	rule, labels := timeAxis(l.Times, len(picture[0]))
	s.line(spaces(gutter), s.paint(" └"+rule, faint))
	s.line(spaces(gutter+2), s.paint(labels, faint))

	legend := s.highlights(l)
	if l.Truncated {
		legend = append(legend, "the axis does not start at zero")
	}
	if l.Holes {
		legend = append(legend, "a break: no data shown")
	}
	return legend
}

// highlights lists the values of the marked points, since the plot has no room for them.
func (s *screen) highlights(l *chart.Lines) []string {
	var legend []string
	for _, series := range l.Series {
		for _, p := range series.Points {
			if !p.StandsOut {
				continue
			}
			name := l.Periods[p.Period]
			if len(l.Series) > 1 {
				name = series.Label + ", " + name
			}
			legend = append(legend, s.paint(star+" "+name+": "+p.Text, accent))
		}
	}
	return legend
}

// glyphs paints a row of a picture, with its stars in the accent.
func (s *screen) glyphs(row []rune, st style) string {
	parts := strings.Split(strings.TrimRight(string(row), " "), star)
	for i, part := range parts {
		parts[i] = s.paint(part, st)
	}
	return strings.Join(parts, s.paint(star, accent))
}

// timeAxis draws an axis of n columns, with as many evenly spread labels as fit.
func timeAxis(ticks []chart.Tick, n int) (rule, labels string) {
	for stride := 1; ; stride++ {
		line, labels, fits := []rune(strings.Repeat("─", n)), "", true
		for i := 0; i < len(ticks); i += stride {
			at, text := nearest(ticks[i].At, n), clip(ticks[i].Text, n)
			start := min(max(at-width(text)/2, 0), n-width(text))
			fits = fits && (i == 0 || start > width(labels))
			line[at], labels = '┬', labels+spaces(start-width(labels))+text
		}
		if fits {
			return string(line), labels
		}
	}
}

// nearest returns which of n places is nearest to a position from 0 to 1.
func nearest(at float64, n int) int { return int(math.Round(at * float64(n-1))) }

// A canvas holds rows of characters, from the bottom up. A braille character
// has two dots across and four down.
type canvas [][]rune

const braille = '\u2800'

// brailleDots holds the bit of each dot, from the bottom left.
var brailleDots = [4][2]rune{{0x40, 0x80}, {0x04, 0x20}, {0x02, 0x10}, {0x01, 0x08}}

func newCanvas(columns, rows int) canvas {
	c := make(canvas, rows)
	for y := range c {
		c[y] = []rune(spaces(columns))
	}
	return c
}

// locate returns a point's dot. The ends of both axes are in the middle of a
// character, where their ticks are.
func (c canvas) locate(p chart.Point) (x, y float64) {
	return 0.5 + 2*p.X*float64(len(c[0])-1), 1.5 + 4*p.Y*float64(len(c)-1)
}

func (c canvas) draw(s chart.Series) {
	points := s.Points
	for i, p := range points {
		if s.Solid(i) {
			c.segment(points[i-1], p)
		}
	}
	for i, p := range points {
		if p.Incomplete {
			c.put(p, hollow)
		} else if !s.Solid(i) && !s.Solid(i+1) {
			c.put(p, "•")
		}
	}
	for _, p := range points {
		if p.StandsOut {
			c.put(p, star)
		}
	}
}

func (c canvas) segment(from, to chart.Point) {
	x0, y0 := c.locate(from)
	x1, y1 := c.locate(to)
	steps := math.Ceil(max(x1-x0, math.Abs(y1-y0), 1))
	for i := 0.0; i <= steps; i++ {
		x, y := int(math.Round(x0+(x1-x0)*i/steps)), int(math.Round(y0+(y1-y0)*i/steps))
		cell := &c[y/4][x/2]
		*cell = max(*cell, braille) | brailleDots[y%4][x%2]
	}
}

func (c canvas) put(p chart.Point, glyph string) {
	c[nearest(p.Y, len(c))][nearest(p.X, len(c[0]))] = []rune(glyph)[0]
}
