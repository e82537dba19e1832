// Package report writes results as text for a terminal, Markdown, CSV and Vega-Lite, and
// diffs also as feeds and chat messages. Package page, below it, writes HTML.
//
// Labels, IRIs and even titles are untrusted. Each format escapes them in its own way, so
// that they stay text wherever they are opened.
package report

import (
	"fmt"
	"io"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
	"github.com/spade/spade/internal/report/chart"
)

// Text writes a result for a terminal: a header, then each insight with its
// sentence and a small chart, then how they were found.
func Text(w io.Writer, r *insight.Result, t Terminal) error {
	s := newScreen(t)
	s.header(r)
	for i := range r.Insights {
		in := &r.Insights[i]
		s.blank()
		s.heading(in)
		s.figure(in, chart.New(in, s.chartSize(in)))
	}
	if len(r.Insights) == 0 {
		s.blank()
		s.paragraph("", caption.NoInsights(r), plain)
	}
	s.margin = 0
	s.passedOver(r)
	s.method(r)
	return s.flush(w)
}

// InsightText writes one insight for a terminal, with every one of its groups.
func InsightText(w io.Writer, in *insight.Insight, t Terminal) error {
	s := newScreen(t)
	s.heading(in)
	s.figure(in, chart.Whole(in))
	return s.flush(w)
}

func (s *screen) header(r *insight.Result) {
	s.paragraph("", human.Line(r.Endpoint), bold)
	s.paragraph("", caption.About(r), plain)
	for _, e := range caption.Header(r, s.Now) {
		s.entry(e.Term, faint, e.Text)
	}
	s.entry("Gap", alarm, caption.Gaps(r)...)
	warnings, _ := caption.Warnings(r)
	s.entry("Note", caution, warnings...)
}

func (s *screen) passedOver(r *insight.Result) {
	if len(r.PassedOver) == 0 {
		return
	}
	s.blank()
	s.paragraph("", "Passed over", bold)
	for _, e := range caption.PassedOver(r) {
		s.paragraph("  ", e.Term, plain)
		s.paragraph("    ", e.Text, faint)
	}
}

func (s *screen) method(r *insight.Result) {
	s.blank()
	for _, e := range caption.Method(r, 6) {
		s.entry(e.Term, faint, e.Text)
	}
	_, warnings := caption.Warnings(r)
	s.entry("Note", caution, warnings...)
}

// entry writes each text beside a term.
func (s *screen) entry(term string, st style, texts ...string) {
	for _, text := range texts {
		s.paragraph(s.paint(fmt.Sprintf("%-10s", term), st), text, plain)
	}
}

// heading also sets the margin for the rest of the insight.
func (s *screen) heading(in *insight.Insight) {
	rank := ""
	if in.Rank > 0 {
		rank = fmt.Sprintf("%2d. ", in.Rank)
	}
	s.margin = 0
	s.paragraph(s.paint(rank, bold), caption.Heading(in), bold)
	if s.Width >= indentWidth {
		s.margin = len(rank)
	}
	s.paragraph("", human.Line(in.Finding), plain)
	s.paragraph("", caption.Sample(in), caution)
	s.blank()
}

// chartSize returns what fits the window, if up to a third of it goes to labels.
func (s *screen) chartSize(in *insight.Insight) chart.Size {
	marker := chart.NewMarker(in)
	figure, label := 0, 0
	for _, g := range in.Groups {
		m := marker.Mark(g)
		figure = max(figure, len(m.Text))
		for _, l := range m.Labels {
			label = max(label, width(l))
		}
	}
	cells := s.free() - min(label, s.free()/3) - 1
	return chart.Size{Rows: 10, Columns: min(cells/(figure+cellPadding), 10), Series: 5}
}

func (s *screen) chart(c chart.Chart) {
	var legend []string
	switch {
	case c.Bars != nil:
		s.bars(c)
	case c.Lines != nil && len(c.Lines.Series) == 1:
		legend = s.plot(c.Lines)
	case c.Lines != nil:
		legend = s.sparklines(c.Lines)
	case c.Grid != nil:
		legend = s.grid(c)
	default:
		s.paragraph("", "No fact has all of these attributes.", plain)
		return
	}
	if c.StandsOut && c.Lines == nil {
		legend = append([]string{star + " stands out"}, legend...)
	}
	if c.Incomplete && c.Grid == nil {
		legend = append(legend, hollow+" incomplete period")
	}
	if c.Thin && s.Color && c.Bars != nil {
		legend = append(legend, fmt.Sprintf("faint: fewer than %d facts", chart.FewFacts))
	}
	if c.Overall != nil {
		legend = append(legend, "overall average "+c.Overall.Text)
	}
	s.blank()
	s.legend(legend)
}

// figure draws a chart with the notes that go under it.
func (s *screen) figure(in *insight.Insight, c chart.Chart) {
	s.paragraph("", caption.ChartTitle(in), plain)
	s.chart(c)
	s.paragraph("", c.Cut+" "+caption.Scope(in), faint)
	s.paragraph("", caption.Folded(in, 1), faint)
	for _, warning := range caption.InsightWarnings(in) {
		s.paragraph("", warning, caution)
	}
	s.paragraph("", caption.NoQuery(in), caution)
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
