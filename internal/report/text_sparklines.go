package report

import (
	"cmp"
	"slices"

	"github.com/spade/spade/internal/report/chart"
)

// A sparkline is a series in one row, with the figures that give it a scale.
type sparkline struct {
	chart.Series
	// These are of complete periods, if the series has any.
	first, last, low, peak chart.Point
}

func newSparkline(series chart.Series) sparkline {
	points := slices.DeleteFunc(slices.Clone(series.Points), func(p chart.Point) bool { return p.Incomplete })
	if len(points) == 0 {
		points = series.Points
	}
	byValue := func(a, b chart.Point) int { return cmp.Compare(a.Value, b.Value) }
	return sparkline{series, points[0], points[len(points)-1], slices.MinFunc(points, byValue), slices.MaxFunc(points, byValue)}
}

// sparklines gives each series a row, since lines that cross cannot be told
// apart without colour. It returns their legend.
func (s *screen) sparklines(l *chart.Lines) []string {
	const minSpark, maxSpark = 6, 48
	var rows []sparkline
	var names []string
	labels, figures := 0, len("first")
	for _, series := range l.Series {
		row := newSparkline(series)
		rows, names = append(rows, row), append(names, row.Label)
		labels, figures = max(labels, width(row.Label)), max(figures, width(row.first.Text), width(row.last.Text), width(row.peak.Text))
	}
	scales, scaleNote := sparkScales(rows)
	// A narrow window loses the peak column first, and then the ends of the labels.
	peak := func(string) string { return "" }
	if s.Width >= indentWidth {
		peak = func(text string) string { return gap + right(text, figures) }
	}
	free := s.free() - len(gap) - 2*figures - 3 - width(peak(""))
	labels = max(min(labels, free*2/5, free-minSpark), 1)
	n := max(min(free-labels, maxSpark), 1)

	s.paragraph("", l.Axis, faint)
	s.line(spaces(len(gap)+labels+1), s.paint(right("first", figures)+spaces(n+2)+right("last", figures)+peak("peak"), faint))
	for i, row := range rows {
		lead, text, line := gap, plain, barColor
		if row.StandsOut {
			lead, text, line = star+" ", accent, accent
		}
		s.line(s.paint(lead+left(clipDistinct(names, i, labels), labels)+" "+right(row.first.Text, figures), text), " ",
			s.paint(row.draw(n, scales[i]), line), " ", s.paint(right(row.last.Text, figures)+peak(row.peak.Text), text))
	}
	rule, times := timeAxis(l.Times, n)
	s.line(spaces(len(gap)+labels+figures+2), s.paint(rule, faint))
	s.line(spaces(len(gap)+labels+figures+2), s.paint(times, faint))
	return append(s.highlights(l), scaleNote)
}

// sparkScales gives all rows one scale, unless that would flatten a row that stands out.
// Each row is then scaled from a common fraction of its peak up to its peak, so that a
// steady series still looks steady.
func sparkScales(rows []sparkline) (scales []chart.Scale, note string) {
	all, floor := chart.Scale{Min: rows[0].low.Value, Max: rows[0].peak.Value}, 1.0
	for _, row := range rows {
		all.Min, all.Max = min(all.Min, row.low.Value), max(all.Max, row.peak.Value)
		if row.peak.Value > 0 {
			floor = min(floor, max(row.low.Value/row.peak.Value, 0))
		}
	}
	lost := func(row sparkline) bool { return row.StandsOut && all.At(row.peak.Value)-all.At(row.low.Value) < 0.3 }
	if !slices.ContainsFunc(rows, lost) {
		return slices.Repeat([]chart.Scale{all}, len(rows)), "rows share one scale, from the lowest value to the highest"
	}
	for _, row := range rows {
		scales = append(scales, chart.Scale{Min: min(floor*row.peak.Value, row.low.Value), Max: row.peak.Value})
	}
	return scales, "each row has its own scale"
}

func (row sparkline) draw(n int, scale chart.Scale) string {
	blocks := []rune("▁▂▃▄▅▆▇") // a full one would touch the row above
	line := []rune(spaces(n))
	for x, value := range row.columns(n) {
		line[x] = blocks[nearest(scale.At(value), len(blocks))]
	}
	for _, p := range row.Points {
		if p.Incomplete {
			line[nearest(p.X, n)] = []rune(hollow)[0]
		}
	}
	return string(line)
}

// columns returns the value in each column that has one: that of a point which
// stands out, or else the mean of its points, or else that of the line between.
func (row sparkline) columns(n int) map[int]float64 {
	values, counts := map[int]float64{}, map[int]float64{}
	for i, p := range row.Points {
		if p.Incomplete {
			continue
		}
		x := nearest(p.X, n)
		counts[x]++
		values[x] += p.Value/counts[x] - values[x]/counts[x]
		if !row.Solid(i) {
			continue
		}
		before := row.Points[i-1]
		start := nearest(before.X, n)
		for between := start + 1; between < x; between++ {
			part := float64(between-start) / float64(x-start)
			values[between] = (1-part)*before.Value + part*p.Value
		}
	}
	for _, p := range row.Points {
		if p.StandsOut {
			values[nearest(p.X, n)] = p.Value
		}
	}
	return values
}
