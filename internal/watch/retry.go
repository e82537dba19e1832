package watch

import (
	"context"
	"errors"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/usage"
)

// An Attempt passes on to a run what the earlier runs have shown.
type Attempt struct {
	// Succeeded is set once a run has worked, which proves the endpoint's address right.
	Succeeded bool
	// Resume is set if the last crawl failed after much work. Resuming mixes
	// older data with newer, so it must save enough to be worth it.
	Resume bool
}

// analyze runs the job's analysis, and notes its outcome for the next attempt.
func (w *Watcher) analyze(ctx context.Context) (*insight.Run, error) {
	const muchWork = 5 * time.Minute
	start := w.Clock.Now()
	run, err := w.Analyze(ctx, w.attempt)
	long := w.Clock.Now().Sub(start) > muchWork || endpoint.CauseOf(err) == endpoint.OutOfTime
	w.attempt = Attempt{Succeeded: w.attempt.Succeeded || err == nil, Resume: err != nil && (w.attempt.Resume || long)}
	return run, err
}

// isFatal reports whether the job's options are wrong. After a successful run they are not:
// a class that is unknown now has vanished, and may return.
func (w *Watcher) isFatal(err error) bool { return errors.Is(err, usage.Err) && !w.attempt.Succeeded }

// worthRetrying reports whether to try again before the next scheduled run. An
// endpoint that has refused us is left alone until then.
func worthRetrying(err error) bool {
	switch endpoint.CauseOf(err) {
	case endpoint.Forbidden, endpoint.Unauthorized, endpoint.Throttled, endpoint.BudgetSpent:
		return false
	default:
		return !errors.Is(err, usage.Err)
	}
}

// A backoff doubles the pause between retries, up to an hour.
type backoff struct{ first, pause time.Duration }

func (b *backoff) next() time.Duration {
	b.pause = min(max(b.first, 2*b.pause), time.Hour)
	return b.pause
}
