package crawl

import (
	"cmp"
	"context"
	"errors"
	"strconv"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// To read a graph in parts, the endpoint must sort the blank nodes from the rest,
// which takes it longer than sending every triple. A single reply avoids that. But it
// cannot be resumed, so it is tried once, and given up if it comes too slowly.

const stepTriedOneReply = "tried at once"

// timeForTenth is the time allowed for each tenth of the reply, so that an
// interruption loses half a minute at most.
func (cr *Crawler) timeForTenth() time.Duration { return cmp.Or(cr.testPace, 3*time.Second) }

// errNotInOneReply is a graph that must be read in parts.
const errNotInOneReply badReply = "the graph does not come in one reply"

// suitsOneReply reports whether to ask for a graph in one reply, given how long it
// took to count. A small one has little to gain, Virtuoso has a row cap, and under a
// time limit there is no time to lose.
func (c *crawl) suitsOneReply(total int64, counting time.Duration) bool {
	return total > replyRows && counting < c.timeForTenth() && !c.dialect.virtuoso && c.roundsEnd.IsZero()
}

// crawlInOneReply is [crawl.crawlWhole] in one reply.
func (c *crawl) crawlInOneReply(ctx context.Context, total int64) (int64, error) {
	scope := graph.Scope{Extent: graph.Whole}
	if err := c.begin(scope, taskOf(scope, stepTriedOneReply, strconv.FormatInt(total, 10))); err != nil {
		return 0, err
	}
	defer c.writer.Close()
	switch err := c.readInOneReply(ctx, total); {
	case err == nil:
		return c.finishWhole(ctx, total)
	case isFatal(err):
		return 0, err
	default:
		c.superseded = append(c.superseded, c.writer.ID())
		return 0, errNotInOneReply
	}
}

// readInOneReply stores the graph, unless an earlier run has, or has tried to.
func (c *crawl) readInOneReply(ctx context.Context, total int64) error {
	r := c.triples("the graph's triples", anyTriple, addTriple)
	r.stage, r.count = stageTriples, total
	stored, done, err := c.writer.Done(r.step())
	if err != nil {
		return err
	}
	g, ctx := errgroup.WithContext(ctx)
	if done {
		r.count = stored.Rows
	} else {
		if _, tried, err := c.writer.Done(stepTriedOneReply); tried || err != nil {
			return cmp.Or[error](err, errNotInOneReply)
		}
		if err := c.writer.NewBatch().Commit(cachedb.Step{Name: stepTriedOneReply}); err != nil {
			return err
		}
		g.Go(func() error { return c.attemptWithWatchdog(ctx, &r) })
	}
	// The total was counted under a LIMIT, which an endpoint may lower to its row cap.
	g.Go(func() error {
		if n, err := c.count(ctx, "s", anyTriple); err != nil || n == total {
			return err
		}
		return errNotInOneReply
	})
	if err := g.Wait(); err != nil || r.count == total {
		return err
	}
	return errNotInOneReply
}

// attemptWithWatchdog is [crawl.attempt], but reports its progress and ends if that is slow.
func (c *crawl) attemptWithWatchdog(ctx context.Context, r *read) error {
	rows := &progressSink{sink: r.open(), crawl: c, total: r.count}
	r.open = func() sink { return rows }
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() {
		for tenths := int64(1); ctx.Err() == nil; tenths++ {
			select {
			case <-ctx.Done():
			case <-time.After(c.timeForTenth()):
				if 10*rows.n.Load() < tenths*rows.total {
					cancel(errNotInOneReply)
				}
			}
		}
	}()
	c.report(stageTriples, 0, rows.total)
	err := c.attempt(ctx, r)
	if err == nil {
		c.report(stageTriples, r.count, r.count)
	} else if errors.Is(context.Cause(ctx), errNotInOneReply) {
		return errNotInOneReply
	}
	return err
}

// A progressSink shows how far a long reply has come.
type progressSink struct {
	sink
	crawl *crawl
	total int64
	n     atomic.Int64
}

func (g *progressSink) Row(row []rdf.Term) error {
	if n := g.n.Add(1); n%10_000 == 0 && n < g.total {
		g.crawl.report(stageTriples, n, g.total)
	}
	return g.sink.Row(row)
}

func (g *progressSink) Reset() {
	g.n.Store(0)
	g.sink.Reset()
}
