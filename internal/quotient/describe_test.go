package quotient_test

import (
	"testing"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/quotient"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
	"github.com/spade/spade/summary"
)

func source(g graph.Graph, site *wikibase.Site) quotient.Source {
	survey, _ := graph.SurveyOf(g, site)
	return quotient.Source{Graph: g, Survey: survey, Labels: label.New(g, survey.Schema, nil).Of}
}

func TestGraph_EdgesAccountForEveryDataTriple(t *testing.T) {
	shape := gen.Shape{Facts: 50, Dimensions: 2, Values: 5, Measures: 3}
	src := source(gen.Flat(shape, 1).Memory(), nil)
	for _, kind := range []summary.Kind{summary.Weak, summary.Strong, summary.TypedWeak, summary.TypedStrong} {
		s, err := quotient.Describe(src, kind)
		if err != nil {
			t.Fatal(err)
		}
		triples := 0
		for _, e := range s.Quotient.Edges {
			triples += e.Triples
		}
		if want := shape.Facts * (shape.Dimensions + shape.Measures); triples != want || s.Quotient.Kind != kind {
			t.Errorf("%s: edges of %d triples, want %d", kind, triples, want)
		}
	}
}

func TestGraph_WikibaseIsNeverCounted(t *testing.T) {
	site := &wikibase.Site{Base: gen.WikibaseBase, InstanceOf: gen.WikibaseBase + "prop/direct/P31"}
	s, err := quotient.Describe(source(gen.Wikibase(50, 1).Memory(), site), "")
	if err != nil {
		t.Fatal(err)
	}
	if c := s.Coverage; c.Whole || c.Triples != 0 || c.Read == 0 || c.Partial == "" {
		t.Errorf("coverage %+v passes a part off as the whole", c)
	}
	if s.Classes[0].Label != "human" || s.Quotient != nil {
		t.Errorf("first class %+v, quotient %v; want human and none", s.Classes[0], s.Quotient)
	}
}

func TestDescribe_CountsWhatWasRead(t *testing.T) {
	const ns = "http://test.example/"
	var triples []graph.Triple
	for _, pair := range [][2]string{{"x", "Rare"}, {"x", "Usual"}, {"y", "Usual"}} {
		triples = append(triples, graph.Triple{Subject: rdf.NewIRI(ns + pair[0]), Property: vocab.Type, Object: rdf.NewIRI(ns + pair[1])})
	}
	src := source(graph.NewMemory(triples), nil)
	src.Whole, src.Survey.Triples = true, 6 // as if each triple were in two graphs
	s, err := quotient.Describe(src, summary.Weak)
	if err != nil {
		t.Fatal(err)
	}
	if classes := s.Quotient.Nodes[0].Classes; s.Coverage.Triples != 3 || classes[0].IRI != ns+"Usual" || classes[0].Members != 2 {
		t.Errorf("%d triples and the classes %+v; want 3, and the commonest first", s.Coverage.Triples, classes)
	}
}
