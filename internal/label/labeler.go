// Package label names resources for people: by the labels that a graph gives
// them, and else by their IRIs.
package label

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/rdf"
)

// A Labeler finds labels in one graph. It is safe for concurrent use.
type Labeler struct {
	graph     graph.Graph
	wikibase  *graph.Wikibase
	languages []string
	naming    []string                       // properties, best first
	names     func() ([]*graph.Edges, error) // their triples
}

// New returns a labeler that prefers the given languages, in order.
func New(g graph.Graph, schema graph.Schema, languages []string) *Labeler {
	l := &Labeler{graph: g, wikibase: schema.Wikibase, languages: languages, naming: namingProperties(g, schema.Ontology)}
	l.names = sync.OnceValues(func() ([]*graph.Edges, error) {
		var all []*graph.Edges
		for _, property := range l.naming {
			edges, err := g.Edges(property)
			if err != nil {
				return nil, err
			}
			all = append(all, edges)
		}
		return all, nil
	})
	return l
}

// namingProperties lists the standard ones, then a vocabulary's own.
func namingProperties(g graph.Graph, ontology graph.Ontology) []string {
	properties := rdf.LabelProperties()
	declared := ontology.Subproperties(rdf.Label)
	for _, p := range g.Properties() {
		name := strings.ToLower(rdf.LocalName(p))
		if (name == "name" || name == "label" || slices.Contains(declared, p)) && !slices.Contains(properties, p) {
			properties = append(properties, p)
		}
	}
	return properties
}

// Of returns a label for each IRI.
func (l *Labeler) Of(iris ...string) ([]string, error) {
	holders := slices.Clone(iris)
	if l.wikibase != nil {
		for i, iri := range iris {
			holders[i] = l.wikibase.Entity(iri)
		}
	}
	nodes, names, err := l.lookup(holders)
	if err != nil {
		return nil, err
	}
	labels := make([]string, len(iris))
	for i, holder := range holders {
		var stated string
		if node, ok := nodes[holder]; ok {
			stated = Best(candidates(names, node), l.languages)
		}
		labels[i] = cmp.Or(stated, cidocNames[cidocCode(iris[i])], fromIRI(iris[i]))
	}
	return labels, nil
}

// lookup returns the nodes of iris and, if there are any, the triples that name them.
func (l *Labeler) lookup(iris []string) (map[string]graph.Node, []*graph.Edges, error) {
	nodes, err := l.graph.Lookup(iris)
	if err != nil || len(nodes) == 0 {
		return nil, nil, err
	}
	names, err := l.names()
	return nodes, names, err
}

// candidates returns the names of node, those of the better property first.
func candidates(names []*graph.Edges, node graph.Node) []rdf.Term {
	var found []rdf.Term
	for _, edges := range names {
		start := len(found)
		for _, o := range edges.Of(node) {
			if _, isNode := o.Node(); !isNode {
				found = append(found, edges.Literals[o.Literal()])
			}
		}
		slices.SortFunc(found[start:], rdf.Compare)
	}
	return found
}

// Best returns the first of the names in the best language: a wanted one, a
// variety of it, none in particular, English, then any. It is "" if all are blank.
func Best(names []rdf.Term, languages []string) string {
	best, bestRank := "", 0
	for _, name := range names {
		text := strings.TrimSpace(name.Value)
		if rank := languageRank(name.Language, languages); text != "" && (best == "" || rank < bestRank) {
			best, bestRank = text, rank
		}
	}
	return best
}

func languageRank(tag string, wanted []string) int {
	order := slices.Concat(wanted, []string{"mul", "", "en"})
	for i, language := range order {
		switch {
		case strings.EqualFold(tag, language):
			return 2 * i
		case strings.EqualFold(primary(tag), primary(language)):
			return 2*i + 1
		}
	}
	return 2 * len(order)
}

func primary(tag string) string {
	language, _, _ := strings.Cut(tag, "-")
	return language
}

// numbered matches the code that ontologies such as CIDOC CRM put before a name.
var numbered = regexp.MustCompile(`^[A-Z]{1,2}[0-9]+[abi]? +`)

func fromIRI(iri string) string {
	name := rdf.Readable(iri)
	if trimmed := strings.Trim(numbered.ReplaceAllString(name, ""), " -"); trimmed != "" {
		return trimmed
	}
	return name
}

// opaque matches what stands in for a name that nobody gave: Q42, 300033618, a hash.
var opaque = regexp.MustCompile(`^([A-Za-z]{0,2}[0-9]+|[0-9a-fA-F-]{16,})$`)

// IsOpaque reports whether label, given to iri, tells a reader nothing.
func IsOpaque(iri, label string) bool {
	return opaque.MatchString(label) && label == fromIRI(iri)
}
