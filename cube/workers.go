package cube

import (
	"context"
	"sync"
	"sync/atomic"
)

// workers bounds the goroutines at work in loops that nest. A loop runs on its
// caller's goroutine and starts others whenever the semaphore allows, so that the
// last long task of an outer loop gets help with its inner ones.
type workers struct {
	running chan struct{} // holds a token for each goroutine at work; nil if there is only one
}

func newWorkers(n int) *workers {
	if n == 1 {
		return &workers{}
	}
	w := &workers{running: make(chan struct{}, n)}
	w.running <- struct{}{} // the caller's
	return w
}

// each calls task(0) to task(n-1) and waits for them. It starts none once ctx is done.
func (w *workers) each(ctx context.Context, n int, task func(i int)) {
	if w.running == nil || n == 1 {
		for i := 0; i < n && ctx.Err() == nil; i++ {
			task(i)
		}
		return
	}
	var (
		next    atomic.Int64
		helpers sync.WaitGroup
		work    func()
	)
	work = func() {
		defer func() { <-w.running }()
		for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
			if i+1 < n && w.tryAcquire() {
				helpers.Go(work)
			}
			task(i)
		}
	}
	work()
	helpers.Wait()
	w.running <- struct{}{} // the caller gave up its token while it waited
}

func (w *workers) tryAcquire() bool {
	select {
	case w.running <- struct{}{}:
		return true
	default:
		return false
	}
}

// split calls task on ranges that cover [0, n), and waits for them all.
func (w *workers) split(n int, task func(from, to int)) {
	const size = 1 << 16 // worth a goroutine
	w.each(context.Background(), (n+size-1)/size, func(i int) { task(i*size, min((i+1)*size, n)) })
}
