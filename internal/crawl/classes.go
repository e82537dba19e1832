package crawl

import (
	"context"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// Classes asks for the largest classes alone, to choose among before a crawl. It
// returns them as a survey, with the triples that name them, and writes nothing.
// A Wikibase is too large to count, and gives none.
func (cr *Crawler) Classes(ctx context.Context, most int) (s graph.Survey, names graph.Graph, err error) {
	c := cr.newCrawl(snapshot.Request{})
	defer c.releaseGraphs()
	if err := c.prepare(ctx); err != nil {
		return s, nil, err
	}
	if s.Schema = c.schema; s.Schema.Wikibase != nil {
		return s, graph.NewMemory(nil), nil
	}
	if s.Classes, err = c.tally(ctx, "the classes", memberships(classIsIRI, c.schema.Repeats), "class", unknown); err != nil && !fatal(err) {
		s.Partial = "the endpoint could not count the whole graph, so counts are of its first triples"
		s.Classes, err = c.tallyFirst(ctx, "the classes", memberships("", c.schema.Repeats), "class", glimpsesOfClasses)
	}
	if s.Classes = s.Classes[:min(most, len(s.Classes))]; err != nil || len(s.Classes) == 0 {
		return s, graph.NewMemory(nil), err
	}
	const label = vocab.RDFS + "label"
	rows, err := c.table(ctx, newRead("the names of the classes", c.dialect.restrict("s", irisOf(s.Classes), "", "?s "+rdf.Ref(label)+" ?o ."), "s", "o"))
	if fatal(err) { // else their IRIs will do
		return s, nil, err
	}
	triples := make([]graph.Triple, len(rows))
	for i, row := range rows {
		triples[i] = graph.Triple{Subject: row[0], Property: label, Object: row[1]}
	}
	return s, graph.NewMemory(triples), nil
}
