// Package label names resources for people. It goes by the labels that a graph
// gives them, then by whatever else in the graph serves as a name, and last by
// their IRIs.
package label

import (
	"cmp"
	"hash/crc32"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// A Labeler finds labels in one graph. It is safe for concurrent use, and reads
// no triple before it needs it.
type Labeler struct {
	graph      graph.Graph
	site       *wikibase.Site
	languages  []string
	preferred  []string // the user's naming properties
	properties namingProperties
	classes    func() (*classes, error)
	inverses   sync.Map // by property, a map from each object to its subjects
	phrases    sync.Map // by property, the result of OfProperty
}

// New returns a labeler that prefers the given languages, in order.
func New(g graph.Graph, schema graph.Schema, languages []string) *Labeler {
	return &Labeler{
		graph: g, site: schema.Wikibase, languages: languages,
		properties: findNamingProperties(g.Properties(), schema.Ontology),
		classes:    sync.OnceValues(func() (*classes, error) { return readClasses(g, schema.TypeProperty()) }),
	}
}

// Prefer puts the user's own naming properties before all others, in order.
// Call it before any other method.
func (l *Labeler) Prefer(properties ...string) { l.preferred = slices.Clone(properties) }

// Of returns a label for each IRI.
func (l *Labeler) Of(iris ...string) ([]string, error) {
	f := l.newFinder()
	labels := make([]string, len(iris))
	for i, n := range f.namesOf(iris) {
		labels[i] = n.text
	}
	if f.err != nil {
		return nil, f.err
	}
	return labels, nil
}

// Named returns the share of nodes that have a name in the graph. A code is no
// name, nor are the words of an IRI. Of many nodes it looks at a sample.
func (l *Labeler) Named(nodes []graph.Node) (float64, error) {
	names, sampled, err := l.sampleNames(nodes)
	if sampled == 0 {
		return 0, err
	}
	return float64(len(names)) / float64(sampled), err
}

// NameSource says where most names of nodes come from, as "rdfs:label" or
// "FirstName and LastName". It is "" if none has a name.
func (l *Labeler) NameSource(nodes []graph.Node) (string, error) {
	names, _, err := l.sampleNames(nodes)
	if len(names) == 0 {
		return "", err
	}
	uses := make(map[string]int)
	for _, n := range names {
		uses[n.source()]++
	}
	return slices.MinFunc(slices.Collect(maps.Keys(uses)), func(a, b string) int {
		return cmp.Or(cmp.Compare(uses[b], uses[a]), strings.Compare(a, b))
	}), err
}

// sampleNames returns the real names in a sample of nodes, and the sample's size.
func (l *Labeler) sampleNames(nodes []graph.Node) (names []name, sampled int, err error) {
	f := l.newFinder()
	sample := f.sample(nodes)
	for _, r := range sample {
		if n := f.name(r); n.real() {
			names = append(names, n)
		}
	}
	if f.err != nil {
		return nil, 0, f.err
	}
	return names, len(sample), nil
}

// sample picks nodes by a hash of their IRIs, which is the same on every engine.
func (f *finder) sample(nodes []graph.Node) []resource {
	const most = 300
	terms, err := f.graph.Terms(nodes)
	f.fail(err)
	order := make([]uint64, len(terms)) // the hash, then the index
	for i, t := range terms {
		order[i] = uint64(crc32.ChecksumIEEE([]byte(t.Value)))<<32 | uint64(i)
	}
	slices.Sort(order)
	sample := make([]resource, min(most, len(order)))
	for i := range sample {
		at := uint32(order[i])
		if sample[i].node = nodes[at]; terms[at].Kind == rdf.IRI {
			sample[i].iri = terms[at].Value
		}
	}
	return sample
}

// A name is what a resource is called, and where that comes from.
type name struct {
	text     string
	language string
	// via is the link to the node that has the name, if it is not the resource.
	via string
	// from holds the properties whose values make up the text. It is empty for
	// the words of an IRI.
	from []string
	// makeshift is set for a code that stands in for want of a name.
	makeshift bool
}

func (n name) real() bool { return len(n.from) > 0 && !n.makeshift }

// direct reports whether one triple of the resource holds the whole name.
func (n name) direct() bool { return n.via == "" && len(n.from) == 1 }

func (n name) source() string {
	parts := make([]string, len(n.from))
	for i, property := range n.from {
		parts[i] = shortName(property)
	}
	if n.via != "" {
		return human.List(parts) + " of " + shortName(n.via)
	}
	return human.List(parts)
}
