package attribute

import (
	"cmp"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/RoaringBitmap/roaring/v2"
	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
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
			if IsInverse(property) {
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

// Below, a reader's access to its source. A failure is recorded rather than returned, and
// what could not be read looks empty. Each exported method of [Reader] reports it at its end.

// forCall returns a copy of r that records the failures of one call.
func (r *Reader) forCall() *Reader {
	call := *r
	call.failure = new(atomic.Pointer[error])
	return &call
}

func (r *Reader) fail(err error) {
	if err != nil {
		r.failure.CompareAndSwap(nil, new(err))
	}
}

// err returns the first failure of the call.
func (r *Reader) err() error { return *cmp.Or(r.failure.Load(), new(error)) }

func (r *Reader) edges(property string) *graph.Edges {
	edges, err := r.graph.Edges(property)
	if r.fail(err); err != nil {
		return new(graph.Edges)
	}
	return edges
}

func (r *Reader) terms(nodes []graph.Node) []rdf.Term {
	terms, err := r.graph.Terms(nodes)
	if r.fail(err); err != nil {
		return slices.Repeat([]rdf.Term{rdf.NewBlank("unread")}, len(nodes))
	}
	return terms
}

func (r *Reader) labelOf(term rdf.Term) string {
	labels, err := r.labeler.Names([]rdf.Term{term})
	r.fail(err)
	return labels[0]
}

// stepsAt lists the properties that some value of t has or, if inverse is set, the
// inverse steps of those that point to one.
func (r *Reader) stepsAt(t *table, inverse bool) (steps []string) {
	if t.resources.IsEmpty() {
		return nil
	}
	ends, err := r.ends()
	r.fail(err)
	for _, property := range slices.Sorted(maps.Keys(ends)) {
		switch {
		case inverse && ends[property].objects.Intersects(t.resources):
			steps = append(steps, "^"+property)
		case !inverse && ends[property].subjects.Intersects(t.resources):
			steps = append(steps, property)
		}
	}
	return steps
}
