// Package crawl fills the cache from an endpoint, completely and politely.
//
// Endpoints lose rows under status 200, so no reply is trusted by itself. Every
// read is held against a count that was asked for separately, and a read that
// falls short is split into smaller ones. What still cannot be read is named
// in a [graph.Gap]. Completeness never rests on OFFSET or on the order of rows.
package crawl

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/internal/wikibase"
)

// A Crawler copies data from an endpoint to a cache. It is not safe for concurrent use.
type Crawler struct {
	Client *endpoint.Client
	// Cache may be nil for all but [Crawler.Fill].
	Cache *cachedb.Cache
	// AllGraphs reads every named graph. The cache must be one that is kept for that.
	AllGraphs bool
	// Resume lets a refresh go on with an interrupted crawl as readily as any request does.
	Resume bool
	// FirstRound, if set, is shown the first round of a crawl that has more to come.
	// A crawl goes in rounds if its context is from [endpoint.WithDeadline].
	FirstRound func(*snapshot.Result)
	// Progress, if set, is called as work is done, never concurrently.
	Progress func(Progress)

	// site is nil until the endpoint was asked whether it is a Wikibase, and zero if it is not.
	site *wikibase.Site
	// testPace replaces [Crawler.timeForTenth], so that no test depends on the machine's speed.
	testPace time.Duration
}

// Progress says how far one stage of a crawl has come.
type Progress struct {
	Stage       string // "survey", "triples", "members", "facts", "neighbours", "labels"...
	Done, Total int64  // Total is 0 while it is unknown
}

// Fill crawls what the cache lacks for a request, and then opens it as [snapshot.Open] does.
func (cr *Crawler) Fill(ctx context.Context, r snapshot.Request) (*snapshot.Result, error) {
	r, err := r.Normalize()
	if err != nil {
		return nil, err
	}
	c := cr.newCrawl(r)
	c.divideTime(ctx)
	return c.fill(ctx)
}

func (c *crawl) fill(ctx context.Context) (*snapshot.Result, error) {
	release, err := c.Cache.Lock()
	if err != nil {
		return nil, err
	}
	defer release()
	// Another process may have crawled since the caller looked.
	if c.sources, err = snapshot.Find(c.Cache, c.request); errors.Is(err, snapshot.ErrNotCached) {
		defer c.releaseGraphs()
		err = c.crawlMissing(ctx)
	}
	if c.endsEarly(err) {
		return snapshot.OpenUnfinished(c.Cache, c.request, c.sources, c.isFresh, err)
	} else if err != nil {
		return nil, err
	}
	res, err := c.sources.Open(c.Cache, c.request)
	if err == nil {
		res.Crawled, res.Unfinished = true, c.wholeDeferred
	}
	return res, err
}

// crawlMissing fills in the sources. If the request names no set it reads the whole
// graph, or as little as the request allows of one that is too large.
func (c *crawl) crawlMissing(ctx context.Context) (err error) {
	if err := c.prepare(ctx); err != nil {
		return err
	}
	if !c.request.Chosen {
		return c.crawlNamed(ctx)
	}
	if c.schema.Wikibase != nil { // its largest classes serve for every extent
		c.sources[0], err = c.crawlScoped(ctx, c.planChosen)
		return err
	}
	if c.sources[0], err = c.crawlWholeInTime(ctx); !tooLarge(err) {
		return err
	}
	switch c.request.Extent {
	case graph.Surveyed:
		c.sources[0], err = c.crawlSurvey(ctx)
	case graph.Part:
		c.sources[0], err = c.crawlScoped(ctx, c.planPart)
	default:
		c.sources[0], err = c.crawlScoped(ctx, c.planChosen)
	}
	return err
}

// crawlNamed crawls the selectors that have no source.
func (c *crawl) crawlNamed(ctx context.Context) error {
	fill := func(id int64, test func(graph.Selector) bool) {
		for i, selector := range c.request.Selectors {
			if c.sources[i] == 0 && test(selector) {
				c.sources[i] = id
			}
		}
	}
	if slices.ContainsFunc(c.sources.Missing(c.request), isNode) {
		id, err := c.crawlWhole(ctx)
		if errors.Is(err, errPastBudget) {
			return usage.Wrap(factset.ErrNeedsWholeGraph)
		} else if err != nil {
			return err
		}
		fill(id, func(s graph.Selector) bool { return s.Where == "" })
	}
	if c.sources.Complete() {
		return nil
	}
	id, err := c.crawlScoped(ctx, func(ctx context.Context) (*plan, error) { return c.planNamed(ctx, c.sources.Missing(c.request)) })
	fill(id, func(graph.Selector) bool { return true })
	return err
}

func isNode(s graph.Selector) bool { return s.Node != "" }
