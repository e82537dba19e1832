package page

import (
	"fmt"
	"html/template"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report/caption"
	"github.com/spade/spade/internal/report/chart"
)

// cardRows is the number of bars of a chart that is one among many.
const cardRows = 12

// A Linker returns the URL that the group with these keys links to.
type Linker func(keys []string) string

// A drawing is what the template "figure" shows.
type drawing struct {
	chart.Chart
	Plot                 *plot
	Sample, Title, Scope string // the captions: two above the chart and one below
	Warnings             []string

	link Linker
}

func newDrawing(in *insight.Insight, rows int, link Linker) drawing {
	d := drawing{Chart: newChart(in, rows), Warnings: caption.InsightWarnings(in), link: link}
	d.Sample, d.Title, d.Scope = caption.Sample(in), caption.ChartTitle(in), caption.Scope(in)
	dots := maxDots
	if link != nil {
		dots *= 4 // each is a link
	}
	if d.Lines != nil {
		d.Plot = newPlot(d.Chart, dots)
	}
	return d
}

// Linked reports whether the marks lead anywhere.
func (d drawing) Linked() bool { return d.link != nil }

// Link returns where a mark leads, or "".
func (d drawing) Link(keys []string) string {
	if d.link == nil || keys == nil {
		return ""
	}
	return d.link(keys)
}

// Figure draws an insight's chart and notes as the report does, for a page that has [Style].
// It shows about rows bars, and each mark is a link unless link is nil.
func Figure(in *insight.Insight, rows int, link Linker) (template.HTML, error) {
	var figure strings.Builder
	if err := templates().ExecuteTemplate(&figure, "figure", newDrawing(in, rows, link)); err != nil {
		return "", fmt.Errorf("drawing a chart: %w", err)
	}
	return template.HTML(figure.String()), nil
}

// Style returns the report's style sheet.
func Style() string { return string(pageStyle + chartStyle) }

// newChart lays out a chart for the page's full width. It drops a few columns of a grid if
// the others' headers then fit without being rotated.
func newChart(in *insight.Insight, rows int) chart.Chart {
	const minColumns = 5
	room := chart.Size{Rows: rows, Columns: 10, Series: 5}
	for narrow := room; narrow.Columns >= minColumns; narrow.Columns-- {
		c := chart.New(in, narrow)
		if c.Grid == nil {
			break
		}
		if headerClass(c.Grid) != upright {
			return c
		}
	}
	return chart.New(in, room)
}

// A barExtent is where a bar starts and how long it is, as CSS percentages.
type barExtent struct{ Start, Length string }

func extent(from, to float64) barExtent {
	return barExtent{percent(min(from, to)), percent(max(from, to) - min(from, to))}
}

// shades lists the shades of a legend.
func shades(l chart.Legend) []int {
	var all []int
	for shade := l.MinShade; shade <= chart.MaxShade; shade++ {
		all = append(all, shade)
	}
	return all
}

// hasLongLabels reports whether the labels would squeeze the bars on a phone.
func hasLongLabels(b *chart.Bars) bool {
	const fits = 32 // letters on two short lines
	return slices.ContainsFunc(b.Rows, func(row chart.Bar) bool {
		return len(row.Labels) > 1 || utf8.RuneCountInString(row.Labels[0]) > fits
	})
}

const upright = "upright"

// headerClass returns the CSS class of a grid. It rotates headers that are wider than a column.
func headerClass(g *chart.Grid) string {
	const onDesk, onPhone, lines = 80, 34, 3 // characters across all columns; lines of a header
	need, figure := 0, g.ValueWidth()
	for _, column := range g.Columns {
		letters := max(figure, utf8.RuneCountInString(column)/lines)
		for word := range strings.FieldsSeq(column) {
			letters = max(letters, utf8.RuneCountInString(word))
		}
		need += letters + 1
	}
	switch {
	case need > onDesk:
		return upright
	case need > onPhone:
		return "upright-on-phone"
	}
	return "level"
}
