package crawl

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/snapshot"
)

// divideTime divides the time until the deadline of queries, if there is one. The
// last third is left to the caller, who has a sample's findings to confirm.
func (c *crawl) divideTime(ctx context.Context) {
	c.started = time.Now()
	if deadline, ok := endpoint.Deadline(ctx); ok {
		third := deadline.Sub(c.started) / 3
		c.wholeCheckpoint, c.roundsEnd = c.started.Add(third), c.started.Add(2*third)
	}
}

// endsEarly reports whether err stops the crawl for lack of time, so that the
// finished rounds are the result for now.
func (c *crawl) endsEarly(err error) bool {
	cause := endpoint.CauseOf(err)
	return errors.Is(err, errRoundsEnded) || cause == endpoint.OutOfTime || cause == endpoint.Throttled && !c.roundsEnd.IsZero()
}

// errTooSlow is a crawl of the whole graph that would not end in time.
var errTooSlow = errors.New("the graph comes too slowly")

// crawlWholeInTime is [crawl.crawlWhole], but gives up if a third of the time has
// not brought a third of the triples. A part of a whole crawl is of no use.
func (c *crawl) crawlWholeInTime(ctx context.Context) (int64, error) {
	if c.wholeCheckpoint.IsZero() {
		return c.crawlWhole(ctx)
	}
	if samples, err := snapshot.FindUnfinished(c.Cache, c.request, c.sources, c.isFresh); err != nil {
		return 0, err
	} else if samples.Complete() { // samples were read in an earlier run, so this one is for the whole
		return c.crawlWhole(endpoint.WithDeadline(ctx, c.roundsEnd))
	}
	whole, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer time.AfterFunc(time.Until(c.wholeCheckpoint), func() {
		if !c.wholeOnTrack.Load() {
			cancel(errTooSlow)
		}
	}).Stop()
	id, err := c.crawlWhole(whole)
	if c.wholeDeferred = err != nil && errors.Is(context.Cause(whole), errTooSlow); c.wholeDeferred {
		return 0, errTooSlow
	}
	return id, err
}

// noteGoal records both the actual and the intended scope of a crawl that falls short
// of the request, so that the next run continues it.
func (c *crawl) noteGoal(r *cachedb.Record) {
	goal := r.Scope
	if c.round > 0 {
		r.Scope.MaxFacts, r.Goal = c.round, &goal
	}
	if c.wholeDeferred {
		r.Scope.Budget, r.Goal = 0, &goal
	}
}

// isFresh reports whether the request may use a crawl that fell short of its goal. A
// refresh uses only its own rounds.
func (c *crawl) isFresh(short cachedb.Crawl) bool {
	return !c.request.Refresh || !short.Finished.Before(c.started) ||
		slices.ContainsFunc(c.replayable, func(d replaySource) bool { return d.ID == short.ID && d.current })
}

// afterRound is called between rounds, and shows the first to the caller.
func (c *crawl) afterRound() {
	if c.FirstRound == nil || c.firstRoundShown {
		return
	}
	c.firstRoundShown = true
	res, err := snapshot.OpenUnfinished(c.Cache, c.request, c.sources, c.isFresh, errRoundsEnded)
	if err == nil { // else the crawl goes on without
		defer res.Close()
		c.FirstRound(res)
	}
}
