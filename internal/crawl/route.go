package crawl

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// farBlanks is the scratch set of the subjects beyond the levels that have a
// blank object. Only those along a route are read.
const farBlanks = cachedb.Scratch + "far blanks"

// A route is a path from the members of some sets that is read in full, where
// the levels would not: it goes against a link, or past the path length.
type route struct {
	from []*target
	hops []hop
}

// A hop follows any of some properties.
type hop struct {
	properties []string
	inverse    bool
	// filtered is set where all links to the resources were counted, by any property, and
	// are few. One query can then pick those of several properties from them.
	filtered bool
}

// routesOf returns the routes of the paths that the request asks for.
func (c *crawl) routesOf(p *plan) (routes []route) {
	ontology := c.knownSurvey(p).Schema.Ontology
	for _, path := range p.scope.Paths {
		r := route{from: p.targets}
		for _, step := range path {
			property, inverse := strings.CutPrefix(step, "^")
			properties := slices.DeleteFunc(ontology.Subproperties(property), func(iri string) bool { return !rdf.Writable(iri) })
			r.hops = append(r.hops, hop{properties: properties, inverse: inverse})
		}
		routes = append(routes, r)
	}
	return routes
}

func membersOf(targets []*target) *roaring.Bitmap {
	members := roaring.New()
	for _, t := range targets {
		members.Or(t.Members)
	}
	return members
}

// routePattern binds a variable once to each resource at the end of the first n hops.
func (c *crawl) routePattern(r route, n int, variable string) string {
	if n == 0 {
		return c.membersPattern(r.from, variable)
	}
	h, from, by := r.hops[n-1], "stop"+strconv.Itoa(n), "by"+strconv.Itoa(n)
	link := h.path(from, variable)
	if h.filtered { // only an inverse hop from the members can be
		link = h.pattern(variable, by, from)
	}
	return c.dialect.distinct(variable, c.routePattern(r, n-1, from)+" "+link+" FILTER(!isLiteral(?"+variable+"))")
}

// path matches the hop from one variable to another.
func (h hop) path(from, to string) string {
	if h.inverse {
		from, to = to, from
	}
	return "?" + from + " (" + refs(h.properties, "|") + ") ?" + to
}

// divided returns hops that can each be read by one pattern.
func (h hop) divided() []hop {
	if h.filtered {
		return []hop{h}
	}
	return mapped(h.properties, func(p string) hop { return hop{properties: []string{p}, inverse: h.inverse} })
}

// pattern matches the triples of a divided hop. It lists no property in VALUES:
// beside a list of objects, Oxigraph would scan the property once for each.
func (h hop) pattern(subject, property, object string) string {
	if h.filtered {
		return fmt.Sprintf("?%s ?%s ?%s FILTER(?%[2]s IN (%[4]s))", subject, property, object, refs(h.properties, ", "))
	}
	return fmt.Sprintf("?%s %s ?%s BIND(%[2]s AS ?%[4]s)", subject, rdf.Ref(h.properties[0]), object, property)
}

// readRoutes reads the paths that the request names, and the links to the members.
func (w *walk) readRoutes(ctx context.Context) error {
	for i, r := range w.routes() {
		ends, err := w.readRoute(ctx, r)
		if err != nil {
			return err
		}
		// If many resources link to the members, they are counted and need no labels.
		if i < len(w.asked) || ends.GetCardinality() <= maxBatch {
			w.outer.Or(ends)
		}
	}
	return nil
}

// readRoute reads each hop of a route, and returns the resources at its end.
func (w *walk) readRoute(ctx context.Context, r route) (*roaring.Bitmap, error) {
	at := membersOf(r.from)
	for i, h := range r.hops {
		err := w.readHop(ctx, r, i, at)
		if err == nil {
			at, err = w.follow(at, h)
		}
		if err != nil {
			return nil, err
		}
		w.inBlankScope.Or(at)
	}
	return at, nil
}

// readHop reads the links of the i-th hop of a route, from some resources.
func (w *walk) readHop(ctx context.Context, r route, i int, from *roaring.Bitmap) error {
	if h := r.hops[i]; h.inverse {
		for _, some := range h.divided() {
			if err := w.readIncoming(ctx, from, some, w.routePattern(r, i, "o")); err != nil {
				return err
			}
		}
		return nil
	}
	if err := w.runJob(ctx, w.describeJob("step "+strconv.Itoa(i+1)+" of a path", from, w.routePattern(r, i, "s"), farBlanks)); err != nil {
		return err
	}
	return w.readBlanksNear(ctx, farBlanks, from)
}

// readIncoming reads the links of a hop that end at some nodes. source binds ?o
// to those among them that a query cannot name.
func (w *walk) readIncoming(ctx context.Context, nodes *roaring.Bitmap, h hop, source string) error {
	stage := fmt.Sprintf("incoming %.8x", sha256.Sum256(fmt.Append(nil, h.properties)))
	fromBlanks := cachedb.Scratch + stage
	add := func(b *cachedb.Batch, t graph.Triple) error {
		if t.Subject.Kind == rdf.Blank {
			return mark(b, t.Object, fromBlanks)
		}
		return addTriple(b, t)
	}
	err := w.runJob(ctx, w.bySubject(stage, "incoming links", nodes, func(iris []string) read {
		where := w.dialect.restrict("o", iris, source, h.pattern("s", "p", "o"))
		r := w.triples("the links to "+rdf.NewIRI(iris[0]).String(), where, add)
		if len(iris) == 1 {
			r.pattern = withOneBlank(r.pattern, where, "s")
		}
		return r
	}))
	if err != nil {
		return err
	}
	done, _, err := w.writer.Done(stage)
	if err != nil {
		return err
	}
	linked := roaring.And(nodes, roaring.Or(done.Subjects, w.writer.Blanks()))
	for _, property := range h.properties {
		if w.linksRead[property] == nil {
			w.linksRead[property] = roaring.New()
		}
		w.linksRead[property].Or(linked)
	}
	return w.readBlanksNear(ctx, fromBlanks, nodes)
}
