package graph

import (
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
	// Virtuoso is set for that engine, which needs some queries written differently.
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
