package endpoint

import (
	"context"
	"errors"
	"sync"
	"time"
)

// A gate decides when a request may start. Whatever the endpoint tells one
// request, to wait or to stop, holds for all.
type gate struct {
	wording
	maxRequests int

	mu        sync.Mutex
	limit     int
	running   int
	requests  int
	left      chan struct{} // closed and replaced when a request ends
	notBefore time.Time
	refusal   error // the 403 that ended it all

	// Spending is recorded from the start, since a Wikibase is recognised
	// only after some requests.
	budgeted     bool
	busy, errors bucket
}

// The Wikidata Query Service allows 60 s of queries a minute in bursts of
// 120 s, and 30 errors a minute in bursts of 60. We keep to four fifths of each
// rate and half of each burst, which leaves room for one query of 60 s.
func newGate(o Options) *gate {
	return &gate{
		wording:     o.Reword,
		maxRequests: o.MaxRequests,
		limit:       o.Concurrency,
		left:        make(chan struct{}),
		busy:        bucket{perMinute: 48, burst: 60},
		errors:      bucket{perMinute: 24, burst: 30},
	}
}

// enter waits for a request's turn. Unless it fails, leave must follow.
func (g *gate) enter(ctx context.Context) error {
	for ctx.Err() == nil {
		g.mu.Lock()
		refusal, left, full, wait := g.refusal, g.left, g.running >= g.limit, time.Until(g.opens())
		admitted := refusal == nil && !full && wait <= 0
		if admitted {
			g.running++
		}
		g.mu.Unlock()

		if admitted || refusal != nil {
			return refusal
		}
		if !inTime(ctx, time.Now().Add(wait)) {
			return g.outOfTime()
		}
		var opened <-chan time.Time
		if !full {
			opened = time.After(wait)
		}
		select {
		case <-opened:
		case <-left:
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// opens returns the earliest time for the next request.
func (g *gate) opens() time.Time {
	if !g.budgeted {
		return g.notBefore
	}
	return later(g.notBefore, later(g.busy.inCredit(), g.errors.inCredit()))
}

func (g *gate) leave(took time.Duration, err error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	now := time.Now()
	g.busy.spend(took.Seconds(), now.Add(-took))
	if failure, ok := errors.AsType[*Error](err); ok {
		g.errors.spend(1, now)
		if failure.Cause == Forbidden {
			g.refusal = failure
		}
		if wait, ok := parseRetryAfter(failure.retryAfter, now); ok && wait <= longestWait {
			g.notBefore = later(g.notBefore, now.Add(wait))
		}
	}
	g.running--
	close(g.left)
	g.left = make(chan struct{})
}

// spend counts one HTTP request, or refuses it.
func (g *gate) spend() error {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.maxRequests > 0 && g.requests >= g.maxRequests {
		return g.errorf(BudgetSpent, "the limit of %d requests is reached: raise Options.MaxRequests", g.maxRequests)
	}
	g.requests++
	return nil
}

// hold lets no request start for d.
func (g *gate) hold(d time.Duration) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.notBefore = later(g.notBefore, time.Now().Add(d))
}

func (g *gate) keepBudgets() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.budgeted, g.limit = true, 1
}

func (g *gate) isBudgeted() bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.budgeted
}

func (g *gate) renew() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.requests, g.refusal = 0, nil
}

func (g *gate) sent() int {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.requests
}

func (g *gate) width() int {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.limit
}

// A bucket is a token bucket that can be overdrawn, unlike that of
// x/time/rate: what a query costs is known only when it is over.
type bucket struct {
	perMinute, burst float64
	full             time.Time // when all that was spent is refilled
}

func (b *bucket) spend(tokens float64, at time.Time) {
	b.full = later(b.full, at).Add(b.refill(tokens))
}

// inCredit returns the time from which the bucket is not overdrawn.
func (b *bucket) inCredit() time.Time { return b.full.Add(-b.refill(b.burst)) }

func (b *bucket) refill(tokens float64) time.Duration {
	return time.Duration(tokens / b.perMinute * float64(time.Minute))
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
