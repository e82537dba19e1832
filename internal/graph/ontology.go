package graph

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// An Ontology holds the stated RDFS triples, each map from subject to objects.
// It names IRIs only: a chain through blank nodes becomes one link.
// Equivalent terms are below one another; see [Survey.WithEquivalents].
type Ontology struct {
	SubClassOf    map[string][]string `json:"subClassOf,omitempty"`
	SubPropertyOf map[string][]string `json:"subPropertyOf,omitempty"`
	Domain        map[string][]string `json:"domain,omitempty"`
	Range         map[string][]string `json:"range,omitempty"`
}

// Superclasses returns class, then all above it in order. Cycles are fine.
func (o Ontology) Superclasses(class string) []string { return closure(o.SubClassOf, class) }

// Subclasses returns class, then all below it in order.
func (o Ontology) Subclasses(class string) []string { return closure(invert(o.SubClassOf), class) }

// Superproperties returns property, then all above it in order.
func (o Ontology) Superproperties(property string) []string {
	return closure(o.SubPropertyOf, property)
}

// Subproperties returns property, then all below it in order.
func (o Ontology) Subproperties(property string) []string {
	return closure(invert(o.SubPropertyOf), property)
}

// Canonical returns the term that stands for iri and all that are equivalent to
// it: the first in order, and a word rather than a code. For most that is iri.
func (o Ontology) Canonical(iri string) string {
	group := []string{iri}
	for _, above := range [...]map[string][]string{o.SubClassOf, o.SubPropertyOf} {
		for _, other := range closure(above, iri)[1:] {
			if slices.Contains(closure(above, other), iri) {
				group = append(group, other)
			}
		}
	}
	slices.Sort(group)
	isWord := func(term string) bool { return !strings.ContainsAny(vocab.LocalName(term), "0123456789") }
	return group[max(0, slices.IndexFunc(group, isWord))]
}

// closure returns start, then in order all that next leads to from it.
func closure(next map[string][]string, start string) []string {
	found := []string{start}
	seen := map[string]bool{start: true}
	for i := 0; i < len(found); i++ {
		for _, n := range next[found[i]] {
			if !seen[n] {
				seen[n] = true
				found = append(found, n)
			}
		}
	}
	slices.Sort(found[1:])
	return found
}

func invert(next map[string][]string) map[string][]string {
	previous := make(map[string][]string)
	for from, tos := range next {
		for _, to := range tos {
			previous[to] = append(previous[to], from)
		}
	}
	return previous
}

// OntologyOf returns the RDFS triples that g states.
func OntologyOf(g Graph) (Ontology, error) {
	var stated [4]links
	for i, property := range [...]string{vocab.SubClassOf, vocab.SubPropertyOf, vocab.Domain, vocab.Range} {
		var err error
		if stated[i], err = readLinks(g, property, func(_, _ Node) bool { return true }); err != nil {
			return Ontology{}, err
		}
	}
	subClassOf, subPropertyOf, domains, ranges := stated[0], stated[1], stated[2], stated[3]
	return Ontology{
		SubClassOf:    subClassOf.named(subClassOf),
		SubPropertyOf: subPropertyOf.named(subPropertyOf),
		Domain:        domains.named(subClassOf),
		Range:         ranges.named(subClassOf),
	}, nil
}

// links maps the subjects of one property to those objects that are resources.
type links map[rdf.Term][]rdf.Term

// readLinks returns the links of a property that pass a test.
func readLinks(g Graph, property string, keep func(subject, object Node) bool) (links, error) {
	e, err := g.Edges(property)
	if err != nil {
		return nil, err
	}
	var ends []Node
	for i, o := range e.Objects {
		if object, ok := o.Node(); ok && keep(e.Subjects[i], object) {
			ends = append(ends, e.Subjects[i], object)
		}
	}
	terms, err := g.Terms(ends)
	l := make(links)
	for pair := range slices.Chunk(terms, 2) {
		l[pair[0]] = append(l[pair[0]], pair[1])
	}
	return l, err
}

// named returns the links between IRIs. A blank object is replaced by the IRIs
// that it leads to in above.
func (l links) named(above links) map[string][]string {
	var named map[string][]string
	for subject, objects := range l {
		if subject.Kind != rdf.IRI {
			continue
		}
		if iris := above.nearestIRIs(objects); len(iris) > 0 {
			if named == nil {
				named = make(map[string][]string)
			}
			named[subject.Value] = iris
		}
	}
	return named
}

// nearestIRIs returns the IRIs in start, and those that its blank nodes lead to.
func (l links) nearestIRIs(start []rdf.Term) []string {
	var iris []string
	seen := make(map[rdf.Term]bool)
	for queue := slices.Clone(start); len(queue) > 0; queue = queue[1:] {
		switch t := queue[0]; {
		case seen[t]:
		case t.Kind == rdf.IRI:
			iris = append(iris, t.Value)
		default:
			queue = append(queue, l[t]...)
		}
		seen[queue[0]] = true
	}
	slices.Sort(iris)
	return iris
}

// OwnMembers returns, for each class, the members that are in no smaller one. Where a
// reasoner has added all superclasses, only a resource's smallest class says what it is.
// Of two classes of one size, the superclass counts as larger.
func OwnMembers(members map[string]*roaring.Bitmap, o Ontology) map[string]*roaring.Bitmap {
	above := make(map[string]int, len(members))
	for class := range members {
		above[class] = len(o.broader(class))
	}
	compare := func(a, b string) int {
		return cmp.Or(cmp.Compare(members[a].GetCardinality(), members[b].GetCardinality()), cmp.Compare(above[b], above[a]))
	}
	classes := slices.SortedFunc(maps.Keys(members), compare)
	own, smaller, next := make(map[string]*roaring.Bitmap, len(members)), roaring.New(), 0
	for _, class := range classes {
		for ; compare(classes[next], class) < 0; next++ {
			smaller.Or(members[classes[next]])
		}
		own[class] = roaring.AndNot(members[class], smaller)
	}
	return own
}

// broader returns the classes above class that are not equivalent to it.
func (o Ontology) broader(class string) []string {
	return slices.DeleteFunc(o.Superclasses(class)[1:], func(above string) bool { return slices.Contains(o.Superclasses(above), class) })
}
