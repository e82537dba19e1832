package graph

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/wikibase"
)

// A Survey is what aggregate queries tell about a graph before any of it is
// read. For a Wikibase, which is too large to count, it covers the crawl only.
type Survey struct {
	Triples    int64   `json:"triples"` // 0 if they were not counted
	Classes    []Tally `json:"classes"` // stated members, most first
	Properties []Tally `json:"properties"`
	// Partial says why the lists are incomplete. Empty if they are whole.
	Partial string `json:"partial,omitempty"`
	Schema  Schema `json:"schema"`
}

// A Tally is a class with its number of members, or a property with its
// number of triples.
type Tally struct {
	IRI   string `json:"iri"`
	Count int64  `json:"count"`
}

// SurveyOf counts the classes and properties of g and reads its ontology,
// with the terms that are equivalent.
// Unless site is nil, classes are the values of its "instance of", and
// RDFS does not apply.
func SurveyOf(g Graph, site *wikibase.Site) (Survey, error) {
	s := Survey{Schema: Schema{Wikibase: site}}
	for _, property := range g.Properties() {
		e, err := g.Edges(property)
		if err != nil {
			return Survey{}, err
		}
		s.Triples += int64(len(e.Subjects))
		s.Properties = append(s.Properties, Tally{property, int64(len(e.Subjects))})
	}
	SortTallies(s.Properties)

	members, err := MembersByClass(g, s.Schema.TypeProperty())
	for class, m := range members {
		s.Classes = append(s.Classes, Tally{class, int64(m.GetCardinality())})
	}
	if SortTallies(s.Classes); err != nil || site != nil {
		return s, err
	}
	if s.Schema.Ontology, err = OntologyOf(g); err != nil {
		return s, err
	}
	return s.WithEquivalents(g)
}

// SortTallies puts the largest first, and equals in the order of their IRIs.
func SortTallies(tallies []Tally) {
	slices.SortFunc(tallies, func(a, b Tally) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), strings.Compare(a.IRI, b.IRI))
	})
}

// Saturated reports whether the survey's counts look like a reasoner's: some class
// has a superclass, none has more members than a class above it, and the domain of
// each property has members.
func (s Survey) Saturated() bool {
	counts, found := make(map[string]int64, len(s.Classes)), false
	for _, t := range s.Classes {
		counts[t.IRI] = t.Count
	}
	for _, t := range s.Classes {
		for _, above := range s.Schema.Ontology.SubClassOf[t.IRI] {
			if counts[above] < t.Count {
				return false
			}
			found = found || above != t.IRI
		}
	}
	for _, t := range s.Properties {
		if slices.ContainsFunc(s.Schema.Ontology.Domain[t.IRI], func(class string) bool { return counts[class] == 0 }) {
			return false
		}
	}
	return found
}
