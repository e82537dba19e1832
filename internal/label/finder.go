package label

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// A finder looks for names during one call of a Labeler.
type finder struct {
	*Labeler
	edges map[string]*graph.Edges
	nodes map[string]map[string]graph.Node // by IRI, what Lookup gave for it
	// err is the graph's first failure. What could not be read looks empty.
	err error
}

// A resource is a node with its IRI, which is empty for a blank node.
type resource struct {
	node graph.Node
	iri  string
}

func (l *Labeler) newFinder() *finder {
	return &finder{Labeler: l, edges: make(map[string]*graph.Edges), nodes: make(map[string]map[string]graph.Node)}
}

// namesOf returns a name for each IRI, made from the IRI if the graph has none.
func (f *finder) namesOf(iris []string) []name { return f.namesAt(iris, nil) }

func (f *finder) nameOf(iri string) name { return f.namesOf([]string{iri})[0] }

// namesAt is namesOf for a caller that knows the nodes of some IRIs.
func (f *finder) namesAt(iris []string, known map[string]graph.Node) []name {
	entities := slices.Clone(iris)
	if f.site != nil {
		for i, iri := range iris {
			entities[i] = f.site.Entity(iri)
		}
	}
	nodes, err := f.graph.Lookup(slices.DeleteFunc(slices.Clone(entities), func(iri string) bool {
		_, ok := known[iri]
		return ok
	}))
	f.fail(err)
	names := make([]name, len(iris))
	for i, iri := range iris {
		n := &names[i]
		node, ok := known[entities[i]]
		if !ok {
			node, ok = nodes[entities[i]]
		}
		if ok {
			*n = f.name(resource{node, entities[i]})
		}
		switch {
		case f.isProperty(iri):
			*n = f.propertyName(iri, *n)
		case n.text == "":
			n.text = fromIRI(iri)
		case strings.Contains(n.text, "_") && n.text == localName(iri) && !hasDigit(n.text):
			n.text = strings.ReplaceAll(n.text, "_", " ")
		}
		if strings.HasPrefix(localName(iri), "Category:") {
			n.text = strings.TrimPrefix(n.text, "Category:")
		}
	}
	return names
}

// name returns the best name that the graph has for r, which may be none.
func (f *finder) name(r resource) name {
	if n := f.best(r, f.preferred, anyText); n.text != "" {
		return n
	}
	if f.site != nil { // on a Wikibase only labels are names
		return f.best(r, f.properties.labels, anyText)
	}
	for _, way := range [...]func(resource) name{f.ofLabel, f.ofNameParts, f.ofNameNode, f.ofShape, f.inferred, f.ofSameAs} {
		if n := way(r); n.text != "" {
			return n
		}
	}
	return f.fallback(r)
}

// ofLabel returns the best label of r that is no code and no copy of its IRI.
func (f *finder) ofLabel(r resource) name {
	return f.best(r, f.properties.labels, func(property, text string) bool {
		if repeatsIRI(r.iri, text) {
			return false
		}
		// Among films with titles in words, "1984" is a title too.
		return !isCode(text) || f.profile(f.classOf(r.node), property).mostlyWords()
	})
}

// ofSameAs returns the label of another resource that is said to be the same.
func (f *finder) ofSameAs(r resource) name {
	var names []name
	for _, link := range f.properties.sameAs {
		for _, other := range slices.Concat(f.objects(link, r.node), f.subjects(link, r.node)) {
			if n := f.best(resource{node: other}, f.properties.labels, isInWords); n.text != "" {
				n.property = ""
				names = append(names, n)
			}
		}
	}
	return f.first(r, names)
}

// fallback returns a label that is only a code, or else a skos:notation if the IRI
// has no words.
func (f *finder) fallback(r resource) name {
	n := f.best(r, f.properties.labels, func(_, text string) bool { return !isAddress(text) })
	if n.text == "" && !hasWords(r.iri) {
		if n = f.best(r, f.properties.notations, anyText); looksLikeName(n.text) {
			return n
		}
	}
	n.real = false
	return n
}

func anyText(_, _ string) bool { return true }

func isInWords(_, text string) bool { return !isCode(text) && !isAddress(text) }

func (f *finder) isProperty(iri string) bool {
	_, found := slices.BinarySearch(f.graph.Properties(), iri)
	return found
}

func (f *finder) lookup(iri string) (graph.Node, bool) {
	found, asked := f.nodes[iri]
	if !asked {
		var err error
		found, err = f.graph.Lookup([]string{iri})
		f.fail(err)
		f.nodes[iri] = found
	}
	node, ok := found[iri]
	return node, ok
}

func (f *finder) edgesOf(property string) *graph.Edges {
	e, known := f.edges[property]
	if !known {
		var err error
		if e, err = f.graph.Edges(property); err != nil {
			f.fail(err)
			e = new(graph.Edges)
		}
		f.edges[property] = e
	}
	return e
}

// texts returns the literals of node, trimmed, without those that are blank.
func (f *finder) texts(property string, node graph.Node) []rdf.Term {
	var texts []rdf.Term
	e := f.edgesOf(property)
	for _, o := range e.Of(node) {
		if _, isNode := o.Node(); !isNode {
			text := e.Literals[o.Literal()]
			if text.Value = strings.TrimSpace(text.Value); text.Value != "" {
				texts = append(texts, text)
			}
		}
	}
	return texts
}

// objects returns the resources that node links to.
func (f *finder) objects(property string, node graph.Node) []graph.Node {
	var nodes []graph.Node
	for _, o := range f.edgesOf(property).Of(node) {
		if n, ok := o.Node(); ok {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// subjects returns the resources that link to node.
func (f *finder) subjects(property string, node graph.Node) []graph.Node {
	return cached(f, &f.inverses, property, func() map[graph.Node][]graph.Node {
		e, inverse := f.edgesOf(property), make(map[graph.Node][]graph.Node)
		for i, o := range e.Objects {
			if n, ok := o.Node(); ok {
				inverse[n] = append(inverse[n], e.Subjects[i])
			}
		}
		return inverse
	})[node]
}

// cached returns what a cache has for key, or else computes it. A result that may be
// incomplete, because the graph failed, is not kept.
func cached[T any](f *finder, cache *sync.Map, key string, compute func() T) T {
	if known, ok := cache.Load(key); ok {
		return known.(T)
	}
	result := compute()
	if f.err == nil {
		cache.Store(key, result)
	}
	return result
}

func (f *finder) fail(err error) { f.err = cmp.Or(f.err, err) }
