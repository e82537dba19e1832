// Package summary holds what a graph contains, as plain data: its classes and
// properties, its quotient summary, and the attributes of its fact sets.
//
// A [Summary] writes itself as text, JSON, Graphviz DOT and VoID. Labels and
// IRIs come from strangers, and stay text in all four.
package summary

import (
	"encoding/json"
	"io"
	"time"
)

// Format is the version of the JSON. Fields may be added within a version.
const Format = 1

// A Summary describes the graph at one endpoint.
type Summary struct {
	Format    int       `json:"format"`
	Endpoint  string    `json:"endpoint"` // without credentials
	CrawledAt time.Time `json:"crawledAt,omitzero"`
	Coverage  Coverage  `json:"coverage"`
	Warnings  []string  `json:"warnings"`
	// Gaps name data that could not be read. They are among the Warnings too.
	Gaps []string `json:"gaps,omitempty"`

	// Classes and Properties count stated triples. The largest come first.
	Classes    []Class    `json:"classes"`
	Properties []Property `json:"properties"`
	// Quotient is nil if none was computed.
	Quotient *Quotient `json:"quotient,omitempty"`

	// FactSets would be analysed; LeftOut would not.
	FactSets []FactSet  `json:"factSets"`
	LeftOut  []Omission `json:"leftOut,omitempty"`
}

// Coverage says what part of a graph a summary rests on.
type Coverage struct {
	// Whole is set when every triple was read. If not, the quotient summary
	// covers only the fact sets and their surroundings.
	Whole bool `json:"whole"`
	// Triples is the size of the graph, or 0 if it was not counted.
	Triples int64 `json:"triples"`
	// Read is the number of triples behind the quotient summary.
	Read int64 `json:"read"`
	// Partial says why the lists of classes and properties are incomplete.
	// It is empty if they are whole.
	Partial string `json:"partial,omitempty"`
}

// A Class is a class with stated members.
type Class struct {
	IRI     string `json:"iri"`
	Label   string `json:"label"`
	Members int64  `json:"members"`
	// SubClassOf lists the classes directly above it.
	SubClassOf []string `json:"subClassOf,omitempty"`
}

// A Property is a property in use, with what the ontology states of it.
type Property struct {
	IRI           string   `json:"iri"`
	Label         string   `json:"label"`
	Triples       int64    `json:"triples"`
	SubPropertyOf []string `json:"subPropertyOf,omitempty"`
	Domain        []string `json:"domain,omitempty"`
	Range         []string `json:"range,omitempty"`
}

// WriteJSON writes all of s as indented JSON. An empty list is [].
func (s *Summary) WriteJSON(w io.Writer) error {
	whole := *s
	whole.Warnings = orEmpty(s.Warnings)
	whole.Classes = orEmpty(s.Classes)
	whole.Properties = orEmpty(s.Properties)
	whole.FactSets = orEmpty(s.FactSets)
	if q := s.Quotient; q != nil {
		whole.Quotient = &Quotient{Kind: q.Kind, Nodes: orEmpty(q.Nodes), Edges: orEmpty(q.Edges)}
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(whole)
}

func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
