package explore

import (
	"context"
	"io"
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

	// A chart is refused if it could have more groups, or more (fact, group) pairs, than these.
	maxGroups, maxPairs = 200_000, 50_000_000
)

// chart returns a result with one insight: a finding, or the aggregate that the view asks for.
func (req *request) chart() (*insight.Result, error) {
	if req.Finding != "" {
		return req.finding(req.Finding)
	}
	if err := req.needSet(); err != nil {
		return nil, err
	}
	if len(req.By) == 0 {
		first := req.defaultDimension()
		if first == nil {
			return nil, badRequest("These %s have nothing left to be grouped by.", req.set.Name.Many)
		}
		req.By = []string{first.ID()}
	}
	if err := req.relaxOnly(); err != nil {
		return nil, err
	}
	return req.aggregate(req.ctx, req.within(req.slice, req.only))
}

// relaxOnly drops the conditions of Only that the slice implies, and those that would fix a
// dimension of the chart at one value. If that dimension is hierarchical, as in a data cube,
// the condition is changed to keep its finest level instead.
func (req *request) relaxOnly() error {
	var only []string
	for i, held := range req.only {
		shown := slices.ContainsFunc(req.By, func(id string) bool {
			c, err := column(req.set, id)
			return err == nil && attribute.Related(c.Attribute, held.Attribute)
		})
		id := held.Attribute.ID()
		switch levels := termStrings(req.set.Levels(id)); {
		case slices.ContainsFunc(req.slice, held.followsFrom):
		case !shown || len(held.Keys) > 1:
			only = append(only, req.Only[i])
		case levels != nil:
			only = append(only, formatCondition(id, levels...))
		}
	}
	req.Only = only
	return req.resolve()
}

func (req *request) aggregate(ctx context.Context, a *analysis.Analysis) (*insight.Result, error) {
	spec := analysis.Request{Function: req.function()}
	var by []*attribute.Column
	for i, id := range req.By {
		c, err := column(req.set, id)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(req.By[:i], id) { // two menus may name the same attribute
			by, spec.By = append(by, c), append(spec.By, c.Attribute)
		}
	}
	var measure *attribute.Column
	if req.Measure != "" {
		var err error
		if measure, err = column(req.set, req.Measure); err != nil {
			return nil, err
		}
		spec.Measure, spec.Label = &measure.Attribute, measure.Label
	}
	if err := req.checkSize(a, spec.By); err != nil {
		return nil, err
	}
	r, err := a.One(ctx, req.Set, spec, analysis.Surprise)
	if err != nil {
		return nil, err
	}
	in := &r.Insights[0]
	in.Warnings = append(a.Cautions(req.set, by, measure, spec.Function), in.Warnings...)
	return r, nil
}

// checkSize refuses a chart that would be too costly, before it is computed.
func (req *request) checkSize(a *analysis.Analysis, by []attribute.Attribute) error {
	part, err := a.Narrowed(req.set.FactSet)
	if err != nil {
		return err
	}
	cells, rows := 1.0, slices.Repeat([]float64{1}, part.Size())
	for _, wanted := range by {
		c, err := a.Dimension(req.Set, wanted)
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
	header
	Card   card
	Editor []menu
	Keep   view // the editor's hidden fields
	Table  groupTable
	// Query is empty if NoQuery gives the reason.
	Query, NoQuery     string
	SVG, CSV           string
	Inexact, Checkable bool
}

func (s *server) showChart(req *request) error {
	r, err := req.chart()
	if err != nil {
		return err
	}
	in := &r.Insights[0]
	to := req.linker(in)
	p := chartPage{
		Table: newGroupTable(in, to), Query: caption.Query(in.SPARQL), NoQuery: caption.NoQuery(in),
		SVG: req.At("/chart.svg"), CSV: req.At("/chart.csv"), Inexact: s.canGetExact(in.Warnings),
		Checkable: !s.Request.Offline && in.SPARQL != "" && in.Basis != insight.Sample,
	}
	if p.Card, err = s.newCard(in, chartRows, to); err != nil {
		return err
	}
	// The editor and the links need the finding's attributes, not its ID.
	req.view = req.viewOf(in)
	if err := req.resolve(); err != nil {
		return err
	}
	p.Editor, p.Keep = req.editor(), req.selectionOnly()
	if p.header, err = s.header(req, req.only); err != nil {
		return err
	}
	p.Title = p.Card.Heading
	return req.show("chart", p)
}

// A groupTable lists the groups of a chart, each as a link.
type groupTable struct {
	Dimensions []string
	Quantity   string
	Facts      bool // whether to show a column with the number of facts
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
		t.Rows = append(t.Rows, groupRow{marker.TableMark(g), to(g.Keys)})
	}
	return t
}

func (s *server) actOnChart(req *request) error {
	r, err := req.chart()
	if err != nil {
		return err
	}
	switch form := req.http.PostForm; {
	case form.Has("check"):
		return s.check(req, r)
	case form.Has("exact") && req.Finding != "":
		return s.fetchExact(req, req.within(req.slice, req.searchConditions()), req.searchAgain)
	case form.Has("exact"):
		return s.fetchExact(req, req.within(req.slice, req.only), func(ctx context.Context, a *analysis.Analysis) error {
			_, err := req.aggregate(ctx, a)
			return err
		})
	case !form.Has("pin"):
		return badRequest("The form must have one of pin, check and exact.")
	}
	if err := s.pins.toggle(r, req.address()); err != nil {
		return err
	}
	return req.redirect(req.address())
}

func (s *server) sendSVG(req *request) error {
	r, err := req.chart()
	if err != nil {
		return err
	}
	source := "Source: " + human.Line(r.Endpoint) + ", read on " + caption.Time(r.CrawledAt) + "."
	if len(r.Gaps) > 0 {
		source += " Some of its data could not be read."
	}
	in := &r.Insights[0]
	return req.download(in.Title, ".svg", func(w io.Writer) error { return page.SVG(w, in, chartRows, source) })
}

func (s *server) sendGroups(req *request) error {
	r, err := req.chart()
	if err != nil {
		return err
	}
	return req.download(r.Insights[0].Title, ".csv", func(w io.Writer) error { return report.CSV(w, r.Insights[0]) })
}
