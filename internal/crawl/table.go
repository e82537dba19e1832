package crawl

import (
	"context"
	"crypto/rand"
	"slices"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// A memorySink adds the rows of a small read to a table.
type memorySink struct {
	dialect dialect
	table   *[][]rdf.Term
	rows    [][]rdf.Term
	reply   string
}

func (s *memorySink) Row(row []rdf.Term) error {
	s.dialect.qualifyBlanks(row, s.reply)
	s.rows = append(s.rows, slices.Clone(row))
	return nil
}

func (s *memorySink) Reset() { s.rows = nil }

func (s *memorySink) commit(*read) error {
	*s.table = append(*s.table, s.rows...)
	return nil
}

// intoTable returns the opener of a read whose rows are added to a table.
func (c *crawl) intoTable(rows *[][]rdf.Term) func() sink {
	return func() sink { return &memorySink{dialect: c.dialect, table: rows, reply: rand.Text()} }
}

// table returns the rows of r.
func (c *crawl) table(ctx context.Context, r read) (rows [][]rdf.Term, err error) {
	r.open = c.intoTable(&rows)
	_, err = c.fetch(ctx, r)
	return rows, err
}

// requiredTable returns the solutions of a pattern, and fails rather than leave a gap.
func (c *crawl) requiredTable(ctx context.Context, what, where string, variables ...string) ([][]rdf.Term, error) {
	r := newRead(what, where, variables...)
	r.required = true
	return c.table(ctx, r)
}

// tableFor returns the rows of a read about some IRIs, halving them if it fails.
func (c *crawl) tableFor(ctx context.Context, iris []string, of func([]string) read) (rows [][]rdf.Term, err error) {
	if len(iris) == 0 {
		return nil, nil
	}
	r := of(iris)
	if len(iris) == 1 {
		return c.table(ctx, r)
	}
	r.open = c.intoTable(&rows)
	if err = c.try(ctx, &r, triesForBatch); err == nil || isFatal(err) {
		return rows, err
	}
	for half := range slices.Chunk(iris, (len(iris)+1)/2) {
		more, err := c.tableFor(ctx, half, of)
		if err != nil {
			return nil, err
		}
		rows = append(rows, more...)
	}
	return rows, nil
}

// first returns some solution of a pattern, or nil if it has none.
func (c *crawl) first(ctx context.Context, what, where string, variables ...string) ([]rdf.Term, error) {
	r := newRead(what, limited(where, 1, variables...), variables...)
	r.required, r.indivisible = true, true
	rows, err := c.table(ctx, r)
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	return rows[0], nil
}

// tally returns the number of solutions for each IRI that a variable takes,
// most first. Their sum is checked against count, or against a fresh one.
func (c *crawl) tally(ctx context.Context, what, where, variable string, count int64) ([]graph.Tally, error) {
	r := newRead(what, where, variable)
	r.variables, r.grouped, r.required, r.count = []string{variable, "n"}, true, true, count
	rows, err := c.table(ctx, r)
	var tallies []graph.Tally
	for _, row := range rows {
		if n, err := parseCount(row[1]); err == nil && row[0].Kind == rdf.IRI {
			tallies = append(tallies, graph.Tally{IRI: row[0].Value, Count: n})
		}
	}
	graph.SortTallies(tallies)
	return tallies, err
}

func sumOf(tallies []graph.Tally) (sum int64) {
	for _, t := range tallies {
		sum += t.Count
	}
	return sum
}

func irisOf(tallies []graph.Tally) []string {
	return mapped(tallies, func(t graph.Tally) string { return t.IRI })
}
