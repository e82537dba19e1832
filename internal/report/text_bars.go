package report

import (
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/chart"
)

// barColumns holds the widths of a bar chart's columns. Those of no width are
// left out, with their gaps.
type barColumns struct {
	labels            []int
	value, facts, bar int
}

const (
	gap    = "  "
	minBar = 8
	maxBar = 40
)

// bars draws a table with a bar in each row.
func (s *screen) bars(c chart.Chart) {
	cols := fitBars(c, s.free())
	s.barHeader(c, cols)
	for _, row := range c.Bars.Rows {
		if row.Break {
			s.line(gap, s.paint("⋮", faint))
		}
		lead := gap
		switch {
		case row.StandsOut && row.Incomplete:
			lead = star + hollow
		case row.StandsOut:
			lead = star + " "
		case row.Incomplete:
			lead = hollow + " "
		}
		text := lead + cols.join(row.Labels) + right(row.Text, cols.value)
		line := s.paint(text, styleOf(row.Mark, plain))
		if cols.bar > 0 {
			line += " " + s.paint(left(drawBar(c, row, cols.bar), cols.bar), styleOf(row.Mark, barColor))
		}
		if cols.facts > 0 {
			line += gap + s.paint(right(human.Int(row.Facts), cols.facts), faint)
		}
		s.line(line)
	}
}

// barHeader names the quantity over the values and bars, or on a line of its
// own if it does not fit there.
func (s *screen) barHeader(c chart.Chart, cols barColumns) {
	span, quantity := cols.value, c.Quantity
	if cols.bar > 0 {
		span += 1 + cols.bar
	}
	if width(quantity) > span {
		s.paragraph("", quantity+":", faint)
		quantity = ""
	}
	header := gap + cols.join(c.Dimensions) + left(spaces(cols.value-width(quantity))+quantity, span)
	if cols.facts > 0 {
		header += gap + right("facts", cols.facts)
	}
	s.line(s.paint(strings.TrimRight(header, " "), faint))
}

func (cols barColumns) join(labels []string) string {
	var b strings.Builder
	for d, label := range labels {
		b.WriteString(left(label, cols.labels[d]) + gap)
	}
	return b.String()
}

// fitBars divides the free width among the columns. Numbers are never clipped. The bar
// shrinks first, and then the widest column of labels.
func fitBars(c chart.Chart, free int) barColumns {
	var cols barColumns
	for _, name := range c.Dimensions {
		cols.labels = append(cols.labels, min(width(name), 24))
	}
	for _, row := range c.Bars.Rows {
		for d, label := range row.Labels {
			cols.labels[d] = max(cols.labels[d], width(label))
		}
		cols.value = max(cols.value, width(row.Text))
		if c.Facts {
			cols.facts = max(cols.facts, len("facts"), len(human.Int(row.Facts)))
		}
	}
	free -= len(gap)*(1+len(cols.labels)) + cols.value
	if free-len(gap)-cols.facts < 4*len(cols.labels) {
		cols.facts = 0
	}
	if cols.facts > 0 {
		free -= len(gap) + cols.facts
	}
	wanted := 0
	for _, w := range cols.labels {
		wanted += w
	}
	reserved := 0
	if legible := min(wanted, 14*len(cols.labels)); free-legible > minBar {
		reserved = 1 + max(minBar, (free-legible)/3)
	}
	for ; wanted > max(free-reserved, len(cols.labels)); wanted-- {
		cols.labels[slices.Index(cols.labels, slices.Max(cols.labels))]--
	}
	if reserved > 0 {
		cols.bar = min(free-wanted-1, maxBar)
	}
	return cols
}

// drawBar draws a row's bar in at most n columns. Only a zero is blank.
func drawBar(c chart.Chart, row chart.Bar, n int) string {
	b := c.Bars
	if c.Years {
		return strings.Repeat("·", int(math.Round(row.At*float64(n-1)))) + "●"
	}
	zero, length := 0, (row.At-b.Zero)*float64(n)
	if b.Zero > 0 {
		// One column goes to the axis, and one to rounding its place up.
		zero, length = int(math.Ceil(b.Zero*float64(n-2))), (row.At-b.Zero)*float64(n-2)
	}
	var before, after string
	switch {
	case row.Value < 0:
		before = strings.Repeat("█", int(math.Round(-length)))
		if before == "" {
			before = "▕"
		}
	case row.Value > 0:
		eighths := max(1, int(math.Round(length*8)))
		after = strings.Repeat("█", eighths/8) + []string{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"}[eighths%8]
	}
	if b.Zero > 0 {
		return spaces(zero-width(before)) + before + "│" + after
	}
	return after
}
