package attribute

import (
	"sync"

	"github.com/spade/spade/internal/graph"
)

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
