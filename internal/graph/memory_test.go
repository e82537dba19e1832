package graph_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed/ntriples"
	"github.com/spade/spade/internal/vocab"
)

const pets = `
# A comment, and a triple that repeats.
<x:rex> <x:name> "Rex"@en .
<x:rex> <x:name> "Rex"@en .
<x:tom> <x:name> "Tom" .
<x:rex> <x:name> _:tag .
<x:rex> <` + vocab.Type + `> <x:Dog> .
<x:tom> <` + vocab.Type + `> <x:Cat> .
_:stray <` + vocab.Type + `> <x:Dog> .
_:stray <` + vocab.Type + `> _:barker .
<x:Dog> <` + vocab.SubClassOf + `> _:barker .
_:barker <` + vocab.SubClassOf + `> _:barker .
_:barker <` + vocab.SubClassOf + `> <x:Animal> .
<x:Cat> <` + vocab.SubClassOf + `> _:purrer .
<x:name> <` + vocab.Domain + `> _:barker .
`

func TestMemory_Edges(t *testing.T) {
	g, err := ntriples.ReadGraph(strings.NewReader(pets))
	if err != nil {
		t.Fatal(err)
	}
	nodes, _ := g.Lookup([]string{"x:rex", "x:nobody"})
	if len(nodes) != 1 {
		t.Fatalf("Lookup = %v, want x:rex alone", nodes)
	}
	names, _ := g.Edges("x:name")
	var got []string
	for _, o := range names.Of(nodes["x:rex"]) {
		if n, ok := o.Node(); ok {
			terms, _ := g.Terms([]graph.Node{n})
			got = append(got, terms[0].String())
		} else {
			got = append(got, names.Literals[o.Literal()].String())
		}
	}
	if diff := cmp.Diff([]string{`"Rex"@en`, "_:tag"}, got); diff != "" {
		t.Errorf("names of x:rex (-want +got):\n%s", diff)
	}
}

func TestSurveyOf(t *testing.T) {
	g, err := ntriples.ReadGraph(strings.NewReader(pets))
	if err != nil {
		t.Fatal(err)
	}
	got, err := graph.SurveyOf(g, nil)
	if err != nil {
		t.Fatal(err)
	}
	want := graph.Survey{
		Triples: 12,
		Classes: []graph.Tally{{IRI: "x:Dog", Count: 2}, {IRI: "x:Cat", Count: 1}},
		Properties: []graph.Tally{
			{IRI: vocab.Type, Count: 4}, {IRI: vocab.SubClassOf, Count: 4},
			{IRI: "x:name", Count: 3}, {IRI: vocab.Domain, Count: 1},
		},
		Schema: graph.Schema{Ontology: graph.Ontology{
			SubClassOf: map[string][]string{"x:Dog": {"x:Animal"}},
			Domain:     map[string][]string{"x:name": {"x:Animal"}},
		}},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("survey (-want +got):\n%s", diff)
	}
}
