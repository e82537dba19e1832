package crawl

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/rdf"
)

// A querier sends queries to the endpoint. Tests put their own in the client's place, to
// see what is made of each reply.
type querier interface {
	Select(ctx context.Context, query string, variables ...string) ([][]rdf.Term, error)
	Stream(ctx context.Context, query string, variables []string, sink endpoint.Sink) error
	StreamCounted(ctx context.Context, query string, variables []string, sink endpoint.Sink) error
	Concurrency() int
}

// try reads r in one piece. It leaves the latest count in r.
func (c *crawl) try(ctx context.Context, r *read, tries int) error {
	return retry(tries, func() error { return c.attempt(ctx, r) })
}

// attempt asks for the rows of r, and keeps them if a count agrees.
func (c *crawl) attempt(ctx context.Context, r *read) error {
	if r.count == unknown {
		if err := c.recount(ctx, r); err != nil {
			return err
		}
	}
	if !r.grouped && c.rowCap.exceeded(r.count) {
		return errPastCap
	}
	rows := &countingSink{sink: r.open(), grouped: r.grouped}
	query := c.dialect.prologue() + r.query()
	err := c.costs.watch(query, func() error { return c.streamFor(r)(ctx, query, r.variables, rows) })
	// Virtuoso reports its cap also when the rows just fit.
	if capped := endpoint.CauseOf(err) == endpoint.Capped; err == nil || capped {
		err = c.check(ctx, r, rows.n, capped)
	}
	if err != nil {
		rows.Reset()
		return err
	}
	if r.count > 0 {
		c.noteSuccess()
	}
	return rows.commit(r)
}

// streamFor returns the client's method for a read. The faster result format costs
// requests to try out, so only large reads use it. Virtuoso loses datatypes in it.
func (c *crawl) streamFor(r *read) func(context.Context, string, []string, endpoint.Sink) error {
	const manyRows = 2000
	if r.count < manyRows || r.grouped || c.dialect.virtuoso || c.rationed() {
		return c.querier.Stream
	}
	return c.querier.StreamCounted
}

// check holds the number of rows against the count, which may itself be wrong.
func (c *crawl) check(ctx context.Context, r *read, rows int64, capped bool) error {
	if rows != r.count && (!capped || rows > r.count) {
		if err := c.recount(ctx, r); err != nil {
			return err
		}
	}
	if !r.grouped {
		c.rowCap.observe(rows, r.count, capped)
	}
	switch {
	case rows != r.count:
		return errMiscounted(human.Count(r.count, "row", "rows"), rows)
	case rows == 0:
		return c.confirmEmpty(ctx, r)
	default:
		return nil
	}
}

func errMiscounted(counted string, sent int64) error {
	return badReply("the endpoint counts " + counted + " but sends " + human.Int(sent))
}

// confirmEmpty tells "there is none" from an endpoint that answers nothing to
// everything, by counting the read together with one row that must be there.
func (c *crawl) confirmEmpty(ctx context.Context, r *read) error {
	v := r.variables[0]
	if c.schema.Wikibase != nil {
		// In a union, Blazegraph would plan the pattern without regard to its VALUES.
		if err := c.recount(ctx, r); err != nil || r.count == 0 {
			return err
		}
		return errUnconfirmed
	}
	sentinel := "BIND(1 AS ?" + v + ")"
	if c.knownMatch != "" {
		sentinel = "SELECT (?witness AS ?" + v + ") WHERE { " + c.knownMatch + " } LIMIT 1"
	}
	n, err := c.countOnce(ctx, v, "{ "+r.pattern(r.hashes)+" } UNION { "+sentinel+" }")
	if err == nil && n != 1 {
		r.count = unknown
		return errUnconfirmed
	}
	return err
}

func (c *crawl) recount(ctx context.Context, r *read) error {
	n, err := c.countOnce(ctx, r.variables[0], r.pattern(r.hashes))
	if err == nil {
		r.count = n
	} else if isTooCostly(err) {
		r.count = unknown
	}
	return err
}

// answer returns the rows of a query.
func (c *crawl) answer(ctx context.Context, query string, variables ...string) (rows [][]rdf.Term, err error) {
	err = c.costs.watch(query, func() (err error) {
		rows, err = c.querier.Select(ctx, c.dialect.prologue()+query, variables...)
		return err
	})
	return rows, err
}

// allRows stands for a variable in COUNT(*), on which some engines fail.
const allRows = "*"

// countOnce counts by a variable.
func (c *crawl) countOnce(ctx context.Context, variable, where string) (int64, error) {
	if variable != allRows {
		variable = "?" + variable
	}
	rows, err := c.answer(ctx, "SELECT (COUNT("+variable+") AS ?n) WHERE { "+where+" }", "n")
	switch {
	case err != nil && endpoint.CauseOf(err) != endpoint.Capped:
		return 0, err
	case len(rows) != 1:
		return 0, badReply("the endpoint answers a count with " + human.Count(len(rows), "row", "rows"))
	default:
		return parseCount(rows[0][0])
	}
}

func parseCount(t rdf.Term) (int64, error) {
	n, err := strconv.ParseInt(t.Value, 10, 64)
	if err != nil || n < 0 {
		return 0, badReply(fmt.Sprintf("the endpoint gives %.40q as a count", t.Value))
	}
	return n, nil
}

// count returns a count that a read will check later.
func (c *crawl) count(ctx context.Context, variable, where string) (n int64, err error) {
	err = retry(triesForLast, func() (err error) {
		n, err = c.countOnce(ctx, variable, where)
		return err
	})
	return n, err
}

// confirm checks a count that no read will. An endpoint that gives up early
// counts too few, so it takes the highest count once that has come twice. Live
// data may never give the same twice, so counts within 0.1% of each other agree.
func (c *crawl) confirm(ctx context.Context, variable, where string, first int64) (int64, error) {
	counts := []int64{first}
	for range triesForLast {
		n, err := c.count(ctx, variable, where)
		if err != nil {
			return 0, err
		}
		highest := slices.Max(counts)
		if max(n-highest, highest-n) <= highest/1000 {
			return n, nil
		}
		counts = append(counts, n)
	}
	return 0, badReply("the endpoint gives another count each time")
}

// A countingSink counts the solutions that reach a sink.
type countingSink struct {
	sink
	grouped bool
	n       int64
}

func (c *countingSink) Row(row []rdf.Term) error {
	// Some engines make one empty group of no solutions, and Fuseki sends an empty
	// line before it tells of a timeout.
	if row[0].Kind == rdf.Unbound {
		return nil
	}
	solutions := int64(1)
	if c.grouped {
		var err error
		if solutions, err = parseCount(row[1]); err != nil {
			return err
		}
	}
	c.n += solutions
	return c.sink.Row(row)
}

func (c *countingSink) Reset() {
	c.n = 0
	c.sink.Reset()
}

// ask returns the answer to a query that no count can check.
func (c *crawl) ask(ctx context.Context, tries int, query string, variables ...string) (rows [][]rdf.Term, err error) {
	err = retry(tries, func() (err error) {
		rows, err = c.answer(ctx, query, variables...)
		return err
	})
	return rows, err
}
