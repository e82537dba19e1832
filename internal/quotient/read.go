package quotient

import (
	"maps"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// An item numbers a resource or a literal. Resources keep their graph.Node,
// and literals follow them.
type item = uint32

// An input is a graph whose triples are sorted into data, types and ontology.
type input struct {
	data      []property
	classes   []class               // in order
	described *roaring.Bitmap       // resources with a data or a type triple
	terms     map[graph.Node]string // classes and properties; "" for a blank one
	resources item                  // the first literal
	items     item
}

type property struct {
	iri      string
	edges    *graph.Edges
	literals []item // of edges.Literals
}

// ends yields the subject and the object of each triple.
func (p property) ends(yield func(subject, object item) bool) {
	for i, o := range p.edges.Objects {
		object, isNode := o.Node()
		if !isNode {
			object = p.literals[o.Literal()]
		}
		if !yield(p.edges.Subjects[i], object) {
			return
		}
	}
}

type class struct {
	iri     string
	members *roaring.Bitmap
}

var (
	// schemaProperties are those whose triples belong to the ontology.
	schemaProperties = []string{vocab.SubClassOf, vocab.SubPropertyOf, vocab.Domain, vocab.Range}
	// termClasses are those whose members are classes or properties.
	termClasses = []string{
		vocab.RDFS + "Class", vocab.RDF + "Property", vocab.OWL + "Class",
		vocab.OWL + "ObjectProperty", vocab.OWL + "DatatypeProperty", vocab.OWL + "AnnotationProperty",
	}
)

func read(g graph.Graph, typeProperty string) (*input, error) {
	in := &input{described: roaring.New()}
	terms := roaring.New()
	for _, iri := range g.Properties() {
		e, err := g.Edges(iri)
		if err != nil {
			return nil, err
		}
		subjects, objects := graph.SetOf(e.Subjects), e.ObjectNodes()
		switch {
		case iri == typeProperty:
			in.described.Or(subjects)
			terms.Or(objects)
		case slices.Contains(schemaProperties, iri):
			terms.Or(subjects)
			terms.Or(objects)
		default:
			in.described.Or(subjects)
			in.described.Or(objects)
			in.data = append(in.data, property{iri: iri, edges: e})
		}
	}
	members, err := graph.MembersByClass(g, typeProperty)
	if err != nil {
		return nil, err
	}
	for _, iri := range slices.Sorted(maps.Keys(members)) {
		in.classes = append(in.classes, class{iri, members[iri]})
		if slices.Contains(termClasses, iri) {
			terms.Or(members[iri])
		}
	}
	in.numberLiterals()
	return in, in.nameTerms(g, terms)
}

// numberLiterals gives a literal one number, whichever properties lead to it.
func (in *input) numberLiterals() {
	if !in.described.IsEmpty() {
		in.resources = in.described.Maximum() + 1
	}
	in.items = in.resources
	numbers := make(map[rdf.Term]item)
	for i := range in.data {
		p := &in.data[i]
		p.literals = make([]item, len(p.edges.Literals))
		for j, literal := range p.edges.Literals {
			number, known := numbers[literal]
			if !known {
				number = in.items
				numbers[literal] = number
				in.items++
			}
			p.literals[j] = number
		}
	}
}

// nameTerms records the IRIs of terms, and of the properties that are in use.
func (in *input) nameTerms(g graph.Graph, terms *roaring.Bitmap) error {
	properties, err := g.Lookup(g.Properties())
	if err != nil {
		return err
	}
	for _, n := range properties {
		terms.Add(n)
	}
	nodes := roaring.And(terms, in.described).ToArray()
	spelled, err := g.Terms(nodes)
	if err != nil {
		return err
	}
	in.terms = make(map[graph.Node]string, len(nodes))
	for i, n := range nodes {
		in.terms[n] = ""
		if spelled[i].Kind == rdf.IRI {
			in.terms[n] = spelled[i].Value
		}
	}
	return nil
}

// countClasses fills in the Classes of each node.
func (in *input) countClasses(nodeOf []*Node) {
	for _, c := range in.classes {
		members := make(map[*Node]int64)
		for member := range roaring.Values(c.members) {
			members[nodeOf[member]]++
		}
		for n, count := range members {
			n.Classes = append(n.Classes, graph.Tally{IRI: c.iri, Count: count})
		}
	}
}
