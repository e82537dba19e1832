package report

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/report/chart"
)

// cellPadding is the width of a cell beside its number: a gap, a shade and a star.
const cellPadding = 4

// A swatch shows a shade by colour, or without colour by a glyph. The colours grow in
// saturation and not in darkness, so that they suit light and dark terminals.
type swatch struct {
	glyph string
	style style
}

var swatches = map[int]swatch{
	-2: {" ", "38;5;172"},
	-1: {" ", "38;5;137"},
	0:  {" ", "38;5;244"},
	1:  {"░", "38;5;231;48;5;60"},
	2:  {"▒", "38;5;231;48;5;67"},
	3:  {"▓", "38;5;231;48;5;32"},
	4:  {"█", "38;5;231;48;5;27"},
}

// grid draws a heat map and returns its legend.
func (s *screen) grid(c chart.Chart) []string {
	g := c.Grid
	labels := 0
	var names []string
	for _, row := range g.Rows {
		names, labels = append(names, row.Label), max(labels, width(row.Label))
	}
	cellWidth := g.ValueWidth() + cellPadding
	labels = min(labels, s.free()-cellWidth*len(g.Columns)-1)

	s.paragraph("", c.Quantity+" by "+g.Down+" (down) and "+g.Across+" (across)", faint)
	cellWidth = s.columnHeaders(g.Columns, labels+1, cellWidth)
	for i, row := range g.Rows {
		line := []string{left(clipDistinct(names, i, labels), labels), " "}
		for _, cell := range row.Cells {
			line = append(line, s.cell(cell, cellWidth))
		}
		s.line(line...)
	}
	return s.gridLegend(g)
}

// columnHeaders writes the headers on one line if the columns can be widened to hold them,
// and else each on its own line. It returns the width of a column.
func (s *screen) columnHeaders(columns []string, indent, cellWidth int) int {
	widest := cellWidth
	for _, c := range columns {
		widest = max(widest, width(c)+2)
	}
	if indent+widest*len(columns) <= s.free() {
		line := []string{spaces(indent)}
		for _, c := range columns {
			line = append(line, right(c, widest-1), " ")
		}
		s.line(line...)
		return widest
	}
	for i, c := range slices.Backward(columns) {
		stems := " ┐" + strings.Repeat(right("│", cellWidth), len(columns)-1-i)
		s.line(right(c, indent+cellWidth*(i+1)-3), s.paint(stems, faint))
	}
	return cellWidth
}

func (s *screen) cell(cell *chart.Cell, cellWidth int) string {
	if cell == nil {
		return s.paint(right("·", cellWidth-1), faint) + " "
	}
	sw, sign := swatches[cell.Shade], " "
	if cell.StandsOut {
		sw.style, sign = "1;"+sw.style, star
	}
	if s.Color {
		return " " + s.paint(right(cell.Text, cellWidth-2)+sign, sw.style)
	}
	return right(sw.glyph+" "+cell.Text, cellWidth-1) + sign
}

func (s *screen) swatch(shade int) string {
	sw := swatches[shade]
	switch {
	case s.Color && shade > 0:
		sw.glyph = " "
	case s.Color:
		sw.glyph = "░"
	}
	return s.paint(sw.glyph, sw.style)
}

func (s *screen) gridLegend(g *chart.Grid) []string {
	first, low := g.Legend.MinShade, g.Legend.Low
	if !s.Color {
		// Without colour, the shades up to 0 have no glyph.
		if first = 1; g.Legend.MinShade < 0 {
			low = ""
		}
	}
	var steps []string
	for shade := first; shade <= chart.MaxShade; shade++ {
		steps = append(steps, s.swatch(shade))
	}
	ramp := strings.Join(slices.Compact(steps), "")
	entry := func(end string) string {
		return strings.TrimSpace(low + " " + ramp + " " + s.paint(strings.TrimSpace(end), faint))
	}
	legend := []string{entry(g.Legend.High + " " + g.Legend.Note)}
	if width(legend[0]) > s.free() {
		legend = []string{entry(g.Legend.High), g.Legend.Note}
	}
	if g.Holes() {
		legend = append(legend, "· "+g.Legend.Hole)
	}
	return legend
}
