// Package factset turns a [graph.Selector] into a set of facts and the SPARQL
// that selects exactly those, and chooses fact sets when the user names none.
//
// A class, a list of properties and a summary node are all one kind of
// formula: tests on a resource's own triples, joined by and, or and not. RDFS
// saturation only adds tests to a formula, so the endpoint needs no inference.
// A formula is written as SPARQL for an endpoint, and an [Index] evaluates it
// over bitmaps, where it can also drop the tests that change nothing.
package factset

import (
	"maps"
	"slices"

	"github.com/spade/spade/internal/graph"
)

// A test asks one thing of a resource.
type test struct {
	role     role
	property string
	class    string // for an instance only
}

// A role is the place of a resource in a triple. Simpler ones come first.
type role int

const (
	instance  role = iota // ?fact property class
	subject               // ?fact property []
	object                // [] property ?fact
	predicate             // [] ?fact []
)

// A clause holds for a resource that passes any of its tests.
type clause []test

// A formula holds for a resource that meets all clauses and passes no test of none.
type formula struct {
	all  []clause
	none []test
}

// define returns the formula of a Class or Having selector under RDFS.
func define(sel graph.Selector, schema graph.Schema) formula {
	if sel.Class != "" {
		return formula{all: []clause{newOntology(schema).membership(sel.Class)}}
	}
	var f formula
	for _, property := range slices.Compact(slices.Sorted(slices.Values(sel.Having))) {
		f.all = append(f.all, tests(subject, schema.Ontology.Subproperties(property)))
	}
	return f
}

func tests(r role, properties []string) clause {
	c := make(clause, len(properties))
	for i, p := range properties {
		c[i] = test{role: r, property: p}
	}
	return c
}

// An ontology is a schema's RDFS, indexed from the general to the specific.
type ontology struct {
	typeProperty              string
	subclasses, subproperties relation
	domainOf, rangeOf         relation
}

func newOntology(schema graph.Schema) ontology {
	o := schema.Ontology
	return ontology{
		typeProperty:  schema.TypeProperty(),
		subclasses:    inverse(o.SubClassOf),
		subproperties: inverse(o.SubPropertyOf),
		domainOf:      inverse(o.Domain),
		rangeOf:       inverse(o.Range),
	}
}

// membership returns every way to be a member of class, the stated one first.
func (o ontology) membership(class string) clause {
	classes := o.subclasses.closure(class)
	var c clause
	for _, property := range o.subproperties.closure(o.typeProperty) {
		for _, class := range classes {
			c = append(c, test{role: instance, property: property, class: class})
		}
	}
	c = append(c, tests(subject, o.subproperties.closure(o.domainOf.image(classes)...))...)
	return append(c, tests(object, o.subproperties.closure(o.rangeOf.image(classes)...))...)
}

// A relation maps IRIs to IRIs.
type relation map[string][]string

func inverse(r relation) relation {
	inverse := make(relation)
	for _, from := range slices.Sorted(maps.Keys(r)) {
		for _, to := range r[from] {
			inverse[to] = append(inverse[to], from)
		}
	}
	return inverse
}

func (r relation) image(iris []string) []string {
	var image []string
	for _, iri := range iris {
		image = append(image, r[iri]...)
	}
	return image
}

// closure returns start and all that it leads to, nearest first, each once.
func (r relation) closure(start ...string) []string {
	var found []string
	seen := make(map[string]bool)
	for queue := slices.Clone(start); len(queue) > 0; queue = queue[1:] {
		if iri := queue[0]; !seen[iri] {
			seen[iri] = true
			found = append(found, iri)
			queue = append(queue, r[iri]...)
		}
	}
	return found
}
