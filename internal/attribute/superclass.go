package attribute

import (
	"math"
	"slices"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// noNode stands for a class that only the ontology names. It has no triples.
const noNode graph.Node = math.MaxInt32

// addSuperclasses adds to each resource's stated classes all those above them.
func addSuperclasses(t *table, images [][]uint32, ontology graph.Ontology) {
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
	for i, stated := range images {
		for _, code := range stated {
			images[i] = append(images[i], above[code]...)
		}
	}
}

// superclassFragment lists the same pairs of class and superclass. A path of
// rdfs:subClassOf* would be shorter, but engines disagree on where it starts,
// and it stops at every OWL restriction on the way.
func superclassFragment(f *Fragment, t *table, ontology graph.Ontology) {
	var pairs []string
	for _, class := range slices.SortedFunc(slices.Values(t.values), rdf.Compare) {
		for _, super := range superclasses(class, ontology) {
			pairs = append(pairs, "    ("+rdf.Ref(class.Value)+" "+rdf.Ref(super.Value)+")")
		}
	}
	if len(pairs) == 0 {
		return
	}
	stated, triple := suffixed(f.Variable, "stated"), f.Match[0]
	viaStated := triple[:len(triple)-len(f.Variable+" .")] + stated + " ."
	f.Match = slices.Concat(
		[]string{"{ " + triple + " }", "UNION {", "  VALUES (" + stated + " " + f.Variable + ") {"},
		pairs,
		[]string{"  }", "  " + viaStated, "}"},
	)
	f.Repeats = true
}

func superclasses(class rdf.Term, ontology graph.Ontology) []rdf.Term {
	if class.Kind != rdf.IRI || !rdf.Writable(class.Value) {
		return nil
	}
	var above []rdf.Term
	for _, iri := range ontology.Superclasses(class.Value)[1:] {
		if rdf.Writable(iri) {
			above = append(above, rdf.NewIRI(iri))
		}
	}
	return above
}
