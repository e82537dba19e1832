// Package report writes results as text for a terminal, Markdown, CSV and
// Vega-Lite. Package page, below it, writes HTML.
//
// Labels, IRIs and even titles come from strangers. Each format escapes them
// in its own way, so that they stay text wherever they are opened.
package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
	"github.com/spade/spade/internal/report/chart"
)

// Text writes a result for a terminal: a header, then each insight with its
// sentence and a small chart.
func Text(w io.Writer, r *insight.Result, t Terminal) error {
	s := newScreen(t)
	s.header(r)
	for i := range r.Insights {
		in := &r.Insights[i]
		s.blank()
		s.heading(in)
		s.figure(in, chart.New(in, s.room(in)))
	}
	if len(r.Insights) == 0 {
		s.blank()
		s.paragraph("", caption.Nothing(r), plain)
	}
	return s.flush(w)
}

// InsightText writes one insight for a terminal, with every one of its groups.
func InsightText(w io.Writer, in *insight.Insight, t Terminal) error {
	s := newScreen(t)
	s.heading(in)
	s.figure(in, chart.New(in, chart.Room{Rows: len(in.Groups)}))
	return s.flush(w)
}

func (s *screen) header(r *insight.Result) {
	const term = "%-10s"
	s.paragraph("", human.Line(r.Endpoint), bold)
	for _, e := range caption.Header(r, s.Now, 6) {
		s.paragraph(s.paint(fmt.Sprintf(term, e.Term), faint), e.Text, plain)
	}
	for _, gap := range caption.Gaps(r) {
		s.paragraph(s.paint(fmt.Sprintf(term, "Gap"), alarm), gap, plain)
	}
	for _, warning := range caption.Warnings(r) {
		s.paragraph(s.paint(fmt.Sprintf(term, "Note"), caution), warning, plain)
	}
}

// heading also sets the margin for the rest of the insight.
func (s *screen) heading(in *insight.Insight) {
	rank := ""
	if in.Rank > 0 {
		rank = fmt.Sprintf("%2d. ", in.Rank)
	}
	s.margin = 0
	s.paragraph(s.paint(rank, bold), human.Line(in.Title), bold)
	if s.Width >= roomy {
		s.margin = len(rank)
	}
	s.paragraph("", human.Line(in.Finding), plain)
	s.paragraph("", caption.Sample(in), caution)
	s.blank()
}

// room is what fits the window, given that up to a third of it goes to labels.
func (s *screen) room(in *insight.Insight) chart.Room {
	const rows = 10
	figure, label := 0, 0
	for _, g := range in.Groups {
		m := chart.NewMark(in, g)
		figure = max(figure, len(m.Text))
		for _, l := range m.Labels {
			label = max(label, width(l))
		}
	}
	room := chart.Room{Rows: rows, MinSeries: rows + 1, Steps: s.free() - max(figure, 4) - 4}
	if len(in.Dimensions) == 2 {
		room.Steps = s.free() - min(label, s.free()/3) - 1
		room.Columns = min(room.Steps/(figure+cellFrame), 10)
	}
	return room
}

func (s *screen) chart(c chart.Chart) {
	var key []string
	switch {
	case c.Bars != nil:
		s.bars(c)
	case c.Series != nil:
		key = s.series(c)
	case c.Grid != nil:
		key = s.grid(c)
	default:
		s.paragraph("", "No fact has all of these attributes.", plain)
		return
	}
	if c.StandsOut {
		key = append([]string{star + " stands out"}, key...)
	}
	if c.Thin && s.Color && c.Grid == nil {
		key = append(key, fmt.Sprintf("faint: fewer than %d facts", chart.Few))
	}
	if c.Overall != nil {
		key = append(key, "overall average "+c.Overall.Text)
	}
	s.blank()
	s.key(key)
}

// figure draws a chart with the notes that go under it.
func (s *screen) figure(in *insight.Insight, c chart.Chart) {
	s.chart(c)
	s.paragraph("", c.Cut+" "+caption.Scope(in), faint)
	s.paragraph("", caption.Folded(in, 1), faint)
	for _, doubt := range caption.Doubts(in) {
		s.paragraph("", doubt, caution)
	}
	s.paragraph("", caption.NoQuery(in), caution)
}

// standouts spells out the marked groups of a chart that has no figures.
func (s *screen) standouts(marks []chart.Mark) {
	for _, m := range marks {
		s.paragraph(s.paint(star+" ", accent), strings.Join(m.Labels, ", ")+": "+m.Text, plain)
	}
}

func styleOf(m chart.Mark, usual style) style {
	switch {
	case m.StandsOut:
		return accent
	case m.Thin:
		return faint
	}
	return usual
}
