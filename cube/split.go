package cube

import (
	"iter"
	"slices"
)

// entryBudget is the most pairs of fact and group that a node lists at once. It
// grows with the columns, not with the product of their numbers of values.
func entryBudget(dims []*Dimension) int {
	size := dims[0].Facts()
	for _, d := range dims {
		size += len(d.codes)
	}
	return min(max(size, 1<<20), 1<<31-1)
}

// parts yields n cut into parts of at most maxEntries entries, in key order.
// Only facts with very many values make more than one part. It halves the range
// of the leading codes until a part fits, or is a single group.
func (n *node) parts(maxEntries float64) iter.Seq[*node] {
	return func(yield func(*node) bool) { n.halve(maxEntries, yield) }
}

func (n *node) halve(maxEntries float64, yield func(*node) bool) bool {
	i := slices.IndexFunc(n.dims, func(d *Dimension) bool { return d.low < d.high })
	if n.entries <= maxEntries || i < 0 {
		return yield(n)
	}
	d := n.dims[i]
	part := func(low, high uint32) *node {
		dims := slices.Clone(n.dims)
		dims[i] = d.between(low, high)
		return newNode(n.index, n.Node, dims)
	}
	middle := d.low + (d.high-d.low)/2
	return part(d.low, middle).halve(maxEntries, yield) && part(middle+1, d.high).halve(maxEntries, yield)
}
