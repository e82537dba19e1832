package attribute

import (
	"slices"
	"sync"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// An objectCoder numbers the distinct objects of a step as values of its table.
type objectCoder struct {
	table    *table
	nodes    *nodeIndex
	literals map[rdf.Term]uint32 // nil for a single property, whose literals are distinct already
	edges    *graph.Edges
	local    []uint32       // one more than the code of each literal of edges
	pending  []graph.Object // that have a code, but are not yet in the table
}

// along returns the codes of the objects that each value of from has among edges.
func (c *objectCoder) along(edges *graph.Edges, from *table) lists {
	c.edges, c.local = edges, make([]uint32, len(edges.Literals))
	images, subjects, at := newLists(len(from.values)), edges.Subjects, 0
	for code := range from.values {
		if from.isFacts() || from.values[code].Kind != rdf.Literal {
			// Nodes mostly come in rising order, so a search is seldom needed.
			node := from.nodes[code]
			if at > 0 && subjects[at-1] >= node || at < len(subjects) && subjects[at] < node {
				at, _ = slices.BinarySearch(subjects, node)
			}
			for ; at < len(subjects) && subjects[at] == node; at++ {
				images.add(c.code(edges.Objects[at]))
			}
		}
		images.end()
	}
	return images
}

func (c *objectCoder) code(o graph.Object) uint32 {
	if node, ok := o.Node(); ok {
		code, known := c.nodes.code(node)
		if !known {
			code = c.next(o)
			c.nodes.add(node, code)
		}
		return code
	}
	i := o.Literal()
	switch {
	case c.local[i] > 0:
	case c.literals == nil:
		c.local[i] = c.next(o) + 1
	default:
		code, known := c.literals[c.edges.Literals[i]]
		if !known {
			code = c.next(o)
			c.literals[c.edges.Literals[i]] = code
		}
		c.local[i] = code + 1
	}
	return c.local[i] - 1
}

func (c *objectCoder) next(o graph.Object) uint32 {
	c.pending = append(c.pending, o)
	return uint32(len(c.table.values) + len(c.pending) - 1)
}

// flush puts the pending objects into the table, with one look-up for all nodes.
// Terms are large, so it shares a slice that is in the right order rather than copy it.
func (c *objectCoder) flush(termsOf func([]graph.Node) []rdf.Term) {
	t, pending := c.table, c.pending
	c.pending = nil
	var nodes []graph.Node
	inOrder := len(pending) > 0
	for i, o := range pending {
		if node, ok := o.Node(); ok {
			nodes = append(nodes, node)
		}
		inOrder = inOrder && o == graph.LiteralObject(i)
	}
	switch terms := termsOf(nodes); {
	case len(t.values) == 0 && inOrder:
		t.values, t.nodes = slices.Clip(c.edges.Literals[:len(pending)]), make([]graph.Node, len(pending))
	case len(t.values) == 0 && len(nodes) == len(pending):
		t.values, t.nodes = slices.Clip(terms), nodes
	default:
		t.values, t.nodes = slices.Grow(t.values, len(pending)), slices.Grow(t.nodes, len(pending))
		for _, o := range pending {
			if node, ok := o.Node(); ok {
				t.addValue(terms[0], node)
				terms = terms[1:]
			} else {
				t.addValue(c.edges.Literals[o.Literal()], 0)
			}
		}
	}
}

// A nodeIndex gives some nodes a code each. Nodes are dense, so it is an array. It is
// recycled, since most steps meet few of a graph's nodes.
type nodeIndex struct {
	codes []uint32 // by node, one more than its code
	nodes []graph.Node
}

var nodeIndexes = sync.Pool{New: func() any { return new(nodeIndex) }}

// newNodeIndex returns an empty index, to be released after use.
func newNodeIndex() *nodeIndex { return nodeIndexes.Get().(*nodeIndex) }

func (x *nodeIndex) release() {
	for _, node := range x.nodes {
		x.codes[node] = 0
	}
	x.nodes = x.nodes[:0]
	nodeIndexes.Put(x)
}

func (x *nodeIndex) code(node graph.Node) (code uint32, known bool) {
	if int(node) >= len(x.codes) {
		return 0, false
	}
	return x.codes[node] - 1, x.codes[node] > 0
}

func (x *nodeIndex) add(node graph.Node, code uint32) {
	if missing := int(node) + 1 - len(x.codes); missing > 0 {
		x.codes = append(x.codes, make([]uint32, missing)...)
	}
	x.codes[node], x.nodes = code+1, append(x.nodes, node)
}
