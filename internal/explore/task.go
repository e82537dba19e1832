package explore

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/human"
)

// progressDelay is how long a request waits for a task before it shows a progress bar.
const progressDelay = 1500 * time.Millisecond

// A task is work that may outlast the request that started it.
type task[T any] struct {
	stop    context.CancelFunc
	started time.Time
	at      atomic.Pointer[crawl.Progress]

	done    chan struct{} // closed once the fields below are set
	stopped time.Time
	value   T
	err     error
}

// A taskFunc does the work of a task, and reports its progress.
type taskFunc[T any] func(ctx context.Context, progress func(crawl.Progress)) (T, error)

func start[T any](s *server, do taskFunc[T]) *task[T] {
	ctx, stop := context.WithCancel(s.ctx)
	t := &task[T]{stop: stop, started: time.Now(), done: make(chan struct{})}
	t.at.Store(new(crawl.Progress))
	s.background.Go(func() {
		defer close(t.done)
		defer stop()
		t.value, t.err = do(ctx, func(at crawl.Progress) { t.at.Store(&at) })
		if t.stopped = time.Now(); t.err != nil && ctx.Err() != nil {
			t.err = ctx.Err() // any other error results from the cancellation
		}
	})
	return t
}

// startExclusive starts a task that uses the endpoint. It waits until no other task does.
func startExclusive[T any](s *server, do taskFunc[T]) *task[T] {
	return start(s, func(ctx context.Context, progress func(crawl.Progress)) (value T, err error) {
		select {
		case s.endpointUse <- struct{}{}:
			defer func() { <-s.endpointUse }()
			return do(ctx, progress)
		case <-ctx.Done():
			return value, ctx.Err()
		}
	})
}

// wait waits for the task for a limited time, and reports whether it has ended.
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
	text := cmp.Or(stages[at.Stage], "Working")
	if at.Total > 0 {
		text += ": " + human.Int(at.Done) + " of " + human.Int(at.Total)
	}
	return &progress{text + " (" + time.Since(t.started).Truncate(time.Second).String() + ")", at.Done, at.Total}
}

const maxLookups = 50

// lookups caches the start page's queries to the endpoint, so that a reload sends none.
type lookups struct {
	mu      sync.Mutex                     // keeps two requests from starting the same task
	classes *boundedMap[*task[classes]]    // by the name that was searched for
	costs   *boundedMap[*task[crawl.Cost]] // by class
}

func (l *lookups) forget() {
	for _, t := range l.classes.clear() {
		t.stop()
	}
	for _, t := range l.costs.clear() {
		t.stop()
	}
}

// lookUp returns the task for a key, and starts it unless it is known. One that
// failed is tried again after a while.
func lookUp[T any](s *server, known *boundedMap[*task[T]], key string, do func(context.Context) (T, error)) *task[T] {
	s.lookups.mu.Lock()
	defer s.lookups.mu.Unlock()
	t, ok := known.get(key)
	if !ok || t.ended() && t.err != nil && time.Since(t.stopped) > 2*progressDelay {
		t = startExclusive(s, func(ctx context.Context, _ func(crawl.Progress)) (T, error) {
			value, err := do(ctx)
			return value, s.Client.Diagnose(ctx, err)
		})
		known.put(key, t)
	}
	return t
}

// A lookupState is a lookup's value, its failure, or neither yet.
type lookupState[T any] struct {
	Value   T
	Pending bool
	Failure string
}

func stateOf[T, U any](t *task[T], describe func(T) U) lookupState[U] {
	switch {
	case !t.ended():
		return lookupState[U]{Pending: true}
	case t.err != nil:
		return lookupState[U]{Failure: sentence(t.err)}
	}
	return lookupState[U]{Value: describe(t.value)}
}
