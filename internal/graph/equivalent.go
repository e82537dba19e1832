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
// that s lists are linked. Applying it twice changes nothing.
func (s Survey) WithEquivalents(g Graph) (Survey, error) {
	if s.Schema.Wikibase != nil {
		return s, nil
	}
	o := &s.Schema.Ontology
	var err error
	if o.SubClassOf, err = linkEquivalents(g, o.SubClassOf, s.Classes, vocab.OWL+"equivalentClass"); err != nil {
		return s, err
	}
	o.SubPropertyOf, err = linkEquivalents(g, o.SubPropertyOf, s.Properties, vocab.OWL+"equivalentProperty")
	return s, err
}

// linkEquivalents adds to a hierarchy links both ways between the equivalent terms of used.
func linkEquivalents(g Graph, above map[string][]string, used []Tally, equivalence string) (map[string][]string, error) {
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
	linked := make(map[string][]string)
	maps.Copy(linked, above)
	for _, iri := range iris {
		for _, other := range closure(same, iri)[1:] {
			if inUse[other] && !slices.Contains(linked[iri], other) {
				linked[iri] = slices.Sorted(slices.Values(append(slices.Clip(linked[iri]), other)))
			}
		}
	}
	if len(linked) == 0 {
		return above, nil
	}
	return linked, nil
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
	for _, property := range properties {
		stated, err := readLinks(g, property, func(a, b Node) bool { return !g.IsBlank(a) && !g.IsBlank(b) && (wanted[a] || wanted[b]) })
		if err != nil {
			return nil, err
		}
		for subject, objects := range stated {
			for _, object := range objects {
				same.join(subject.Value, object.Value)
			}
		}
	}
	return same, nil
}
