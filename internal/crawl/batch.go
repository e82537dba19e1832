package crawl

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/RoaringBitmap/roaring/v2"
	"golang.org/x/sync/errgroup"
)

const (
	firstBatch = 500
	maxBatch   = 2000 // Virtuoso fails on much longer VALUES
	// slowBatch is well within the time limits of public endpoints.
	slowBatch = 15 * time.Second
)

// A job is a read for each of many numbered items, such as subjects or
// properties, to be made a batch at a time.
type job struct {
	stage string // of the steps that note which items are done
	title string // of the progress, if any is to be shown
	items *roaring.Bitmap
	// read returns the read for some items. A single item is the last resort,
	// and its read may be divided further.
	read func(items []uint32) read
	// of takes the place of read where the items are subjects. See [job.ownedBy] for owner.
	of    func(iris []string) read
	owner string
	// rows, if set, gives the count of each item's rows.
	rows func(item uint32) int64
}

// upTo returns the items numbered below n.
func upTo(n int) *roaring.Bitmap {
	items := roaring.New()
	items.AddRange(0, uint64(n))
	return items
}

// A runner hands out the items of a job that are not done.
type runner struct {
	*crawl
	job
	sizer batchSizer

	mu          sync.Mutex
	queue       roaring.IntPeekable
	done, total int64
}

// runJob does what is left of a job.
func (c *crawl) runJob(ctx context.Context, j job) error {
	step, _, err := c.writer.Done(j.stage)
	if err != nil {
		return err
	}
	left := roaring.AndNot(j.items, step.Subjects)
	// An item that already has a gap, here or in its triples, is not asked for again.
	left.AndNot(roaring.Or(c.lostIn(j.stage), c.lostIn(stageTriples)))
	if left.IsEmpty() {
		return nil
	}
	if err := c.replay(ctx, j, left); err != nil {
		return err
	}
	if err := c.runSome(ctx, j, left); err != nil {
		return err
	}
	if step, _, err = c.writer.Done(j.stage); err == nil {
		c.lost[j.stage] = roaring.Or(c.lostIn(j.stage), roaring.AndNot(j.items, step.Subjects))
	}
	return err
}

// runSome asks the endpoint for some items of a job.
func (c *crawl) runSome(ctx context.Context, j job, left *roaring.Bitmap) error {
	r := &runner{crawl: c, job: j, sizer: batchSizer{size: firstBatch}, queue: left.Iterator(), total: j.weigh(j.items.Iterator())}
	r.advance(r.total - j.weigh(left.Iterator()))
	g, ctx := errgroup.WithContext(ctx)
	for range c.querier.Concurrency() {
		g.Go(func() error {
			for items := r.take(); len(items) > 0; items = r.take() {
				if err := r.work(ctx, items); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return g.Wait()
}

func (r *runner) readOf(items []uint32) (read, error) {
	if r.of == nil {
		return r.read(items), nil
	}
	terms, err := r.writer.Terms(items)
	if err != nil {
		return read{}, err
	}
	return r.recordedRead(r.job, valuesOf(terms)), nil
}

func (c *crawl) lostIn(stage string) *roaring.Bitmap { return cmp.Or(c.lost[stage], roaring.New()) }

// weigh returns the measure of progress of some items: their rows, or their number.
func (j job) weigh(items roaring.IntIterable) (sum int64) {
	for items.HasNext() {
		if item := items.Next(); j.rows != nil {
			sum += j.rows(item)
		} else {
			sum++
		}
	}
	return sum
}

func (r *runner) take() (items []uint32) {
	size, room := r.sizer.next(), r.rowCap.targetRows()
	r.mu.Lock()
	defer r.mu.Unlock()
	for len(items) < size && r.queue.HasNext() {
		if r.rows != nil {
			if room -= r.rows(r.queue.PeekNext()); room < 0 && len(items) > 0 {
				break
			}
		}
		items = append(items, r.queue.Next())
	}
	return items
}

// work reads items, in smaller batches if they fail together. Every turn of the
// loop either finishes an item or lowers the limit, so it ends.
func (r *runner) work(ctx context.Context, items []uint32) error {
	for limit := len(items); len(items) > 0; {
		some := items[:min(limit, len(items), r.sizer.next())]
		batch, err := r.readOf(some)
		if err != nil {
			return err
		}
		batch.stage, batch.items = r.stage, roaring.BitmapOf(some...)
		weight := r.weigh(batch.items.Iterator())
		if r.rows != nil {
			batch.count = weight
		}
		start := time.Now()
		if len(some) == 1 {
			batch.count, err = r.fetch(ctx, batch)
		} else if err = r.try(ctx, &batch, triesForBatch); err != nil && !isFatal(err) {
			if len(some) > firstBatch && (ranOutOfResources(err) || isTooCostly(err)) {
				r.slowBatches.Store(true)
			}
			limit = r.sizer.shrink(len(some), r.fitting(len(some), batch.count), time.Since(start))
			continue
		}
		if err != nil {
			return err
		}
		r.sizer.grow(len(some), r.fitting(len(some), batch.count), time.Since(start))
		r.advance(weight)
		items = items[len(some):]
		limit = len(items)
	}
	return nil
}

// fitting returns how many items fit in a reply, given the rows that n of them have.
func (r *runner) fitting(n int, rows int64) int {
	most := maxBatch
	if r.slowBatches.Load() {
		most /= 2
	}
	if rows <= 0 || r.rows != nil && rows <= r.rowCap.targetRows() {
		return most
	}
	return int(max(1, min(int64(most), int64(n)*r.rowCap.targetRows()/rows)))
}

func (r *runner) advance(weight int64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.done += weight
	r.report(r.title, r.done, r.total)
}

// A batchSizer keeps the size of the next batch. It halves on a failure and doubles on
// success, but waits ever longer before it goes back to a size that failed.
type batchSizer struct {
	mu         sync.Mutex
	size       int
	failed     int // the size that failed last
	wait, hold int // successes left until it may grow, and how many that was at first
}

func (p *batchSizer) next() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.size
}

// shrink notes that a batch of n failed, and returns a size below n.
func (p *batchSizer) shrink(n, fitting int, took time.Duration) int {
	p.mu.Lock()
	defer p.mu.Unlock()
	if fitting < n { // too many rows, which says nothing about other items
		p.size = fitting
		return p.size
	}
	if n < p.failed-1 {
		p.hold = 0
	}
	p.hold = min(32, max(1, 2*p.hold))
	p.failed, p.wait, p.size = n, p.hold, n/2
	if took > slowFailure {
		p.size = max(1, n/4)
	}
	return p.size
}

// grow notes that a batch of n was read.
func (p *batchSizer) grow(n, fitting int, took time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case took > slowBatch:
		p.size = max(1, n/2)
	case p.wait > 0:
		p.wait--
	case p.failed == 0:
		p.size = max(p.size, 4*n)
	default:
		p.size = max(p.size, 2*n)
	}
	p.size = min(p.size, fitting)
}
