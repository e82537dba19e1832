package model

import (
	"slices"

	"github.com/spade/spade/internal/graph"
)

// parents reads the graph's hierarchy among f's values. It returns the codes that have children,
// mapped to true for roots, and the children of each.
func (s *AnnotatedSet) parents(f *Field) (map[int]bool, map[int][]int, error) {
	var iris []string
	for _, key := range f.Dimension.Keys {
		iris = append(iris, key.Value)
	}
	codes, err := s.codesByNode(iris)
	if err != nil {
		return nil, nil, err
	}
	parents, children, below := make(map[int]bool), make(map[int]bool), make(map[int][]int)
	for _, property := range s.graph.Properties() {
		if !among(property, broader) && !among(property, narrower) {
			continue
		}
		edges, err := s.graph.Edges(property)
		if err != nil {
			return nil, nil, err
		}
		for i, subject := range edges.Subjects {
			object, isNode := edges.Objects[i].Node()
			child, ok := codes[subject]
			if parent, both := codes[object]; isNode && ok && both && parent != child {
				if among(property, narrower) {
					parent, child = child, parent
				}
				parents[parent], children[child], below[parent] = true, true, append(below[parent], child)
			}
		}
	}
	for code := range parents {
		parents[code], below[code] = !children[code], slices.Compact(slices.Sorted(slices.Values(below[code])))
	}
	return parents, below, nil
}

// codesByNode maps the nodes of some IRIs to their indexes, skipping empty IRIs.
func (s *AnnotatedSet) codesByNode(iris []string) (map[graph.Node]int, error) {
	nodes, err := s.graph.Lookup(iris)
	codes := make(map[graph.Node]int, len(nodes))
	for code, iri := range iris {
		if node, ok := nodes[iri]; ok && iri != "" {
			codes[node] = code
		}
	}
	return codes, err
}

// withoutStrayParts handles an axis whose only parent has just one or two small children. That
// parent is a peer of the other values, not a total, so its children are dropped.
func withoutStrayParts(codes []int, all cells, parents map[int]bool, children map[int][]int) []int {
	const manyPeers = 6
	if len(parents) != 1 || len(codes) <= manyPeers {
		return codes
	}
	means := all.means()[0]
	for code := range parents {
		if parts, _ := sumOf(means, children[code]); len(children[code]) <= 2 && parts < means[code]/2 {
			delete(parents, code)
			codes = slices.DeleteFunc(codes, func(part int) bool { return slices.Contains(children[code], part) })
		}
	}
	return codes
}

// coversLeaves reports whether a hierarchy with several parents covers all the leaves. They then
// partition one whole, whatever their classes and IRIs.
func coversLeaves(leaves []int, children map[int][]int) bool {
	placed := make(map[int]bool)
	for _, parts := range children {
		for _, code := range parts {
			placed[code] = true
		}
	}
	return len(children) > 1 && !slices.ContainsFunc(leaves, func(code int) bool { return !placed[code] })
}

// chooseLevel picks the level to show. A level with under half of the leaves, whose sum matches no
// total, is incomplete. It is then replaced by the root's children, or never summed.
func (c *dataCube) chooseLevel(a *axis, all cells, top int, children map[int][]int) {
	if coversLeaves(a.finest, children) {
		return
	}
	leaves := len(a.finest)
	c.keepLargestLevel(a, all)
	switch {
	case a.addsUp || 2*len(a.finest) >= leaves:
	case len(children[top]) > 1 && (a.total < 0 || a.total == top):
		a.total, a.finest = top, slices.Clone(children[top])
		c.Parent.conclude(a.Label, quoted(a.Dimension.Labels[top])+" is the total, and its parts are shown", "the graph's hierarchy")
	case a.total < 0:
		a.Overlaps = true
	}
}
