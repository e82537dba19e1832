package graph

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// SurveyOf counts the classes and properties of g and reads its ontology,
// with the terms that are equivalent.
// Unless site is nil, classes are the values of its "instance of", and
// RDFS does not apply.
func SurveyOf(g Graph, site *wikibase.Site) (Survey, error) {
	s := Survey{Schema: Schema{Wikibase: site}}
	for _, property := range g.Properties() {
		e, err := g.Edges(property)
		if err != nil {
			return Survey{}, err
		}
		s.Triples += int64(len(e.Subjects))
		s.Properties = append(s.Properties, Tally{property, int64(len(e.Subjects))})
	}
	SortTallies(s.Properties)

	var err error
	if s.Classes, err = countClasses(g, s.Schema.TypeProperty()); err != nil || site != nil {
		return s, err
	}
	if s.Schema.Ontology, err = OntologyOf(g); err != nil {
		return s, err
	}
	return s.WithEquivalents(g)
}

// SortTallies puts the largest first, and equals in the order of their IRIs.
func SortTallies(tallies []Tally) {
	slices.SortFunc(tallies, func(a, b Tally) int {
		return cmp.Or(cmp.Compare(b.Count, a.Count), strings.Compare(a.IRI, b.IRI))
	})
}

func countClasses(g Graph, typeProperty string) ([]Tally, error) {
	members, err := MembersByClass(g, typeProperty)
	var tallies []Tally
	for class, m := range members {
		tallies = append(tallies, Tally{class, int64(m.GetCardinality())})
	}
	SortTallies(tallies)
	return tallies, err
}

// MembersByClass maps each IRI that is an object of typeProperty to its subjects.
func MembersByClass(g Graph, typeProperty string) (map[string]*roaring.Bitmap, error) {
	e, err := g.Edges(typeProperty)
	if err != nil {
		return nil, err
	}
	members := make(map[Node][]Node)
	for start, end := 0, 0; start < len(e.Objects); start = end {
		// Neighbouring subjects mostly have the same class.
		for end < len(e.Objects) && e.Objects[end] == e.Objects[start] {
			end++
		}
		if class, ok := e.Objects[start].Node(); ok && !g.IsBlank(class) {
			members[class] = append(members[class], e.Subjects[start:end]...)
		}
	}
	classes := slices.Collect(maps.Keys(members))
	terms, err := g.Terms(classes)
	if err != nil {
		return nil, err
	}
	byClass := make(map[string]*roaring.Bitmap, len(classes))
	for i, class := range classes {
		byClass[terms[i].Value] = SetOf(members[class])
	}
	return byClass, nil
}

// ObjectNodes returns the objects that are not literals.
func (e *Edges) ObjectNodes() *roaring.Bitmap {
	var nodes []Node
	for i, o := range e.Objects {
		if n, ok := o.Node(); ok {
			if nodes == nil {
				nodes = make([]Node, 0, len(e.Objects)-i)
			}
			nodes = append(nodes, n)
		}
	}
	return SetOf(nodes)
}

// SetOf returns the set of some nodes, which may come in any order and repeat.
func SetOf(nodes []Node) *roaring.Bitmap {
	if len(nodes) == 0 {
		return roaring.New()
	}
	words := int(slices.Max(nodes)/64) + 1
	if words > 4*len(nodes) {
		return roaring.BitmapOf(nodes...)
	}
	// Setting plain bits is several times as fast as finding each node's container.
	dense := make([]uint64, words)
	for _, n := range nodes {
		dense[n/64] |= 1 << (n % 64)
	}
	return roaring.FromDense(dense, true)
}

// OntologyOf returns the RDFS triples that g states.
func OntologyOf(g Graph) (Ontology, error) {
	var stated [4]links
	for i, property := range [...]string{vocab.SubClassOf, vocab.SubPropertyOf, vocab.Domain, vocab.Range} {
		var err error
		if stated[i], err = readLinks(g, property); err != nil {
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

func readLinks(g Graph, property string) (links, error) {
	e, err := g.Edges(property)
	if err != nil {
		return nil, err
	}
	var ends []Node
	for i, o := range e.Objects {
		if object, ok := o.Node(); ok {
			ends = append(ends, e.Subjects[i], object)
		}
	}
	terms, err := g.Terms(ends)
	if err != nil {
		return nil, err
	}
	l := make(links)
	for pair := range slices.Chunk(terms, 2) {
		l[pair[0]] = append(l[pair[0]], pair[1])
	}
	return l, nil
}

// named returns the links between IRIs. A blank object gives way to the IRIs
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
