package crawl

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/rdf"
)

// How often a read is tried. Only failures that came quickly are repeated:
// they cost the endpoint little, and are more often luck than size.
const (
	triesForBatch = 2 // a smaller one is as good
	triesForPart  = 3 // it can still be divided
	triesForLast  = 10
	slowFailure   = 10 * time.Second
)

// A doubt is a reply that is well-formed but cannot be right.
type doubt string

func (d doubt) Error() string { return string(d) }

// errPastCap is a read that was not sent, since the endpoint would cut it short.
const errPastCap doubt = "it has more rows than the endpoint sends in one reply"

const errUnconfirmed doubt = "the endpoint sends an empty answer that it does not confirm"

// fatal reports whether err ends the crawl, however little is asked next.
func fatal(err error) bool {
	_, doubted := errors.AsType[doubt](err)
	return !doubted && endpoint.Fatal(err)
}

// persist repeats f, up to tries times, while another try may turn out better.
func persist(tries int, f func() error) error {
	for {
		start := time.Now()
		err := f()
		tries--
		if err == nil || tries == 0 || fatal(err) || certain(err) || time.Since(start) > slowFailure {
			return err
		}
	}
}

// enough marks a failure that is not to be tried again.
type enough struct{ error }

func (e enough) Unwrap() error { return e.error }

// certain reports whether the same query should be expected to fail again.
func certain(err error) bool {
	if _, ok := errors.AsType[enough](err); ok {
		return true
	}
	switch endpoint.CauseOf(err) {
	case endpoint.ReplyTooLarge, endpoint.Rejected, endpoint.OverLimit:
		return true
	default:
		return errors.Is(err, errPastCap) || isTooCostly(err)
	}
}

// try reads r in one piece. It leaves the latest count in r.
func (c *crawl) try(ctx context.Context, r *read, tries int) error {
	return persist(tries, func() error { return c.attempt(ctx, r) })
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
	rows := &counter{sink: r.open(), grouped: r.grouped}
	query := c.dialect.prologue() + r.query()
	err := c.strain.watch(query, func() error { return c.streamFor(r)(ctx, query, r.variables, rows) })
	// Virtuoso reports its cap also when the rows just fit.
	if capped := endpoint.CauseOf(err) == endpoint.Capped; err == nil || capped {
		err = c.check(ctx, r, rows.n, capped)
	}
	if err != nil {
		rows.Reset()
		return err
	}
	if r.count > 0 {
		c.succeed()
	}
	return rows.keep(r)
}

// streamFor returns the client's quicker way where a read is large enough to
// repay finding out whether it works. Virtuoso loses datatypes in it, and a
// Wikibase's budgets are not to be spent on trying.
func (c *crawl) streamFor(r *read) func(context.Context, string, []string, endpoint.Sink) error {
	const manyRows = 2000
	if r.count < manyRows || r.grouped || c.dialect.virtuoso || c.schema.Wikibase != nil {
		return c.Client.Stream
	}
	return c.Client.StreamCounted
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
		return doubt(fmt.Sprintf("the endpoint counts %s but sends %s", human.Count(r.count, "row", "rows"), human.Int(rows)))
	case rows == 0:
		return c.confirmEmpty(ctx, r)
	default:
		return nil
	}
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
	canary := "BIND(1 AS ?" + v + ")"
	if c.witness != "" {
		canary = "SELECT (?witness AS ?" + v + ") WHERE { " + c.witness + " } LIMIT 1"
	}
	n, err := c.countOnce(ctx, v, "{ "+r.pattern(r.span)+" } UNION { "+canary+" }")
	if err == nil && n != 1 {
		r.count = unknown
		return errUnconfirmed
	}
	return err
}

func (c *crawl) recount(ctx context.Context, r *read) error {
	n, err := c.countOnce(ctx, r.variables[0], r.pattern(r.span))
	if err == nil {
		r.count = n
	} else if isTooCostly(err) {
		r.count = unknown
	}
	return err
}

// answer returns the rows of a query.
func (c *crawl) answer(ctx context.Context, query string, variables ...string) (rows [][]rdf.Term, err error) {
	err = c.strain.watch(query, func() (err error) {
		rows, err = c.Client.Select(ctx, c.dialect.prologue()+query, variables...)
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
		return 0, doubt("the endpoint answers a count with " + human.Count(len(rows), "row", "rows"))
	default:
		return parseCount(rows[0][0])
	}
}

func parseCount(t rdf.Term) (int64, error) {
	n, err := strconv.ParseInt(t.Value, 10, 64)
	if err != nil || n < 0 {
		return 0, doubt(fmt.Sprintf("the endpoint gives %.40q as a count", t.Value))
	}
	return n, nil
}

// count returns a count that a read will check later.
func (c *crawl) count(ctx context.Context, variable, where string) (n int64, err error) {
	err = persist(triesForLast, func() (err error) {
		n, err = c.countOnce(ctx, variable, where)
		return err
	})
	return n, err
}

// confirm checks a count that no read will. An endpoint that gives up early
// counts too few, so it takes the highest count once that has come twice. Live
// data may never give the same twice, so a thousandth apart is near enough.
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
	return 0, doubt("the endpoint gives another count each time")
}

// A counter counts the solutions that reach a sink.
type counter struct {
	sink
	grouped bool
	n       int64
}

func (c *counter) Row(row []rdf.Term) error {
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

func (c *counter) Reset() {
	c.n = 0
	c.sink.Reset()
}
