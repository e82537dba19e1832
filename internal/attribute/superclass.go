package attribute

import (
	"math"
	"slices"
	"strings"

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
				codes[super] = t.addValue(super, noNode)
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
		if slices.Contains(t.values, rdf.NewIRI(iri)) || r.sampled() || len(r.schema.Ontology.Subclasses(iri)) > 1 {
			tests = append(tests, rdf.Ref(iri))
		}
	}
	if len(tests) == 0 {
		return t
	}
	out := t.without(reasonIf(isUniversal, "a universal class"))
	out.leftOut = t.leftOut // these classes say nothing, so nothing is lost
	out.fragment.filter("%s NOT IN (%s)", t.fragment.Variable, strings.Join(tests, ", "))
	return out
}

// superclassFragment adds the same superclasses in SPARQL. It lists them where it
// can: a path of rdfs:subClassOf is slow, and Virtuoso refuses many of them.
func (r *Reader) superclassFragment(f *Fragment, t *table) {
	ontology, classes := r.schema.Ontology, slices.Clone(t.values)
	if r.sampled() {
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
			lookup, choices = append(lookup, sparql.Block("OPTIONAL {", pairsBlock(implied, beyond, tied), "}")...), slices.Insert(choices, 0, beyond)
		}
	}
	*f = f.Renamed(sparql.Renaming{class: stated})
	f.Match = append(f.Match, sparql.Block("OPTIONAL {", lookup, "}")...)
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

// withEquivalents returns the classes that have an equivalent: each is a subclass of the other.
func withEquivalents(ontology graph.Ontology) (classes []rdf.Term) {
	for class, above := range ontology.SubClassOf {
		if slices.ContainsFunc(above, func(super string) bool { return super != class && slices.Contains(ontology.SubClassOf[super], class) }) {
			classes = append(classes, rdf.NewIRI(class))
		}
	}
	return classes
}

func pairsBlock(class, super string, pairs []string) []string {
	return sparql.Block("VALUES ("+class+" "+super+") {", pairs, "}")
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
