package crawl

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
)

// reach returns what the walk is sure to have read.
func (w *walk) reach() (graph.Reach, error) {
	done, _, err := w.writer.Done(stageTriples)
	if err != nil {
		return graph.Reach{}, err
	}
	far, err := w.subjectsOf(farBlanks)
	if err != nil {
		return graph.Reach{}, err
	}
	described := roaring.AndNot(done.Subjects, far)
	if !w.blanksLost {
		described.Or(roaring.And(w.inBlankScope, w.writer.Blanks()))
		return graph.Reach{Described: described, Incoming: w.linksRead}, nil
	}
	near, err := w.subjectsOf(nearBlanks)
	if err != nil {
		return graph.Reach{}, err
	}
	return graph.Reach{Described: roaring.AndNot(described, near)}, nil
}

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
// them, by walking its rings again. A gap may be anywhere, so it vouches for
// none in a crawl that has one.
func retrace(s *cachedb.Snapshot) (*roaring.Bitmap, error) {
	described, ring := roaring.New(), roaring.New()
	if len(s.Gaps) > 0 {
		return described, nil
	}
	for _, set := range s.Sets {
		ring.Or(set.Members)
	}
	for range s.Scope.PathLength + 1 {
		described.Or(ring)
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
				if node, ok := o.Node(); ok && ring.Contains(edges.Subjects[i]) {
					next.Add(node)
				}
			}
		}
		ring = next
	}
	for node := range roaring.Values(ring) {
		if s.IsBlank(node) { // these are read one ring further
			described.Add(node)
		}
	}
	return described, nil
}
