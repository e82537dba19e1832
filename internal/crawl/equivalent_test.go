package crawl

import (
	"slices"
	"testing"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// library has 40 books, of four classes that are tied in different ways, with two
// pairs of equivalent properties.
func library() fixture {
	var f fixture
	f.add(iri("Livre"), vocab.OWL+"equivalentClass", rdf.NewIRI(vocab.SchemaHTTPS+"Book"))
	f.add(iri("Livre"), vocab.SameAs, iri("Unused"))
	f.add(iri("Buch"), vocab.SameAs, iri("Unused"))
	f.add(iri("pages"), vocab.SameAs, iri("seiten"))
	for i := range 40 {
		book := iri("book/%d", i)
		f.add(book, vocab.Type, rdf.NewIRI([]string{vocab.Schema + "Book", vocab.SchemaHTTPS + "Book", ex + "Livre", ex + "Buch"}[i%4]))
		f.add(book, []string{vocab.Schema, vocab.SchemaHTTPS}[i%2]+"genre", rdf.NewText("crime", ""))
		f.add(book, []string{"pages", "seiten"}[i%2], rdf.NewInteger(int64(i)))
		f.add(book, vocab.SchemaHTTPS+"award", rdf.NewText("none", ""))
	}
	return f
}

var books = []graph.Selector{{Class: vocab.Schema + "Book"}}

func checkLibrary(t *testing.T, res *snapshot.Result) {
	t.Helper()
	if len(res.Sets) != 1 || res.Sets[0].Total != 40 {
		t.Fatalf("got %+v, want one set of 40 books", res.Sets)
	}
	for _, want := range [][]string{{vocab.Schema + "genre", vocab.SchemaHTTPS + "genre"}, {ex + "pages", ex + "seiten"}, {vocab.SchemaHTTPS + "award"}} {
		if got := res.Sets[0].Schema.Ontology.Subproperties(want[0]); !slices.Equal(got, want) {
			t.Errorf("got the properties %q, want %q", got, want)
		}
	}
}

func TestFacts_EquivalentsInScopedCrawl(t *testing.T) {
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		url := library().serve(t, engine).URL
		res, _ := facts(t, url, newCache(t), request{Selectors: books, Scope: scope{Infer: true}})
		checkLibrary(t, res)
		res, _ = facts(t, url, newCache(t), request{Scope: scope{Budget: 10, Infer: true}})
		if res.Sets[0].Total != 40 {
			t.Errorf("chosen from a survey: %d books, want 40", res.Sets[0].Total)
		}
	})
}

func TestFacts_EquivalentsInEarlierWholeCrawl(t *testing.T) {
	store := newCache(t)
	writer := must(store.Begin("whole", nil))(t)
	batch := writer.NewBatch()
	for _, triple := range library() {
		if err := addTriple(batch, triple); err != nil {
			t.Fatal(err)
		}
	}
	if err := batch.Commit(cachedb.Step{Name: stageTriples}); err != nil {
		t.Fatal(err)
	}
	survey := must(graph.SurveyOf(graph.NewMemory(library()), nil))(t)
	survey.Schema = survey.Schema.WithoutInference()
	must(writer.Finish(cachedb.Ending{Record: cachedb.Record{Scope: graph.Scope{Extent: graph.Whole}, Survey: survey}}))(t)
	writer.Close()

	res := must(openOrFill(t.Context(), nil, store, request{Selectors: books, Offline: true, Scope: scope{Infer: true}}))(t)
	defer res.Close()
	checkLibrary(t, res)
}
