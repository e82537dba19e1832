package attribute

import (
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"
	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
)

// A Source is a graph whose fact sets can be read. It is safe for concurrent use.
type Source struct {
	graph   graph.Graph
	schema  graph.Schema
	labeler *label.Labeler
	ends    func() (map[string]ends, error) // see readEnds
	// ownMembers are those of [graph.OwnMembers].
	ownMembers func() (map[string]*roaring.Bitmap, error)
}

// NewSource returns a source that reads g under schema. It reads nothing yet.
func NewSource(g graph.Graph, schema graph.Schema, labeler *label.Labeler) *Source {
	s := &Source{graph: g, schema: schema, labeler: labeler}
	s.ends = sync.OnceValues(s.readEnds)
	s.ownMembers = sync.OnceValues(func() (map[string]*roaring.Bitmap, error) {
		members, err := graph.MembersByClass(g, schema.TypeProperty())
		return graph.OwnMembers(members, schema.Ontology), err
	})
	return s
}

// ends are the subjects of a property's triples, and those objects that are resources.
type ends struct{ subjects, objects *roaring.Bitmap }

// readEnds returns the ends of each property, with those of its subproperties.
func (s *Source) readEnds() (map[string]ends, error) {
	properties := s.graph.Properties()
	own := make([]ends, len(properties))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, stated := range properties {
		group.Go(func() error {
			edges, err := s.graph.Edges(stated)
			if err == nil {
				own[i] = ends{graph.SetOf(edges.Subjects), edges.ObjectNodes()}
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	all := make(map[string]ends)
	for i, stated := range properties {
		for _, property := range s.schema.Ontology.Superproperties(stated) {
			if isInverse(property) {
				continue // it is no IRI, and would be taken for another property's inverse
			}
			if property != stated && strings.HasPrefix(property, vocab.OWL+"top") {
				continue // ontology editors put it above every property
			}
			if _, ok := all[property]; !ok {
				all[property] = ends{roaring.New(), roaring.New()}
			}
			all[property].subjects.Or(own[i].subjects)
			all[property].objects.Or(own[i].objects)
		}
	}
	return all, nil
}

// stepsAt lists the properties that some value of t has or, if inverse is set, the
// inverse steps of those that point to one.
func (s *Source) stepsAt(t *table, inverse bool) (steps []string, err error) {
	if t.resources.IsEmpty() {
		return nil, nil
	}
	ends, err := s.ends()
	for _, property := range slices.Sorted(maps.Keys(ends)) {
		switch {
		case inverse && ends[property].objects.Intersects(t.resources):
			steps = append(steps, "^"+property)
		case !inverse && ends[property].subjects.Intersects(t.resources):
			steps = append(steps, property)
		}
	}
	return steps, err
}
