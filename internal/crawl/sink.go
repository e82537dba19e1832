package crawl

import (
	"crypto/rand"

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

func (s *cacheSink) commit(r *read) error {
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

// triples returns the read of a pattern on ?s, ?p and ?o, with exact literals.
func (c *crawl) triples(what, where string, add func(*cachedb.Batch, graph.Triple) error) read {
	r := newRead(what, where, "s", "p", "o")
	r.variables, r.columns = c.dialect.tripleColumns()
	r.open = c.intoCache(func(b *cachedb.Batch, row []rdf.Term) error {
		s, p, o := row[0], row[1], c.dialect.object(row)
		switch {
		case p.Kind == rdf.Unbound || o.Kind == rdf.Unbound:
			return badReply("the endpoint sends a part of a triple")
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
