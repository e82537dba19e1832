package crawl

import (
	"context"
	"fmt"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/human"
)

// These bound the work on one read, so that nothing loops for ever.
const (
	fanOut   = 4    // parts of a division, unless the row cap calls for more
	maxParts = 1024 // of one division
	maxDepth = 8    // divisions of divisions
	fewRows  = 64   // a read of no more gets all its tries before it is divided
	maxLost  = 4    // failed parts, after which the rest is not tried
)

// A division is the reading of one read in as many parts as it takes.
type division struct {
	*crawl
	lost  int
	cause error // of the first loss
}

// fetch reads all of r, dividing it as need be, and returns its number of
// solutions. What cannot be read becomes a gap, or an error if r is required.
func (c *crawl) fetch(ctx context.Context, r read) (int64, error) {
	d := division{crawl: c}
	n, err := d.fetch(ctx, &r, 0)
	switch {
	case err != nil || d.cause == nil:
		return n, err
	case r.required:
		return n, fmt.Errorf("could not read %s: %w", r.what, d.cause)
	default:
		return n, c.addGap(r.what, r.count-n, d.cause)
	}
}

func (d *division) fetch(ctx context.Context, r *read, depth int) (int64, error) {
	if r.stage != "" && r.items == nil {
		if step, done, err := d.writer.Done(r.step()); done || err != nil {
			return step.Rows, err
		}
	}
	tries := 0
	err := retry(triesForLast, func() error {
		err := d.attempt(ctx, r)
		if tries++; err != nil && tries >= triesForPart && r.count > fewRows && !ranOutOfResources(err) && divisible(r, depth, err) {
			return permanent{err}
		}
		return err
	})
	switch {
	case err == nil:
		return r.count, nil
	case isFatal(err):
		return 0, err
	case !divisible(r, depth, err):
		d.lose(err)
		return 0, nil
	}
	switch paged := d.inPages(ctx, r, isTooCostly(err)); {
	case paged == nil, isFatal(paged):
		return r.count, paged
	case isTooCostly(paged), d.schema.NoMD5: // no part by hash is cheaper than a page
		d.lose(err)
		return 0, nil
	default:
		return d.inParts(ctx, r, depth)
	}
}

func divisible(r *read, depth int, err error) bool {
	switch {
	case r.indivisible:
		return false
	case endpoint.CauseOf(err) == endpoint.Rejected, endpoint.CauseOf(err) == endpoint.RequestTooLarge:
		return false // the parts' queries are only longer
	case isTooCostly(err) && (r.grouped || r.count <= fewRows):
		return false // the cost lies in finding the rows, and each part would find them all
	case r.count == unknown:
		return depth == 0 // a filter seldom makes a count cheaper
	default:
		return r.count > 1 && depth < maxDepth && r.hashes.to-r.hashes.from > 1
	}
}

func (d *division) inParts(ctx context.Context, r *read, depth int) (int64, error) {
	n := int64(fanOut)
	if !r.grouped && d.rowCap.exceeded(r.count) {
		n = min(maxParts, r.count/d.rowCap.targetRows()+1)
	}
	var sum int64
	lostBefore := d.lost
	for _, part := range r.divide(int(n)) {
		if d.lost >= maxLost || d.lost > 0 && r.required || isTooCostly(d.cause) {
			return sum, nil
		}
		rows, err := d.fetch(ctx, &part, depth+1)
		if err != nil {
			return 0, err
		}
		sum += rows
	}
	if d.lost > lostBefore {
		return sum, nil
	}
	if err := d.checkSum(ctx, r, sum); isFatal(err) {
		return 0, err
	} else if err != nil {
		d.lose(err)
		return sum, nil
	}
	if r.stage == "" {
		return sum, nil
	}
	return sum, d.writer.NewBatch().Commit(cachedb.Step{Name: r.step(), Rows: sum, Subjects: r.items})
}

// checkSum holds the parts against the whole. Each part agreed with its own
// count, but an engine that gets the hash filter wrong does so in both.
func (d *division) checkSum(ctx context.Context, r *read, sum int64) error {
	if r.count == unknown || r.count == sum {
		return nil
	}
	return retry(triesForLast, func() error {
		if err := d.recount(ctx, r); err != nil || r.count == sum {
			return err
		}
		return badReply(fmt.Sprintf("the endpoint counts %s in all but %s in parts; the data may be changing",
			human.Count(r.count, "row", "rows"), human.Int(sum)))
	})
}

func (d *division) lose(err error) {
	if d.lost++; d.cause == nil {
		d.cause = err
	}
}
