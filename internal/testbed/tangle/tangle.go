// Package tangle draws small, awkward graphs for property-based tests: blank
// nodes, shared literals, classes and properties with triples of their own, and
// ontologies with cycles.
package tangle

import (
	"slices"
	"strconv"

	"pgregory.net/rapid"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// Namespace begins every IRI that is not standard.
const Namespace = "http://tangle.example/"

// The classes and properties that a graph may use.
var (
	Classes    = series("C", 9)
	Properties = series("p", 9)
)

func series(name string, n int) []string {
	iris := make([]string, n)
	for i := range iris {
		iris[i] = Namespace + name + strconv.Itoa(i)
	}
	return iris
}

func terms(iris []string) []rdf.Term {
	terms := make([]rdf.Term, len(iris))
	for i, iri := range iris {
		terms[i] = rdf.NewIRI(iri)
	}
	return terms
}

// Draw returns the triples of a graph, in any order and perhaps with repeats.
func Draw(t *rapid.T) []graph.Triple {
	classes, properties := terms(Classes), terms(Properties)
	plain := append(terms(series("r", 14)), rdf.NewBlank("a"), rdf.NewBlank("b"))
	resources := slices.Concat(plain, classes[:1], properties[:1])
	values := slices.Concat(resources, []rdf.Term{rdf.NewText("x", ""), rdf.NewText("x", "en"), rdf.NewInteger(1), rdf.NewInteger(2)})
	anyClass := append(slices.Clone(classes), rdf.NewBlank("class"))

	var triples []graph.Triple
	add := func(most int, subjects []rdf.Term, verbs []string, objects []rdf.Term) {
		for range rapid.IntRange(0, most).Draw(t, "triples") {
			triples = append(triples, graph.Triple{
				Subject:  rapid.SampledFrom(subjects).Draw(t, "subject"),
				Property: rapid.SampledFrom(verbs).Draw(t, "property"),
				Object:   rapid.SampledFrom(objects).Draw(t, "object"),
			})
		}
	}
	add(30, resources, Properties, values)
	add(14, resources, []string{vocab.Type}, classes)
	add(12, anyClass, []string{vocab.SubClassOf}, anyClass)
	add(6, properties, []string{vocab.SubPropertyOf}, properties)
	add(8, properties, []string{vocab.Domain, vocab.Range}, anyClass)
	if rapid.IntRange(0, 3).Draw(t, "oddities") == 0 {
		// A second way to state a class, and a class that has no name.
		kind := Namespace + "kind"
		triples = append(triples, graph.Triple{Subject: rdf.NewIRI(kind), Property: vocab.SubPropertyOf, Object: rdf.NewIRI(vocab.Type)})
		add(4, plain, []string{kind}, classes)
		add(2, plain, []string{vocab.Type}, []rdf.Term{rdf.NewBlank("restriction")})
	}
	return triples
}
