package crawl

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/rdf"
)

const (
	stageTriples = "triples"
	// nearBlanks is the scratch set of the subjects that may have a blank object.
	nearBlanks = cachedb.Scratch + "near blanks"
	// neighboursPerFact bounds a level, so that one property such as "links to
	// page" cannot pull in the whole graph.
	neighboursPerFact = 5
)

// A walk reads breadth first from the members of some fact sets. Level 0 is the
// members, and each next level the values that are in no earlier one.
type walk struct {
	*crawl
	*plan
	blanksRead, blanksLost bool
	// visited holds the resources of the levels that are read.
	visited *roaring.Bitmap
	// outer holds those just beyond what is read, of which only labels are wanted.
	outer *roaring.Bitmap
	// inBlankScope holds resources that, if blank, are among [walk.blankNodes].
	inBlankScope *roaring.Bitmap
	// linksRead holds, by property, the resources to which all its links were read.
	linksRead map[string]*roaring.Bitmap
	ending    cachedb.Ending
}

// readLevels reads the triples of each level up to the path length.
func (w *walk) readLevels(ctx context.Context) error {
	titles := [snapshot.MaxPathLength + 1]string{"facts", "neighbours", "neighbours 2", "neighbours 3"}
	w.listed = time.Now()
	levels := []*roaring.Bitmap{membersOf(w.targets)}
	for depth := 0; depth <= w.scope.PathLength; depth++ {
		if err := w.runJob(ctx, w.describeJob(titles[depth], levels[depth], w.levelPattern(depth, "s"), nearBlanks)); err != nil {
			return err
		}
		if err := w.readBlanksNear(ctx, nearBlanks, levels[depth]); err != nil {
			return err
		}
		if depth == 0 {
			statements, err := w.readStatements(ctx)
			if err != nil {
				return err
			}
			levels[0].Or(statements) // their values are neighbours too
		}
		next, err := w.nextLevel(levels)
		if err != nil {
			return err
		}
		levels = append(levels, next)
	}
	w.visited, w.outer = roaring.FastOr(levels[:len(levels)-1]...), levels[len(levels)-1]
	w.inBlankScope.Or(roaring.FastOr(levels...))
	return w.noteBlankChains()
}

// readBlanksNear reads the blank nodes, if one of some nodes is in the scratch
// set of those that were found next to one.
func (w *walk) readBlanksNear(ctx context.Context, set string, nodes *roaring.Bitmap) error {
	near, err := w.subjectsOf(set)
	if err != nil || !near.Intersects(nodes) {
		return err
	}
	return w.readBlanksOnce(ctx)
}

func (w *walk) readBlanksOnce(ctx context.Context) error {
	if w.blanksRead {
		return nil
	}
	w.blanksRead = true
	gaps := len(w.gaps)
	err := w.readBlanks(ctx, blankScope{nodes: w.blankNodes, members: w.blankMemberPatterns()}, unknown)
	w.blanksLost = len(w.gaps) > gaps
	return err
}

// describeJob returns the job that reads the triples of some nodes, and puts those
// with a blank object in a scratch set. source binds ?s to the nodes that a query
// cannot name.
func (w *walk) describeJob(title string, nodes *roaring.Bitmap, source, withBlanks string) job {
	add := func(b *cachedb.Batch, t graph.Triple) error { return w.addNamed(b, t, withBlanks) }
	return w.bySubject(stageTriples, title, nodes, func(iris []string) read {
		what := "the triples of " + rdf.NewIRI(iris[0]).String()
		where := w.dialect.restrict("s", iris, source, w.describe("s", "p", "o"))
		r := w.triples(what, where, add)
		if len(iris) == 1 && w.readsBlanks() {
			r.pattern = withOneBlank(r.pattern, where, "o")
		}
		return r
	}).ownedBy("s")
}

// withOneBlank keeps a read of triples divisible. The blank values of a variable
// all hash alike, and one of them is enough to show that there are any.
func withOneBlank(pattern func(hashRange) string, where, variable string) func(hashRange) string {
	return func(s hashRange) string {
		named := pattern(s) + " FILTER(!isBlank(?" + variable + "))"
		if s.from > 0 {
			return named
		}
		return union(named, limited(where+" FILTER(isBlank(?"+variable+"))", 1, "s", "p", "o"))
	}
}

// addNamed stores a triple, unless its object is a blank node, which waits for
// the reply that has them all, or a Wikibase's unknown value.
func (c *crawl) addNamed(b *cachedb.Batch, t graph.Triple, withBlanks string) error {
	switch o := t.Object; {
	case c.isUnknownValue(o):
		return nil
	case o.Kind == rdf.Blank:
		return mark(b, t.Subject, withBlanks)
	default:
		return addTriple(b, t)
	}
}

// bySubject returns the job of a read for each IRI among some nodes.
func (c *crawl) bySubject(stage, title string, nodes *roaring.Bitmap, of func(iris []string) read) job {
	return job{stage: stage, title: title, items: roaring.AndNot(nodes, c.writer.Blanks()), of: of}
}

// nextLevel returns the values of the last level that are in no level yet. If they
// are too many, it leaves out the properties that bring the most.
func (w *walk) nextLevel(levels []*roaring.Bitmap) (*roaring.Bitmap, error) {
	last, seen := levels[len(levels)-1], roaring.FastOr(levels...)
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
	limit := uint64(neighboursPerFact * max(factset.SampleSize(w.schema), int(levels[0].GetCardinality())))
	level := roaring.New()
	for _, property := range slices.SortedFunc(maps.Keys(values), func(a, b string) int {
		return cmp.Or(cmp.Compare(values[a].GetCardinality(), values[b].GetCardinality()), strings.Compare(a, b))
	}) {
		wanted := property == w.schema.TypeProperty() || slices.Contains(w.request.Properties, property)
		switch {
		case wanted || level.OrCardinality(values[property]) <= limit:
			level.Or(values[property])
		case len(levels) <= w.scope.PathLength: // past that, only labels are lost
			w.skip(property, graph.TooManyNeighbours)
		}
	}
	return level, nil
}

func (c *crawl) skip(property, reason string) {
	if c.schema.Skipped == nil {
		c.schema.Skipped = make(map[string]string)
	}
	c.schema.Skipped[property] = reason
}

// levelPattern binds a variable once to each resource at some depth from the members.
// It is the way to those that a query cannot name.
func (w *walk) levelPattern(depth int, variable string) string {
	if depth == 0 {
		return w.membersPattern(w.targets, variable)
	}
	from, via := "from"+strconv.Itoa(depth), "via"+strconv.Itoa(depth)
	return w.dialect.distinct(variable, w.levelPattern(depth-1, from)+" "+w.describe(from, via, variable)+" FILTER(!isLiteral(?"+variable+"))")
}

// blankNodes binds a variable to each blank node that the walk needs. That includes the
// level that is not read, for its labels, and every step of a route.
func (w *walk) blankNodes(variable string) string {
	var patterns []string
	for depth := range w.scope.PathLength + 2 {
		patterns = append(patterns, w.levelPattern(depth, variable))
	}
	if w.chainsBlanks() {
		patterns = append(patterns, w.dialect.blanksIn("outer", w.levelPattern(w.scope.PathLength+1, "outer"))+" ?outer ?onward ?"+variable)
	}
	for _, r := range w.routes() {
		for n := range r.hops {
			patterns = append(patterns, w.routePattern(r, n+1, variable))
		}
	}
	return w.dialect.blanksIn(variable, union(patterns...))
}

// chainsBlanks reports whether the blank values of the outermost blank nodes are
// read too. Like all blank nodes, they cannot be asked for later.
func (w *walk) chainsBlanks() bool {
	return w.readsLongerPaths(w.plan) && w.scope.PathLength+1 < snapshot.MaxPathLength
}

func (w *walk) noteBlankChains() error {
	outer := roaring.And(w.outer, w.writer.Blanks())
	if !w.chainsBlanks() || outer.IsEmpty() {
		return nil
	}
	return w.writer.Links(func(subject graph.Node, _ string, object graph.Node) {
		if outer.Contains(subject) {
			w.inBlankScope.Add(object)
		}
	})
}

// blankMemberPatterns returns the members of a [blankScope].
func (w *walk) blankMemberPatterns() []string {
	patterns := make([]string, len(w.targets))
	for i, t := range w.targets {
		if t.hasBlanks {
			patterns[i] = w.dialect.blanksIn("s", "{ "+rename(t.Pattern.String(), "s")+" }")
		}
	}
	return patterns
}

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
