package crawl

import (
	"context"
	"fmt"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

const (
	anyTriple     = "?s ?p ?o"
	classIsIRI    = " FILTER(isIRI(?class))"
	partialSurvey = "the endpoint could not count the whole graph, so counts are of its first triples"
	// chunkRows is how many rows are counted at a time where all of them cannot be.
	chunkRows = 100_000
	// An index keeps the members of a class together, so the first chunk shows
	// only a few classes.
	chunksOfClasses = 10
)

// survey counts the classes and properties of a graph that is too large to
// read. Where the endpoint cannot count it all, it counts the first triples.
func (c *crawl) survey(ctx context.Context) (s graph.Survey, err error) {
	c.report("survey", 0, 3)
	partial := c.cannotScan
	if !partial {
		s.Properties, err = c.tally(ctx, "the properties", anyTriple, "p", unknown)
		s.Triples, partial = sumOf(s.Properties), err != nil
	}
	if partial && !isFatal(err) {
		s.Triples, s.Partial = 0, partialSurvey
		s.Properties, err = c.tallyFirst(ctx, "the properties", anyTriple, "p", 1)
	}
	if err != nil {
		return s, err
	}
	c.report("survey", 1, 3)
	if err := c.surveyClasses(ctx, &s); err != nil {
		return s, err
	}
	c.report("survey", 2, 3)
	if err = c.readOntology(ctx); err == nil {
		err = c.addEquivalentsOfSurveyed(ctx, s)
	}
	// Repeats make the counts too high for a test of saturation.
	if err == nil && s.Partial == "" && !c.schema.Repeats && hasSubclass(s.Classes, c.schema.Ontology) {
		err = c.recountClasses(ctx, &s)
	}
	s.Schema = c.schema
	c.report("survey", 3, 3)
	return s, err
}

func (c *crawl) surveyClasses(ctx context.Context, s *graph.Survey) (err error) {
	if s.Classes, err = c.tally(ctx, "the classes", memberships(classIsIRI, c.schema.Repeats), "class", unknown); err != nil && !isFatal(err) {
		s.Partial = partialSurvey
		s.Classes, err = c.tallyFirst(ctx, "the classes", memberships("", c.schema.Repeats), "class", chunksOfClasses)
	}
	return err
}

// memberships binds ?class for each of its members.
func memberships(filter string, distinct bool) string {
	where := "?s a ?class" + filter
	if distinct {
		return "{ SELECT DISTINCT ?s ?class WHERE { " + where + " } }"
	}
	return where
}

// tallyFirst is tally for the first solutions, in up to a number of chunks. It makes
// them smaller if they are too costly, and keeps what it has once one fails.
func (c *crawl) tallyFirst(ctx context.Context, what, where, variable string, chunks int) ([]graph.Tally, error) {
	sums := make(map[string]int64)
	for offset, size := int64(0), int64(chunkRows); chunks > 0; {
		part := fmt.Sprintf("{ SELECT ?%s WHERE { %s } LIMIT %d OFFSET %d } FILTER(isIRI(?%[1]s))", variable, where, size, offset)
		tallies, err := c.tally(ctx, what, part, variable, unknown)
		if isTooCostly(err) && size == chunkRows {
			size /= 4
			continue
		}
		if isFatal(err) || err != nil && offset == 0 {
			return nil, err
		}
		if err != nil {
			break
		}
		for _, t := range tallies {
			sums[t.IRI] += t.Count
		}
		if sumOf(tallies) < size*9/10 { // the last, though some rows may be no IRIs
			break
		}
		offset, chunks = offset+size, chunks-1
	}
	var tallies []graph.Tally
	for iri, n := range sums {
		tallies = append(tallies, graph.Tally{IRI: iri, Count: n})
	}
	graph.SortTallies(tallies)
	return tallies, nil
}

// readOntology puts the graph's RDFS triples in the schema, and notes OWL's equivalences.
func (c *crawl) readOntology(ctx context.Context) error {
	equivalence := []string{vocab.OWL + "equivalentClass", vocab.OWL + "equivalentProperty"}
	properties := append([]string{vocab.SubClassOf, vocab.SubPropertyOf, vocab.Domain, vocab.Range}, equivalence...)
	rows, err := c.table(ctx, newRead("the ontology", c.dialect.restrict("p", properties, "", anyTriple), "s", "p", "o"))
	if err != nil {
		return err
	}
	rows = slices.DeleteFunc(rows, func(row []rdf.Term) bool { return row[0].Kind == rdf.Literal })
	triples := make([]graph.Triple, len(rows))
	for i, row := range rows {
		triples[i] = graph.Triple{Subject: row[0], Property: row[1].Value, Object: row[2]}
		if slices.Contains(equivalence, row[1].Value) && row[0].Kind == rdf.IRI && row[2].Kind == rdf.IRI {
			c.equivalences = append(c.equivalences, triples[i])
		}
	}
	c.schema.Ontology, err = graph.OntologyOf(graph.NewMemory(triples))
	return err
}

// crawlSurvey stores a survey with the labels of its classes and properties.
func (c *crawl) crawlSurvey(ctx context.Context) (int64, error) {
	survey, err := c.survey(ctx)
	if err != nil {
		return 0, err
	}
	scope := c.scopeOf(graph.Surveyed)
	if err := c.begin(scope, taskOf(scope)); err != nil {
		return 0, err
	}
	defer c.writer.Close()
	if err := c.readLabels(ctx, roaring.New(), vocabulary(survey, nil)); err != nil {
		return 0, err
	}
	return c.finish(ctx, cachedb.Ending{Record: cachedb.Record{Scope: scope, Survey: survey}})
}

// typesOfFirst returns the classes of the first members of a class, or none if the
// endpoint cannot send them.
func (c *crawl) typesOfFirst(ctx context.Context, class string) (map[rdf.Term][]string, error) {
	const members = 500
	first := limited(c.dialect.distinct("s", "?s a "+rdf.Ref(class)), members, "s")
	r := newRead("the classes within "+rdf.Ref(class), first+" ?s a ?class FILTER(isIRI(?class))", "s", "class")
	r.required, r.indivisible = true, true
	rows, err := c.table(ctx, r)
	types := make(map[rdf.Term][]string)
	for _, row := range rows {
		types[row[0]] = append(types[row[0]], row[1].Value)
	}
	return types, onlyFatal(err)
}

// recountClasses counts each member once. Jena's reasoner repeats a type for each
// way to entail it.
func (c *crawl) recountClasses(ctx context.Context, s *graph.Survey) error {
	classes, err := c.tally(ctx, "the classes", memberships(classIsIRI, true), "class", unknown)
	if err == nil {
		c.schema.Repeats, s.Classes = sumOf(classes) < sumOf(s.Classes), classes
	}
	return onlyFatal(err)
}

// hasSubclass reports whether one of some classes is below another of them.
func hasSubclass(classes []graph.Tally, o graph.Ontology) bool {
	iris := sortedSet(irisOf(classes))
	return slices.ContainsFunc(iris, func(class string) bool {
		return slices.ContainsFunc(o.SubClassOf[class], func(above string) bool {
			_, found := slices.BinarySearch(iris, above)
			return found
		})
	})
}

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
	err = c.surveyClasses(ctx, &s)
	if s.Classes = s.Classes[:min(most, len(s.Classes))]; err != nil || len(s.Classes) == 0 {
		return s, graph.NewMemory(nil), err
	}
	rows, err := c.table(ctx, newRead("the names of the classes", c.dialect.restrict("s", irisOf(s.Classes), "", "?s "+rdf.Ref(vocab.Label)+" ?o ."), "s", "o"))
	if isFatal(err) { // else their IRIs will do
		return s, nil, err
	}
	triples := mapped(rows, func(row []rdf.Term) graph.Triple {
		return graph.Triple{Subject: row[0], Property: vocab.Label, Object: row[1]}
	})
	return s, graph.NewMemory(triples), nil
}
