package explore

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/human"
)

// patience is how long a request waits for a task before it shows its progress.
const patience = 1500 * time.Millisecond

// A task is work that may outlast the request that started it.
type task[T any] struct {
	stop    context.CancelFunc
	started time.Time
	at      atomic.Pointer[crawl.Progress]

	done    chan struct{} // closed once the rest is set
	stopped time.Time
	value   T
	err     error
}

// A work reports its progress to a function.
type work[T any] func(ctx context.Context, progress func(crawl.Progress)) (T, error)

func start[T any](s *server, do work[T]) *task[T] {
	ctx, stop := context.WithCancel(s.ctx)
	t := &task[T]{stop: stop, started: time.Now(), done: make(chan struct{})}
	t.at.Store(new(crawl.Progress))
	s.background.Go(func() {
		defer close(t.done)
		defer stop()
		t.value, t.err = do(ctx, func(at crawl.Progress) { t.at.Store(&at) })
		if t.stopped = time.Now(); t.err != nil && ctx.Err() != nil {
			t.err = ctx.Err() // whatever else went wrong follows from that
		}
	})
	return t
}

// startAsking starts work that uses the endpoint, as soon as no other does.
func startAsking[T any](s *server, do work[T]) *task[T] {
	return start(s, func(ctx context.Context, progress func(crawl.Progress)) (value T, err error) {
		select {
		case s.asking <- struct{}{}:
			defer func() { <-s.asking }()
			return do(ctx, progress)
		case <-ctx.Done():
			return value, ctx.Err()
		}
	})
}

// wait reports whether the task ends within some time.
func (t *task[T]) wait(most time.Duration) bool {
	select {
	case <-t.done:
	case <-time.After(most):
	}
	return t.ended()
}

func (t *task[T]) ended() bool {
	select {
	case <-t.done:
		return true
	default:
		return false
	}
}

// A progress says how far a task has come.
type progress struct {
	Text        string
	Done, Total int64 // Total is 0 while it is unknown
}

var stages = map[string]string{
	"survey": "Counting what is there", "triples": "Reading statements", "members": "Listing the members", "facts": "Reading their properties",
	"neighbours": "Reading what they link to", "labels": "Reading names", "attributes": "Sorting out the attributes",
	"search": "Searching for what stands out", Searched: "Working out the figures",
}

func (t *task[T]) progress() *progress {
	at := t.at.Load()
	text, known := stages[at.Stage]
	if !known {
		text = "Working"
	}
	if at.Total > 0 {
		text += ": " + human.Int(at.Done) + " of " + human.Int(at.Total)
	}
	return &progress{text + " (" + time.Since(t.started).Truncate(time.Second).String() + ")", at.Done, at.Total}
}
