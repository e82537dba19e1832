package explore

import (
	"cmp"
	"context"
	"html/template"
	"net/http"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/report/caption"
	"github.com/spade/spade/internal/report/page"
)

const (
	cardRows = 10 // bars
	moreTop  = 10 // findings that "more" adds
)

var questions = optionGroup{Options: []option{
	{Value: string(insight.Leader), Text: "Who has most?"},
	{Value: string(insight.Share), Text: "Who holds what share?"},
	{Value: string(insight.Trend), Text: "What changed over time?"},
	{Value: string(insight.Contrast), Text: "Which groups differ?"},
	{Value: string(insight.Association), Text: "What goes together?"},
	{Value: string(insight.Exception), Text: "What is the exception?"},
}}

// searchOptions returns the options of the command line, combined with those of the view.
func (req *request) searchOptions() (o analysis.Options, err error) {
	o = req.options
	o.K, o.Dismiss = cmp.Or(req.Top, o.K), with(o.Dismiss, req.Dismiss...)
	if req.Question != "" {
		o.Questions = []insight.Question{insight.Question(req.Question)}
	}
	if o.Exclude, err = withAttributes(o.Exclude, req.Exclude...); err == nil && req.With != "" {
		o.With, err = withAttributes(o.With, req.With)
	}
	return o, err
}

// withAttributes returns list followed by the attributes with the given IDs. They need not
// be in the crawl.
func withAttributes(list []attribute.Attribute, ids ...string) ([]attribute.Attribute, error) {
	list = slices.Clip(list)
	for _, id := range ids {
		a, err := attribute.ParseID(id)
		if err != nil {
			return nil, badRequest("%q is no attribute: %v.", id, err)
		}
		list = append(list, a)
	}
	return list, nil
}

// top returns the view's findings. They are cached, since Back and each card's links need them again.
func (req *request) top() (*insight.Result, error) {
	list := req.findingsOnly()
	list.Picked = 0
	key := list.At("")
	if req.found, _ = req.findings.get(key); req.found != nil {
		return req.found.Result, nil
	}
	o, err := req.searchOptions()
	if err != nil {
		return nil, err
	}
	r, err := req.within(req.slice, req.searchConditions()).Find(req.ctx, o)
	if err != nil {
		return nil, err
	}
	// The user may have hidden an attribute of another set, which needs no warning.
	r.Warnings = slices.DeleteFunc(r.Warnings, func(warning string) bool { return strings.HasPrefix(warning, "--exclude ") })
	req.found = r
	req.findings.put(key, r)
	return r.Result, nil
}

// finding returns a result with only the finding that has this ID.
func (req *request) finding(id string) (*insight.Result, error) {
	r, err := req.top()
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(r.Insights, func(in insight.Insight) bool { return in.ID == id })
	if i < 0 {
		return nil, httpError{http.StatusNotFound, "That finding is not in the list any more. The data may have changed, or exact figures did not bear it out."}
	}
	one := *r
	one.Insights = r.Insights[i : i+1]
	return &one, nil
}

// A card is an insight with its chart.
type card struct {
	ID, Heading, Finding string
	Figure               template.HTML
	Pinned               bool
	// These are set in a list of findings.
	To, Dismiss string
	Hide        []link
}

func (s *server) newCard(in *insight.Insight, rows int, to page.Linker) (c card, err error) {
	c = card{ID: in.ID, Heading: caption.Heading(in), Finding: human.Line(in.Finding), Pinned: s.pins.has(in)}
	c.Figure, err = page.Figure(in, rows, to)
	return c, err
}

type findingsPage struct {
	header
	Warnings []string
	Filters  []menu
	Keep     view // the form's hidden fields
	Cards    []card
	More     string
	// Inexact is set if the endpoint can be asked for better figures.
	Inexact bool
}

func (s *server) showFindings(req *request) error {
	if wanted, _ := withAttributes(nil, req.With); len(wanted) == 1 && req.set != nil &&
		!slices.ContainsFunc(req.set.Columns, func(c *attribute.Column) bool { return c.Involves(wanted[0]) }) {
		req.With = "" // it was chosen for another set
		return req.redirect(req.At("/"))
	}
	r, err := req.top()
	if err != nil {
		return err
	}
	isGap := func(warning string) bool { return slices.Contains(r.Gaps, warning) } // the header shows the gaps
	p := findingsPage{
		Keep: req.selectionOnly(), Filters: req.filters(), Warnings: slices.DeleteFunc(slices.Clone(r.Warnings), isGap),
		Inexact: s.canGetExact(r.Warnings, r.Insights...),
	}
	if p.header, err = s.header(req, req.searchConditions()); err != nil {
		return err
	}
	if len(req.slice)+len(req.only) == 0 {
		p.Keep.Set = "" // a menu of the form sends it
	}
	if req.set == nil {
		p.About = caption.About(r)
	}
	for i := range r.Insights {
		c, err := s.listedCard(req, r, i)
		if err != nil {
			return err
		}
		p.Cards = append(p.Cards, c)
	}
	if more, n := req.findingsOnly(), len(r.Insights); n == cmp.Or(req.Top, req.options.K) && n < maxTop {
		more.Top = min(n+moreTop, maxTop)
		p.More = more.At("/") + "#f" + r.Insights[n-1].ID
	}
	return req.show("findings", p)
}

func (s *server) listedCard(req *request, r *insight.Result, i int) (card, error) {
	in := &r.Insights[i]
	c, err := s.newCard(in, cardRows, req.linker(in))
	s.names.put(in.ID, c.Heading)
	stay := "" // keeps the scroll position once the card is dismissed
	if i+1 < len(r.Insights) {
		stay = "#f" + r.Insights[i+1].ID
	}
	open, dismiss := req.findingsOnly(), req.findingsOnly()
	open.Finding, dismiss.Dismiss = in.ID, with(req.Dismiss, in.ID)
	c.To, c.Dismiss = open.At("/chart"), dismiss.At("/")+stay

	shown := req.viewOf(in)
	for _, id := range with(shown.By, shown.Measure) {
		if col, err := column(req.setOf(in.FactSet.ID), id); err == nil && !col.IsSelf() {
			hide := req.findingsOnly()
			hide.Exclude = with(req.Exclude, attribute.Attribute{Path: col.Path, Times: col.Times}.ID())
			c.Hide = append(c.Hide, link{Text: human.Line(col.PathLabel), To: hide.At("/")})
		}
	}
	return c, err
}

func (req *request) filters() (menus []menu) {
	sets, attributes := req.sets, []optionGroup{emptyOption("anything")}
	if len(req.slice)+len(req.only) == 0 && len(sets) > 1 {
		menus = append(menus, newMenu("set", "Among", req.Set, emptyOption("everything"), req.setOptions()))
	}
	if req.set != nil {
		sets = []*analysis.ModelledSet{req.set}
	}
	listed := make(map[string]bool)
	for _, set := range sets {
		g := optionGroup{Heading: label.Capital(human.Line(set.Name.Title))}
		for _, c := range set.Columns {
			path := attribute.Attribute{Path: c.Path, Times: c.Times}.ID()
			if near := c.Neighbours == 0 || req.set != nil || path == req.With; near && set.Penalty(c).Factor > 0 && !c.IsSelf() && !listed[path] {
				listed[path], g.Options = true, append(g.Options, option{Value: path, Text: c.PathLabel})
			}
		}
		attributes = append(attributes, sortedByText(g))
	}
	return append(menus, newMenu("with", "About", req.With, attributes...), newMenu("question", "Question", req.Question, emptyOption("any"), questions))
}

func (c *openCrawl) setOptions() (g optionGroup) {
	for _, set := range c.sets {
		g.Options = append(g.Options, option{Value: set.Selector.ID(), Text: set.Name.Title + " (" + human.Int(set.Total) + ")"})
	}
	return g
}

func (s *server) actOnFindings(req *request) error {
	if req.http.PostForm.Has("exact") {
		return s.fetchExact(req, req.within(req.slice, req.searchConditions()), req.searchAgain)
	}
	id := req.http.PostForm.Get("pin")
	r, err := req.finding(id)
	if err != nil {
		return err
	}
	open := req.findingsOnly()
	open.Finding = id
	if err := s.pins.toggle(r, open.At("/chart")); err != nil {
		return err
	}
	return req.redirect(req.address() + "#f" + id)
}

// searchAgain repeats the view's search on a, which can ask the endpoint for exact figures.
func (req *request) searchAgain(ctx context.Context, a *analysis.Analysis) error {
	o, err := req.searchOptions()
	if err == nil {
		_, err = a.Top(ctx, o)
	}
	return err
}
