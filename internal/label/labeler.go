// Package label names resources for people. It uses the labels that a graph gives
// them, then whatever else in the graph serves as a name, and last their IRIs.
// It also has the English grammar that fits a label into a sentence.
package label

import (
	"hash/crc32"
	"slices"
	"sync"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// A Labeler finds labels in one graph. It is safe for concurrent use, and reads
// no triple before it needs it. Beside an error it returns the labels that it
// could make without what it failed to read.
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
	labels := textsOf(f.namesOf(iris))
	return labels, f.err
}

// Named returns the share of nodes that have a name in the graph. A code is no
// name, nor are the words of an IRI. Of many nodes it looks at a sample.
func (l *Labeler) Named(nodes []graph.Node) (float64, error) {
	f := l.newFinder()
	sample, named := f.sample(nodes), 0
	for _, r := range sample {
		if f.name(r).real {
			named++
		}
	}
	return float64(named) / float64(max(1, len(sample))), f.err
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
	// property is set if one triple of the resource holds the whole text.
	property string
	// real is false for the words of an IRI, and for a code that stands in for a name.
	real bool
}

func textsOf(names []name) []string {
	texts := make([]string, len(names))
	for i, n := range names {
		texts[i] = n.text
	}
	return texts
}
