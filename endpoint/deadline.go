package endpoint

import (
	"context"
	"time"
)

type deadlineKey struct{}

// WithDeadline returns a context under which queries end at t, with the cause
// [OutOfTime]. The context itself goes on, so that its holder can still make
// something of the answers so far. The zero time is no deadline.
func WithDeadline(ctx context.Context, t time.Time) context.Context {
	if t.IsZero() || !inTime(ctx, t) {
		return ctx
	}
	return context.WithValue(ctx, deadlineKey{}, t)
}

// Deadline returns the deadline of queries, and whether there is one.
func Deadline(ctx context.Context) (time.Time, bool) {
	t, ok := ctx.Value(deadlineKey{}).(time.Time)
	return t, ok
}

// inTime reports whether t is before the deadline of queries, if there is one.
func inTime(ctx context.Context, t time.Time) bool {
	deadline, ok := Deadline(ctx)
	return !ok || t.Before(deadline)
}

// run asks q, until the deadline at most.
func (c *Client) run(ctx context.Context, q question) (bool, error) {
	q.fresh = c.wantsFresh(q.query)
	deadline, ok := Deadline(ctx)
	if !ok {
		return c.askInManner(ctx, q)
	}
	limited, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	answer, err := c.askInManner(limited, q)
	if err != nil && limited.Err() != nil && ctx.Err() == nil {
		return false, c.outOfTime()
	}
	return answer, err
}
