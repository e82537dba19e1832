package graph

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
)

// A Schema is all that decides how a graph's triples are to be read.
type Schema struct {
	Ontology Ontology `json:"ontology"`
	// Saturated is set when the types that the ontology entails are stated too. It
	// is worked out from a survey; see [Survey.Saturated].
	Saturated bool `json:"-"`
	// Wikibase is nil unless the endpoint serves one.
	Wikibase *wikibase.Site `json:"wikibase,omitempty"`
	// Repeats is set when the endpoint may match one triple several times, as
	// it does when the triple is in several graphs.
	Repeats bool `json:"repeats,omitempty"`
	// SplitsStrings is set when the endpoint takes "x" and "x"^^xsd:string for
	// two terms, as RDF 1.0 did.
	SplitsStrings bool `json:"splitsStrings,omitempty"`
	// Virtuoso is set for that engine, which needs some queries put another way.
	Virtuoso bool `json:"virtuoso,omitempty"`
	// QLever is set for that engine, which keeps numbers by their value alone and
	// is slow to plan paths with alternatives.
	QLever bool `json:"qlever,omitempty"`
	// NoMD5 is set when the endpoint lacks that function.
	NoMD5 bool `json:"noMD5,omitempty"`
	// NoLetterClass is set when its regular expressions lack \P{L}.
	NoLetterClass bool `json:"noLetterClass,omitempty"`
	// Graphs are the named graphs that were read as the default graph.
	Graphs []string `json:"graphs,omitempty"`
	// Skipped maps each property that was read in part or not at all to the
	// reason, such as "an external identifier". No attribute may use one.
	Skipped map[string]string `json:"skipped,omitempty"`
}

// TooManyNeighbours is the one reason to skip a property that a user cannot foresee.
const TooManyNeighbours = "a link to too many neighbours to read"

// WithoutInference returns s with no ontology, so that only stated triples count.
func (s Schema) WithoutInference() Schema {
	s.Ontology = Ontology{}
	return s
}

// TypeProperty returns the property that gives a resource its class.
func (s Schema) TypeProperty() string {
	if s.Wikibase != nil {
		return s.Wikibase.InstanceOf
	}
	return vocab.Type
}

// An Ontology holds the stated RDFS triples, each map from subject to objects.
// It names IRIs only: a chain through a blank node is cut short to its ends.
// Equivalent terms are below one another; see [Survey.WithEquivalents].
type Ontology struct {
	SubClassOf    map[string][]string `json:"subClassOf,omitempty"`
	SubPropertyOf map[string][]string `json:"subPropertyOf,omitempty"`
	Domain        map[string][]string `json:"domain,omitempty"`
	Range         map[string][]string `json:"range,omitempty"`
}

// Superclasses returns class, then all above it in order. Cycles are fine.
func (o Ontology) Superclasses(class string) []string { return reach(o.SubClassOf, class) }

// Subclasses returns class, then all below it in order.
func (o Ontology) Subclasses(class string) []string { return reach(invert(o.SubClassOf), class) }

// Superproperties returns property, then all above it in order.
func (o Ontology) Superproperties(property string) []string {
	return reach(o.SubPropertyOf, property)
}

// Subproperties returns property, then all below it in order.
func (o Ontology) Subproperties(property string) []string {
	return reach(invert(o.SubPropertyOf), property)
}

// Canonical returns the term that stands for iri and all that are equivalent to
// it: the first in order, and a word rather than a code. For most that is iri.
func (o Ontology) Canonical(iri string) string {
	group := []string{iri}
	for _, above := range [...]map[string][]string{o.SubClassOf, o.SubPropertyOf} {
		for _, other := range reach(above, iri)[1:] {
			if slices.Contains(reach(above, other), iri) {
				group = append(group, other)
			}
		}
	}
	slices.Sort(group)
	isWord := func(term string) bool { return !strings.ContainsAny(vocab.LocalName(term), "0123456789") }
	return group[max(0, slices.IndexFunc(group, isWord))]
}

func reach(next map[string][]string, start string) []string {
	found := []string{start}
	seen := map[string]bool{start: true}
	for i := 0; i < len(found); i++ {
		for _, n := range next[found[i]] {
			if !seen[n] {
				seen[n] = true
				found = append(found, n)
			}
		}
	}
	slices.Sort(found[1:])
	return found
}

func invert(next map[string][]string) map[string][]string {
	previous := make(map[string][]string)
	for from, tos := range next {
		for _, to := range tos {
			previous[to] = append(previous[to], from)
		}
	}
	return previous
}
