package spade

import (
	"context"
	"errors"
	"strings"
	"sync"

	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/names"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/internal/wikibase"
)

// A plan is a set of options, checked and with their names resolved.
type plan struct {
	Options
	source  *Source
	names   *names.Resolver
	store   *cachedb.Cache // nil in a dry run with no cache
	request snapshot.Request
	crawler *crawl.Crawler
	// fresh is set once the whole graph was read to look up a name.
	fresh bool
}

// plan prepares to crawl for o. A dry plan reads no triples and creates no file.
func (s *Source) plan(ctx context.Context, o Options, dry bool) (*plan, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if o.Refresh && s.config.Offline {
		return nil, usage.Errorf("--refresh needs the network, which --offline forbids; drop one of them")
	}
	store, err := s.store(!dry)
	if err != nil && (!dry || !errors.Is(err, cachedb.ErrMissing)) {
		return nil, err
	}
	p := &plan{Options: o, source: s, store: store}
	p.Languages = make([]string, len(o.Languages))
	for i, tag := range o.Languages {
		p.Languages[i] = strings.ToLower(tag)
	}
	p.request = snapshot.Request{Refresh: o.Refresh, Offline: s.config.Offline, Scope: graph.Scope{
		PathLength: o.PathLength, Infer: o.Infer, MaxFacts: o.MaxFacts, Seed: o.Seed, Budget: o.MaxTriples, Languages: p.Languages,
	}}
	p.crawler = &crawl.Crawler{
		Client: s.client, Cache: store, AllGraphs: s.config.AllGraphs,
		Resume:   s.config.MaxRequests > 0, // or a refresh in instalments would never end
		Progress: func(at crawl.Progress) { s.report(at.Stage, int(at.Done), int(at.Total)) },
	}
	if !o.Derive {
		p.request.PathLength = 0
	}
	p.names = p.resolver(ctx, dry)
	if p.request.Selectors, err = p.selectors(); err != nil {
		return nil, err
	}
	if len(p.request.Selectors) == 1 {
		p.names.Statements = p.request.Selectors[0]
	}
	conditions, err := p.slices()
	for _, c := range conditions {
		p.cover(c.Attribute)
	}
	return p, err
}

// cover has the crawl read all that an attribute needs.
func (p *plan) cover(a attribute.Attribute) {
	for _, path := range a.Paths() {
		p.request.Paths = append(p.request.Paths, path)
		for _, step := range path {
			property, _ := attribute.Inverse(step)
			p.request.Properties = append(p.request.Properties, property)
		}
	}
}

// read serves the plan's request. A plan refreshes once at most.
func (p *plan) read(ctx context.Context, extent graph.Extent) (*snapshot.Result, error) {
	r := p.request
	r.Extent = extent
	if p.fresh && len(p.Where) == 0 { // only the endpoint can match a pattern
		r.Refresh = false
	}
	p.request.Refresh = false
	return p.openOrCrawl(ctx, r)
}

// openOrCrawl reads the cache, and crawls what it lacks.
func (p *plan) openOrCrawl(ctx context.Context, r snapshot.Request) (*snapshot.Result, error) {
	crawled, err := snapshot.Open(p.store, r)
	if errors.Is(err, snapshot.ErrNotCached) && !r.Offline {
		return p.crawler.Fill(ctx, r)
	}
	return crawled, err
}

// open reads a crawl and returns its analysis, which the caller closes.
func (p *plan) open(ctx context.Context) (*analysis.Analysis, error) {
	crawled, err := p.read(ctx, graph.Scoped)
	if err != nil {
		return nil, err
	}
	return p.analysis(crawled)
}

// analysis takes over a crawl.
func (p *plan) analysis(crawled *snapshot.Result) (*analysis.Analysis, error) {
	settings, err := p.settings(crawled)
	if err != nil {
		crawled.Close()
		return nil, err
	}
	return analysis.New(crawled, settings), nil
}

func (p *plan) resolver(ctx context.Context, dry bool) *names.Resolver {
	r := &names.Resolver{
		Prefixes: p.Prefixes, Languages: p.Languages, Infer: p.Infer, Subclasses: p.Subclasses,
		TypedClasses: p.Classes, TypedStatements: p.Statements, Cache: p.store,
	}
	if !dry && !p.request.Offline {
		r.Survey = sync.OnceValues(func() ([]graph.Survey, error) { return p.overview(ctx) })
	}
	r.Start(ctx, p.source.online(), func() (*wikibase.Site, error) {
		w, err := snapshot.Wikibase(p.store)
		if errors.Is(err, snapshot.ErrNotCached) && !p.request.Offline {
			return p.crawler.Wikibase(ctx)
		}
		return w, err
	})
	return r
}

func (p *plan) overview(ctx context.Context) ([]graph.Survey, error) {
	r := p.request
	r.Selectors, r.Extent = nil, graph.Surveyed
	crawled, err := p.openOrCrawl(ctx, r)
	if err != nil {
		return nil, err
	}
	defer crawled.Close()
	p.fresh = crawled.Crawled && crawled.Whole != nil
	return []graph.Survey{crawled.Survey}, nil
}
