package crawl

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// The search takes some paths past the path length: along links with one value,
// and through nodes without a label, which only join other things. A crawl reads
// those where they are common and there is room. The search goes by the crawl's
// [graph.Reach], so what is not read is not used.

const (
	// singleValuedDepth is how far from the members a link with one value leads to
	// shared resources that are read. The rest are read to [snapshot.MaxPathLength].
	singleValuedDepth = 2
	// commonShare is the least share of a set's members that must reach a link.
	commonShare = 0.05
)

// extraLimit returns the most resources to read in one step beyond the path length.
// It allows a few replies, however few the facts.
func extraLimit(facts int) int64 { return neighboursPerFact * int64(max(facts, maxBatch)) }

// readsLongerPaths reports whether a crawl reads more than it was asked for.
func (c *crawl) readsLongerPaths(p *plan) bool {
	return p.scope.Extent == graph.Scoped && p.scope.PathLength > 0 && !c.rationed()
}

// A frontier holds the resources at some depth, each with the share of a set's
// members that reach it. One that reaches it twice counts twice.
type frontier map[graph.Node]float32

// A link is what one property leads to from a frontier.
type link struct {
	property       string
	subjects, ends *roaring.Bitmap
	triples        int
}

func (l *link) singleValued() bool { return uint64(l.triples)*10 <= l.subjects.GetCardinality()*11 }

// readLongerPaths reads the longer paths, and adds their ends to the resources that need labels.
func (w *walk) readLongerPaths(ctx context.Context) error {
	if !w.readsLongerPaths(w.plan) {
		return nil
	}
	at := make(frontier)
	for _, t := range w.targets {
		at.add(t.Members)
	}
	room := extraLimit(len(at))
	for depth := 1; len(at) > 0; depth++ {
		links, err := w.linksFrom(at)
		if err != nil {
			return err
		}
		links = w.withinLimit(links, room)
		if w.outer.Or(endsOf(links)); depth > snapshot.MaxPathLength {
			break
		}
		if links, err = w.worthFollowing(ctx, links, depth); err != nil {
			return err
		}
		if at, err = w.advance(at, links); err != nil {
			return err
		}
		if depth == 1 {
			if err := w.addContainers(at); err != nil {
				return err
			}
		}
		if err := w.readFrontier(ctx, at, depth); err != nil {
			return err
		}
	}
	return nil
}

// add puts some resources in the frontier, with equal shares that sum to 1.
func (f frontier) add(nodes *roaring.Bitmap) {
	share := 1 / float32(nodes.GetCardinality())
	for node := range roaring.Values(nodes) {
		f[node] = max(f[node], share)
	}
}

// addContainers adds the resources that each link to several members, as an order
// does to its lines. They describe the members as neighbours do.
func (w *walk) addContainers(at frontier) error {
	for _, r := range w.incoming {
		members := membersOf(r.from)
		for _, property := range r.hops[0].properties {
			sources, err := w.follow(members, hop{properties: []string{property}, inverse: true})
			if err != nil {
				return err
			}
			linked, err := w.follow(sources, hop{properties: []string{property}})
			if err != nil {
				return err
			}
			if 2*sources.GetCardinality() <= linked.AndCardinality(members) {
				at.add(sources)
			}
		}
	}
	return nil
}

// linksFrom returns the common links of a frontier, those with the fewest ends first.
func (w *walk) linksFrom(at frontier) ([]*link, error) {
	shares := make(map[string]float32) // too high, where a subject has several values
	err := w.writer.Links(func(subject graph.Node, property string, _ graph.Node) { shares[property] += at[subject] })
	if err != nil {
		return nil, err
	}
	var links []*link
	for property, most := range shares {
		if most < commonShare || property == vocab.Type || w.schema.Skipped[property] != "" {
			continue
		}
		l := &link{property: property, subjects: roaring.New(), ends: roaring.New()}
		var share float32
		err := w.eachLink(at, property, func(subject, object graph.Node) {
			if l.subjects.CheckedAdd(subject) {
				share += at[subject]
			}
			l.ends.Add(object)
			l.triples++
		})
		if err != nil {
			return nil, err
		}
		if share >= commonShare {
			links = append(links, l)
		}
	}
	slices.SortFunc(links, func(a, b *link) int {
		return cmp.Or(cmp.Compare(a.ends.GetCardinality(), b.ends.GetCardinality()), strings.Compare(a.property, b.property))
	})
	return links, nil
}

func (w *walk) eachLink(at frontier, property string, f func(subject, object graph.Node)) error {
	edges, err := w.writer.Edges(property)
	if err != nil {
		return err
	}
	for i, o := range edges.Objects {
		if object, isNode := o.Node(); isNode && at[edges.Subjects[i]] > 0 {
			f(edges.Subjects[i], object)
		}
	}
	return nil
}

// withinLimit keeps the links whose ends, beyond the levels that were read, fit in room.
func (w *walk) withinLimit(links []*link, room int64) []*link {
	added := roaring.New()
	return slices.DeleteFunc(links, func(l *link) bool {
		fresh := roaring.AndNot(l.ends, w.visited)
		if added.OrCardinality(fresh) > uint64(room) {
			return true
		}
		added.Or(fresh)
		return false
	})
}

// worthFollowing keeps the links past which a path may continue: those within the path
// length, those with one value, and those whose ends mostly lack labels.
func (w *walk) worthFollowing(ctx context.Context, links []*link, depth int) ([]*link, error) {
	sure := func(l *link) bool {
		owned := l.ends.GetCardinality()*10 > uint64(l.triples)*9
		return depth <= w.scope.PathLength || l.singleValued() && (owned || depth <= singleValuedDepth)
	}
	doubtful := endsOf(slices.DeleteFunc(slices.Clone(links), sure))
	if err := w.readLabelsOf(ctx, "labels "+strconv.Itoa(depth), doubtful); err != nil || doubtful.IsEmpty() {
		return links, err
	}
	labelled, err := w.subjectsOf(nameProperties()...)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(links, func(l *link) bool {
		return !sure(l) && 2*l.ends.AndCardinality(labelled) > l.ends.GetCardinality()
	}), nil
}

func endsOf(links []*link) *roaring.Bitmap {
	ends := roaring.New()
	for _, l := range links {
		ends.Or(l.ends)
	}
	return ends
}

// advance returns the frontier that some links lead to.
func (w *walk) advance(at frontier, links []*link) (frontier, error) {
	next := make(frontier)
	for _, l := range links {
		err := w.eachLink(at, l.property, func(subject, object graph.Node) { next[object] = min(1, next[object]+at[subject]) })
		if err != nil {
			return nil, err
		}
	}
	return next, nil
}

// readFrontier reads the triples of those resources that a query can name. Finding
// the others would take a scan.
func (w *walk) readFrontier(ctx context.Context, at frontier, depth int) error {
	fresh := slices.DeleteFunc(slices.Sorted(maps.Keys(at)), w.visited.Contains)
	terms, err := w.writer.Terms(fresh)
	if err != nil {
		return err
	}
	named := roaring.New()
	for i, term := range terms {
		if term.Kind == rdf.IRI && rdf.Spellable(term.Value) {
			named.Add(fresh[i])
		}
	}
	return w.runJob(ctx, w.describeJob("longer paths "+strconv.Itoa(depth), named, "", farBlanks))
}
