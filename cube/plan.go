package cube

import (
	"context"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

// A node is a Node with its place in the spanning tree. It knows where every
// fact goes, and nothing of measures.
type node struct {
	Node
	index   int // in Lattice.Nodes
	dims    []*Dimension
	members *roaring.Bitmap // the facts that have all of dims
	entries float64         // the number of pairs of member and group

	keys       [][]uint32 // by dimension, then by group
	facts      []uint32   // the size of each group
	parent     *node
	fromParent []uint32 // the group into which each of the parent's groups rolls up
	scan       scan     // the members that the parent lacks
	children   []*node
}

func newNode(index int, spec Node, dims []*Dimension) *node {
	n := &node{Node: spec, index: index, dims: dims, members: dims[0].support}
	for _, d := range dims[1:] {
		n.members = roaring.And(n.members, d.support)
	}
	n.entries = countEntries(n.members, dims)
	return n
}

// countEntries returns a float, since the product may overflow any integer.
func countEntries(members *roaring.Bitmap, dims []*Dimension) float64 {
	dims = slices.DeleteFunc(slices.Clone(dims), func(d *Dimension) bool { return !d.multiValued })
	if len(dims) == 0 {
		return float64(members.GetCardinality())
	}
	facts := list(members)
	defer recycle(facts)
	total := 0.0
	for _, f := range facts {
		product := 1.0
		for _, d := range dims {
			product *= float64(d.offsets[f+1] - d.offsets[f])
		}
		total += product
	}
	return total
}

// list returns the facts of a set in ascending order, in a borrowed slice.
func list(set *roaring.Bitmap) []uint32 {
	facts := borrow[uint32](int(set.GetCardinality()))
	set.ManyIterator().NextMany(facts)
	return facts
}

// needs reports whether n or one of its descendants wants measure m.
func (n *node) needs(m int) bool {
	return n.Wants(m) != 0 || slices.ContainsFunc(n.children, func(c *node) bool { return c.needs(m) })
}

// plan numbers the groups of a family, level by level, links its nodes into
// trees and returns their roots. A level is partitioned while the next is numbered.
func (e *evaluation) plan(ctx context.Context, family []*node) (roots []*node) {
	for above, start, end := 0, 0, 0; above < len(family); above, start = start, end {
		for ; end < len(family) && family[end].Dims.Len() == family[start].Dims.Len(); end++ {
			n := family[end]
			if n.parent = bestParent(n, family[:start]); n.parent == nil {
				roots = append(roots, n)
			} else {
				n.parent.children = append(n.parent.children, n)
			}
		}
		e.workers.each(ctx, end-above, func(i int) {
			if n := family[above+i]; above+i >= start {
				n.number(e.workers)
			} else {
				n.scan.partition(e.partitionBits)
				e.out.putGroups(n.index, n.keys, n.facts)
			}
		})
	}
	return roots
}

// bestParent returns the candidate that has merged most entries into fewest
// groups. Where no value is missing, that is the one with least memory.
func bestParent(n *node, candidates []*node) *node {
	var best *node
	var bestSaving float64
	for _, c := range candidates {
		if saving := c.entries - float64(len(c.facts)); c.Dims&n.Dims == n.Dims && saving > bestSaving {
			best, bestSaving = c, saving
		}
	}
	return best
}

// number finds the groups of n, in key order, from its parent's groups and its
// remaining members.
func (n *node) number(w *workers) {
	rest, parentFacts := n.members, []uint32(nil)
	parentKeys := make([][]uint32, len(n.dims))
	if p := n.parent; p != nil {
		rest, parentFacts, parentKeys = roaring.AndNot(n.members, p.members), p.facts, p.keysOf(n.Dims)
	}
	g := newGrouping(w, len(parentFacts), list(rest))
	for i, d := range n.dims {
		g.refine(parentKeys[i], d, i == len(n.dims)-1)
	}
	n.keys, n.facts = g.keys, borrow[uint32](len(g.keys[0]))
	groups := g.groups[:len(g.facts)]
	n.fromParent = g.groups[len(g.facts):] // recycled with the scan, whose memory it shares

	clear(n.facts)
	for i, size := range parentFacts {
		n.facts[n.fromParent[i]] += size
	}
	for _, group := range groups {
		n.facts[group]++
	}
	n.scan = newScan(g.facts, groups, len(n.facts))
}

// keysOf returns the columns of n's keys for some of its dimensions.
func (n *node) keysOf(dims DimSet) [][]uint32 {
	keys := make([][]uint32, 0, dims.Len())
	for i := range MaxDimensions {
		if dims.Has(i) {
			keys = append(keys, n.keys[(n.Dims&(1<<i-1)).Len()])
		}
	}
	return keys
}

func (n *node) release() {
	recycle(n.keys...)
	recycle(n.facts)
	n.scan.release()
	*n = node{}
}
