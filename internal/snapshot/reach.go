package snapshot

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
)

// reachOf returns how far a finished crawl read.
func reachOf(s *cachedb.Snapshot) (graph.Reach, error) {
	if s.Scope.Extent == graph.Whole {
		return graph.Reach{}, nil
	}
	reach, found, err := s.Reach()
	if found || err != nil {
		return reach, err
	}
	if reach.Described, err = retrace(s); err == nil {
		_ = s.PutReach(reach) // it only saves time, and the crawl may be gone
	}
	return reach, err
}

// retrace finds the resources that were described by a crawl which did not note
// them, by following its links again. A gap may be anywhere, so in a crawl that has
// one it finds none.
func retrace(s *cachedb.Snapshot) (*roaring.Bitmap, error) {
	described, frontier := roaring.New(), roaring.New()
	if len(s.Gaps) > 0 {
		return described, nil
	}
	for _, set := range s.Sets {
		frontier.Or(set.Members)
	}
	for range s.Scope.PathLength + 1 {
		described.Or(frontier)
		next := roaring.New()
		for _, property := range s.Properties() {
			if s.Survey.Schema.Skipped[property] != "" {
				continue
			}
			edges, err := s.Edges(property)
			if err != nil {
				return nil, err
			}
			for i, o := range edges.Objects {
				if node, ok := o.Node(); ok && frontier.Contains(edges.Subjects[i]) {
					next.Add(node)
				}
			}
		}
		frontier = next
	}
	for node := range roaring.Values(frontier) {
		if s.IsBlank(node) { // these are read one step further
			described.Add(node)
		}
	}
	return described, nil
}
