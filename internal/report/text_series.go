package report

import (
	"math"
	"strings"

	"github.com/spade/spade/internal/report/chart"
)

// series draws a column for each year or decade, and returns the legend.
func (s *screen) series(c chart.Chart) []string {
	ticks := c.Series.Ticks
	// Each tick gets the same number of lines, so that its label is exact.
	perTick := (6 + len(ticks)/2) / (len(ticks) - 1)
	height := perTick * (len(ticks) - 1)
	gutter := 0
	for _, tick := range ticks {
		gutter = max(gutter, width(tick.Text))
	}
	points := c.Series.Points
	pitch := min(max((s.free()-gutter-2)/len(points), 1), 4)

	s.paragraph("", c.Quantity+" by "+c.Dimensions[0], faint)
	for y := height - 1; y >= 0; y-- {
		label := spaces(gutter + 2)
		if (y+1)%perTick == 0 {
			label = right(ticks[(y+1)/perTick].Text, gutter) + " ▔"
		}
		line := s.paint(label, faint)
		for _, p := range points {
			block := " "
			if p.Mark != nil {
				block = s.paint(strings.Repeat(column(c.Series, p, y, height), max(pitch-1, 1)), styleOf(*p.Mark, ink))
			}
			line += block + spaces(pitch-width(block))
		}
		s.line(line)
	}

	var steps []chart.Step
	var marked []chart.Mark
	axis := s.paint(right(ticks[0].Text, gutter)+" ▔", faint)
	for _, p := range points {
		steps = append(steps, p.Step)
		switch {
		case p.Mark == nil:
			axis += s.paint(left("·", pitch), faint)
		case p.Mark.StandsOut:
			axis += s.paint(left(star, pitch), accent)
			marked = append(marked, *p.Mark)
		default:
			axis += s.paint(strings.Repeat("▔", pitch), faint)
		}
	}
	s.line(axis)
	s.line(spaces(gutter+2), s.paint(ruler(steps, pitch, s.free()-gutter-2), faint))
	s.standouts(marked)

	if c.Series.Holes() {
		return []string{"· no data"}
	}
	return nil
}

// column returns the part of a point's column on line y of height, from below.
func column(series *chart.Series, p chart.Point, y, height int) string {
	zero := int(math.Round(series.Zero * float64(height)))
	top := p.At * float64(height)
	switch {
	case p.At < series.Zero && y == zero-1 && top > float64(y)+0.5:
		return "▀"
	case p.At < series.Zero && y < zero && top <= float64(y)+0.5:
		return "█"
	case p.At < series.Zero, y < zero:
		return " "
	}
	eighths := min(max(int(math.Round((top-float64(y))*8)), 0), 8)
	if y == zero && p.Mark.Value != 0 {
		eighths = max(eighths, 1)
	}
	return string([]rune(" ▁▂▃▄▅▆▇█")[eighths])
}

// ruler labels the round steps of a time axis, each from its own column on.
func ruler(steps []chart.Step, pitch, limit int) string {
	line := ""
	for i, step := range steps {
		at := i * pitch
		if step.Major && (line == "" || at > width(line)) && at+width(step.Label) <= limit {
			line += spaces(at-width(line)) + step.Label
		}
	}
	return line
}
