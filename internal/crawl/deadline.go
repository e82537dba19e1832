package crawl

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/cachedb"
)

// shareTime divides the time until the deadline of queries, if there is one. The
// last third is left to the caller, who has a sample's findings to confirm.
func (c *crawler) shareTime(ctx context.Context) {
	c.started = time.Now()
	if deadline, ok := endpoint.Deadline(ctx); ok {
		third := deadline.Sub(c.started) / 3
		c.wholeJudged, c.roundsEnd = c.started.Add(third), c.started.Add(2*third)
	}
}

// endsEarly reports whether err leaves the crawl to be gone on with later, so that
// the rounds so far are the best there is for now.
func (c *crawler) endsEarly(err error) bool {
	cause := endpoint.CauseOf(err)
	return errors.Is(err, errRoundsEnded) || cause == endpoint.OutOfTime || cause == endpoint.Throttled && !c.roundsEnd.IsZero()
}

// errTooSlow is a crawl of the whole graph that would not end in time.
var errTooSlow = errors.New("the graph comes too slowly")

// crawlWholeInTime is [crawler.crawlWhole], but gives up if a third of the time has
// not brought a third of the triples. A part of a whole crawl is of no use.
func (c *crawler) crawlWholeInTime(ctx context.Context) (int64, error) {
	if c.wholeJudged.IsZero() {
		return c.crawlWhole(ctx, nil)
	}
	if _, ok, err := c.standIns(); err != nil {
		return 0, err
	} else if ok { // samples were read in an earlier run, so this one is for the whole
		return c.crawlWhole(endpoint.WithDeadline(ctx, c.roundsEnd), nil)
	}
	whole, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer time.AfterFunc(time.Until(c.wholeJudged), func() {
		if !c.wellUnderWay.Load() {
			cancel(errTooSlow)
		}
	}).Stop()
	id, err := c.crawlWhole(whole, nil)
	if c.wholeDeferred = err != nil && errors.Is(context.Cause(whole), errTooSlow); c.wholeDeferred {
		return 0, errTooSlow
	}
	return id, err
}

// noteGoal makes the record of a crawl that falls short of the request say what it
// holds, so that the request is crawled further the next time.
func (c *crawler) noteGoal(r *cachedb.Record) {
	goal := r.Scope
	if c.round > 0 {
		r.Scope.MaxFacts, r.Goal = c.round, &goal
	}
	if c.wholeDeferred {
		r.Scope.Budget, r.Goal = 0, &goal
	}
}

// standIns returns the sources of the request, with the newest crawls that set out to
// meet it in place of those that are lacking, and whether that leaves none lacking.
func (c *crawler) standIns() (sources []int64, ok bool, err error) {
	crawls, err := allFinished(c.store)
	crawls = slices.DeleteFunc(crawls, func(crawl cachedb.Crawl) bool {
		current := slices.ContainsFunc(c.donors, func(d donor) bool { return d.ID == crawl.ID && d.current })
		return crawl.Goal == nil || c.request.Refresh && !current && crawl.Finished.Before(c.started)
	})
	for i := range crawls {
		crawls[i].Scope = *crawls[i].Goal
	}
	sources = c.need.find(crawls, c.request)
	for i, id := range c.sources {
		if id != 0 {
			sources[i] = id
		}
	}
	return sources, !slices.Contains(sources, 0), err
}

// openStandIns returns the best result that the cache has short of the request, or
// else the error that kept the request from being met.
func (c *crawler) openStandIns(failure error) (*Result, error) {
	sources, ok, err := c.standIns()
	if err != nil {
		return nil, err
	} else if !ok {
		return nil, failure
	}
	res, err := open(c.store, c.request, c.need, sources)
	if err == nil {
		res.Crawled, res.Unfinished = !c.request.Offline, true
	}
	return res, err
}

// afterRound shows the caller the first round that has another after it.
func (c *crawler) afterRound() {
	show := c.request.FirstRound
	if c.request.FirstRound = nil; show == nil {
		return
	}
	if res, err := c.openStandIns(errRoundsEnded); err == nil { // the crawl goes on without
		defer res.Close()
		show(res)
	}
}
