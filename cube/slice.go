package cube

import (
	"context"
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

// runInSlices evaluates a node whose facts have so many values that their
// combinations exceed the budget. It halves the range of the leading codes
// until they fit, so that the slices come in key order.
func (e *evaluation) runInSlices(ctx context.Context, n *node) {
	i := slices.IndexFunc(n.dims, func(d *Dimension) bool { return d.low < d.high })
	if n.entries <= e.maxEntries || i < 0 {
		e.run(ctx, []*node{n})
		return
	}
	d := n.dims[i]
	middle := d.low + (d.high-d.low)/2
	for _, half := range [][2]uint32{{d.low, middle}, {middle + 1, d.high}} {
		if ctx.Err() != nil {
			return
		}
		dims := slices.Clone(n.dims)
		dims[i] = d.between(half[0], half[1])
		e.runInSlices(ctx, newNode(n.index, n.Node, dims))
	}
}
