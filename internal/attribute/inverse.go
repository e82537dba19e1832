package attribute

import (
	"maps"
	"slices"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// Inverse returns the property of a step, and whether the step follows it
// backwards. Such a step is written "^" and the IRI.
func Inverse(step string) (property string, ok bool) { return strings.CutPrefix(step, "^") }

func isInverse(step string) bool {
	_, ok := Inverse(step)
	return ok
}

// incomingOf lists the inverse steps that lead somewhere from some value of t.
func (s *Source) incomingOf(t *table) ([]string, error) {
	nodes := t.resources
	if nodes.IsEmpty() {
		return nil, nil
	}
	ends, err := s.ends()
	if err != nil {
		return nil, err
	}
	var steps []string
	for _, property := range slices.Sorted(maps.Keys(ends)) {
		if ends[property].objects.Intersects(nodes) {
			steps = append(steps, "^"+property)
		}
	}
	return steps, nil
}

// followBack puts into t the subjects that point to the values of from by
// property or a subproperty. It returns, for each value of from, their codes in
// t. Nothing points to a literal: engines disagree on which literals are equal.
func (r *Reader) followBack(from *table, property string, t *table) (lists, error) {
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
		edges, err := r.graph.Edges(p)
		if err != nil {
			return lists{}, err
		}
		for i, o := range edges.Objects {
			node, isNode := o.Node()
			if code, ok := targets.code(node); ok && isNode {
				images[code] = append(images[code], subjects.code(graph.NodeObject(edges.Subjects[i])))
			}
		}
	}
	return listsOf(images), subjects.settle(r.graph)
}
