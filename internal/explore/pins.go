package explore

import (
	"io"
	"net/http"
	"slices"
	"sync"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report/page"
)

const maxPins = 100

// A pin is a snapshot of a result with one insight, and the page that it came from.
type pin struct {
	*insight.Result
	page string
}

// pinKey includes the sentence, since a finding and its plain aggregate have the same ID, as
// do the same findings of two crawls.
func pinKey(in *insight.Insight) string { return digest(in.ID + in.Finding) }

func (p pin) key() string { return pinKey(&p.Insights[0]) }

// pins last as long as the server. They are no part of a view, so Back leaves them alone.
type pins struct {
	mu   sync.Mutex
	list []pin
}

func (p *pins) all() []pin {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.list)
}

func (p *pins) has(in *insight.Insight) bool {
	return slices.ContainsFunc(p.all(), func(other pin) bool { return other.key() == pinKey(in) })
}

// remove reports whether there was a pin with the key.
func (p *pins) remove(key string) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	n := len(p.list)
	p.list = slices.DeleteFunc(p.list, func(other pin) bool { return other.key() == key })
	return len(p.list) < n
}

// toggle pins the one insight of a result, or unpins it.
func (p *pins) toggle(r *insight.Result, page string) error {
	added := pin{r, page}
	if p.remove(added.key()) {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.list) == maxPins {
		return httpError{http.StatusConflict, "There is no room for more pins. Save the report, and unpin some."}
	}
	p.list = append(p.list, added)
	return nil
}

func (s *server) showPins(req *request) error {
	data := struct {
		layout
		Cards []card
	}{layout: s.layout(req, "Pinned findings")}
	for _, p := range s.pins.all() {
		c, err := s.newCard(&p.Insights[0], cardRows, nil)
		if err != nil {
			return err
		}
		c.ID, c.To = p.key(), p.page
		data.Cards = append(data.Cards, c)
	}
	return req.show("pins", data)
}

func (s *server) unpin(req *request) error {
	s.pins.remove(req.http.PostForm.Get("pin"))
	return req.redirect(req.address())
}

func (s *server) sendReport(req *request) error {
	all := s.pins.all()
	if len(all) == 0 {
		return badRequest("Nothing is pinned yet, so there is no report to save.")
	}
	return req.download("spade report", ".html", func(w io.Writer) error { return page.Write(w, mergePins(all), nil) })
}

// mergePins makes one result of the pins, with all their warnings and gaps.
func mergePins(all []pin) *insight.Result {
	r := *all[0].Result
	r.Score, r.About = "", []string{"These findings were picked by hand in Spade's explorer."}
	r.Insights, r.FactSets, r.Warnings, r.Gaps, r.LeftOut, r.PassedOver = nil, nil, nil, nil, nil, nil
	for i, p := range all {
		in := p.Insights[0]
		in.Rank = i + 1
		r.Insights, r.FactSets = append(r.Insights, in), union(r.FactSets, in.FactSet)
		r.Warnings, r.Gaps = union(r.Warnings, p.Warnings...), union(r.Gaps, p.Gaps...)
		if p.CrawledAt.Before(r.CrawledAt) {
			r.CrawledAt = p.CrawledAt
		}
	}
	return &r
}
