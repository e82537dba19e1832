package factset

import (
	"errors"
	"maps"
	"runtime"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/quotient"
	"github.com/spade/spade/summary"
)

// ErrNeedsEndpoint is returned for a selector that only the endpoint can
// evaluate: a graph pattern, or one that tests a property which was skipped.
var ErrNeedsEndpoint = errors.New("only the endpoint can list this fact set")

// An Index finds fact sets in a graph that was read whole. It reads each
// property once, when first needed, and is not safe for concurrent use.
type Index struct {
	graph       graph.Graph
	schema      graph.Schema
	ontology    ontology
	edges       map[string]*graph.Edges
	classes     map[string]map[string]*roaring.Bitmap // by type property, then class
	own         map[string]*roaring.Bitmap            // see [graph.OwnMembers]
	matches     map[test]match
	summaries   map[summary.Kind]*quotient.Summary
	informative []string
	// err is the graph's first failure. What could not be read looks empty, and
	// the exported methods return err in place of a result.
	err error
}

// A match holds the resources that pass a test, and how often they do in all.
type match struct {
	*roaring.Bitmap
	times int
}

// NewIndex returns an index of g, which schema gives its meaning.
func NewIndex(g graph.Graph, schema graph.Schema) *Index {
	return &Index{
		graph:     g,
		schema:    schema,
		ontology:  newOntology(schema),
		edges:     make(map[string]*graph.Edges),
		classes:   make(map[string]map[string]*roaring.Bitmap),
		matches:   make(map[test]match),
		summaries: make(map[summary.Kind]*quotient.Summary),
	}
}

// Select returns the members of sel, with the simplest pattern that it finds
// for exactly those. A name that the graph lacks gives an [*UnknownError].
func (x *Index) Select(sel graph.Selector) (graph.FactSet, error) {
	set, err := x.evaluate(sel)
	if x.err != nil {
		return graph.FactSet{}, x.err
	}
	return set, err
}

func (x *Index) evaluate(sel graph.Selector) (graph.FactSet, error) {
	switch {
	case sel.Where != "":
		return graph.FactSet{}, ErrNeedsEndpoint
	case sel.Class == "" && len(sel.Having) == 0:
		return x.selectNode(sel.Node)
	}
	f := define(sel, x.schema)
	if x.needsEndpoint(f) {
		return graph.FactSet{}, ErrNeedsEndpoint
	}
	set := x.satisfy(sel, f)
	if sel.Subclasses && x.schema.Wikibase != nil {
		set = x.addSubclasses(set)
	}
	if set.Total > 0 {
		return set, nil
	}
	return set, check(sel, x.schema.Ontology, x.classNames(), x.graph.Properties())
}

// needsEndpoint reports whether f tests a property that is not all in the graph.
func (x *Index) needsEndpoint(f formula) bool {
	return slices.ContainsFunc(append(slices.Concat(f.all...), f.none...), func(t test) bool {
		_, incomplete := x.schema.Skipped[t.property]
		if w := x.schema.Wikibase; w != nil && !incomplete {
			_, incomplete = w.Units[t.property]
		}
		return incomplete
	})
}

// satisfy returns the fact set of a formula that excludes nothing.
func (x *Index) satisfy(sel graph.Selector, f formula) graph.FactSet {
	members := x.matchingAll(f.all)
	for i, c := range f.all {
		f.all[i] = x.cover(c, members)
	}
	return x.factSet(sel, f, members)
}

func (x *Index) factSet(sel graph.Selector, f formula, members *roaring.Bitmap) graph.FactSet {
	hasLiterals := func(property string) bool {
		_, skipped := x.schema.Skipped[property]
		return skipped || len(x.edgesOf(property).Literals) > 0
	}
	return graph.FactSet{
		Selector: sel,
		Pattern: graph.Pattern{
			Lines:   f.lines(hasLiterals),
			Repeats: x.schema.Repeats || slices.ContainsFunc(f.all, x.repeats),
		},
		Members: members,
		Total:   size(members),
	}
}

// repeats reports whether some resource meets c in more than one way.
func (x *Index) repeats(c clause) bool {
	times := 0
	for _, t := range c {
		times += x.match(t).times
	}
	return times > size(x.matchingAny(c))
}

// matchingAll returns the resources that meet every one of clauses.
func (x *Index) matchingAll(clauses []clause) *roaring.Bitmap {
	members := x.matchingAny(clauses[0])
	for _, c := range clauses[1:] {
		members.And(x.matchingAny(c))
	}
	return members
}

// matchingAny returns the resources that pass a test of c.
func (x *Index) matchingAny(c clause) *roaring.Bitmap {
	members := roaring.New()
	for _, t := range c {
		members.Or(x.match(t).Bitmap)
	}
	return members
}

func (x *Index) match(t test) match {
	m, known := x.matches[t]
	if known {
		return m
	}
	switch t.role {
	case instance:
		if m.Bitmap = x.membersBy(t.property)[t.class]; m.Bitmap == nil {
			m.Bitmap = roaring.New()
		}
		m.times = size(m.Bitmap)
	case subject:
		e := x.edgesOf(t.property)
		m = match{graph.SetOf(e.Subjects), len(e.Subjects)}
	case object:
		e := x.edgesOf(t.property)
		m = match{e.ObjectNodes(), len(e.Objects)}
	case predicate:
		nodes, err := x.graph.Lookup(x.graph.Properties())
		x.fail(err)
		m.Bitmap = roaring.BitmapOf(slices.Collect(maps.Values(nodes))...)
	}
	x.matches[t] = m
	return m
}

func (x *Index) membersBy(typeProperty string) map[string]*roaring.Bitmap {
	members, known := x.classes[typeProperty]
	if !known {
		var err error
		members, err = graph.MembersByClass(x.graph, typeProperty)
		x.fail(err)
		x.classes[typeProperty] = members
	}
	return members
}

// classNames lists the classes with a stated member, in order.
func (x *Index) classNames() []string {
	var names []string
	for _, property := range x.ontology.subproperties.closure(x.ontology.typeProperty) {
		names = slices.AppendSeq(names, maps.Keys(x.membersBy(property)))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (x *Index) edgesOf(property string) *graph.Edges {
	e, known := x.edges[property]
	if !known {
		var err error
		if e, err = x.graph.Edges(property); err != nil {
			x.fail(err)
			e = new(graph.Edges)
		}
		x.edges[property] = e
	}
	return e
}

// load reads the edges of some properties on all cores.
func (x *Index) load(properties []string) {
	edges := make([]*graph.Edges, len(properties))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, property := range properties {
		if edges[i] = x.edges[property]; edges[i] == nil {
			group.Go(func() (err error) {
				edges[i], err = x.graph.Edges(property)
				return err
			})
		}
	}
	if err := group.Wait(); err != nil {
		x.fail(err)
		return
	}
	for i, property := range properties {
		x.edges[property] = edges[i]
	}
}

func (x *Index) fail(err error) {
	if x.err == nil {
		x.err = err
	}
}

func size(b *roaring.Bitmap) int { return int(b.GetCardinality()) }

func overlap(a, b *roaring.Bitmap) int { return int(a.AndCardinality(b)) }
