package attribute

import (
	"math"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// noNode stands for a class that only the ontology names. It has no triples.
const noNode graph.Node = math.MaxInt32

// maxPairs is the most pairs of class and superclass that a query lists.
const maxPairs = 500

// withSuperclasses adds to each resource's stated classes all those above them.
func withSuperclasses(t *table, stated lists, ontology graph.Ontology) lists {
	codes := make(map[rdf.Term]uint32, len(t.values))
	for code, class := range t.values {
		codes[class] = uint32(code)
	}
	above := make([][]uint32, len(t.values))
	for code, class := range slices.Clone(t.values) {
		for _, super := range superclasses(class, ontology) {
			if _, known := codes[super]; !known {
				codes[super] = t.add(super, noNode)
			}
			above[code] = append(above[code], codes[super])
		}
	}
	all := newLists(stated.items())
	for resource := range stated.items() {
		all.add(stated.of(resource)...)
		for _, code := range stated.of(resource) {
			all.add(above[code]...)
		}
		all.end()
	}
	return all
}

func isUniversal(class rdf.Term) bool {
	return class.Kind == rdf.IRI && slices.Contains(vocab.UniversalClasses(), class.Value)
}

// withoutUniversal drops the classes that anything belongs to, which a reasoner adds.
func (r *Reader) withoutUniversal(t *table) *table {
	var tests []string
	for _, iri := range vocab.UniversalClasses() {
		// A query that follows rdfs:subClassOf meets those that the ontology names.
		if slices.Contains(t.values, rdf.NewIRI(iri)) || r.unseen() || len(r.schema.Ontology.Subclasses(iri)) > 1 {
			tests = append(tests, rdf.Ref(iri))
		}
	}
	if len(tests) == 0 {
		return t
	}
	t = t.rewritten(func(class rdf.Term) rdf.Term {
		if isUniversal(class) {
			return rdf.Term{}
		}
		return class
	})
	t.fragment.filter("%s NOT IN (%s)", t.fragment.Variable, strings.Join(tests, ", "))
	return t
}

// tellingClasses keeps, of the classes of each value of t, those that tell what it
// is. They are codes among the values of types.
func (r *Reader) tellingClasses(t, types *table, classes lists) (telling lists, err error) {
	var own map[string]*roaring.Bitmap
	if r.schema.Saturated {
		if own, err = r.ownMembers(); err != nil {
			return telling, err
		}
	}
	mute, universal := make([]bool, len(types.values)), make([]bool, len(types.values))
	owners := make([]*roaring.Bitmap, len(types.values))
	for code, class := range types.values {
		mute[code] = class.Kind != rdf.IRI || !rdf.Writable(class.Value) || class.Value == vocab.RDFS+"Resource"
		universal[code], owners[code] = isUniversal(class), own[class.Value]
	}
	telling = newLists(classes.items())
	var codes []uint32
	for value := range classes.items() {
		codes = slices.DeleteFunc(distinctCodes(append(codes[:0], classes.of(value)...)), func(code uint32) bool {
			return mute[code] || owners[code] != nil && !owners[code].Contains(t.nodes[value])
		})
		// owl:Thing still sets apart the values that have no other class.
		if slices.ContainsFunc(codes, func(code uint32) bool { return !universal[code] }) {
			codes = slices.DeleteFunc(codes, func(code uint32) bool { return universal[code] })
		}
		telling.add(codes...)
		telling.end()
	}
	return telling, nil
}

// superclassFragment adds the same superclasses in SPARQL. It lists them where it
// can: a path of rdfs:subClassOf is slow, and Virtuoso refuses many of them.
func (r *Reader) superclassFragment(f *Fragment, t *table) {
	ontology, classes := r.schema.Ontology, slices.Clone(t.values)
	if r.unseen() {
		for class := range ontology.SubClassOf {
			classes = append(classes, rdf.NewIRI(class))
		}
	}
	pairs := superclassPairs(classes, ontology)
	if len(pairs) == 0 {
		return
	}
	class, stated, implied := f.Variable, suffixed(f.Variable, "stated"), suffixed(f.Variable, "implied")
	lookup, choices := pairsBlock(stated, implied, pairs), []string{implied, stated}
	if len(pairs) > maxPairs {
		lookup = []string{
			spell("%s %s* %s .", stated, rdf.Ref(vocab.SubClassOf), implied),
			spell("FILTER(isIRI(%s) && isIRI(%s))", stated, implied),
		}
		// No rdfs:subClassOf leads from a class to its equivalent, so all that lies
		// above those is still listed.
		if tied := superclassPairs(withEquivalents(ontology), ontology); len(tied) > 0 {
			beyond := suffixed(class, "equivalent")
			lookup, choices = append(lookup, optional(pairsBlock(implied, beyond, tied))...), slices.Insert(choices, 0, beyond)
		}
	}
	*f = f.Renamed(sparql.Renaming{class: stated})
	f.Match = append(f.Match, optional(lookup)...)
	f.bind(class, "COALESCE("+strings.Join(choices, ", ")+")")
	f.Repeats = true
}

// superclassPairs pairs each of classes that has superclasses with them and itself.
func superclassPairs(classes []rdf.Term, ontology graph.Ontology) (pairs []string) {
	slices.SortFunc(classes, rdf.Compare)
	for _, class := range slices.Compact(classes) {
		if above := superclasses(class, ontology); len(above) > 0 {
			for _, super := range append([]rdf.Term{class}, above...) {
				pairs = append(pairs, "("+rdf.Ref(class.Value)+" "+rdf.Ref(super.Value)+")")
			}
		}
	}
	return pairs
}

// withEquivalents returns the classes that are right below one that is right below them.
func withEquivalents(ontology graph.Ontology) (classes []rdf.Term) {
	for class, above := range ontology.SubClassOf {
		if slices.ContainsFunc(above, func(super string) bool { return super != class && slices.Contains(ontology.SubClassOf[super], class) }) {
			classes = append(classes, rdf.NewIRI(class))
		}
	}
	return classes
}

func pairsBlock(class, super string, pairs []string) []string {
	return slices.Concat([]string{"VALUES (" + class + " " + super + ") {"}, sparql.Indent(pairs), []string{"}"})
}

func optional(lines []string) []string {
	return slices.Concat([]string{"OPTIONAL {"}, sparql.Indent(lines), []string{"}"})
}

func superclasses(class rdf.Term, ontology graph.Ontology) []rdf.Term {
	if class.Kind != rdf.IRI || !rdf.Writable(class.Value) {
		return nil
	}
	var above []rdf.Term
	for _, iri := range ontology.Superclasses(class.Value)[1:] {
		if rdf.Writable(iri) && !isUniversal(rdf.NewIRI(iri)) {
			above = append(above, rdf.NewIRI(iri))
		}
	}
	return above
}
