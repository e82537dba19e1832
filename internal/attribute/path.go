package attribute

import (
	"slices"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// step returns the path that continues from along a property or its inverse.
// A direct property is the first step from the facts themselves. Only a path's
// last step adds superclasses to a type.
func (r *Reader) step(from *table, property string, last bool) *table {
	t := &table{Attribute: from.step(property), parent: from}
	stored := r.storedLeaf(t.Path)
	images := r.follow(from, stored, t)
	if last && property == vocab.Type {
		images = withSuperclasses(t, images, r.schema.Ontology)
	}
	t.assign(from.compose(images, len(t.values)))
	t.owners = ownershipOf(from, images)
	if len(from.codes) > from.support && slices.ContainsFunc(t.values, isLiteral) {
		t.held = make([][]uint32, images.items())
		for holder := range t.held {
			t.held[holder] = slices.Clip(distinctCodes(images.of(holder)))
		}
	}
	r.nameStep(t)
	t.fragment = r.pathFragment(t)
	t.fragment.Fanout = max(from.fragment.Fanout, from.fanout(images))
	if last && property == vocab.Type {
		t = r.withoutUniversal(t)
	}
	switch {
	case last && r.hasPrecision(stored): // a Wikibase's dates have no other notation, and no sentinels
		t = plainDates(r.withoutMissing(t, r.Corrections[property].Missing))
	case last:
		t = r.interpret(t)
	}
	return t
}

// follow puts into t the objects that the values of from have along property
// and its subproperties. It returns, for each value of from, their codes in t.
func (r *Reader) follow(from *table, property string, t *table) (images lists) {
	if forward, ok := Inverse(property); ok {
		return r.followBack(from, forward, t)
	}
	objects := objectCoder{table: t, nodes: newNodeIndex()}
	defer objects.nodes.release()
	properties := r.schema.Ontology.Subproperties(property)
	if len(properties) > 1 {
		objects.literals = make(map[rdf.Term]uint32)
	}
	for i, p := range properties {
		if found := objects.along(r.edges(p), from); i == 0 {
			images = found
		} else {
			images = images.joined(found)
		}
		objects.flush(r.terms)
	}
	return images
}

// followBack puts into t the subjects that point to the values of from by
// property or a subproperty. It returns, for each value of from, their codes in
// t. Nothing points to a literal: engines disagree on which literals are equal.
func (r *Reader) followBack(from *table, property string, t *table) lists {
	targets, subjects := newNodeIndex(), objectCoder{table: t, nodes: newNodeIndex()}
	defer targets.release()
	defer subjects.nodes.release()
	for code := range from.values {
		if from.values[code].Kind != rdf.Literal && from.nodes[code] != noNode {
			targets.add(from.nodes[code], uint32(code))
		}
	}
	images := make([][]uint32, len(from.values))
	for _, p := range r.schema.Ontology.Subproperties(property) {
		edges := r.edges(p)
		for i, o := range edges.Objects {
			node, isNode := o.Node()
			if code, ok := targets.code(node); ok && isNode {
				images[code] = append(images[code], subjects.code(graph.NodeObject(edges.Subjects[i])))
			}
		}
	}
	subjects.flush(r.terms)
	return listsOf(images)
}
