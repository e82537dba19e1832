package endpoint

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// A limiter decides when a request may start. Whatever the endpoint tells one
// request, to wait or to stop, applies to all.
type limiter struct {
	wording
	maxRequests int

	mu        sync.Mutex
	limit     int
	running   int
	requests  int
	released  chan struct{} // closed and replaced when a request ends
	notBefore time.Time
	refusal   error // a 403, after which nothing more is sent

	// The buckets are charged from the start, since they may be switched on later.
	budgeted     atomic.Bool
	busy, errors bucket // seconds of query time, and failed requests
}

func newLimiter(o Options) *limiter {
	return &limiter{
		wording: o.Reword, maxRequests: o.MaxRequests, limit: o.Concurrency, released: make(chan struct{}),
		busy: wikidataSeconds, errors: wikidataErrors,
	}
}

// enter waits for a request's turn. Unless it fails, leave must follow.
func (l *limiter) enter(ctx context.Context) error {
	for ctx.Err() == nil {
		l.mu.Lock()
		refusal, released, full, wait := l.refusal, l.released, l.running >= l.limit, time.Until(l.nextStart())
		admitted := refusal == nil && !full && wait <= 0
		if admitted {
			l.running++
		}
		l.mu.Unlock()

		if admitted || refusal != nil {
			return refusal
		}
		if !inTime(ctx, time.Now().Add(wait)) {
			return l.outOfTime()
		}
		var due <-chan time.Time
		if !full {
			due = time.After(wait)
		}
		select {
		case <-due:
		case <-released:
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// nextStart returns the earliest time for the next request.
func (l *limiter) nextStart() time.Time {
	if !l.budgeted.Load() {
		return l.notBefore
	}
	return later(l.notBefore, later(l.busy.inCredit(), l.errors.inCredit()))
}

func (l *limiter) leave(took time.Duration, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	l.busy.spend(took.Seconds(), now.Add(-took))
	if failure, ok := errors.AsType[*Error](err); ok {
		l.errors.spend(1, now)
		if failure.Cause == Forbidden {
			l.refusal = failure
		}
		if wait, ok := parseRetryAfter(failure.retryAfter, now); ok && wait <= longestWait {
			l.notBefore = later(l.notBefore, now.Add(wait))
		}
	}
	l.running--
	close(l.released)
	l.released = make(chan struct{})
}

// spend counts one HTTP request, or refuses it.
func (l *limiter) spend() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.maxRequests > 0 && l.requests >= l.maxRequests {
		return l.errorf(BudgetSpent, "the limit of %d requests is reached: raise Options.MaxRequests", l.maxRequests)
	}
	l.requests++
	return nil
}

// hold lets no request start for d.
func (l *limiter) hold(d time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.notBefore = later(l.notBefore, time.Now().Add(d))
}

func (l *limiter) renew() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.requests, l.refusal = 0, nil
}

// Requests returns the number of HTTP requests sent, retries included.
func (c *Client) Requests() int {
	c.limiter.mu.Lock()
	defer c.limiter.mu.Unlock()
	return c.limiter.requests
}

// Concurrency returns the number of requests that may now run at once.
func (c *Client) Concurrency() int {
	c.limiter.mu.Lock()
	defer c.limiter.mu.Unlock()
	return c.limiter.limit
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
