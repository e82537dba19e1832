package explore

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
)

type startPage struct {
	layout
	// Keep holds the search form's hidden fields. It has no class, since the search picks one.
	Keep    view
	Subject string // what is to be read; empty if a class must be chosen first
	Online  bool

	Cost    lookupState[[]string]
	Cached  bool
	Classes lookupState[classes]
	Search  string
}

func (s *server) showStart(req *request) error {
	p := startPage{Keep: req.choicesOnly(), Online: !s.Request.Offline, Search: req.Search}
	p.Keep.Class = ""
	found := lookUp(s, s.lookups.classes, req.Search, func(ctx context.Context) (classes, error) { return s.classes(ctx, req.Search) })
	found.wait(progressDelay)
	p.Classes = stateOf(found, func(c classes) classes { return c.linked(p.Keep) })

	// A Wikibase is too large to be read whole.
	whole := !p.Classes.Pending && p.Classes.Failure == "" && !p.Classes.Value.Wikibase
	if req.Search == "" && (whole || req.Class != "" || len(s.Request.Selectors) > 0) {
		p.Subject = s.subject(req.Class)
		cost := lookUp(s, s.lookups.costs, req.Class, func(ctx context.Context) (crawl.Cost, error) {
			return s.Crawler.Estimate(ctx, s.requestFor(req.Class))
		})
		p.Cached = cost.wait(progressDelay) && cost.err == nil && cost.value.Cached
		p.Cost = stateOf(cost, describeCost)
	}
	p.layout = s.layout(req, "The data")
	p.Pending = p.Pending || p.Cost.Pending || p.Classes.Pending
	return req.show("start", p)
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
	for _, set := range c.FactSets {
		total, read = total+set.Facts, read+set.Read
	}
	if read < total {
		lines = append(lines, "That is a sample: "+human.Int(read)+" of "+human.Count(total, "thing", "things")+". Each figure will say whether it rests on the sample.")
	}
	return lines
}

func (s *server) firstCrawl(req *request) error {
	return req.redirectToJob(s.startCrawl(req.Class, req.choicesOnly().At("/"), false))
}

const maxClasses = 60

// classes is the list that the start page offers.
type classes struct {
	List []class
	// Wikibase is set if there are too many classes to list. List then holds the results of a
	// search, or the classes that were crawled before.
	Wikibase bool
	Partial  bool // the counts cover only a part of the graph
}

type class struct {
	link
	iri, Size, About string
}

// linked returns a copy in which each class links to the view with that class chosen.
func (c classes) linked(from view) classes {
	c.List = slices.Clone(c.List)
	for i := range c.List {
		from.Class = c.List[i].iri
		c.List[i].To = from.At("/")
	}
	return c
}

// classes searches a Wikibase for a name, or without one lists the largest classes. It asks
// the endpoint only if the cache has no complete survey.
func (s *server) classes(ctx context.Context, name string) (c classes, err error) {
	if name != "" {
		return s.search(ctx, name)
	}
	crawls, err := s.Cache.Crawls()
	if err != nil {
		return c, err
	}
	complete := s.Request.Offline
	for _, cached := range crawls {
		if err := s.addCached(&c, cached); err != nil {
			return c, err
		}
		complete = complete || c.Wikibase || cached.Scope.Extent != graph.Scoped
	}
	if complete {
		return c, nil
	}
	survey, names, err := s.Crawler.Classes(ctx, maxClasses)
	if err != nil {
		return c, err
	}
	err = s.addClasses(&c, survey, names)
	return c, err
}

func (s *server) addCached(c *classes, cached cachedb.Crawl) error {
	snapshot, err := s.Cache.Snapshot(cached.ID)
	if errors.Is(err, cachedb.ErrMissing) {
		return nil // another process has dropped it
	} else if err != nil {
		return err
	}
	defer snapshot.Close()
	survey := cached.Survey
	if cached.Scope.Extent == graph.Scoped { // its survey also counts neighbours, so use its fact sets
		survey.Classes = nil
		for _, set := range cached.Sets {
			if set.Selector.Class != "" && set.Selector.Statements == "" {
				survey.Classes = append(survey.Classes, graph.Tally{IRI: set.Selector.Class, Count: int64(set.Total)})
			}
		}
		survey.Partial = ""
	}
	return s.addClasses(c, survey, snapshot)
}

// addClasses adds the classes of a survey to c, with their labels from names.
func (s *server) addClasses(c *classes, survey graph.Survey, names graph.Graph) error {
	c.Wikibase, c.Partial = survey.Schema.Wikibase != nil, c.Partial || survey.Partial != ""
	labeler := label.New(names, survey.Schema, s.Request.Languages)
	for _, t := range survey.Classes {
		if len(c.List) == maxClasses || slices.ContainsFunc(c.List, func(other class) bool { return other.iri == t.IRI }) {
			continue
		}
		name, err := labeler.OfSet(graph.FactSet{Selector: graph.Selector{Class: t.IRI}})
		if err != nil {
			return err
		}
		s.names.put(t.IRI, name.Label)
		c.List = append(c.List, class{link: link{Text: human.Line(name.Label)}, iri: t.IRI, Size: human.Int(t.Count)})
	}
	return nil
}

func (s *server) search(ctx context.Context, name string) (classes, error) {
	iris, descriptions, err := s.Search(ctx, name)
	c := classes{Wikibase: true}
	for i, iri := range iris {
		text := label.Capital(human.Line(name))
		s.names.put(iri, text)
		c.List = append(c.List, class{link: link{Text: text}, iri: iri, Size: vocab.LocalName(iri), About: human.Line(descriptions[i])})
	}
	return c, err
}
