package explore

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report"
	"github.com/spade/spade/internal/report/caption"
	"github.com/spade/spade/internal/report/chart"
	"github.com/spade/spade/internal/report/page"
)

const (
	chartRows = 20  // bars
	tableRows = 200 // groups; the download has all

	// A chart is refused if it could have more groups, or more pairs of a fact and a group.
	maxGroups, maxPairs = 200_000, 50_000_000
)

// chart returns a result with one insight: a finding, or the aggregate that the view asks for.
func (v *visit) chart() (*insight.Result, error) {
	if v.Finding != "" {
		return v.finding(v.Finding)
	}
	if err := v.needSet(); err != nil {
		return nil, err
	}
	if len(v.By) == 0 {
		first := v.firstDimension()
		if first == nil {
			return nil, badRequest("These %s have nothing left to be grouped by.", v.set.Name.Many)
		}
		v.By = []string{first.ID()}
	}
	if err := v.release(); err != nil {
		return nil, err
	}
	return v.aggregate(v.ctx, v.within(v.slice, v.only))
}

// release drops the chart's earlier conditions that the trail implies, or that hold one
// of its dimensions at a single value. The finest level of a cube's key takes the place of its total.
func (v *visit) release() error {
	var only []string
	for i, held := range v.only {
		shown := slices.ContainsFunc(v.By, func(id string) bool {
			c, err := column(v.set, id)
			return err == nil && attribute.Related(c.Attribute, held.Attribute)
		})
		id := held.Attribute.ID()
		switch levels := spellTerms(v.set.Levels(id)); {
		case slices.ContainsFunc(v.slice, held.followsFrom):
		case !shown || len(held.Keys) > 1:
			only = append(only, v.Only[i])
		case levels != nil:
			only = append(only, spellCondition(id, levels...))
		}
	}
	v.Only = only
	return v.resolve()
}

func (v *visit) aggregate(ctx context.Context, a *analysis.Analysis) (*insight.Result, error) {
	request := analysis.Request{Function: v.function()}
	var by []*attribute.Column
	for i, id := range v.By {
		c, err := column(v.set, id)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(v.By[:i], id) { // two lists may be set to the same
			by, request.By = append(by, c), append(request.By, c.Attribute)
		}
	}
	var measure *attribute.Column
	if v.Measure != "" {
		var err error
		if measure, err = column(v.set, v.Measure); err != nil {
			return nil, err
		}
		request.Measure, request.Label = &measure.Attribute, measure.Label
	}
	if err := v.checkSize(a, request.By); err != nil {
		return nil, err
	}
	r, err := a.One(ctx, v.Set, request, analysis.Surprise)
	if err != nil {
		return nil, err
	}
	in := &r.Insights[0]
	in.Warnings = append(a.Cautions(v.set, by, measure, request.Function), in.Warnings...)
	return r, nil
}

// checkSize bounds the work of a chart before it is done.
func (v *visit) checkSize(a *analysis.Analysis, by []attribute.Attribute) error {
	part, err := a.Narrowed(v.set.FactSet)
	if err != nil {
		return err
	}
	cells, rows := 1.0, slices.Repeat([]float64{1}, part.Size())
	for _, wanted := range by {
		c, err := a.Dimension(v.Set, wanted)
		if err != nil {
			return err
		}
		cells *= float64(len(c.Dimension.Keys))
		for fact := 0; c.Dimension.Offsets != nil && fact < len(rows); fact++ {
			rows[fact] *= float64(len(c.Dimension.Of(part.Member(fact))))
		}
	}
	var pairs float64
	for _, n := range rows {
		pairs += n
	}
	if min(cells, pairs) > maxGroups || pairs > maxPairs {
		return badRequest("That chart could have too many groups to draw. Group by fewer attributes or by coarser ones, or click into a slice first.")
	}
	return nil
}

type chartPage struct {
	heading
	Card   card
	Editor editor
	Table  groupTable
	// Query is empty if NoQuery gives the reason.
	Query, NoQuery     string
	SVG, CSV           string
	Inexact, Checkable bool
}

func (s *server) showChart(v *visit) error {
	r, err := v.chart()
	if err != nil {
		return err
	}
	in := &r.Insights[0]
	to := v.linker(in)
	p := chartPage{
		Table: newGroupTable(in, to), Query: caption.Query(in.SPARQL), NoQuery: caption.NoQuery(in),
		SVG: v.At("/chart.svg"), CSV: v.At("/chart.csv"), Inexact: s.canImprove(in.Warnings),
		Checkable: !s.Request.Offline && in.SPARQL != "" && in.Basis != insight.Sample,
	}
	if p.Card, err = s.newCard(in, chartRows, to); err != nil {
		return err
	}
	// From here on, a finding is the chart of its attributes.
	v.view = v.behind(in)
	if err := v.resolve(); err != nil {
		return err
	}
	p.Editor = v.editor()
	if p.heading, err = s.heading(v, v.only); err != nil {
		return err
	}
	p.Title = p.Card.Heading
	return v.show("chart", p)
}

// A groupTable lists the groups of a chart, each as a link.
type groupTable struct {
	Dimensions []string
	Quantity   string
	Facts      bool // has a column
	Rows       []groupRow
	Groups     int
	Cut        string
}

type groupRow struct {
	chart.Mark
	To string
}

func newGroupTable(in *insight.Insight, to page.Linker) groupTable {
	marker := chart.NewMarker(in)
	t := groupTable{Dimensions: caption.Dimensions(in), Quantity: caption.Quantity(in), Facts: marker.ShowsFacts(), Groups: len(in.Groups)}
	var groups []insight.Group
	groups, t.Cut = chart.Pick(in, tableRows)
	for _, g := range groups {
		row := groupRow{marker.Mark(g), to(g.Keys)}
		if abs := math.Abs(g.Value); abs >= 1e6 && abs < 1e15 {
			row.Text = human.Int(int64(math.Round(g.Value))) // a table has room for every digit
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (s *server) actOnChart(v *visit) error {
	r, err := v.chart()
	if err != nil {
		return err
	}
	switch form := v.r.PostForm; {
	case form.Has("check"):
		return s.check(v, r)
	case form.Has("exact") && v.Finding != "":
		return s.askForExact(v, v.within(v.slice, v.searched()), v.searchAgain)
	case form.Has("exact"):
		return s.askForExact(v, v.within(v.slice, v.only), func(ctx context.Context, a *analysis.Analysis) error {
			_, err := v.aggregate(ctx, a)
			return err
		})
	case !form.Has("pin"):
		return badRequest("The form must have one of pin, check and exact.")
	}
	if err := s.pins.toggle(r, v.address()); err != nil {
		return err
	}
	return v.redirect(v.address())
}

func (s *server) sendPicture(v *visit) error {
	r, err := v.chart()
	if err != nil {
		return err
	}
	source := "Source: " + human.Line(r.Endpoint) + ", read on " + caption.Time(r.CrawledAt) + "."
	if len(r.Gaps) > 0 {
		source += " Some of its data could not be read."
	}
	in := &r.Insights[0]
	return v.download(in.Title, ".svg", func(w io.Writer) error { return page.SVG(w, in, chartRows, source) })
}

func (s *server) sendGroups(v *visit) error {
	r, err := v.chart()
	if err != nil {
		return err
	}
	return v.download(r.Insights[0].Title, ".csv", func(w io.Writer) error { return report.CSV(w, r.Insights[0]) })
}
