package factset

import (
	"fmt"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/quotient"
	"github.com/spade/spade/summary"
)

// maxHints bounds the IRIs that describe a summary node.
const maxHints = 3

func (x *Index) summary(kind summary.Kind) *quotient.Summary {
	s, known := x.summaries[kind]
	if !known {
		var err error
		if s, err = quotient.Of(x.graph, kind, x.schema.TypeProperty()); err != nil {
			x.fail(err)
			s = &quotient.Summary{Kind: kind}
		}
		x.summaries[kind] = s
	}
	return s
}

func (x *Index) selectNode(id string) (graph.FactSet, error) {
	kind, ok := quotient.KindOf(id)
	if !ok {
		return graph.FactSet{}, &UnknownError{What: "summary node", Name: id}
	}
	var ids []string
	for _, n := range x.summary(kind).Nodes {
		if n.ID == id {
			return x.nodeSet(kind, n)
		}
		ids = append(ids, n.ID)
	}
	return graph.FactSet{}, &UnknownError{What: "summary node", Name: id, Near: Near(id, ids)}
}

// nodeSet returns the resources of n, with a pattern that asks what they all
// have and then rules out whatever else has it too.
func (x *Index) nodeSet(kind summary.Kind, n *quotient.Node) (graph.FactSet, error) {
	switch {
	case n.Ontology:
		return graph.FactSet{}, fmt.Errorf("summary node %s is a term of the ontology, and holds no facts; choose another", n.ID)
	case n.Resources.IsEmpty():
		return graph.FactSet{}, fmt.Errorf("summary node %s holds only literals, which are no facts; choose another", n.ID)
	}
	var f formula
	for _, c := range x.requirements(kind, n) {
		f.all = append(f.all, x.cover(c, n.Resources))
	}
	f.all = x.dropImplied(f.all)
	none, exact := x.exclude(x.allTests(), n.Resources, roaring.AndNot(x.matchingAll(f.all), n.Resources))
	if f.none = none; !exact || x.needsEndpoint(f) {
		return graph.FactSet{}, fmt.Errorf("summary node %s rests on a property that was not read in full; choose another", n.ID)
	}
	set := x.factSet(graph.Selector{Node: n.ID}, f, n.Resources)
	set.Hints = x.hints(n)
	return set, nil
}

// requirements returns the clauses that the members of n meet by definition.
func (x *Index) requirements(kind summary.Kind, n *quotient.Node) []clause {
	typeProperty := x.schema.TypeProperty()
	out, in := tests(subject, n.Out), tests(object, n.In)
	switch {
	case quotient.IsTyped(kind) && len(n.Classes) > 0:
		var clauses []clause
		for _, class := range n.Classes {
			clauses = append(clauses, clause{{role: instance, property: typeProperty, class: class.IRI}})
		}
		return clauses
	case len(out)+len(in) == 0:
		return []clause{{{role: subject, property: typeProperty}}}
	case quotient.IsWeak(kind) || len(out) == 0 || len(in) == 0:
		return []clause{slices.Concat(out, in)}
	default:
		return []clause{out, in}
	}
}

// allTests lists every test that a resource of the graph passes, simplest first.
func (x *Index) allTests() []test {
	typeProperty := x.schema.TypeProperty()
	all := []test{{role: subject, property: typeProperty}}
	for _, class := range x.classNames() {
		all = append(all, test{role: instance, property: typeProperty, class: class})
	}
	properties := x.graph.Properties()
	return slices.Concat(all, tests(subject, properties), tests(object, properties), []test{{role: predicate}})
}

// hints returns the classes of most members of n, or else its commonest traits.
func (x *Index) hints(n *quotient.Node) []string {
	var hints []string
	for _, class := range n.Classes {
		if 2*int(class.Count) > size(n.Resources) && whyReserved(class.IRI) == "" {
			hints = append(hints, class.IRI)
		}
	}
	if len(hints) == 0 {
		for _, t := range x.kindTraits(n.Resources) {
			hints = append(hints, t.IRI)
		}
	}
	return hints[:min(len(hints), maxHints)]
}
