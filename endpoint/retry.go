package endpoint

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"
)

const (
	// longestWait is the most that one query is paused for, in all.
	longestWait = 20 * time.Minute
	// slowFailure is the time past which a failure is taken for a timeout that
	// does not say so, and is not worth repeating.
	slowFailure = 20 * time.Second
	// After triesBeforeProbe failures in a row, an empty ASK tells whether the
	// endpoint is down or the query is at fault.
	triesBeforeProbe = 3
)

// retry asks q until it is answered or no retry can help.
func (c *Client) retry(ctx context.Context, q call) (bool, error) {
	c.warned.Do(c.warnIfAnonymous)
	var waited time.Duration
	for try := 1; ; try++ {
		answer, took, err := c.attempt(ctx, q)
		if err == nil || CauseOf(err) == Capped {
			return answer, err
		}
		q.sink.Reset()
		q.tsv, q.bypassCache = false, true
		failure, ok := errors.AsType[*Error](err)
		if own, fromSink := errors.AsType[sinkError](err); fromSink {
			err = own.error
		}
		switch {
		case ctx.Err() != nil:
			return false, ctx.Err()
		case !ok:
			return false, err
		}
		if err := c.giveUp(ctx, failure, try, took); err != nil {
			return false, err
		}
		wait := c.waitAfter(failure, try)
		if waited += wait; waited > longestWait {
			return false, c.tooLong(failure, wait)
		}
		if err := c.pause(ctx, failure, wait); err != nil {
			return false, err
		}
	}
}

// attempt asks q once, when the limiter allows.
func (c *Client) attempt(ctx context.Context, q call) (answer bool, took time.Duration, err error) {
	if err := c.limiter.enter(ctx); err != nil {
		return false, 0, err
	}
	start := time.Now()
	ctx, cancel := context.WithTimeout(ctx, c.options.Timeout)
	defer cancel()
	defer func() {
		took = time.Since(start)
		c.limiter.leave(took, err)
	}()

	response, err := c.send(ctx, q)
	if err == nil {
		defer response.Body.Close()
		answer, err = c.read(response, q)
	}
	if CauseOf(err) != 0 && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		err = c.errorf(Timeout, "%s did not answer within %v: raise Options.Timeout, or %s", c.URL(), c.options.Timeout, c.sizeAdvice())
	}
	return answer, 0, err
}

// giveUp returns the error to end with, or nil to try again.
func (c *Client) giveUp(ctx context.Context, failure *Error, try int, took time.Duration) error {
	unexplained := failure.Cause == Unavailable && failure.retryAfter == ""
	if unexplained && (try >= triesBeforeProbe || took > slowFailure) {
		_, _, err := c.attempt(ctx, c.adapt(call{query: "ASK {}", ask: true, bypassCache: true, sink: new(table)}))
		switch cause := CauseOf(err); {
		case err == nil:
			failed := c.errorf(Failed, "%s is up but fails on this query (%s): %s", c.URL(), statusText(failure.Status), c.sizeAdvice())
			failed.Status = failure.Status
			return failed
		case cause == Forbidden, cause == BudgetSpent:
			return err
		}
	}
	tries, attempts := 1, c.backoff.Attempts
	switch {
	case failure.Cause == Throttled:
		tries = throttledTries * attempts
	case failure.Cause == Unavailable:
		tries = attempts
	case failure.Cause == Failed && took < slowFailure:
		tries = min(attempts, triesBeforeProbe)
	case failure.Cause == Cut && took < slowFailure:
		tries = min(attempts, 2)
	}
	if try >= tries {
		return failure
	}
	return nil
}

// overloaded reports whether the endpoint wants no request at all for a while.
func (e *Error) overloaded() bool {
	return e.Cause == Throttled || e.Status == http.StatusServiceUnavailable
}

// waitAfter returns the pause before the next try.
func (c *Client) waitAfter(failure *Error, try int) time.Duration {
	asked, hasRetryAfter := parseRetryAfter(failure.retryAfter, time.Now())
	if failure.overloaded() && !hasRetryAfter && c.IsWikidata() {
		asked = wikidataPause
	}
	return max(asked, c.backoff.Pause(try))
}

// tooLong is the error of a query whose next pause would pass longestWait.
func (c *Client) tooLong(failure *Error, wait time.Duration) *Error {
	last := c.errorf(Throttled, "%v; a pause of %v would pass the %d minutes that the client waits", failure, wait.Round(time.Second), longestWait/time.Minute)
	last.Status = failure.Status
	return last
}

// pause waits before a retry, unless that would pass the deadline.
func (c *Client) pause(ctx context.Context, failure *Error, wait time.Duration) error {
	if failure.overloaded() {
		c.limiter.hold(wait)
	}
	if !inTime(ctx, time.Now().Add(wait)) {
		late := c.errorf(OutOfTime, "%v; a pause of %v would pass the deadline", failure, wait.Round(time.Second))
		if c.options.OnWarning != nil {
			c.options.OnWarning(late.message) // the caller may go on with what it has, and not say why
		}
		return late
	}
	c.waiting.Store(&retryWait{time.Now().Add(wait), failure})
	if c.options.OnWait != nil {
		c.options.OnWait(wait, failure)
	}
	select {
	case <-time.After(wait):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

type retryWait struct {
	until  time.Time
	reason error
}

// Waiting returns how much longer the client waits before a retry, and the error
// that made it wait. The reason is nil if it is not waiting.
func (c *Client) Waiting() (left time.Duration, reason error) {
	if w := c.waiting.Load(); w != nil && time.Now().Before(w.until) {
		return time.Until(w.until), w.reason
	}
	return 0, nil
}

// parseRetryAfter reads a Retry-After header: seconds, or a date.
func parseRetryAfter(header string, now time.Time) (time.Duration, bool) {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second, true
	}
	date, err := http.ParseTime(header)
	if err != nil {
		return 0, false
	}
	return max(0, date.Sub(now)), true
}
