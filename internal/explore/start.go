package explore

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/vocab"
)

// lookups are the small questions that the start page has put to the endpoint.
// Their answers are kept, so that a reload costs it nothing.
type lookups struct {
	mu      sync.Mutex                 // makes one task of two that are started at once
	classes *recent[*task[classes]]    // by the name that was searched for
	costs   *recent[*task[crawl.Cost]] // by class
}

func newLookups() *lookups {
	const most = 50
	return &lookups{classes: newRecent[*task[classes]](most), costs: newRecent[*task[crawl.Cost]](most)}
}

func (l *lookups) forget() {
	for _, t := range l.classes.clear() {
		t.stop()
	}
	for _, t := range l.costs.clear() {
		t.stop()
	}
}

// lookUp returns the task for a key, and starts it unless it is known. One that
// failed is tried again after a while.
func lookUp[T any](s *server, known *recent[*task[T]], key string, do func(context.Context) (T, error)) *task[T] {
	s.lookups.mu.Lock()
	defer s.lookups.mu.Unlock()
	t, ok := known.get(key)
	if !ok || t.ended() && t.err != nil && time.Since(t.stopped) > 2*patience {
		t = startAsking(s, func(ctx context.Context, _ func(crawl.Progress)) (T, error) {
			value, err := do(ctx)
			return value, s.Client.Diagnose(ctx, err)
		})
		known.put(key, t)
	}
	return t
}

type startPage struct {
	frame
	// Keep has no class, which the search is to find.
	Keep    view
	Subject string // what is to be read; empty if a class must be chosen first
	Online  bool

	Cost    answer[[]string]
	Cached  bool
	Classes answer[classes]
	Search  string
}

// An answer is what a lookup has come to so far.
type answer[T any] struct {
	Value   T
	Pending bool
	Failure string
}

func answerOf[T, U any](t *task[T], describe func(T) U) (a answer[U]) {
	if a.Pending = !t.ended(); !a.Pending && t.err != nil {
		a.Failure = sentence(t.err)
	} else if !a.Pending {
		a.Value = describe(t.value)
	}
	return a
}

func (s *server) showStart(v *visit) error {
	p := startPage{Keep: v.home(), Online: !s.Request.Offline, Search: v.Search}
	p.Keep.Class = ""
	found := lookUp(s, s.lookups.classes, v.Search, func(ctx context.Context) (classes, error) { return s.classes(ctx, v.Search) })
	found.wait(patience)
	p.Classes = answerOf(found, func(c classes) classes { return c.linked(p.Keep) })

	// A Wikibase is too large to be read whole.
	whole := !p.Classes.Pending && p.Classes.Failure == "" && !p.Classes.Value.Wikibase
	if v.Search == "" && (whole || v.Class != "" || len(s.Request.Selectors) > 0) {
		p.Subject = s.subject(v.Class)
		cost := lookUp(s, s.lookups.costs, v.Class, func(ctx context.Context) (crawl.Cost, error) {
			return crawl.Estimate(ctx, s.Client, s.Cache, s.requestFor(v.Class))
		})
		p.Cached = cost.wait(patience) && cost.err == nil && cost.value.Extent == ""
		p.Cost = answerOf(cost, describeCost)
	}
	p.frame = s.frame(v, "The data")
	p.Pending = p.Pending || p.Cost.Pending || p.Classes.Pending
	return v.show("start", p)
}

// subject names what the crawl for a class would read.
func (s *server) subject(class string) string {
	if class != "" {
		name, _ := s.names.get(class)
		return human.Line(cmp.Or(name, vocab.Readable(class)))
	}
	if len(s.Request.Selectors) > 0 {
		return "What you named on the command line"
	}
	return "Everything"
}

func describeCost(c crawl.Cost) []string {
	if c.Triples == 0 {
		return []string{"There seems to be nothing to read here."}
	}
	lines := []string{"Spade would send about " + human.Count(c.Requests, "request", "requests") + " and read about " +
		human.Count(c.Triples, "statement", "statements") + ". It keeps them on this computer, so it reads them only once."}
	var total, read int64
	for _, set := range c.Sets {
		total, read = total+set.Total, read+set.Facts
	}
	if read < total {
		lines = append(lines, "That is a sample: "+human.Int(read)+" of "+human.Count(total, "thing", "things")+". Each figure will say whether it rests on the sample.")
	}
	return lines
}

func (s *server) startReading(v *visit) error {
	j, err := s.read(v.Class, v.home().At("/"), false)
	if err != nil {
		return err
	}
	return v.follow(j)
}

// read begins the job that does what "spade analyze" would.
func (s *server) read(class, page string, refresh bool) (*job, error) {
	j, searched := job{title: "Reading from " + s.name(), page: page}, new(atomic.Bool)
	if !refresh {
		j.searched = searched
	}
	return s.begin(j, func(ctx context.Context, progress func(crawl.Progress)) (outcome, error) {
		err := s.Analyze(ctx, class, refresh, func(at crawl.Progress) {
			if progress(at); at.Stage == Searched {
				searched.Store(true)
			}
		})
		s.dropCrawls(func(*slot) bool { return true }) // the cache has newer data, or exact figures
		return outcome{}, err
	})
}
