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
// which takes it longer than to send every triple. One reply needs none of that. But
// it is all or nothing, so it is tried once, and given up unless it keeps a good pace.

const (
	// timeForTenth bounds what an interruption loses to half a minute.
	timeForTenth    = 3 * time.Second
	stepTriedAtOnce = "tried at once"
)

// errNotAtOnce is a graph that must be read in parts.
const errNotAtOnce doubt = "the graph does not come in one reply"

// suitsOneReply reports whether to try that for a graph that took so long to count.
// A small one has little to gain, Virtuoso has a row cap, and under a time limit
// there is no time to lose.
func (c *crawl) suitsOneReply(total int64, counting time.Duration) bool {
	return total > replyRows && counting < timeForTenth && !c.dialect.virtuoso && c.roundsEnd.IsZero()
}

// crawlAtOnce is [crawl.crawlWhole] in one reply.
func (c *crawl) crawlAtOnce(ctx context.Context, total int64) (int64, error) {
	scope := graph.Scope{Extent: graph.Whole}
	if err := c.begin(scope, taskOf(scope, stepTriedAtOnce, strconv.FormatInt(total, 10))); err != nil {
		return 0, err
	}
	defer c.writer.Close()
	switch err := c.readAtOnce(ctx, total); {
	case err == nil:
		return c.finishWhole(ctx, total)
	case fatal(err):
		return 0, err
	default:
		c.superseded = append(c.superseded, c.writer.ID())
		return 0, errNotAtOnce
	}
}

// readAtOnce stores the graph, unless an earlier run has, or has tried to.
func (c *crawl) readAtOnce(ctx context.Context, total int64) error {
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
		if _, tried, err := c.writer.Done(stepTriedAtOnce); tried || err != nil {
			return cmp.Or[error](err, errNotAtOnce)
		}
		if err := c.writer.NewBatch().Commit(cachedb.Step{Name: stepTriedAtOnce}); err != nil {
			return err
		}
		g.Go(func() error { return c.attemptAtPace(ctx, &r) })
	}
	// The total was counted under a LIMIT, which an endpoint may lower to its row cap.
	g.Go(func() error {
		if n, err := c.count(ctx, "s", anyTriple); err != nil || n == total {
			return err
		}
		return errNotAtOnce
	})
	if err := g.Wait(); err != nil || r.count == total {
		return err
	}
	return errNotAtOnce
}

// attemptAtPace is [crawl.attempt], but reports its progress and ends if that is slow.
func (c *crawl) attemptAtPace(ctx context.Context, r *read) error {
	rows := &gauge{sink: r.open(), crawl: c, total: r.count}
	r.open = func() sink { return rows }
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() {
		for tenths := int64(1); ctx.Err() == nil; tenths++ {
			select {
			case <-ctx.Done():
			case <-time.After(timeForTenth):
				if 10*rows.n.Load() < tenths*rows.total {
					cancel(errNotAtOnce)
				}
			}
		}
	}()
	c.report(stageTriples, 0, rows.total)
	err := c.attempt(ctx, r)
	if err == nil {
		c.report(stageTriples, r.count, r.count)
	} else if errors.Is(context.Cause(ctx), errNotAtOnce) {
		return errNotAtOnce
	}
	return err
}

// A gauge shows how far a long reply has come.
type gauge struct {
	sink
	crawl *crawl
	total int64
	n     atomic.Int64
}

func (g *gauge) Row(row []rdf.Term) error {
	if n := g.n.Add(1); n%10_000 == 0 && n < g.total {
		g.crawl.report(stageTriples, n, g.total)
	}
	return g.sink.Row(row)
}

func (g *gauge) Reset() {
	g.n.Store(0)
	g.sink.Reset()
}
