package graph

import (
	"maps"
	"slices"
	"strings"

	"github.com/spade/spade/internal/vocab"
)

// WithEquivalents returns s with equivalent classes as subclasses of one another,
// and equivalent properties likewise. Terms are equivalent if OWL triples in g
// say so, or if they are one term of schema.org under http and https. Only terms
// that s lists are tied. Applying it twice changes nothing.
func (s Survey) WithEquivalents(g Graph) (Survey, error) {
	if s.Schema.Wikibase != nil {
		return s, nil
	}
	o := &s.Schema.Ontology
	var err error
	if o.SubClassOf, err = tie(g, o.SubClassOf, s.Classes, vocab.OWL+"equivalentClass"); err != nil {
		return s, err
	}
	o.SubPropertyOf, err = tie(g, o.SubPropertyOf, s.Properties, vocab.OWL+"equivalentProperty")
	return s, err
}

// tie returns above with links both ways between the equivalent ones of used.
func tie(g Graph, above map[string][]string, used []Tally, equivalence string) (map[string][]string, error) {
	iris := make([]string, len(used))
	inUse := make(map[string]bool, len(used))
	for i, t := range used {
		iris[i], inUse[t.IRI] = t.IRI, true
	}
	same, err := statedEqual(g, iris, equivalence, vocab.SameAs)
	if err != nil {
		return nil, err
	}
	for _, iri := range iris {
		if term, ok := strings.CutPrefix(iri, vocab.SchemaHTTPS); ok {
			same.join(iri, vocab.Schema+term)
		}
	}
	tied := make(map[string][]string)
	maps.Copy(tied, above)
	for _, iri := range iris {
		for _, other := range reach(same, iri)[1:] {
			if inUse[other] && !slices.Contains(tied[iri], other) {
				tied[iri] = slices.Sorted(slices.Values(append(slices.Clip(tied[iri]), other)))
			}
		}
	}
	if len(tied) == 0 {
		return above, nil
	}
	return tied, nil
}

// symmetric maps each IRI to those that it is joined with.
type symmetric map[string][]string

func (s symmetric) join(a, b string) { s[a], s[b] = append(s[a], b), append(s[b], a) }

// statedEqual returns the links by properties that have one of iris at an end.
// That leaves out the many owl:sameAs between individuals.
func statedEqual(g Graph, iris []string, properties ...string) (symmetric, error) {
	same := make(symmetric)
	if !slices.ContainsFunc(properties, func(p string) bool { return slices.Contains(g.Properties(), p) }) {
		return same, nil
	}
	nodes, err := g.Lookup(iris)
	if err != nil {
		return nil, err
	}
	wanted := make(map[Node]bool, len(nodes))
	for _, n := range nodes {
		wanted[n] = true
	}
	var ends []Node
	for _, property := range properties {
		e, err := g.Edges(property)
		if err != nil {
			return nil, err
		}
		for i, o := range e.Objects {
			if object, ok := o.Node(); ok && !g.IsBlank(object) && !g.IsBlank(e.Subjects[i]) && (wanted[object] || wanted[e.Subjects[i]]) {
				ends = append(ends, e.Subjects[i], object)
			}
		}
	}
	terms, err := g.Terms(ends)
	for pair := range slices.Chunk(terms, 2) {
		same.join(pair[0].Value, pair[1].Value)
	}
	return same, err
}
