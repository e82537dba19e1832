package crawl

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cache"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/rdf"
)

const (
	stageTriples = "triples"
	// nearBlanks is the scratch set of the subjects that may have a blank object.
	nearBlanks = cache.Scratch + "near blanks"
	// neighboursPerFact bounds a ring, so that one property such as "links to
	// page" cannot pull in the whole graph.
	neighboursPerFact = 5
)

// A walk reads outwards from the members of some fact sets, a ring at a time.
// Ring 0 is the members, and each next ring the values that are new.
type walk struct {
	*crawler
	*plan
	blanksRead bool
}

// readRings reads the triples of each ring up to the path length. It returns
// those rings and one more, which has not been read.
func (w *walk) readRings(ctx context.Context) ([]*roaring.Bitmap, error) {
	rings := []*roaring.Bitmap{roaring.New()}
	for _, t := range w.targets {
		rings[0].Or(t.Members)
	}
	for depth := 0; depth <= w.scope.PathLength; depth++ {
		if err := w.run(ctx, w.ringJob(rings[depth], depth)); err != nil {
			return nil, err
		}
		if near, err := w.subjectsOf(nearBlanks); err != nil {
			return nil, err
		} else if !near.IsEmpty() {
			if err := w.readBlanksOnce(ctx); err != nil {
				return nil, err
			}
		}
		next, err := w.nextRing(rings)
		if err != nil {
			return nil, err
		}
		rings = append(rings, next)
	}
	return rings, nil
}

func (w *walk) readBlanksOnce(ctx context.Context) error {
	if w.blanksRead {
		return nil
	}
	w.blanksRead = true
	return w.readBlanks(ctx, w)
}

func (w *walk) ringJob(ring *roaring.Bitmap, depth int) job {
	title := "facts"
	if depth > 0 {
		title = "neighbours"
	}
	if depth > 1 {
		title += " " + strconv.Itoa(depth)
	}
	return w.bySubject(stageTriples, title, ring, func(iris []string) read {
		what := "the triples of " + rdf.NewIRI(iris[0]).String()
		where := w.dialect.restrict("s", iris, w.ring(depth, "s"), w.describe("s", "p", "o"))
		r := w.triples(what, where, w.addNamed)
		if len(iris) == 1 && w.schema.Wikibase == nil {
			r.pattern = withOneBlank(r.pattern, where)
		}
		return r
	})
}

// withOneBlank keeps a read of triples divisible. Blank objects all hash alike,
// and one of them is enough to show that the subject has any.
func withOneBlank(pattern func(span) string, where string) func(span) string {
	return func(s span) string {
		named := pattern(s) + " FILTER(!isBlank(?o))"
		if s.from > 0 {
			return named
		}
		return union(named, limited(where+" FILTER(isBlank(?o))", 1, "s", "p", "o"))
	}
}

// addNamed stores a triple, unless its object is a blank node, which waits for
// the reply that has them all, or a Wikibase's unknown value.
func (c *crawler) addNamed(b *cache.Batch, t graph.Triple) error {
	switch o := t.Object; {
	case c.schema.Wikibase != nil && (o.Kind == rdf.Blank || o.Kind == rdf.IRI && strings.Contains(o.Value, graph.UnknownValue)):
		return nil
	case o.Kind == rdf.Blank:
		return mark(b, t.Subject, nearBlanks)
	default:
		return addTriple(b, t)
	}
}

// bySubject returns the job of a read for each IRI among some nodes.
func (c *crawler) bySubject(stage, title string, nodes *roaring.Bitmap, of func(iris []string) read) job {
	return job{
		stage: stage, title: title, items: roaring.AndNot(nodes, c.writer.Blanks()),
		read: func(nodes []graph.Node) (read, error) {
			terms, err := c.writer.Terms(nodes)
			if err != nil {
				return read{}, err
			}
			return of(valuesOf(terms)), nil
		},
	}
}

// nextRing returns the values of the last ring that are in no ring yet. If they
// are too many, it leaves out the properties that bring the most.
func (w *walk) nextRing(rings []*roaring.Bitmap) (*roaring.Bitmap, error) {
	last, seen := rings[len(rings)-1], roaring.FastOr(rings...)
	values := make(map[string]*roaring.Bitmap)
	err := w.writer.Links(func(subject graph.Node, property string, object graph.Node) {
		if !last.Contains(subject) || seen.Contains(object) || w.schema.Skipped[property] != "" {
			return
		}
		if values[property] == nil {
			values[property] = roaring.New()
		}
		values[property].Add(object)
	})
	if err != nil {
		return nil, err
	}
	limit := uint64(neighboursPerFact * max(w.suitableFacts(), int(rings[0].GetCardinality())))
	ring := roaring.New()
	for _, property := range slices.SortedFunc(maps.Keys(values), func(a, b string) int {
		return cmp.Or(cmp.Compare(values[a].GetCardinality(), values[b].GetCardinality()), strings.Compare(a, b))
	}) {
		wanted := property == w.schema.TypeProperty() || slices.Contains(w.request.Properties, property)
		switch {
		case wanted || ring.OrCardinality(values[property]) <= limit:
			ring.Or(values[property])
		case len(rings) <= w.scope.PathLength: // past that, only labels are forgone
			w.skip(property, graph.TooManyNeighbours)
		}
	}
	return ring, nil
}

func (c *crawler) skip(property, reason string) {
	if c.schema.Skipped == nil {
		c.schema.Skipped = make(map[string]string)
	}
	c.schema.Skipped[property] = reason
}

// ring binds a variable once to each resource at some depth from the members.
// It reaches what a query cannot name.
func (w *walk) ring(depth int, variable string) string {
	if depth == 0 {
		roots := make([]string, len(w.targets))
		for i, t := range w.targets {
			roots[i] = rename(t.root, variable)
		}
		return w.dialect.distinct(variable, union(roots...))
	}
	from, via := "from"+strconv.Itoa(depth), "via"+strconv.Itoa(depth)
	return w.dialect.distinct(variable, w.ring(depth-1, from)+" "+w.describe(from, via, variable)+" FILTER(!isLiteral(?"+variable+"))")
}

// nodes implements blankScope. It includes the ring that is not read, for its labels.
func (w *walk) nodes(variable string) string {
	rings := make([]string, w.scope.PathLength+2)
	for depth := range rings {
		rings[depth] = w.ring(depth, variable)
	}
	return w.dialect.blanksIn(variable, union(rings...))
}

// members implements blankScope.
func (w *walk) members() []string {
	patterns := make([]string, len(w.targets))
	for i, t := range w.targets {
		if t.hasBlanks {
			patterns[i] = w.dialect.blanksIn("s", "{ "+rename(t.Pattern.String(), "s")+" }")
		}
	}
	return patterns
}
