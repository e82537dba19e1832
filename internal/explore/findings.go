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

var questions = group{Options: []option{
	{Value: string(insight.Leader), Text: "Who has most?"},
	{Value: string(insight.Share), Text: "Who holds what share?"},
	{Value: string(insight.Trend), Text: "What changed over time?"},
	{Value: string(insight.Contrast), Text: "Which groups differ?"},
	{Value: string(insight.Association), Text: "What goes together?"},
	{Value: string(insight.Exception), Text: "What is the exception?"},
}}

// list is the view with nothing but what decides its findings.
func (v view) list() view {
	l := v.here()
	l.With, l.Question, l.Top = v.With, v.Question, v.Top
	return l
}

// steering returns the options that the explorer was started with, and the view's.
func (v *visit) steering() (o analysis.Options, err error) {
	o = v.options
	o.K, o.Dismiss = cmp.Or(v.Top, o.K), with(o.Dismiss, v.Dismiss...)
	if v.Question != "" {
		o.Questions = []insight.Question{insight.Question(v.Question)}
	}
	if o.Exclude, err = withAttributes(o.Exclude, v.Exclude...); err == nil && v.With != "" {
		o.With, err = withAttributes(o.With, v.With)
	}
	return o, err
}

// withAttributes returns a list and those with some IDs, which need not be in the crawl.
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

// top returns the view's findings. They are kept, since Back and each card's links need them again.
func (v *visit) top() (*insight.Result, error) {
	list := v.list()
	list.Picked = 0
	key := list.At("")
	if v.found, _ = v.findings.get(key); v.found != nil {
		return v.found.Result, nil
	}
	o, err := v.steering()
	if err != nil {
		return nil, err
	}
	r, err := v.within(v.slice, v.searched()).Find(v.ctx, o)
	if err != nil {
		return nil, err
	}
	// An attribute that is hidden in one set is rightly missing from another.
	r.Warnings = slices.DeleteFunc(r.Warnings, func(warning string) bool { return strings.HasPrefix(warning, "--exclude ") })
	v.found = r
	v.findings.put(key, r)
	return r.Result, nil
}

// finding returns a result that has one of the view's findings alone.
func (v *visit) finding(id string) (*insight.Result, error) {
	r, err := v.top()
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(r.Insights, func(in insight.Insight) bool { return in.ID == id })
	if i < 0 {
		return nil, problem{http.StatusNotFound, "That finding is not in the list any more. The data may have changed, or exact figures did not bear it out."}
	}
	one := *r
	one.Insights = r.Insights[i : i+1]
	return &one, nil
}

// A card is an insight with its chart.
type card struct {
	ID, Heading, Finding string
	Figure               template.HTML
	Sample               string
	Doubts               []string
	Pinned               bool
	// These are set in a list of findings.
	To, Dismiss string
	Hide        []link
}

func (s *server) newCard(in *insight.Insight, rows int, to page.Linker) (c card, err error) {
	c = card{
		ID: in.ID, Heading: caption.Heading(in), Finding: human.Line(in.Finding),
		Sample: caption.Sample(in), Doubts: caption.Doubts(in), Pinned: s.pins.has(in),
	}
	c.Figure, err = page.Figure(in, rows, to)
	return c, err
}

type findingsPage struct {
	heading
	Warnings []string
	Filters  []menu
	Keep     view // what the filters leave as it is
	Cards    []card
	More     string
	// Inexact is set if the endpoint can be asked for better figures.
	Inexact bool
}

func (s *server) showFindings(v *visit) error {
	if wanted, _ := withAttributes(nil, v.With); len(wanted) == 1 && v.set != nil &&
		!slices.ContainsFunc(v.set.Columns, func(c *attribute.Column) bool { return c.Involves(wanted[0]) }) {
		v.With = "" // it was chosen for another set
		return v.redirect(v.At("/"))
	}
	r, err := v.top()
	if err != nil {
		return err
	}
	isGap := func(warning string) bool { return slices.Contains(r.Gaps, warning) } // the heading has those
	p := findingsPage{
		Keep: v.here(), Filters: v.filters(), Warnings: slices.DeleteFunc(slices.Clone(r.Warnings), isGap),
		Inexact: s.canImprove(r.Warnings, r.Insights...),
	}
	if p.heading, err = s.heading(v, v.searched()); err != nil {
		return err
	}
	if len(v.slice)+len(v.only) == 0 {
		p.Keep.Set = "" // a filter has it
	}
	if v.set == nil {
		p.About = caption.About(r)
	}
	for i := range r.Insights {
		c, err := s.listedCard(v, r, i)
		if err != nil {
			return err
		}
		p.Cards = append(p.Cards, c)
	}
	if more, n := v.list(), len(r.Insights); n == cmp.Or(v.Top, v.options.K) && n < maxTop {
		more.Top = min(n+moreTop, maxTop)
		p.More = more.At("/") + "#f" + r.Insights[n-1].ID
	}
	return v.show("findings", p)
}

func (s *server) listedCard(v *visit, r *insight.Result, i int) (card, error) {
	in := &r.Insights[i]
	c, err := s.newCard(in, cardRows, v.linker(in))
	s.names.put(in.ID, c.Heading)
	stay := "" // where the reader is, once the card has gone
	if i+1 < len(r.Insights) {
		stay = "#f" + r.Insights[i+1].ID
	}
	open, dismiss := v.list(), v.list()
	open.Finding, dismiss.Dismiss = in.ID, with(v.Dismiss, in.ID)
	c.To, c.Dismiss = open.At("/chart"), dismiss.At("/")+stay

	behind := v.behind(in)
	for _, id := range with(behind.By, behind.Measure) {
		if col, err := column(v.setOf(in.FactSet.ID), id); err == nil && !col.IsSelf() {
			hide := v.list()
			hide.Exclude = with(v.Exclude, attribute.Attribute{Path: col.Path, Times: col.Times}.ID())
			c.Hide = append(c.Hide, link{Text: human.Line(col.PathLabel), To: hide.At("/")})
		}
	}
	return c, err
}

func (v *visit) filters() (menus []menu) {
	sets, attributes := v.sets, []group{none("anything")}
	if len(v.slice)+len(v.only) == 0 && len(sets) > 1 {
		menus = append(menus, newMenu("set", "Among", v.Set, none("everything"), v.setOptions()))
	}
	if v.set != nil {
		sets = []*analysis.Meaning{v.set}
	}
	listed := make(map[string]bool)
	for _, set := range sets {
		g := group{Heading: label.Capital(human.Line(set.Name.Title))}
		for _, c := range set.Columns {
			path := attribute.Attribute{Path: c.Path, Times: c.Times}.ID()
			if near := c.Neighbours == 0 || v.set != nil || path == v.With; near && set.Doubt(c).Factor > 0 && !c.IsSelf() && !listed[path] {
				listed[path], g.Options = true, append(g.Options, option{Value: path, Text: c.PathLabel})
			}
		}
		attributes = append(attributes, sorted(g))
	}
	return append(menus, newMenu("with", "About", v.With, attributes...), newMenu("question", "Question", v.Question, none("any"), questions))
}

func (c *openCrawl) setOptions() (g group) {
	for _, set := range c.sets {
		g.Options = append(g.Options, option{Value: set.Selector.ID(), Text: set.Name.Title + " (" + human.Int(set.Total) + ")"})
	}
	return g
}

func sorted(g group) group {
	slices.SortStableFunc(g.Options, func(a, b option) int { return strings.Compare(strings.ToLower(a.Text), strings.ToLower(b.Text)) })
	return g
}

func (s *server) actOnFindings(v *visit) error {
	if v.r.PostForm.Has("exact") {
		return s.askForExact(v, v.within(v.slice, v.searched()), v.searchAgain)
	}
	id := v.r.PostForm.Get("pin")
	r, err := v.finding(id)
	if err != nil {
		return err
	}
	open := v.list()
	open.Finding = id
	if err := s.pins.toggle(r, open.At("/chart")); err != nil {
		return err
	}
	return v.redirect(v.address() + "#f" + id)
}

// searchAgain repeats the search for the view's findings on another analysis of its slice.
func (v *visit) searchAgain(ctx context.Context, a *analysis.Analysis) error {
	o, err := v.steering()
	if err == nil {
		_, err = a.Top(ctx, o)
	}
	return err
}
