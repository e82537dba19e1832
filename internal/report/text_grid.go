package report

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/report/chart"
)

// cellFrame is what a cell takes beside its figure: a gap, a shade and a star.
const cellFrame = 4

// A swatch shows a shade: as a glyph where there is no colour. The colours grow
// in saturation, not in darkness, so that they suit light and dark terminals.
type swatch struct {
	glyph string
	style style
}

var swatches = map[int]swatch{
	-2: {"-", "38;5;172"},
	-1: {"-", "38;5;137"},
	0:  {"_", "38;5;244"},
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
	var marked []chart.Mark
	for _, row := range g.Rows {
		names, labels = append(names, row.Label), max(labels, width(row.Label))
		for _, cell := range row.Cells {
			if cell != nil && cell.StandsOut {
				marked = append(marked, cell.Mark)
			}
		}
	}
	pitch := g.Figure() + cellFrame
	if g.Dense {
		pitch = min(max((s.free()-min(labels, s.free()/3)-1)/len(g.Columns), 1), 6)
	}
	labels = min(labels, s.free()-pitch*len(g.Columns)-1)

	s.paragraph("", c.Quantity+" by "+g.Down+" (down) and "+g.Across+" (across)", faint)
	if g.Dense {
		s.line(spaces(labels+1), ruler(g.Columns, pitch, s.free()-labels-1))
	} else {
		pitch = s.columnHeads(g.Columns, labels+1, pitch)
	}
	for i, row := range g.Rows {
		line := []string{left(apart(names, i, labels), labels), " "}
		for _, cell := range row.Cells {
			if g.Dense {
				line = append(line, s.denseCell(cell, pitch))
			} else {
				line = append(line, s.figureCell(cell, pitch))
			}
		}
		s.line(line...)
	}
	if g.Dense {
		s.standouts(marked)
	}
	return s.gridKey(g)
}

// columnHeads writes the heads on one line if the columns can be widened to
// hold them, and as a staircase if not. It returns the columns' width.
func (s *screen) columnHeads(columns []chart.Step, indent, pitch int) int {
	widest := pitch
	for _, c := range columns {
		widest = max(widest, width(c.Label)+2)
	}
	if indent+widest*len(columns) <= s.free() {
		line := []string{spaces(indent)}
		for _, c := range columns {
			line = append(line, right(c.Label, widest-1), " ")
		}
		s.line(line...)
		return widest
	}
	for i, c := range slices.Backward(columns) {
		stems := " ┐" + strings.Repeat(right("│", pitch), len(columns)-1-i)
		s.line(right(c.Label, indent+pitch*(i+1)-3), s.paint(stems, faint))
	}
	return pitch
}

func (s *screen) figureCell(cell *chart.Cell, pitch int) string {
	if cell == nil {
		return s.paint(right("·", pitch-1), faint) + " "
	}
	sw, sign := swatches[cell.Shade], " "
	if cell.StandsOut {
		sw.style, sign = "1;"+sw.style, star
	}
	if s.Color {
		return " " + s.paint(right(cell.Text, pitch-2)+sign, sw.style)
	}
	// Beside a figure, a dash would read as a minus.
	if cell.Shade <= 0 {
		sw.glyph = " "
	}
	return right(sw.glyph+" "+cell.Text, pitch-1) + sign
}

func (s *screen) denseCell(cell *chart.Cell, pitch int) string {
	switch {
	case cell == nil:
		return s.paint(left("·", pitch), faint)
	case cell.StandsOut:
		return s.paint(strings.Repeat(star, pitch), "1;"+swatches[cell.Shade].style)
	}
	return s.swatch(cell.Shade, pitch)
}

func (s *screen) swatch(shade, n int) string {
	sw := swatches[shade]
	switch {
	case s.Color && shade > 0:
		sw.glyph = " "
	case s.Color:
		sw.glyph = "░"
	}
	return s.paint(strings.Repeat(sw.glyph, n), sw.style)
}

func (s *screen) gridKey(g *chart.Grid) []string {
	first, low := g.Legend.MinShade, g.Legend.Low
	if !s.Color && !g.Dense {
		// Figures have no glyph for the shades up to 0.
		if first = 1; g.Legend.MinShade < 0 {
			low = ""
		}
	}
	var steps []string
	for shade := first; shade <= chart.MaxShade; shade++ {
		steps = append(steps, s.swatch(shade, 1))
	}
	ramp := strings.Join(slices.Compact(steps), "")
	entry := func(end string) string {
		return strings.TrimSpace(low + " " + ramp + " " + s.paint(strings.TrimSpace(end), faint))
	}
	key := []string{entry(g.Legend.High + " " + g.Legend.Note)}
	if width(key[0]) > s.free() {
		key = []string{entry(g.Legend.High), g.Legend.Note}
	}
	if g.Holes() {
		key = append(key, "· "+g.Legend.Hole)
	}
	return key
}
