package report

import (
	"math"
	"strings"

	"github.com/spade/spade/internal/report/chart"
)

// series draws a column for each year or decade, and returns the legend.
func (s *screen) series(c chart.Chart) []string {
	gutter := 0
	for _, tick := range c.Series.Ticks {
		gutter = max(gutter, width(tick.Text+tickMark))
	}
	pitch := min(max((s.free()-gutter)/len(c.Series.Points), 1), 4)

	s.paragraph("", c.Quantity+" by "+c.Dimensions[0], faint)
	s.plot(c.Series, gutter, pitch)
	s.timeAxis(c.Series, gutter, pitch)
	if c.Series.Holes() {
		return []string{"· no data"}
	}
	return nil
}

// tickMark shows that a tick is at the top of its line.
const tickMark = " ▔"

// plot gives each tick the same number of lines, so that its label is exact.
func (s *screen) plot(series *chart.Series, gutter, pitch int) {
	const minHeight = 6
	spans := len(series.Ticks) - 1
	perTick := (minHeight + spans - 1) / spans
	for y := perTick*spans - 1; y >= 0; y-- {
		label := ""
		if (y+1)%perTick == 0 {
			label = series.Ticks[(y+1)/perTick].Text + tickMark
		}
		line := []string{s.paint(right(label, gutter), faint)}
		for _, p := range series.Points {
			block := ""
			if p.Mark != nil {
				block = s.paint(strings.Repeat(column(series, p, y, perTick*spans), max(pitch-1, 1)), styleOf(*p.Mark, ink))
			}
			line = append(line, block, spaces(pitch-width(block)))
		}
		s.line(line...)
	}
}

// timeAxis marks the holes and what stands out, and labels the round years.
func (s *screen) timeAxis(series *chart.Series, gutter, pitch int) {
	var steps []chart.Step
	var marked []chart.Mark
	axis := []string{s.paint(right(series.Ticks[0].Text+tickMark, gutter), faint)}
	for _, p := range series.Points {
		steps = append(steps, p.Step)
		switch {
		case p.Mark == nil:
			axis = append(axis, s.paint(left("·", pitch), faint))
		case p.Mark.StandsOut:
			axis, marked = append(axis, s.paint(left(star, pitch), accent)), append(marked, *p.Mark)
		default:
			axis = append(axis, s.paint(strings.Repeat("▔", pitch), faint))
		}
	}
	s.line(axis...)
	s.line(spaces(gutter), s.paint(ruler(steps, pitch, s.free()-gutter), faint))
	s.standouts(marked)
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
// Where fewer than two fit, it names the ends instead.
func ruler(steps []chart.Step, pitch, limit int) string {
	line, labels := "", 0
	for i, step := range steps {
		at := i * pitch
		if step.Major && (line == "" || at > width(line)) && at+width(step.Label) <= limit {
			line, labels = line+spaces(at-width(line))+step.Label, labels+1
		}
	}
	if labels >= 2 {
		return line
	}
	first, last := steps[0].Label, steps[len(steps)-1].Label
	return clip(first+spaces(max(len(steps)*pitch-width(first+last), 1))+last, limit)
}
