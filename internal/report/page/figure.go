package page

import (
	"fmt"
	"html/template"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report/caption"
	"github.com/spade/spade/internal/report/chart"
)

// cardRows is the number of bars of a chart that is one among many.
const cardRows = 12

// A Linker returns the address that the group with some keys leads to.
type Linker func(keys []string) string

// A drawing is what the template "figure" shows.
type drawing struct {
	chart.Chart
	Plot                  *plot
	Sample, Figure, Scope string // the captions: two above the chart and one below
	Doubts                []string

	link Linker
}

func newDrawing(in *insight.Insight, rows int, link Linker) drawing {
	d := drawing{Chart: newChart(in, rows), Doubts: caption.Doubts(in), link: link}
	d.Sample, d.Figure, d.Scope = caption.Sample(in), caption.Figure(in), caption.Scope(in)
	dots := maxDots
	if link != nil {
		dots *= 4 // each is a way in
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

// Figure draws the chart of an insight as the report does, for a page that has
// [Style]. It has room for about so many bars, and each mark is a link unless link is nil.
func Figure(in *insight.Insight, rows int, link Linker) (template.HTML, error) {
	var figure strings.Builder
	if err := templates().ExecuteTemplate(&figure, "figure", newDrawing(in, rows, link)); err != nil {
		return "", fmt.Errorf("drawing a chart: %w", err)
	}
	return template.HTML(figure.String()), nil
}

// Style returns the report's style sheet.
func Style() string { return string(pageStyle + chartStyle) }
