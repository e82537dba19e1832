package crawl

import (
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// A draft is the unfinished crawl as a graph.
type draft struct {
	*cachedb.Writer
	tallies []graph.Tally // without scratch properties
	blanks  *roaring.Bitmap
}

func (c *crawl) draft() (draft, error) {
	tallies, err := c.writer.Tallies()
	tallies = slices.DeleteFunc(tallies, func(t graph.Tally) bool { return strings.HasPrefix(t.IRI, cachedb.Scratch) })
	return draft{c.writer, tallies, c.writer.Blanks()}, err
}

func (d draft) Properties() []string { return irisOf(d.tallies) }

func (d draft) IsBlank(n graph.Node) bool { return d.blanks.Contains(n) }

// subjectsOf returns the subjects that some properties have so far.
func (c *crawl) subjectsOf(properties ...string) (*roaring.Bitmap, error) {
	subjects := roaring.New()
	for _, property := range properties {
		edges, err := c.writer.Edges(property)
		if err != nil {
			return nil, err
		}
		subjects.AddMany(edges.Subjects)
	}
	return subjects, nil
}

// namesOf returns the IRIs of some nodes.
func (c *crawl) namesOf(nodes *roaring.Bitmap) ([]string, error) {
	terms, err := c.writer.Terms(nodes.ToArray())
	return valuesOf(terms), err
}

// subjectNames is [crawl.namesOf] for the subjects of a property.
func (c *crawl) subjectNames(property string) ([]string, error) {
	subjects, err := c.subjectsOf(property)
	if err != nil {
		return nil, err
	}
	return c.namesOf(subjects)
}

func valuesOf(terms []rdf.Term) []string {
	return mapped(terms, func(t rdf.Term) string { return t.Value })
}

// follow returns the resources that a hop leads to from some nodes.
func (c *crawl) follow(nodes *roaring.Bitmap, h hop) (*roaring.Bitmap, error) {
	ends := roaring.New()
	for _, property := range h.properties {
		edges, err := c.writer.Edges(property)
		if err != nil {
			return nil, err
		}
		for i, o := range edges.Objects {
			from := edges.Subjects[i]
			to, isNode := o.Node()
			if h.inverse {
				from, to = to, from
			}
			if isNode && nodes.Contains(from) {
				ends.Add(to)
			}
		}
	}
	return ends, nil
}

// intern returns the nodes of some IRIs, adding them to the dictionary.
func (c *crawl) intern(stage string, iris []string) (*roaring.Bitmap, error) {
	set := cachedb.Scratch + stage
	batch := c.writer.NewBatch()
	for _, iri := range iris {
		if err := mark(batch, rdf.NewIRI(iri), set); err != nil {
			return nil, err
		}
	}
	if err := batch.Commit(cachedb.Step{Name: stage}); err != nil {
		return nil, err
	}
	return c.subjectsOf(set)
}
