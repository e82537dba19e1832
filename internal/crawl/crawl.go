package crawl

import (
	"context"
	"errors"
	"slices"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/wikibase"
)

// Facts returns the fact sets of a request, each with the snapshot that holds
// it. It crawls only what no finished crawl covers.
func Facts(ctx context.Context, client *endpoint.Client, store *cachedb.Cache, r Request) (*Result, error) {
	if len(r.Selectors) > 0 {
		return serve(ctx, client, store, r, namedSets)
	}
	return serve(ctx, client, store, r, chosenSets)
}

// Overview returns what the graph holds: all of it if it is within the budget,
// else a survey. It has no fact sets, unless the request names some.
func Overview(ctx context.Context, client *endpoint.Client, store *cachedb.Cache, r Request) (*Result, error) {
	if len(r.Selectors) > 0 {
		return Facts(ctx, client, store, r)
	}
	return serve(ctx, client, store, r, overview)
}

// Part returns one snapshot to summarise: the whole graph if it is within the
// budget, else a share of each large class, or the sets that the request names.
// [Result.Coverage] says which.
func Part(ctx context.Context, client *endpoint.Client, store *cachedb.Cache, r Request) (*Result, error) {
	if len(r.Selectors) > 0 {
		return serve(ctx, client, store, r, namedPart)
	}
	r.PathLength, r.Paths, r.Infer, r.MaxFacts = 0, nil, false, 0
	return serve(ctx, client, store, r, part)
}

// Recognize returns the endpoint's Wikibase, or nil if it is none. It asks the
// endpoint only if nothing is cached.
func Recognize(ctx context.Context, client *endpoint.Client, store *cachedb.Cache, r Request) (*wikibase.Site, error) {
	crawls, err := allFinished(store)
	switch {
	case err != nil:
		return nil, err
	case len(crawls) > 0:
		return crawls[0].Survey.Schema.Wikibase, nil
	case r.Offline:
		return nil, errNothingCached(store)
	}
	c := &crawler{client: client, request: r}
	err = c.recognizeWikibase(ctx)
	return c.schema.Wikibase, err
}

// A need is one kind of request. Its sources are the IDs of the crawls that
// meet it, with 0 for each that is lacking.
type need struct {
	find    func(crawls []cachedb.Crawl, r Request) (sources []int64)
	crawl   func(c *crawler, ctx context.Context, sources []int64) error // fills in the lacking ones
	collect func(res *Result, r Request, sources []*cachedb.Snapshot) error
}

var (
	namedSets  = need{findNamed, (*crawler).crawlNamed, collectNamed}
	namedPart  = need{findTogether, (*crawler).crawlNamed, collectNamed}
	chosenSets = need{findOne(holdsChoice), wholeOr((*crawler).crawlChosen), collectChosen}
	overview   = need{findOne(holdsSurvey), wholeOr((*crawler).crawlSurvey), collectNothing}
	part       = need{findOne(holdsPart), wholeOr((*crawler).crawlPart), collectStored}
)

func serve(ctx context.Context, client *endpoint.Client, store *cachedb.Cache, r Request, n need) (*Result, error) {
	r, err := r.complete()
	if err != nil {
		return nil, err
	}
	// Another process may drop a crawl between its being found and opened. It
	// does so for a newer one, which the next look finds.
	for tries := 3; ; tries-- {
		crawls, err := finished(store, r)
		if err != nil {
			return nil, err
		}
		sources := n.find(crawls, r)
		if slices.Contains(sources, 0) {
			c := &crawler{client: client, store: store, request: r, need: n, sources: sources, versions: make(map[string]string)}
			if r.Offline {
				return c.openStandIns(errNotCached(store, crawls, r, sources))
			}
			c.shareTime(ctx)
			return c.crawlAndOpen(ctx)
		}
		if res, err := open(store, r, n, sources); tries == 0 || !errors.Is(err, cachedb.ErrMissing) {
			return res, err
		}
	}
}

func (c *crawler) crawlAndOpen(ctx context.Context) (*Result, error) {
	release, err := c.store.Lock()
	if err != nil {
		return nil, err
	}
	defer release()
	r, n := c.request, c.need
	crawls, err := finished(c.store, r)
	if err != nil {
		return nil, err
	}
	if c.sources = n.find(crawls, r); slices.Contains(c.sources, 0) {
		defer c.releaseGraphs()
		if err = c.prepare(ctx); err == nil {
			err = n.crawl(c, ctx, c.sources)
		}
		if c.endsEarly(err) {
			return c.openStandIns(err)
		} else if err != nil {
			return nil, err
		}
	}
	res, err := open(c.store, r, n, c.sources)
	if err == nil {
		res.Crawled, res.Unfinished = true, c.wholeDeferred
	}
	return res, err
}

// finished returns the crawls that a request may use, newest first.
func finished(store *cachedb.Cache, r Request) ([]cachedb.Crawl, error) {
	if r.Refresh {
		return nil, nil
	}
	crawls, err := allFinished(store)
	return slices.DeleteFunc(crawls, func(crawl cachedb.Crawl) bool { return crawl.Goal != nil }), err
}

// allFinished includes the crawls that fell short of their goal.
func allFinished(store *cachedb.Cache) ([]cachedb.Crawl, error) {
	if store == nil {
		return nil, nil
	}
	return store.Crawls()
}

func findOne(test func(cachedb.Record, Request) bool) func([]cachedb.Crawl, Request) []int64 {
	return func(crawls []cachedb.Crawl, r Request) []int64 {
		return []int64{newest(crawls, func(crawl cachedb.Record) bool { return test(crawl, r) })}
	}
}

// findNamed returns a source for each selector.
func findNamed(crawls []cachedb.Crawl, r Request) []int64 {
	sources := make([]int64, len(r.Selectors))
	for i, selector := range r.Selectors {
		sources[i] = newest(crawls, func(crawl cachedb.Record) bool { return holds(crawl, r, selector) })
	}
	return sources
}

// findTogether is findNamed with one source for all selectors.
func findTogether(crawls []cachedb.Crawl, r Request) []int64 {
	id := newest(crawls, func(crawl cachedb.Record) bool {
		return !slices.ContainsFunc(r.Selectors, func(s graph.Selector) bool { return !holds(crawl, r, s) })
	})
	return slices.Repeat([]int64{id}, len(r.Selectors))
}

// wholeOr returns a crawl of the whole graph, or another if that is too large.
func wholeOr(other func(*crawler, context.Context) (int64, error)) func(*crawler, context.Context, []int64) error {
	return func(c *crawler, ctx context.Context, sources []int64) (err error) {
		if c.schema.Wikibase != nil {
			sources[0], err = c.crawlChosen(ctx) // most of its triples are not worth reading
			return err
		}
		if sources[0], err = c.crawlWholeInTime(ctx); tooLarge(err) {
			sources[0], err = other(c, ctx)
		}
		return err
	}
}

func (c *crawler) crawlChosen(ctx context.Context) (int64, error) {
	p, err := c.planChosen(ctx)
	if err != nil {
		return 0, err
	}
	return c.crawlScoped(ctx, p, nil)
}

// crawlNamed crawls the selectors that have no source.
func (c *crawler) crawlNamed(ctx context.Context, sources []int64) error {
	fill := func(id int64, test func(graph.Selector) bool) {
		for i, selector := range c.request.Selectors {
			if sources[i] == 0 && test(selector) {
				sources[i] = id
			}
		}
	}
	if slices.ContainsFunc(lacking(c.request, sources), isNode) {
		id, err := int64(0), errPastBudget
		if c.schema.Wikibase == nil {
			id, err = c.crawlWhole(ctx, sources)
		}
		if errors.Is(err, errPastBudget) {
			return errorOf(ErrUsage, "%w", factset.ErrNeedsWholeGraph)
		} else if err != nil {
			return err
		}
		fill(id, func(s graph.Selector) bool { return s.Where == "" })
	}
	selectors := lacking(c.request, sources)
	if len(selectors) == 0 {
		return nil
	}
	p, err := c.planNamed(ctx, selectors)
	if err != nil {
		return err
	}
	id, err := c.crawlScoped(ctx, p, sources)
	fill(id, func(graph.Selector) bool { return true })
	return err
}

func isNode(s graph.Selector) bool { return s.Node != "" }

// lacking returns the selectors of a request that have no source.
func lacking(r Request, sources []int64) (selectors []graph.Selector) {
	for i, selector := range r.Selectors {
		if sources[i] == 0 {
			selectors = append(selectors, selector)
		}
	}
	return selectors
}

func errNothingCached(store *cachedb.Cache) error {
	where := "the cache"
	if store != nil {
		where = store.Path()
	}
	return errorOf(ErrNotCached, "%s holds no finished crawl; run once without --offline", where)
}

func errNotCached(store *cachedb.Cache, crawls []cachedb.Crawl, r Request, sources []int64) error {
	if len(crawls) == 0 {
		return errNothingCached(store)
	}
	what := "the whole graph"
	if selectors := lacking(r, sources); len(selectors) > 0 {
		what = human.Line(selectors[0].ID())
	}
	return errorOf(ErrNotCached, "%s holds no crawl of %s with these settings; run once without --offline", store.Path(), what)
}
