package attribute

import (
	"runtime"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"
	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
)

// ends are the nodes at either end of a property's triples.
type ends struct{ subjects, objects *roaring.Bitmap }

// readEnds returns the ends of each property, implied ones included.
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
				continue // no IRI, and it would pass for another property's inverse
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
