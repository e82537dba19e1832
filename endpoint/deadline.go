package endpoint

import (
	"context"
	"time"
)

type deadlineKey struct{}

// WithDeadline returns a context in which queries fail at t with the cause
// [OutOfTime], or earlier if they would have to wait past t. Unlike
// [context.WithDeadline] it cancels nothing else, so the caller can go on to use
// the answers so far. The zero time is no deadline.
func WithDeadline(ctx context.Context, t time.Time) context.Context {
	if t.IsZero() || !inTime(ctx, t) {
		return ctx
	}
	return context.WithValue(ctx, deadlineKey{}, t)
}

// Deadline returns the earliest time given to [WithDeadline], and whether there is one.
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
func (c *Client) run(ctx context.Context, q call) (bool, error) {
	q.bypassCache = c.history.add(q.query) || c.bypassesCaches()
	deadline, ok := Deadline(ctx)
	if !ok {
		return c.negotiatePost(ctx, q)
	}
	limited, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	answer, err := c.negotiatePost(limited, q)
	if err != nil && limited.Err() != nil && ctx.Err() == nil {
		return false, c.outOfTime()
	}
	return answer, err
}
