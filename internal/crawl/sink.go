package crawl

import (
	"context"
	"crypto/rand"
	"slices"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// stepRepeats notes that the endpoint sent one triple twice in a reply.
const stepRepeats = "repeats"

// A rowFunc adds what a row says to a batch.
type rowFunc func(b *cachedb.Batch, row []rdf.Term) error

// A cacheSink streams rows into the cache.
type cacheSink struct {
	*crawl
	add   rowFunc
	batch *cachedb.Batch
	reply string
	err   error // from Reset, which cannot return it
}

// intoCache returns the opener of a read whose rows go to the cache.
func (c *crawl) intoCache(add rowFunc) func() sink {
	return func() sink { return &cacheSink{crawl: c, add: add, batch: c.writer.NewBatch(), reply: rand.Text()} }
}

func (s *cacheSink) Row(row []rdf.Term) error {
	if s.err != nil {
		return s.err
	}
	s.dialect.qualifyBlanks(row, s.reply)
	return s.add(s.batch, row)
}

func (s *cacheSink) Reset() {
	if err := s.batch.Discard(); err != nil {
		s.err = err
	}
	s.batch, s.reply = s.writer.NewBatch(), rand.Text()
}

func (s *cacheSink) keep(r *read) error {
	if s.err != nil {
		return s.err
	}
	if r.reply != nil {
		s.batch.Keep(*r.reply)
	}
	err := s.batch.Commit(cachedb.Step{Name: r.step(), Rows: r.count, Subjects: r.items})
	if err != nil || !s.batch.Repeated() {
		return err
	}
	return s.writer.NewBatch().Commit(cachedb.Step{Name: stepRepeats})
}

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

func (s *memorySink) keep(*read) error {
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

// first returns some solution of a pattern, or nil if it has none.
func (c *crawl) first(ctx context.Context, what, where string, variables ...string) ([]rdf.Term, error) {
	r := newRead(what, limited(where, 1, variables...), variables...)
	r.needed, r.whole = true, true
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
	r.variables, r.grouped, r.needed, r.count = []string{variable, "n"}, true, true, count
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

// triples returns the read of a pattern on ?s, ?p and ?o, with exact literals.
func (c *crawl) triples(what, where string, add func(*cachedb.Batch, graph.Triple) error) read {
	r := newRead(what, where, "s", "p", "o")
	r.variables, r.columns = c.dialect.tripleColumns()
	r.open = c.intoCache(func(b *cachedb.Batch, row []rdf.Term) error {
		s, p, o := row[0], row[1], c.dialect.object(row)
		switch {
		case p.Kind == rdf.Unbound || o.Kind == rdf.Unbound:
			return doubt("the endpoint sends a part of a triple")
		case s.Kind == rdf.Literal || p.Kind != rdf.IRI:
			return b.Add(rdf.NewIRI(p.Value), nonTriples, rdf.NewLiteral(s.String()+" "+o.String(), ""))
		default:
			return add(b, graph.Triple{Subject: s, Property: p.Value, Object: o})
		}
	})
	return r
}

// nonTriples is the scratch property that leads from a property to its rows that
// RDF does not allow. A reasoner makes them, as when it gives a literal a type.
const nonTriples = cachedb.Scratch + "non-triples"

func (c *crawl) countNonTriples() (int64, error) {
	edges, err := c.writer.Edges(nonTriples)
	if err != nil {
		return 0, err
	}
	return int64(len(edges.Subjects)), nil
}

func addTriple(b *cachedb.Batch, t graph.Triple) error { return b.Add(t.Subject, t.Property, t.Object) }

// mark puts a node in the set that a scratch property stands for.
func mark(b *cachedb.Batch, node rdf.Term, set string) error {
	return b.Add(node, set, rdf.NewLiteral("", ""))
}
