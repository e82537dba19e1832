package spade

import (
	"context"
	"errors"
	"strings"
	"sync"

	"github.com/spade/spade/cache"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/graph"
)

// A plan is a set of options, checked and with their names resolved.
type plan struct {
	Options
	names   namer
	store   *cache.Cache // nil in a dry run with no cache
	request crawl.Request
}

// plan prepares to crawl for o. A dry plan reads no triples and creates no file.
func (s *Source) plan(ctx context.Context, o Options, dry bool) (*plan, error) {
	p := &plan{Options: o, names: namer{declared: o.Prefixes}}
	if err := errors.Join(o.Validate(), p.names.validate()); err != nil {
		return nil, err
	}
	if o.Refresh && s.config.Offline {
		return nil, usagef("--refresh needs the network, which --offline forbids; drop one of them")
	}
	p.Languages = make([]string, len(o.Languages))
	for i, tag := range o.Languages {
		p.Languages[i] = strings.ToLower(tag)
	}
	var err error
	if p.store, err = s.store(!dry); err != nil && (!dry || !errors.Is(err, cache.ErrMissing)) {
		return nil, err
	}
	p.request = crawl.Request{
		PathLength: o.PathLength, Infer: o.Infer, MaxFacts: o.MaxFacts, Seed: o.Seed, Budget: o.MaxTriples,
		Languages: p.Languages, Refresh: o.Refresh, Offline: s.config.Offline,
		Progress: func(at crawl.Progress) { s.report(at.Stage, int(at.Done), int(at.Total)) },
	}
	if !o.Derive {
		p.request.PathLength = 0
	}
	lookup := p.request
	lookup.Refresh = false // names can be looked up in any crawl
	p.names.wikibase = sync.OnceValues(func() (*graph.Wikibase, error) { return crawl.Recognize(ctx, s.client, p.store, lookup) })
	p.names.survey = sync.OnceValues(func() (graph.Survey, error) { return s.survey(ctx, p.store, lookup, dry) })
	p.request.Selectors, err = p.names.selectors(o)
	return p, err
}

// survey returns the classes and properties among which short names are looked
// up. It crawls for them only if it may.
func (s *Source) survey(ctx context.Context, store *cache.Cache, r crawl.Request, dry bool) (graph.Survey, error) {
	r.Offline = r.Offline || dry
	crawled, err := crawl.Overview(ctx, s.client, store, r)
	if err == nil {
		defer crawled.Close()
		return crawled.Survey, nil
	}
	if !errors.Is(err, crawl.ErrNotCached) {
		return graph.Survey{}, err
	}
	var crawls []cache.Crawl
	if store != nil {
		if crawls, err = store.Crawls(); err != nil {
			return graph.Survey{}, err
		}
	}
	if len(crawls) == 0 {
		return graph.Survey{}, usagef("short names are looked up in a crawl, and there is none yet; write full IRIs")
	}
	return crawls[0].Survey, nil
}

// A Cost is what a crawl would take. Its figures are estimates.
type Cost struct {
	// Cached is set when the cache has it all.
	Cached bool `json:"cached"`
	// Whole is set when the whole graph would be read, and FactSets is empty.
	Whole    bool         `json:"whole"`
	FactSets []PlannedSet `json:"factSets"`
	Requests int64        `json:"requests"`
	Triples  int64        `json:"triples"`
}

// A PlannedSet is a fact set that a crawl would read, whole or as a sample.
type PlannedSet struct {
	ID    string `json:"id"`
	Facts int64  `json:"facts"` // members at the endpoint
	Read  int64  `json:"read"`
}

// Estimate returns what the crawl of [Source.Analyze] would cost. It asks the
// endpoint for a few counts, and writes nothing.
func (s *Source) Estimate(ctx context.Context, o Options) (Cost, error) {
	p, err := s.plan(ctx, o, true)
	if err != nil {
		return Cost{}, err
	}
	estimate, err := crawl.Estimate(ctx, s.client, p.store, p.request)
	if err != nil {
		return Cost{}, err
	}
	cost := Cost{
		Cached: estimate.Extent == "", Whole: estimate.Extent == graph.Whole,
		FactSets: []PlannedSet{}, Requests: estimate.Requests, Triples: estimate.Triples,
	}
	for _, set := range estimate.Sets {
		cost.FactSets = append(cost.FactSets, PlannedSet{ID: set.Selector.ID(), Facts: set.Total, Read: set.Facts})
	}
	return cost, nil
}
