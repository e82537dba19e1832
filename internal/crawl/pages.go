package crawl

import (
	"context"
	"fmt"
	"hash/maphash"
	"strings"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/rdf"
)

// maxPagedRows bounds the memory that the check of pages takes.
const maxPagedRows = 2_000_000

// errBadPages is pages that overlap or leave rows out.
const errBadPages badReply = "the pages do not add up"

// errNoPages is a read that pages do not suit.
const errNoPages badReply = "it cannot be read in pages"

// inPages tries a shortcut for a read that is past the row cap, or too costly to
// send. Each part of a division by hash makes the endpoint hash every row, whereas
// an OFFSET only skips them. Nothing promises that pages fit together, so they
// count only if they hold as many different rows as the endpoint has.
func (c *crawl) inPages(ctx context.Context, r *read, costly bool) error {
	if !r.pageable || !costly && !c.rowCap.exceeded(r.count) || r.count > maxPagedRows || c.badPages.Load() {
		return errNoPages
	}
	size := c.rowCap.page()
	if costly {
		size = min(size, r.count/(2*fanOut)+1)
	}
	rows := r.open()
	err := c.readPages(ctx, r, size, rows)
	if err == nil {
		c.noteSuccess()
		return rows.commit(r)
	}
	rows.Reset()
	if !isFatal(err) && !isTooCostly(err) {
		c.badPages.Store(true)
	}
	return err
}

func (c *crawl) readPages(ctx context.Context, r *read, size int64, into sink) error {
	seed, different := maphash.MakeSeed(), make(map[uint64]struct{})
	var sum int64
	for full := true; full; {
		rows, err := c.page(ctx, r, sum, size)
		if err != nil {
			return err
		}
		for _, row := range rows {
			different[hashRow(seed, row)] = struct{}{}
			if err := into.Row(row); err != nil {
				return err
			}
		}
		sum += int64(len(rows))
		full = int64(len(rows)) == size
		if sum > r.count || int64(len(different)) < sum && !c.schema.Repeats {
			return errBadPages
		}
	}
	if int64(len(different)) == r.count {
		return nil
	}
	where := "{ SELECT DISTINCT ?" + strings.Join(r.variables, " ?") + " WHERE { " + r.pattern(r.hashes) + " } }"
	n, err := c.count(ctx, r.variables[0], where)
	if err == nil && n != int64(len(different)) {
		return errBadPages
	}
	return err
}

// page returns the rows from an offset on, if they are as many as the count implies.
func (c *crawl) page(ctx context.Context, r *read, offset, size int64) (rows [][]rdf.Term, err error) {
	query := fmt.Sprintf("%s LIMIT %d OFFSET %d", r.query(), size, offset)
	err = retry(triesForLast, func() (err error) {
		rows, err = c.answer(ctx, query, r.variables...)
		switch cause := endpoint.CauseOf(err); {
		case cause == endpoint.OffsetLimit:
			return permanent{err}
		case err != nil && cause != endpoint.Capped:
			return err
		case int64(len(rows)) != min(size, r.count-offset):
			return errBadPages
		default:
			return nil
		}
	})
	return rows, err
}

func hashRow(seed maphash.Seed, row []rdf.Term) uint64 {
	var h maphash.Hash
	h.SetSeed(seed)
	for _, t := range row {
		maphash.WriteComparable(&h, t)
	}
	return h.Sum64()
}
